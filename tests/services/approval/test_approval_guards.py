"""What cannot be approved, cancelled or voided. A is due 2,992, B 17,952 and C 8,976; all are made up."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from bondoffice.core.life import events as ev
from bondoffice.demo.book import US
from bondoffice.services.approval.approval import cancel_register, leave_as_approved, void_line
from bondoffice.services.bank import hand_marks
from bondoffice.services.book.settings import save_settings
from bondoffice.services.issues.issues import archive_issue
from tests.guards import DAY, NO_REASON, TOMORROW, overpaid_office, refused
from tests.office import DUE, KEY, A, B, C, Office, debit, tender
from tests.support import TODAY, day


def registers(office, key=KEY):
    return office.standing(key).record.registers


def claimed_by_b(office):
    office.record(ev.Missed(DUE, KEY, "made up"))
    return f"guarantee:{office.record(ev.Claims(day('2026-09-25'), KEY, (tender(B),)))}"


def test_a_register_needs_a_list_and_is_approved_once(desk):
    office = Office(desk, holders=())
    with refused(desk, "list"):
        office.approve()
    office.list(A, B, C)
    office.approve()
    with refused(desk, "nothing left to pay"):
        office.approve()


def test_a_depositorys_list_must_add_up(desk):
    office = Office(desk, (A, B), role="depository", position=701)
    with refused(desk, "our position is 701"):
        office.approve()


def test_a_doubt_needs_its_tick(desk):
    office = Office(desk, (A, B))
    with refused(desk, "leaves out 300 of the 1,000"):
        office.approve(confirm=False)
    office.approve()
    assert registers(office)[0].frozen.unlisted == 8976


def test_nobody_is_paid_before_the_record_date(desk):
    office, fixed_on = Office(desk), day("2026-09-18")
    with refused(desk, "Holders are fixed on 18.09.2026"):
        office.approve(pay_on=fixed_on - DAY)
    assert office.approve(pay_on=fixed_on).pay_on == fixed_on


def test_nothing_was_already_paid_on_a_day_to_come(desk):
    office = Office(desk)
    with refused(desk, "has not come yet"):
        office.approve(pay_on=TOMORROW, already_paid=True)
    office.approve(pay_on=TODAY, already_paid=True)
    assert (office.standing().state, office.export()) == ("paid", [])


def test_a_lowered_sum_that_went_through_the_book_was_not_settled_outside_it(desk):
    office = Office(desk)
    office.pay()
    office.change("11")
    with refused(desk, "went through the book"):
        office.approve(already_paid=True)


@pytest.mark.parametrize("go", [Office.send, Office.pay])
def test_whom_we_pay_cannot_change_once_money_has_gone(desk, go):
    office = Office(desk, registration_number="4-01-00000-R")
    go(office)
    office.change(role="issuer")
    with refused(desk, "Whom we pay"):
        office.approve()


def test_only_the_latest_register_is_cancelled_and_only_once(desk):
    office = overpaid_office(desk)
    first, latest = registers(office)
    with refused(desk, "Only the latest"):
        cancel_register(desk, first, "mistake")
    with refused(desk, NO_REASON):
        cancel_register(desk, latest, " ")
    cancel_register(desk, latest, "mistake")
    with refused(desk, "Only the latest"):
        cancel_register(desk, latest, "mistake")
    assert office.owed() == [0, 0, 0]


def test_a_register_with_orders_needs_their_recall_and_a_paid_kopeck_keeps_it(desk):
    office = Office(desk, tax_agent=True)
    a, *_rest = office.send(with_tax=True)
    (register,) = registers(office)
    with refused(desk, "Recall them"):
        cancel_register(desk, register, "mistake")
    hand_marks.mark_paid(desk, [a.id], DUE, D("0.01"))
    with refused(desk, "Money has been paid"):
        cancel_register(desk, register, "mistake", recalled=True)
    hand_marks.take_back_marks(desk, [a.id], "mistake")
    cancel_register(desk, register, "mistake", recalled=True)
    assert [order.amount for order in office.send(with_tax=True)] == [2603, 17952, 7809, 1556]


def test_a_tax_order_alone_needs_its_recall(desk):
    office = Office(desk, tax_agent=True)
    *to_holders, _tax = office.send(with_tax=True)
    hand_marks.mark_refused(desk, [order.id for order in to_holders], DUE, "no funds")
    with refused(desk, "Recall them"):
        cancel_register(desk, registers(office)[0], "mistake")


def test_a_top_up_is_recalled_though_the_first_register_is_paid(desk):
    office = overpaid_office(desk)
    office.export()
    cancel_register(desk, registers(office)[-1], "mistake", recalled=True)
    assert (office.owed(), office.balance(B).with_bank) == ([0, 0, 0], 0)


def test_a_line_is_voided_once_and_only_while_none_of_its_money_has_gone(desk):
    office = Office(desk)
    office.hold(A)
    b, _c = office.send()
    hand_marks.mark_paid(desk, [b.id], DUE)
    for holder, reason, why in ((B, "wrong", "Money has gone"), (C, "wrong", "Money has gone"), (A, "", NO_REASON)):
        with refused(desk, why):
            void_line(*office.line(holder), reason)
    void_line(*office.line(A), "wrong")
    for holder_id in (office.holder_id(A), 999):
        with refused(desk, "nothing to void"):
            void_line(desk, office.obligation(), holder_id, "wrong")


def test_a_guarantors_line_is_not_voided(desk):
    office = Office(desk, guarantee={"cap": 1_000_000})
    key = claimed_by_b(office)
    office.approve(key)
    with refused(desk, "Refuse the claim"):
        void_line(*office.line(B, key), "wrong")


def test_the_guarantor_does_not_pay_what_has_gone_to_the_bank(desk):
    office = Office(desk, guarantee={"cap": 1_000_000})
    office.send()
    key = claimed_by_b(office)
    with refused(desk, "already gone to the bank"):
        office.approve(key)


def test_a_changed_register_is_left_as_approved_for_a_reason(desk):
    office = Office(desk)
    office.approve()
    office.change("13")
    with refused(desk, NO_REASON):
        leave_as_approved(desk, office.issue, office.issue.payment(KEY), "")
    leave_as_approved(desk, office.issue, office.issue.payment(KEY), "agreed")
    assert [order.amount for order in office.export()] == [2992, 17952, 8976]


def test_an_archived_issue_is_not_approved(desk):
    office = Office(desk)
    archive_issue(desk, office.id)
    with refused(desk, "in the archive"):
        office.approve()


def test_with_four_eyes_whoever_loaded_the_list_cannot_approve_it(desk):
    office = Office(desk)
    save_settings(desk, replace(US, four_eyes=True))
    with refused(desk, "a colleague must approve"):
        office.approve()


def test_a_recalled_order_that_went_after_all_was_not_paid_outside_the_book(desk):
    office = Office(desk)
    a, _b, _c = office.send()
    cancel_register(desk, registers(office)[0], "mistake", recalled=True)
    office.load(debit(a))
    with refused(desk, "not paid outside it"):
        office.approve(already_paid=True)
    assert [order.amount for order in office.send()] == [17952, 8976]


def test_cancelling_a_correction_leaves_the_first_registers_tax_order(desk):
    office = Office(desk, tax_agent=True)
    office.send(with_tax=True)
    office.change("13")
    office.approve()
    cancel_register(desk, registers(office)[-1], "mistake")
    assert hand_marks.order_numbered(desk, 4).marks == ()


def test_the_record_of_a_payment_made_before_the_book_can_be_lowered(desk):
    office = Office(desk)
    office.approve(already_paid=True)
    office.change("11")
    office.approve(already_paid=True)
    assert (office.balance(A).paid, office.owed()) == (2742, [0, 0, 0])
