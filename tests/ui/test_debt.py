"""The Debt page, on the made-up leasing company."""

from datetime import date
from decimal import Decimal as D

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import Qt

from bondoffice import api
from bondoffice.reports.reference.history import history_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger.past import sweep
from tests import leasing

pytestmark = pytest.mark.filterwarnings("ignore")
YEAR_END = date(2026, 12, 31)


def make_company(folder):
    path = folder / "leasing.bondoffice"
    with api.open_book(path, today=YEAR_END) as book:
        leasing.add_issues(book, folder)
    desk = Desk(path, YEAR_END)
    with desk.changing(), desk.action("Settled"):
        for issue in desk.issues():
            sweep(desk, issue, YEAR_END)
    desk.close()
    return path


@pytest.fixture
def treasurer(user, tmp_path):
    user.start(make_company(tmp_path), YEAR_END)
    user.click("Debt")
    return user


def number(text):
    return D(text.replace(",", ""))


def working(user, first_cell, title):
    view = user.table().view
    row = [cells[0].strip() for cells in user.rows()].index(first_cell)
    index = view.model().index(row, [column.title for _at, column in view.source.shown].index(title))
    view.scrollTo(index)
    user.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(index).center())
    user.settle()
    panel = user.page.tabs.current().figures.working
    assert panel.isVisible()
    return panel.text.toPlainText()


def test_only_an_issuer_has_the_page(user, tmp_path):
    assert user.window.workspace.buttons["debt"].isHidden()
    user.start(make_company(tmp_path), YEAR_END)
    user.main_menu("Debt")
    assert user.window.workspace.current == "debt"


def test_the_position_on_any_day_and_its_working(treasurer):
    user = treasurer
    row = next(cells for cells in user.rows() if cells[0] == "БО-01")
    assert row[1:9] == ["500,000,000.00", "12,080,000.00", "0.00", "10.50", "0.00", "0.00", "11.0502", "510,416,707.00"]
    user.expect("16,494,800,000.00 ₽")
    user.expect("With puts: 10,074,800,000.00 ₽")
    weighted = sum(number(cells[1]) * number(cells[4]) for cells in user.rows()) / 16_494_800_000
    user.expect(f"{weighted:.2f}%")
    assert "500,000 × 24.16 = 12,080,000.00" in working(user, "БО-01", "Accrued, ₽")
    assert "15.04.2021: -500,000,000.00" in working(user, "БО-01", "Effective, %")
    user.type(user.page.day, "01.01.2022")
    assert [cells[0] for cells in user.rows()] == ["БО-01"]
    user.type(user.page.day, "01.01.2020")
    assert user.rows() == []


def test_the_charts_add_up_to_the_debt(treasurer):
    treasurer.tab("Maturities")
    tab = treasurer.page.tabs.current()
    assert (tab.ladder.bars[0].value, sum(bar.value for bar in tab.ladder.bars)) == (6_194_800_000, 16_494_800_000)
    treasurer.type(tab.with_puts, True)
    assert (tab.ladder.bars[0].value, sum(bar.value for bar in tab.ladder.bars)) == (10_074_800_000, 16_494_800_000)
    assert {bar.label: bar.value for bar in tab.over_time.bars}["31.12.27"] == 16_494_800_000 - 6_194_800_000


def test_the_budget_comes_to_the_same_however_it_is_cut(treasurer):
    user = treasurer
    user.tab("Budget")
    totals = []
    for way, count in (("By month", 12), ("By quarter", 4), ("By year", 1), ("By issue", 14)):
        user.type(user.page.tabs.current().by, way)
        assert len(user.rows()) == count
        totals.append(user.table().view.totals[1:7])
    assert totals == [totals[0]] * 4
    interest, coupons, principal, to_pay, puts, with_puts = totals[0]
    assert (interest, coupons, principal) == (2_319_035_800, 2_384_068_200, 6_194_800_000)
    assert (to_pay, with_puts) == (coupons + principal, coupons + principal + puts)
    assert 3_880_000_000 < puts < 3_900_000_000
    assert {cells[0]: cells[-1] for cells in user.rows()}["002Р-03"] == "Estimate"
    assert "500,000 × 52.36 = 26,180,000.00" in working(user, "БО-01", "Coupons, ₽")


def test_a_scenario_is_saved_edited_and_deleted(treasurer):
    user = treasurer
    series = dict(user.desk.reference.series)
    user.tab("Scenarios")

    def first_empty():
        user.click("Save")
        assert user.complaint("name") == "Fill this in."
        user.submit("Save", {"name": "<b>Dear</b>", "shift": "2", "since": "01.01.2027"})()

    user.click("New scenario…", first_empty)
    assert abs(user.table().view.totals[3] - 55_180_000) < 10_000
    assert "001Р-05" in working(user, "February 2027", "Interest, scenario, ₽")
    user.start(user.desk.book.path, YEAR_END)
    user.click("Debt")
    user.tab("Scenarios")
    user.click("Edit…", user.submit("Save", {"name": "Cheap", "shift": "-2"}))
    assert abs(user.table().view.totals[3] + 55_180_000) < 500_000  # each coupon is rounded, on 5 million bonds
    user.click("Delete", "Delete")
    user.expect("No scenarios yet")
    assert dict(user.desk.reference.series) == series
    history = [row[-2:] for row in history_report(user.desk.history(), {}).rows if "scenario" in row[-2]]
    assert len(history) == 3
    assert any("Shift, in points: 2" in changed and "→ -2" in changed for _action, changed in history)


def test_a_path_of_the_key_rate(treasurer):
    user = treasurer
    user.tab("Scenarios")

    def enter():
        user.click("Add a rate")
        user.submit("Save", {"name": "Path", "path[1].day": "01.01.2027", "path[1].rate": "16"})()

    user.click("New scenario…", enter)
    user.expect("Key rate: 16.00% from 01.01.2027.")
    assert abs(user.table().view.totals[3] - 55_180_000) < 10_000


def test_the_note_agrees_with_the_turnover_and_is_saved_whole(treasurer, tmp_path):
    user = treasurer
    user.tab("Note for the auditor")
    user.expect("The note agrees with the turnover sheet.")
    items = {cells[0].strip(): number(cells[1]) for cells in user.rows()}
    assert (items["Placed"], items["Debt at the end of the year"]) == (4_500_000_000, 16_494_800_000)
    assert items["Long-term"] == 16_494_800_000 - 6_194_800_000
    assert "250,000 × 1,000.00" in working(user, "Placed", "In all, ₽")
    user.type(user.page.tabs.current().year, "2025")
    items = {cells[0].strip(): number(cells[1]) for cells in user.rows()}
    assert (items["Bought"], items["Resold"]) == (-420_000_000, 300_000_000)
    path = user.file(tmp_path / "note.xlsx")
    user.click("Workbook for the auditor…")
    assert len(load_workbook(path).sheetnames) == 5
