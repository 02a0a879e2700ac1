"""Debits that were typed at the bank, for another sum than one payment's. All data is made up."""

from decimal import Decimal as D

from bondoffice.services.bank import matching_by_hand, statements
from bondoffice.services.ledger.unsent import unsent_orders
from bondoffice.services.upkeep.book_check import checks
from tests.office import DUE, Office, debit


def typed(user, amount):
    """Two series are due 29,920 and 14,960."""
    offices = Office(user.desk, role="issuer"), Office(user.desk, role="issuer", series="02", rate="6")
    for office in offices:
        office.approve()
    (owed,) = unsent_orders(user.desk, offices[0].obligation(), None, DUE)
    assert offices[0].load(debit(owed._replace(number=4730, amount=D(amount), wording="Купон"))) == ["unmatched"]
    user.click("Bank")
    user.tab("Statements")
    user.pick("Not matched")
    return offices


def sums(offices):
    assert not [fault for item in checks(offices[0].desk) for fault in item.faults]
    return [(own.paid, own.overpaid, own.ready) for own in (office.standing().record.summary for office in offices)]


def test_a_larger_debit_leaves_an_overpayment(user):
    offices = typed(user, 29_990)
    user.click("Match by hand…", user.submit("Record it", {"what": "29,920.00"}))
    assert sums(offices) == [(29_990, 70, 0), (0, 0, 14_960)]


def test_one_debit_pays_two_coupons_until_it_is_taken_back(user):
    offices = typed(user, 44_880)
    user.click("Match by hand…", user.submit("Record it", {"what": "Coupon 1; "}))
    assert sums(offices) == [(29_920, 0, 0), (14_960, 0, 0)]
    assert offices[0].closing("2026-09-21").get("unexplained") is None
    (match,) = statements.lines_between(user.desk, DUE, DUE)
    matching_by_hand.take_back_match(user.desk, match.line.id, "made up")
    assert sums(offices) == [(0, 0, 29_920), (0, 0, 14_960)]
