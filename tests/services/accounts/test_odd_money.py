"""How the accounts show money that went twice, came back, or was only recorded. All data is made up."""

from contextlib import closing

import pytest

from bondoffice.services.accounts import issuers
from bondoffice.services.bank import matching_by_hand, recover_orders, statements
from bondoffice.services.bank.alerts import alerts
from bondoffice.services.bank.lost_orders import lost_batches
from bondoffice.services.book.desk import Desk
from bondoffice.services.registers import overpayments
from bondoffice.services.upkeep import safety
from bondoffice.services.upkeep.book_check import checks
from tests.guards import refused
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


def test_a_line_that_the_bank_never_had_is_struck_out(desk):
    office, rent = Office(desk), credit(500, "18.09.2026", "Аренда")
    repeat = credit(500, "18.09.2026", "Аренда", "30232810000000000002")
    for lines in ([rent], [repeat], [rent]):
        office.load(*lines, through="20.09.2026", balances=(0, 500))
    assert office.closing("2026-09-20")["bank"] == 1000
    wrong = statements.lines_between(desk, YEAR.first, DUE)[-1].line.id
    matching_by_hand.strike_out(desk, wrong, "made up")
    assert office.load(repeat, through="20.09.2026", balances=(0, 500)) == ["known"]
    assert (office.closing("2026-09-20")["bank"], alerts(desk).gaps) == (500, [])
    assert not [fault for item in checks(desk) for fault in item.faults]
    matching_by_hand.take_back_match(desk, wrong, "made up")
    assert office.closing("2026-09-20")["bank"] == 1000


def test_a_write_off_is_posted_on_its_own_day(desk):
    office = Office(desk)
    (order, *_rest) = office.pay()
    office.load(debit(order, "24.09.2026"))
    with refused(desk, "Enter 24.09.2026 or later"):
        overpayments.write_off(*office.line(A), "made up", day=day("2026-09-23"))
    overpayments.write_off(*office.line(A), "made up", day=day("2026-09-30"))
    assert office.posted()[-1] == (day("2026-09-30"), "expense", "holders", 2992)


def test_money_that_went_before_a_restore_asks_for_its_register(tmp_path):
    path, backup = tmp_path / "a.bondoffice", tmp_path / "copy.bondoffice"
    office = Office(Desk(path, DUE), role="issuer")
    safety.back_up(office.desk, backup)
    (order,) = office.pay()
    office.desk.close()
    with closing(safety.restore(path, backup, DUE)) as office.desk:
        recover_orders.take_in(office.desk, *lost_batches(office.desk))
        office.load(debit(order))
        assert "overpaid" not in office.today() and "unapproved" in office.today()
        office.approve()
        assert "unapproved" not in office.today() and office.export() == []
