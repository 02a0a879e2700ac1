"""From what made-up holders were approved to what they are due. A is a resident person, taxed at 13%."""

from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondoffice.core.ledger.corrections import Due, Taxing, added_up, as_due, correction, less, reversed_lines
from bondoffice.core.parties.holders import HolderRef
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.rates import TaxRule, TaxTable
from bondoffice.core.tax.year import Taxpayers
from tests.ledger_facts import entitled

SCALE, FLAT = TaxRule(D(13), D(2_400_000), D(15), cumulative=True), TaxRule(D(30))


def due(holder, income, principal=0):
    return Due(*entitled(holder, income, principal=principal)[:2])


def corrected(approved, now, rule, year=2026):
    """What was approved for each year was paid in it, on one day."""
    on, taxpayers = date(year, 12, 1), Taxpayers(TaxTable(), date(year, 12, 1))
    lots = [
        Lot(date(paid_in, 6, 1), False, ref, line.holder, line.rule, -line.income, -line.tax, paid_in)
        for ref, line, paid_in, *_rest in reversed_lines(approved)
    ]
    was, rules = (item and {"resident-person": item} for item in (approved[0].line.rule if approved else rule, rule))
    return correction(approved, now, Taxing(0, on, was, rules, rules, taxpayers, lambda _ids: taxpayers.years(lots)))


@pytest.mark.parametrize(
    ("rule", "tax", "income", "year", "lines"),
    [
        (SCALE, 389, 2992, 2026, []),
        (SCALE, 389, 1496, 2026, [(2026, -1496, -195)]),  # 194.48 is left
        (SCALE, 389, 3241, 2026, [(2026, 249, 32)]),  # 421.33 in all
        (SCALE, 389, 3241, 2027, [(2027, 249, 32)]),
        (SCALE, 389, 1496, 2027, [(2026, -1496, -195)]),
        (SCALE, 389, 2_500_000, 2026, [(2026, 2_497_008, 326_611)]),  # 312,000 and 15,000 in all
        (SCALE, 0, "3002.60", 2026, [(2026, D("10.60"), 10)]),  # no more than the top-up can bear
        (FLAT, 898, 3241, 2026, [(2026, 249, 74)]),  # 972.30 in all, though 249 alone would bear 75
        (FLAT, 898, 3241, 2027, [(2027, 249, 75)]),  # another year's income
        (FLAT, 898, 2995, 2026, [(2026, 3, 1)]),  # 898.50 rounds up
        (None, 0, 3241, 2026, [(2026, 249, 0)]),
    ],
)
def test_the_difference_and_its_tax(rule, tax, income, year, lines):
    found = corrected([entitled(1, 2992, tax, rule=rule)], [due(1, income)], rule, year)
    assert [(item.year, item.line.income, item.line.tax) for item in found] == lines


@pytest.mark.parametrize(
    ("now", "rule", "lines"),
    [
        ([], SCALE, [(1, -2992, -389)]),
        ([due(1, 2992)], FLAT, [(1, -2992, -389), (1, 2992, 898)]),
        ([due(1, 2992)._replace(ref=HolderRef(1, 9))], SCALE, [(1, -2992, -389), (9, 2992, 389)]),
    ],
)
def test_a_line_is_cancelled_whole_if_its_holder_rule_or_details_go(now, rule, lines):
    found = corrected([entitled(1, 2992, 389, rule=SCALE)], now, rule)
    assert [(item.ref.details_id, item.line.income, item.line.tax) for item in found] == lines


def test_a_fall_comes_off_a_later_years_top_up_first():
    approved = [entitled(1, 2992, 389, rule=SCALE), entitled(1, 249, 32, rule=SCALE, year=2027)]
    found = corrected(approved, [due(1, 2742)], SCALE, 2027)
    # 2,742 of 2026 is left, and bears 356.
    assert [(item.line.income, item.line.tax) for item in found] == [(-499, 356 - 389 - 32)]


def test_the_guarantors_sum_comes_off_a_holders_lines_in_turn():
    found = less([due(1, 100, 1000), due(1, 200), due(2, 50)], [due(1, 150, 400), due(2, 60), due(3, 5)])
    assert [item.line[1:3] for item in found] == [(0, 600), (150, 0), (-10, 0), (-5, 0)]


@given(st.lists(st.integers(1, 4_000_000), min_size=1, max_size=4))
def test_any_run_of_corrections_ends_as_one_register_would(incomes):
    approved = []
    for income in incomes:
        approved += corrected(approved, [due(1, income)], SCALE)
    tax = (13 * income + 2 * max(income - 2_400_000, 0) + 50) // 100
    assert [(line.income, line.tax) for line in added_up(approved)] == [(income, tax)]
    cancelled = [*approved, *reversed_lines(approved)]
    assert as_due(cancelled) == added_up(cancelled) == []
