"""How an overpayment cannot be settled. A, who is made up, has had 1,496 too much."""

from decimal import Decimal as D

import pytest

from bondoffice.services.approval.approval import cancel_register
from bondoffice.services.bank import hand_marks
from bondoffice.services.registers.overpayments import record_refund, set_off, take_back_settlement, write_off
from tests.guards import BAD_SUMS, NO_REASON, TOMORROW, overpaid_office, refused
from tests.office import A, B, C, Office
from tests.support import TODAY, day

NEXT = "coupon:2"
WAYS = ((record_refund, TODAY), (write_off, "too small"), (set_off,))


def test_only_an_excess_that_has_reached_the_holder_is_settled(desk):
    office = overpaid_office(desk, paid=False)
    for way, *arguments in WAYS:
        for holder, why in ((A, "still with the bank"), (B, "not overpaid"), (C, "not overpaid")):
            with refused(desk, why):
                way(*office.line(holder), *arguments)
        with refused(desk, "not overpaid"):
            way(desk, office.obligation(), 999, *arguments)


def test_an_order_paid_up_to_what_is_due_leaves_nothing_to_refund(desk):
    office = overpaid_office(desk, paid=False)
    hand_marks.mark_paid(desk, [hand_marks.order_numbered(desk, 1).id], TODAY, D(1496))
    with refused(desk, "still with the bank"):
        record_refund(*office.line(A), TODAY)


@pytest.mark.parametrize(("way", "good", "bad", "why"), [(*WAYS[0], TOMORROW, "not come"), (*WAYS[1], " ", NO_REASON)])
def test_no_more_is_settled_than_was_overpaid(desk, way, good, bad, why):
    office = overpaid_office(desk)
    with refused(desk, why):
        way(*office.line(A), bad)
    for amount, fault in (*BAD_SUMS, (D("1496.01"), "no more than that")):
        with refused(desk, fault):
            way(*office.line(A), good, amount)
    for amount, left in (("1495.99", "-0.01"), ("0.01", 0)):
        way(*office.line(A), good, D(amount))
        assert office.balance(A).owed == D(left)
    with refused(desk, "not overpaid"):
        way(*office.line(A), good)


def test_a_decision_to_set_off_is_taken_back_first_and_then_the_latest_settlement(desk):
    office = overpaid_office(desk)
    record_refund(*office.line(A), TODAY, D(400))
    write_off(*office.line(A), "too small", D(96))
    set_off(*office.line(A))
    with refused(desk, NO_REASON):
        take_back_settlement(*office.line(A), "")
    with refused(desk, "No refund, set-off or write-off"):
        take_back_settlement(*office.line(B), "mistake")
    for left in (1000, 1096, 1496):
        take_back_settlement(*office.line(A), "mistake")
        assert office.balance(A).owed == -left


@pytest.mark.parametrize(("bonds", "kept", "sent"), [(10, "299.20", []), (50, 1496, []), (51, 1496, ["29.92"])])
def test_a_set_off_takes_no_more_than_either_side_has(desk, bonds, kept, sent):
    office = overpaid_office(desk)
    set_off(*office.line(A))
    office.list(A._replace(quantity=bonds), B._replace(quantity=700 - bonds), C, key=NEXT)
    office.approve(NEXT)
    assert office.standing().record.summary.overpaid == 1496 - D(kept)
    with refused(desk, "set off against this register"):
        cancel_register(desk, office.standing(NEXT).record.registers[0], "mistake")
    assert [str(order.amount) for order in office.export("2026-12-21") if order.payee.inn == A.inn] == sent


def test_nothing_is_set_off_against_another_issue_or_a_changed_register(desk):
    office, other = overpaid_office(desk), Office(desk, series="02")
    office.list(A, B, C, key=NEXT)
    office.approve(NEXT)
    office.list(A._replace(quantity=1), B._replace(quantity=699), C, key=NEXT)
    set_off(*office.line(A))
    other.approve()
    assert (office.standing().record.summary.overpaid, other.balance(A).owed) == (1496, 2992)


def test_a_write_off_shrinks_with_the_excess_and_hides_no_later_one(desk):
    office = overpaid_office(desk)
    write_off(*office.line(A), "too small")
    for bonds, owed in ((75, 0), (50, -748)):
        office.list(A._replace(quantity=bonds), B._replace(quantity=700 - bonds), C)
        office.approve()
        assert office.balance(A).owed == owed


def test_the_holder_refunds_what_they_received_and_not_the_tax_on_it(desk):
    office = overpaid_office(desk, tax_agent=True)
    with refused(desk, "Only 1,301.00"):
        record_refund(*office.line(A), TODAY, D("1301.01"))


def test_nothing_is_refunded_before_the_record_date(desk):
    office = overpaid_office(desk)
    with refused(desk, "Enter 18.09.2026 or later"):
        record_refund(*office.line(A), day("2026-09-17"))
