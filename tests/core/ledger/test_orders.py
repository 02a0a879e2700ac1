"""How far a made-up order for 17,952 has got."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondoffice.core.ledger.facts import StatementSpan
from bondoffice.core.ledger.orders import dispute_over, has_bounced, money_moved, progress_of, state_of_order
from tests.ledger_facts import back, mark, order, out, sep
from tests.office import OURS

ALL = 17952
PAID, RETURNED, REFUSED, RESEND = mark("paid", ALL, 22), mark("returned", ALL), mark("refused"), mark("resend")


@pytest.mark.parametrize(
    ("known", "gone", "paid", "with_bank", "state"),
    [
        ([], 0, 0, ALL, "with-bank"),
        ([out(ALL)], ALL, ALL, 0, "paid"),
        ([PAID], ALL, ALL, 0, "paid"),
        ([PAID, out(ALL)], ALL, ALL, 0, "paid"),
        ([out(10000)], 10000, 10000, 7952, "with-bank"),
        ([mark("paid", 5000), mark("paid", 10000)], 10000, 10000, 7952, "with-bank"),
        ([out(ALL), out(ALL, 23)], 35904, 35904, 0, "paid-twice"),
        ([out(ALL), out(ALL, 23), back(ALL)], 35904, ALL, 0, "paid"),
        ([back(ALL)], ALL, 0, 0, "returned"),
        ([RETURNED], 0, 0, 0, "returned"),
        ([RETURNED, out(ALL), back(ALL)], ALL, 0, 0, "returned"),
        ([RETURNED, out(ALL, 23)], ALL, 0, 0, "returned"),
        ([RETURNED, out(ALL, 24)], ALL, ALL, 0, "paid"),
        ([out(10000), back(10000)], 10000, 0, 7952, "returned"),
        ([mark("returned", 10000)], 10000, 0, 7952, "returned"),
        ([REFUSED], 0, 0, 0, "returned"),
        ([REFUSED, out(10000)], 10000, 10000, 0, "returned"),
        ([REFUSED, RESEND], 0, 0, 0, "withdrawn"),
        ([REFUSED, RESEND, out(ALL), back(ALL)], ALL, 0, 0, "returned"),
    ],
)
def test_progress_and_state(known, gone, paid, with_bank, state):
    sent = order(2, ALL, *known)
    assert (*progress_of(sent), state_of_order(sent)) == (gone, paid, with_bank, state)


def test_an_order_made_elsewhere_is_never_with_the_bank():
    assert [progress_of(order(2, ALL, *known, number=None)).with_bank for known in ([], [out(1)])] == [0, 0]


def test_a_return_bounces_until_it_is_to_go_again():
    assert [has_bounced(order(2, ALL, *known)) for known in ([], [RETURNED], [RETURNED, RESEND])] == [0, 1, 0]


@pytest.mark.parametrize(
    ("known", "moved"),
    [
        ([PAID], [(22, ALL)]),
        ([PAID, out(ALL, 24)], [(24, ALL)]),
        ([PAID, out(10000)], [(21, 10000), (22, 7952)]),
        ([PAID, RETURNED], [(22, ALL), (23, -ALL)]),
        ([back(ALL)], [(21, ALL), (23, -ALL)]),
        ([RETURNED], [(21, ALL), (23, -ALL)]),
    ],
)
def test_money_moves_on_the_banks_day_or_else_on_the_marks(known, moved):
    assert [move[:2] for move in money_moved(order(2, ALL, *known))] == [(sep(day), amount) for day, amount in moved]


def test_a_return_by_hand_moves_nothing_if_the_statements_show_that_the_money_never_left():
    assert money_moved(order(2, ALL, RETURNED), [StatementSpan(OURS, sep(1), sep(30))]) == []


@pytest.mark.parametrize(
    ("known", "account", "first", "last", "says"),
    [
        ([PAID], OURS, 22, 23, "marked as paid on 22.09.2026"),
        ([PAID], OURS, 1, 22, ""),  # that day may not be over
        ([PAID], OURS, 23, 30, ""),
        ([PAID], "another", 1, 30, ""),
        ([PAID, out(ALL)], OURS, 1, 30, ""),
        ([PAID, out(10000, 22)], OURS, 1, 22, "show 10,000.00"),
        ([PAID, RETURNED], OURS, 1, 30, ""),
        ([RETURNED, out(ALL)], OURS, 1, 24, "no such return"),
        ([RETURNED, out(ALL)], OURS, 1, 23, ""),
        ([RETURNED, out(ALL), back(ALL)], OURS, 1, 30, ""),
    ],
)
def test_a_mark_is_disputed_once_the_statements_pass_it_by(known, account, first, last, says):
    found = dispute_over(order(2, ALL, *known), [StatementSpan(account, sep(first), sep(last))])
    assert says in found if says else not found


SUMS, DAYS = st.sampled_from([1, 7952, 10000, ALL]), st.integers(21, 24)
MARKS = st.builds(mark, st.sampled_from(["paid", "returned", "refused", "resend"]), SUMS, DAYS)


@given(st.lists(st.builds(out, SUMS, DAYS) | st.builds(back, SUMS, DAYS) | MARKS, max_size=6), st.randoms())
def test_the_order_of_entry_does_not_matter_and_the_moves_add_up(known, random):
    one, other = order(2, ALL, *known), order(2, ALL, *random.sample(known, len(known)))
    assert (progress_of(one), state_of_order(one)) == (progress_of(other), state_of_order(other))
    assert sum(move.amount for move in money_moved(one)) == progress_of(one).paid >= 0
