"""The Tax page in January: what is overdue, corrected filings, certificates and rates. All data is made up."""

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QTableView

from bondoffice.core.parties.particulars import proposed_name
from bondoffice.core.tax.certificates import lacks_about_person
from bondoffice.services.duties import agenda
from bondoffice.services.tax import tax_filings
from bondoffice.services.tax.tax_year import certificates_of
from tests.office import B, Office
from tests.support import day
from tests.tax_year import AWAY, RICH, Year, person

JANUARY = day("2027-01-12")


def done_but(desk, *subjects):
    open_ones = [duty for duty, state in agenda.to_do(desk) if state == "overdue" and duty.subject not in subjects]
    agenda.mark_done(desk, [duty for duty in open_ones if duty.kind.endswith(("-return", "-notice"))], desk.today)


def test_it_opens_on_what_is_overdue_and_certificates_offer_last_year(user):
    year = Year(user.desk).to_december()
    year.remit("2026-12-28")
    done_but(user.desk, "2026-12-01")
    user.start(today=JANUARY)
    user.click("Tax")
    assert (user.page.year.value(), str(user.table().current_key())) == (2026, "01–22.12.2026")
    done_but(user.desk)
    year.desk = user.desk
    year.into_january()
    user.start(today=day("2027-01-27"))
    year.desk = user.desk
    user.click("Tax")
    # December's coupon was taxed at 15%, and left in a year where it bears 13%.
    assert (user.page.year.value(), user.table().current_key()) == (2027, year.holder_id(RICH))
    assert user.rows()[0][-2] == "17,952.00"
    user.tab("Certificates")
    user.click("Show 2026")
    assert len(user.rows()) == 4

    def read_it():
        (report,) = (layout.report for layout in user.top._layouts)
        assert (report.subject, report.language) == (f"{RICH.name}, 2026", "ru")
        user.click("Close")

    user.window.workspace.open_holder(year.holder_id(RICH))
    user.click("Tax certificate…", "Make it", read_it)


def test_with_nothing_overdue_it_opens_on_last_year(user):
    year = Year(user.desk)
    year.coupon(4, "2026-12-21")
    year.remit("2026-12-28")
    done_but(user.desk)
    user.start(today=JANUARY)
    user.click("Tax")
    assert user.page.year.value() == 2026


@pytest.mark.parametrize("by_release_2", [False, True])
def test_a_filing_that_no_longer_holds_shows_both_sums(user, by_release_2):
    desk, year = user.desk, Year(user.desk)
    year.coupon(3, "2026-09-21", [AWAY, B._replace(quantity=39_000)])
    year.notify("2026-09-21")
    year.remit("2026-09-28")
    year.on("2026-10-20")
    tax_filings.mark_filed(desk, "tax-return", "2026-Q3", desk.today)
    with desk.changing():
        desk.book.put_setting("filed-by-release-2", 2 if by_release_2 else 0)
    year.list(AWAY._replace(quantity=500), B._replace(quantity=39_500), key="coupon:3")
    year.approve("coupon:3")
    user.start(today=day("2026-10-21"))
    user.click("Tax")
    for tab in ("By half-month", "6-NDFL"):
        if tab == "6-NDFL":
            user.window.workspace.open_tax("tax-return", "2026-Q3")
        user.expect("File a corrected one.")
        user.expect("filed 8,976.00 ₽, right 4,488.00 ₽")
        assert ("a correction restates only its own payment" in user.text()) == by_release_2
    user.menu("Actions", "Mark as filed…", "Confirm")
    assert "File a corrected one." not in user.text()


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Условный Али Гасан оглы", ("Условный", "Али", "Гасан оглы")),
        ("ИП Образцов Пётр", ("Образцов", "Пётр", "")),
        ("Вера Павловна Макетова", ("Макетова", "Вера", "Павловна")),
        ("Условнович Пётр Ильич", ("Условнович", "Пётр", "Ильич")),
        ("Образцов П. И.", ("", "", "")),
    ],
)
def test_a_names_parts_are_proposed(name, parts):
    assert proposed_name(name) == parts


def test_what_the_certificates_lack_is_filled_in_as_one_action(user):
    people = RICH._replace(quantity=400), person(921, "Макетов Али Гасан оглы", 300), person(922, "Условный И. О.", 300)
    Office(user.desk, people, tax_agent=True).pay()
    user.window.workspace.open_tax("people", "2026")
    before = len(user.desk.history())

    def fill_in():
        (grid,) = user.visible(QTableView)

        def paste(row, column, text):
            grid.setCurrentIndex(grid.model().index(row, column))
            QApplication.clipboard().setText(text)
            grid.paste()

        assert [grid.model().index(0, n).data() for n in (1, 2, 3)] == ["Макетов", "Али", "Гасан оглы"]
        paste(0, 4, "31.02.1980\tРоссия\tRussian passport\t00 00 000002\n03.04.1985\t643\t21\t00 00 03\n")
        paste(1, 1, "Условный\tИван")
        user.click("Save")
        user.expect("Макетов Али Гасан оглы: “31.02.1980” is not a date")
        user.qtbot.keyClick(grid, Qt.Key.Key_F2)
        user.type(grid.indexWidget(grid.currentIndex()), "28.02.1980")
        user.click("Save")
        user.expect("Условный И. О.: A Russian passport has")
        assert (len(user.desk.history()), grid.currentIndex().column()) == (before, 7)
        paste(1, 7, "00 00 000003")
        user.click("Save")

    user.click("Fill in what is missing…", fill_in)
    user.start()
    certificates = certificates_of(user.desk, 2026)
    assert [list(lacks_about_person(item)) for item in certificates] == [[]] * 3
    assert (certificates[0].particulars.birth_date, len(user.desk.history())) == ("1980-02-28", before + 1)


def test_rates_stand_in_columns_and_are_edited_there(user, tmp_path):
    before = user.desk.tax_table
    user.window.workspace.open_reference("tax")
    user.settle()
    rows = user.form.input("rates").forms
    for key in ("status", "rate", "unconfirmed"):
        assert len({row.slots[key].x() for row in rows}) == 1
    assert {slot.y() for slot in rows[-1].slots.values() if slot.isVisible()} == {0}
    user.fill({"rates[1].rate": "12", "other_sale.cost": "222"})
    user.click("Save")
    saved = user.file(tmp_path / "rates.xlsx")
    user.click("Excel")
    assert any("12.00%; 15.00% above 5,000,000.00" in row for row in openpyxl.load_workbook(saved).active.values)
    user.start()
    assert (user.desk.tax_table.rates[0].rate, user.desk.tax_table.rates[1:]) == (12, before.rates[1:])
    assert (user.desk.tax_table.traded_sale, user.desk.tax_table.other_sale.cost) == (before.traded_sale, "222")
