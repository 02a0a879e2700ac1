"""How the accounts show money that went twice, came back, or was only recorded. All data is made up."""

import pytest

from bondoffice.services.accounts import issuers
from bondoffice.services.bank import statements
from tests.office import DUE, YEAR, A, B, C, Office, credit, debit
from tests.support import day


def test_a_second_debit_is_owed_to_us_from_its_own_day(desk):
    office = Office(desk)
    (order, *_rest) = office.pay()
    assert office.load(debit(order, "24.09.2026")) == ["paid-twice"]
    assert [(row[0], row[6]) for row in office.report("debts").rows if row[4] == A.name] == [(day("2026-09-24"), 2992)]


@pytest.mark.parametrize(
    ("purpose", "verdict"),
    [("Возврат излишне полученных средств", "refund"), ("Возврат: неверные реквизиты получателя", "unmatched")],
)
def test_only_its_words_tell_a_refund_of_a_whole_order_from_a_return(desk, purpose, verdict):
    office = Office(desk)
    office.pay()
    office.list(B._replace(quantity=700), C)
    office.approve()
    assert office.load(credit(2992, "25.09.2026", purpose, A.account)) == [verdict]
    assert len(statements.exceptions(desk)) == (verdict == "unmatched")


def test_the_agents_report_names_a_payment_that_was_only_recorded(desk):
    office = Office(desk)
    office.approve(already_paid=True)
    report, *_rest = issuers.documents_for(desk, [office.issue.issuer_id], ("report",), YEAR.first, DUE)
    assert any("купон 1" in note and "Не включены" in note for note in report.notes)


def test_two_debits_of_one_day_are_two_payments_made(desk):
    office = Office(desk)
    (order, *_rest) = office.send()
    office.load(debit(order), debit(order, Номер=4811))
    assert [(row[1], row[5]) for row in office.report("paid").rows] == [(order.number, 2992), (None, 2992)]
