"""The Tax page, by clicks. The year is made up."""

import openpyxl
import pypdfium2
from PySide6.QtWidgets import QFileDialog

from tests.support import day
from tests.tax_year import Year


def test_a_year_from_today_to_the_certificates(user, tmp_path, monkeypatch):
    assert user.window.workspace.buttons["tax"].isHidden()
    Year(user.desk).to_december()
    user.start(today=day("2026-12-24"))
    user.pick("Notice of calculated tax: 01–22.12.2026", double=True)
    assert [row[1] for row in user.rows(1)].count("Fictive Ltd") == 1
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_args: str(tmp_path / "home"))
    user.click("Write the notice…", lambda: (user.expect("11,310.00"), user.click("Choose a folder…")), "Close")
    assert len(list((tmp_path / "home").glob("UT_UVISCHSUMNAL_*_20261224_*.xml"))) == 1
    user.menu("Actions", "Mark the tax as paid…", user.submit("Record it"))
    user.start(today=day("2026-12-24"))
    user.click("Tax")
    user.tab("By half-month")
    december = next(row for row in user.rows() if row[0] == "01–22.12.2026")
    assert december[1:5] == ["14,302.00", "14,302.00", "6,672.00", "7,630.00"]
    user.click("Confirm…", user.submit("Confirm", {"income_code": "1530"}))

    user.tab("6-NDFL")
    user.type(user.page.tabs.current().period, "Nine months")
    user.expect("Tax withheld in excess: 7,630.00")
    assert "The figures agree with each other." not in user.text()
    user.page.tabs.current().period.set_value(4)
    user.expect("The figures agree with each other.")
    user.pick("190", "7,630.00")
    assert [row[1] for row in user.rows(1)] == ["Макетова Вера Павловна"]
    book = user.file(tmp_path / "ndfl.xlsx")
    user.click("Save the workbook…")
    assert openpyxl.load_workbook(book).sheetnames == ["6-NDFL", "Checks", "Certificates", "Foreign companies"]

    user.tab("Certificates")
    pdf = user.file(tmp_path / "all.pdf")
    user.click("Save all as PDF…", lambda: (user.expect("date of birth"), user.click("Go on without it")))
    pages = [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf)]
    assert (len(pages), "1530" in pages[1], "312 000,00" in pages[1].replace("\u00a0", " ")) == (4, True, True)
