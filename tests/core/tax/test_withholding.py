from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondoffice.core.accounts.of_debt import accruals
from bondoffice.core.ledger.register import Register, build_register
from bondoffice.core.parties.holders import TAX_STATUSES, Holder, HolderRef
from bondoffice.core.tax.bands import Source, tax_lines
from bondoffice.core.tax.deadlines import HalfMonth
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.rates import Band, TaxRate, TaxRule, YearToDate
from bondoffice.core.tax.withholding import Line, explain_tax, withhold
from bondoffice.core.tax.year import Taxpayers
from bondoffice.readers.shipped import shipped_reference, shipped_tax_table
from tests.support import day, example, fixed, own_postings, resolved


def taxed(income, status, on="2026-06-01", before=None, terms=None, **holder):
    line = Line(Holder("A", 1, tax_status=status, **holder), D(income), D("1000.00"))
    rules = shipped_tax_table().rules_on(day(on), terms or fixed())
    (result,), problems = withhold([line], rules, {1: before} if before else {}, day(on))
    return result, problems


def test_a_residents_tax_is_cumulative():
    line, _problems = taxed("30000.00", "resident-person", before=YearToDate(D("2390000.00"), D("310700.00")))
    assert line.tax == 4300
    assert "2,400,000.00 × 13.00% + 20,000.00 × 15.00%" in explain_tax(line)


@pytest.mark.parametrize(
    ("income", "status", "on", "tax"),
    [
        ("50.00", "resident-person", "2026-06-01", 7),
        ("49.99", "resident-person", "2026-06-01", 6),
        ("3000000.00", "resident-person", "2024-12-28", 390000),
        ("3000000.00", "resident-person", "2025-01-09", 402000),
        ("100.00", "foreign-person", "2026-06-01", 30),
        ("100.00", "foreign-agent", "2026-06-01", 30),
        ("100.00", "foreign-company", "2024-06-01", 20),
        ("100.00", "foreign-company", "2025-06-01", 25),
        ("100.00", "nominee", "2026-06-01", 0),
    ],
)
def test_rates_by_status_and_date(income, status, on, tax):
    assert taxed(income, status, on)[0].tax == tax


def test_a_holders_rate_beats_the_issues_which_beats_the_table():
    terms = fixed(foreign_company_rate=20)
    assert taxed("100.00", "foreign-company", terms=terms)[0].tax == 20
    assert taxed("100.00", "foreign-company", terms=terms, tax_rate=D(5))[0].tax == 5


def test_a_date_without_a_rate_stops_the_register():
    assert "No tax rate covers" in taxed("100.00", "foreign-agent", "2025-06-01")[1][0].message


@pytest.mark.parametrize(
    ("withheld", "due"),
    [
        ("2026-04-22", "2026-04-28"),
        ("2026-04-23", "2026-05-05"),
        ("2026-02-10", "2026-03-02"),
        ("2026-12-23", "2026-12-30"),
        ("2021-10-25", "2021-11-08"),
    ],
)
def test_tax_deadlines(withheld, due):
    assert HalfMonth.of(day(withheld)).tax_due(shipped_reference().calendar) == day(due)


HOLDERS = st.builds(
    Holder,
    name=st.sampled_from("ABCDE"),
    quantity=st.integers(1, 10**6),
    tax_status=st.sampled_from(list(TAX_STATUSES)),
    payee=st.sampled_from(["", "P"]),
    own=st.booleans(),
    tax_rate=st.none() | st.decimals(0, 100, places=2),
)


@given(st.lists(HOLDERS, max_size=20), st.decimals(0, 40, places=2), st.integers(0, 3))
def test_lines_add_up_and_net_plus_tax_is_gross(holders, rate, number):
    issue = resolved(fixed(rate))
    payment, on = issue.payments[number], date(2026, 6, 1)
    plain = build_register(issue.terms, payment, holders).lines
    lines, _problems = withhold(plain, shipped_tax_table().rules_on(on, issue.terms), {}, on)
    totals = Register(payment, lines).totals
    assert totals.net + totals.tax == payment.per_bond * sum(h.quantity for h in holders if not h.own)
    assert totals.net == sum(line.net for line in lines)
    assert all(0 <= line.tax <= line.income and line.tax % 1 == 0 for line in lines)


def test_month_end_accruals_and_their_postings():
    issue = resolved(fixed(role="issuer"))
    assert [amount for _day, amount, _estimate in accruals(issue, issue.schedule.period(1), ())] == [
        2960,
        10190,
        9860,
        6910,
    ]
    december = [p for p in own_postings(issue, day("2026-12-30")) if p.entry.day.month == 12]
    assert [(p.entry.debit, p.entry.credit, p.amount) for p in december] == [
        ("expense", "interest", 6910),
        ("interest", "holders", 29920),
        ("holders", "other", 29920),
    ]


@given(st.dates(date(2015, 1, 1), date(2027, 1, 1)), st.sampled_from("RN"), st.integers(1, 24))
def test_monthly_accruals_add_up_to_each_coupon(start, letter, number):
    issue = resolved(example(letter, start=start))
    period = issue.schedule.period(number)
    assert (
        sum(amount for _day, amount, _estimate in accruals(issue, period, ())) == period.coupon * issue.terms.quantity
    )


def test_a_scale_of_any_number_of_bands_is_split_for_reporting():
    """A made-up scale: 10% to 1,000, 20% to 3,000, 30% above. By hand, 100 + 400 + 300."""
    rule = TaxRule(D(10), D(1000), D(20), True, (Band(D(3000), D(30)),))
    holder = Holder("Астров", 1, tax_status="resident-person")
    lines, _unknown = withhold(
        [Line(holder, D(500), D(0)), Line(holder, D(3500), D(0))],
        {"resident-person": rule},
        {},
        day("2026-12-21"),
        [1, 1],
    )
    assert [line.tax for line in lines] == [50, 750]
    lots = [Lot(day("2026-12-21"), False, HolderRef(1, 1), holder, rule, line.income, line.tax, 2026) for line in lines]
    rate = TaxRate("resident-person", day("2026-01-01"), *rule[:3], higher=rule.higher)
    table = replace(shipped_tax_table(), rates=(rate,))
    split = tax_lines(lots, {0: Source(0, 1, "", "")}, Taxpayers(table, day("2026-12-21")))
    assert [(line.rate, line.lot.income, line.lot.tax) for line in split] == [
        (10, 500, 50),
        (10, 500, 50),
        (20, 2000, 400),
        (30, 1000, 300),
    ]
    assert [bool(line.kbk) for line in split] == [True, True, False, False]  # no code is guessed for a new band


def test_income_before_the_book_moves_the_threshold():
    """tax.md's example: 904,000 at 13% and 592,000 at 15%."""
    rule, holder = TaxRule(D(13), D(2_400_000), D(15), True), Holder("Астров", 1, tax_status="resident-person")
    lot = Lot(day("2026-12-21"), False, HolderRef(1, 1), holder, rule, D(1_496_000), D(206_320), 2026)
    taxpayers = Taxpayers(shipped_tax_table(), lot.day, {(1, 2026): YearToDate(D(1_496_000), D(194_480))})
    split = tax_lines([lot], {0: Source(0, 1, "", "")}, taxpayers)
    assert [(line.lot.income, line.lot.tax) for line in split] == [(904_000, 117_520), (592_000, 88_800)]


@pytest.mark.parametrize(
    ("withheld", "number", "due"),
    [("2026-01-22", "01", "2026-01-26"), ("2026-05-23", "12", "2026-06-03"), ("2026-12-23", "13", "2026-12-30")],
)
def test_when_a_notice_is_due(withheld, number, due):
    half = HalfMonth.of(day(withheld))
    assert (half.number, half.notice_due(shipped_reference().calendar)) == (number, day(due))
