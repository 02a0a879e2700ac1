"""Tax that a holder has yet to give back, or to get back. All data is made up."""

import pytest

from bondoffice.core.tax.deadlines import HalfMonth
from bondoffice.services.duties import agenda
from bondoffice.services.ledger import ledger
from bondoffice.services.registers import overpayments
from bondoffice.services.tax.tax_filings import notice_doubts
from bondoffice.services.tax.tax_year import halves_of, lines_of_half
from bondoffice.services.upkeep import book_check
from tests.office import A, B, C, Office
from tests.support import day

AWAY = A._replace(tax_status="foreign-person")
SHORT = 898 - 389  # 30% and 13% of 2,992


def on(desk, today):
    desk.today = day(today)
    desk.forget()


def corrected(desk, was, now, today):
    office = Office(desk, (was, B, C), tax_agent=True)
    office.pay()
    on(desk, today)
    office.list(now, B, C)
    office.approve()
    return office


def by_half(desk):
    own = (half for year in (2026, 2027) for half in halves_of(desk, year))
    sums = {h.half.key: (h.withheld, sum(debt.amount for debt in h.debts if debt.planned)) for h in own if h.debts}
    return {key: value for key, value in sums.items() if key != "2026-09-01"}


@pytest.mark.parametrize(
    ("approved", "today", "half"),
    [
        ("2026-10-05", "2026-11-10", "2026-11-01"),
        ("2026-12-10", "2027-01-12", "2026-12-23"),
        ("2027-01-12", "2027-02-25", "2026-12-23"),
    ],
)
def test_it_is_planned_where_it_will_count(desk, approved, today, half):
    office = corrected(desk, A, AWAY, approved)
    on(desk, today)
    assert by_half(desk) == {half: (0, SHORT)}
    assert [line.lot.tax for line in lines_of_half(desk, HalfMonth.of(day(half)))] == [SHORT]
    assert any("509.00" in text for text in notice_doubts(desk, HalfMonth.of(day(half))))
    planned = [(duty.date, state) for duty, state in agenda.to_do(desk) if duty.subject.endswith("to-recover")]
    assert not [item.faults for item in book_check.checks(desk) if item.faults and not item.doubt]
    overpayments.record_refund(*office.line(A), desk.today, SHORT)
    assert by_half(desk) == {half: (SHORT, 0)}
    assert planned == [(ledger.tax_owed(desk).debts[-1].due, "due" if half == "2026-12-23" else "coming")]


def test_unpaid_income_moves_to_the_new_year_beside_it(desk):
    office = corrected(desk, A, AWAY, "2026-12-10")
    office.list(AWAY, B._replace(quantity=500), C, A._replace(name="Условный Иван", inn="", account="", quantity=100))
    office.approve()
    on(desk, "2027-01-12")
    assert by_half(desk) == {"2026-12-23": (0, SHORT), "2027-01-01": (0, 389)}
