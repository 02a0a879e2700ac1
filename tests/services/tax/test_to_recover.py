"""Tax that a holder has yet to give back, or to get back. All data is made up."""

from decimal import Decimal

import pytest

from bondoffice.core.common.money import ZERO
from bondoffice.core.tax.deadlines import HalfMonth
from bondoffice.core.tax.withholding import Line
from bondoffice.reports.payments.tax_formulas import TaxWorking
from bondoffice.services.approval.settle_tax import settle_tax
from bondoffice.services.duties import agenda
from bondoffice.services.holders.holder_card import directory
from bondoffice.services.ledger import ledger
from bondoffice.services.registers import overpayments
from bondoffice.services.tax.tax_filings import notice_doubts
from bondoffice.services.tax.tax_year import halves_of, lines_of_half
from bondoffice.services.upkeep import book_check
from tests.office import A, B, C, Office, credit, debit
from tests.services.tax.test_tax_gaps import overtaxed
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


def test_the_holders_list_owes_an_excess_before_and_after_it_is_settled(desk):
    office, _warnings = overtaxed(desk)

    def owed():
        return next(row[7] for row in directory(desk).rows if row[0] == A.name)

    assert owed() == 23_808
    settle_tax(desk, office.holder_id(A), 2026)
    assert owed() == 23_808
    office.load(*(debit(order, "16.12.2026") for order in office.export("2026-12-16", with_tax=False)))
    assert owed() == 0


@pytest.mark.parametrize(("cited", "verdict"), [(False, "refund"), (True, "returned")])
def test_a_struck_holder_gives_back_the_very_sum_of_their_order(desk, cited, verdict):
    office = Office(desk, tax_agent=True)
    order = next(order for order in office.pay() if order.payee.inn == A.inn)
    office.list(B._replace(quantity=700), C)
    office.approve()
    purpose = f"Возврат п/п № {order.number}" if cited else "Возврат переплаты"
    assert office.load(credit(2992 - 389, "05.10.2026", purpose, A.account)) == [verdict]
    assert office.standing().record.summary.overpaid == 0


@pytest.mark.parametrize(("earned", "shown"), [(0, 13), (1_496_000, "13.00 / 15.00"), (2_400_000, 15)])
def test_a_registers_workbook_shows_the_rates_that_the_payment_bears(desk, earned, shown):
    rule = desk.tax_table.rules_on(day("2026-12-21"))["resident-person"]
    line = Line(A, Decimal(1_496_000), ZERO, ZERO, rule, Decimal(earned))
    assert TaxWorking([line]).cells(line)[0] == shown
