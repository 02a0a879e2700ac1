"""What a statement's line cannot be matched to by hand. All holders and lines are made up."""

from decimal import Decimal as D

from bondoffice.services.bank import matching_by_hand as by_hand
from bondoffice.services.bank import statements
from bondoffice.services.ledger import money_in
from bondoffice.services.registers import overpayments
from tests.guards import NO_REASON, overpaid_office, refused
from tests.office import DUE, KEY, OURS, A, B, Office, credit, debit
from tests.support import TODAY


def stray(office, amount, *, out=False):
    """The id of a new line that nothing matches."""
    number = 500 + len(statements.lines_between(office.desk, DUE, TODAY))
    keys = credit(amount, "25.09.2026", "Прочее", Номер=number)
    if out:
        keys |= {"ДатаСписано": keys.pop("ДатаПоступило"), "ПлательщикСчет": OURS, "ПолучательСчет": "4" * 20}
    assert office.load(keys) in (["unmatched"], ["other"])
    return max(match.line.id for match in statements.lines_between(office.desk, DUE, TODAY))


def test_a_debit_fits_an_order_no_smaller_than_itself(desk):
    office = Office(desk)
    a, b, c = office.send()
    over, exact = stray(office, "2992.01", out=True), stray(office, 2992, out=True)
    assert [order.id for order in by_hand.choices_for(desk, over).orders] == [c.id, b.id]
    with refused(desk, "larger than that order"):
        by_hand.match_to_order(desk, over, a.id)
    by_hand.match_to_order(desk, exact, a.id)
    assert office.balance(A).paid == 2992


def test_no_more_comes_back_of_an_order_than_it_was_for(desk):
    office = Office(desk)
    a, _b, _c = office.pay()
    by_hand.match_to_order(desk, stray(office, 2000), a.id)
    over, exact = stray(office, "992.01"), stray(office, 992)
    with refused(desk, "larger than that order"):
        by_hand.match_to_order(desk, over, a.id)
    by_hand.match_to_order(desk, exact, a.id)
    assert office.owed() == [2992, 0, 0]


def test_a_matched_line_is_matched_to_nothing_else(desk):
    office = Office(desk)
    a, b, _c = office.send()
    line, free = stray(office, 100, out=True), stray(office, 200, out=True)
    by_hand.match_to_order(desk, line, a.id)
    for action, *arguments in (
        (by_hand.choices_for, line),
        (by_hand.match_to_order, line, b.id),
        (by_hand.match_to_unsent, line, b),
        (by_hand.match_as_refund, line, office.obligation(), office.holder_id(A)),
        (by_hand.match_as_money_in, line, office.issue, office.issue.payment(KEY)),
        (by_hand.set_aside, [free, line], "rent"),
    ):
        with refused(desk, "already matched"):
            action(desk, *arguments)


def test_setting_aside_and_taking_back_need_a_line_and_a_reason(desk):
    office = Office(desk)
    office.send()
    line = stray(office, 2992, out=True)
    with refused(desk, "Choose a row"):
        by_hand.set_aside(desk, [], "rent")
    with refused(desk, NO_REASON):
        by_hand.set_aside(desk, [line], "")
    by_hand.set_aside(desk, [line], "rent")
    with refused(desk, NO_REASON):
        by_hand.take_back_match(desk, line, "")
    by_hand.take_back_match(desk, line, "mistake")
    with refused(desk, "is not matched"):
        by_hand.take_back_match(desk, line, "mistake")


def test_a_debit_with_no_order_pays_its_own_sum_of_what_is_owed(desk):
    office = Office(desk)
    office.approve()
    assert [o.amount for o in by_hand.choices_for(desk, stray(office, 8976, out=True)).unsent] == [8976, 17952]
    line = stray(office, "8976.01", out=True)
    (order,) = by_hand.choices_for(desk, line).unsent
    by_hand.match_to_unsent(desk, line, order)
    assert (office.balance(B).paid, office.balance(B).owed) == (D("8976.01"), D("8975.99"))


def test_a_refund_is_no_more_than_the_overpayment(desk):
    office = overpaid_office(desk)
    over, exact = stray(office, "1496.01"), stray(office, 1496)
    assert [len(by_hand.choices_for(desk, line).overpaid) for line in (over, exact)] == [0, 1]
    with refused(desk, "no more than that"):
        by_hand.match_as_refund(desk, over, *office.line(A)[1:])
    with refused(desk, "not overpaid"):
        by_hand.match_as_refund(desk, exact, *office.line(B)[1:])
    by_hand.match_as_refund(desk, exact, *office.line(A)[1:])
    assert office.owed() == [0, 1496, 0]
    with refused(desk, "A statement shows this refund"):
        overpayments.take_back_settlement(*office.line(A), "mistake")


def test_a_line_confirms_a_refund_recorded_by_hand_once(desk):
    office = overpaid_office(desk)
    overpayments.record_refund(*office.line(A), DUE, D(500))
    for amount, left in ((400, 596), (500, 596), (500, 96)):
        by_hand.match_as_refund(desk, stray(office, amount), *office.line(A)[1:])
        assert office.balance(A).owed == -left


def test_a_line_confirms_money_in_recorded_by_hand_once(desk):
    office = Office(desk)
    payment = office.issue, office.issue.payment(KEY)
    money_in.record_money_in(desk, *payment, DUE, D(9000))
    for amount, left in ((920, 20000), (9000, 20000), (9000, 11000)):
        by_hand.match_as_money_in(desk, stray(office, amount), *payment)
        assert money_in.still_to_come(desk, *payment) == left
    with refused(desk, "None of these was marked by hand"):
        money_in.take_back_money_in(desk, *payment, "mistake")


def test_both_debits_of_an_order_paid_twice_can_come_back(desk):
    office = Office(desk)
    a, _b, _c = office.pay()
    office.load(debit(a, "23.09.2026"))
    by_hand.match_to_order(desk, stray(office, 5984), a.id)
    assert office.owed() == [2992, 0, 0]


def test_a_decision_to_set_off_the_rest_of_a_confirmed_refund_can_be_taken_back(desk):
    office = overpaid_office(desk)
    by_hand.match_as_refund(desk, stray(office, 496), *office.line(A)[1:])
    overpayments.set_off(*office.line(A))
    overpayments.take_back_settlement(*office.line(A), "mistake")
    assert (office.standing().record.summary.to_set_off, office.balance(A).owed) == (0, -1000)


def test_a_sum_with_no_order_takes_only_a_debit_within_it_and_only_until_it_is_sent(desk):
    office = Office(desk)
    office.approve()
    line = stray(office, 2992, out=True)
    order = by_hand.choices_for(desk, line).unsent[0]
    for wrong in (stray(office, "2992.01", out=True), stray(office, 100)):
        with refused(desk, "cannot have paid that sum"):
            by_hand.match_to_unsent(desk, wrong, order)
    assert office.export()[0].amount == order.amount == 2992
    with refused(desk, "cannot have paid that sum"):
        by_hand.match_to_unsent(desk, line, order)


def test_no_money_comes_with_a_debit_or_to_an_issuer(desk):
    office, issuer = overpaid_office(desk), Office(desk, role="issuer", series="02")
    went, came = stray(office, 1496, out=True), stray(office, 100)
    with refused(desk, "is a debit"):
        by_hand.match_as_refund(desk, went, *office.line(A)[1:])
    for line, issue, why in ((went, office.issue, "is a debit"), (came, issuer.issue, "its own money")):
        with refused(desk, why):
            by_hand.match_as_money_in(desk, line, issue, issue.payment(KEY))
