"""When a filed 6-НДФЛ is to be corrected, and what is said of it. Everyone here is made up."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from bondoffice.core.tax.deadlines import Quarter
from bondoffice.services.book.desk import Desk
from bondoffice.services.duties import agenda
from bondoffice.services.tax import filed_figures, tax_filings
from bondoffice.services.tax.differences import mend_status
from bondoffice.services.tax.refiling import notice_to_correct, return_to_correct
from bondoffice.services.tax.tax_duties import filings, last_filing
from bondoffice.services.tax.tax_year import halves_of, people_in
from tests.office import B
from tests.tax_year import AWAY, MISLISTED, SMALL, Year

KBK = "18210102010011000110"
REST = B._replace(quantity=39_900)


def asked(desk, number):
    """Today agrees with the Tax page."""
    quarter = Quarter(2026, number)
    text = return_to_correct(desk, "tax-return", quarter)
    waiting = [duty.subject for duty, _state in agenda.to_do(desk) if duty.kind == "tax-return"]
    assert (quarter.key in waiting) == bool(text)
    return text.replace("\xa0", " ")


def file(year, number, today):
    year.on(today)
    tax_filings.mark_filed(year.desk, "tax-return", f"2026-Q{number}", year.desk.today)


@pytest.fixture
def year(desk):
    """2,992 is paid in March, and 389 is withheld."""
    found = Year(desk)
    found.coupon(1, "2026-03-23", [SMALL, REST])
    file(found, 1, "2026-04-20")
    return found


def test_a_status_that_moves_the_lines_and_not_the_total(year):
    mend_status(year.desk, year.holder_id(SMALL), 2026, "foreign-person", "made up")
    text = asked(year.desk, 1)
    assert f"Line 140 (30.00%, {KBK}): filed 0.00 ₽, right 898.00 ₽." in text  # 30% of 2,992 is 897.60
    assert f"Line 110 (30.00%, {KBK}): filed 0, right 1." in text
    assert "Withheld since 1 January" not in text
    assert "release 2" not in text
    file(year, 1, "2026-04-21")
    assert not asked(year.desk, 1)


def test_a_later_list_changes_the_rate_of_a_filed_quarter(year):
    year.coupon(2, "2026-06-22", [SMALL._replace(tax_status="foreign-person"), REST])
    assert "Line 140 (30.00%" in asked(year.desk, 1)


def test_a_later_coupon_leaves_a_filed_quarter_alone_and_unread(year, monkeypatch):
    year.coupon(2, "2026-06-22", [SMALL, AWAY, B._replace(quantity=38_900)])
    assert not asked(year.desk, 1)
    monkeypatch.delattr(filed_figures, "changes_in")
    assert filed_figures.still_holds(year.desk, last_filing(year.desk, "tax-return", "2026-Q1"), Quarter(2026, 1))


def test_the_same_sums_on_another_persons_certificate(desk):
    year = Year(desk)
    year.on("2026-12-21")
    year.list(SMALL, REST, key="coupon:4")
    year.approve("coupon:4", already_paid=True)
    file(year, 4, "2027-02-01")
    year.list(MISLISTED._replace(quantity=100), REST, key="coupon:4")
    year.approve("coupon:4", already_paid=True, pay_on=date(2026, 12, 21))
    assert asked(desk, 4).endswith("File a corrected one.\nThe people's certificates have changed.")


@pytest.fixture
def upgraded(tmp_path):
    book = Path(__file__).parents[2] / "store/books/format-7-filed.bondoffice"
    desk = Desk(Path(shutil.copy(book, tmp_path)), date(2026, 10, 21))
    yield desk
    desk.close()


def test_what_release_2_filed_stays_on_record(upgraded):
    kept = filings(upgraded).values()
    assert [item.tax for item in kept if item.kind == "tax-return"] == [694, 1388, 2082]
    assert [line.amount for item in kept for line in item.lines] == [694] * 3
    assert [(item.withheld, item.notice) for item in halves_of(upgraded, 2026)[:3]] == [(694, "filed")] * 3


def test_release_2_rounded_each_of_a_non_residents_coupons(upgraded):
    """30% of one, two and three coupons is 305.18, 610.37 and 915.55."""
    assert not asked(upgraded, 1)
    assert not asked(upgraded, 2)
    text = asked(upgraded, 3)
    assert f"Line 140 (30.00%, {KBK}): filed 915.00 ₽, right 916.00 ₽." in text
    assert "a non-resident's tax is rounded on the year's total" in text
    assert not any(notice_to_correct(upgraded, item) for item in halves_of(upgraded, 2026))
    tax_filings.mark_filed(upgraded, "tax-return", "2026-Q3", upgraded.today)
    assert not asked(upgraded, 3)
    (away,) = (person for person in people_in(upgraded, 2026) if person.holder.inn == AWAY.inn)
    mend_status(upgraded, away.holder_id, 2026, "resident-person", "made up")
    assert "release 2" in asked(upgraded, 2)
    assert "release 2" not in asked(upgraded, 3)
