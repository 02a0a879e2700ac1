"""What cannot be said of an order by hand. A is owed 2,992, B 17,952 and C 8,976; all are made up."""

from decimal import Decimal as D

from bondoffice.services.bank import hand_marks as marks
from tests.guards import BAD_SUMS, DAY, NO_REASON, TOMORROW, refused
from tests.office import DUE, A, B, Office, debit
from tests.support import TODAY

BAD_DAYS = ((TOMORROW, "has not come"), (DUE - DAY, "is dated 21.09.2026"))


def test_a_mark_of_payment_needs_a_possible_day_and_sum(desk):
    office = Office(desk)
    a, b, _c = office.send()
    for day, why in BAD_DAYS:
        with refused(desk, why):
            marks.mark_paid(desk, [b.id], day)
    for amount, why in (*BAD_SUMS, (D("17952.01"), "no more than that")):
        with refused(desk, why):
            marks.mark_paid(desk, [b.id], DUE, amount)
    marks.mark_paid(desk, [b.id], DUE, D(10000))
    with refused(desk, "already recorded as paid"):
        marks.mark_paid(desk, [b.id], DUE, D(10000))
    marks.mark_paid(desk, [b.id], TODAY, D(17952))
    with refused(desk, "no longer with the bank"):
        marks.mark_paid(desk, [b.id], DUE)
    marks.mark_paid(desk, [a.id, b.id], DUE)
    assert (office.balance(A).paid, office.balance(B).paid) == (2992, 17952)


def test_several_orders_are_marked_no_earlier_than_the_latest(desk):
    office = Office(desk)
    office.hold(B)
    a, _c = office.send()
    office.release(B)
    (b,) = office.export("2026-09-23")
    with refused(desk, "is dated 23.09.2026"):
        marks.mark_paid(desk, [a.id, b.id], DUE + DAY)


def test_an_order_must_be_in_the_book(desk):
    Office(desk).send()
    with refused(desk, "no order number 4"):
        marks.order_numbered(desk, 4)
    with refused(desk, "Choose a row"):
        marks.mark_paid(desk, [], DUE)


def test_a_mark_of_return_needs_a_reason_and_must_change_something(desk):
    office = Office(desk)
    _a, b, _c = office.pay()
    for day, why in BAD_DAYS:
        with refused(desk, why):
            marks.mark_returned(desk, b.id, day, "closed")
    for amount, why in (*BAD_SUMS, (D("17952.01"), "no more than that")):
        with refused(desk, why):
            marks.mark_returned(desk, b.id, DUE, "closed", amount)
    with refused(desk, NO_REASON):
        marks.mark_returned(desk, b.id, DUE, " ")
    marks.mark_returned(desk, b.id, DUE, "closed", D(10000))
    with refused(desk, "changes nothing"):
        marks.mark_returned(desk, b.id, DUE, "closed", D(10000))
    marks.mark_returned(desk, b.id, DUE, "closed", D(17952))
    with refused(desk, "already recorded as returned"):
        marks.mark_returned(desk, b.id, DUE, "closed")
    assert office.owed() == [0, 17952, 0]


def test_an_order_paid_twice_can_come_back_twice_and_no_more(desk):
    office = Office(desk)
    a, _b, _c = office.pay()
    office.load(debit(a, "23.09.2026"))
    with refused(desk, "no more than that"):
        marks.mark_returned(desk, a.id, TODAY, "closed", D("5984.01"))
    marks.mark_returned(desk, a.id, TODAY, "closed", D(5984))
    assert office.owed() == [2992, 0, 0]


def test_the_bank_can_refuse_only_what_it_has_not_paid(desk):
    office = Office(desk)
    a, b, _c = office.send()
    office.load(debit(a), debit(b, Сумма=10000))
    for ids, day, reason, why in (
        ([a.id], DUE, "no funds", "no longer with the bank"),
        ([b.id], TOMORROW, "no funds", "has not come"),
        ([b.id], DUE, "", NO_REASON),
    ):
        with refused(desk, why):
            marks.mark_refused(desk, ids, day, reason)
    marks.mark_refused(desk, [a.id, b.id], TODAY, "no funds")
    assert office.owed() == [0, 7952, 0]


def test_only_the_latest_mark_is_taken_back_and_never_the_banks_word(desk):
    office = Office(desk)
    a, b, _c = office.send()
    office.load(debit(a))
    with refused(desk, "None of these was marked by hand"):
        marks.take_back_marks(desk, [a.id], "mistake")
    marks.mark_paid(desk, [b.id], DUE, D(10000))
    marks.mark_paid(desk, [b.id], DUE)
    with refused(desk, NO_REASON):
        marks.take_back_marks(desk, [b.id], "")
    marks.take_back_marks(desk, [a.id, b.id], "mistake")
    assert (office.balance(A).paid, office.balance(B).paid) == (2992, 10000)


def test_holders_are_marked_paid_once_and_only_those_chosen(desk):
    office = Office(desk)
    office.send()
    for day, why in BAD_DAYS:
        with refused(desk, why):
            marks.mark_holders_paid(desk, office.obligation(), None, day)
    marks.mark_holders_paid(desk, office.obligation(), [office.holder_id(A)], DUE)
    with refused(desk, "paid already"):
        marks.mark_holders_paid(desk, office.obligation(), [office.holder_id(A)], DUE)
    assert (office.balance(A).paid, office.balance(B).paid) == (2992, 0)


def test_what_has_no_order_is_not_marked_paid_on_a_day_to_come(desk):
    office = Office(desk, tax_agent=True)
    office.approve()
    with refused(desk, "has not come"):
        marks.mark_holders_paid(desk, office.obligation(), None, TOMORROW)
    marks.mark_holders_paid(desk, office.obligation(), None, DUE)
    with refused(desk, "has not come"):
        marks.mark_tax_paid(desk, [office.obligation()], TOMORROW)


def test_tax_is_marked_paid_once_and_not_before_its_order(desk):
    office = Office(desk, tax_agent=True)
    office.send(with_tax=True)
    assert marks.tax_to_mark(desk, office.obligation()) == 389 + 1167
    with refused(desk, "is dated 21.09.2026"):
        marks.mark_tax_paid(desk, [office.obligation()], DUE - DAY)
    marks.mark_tax_paid(desk, [office.obligation()], DUE)
    with refused(desk, "paid already"):
        marks.mark_tax_paid(desk, [office.obligation()], DUE)


def test_the_decision_to_send_again_goes_with_the_return_that_is_taken_back(desk):
    office = Office(desk)
    _a, b, _c = office.send()
    marks.mark_returned(desk, b.id, DUE, "closed")
    office.set_account(B)
    assert [mark.kind for mark in marks.order_numbered(desk, 2).marks] == ["returned", "resend"]
    marks.take_back_marks(desk, [b.id], "mistake")
    assert marks.order_numbered(desk, 2).marks == ()


def test_a_part_is_marked_on_one_order_only(desk):
    _a, b, c = Office(desk).send()
    with refused(desk, "one order only"):
        marks.mark_paid(desk, [b.id, c.id], DUE, D(10000))


def test_what_has_no_order_is_not_marked_paid_in_a_mistyped_year(desk):
    office = Office(desk)
    office.approve()
    with refused(desk, "too early"):
        marks.mark_holders_paid(desk, office.obligation(), None, DUE.replace(year=2025))
