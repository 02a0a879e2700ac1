import csv
from datetime import date, datetime
from decimal import Decimal as D

import openpyxl
import pypdfium2
import pytest
from python_calamine import CalamineWorkbook

from bondoffice.files import safe_name
from bondoffice.i18n import set_language
from bondoffice.reports.model import Column, Report
from bondoffice.reports.sum_in_words import in_words
from bondoffice.writers import excel
from bondoffice.writers.output import save

NAMES = ["=1+1", "<b>A & B</b>", "@SUM(A1)", "-5", " padded ", "#N/A", "two\nlines"]
SUM = Column("Sum", "money", total=True)


def report(names=NAMES):
    columns = (Column("Name"), Column("Account", "id"), Column("Day", "date"), SUM)
    rows = [(name, "00817810200000000001", date(2026, 1, 9), D("1000.01")) for name in names]
    return Report("=Title", columns, rows, [("Issue", "=2+2")], in_words=SUM, signatures=[("Head", "")])


def test_a_workbook_holds_real_values_and_text_stays_text(tmp_path):
    save(tmp_path / "a.xlsx", report())
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert [row[0].value for row in sheet[5:11]] == NAMES
    assert [cell.value for cell in sheet[5]] == ["=1+1", "00817810200000000001", datetime(2026, 1, 9), 1000.01]
    assert not [cell for row in sheet for cell in row if cell.data_type in "fe"]
    assert [cell.value for cell in sheet[12]] == ["Total", None, None, 7000.07]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("A5", "A4:D11", "$4:$4")
    assert sheet.column_dimensions["B"].width > 20
    assert (sheet.page_setup.paperSize, sheet["D5"].number_format) == (9, "#,##0.00")


def test_a_second_reader_sees_the_same_cells(tmp_path):
    save(tmp_path / "a.xlsx", report([*NAMES, "_x0041_", "bell\x07"]))
    rows = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()
    assert [row[0] for row in rows[4:13]] == [*NAMES, "_x0041_", "bell "]


def test_a_long_register_continues_on_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "ROWS_PER_SHEET", 4)
    save(tmp_path / "a.xlsx", report())
    first, second = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets
    assert [row[0].value for row in (*first[5:8], *second[5:7])] == NAMES
    assert (first.max_row, second["D8"].value) == (8, 7000.07)


def test_csv_disarms_formulas(tmp_path):
    save(tmp_path / "a.csv", report())
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert [row[0] for row in rows[1:5]] == ["'=1+1", "<b>A & B</b>", "'@SUM(A1)", "'-5"]
    assert rows[-1] == ["Total", "", "", "7000.07"]


def test_every_page_is_a4_with_the_header_and_its_number(tmp_path, qapp):
    save(tmp_path / "a.pdf", report([f"<i>Holder</i> {n}." for n in range(120)]))
    document = pypdfium2.PdfDocument(tmp_path / "a.pdf")
    pages = [page.get_textpage().get_text_range() for page in document]
    assert [round(side) for side in document[0].get_size()] == [595, 842]
    for number, text in enumerate(pages, 1):
        assert "Account" in text
        assert f"Page {number} of {len(pages)}" in text
    assert len(pages) > 1
    assert all(f"<i>Holder</i> {n}." in "".join(pages) for n in range(120))
    assert "One hundred and twenty thousand and one roubles 20 kopecks" in pages[-1]
    assert "Head ____" in pages[-1]
    document.close()


@pytest.mark.parametrize(
    ("amount", "words"),
    [
        ("364179.84", "Триста шестьдесят четыре тысячи сто семьдесят девять рублей 84 копейки"),
        ("2021.01", "Две тысячи двадцать один рубль 01 копейка"),
        ("12.11", "Двенадцать рублей 11 копеек"),
    ],
)
def test_sums_in_russian_words(amount, words):
    set_language("ru")
    assert in_words(D(amount)) == words


def test_users_text_makes_a_safe_file_name():
    assert [safe_name(text) for text in ('../ООО "А/Б": 1?', "CON", "...")] == ["ООО А Б 1", "_CON", "_"]
