"""What is posted after September is closed. A row is (day, the closed day that it belongs to, sum)."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondoffice.core.accounts.postings import Entry, Posting, still_open

CLOSED = date(2026, 9, 30)
S21, S22, O1, O5 = date(2026, 9, 21), date(2026, 9, 22), date(2026, 10, 1), date(2026, 10, 5)


def paid(on, amount, holder=1, belongs_to=None):
    return Posting(Entry(on, "paid", "holders", "bank", belongs_to=belongs_to), D(amount), holder)


def posted(right, frozen, closed=CLOSED):
    found = still_open(right, frozen, closed)
    return [Posting(entry, amount, *about) for entry, lines in found.items() for about, amount in lines.items()]


@pytest.mark.parametrize(
    ("right", "frozen", "rows"),
    [
        pytest.param([paid(S21, 100)], [paid(S21, 100)], [], id="nothing is learnt"),
        pytest.param([paid(S21, 100), paid(O5, 7)], [paid(S21, 100)], [(O5, None, 7)], id="a later event"),
        pytest.param([paid(CLOSED, 100)], [], [(O1, CLOSED, 100)], id="learnt late"),
        pytest.param([], [paid(S21, 100)], [(O1, S21, -100)], id="taken back"),
        pytest.param([paid(S21, 60)], [paid(S21, 100)], [(O1, S21, -40)], id="another sum"),
        pytest.param([paid(S22, 100)], [paid(S21, 100)], [(O1, S22, 100), (O1, S21, -100)], id="another day"),
        pytest.param([paid(O1, 100)], [paid(S21, 100)], [(O1, None, 100), (O1, S21, -100)], id="an open day"),
        pytest.param([paid(S21, 100, 2)], [paid(S21, 100)], [(O1, S21, 100), (O1, S21, -100)], id="another holder"),
    ],
)
def test_a_difference_goes_on_the_first_open_day(right, frozen, rows):
    assert [(entry.day, entry.belongs_to, amount) for entry, amount, *_rest in posted(right, frozen)] == rows


def test_a_difference_that_is_itself_closed_is_not_posted_again():
    frozen = [paid(S21, 100), paid(O1, -40, belongs_to=S21)]
    assert posted([paid(S21, 60)], frozen, date(2026, 10, 31)) == []
    assert posted([paid(S21, 100)], frozen, date(2026, 10, 31)) == [paid(date(2026, 11, 1), 40, belongs_to=S21)]


POSTINGS = st.lists(st.builds(paid, st.dates(S21, O5), st.integers(-9, 9), st.integers(1, 3)), max_size=8)


@given(st.lists(POSTINGS, min_size=1, max_size=5))
def test_however_often_the_facts_change_each_days_own_sum_is_right(beliefs):
    def sums(postings):
        found = Counter()
        for item in postings:
            found[item.entry.own_day, item.details_id] += item.amount
        return {key: amount for key, amount in found.items() if amount}

    frozen, closed = [], S21
    for right in beliefs:
        rest = posted(right, frozen, closed)
        assert sums([*frozen, *rest]) == sums(right)
        assert all(item.entry.day > closed for item in rest)
        closed += timedelta(3)
        frozen += (item for item in rest if item.entry.day <= closed)
