"""Statements of September 2026, whose 5th and 6th are days off. Our lines: +1,000 on the 2nd and −300 on the 8th."""

from datetime import date
from decimal import Decimal as D
from itertools import permutations

import pytest

from bondoffice.core.accounts.agreement import Statements, by_account
from bondoffice.core.ledger.facts import StatementSpan
from bondoffice.readers.shipped import shipped_reference


def sep(day):
    return date(2026, 9, day)


def span(first, last, *balances, account="ours"):
    return StatementSpan(account, sep(first), sep(last), *(None if sum_ is None else D(sum_) for sum_ in balances))


def loaded(*spans):
    return Statements("ours", spans, {sep(2): D(1000), sep(8): D(-300)})


def gaps(statements, through=11):
    found = statements.gaps(sep(through), shipped_reference().calendar)
    return [(gap.first.day, gap.last.day, gap.unseen) for gap in found]


FIRST, SECOND = span(1, 4, 50, 1050), span(7, 11, 1050, 750)


@pytest.mark.parametrize(
    ("spans", "missing"),
    [
        pytest.param([FIRST, SECOND], [], id="a weekend needs no statement"),
        pytest.param([FIRST, span(7, 11, 1250, 950)], [(5, 6, 200)], id="unless money moved in it"),
        pytest.param([FIRST, span(8, 11, 1050, 750)], [(5, 7, 0)], id="a working day does"),
        pytest.param([FIRST, span(8, 11, 1000, 700)], [(5, 7, -50)], id="one gap, with its sum"),
        pytest.param([FIRST, span(5, 11, 501_050, 500_750)], [(4, 5, 500_000)], id="opens too high"),
        pytest.param([FIRST, span(7, 11, 1050, 700)], [(7, 11, -50)], id="its own lines fall short"),
        pytest.param([FIRST, span(7, 9, 1050, 750)], [(10, 11, 0)], id="the latest days"),
        pytest.param([span(1, 9, 50, 750), span(3, 11, 1050, 750)], [], id="overlapping"),
        pytest.param([span(1, 11, 50, 750), span(3, 3, 1050, 1050)], [], id="one inside another"),
        pytest.param([span(1, 4), span(7, 11)], [], id="no balances"),
        pytest.param([span(1, 3), span(8, 11)], [(4, 7, 0)], id="no balances, and days missing"),
        pytest.param([FIRST, span(7, 8), span(9, 11, 750, 750)], [], id="none in the middle one"),
        pytest.param([FIRST, span(7, 11, None, 700)], [(5, 11, -50)], id="only a closing balance"),
        pytest.param([span(1, 8, 50, 1050), span(8, 11, 1050, 750)], [], id="taken at noon, before the 300 left"),
        pytest.param([span(1, 8, 50, 1050), span(1, 11, 50, 750)], [], id="taken at noon, and again whole"),
        pytest.param([], [], id="none at all"),
    ],
)
def test_gaps_in_any_order_of_loading(spans, missing):
    for order in permutations(spans):
        assert gaps(loaded(*order)) == missing


def test_the_missing_days_fill_a_gap():
    moved = {sep(2): D(1000), sep(7): D(-50), sep(8): D(-300)}
    assert gaps(Statements("ours", [FIRST, span(8, 11, 1000, 700), span(7, 7, 1050, 1000)], moved)) == []


def test_a_statement_exported_again_replaces_the_wrong_one():
    assert gaps(loaded(FIRST, span(7, 11, 501_050, 500_750), SECOND)) == []


def test_a_later_gap_does_not_concern_an_earlier_day():
    assert gaps(loaded(FIRST, span(8, 11, 1000, 700)), through=4) == []


@pytest.mark.parametrize("spans", permutations([FIRST, SECOND]))
def test_the_balance_of_any_day_follows_from_the_lines(spans):
    statements = loaded(*spans)
    assert statements.opening == (date(2026, 8, 31), 50)
    assert [statements.balance(sep(day)) for day in (1, 2, 6, 7, 8, 30)] == [50, 1050, 1050, 1050, 750, 750]
    assert statements.balance(date(2026, 8, 30)) is None


def test_after_a_gap_the_balance_is_the_banks_own():
    statements = loaded(FIRST, span(5, 11, 501_050, 500_750))
    assert [statements.balance(sep(day)) for day in (4, 5, 11)] == [1050, 501_050, 500_750]


def test_statements_without_balances_give_none():
    statements = loaded(span(1, 11))
    assert (statements.opening, statements.balance(sep(11))) == (None, None)


def test_accounts_are_kept_apart_and_what_names_none_is_of_the_main_one():
    spans = [span(1, 4, 0, 30, account=""), span(1, 4, 5, 12, account="second")]
    moved = [("", sep(2), D(10)), ("ours", sep(2), D(20)), ("second", sep(3), D(7))]
    found = [(own.account, own.balance(sep(2)), own.breaks()) for own in by_account(spans, moved, "ours")]
    assert found == [("ours", 30, []), ("second", 5, [])]
