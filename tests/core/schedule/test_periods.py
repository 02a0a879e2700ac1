import json
from datetime import date, timedelta
from decimal import Decimal as D
from fractions import Fraction
from math import floor

import holidays
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondoffice.core.common.problems import InputError
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.core.schedule.explanation import explain_period
from bondoffice.core.terms.validation import terms_from
from bondoffice.readers.shipped import shipped_reference
from tests.support import day, example, fixed, resolved, shared

CALENDAR, RATES = shipped_reference().calendar, shipped_reference().key_rates


def test_every_published_figure():
    compared = [0, 0, 0]
    for line in shared("published/bonds.jsonl").read_text(encoding="utf-8").splitlines():
        bond = json.loads(line)
        del bond["terms"]["format"]
        schedule = resolved(terms_from(bond["terms"])).schedule
        for period, coupon, record in zip(schedule.periods, bond["coupons"], bond["record_dates"], strict=True):
            assert coupon in (None, str(period.coupon)), schedule.terms.isin
            assert record in (None, str(period.record_date)), schedule.terms.isin
            compared[0] += coupon is not None
            compared[1] += record is not None
        if "accrued" in bond:
            assert schedule.accrued(day("2026-02-25")) == D(bond["accrued"]), schedule.terms.isin
            compared[2] += 1
    assert compared == [4011, 3301, 184]


@pytest.mark.parametrize(
    "row",
    [
        "R 1 2024-12-29 2024-12-28 2025-01-09 23.84 0.00 final",
        "R 7 2025-06-27 2025-06-26 2025-06-27 23.51 0.00 final",
        "R 24 2026-11-19 2026-11-18 2026-11-19 18.08 0.00 estimate",
        "M 1 2026-01-02 2025-12-30 2026-01-12 14.62 0.00 final",
        "N 18 2026-11-25 2026-11-24 2026-11-25 21.37 250.00 final",
        "N 21 2027-02-23 2027-02-20 2027-02-24 16.03 250.00 final",
        "K 2 2007-02-27 2007-02-15 2007-02-27 59.84 0.00 final",
    ],
)
def test_worked_examples(row):
    letter, number, *expected = row.split()
    p = resolved(example(letter)).schedule.period(int(number))
    assert list(map(str, (p.end, p.record_date, p.payment_date, p.coupon, p.principal, p.status))) == expected


def test_half_a_kopeck_rounds_up_and_rounding_is_per_bond():
    assert resolved(fixed("6.57", face=250)).schedule.period(1).coupon == D("4.10")
    assert resolved(fixed("7.75", days=182, quantity=10**6)).payments[0].amount == D("38640000.00")


def test_an_unset_coupon_has_no_amount():
    schedule = resolved(example("K")).schedule
    assert (schedule.period(3).coupon, schedule.period(3).status) == (None, "unset")
    with pytest.raises(InputError, match="no rate yet"):
        schedule.accrued(day("2007-03-02"))


def test_record_date_on_a_depository_day_off():
    assert CALENDAR.settlement(day("2026-01-12"), 1)[0] == day("2026-01-09")


def test_months_do_not_drift_from_the_31st():
    terms = fixed(count=3, start="2026-01-31", periods={"count": 3, "months": 1})
    assert list(map(str, terms.ends)) == ["2026-02-28", "2026-03-31", "2026-04-30"]


def test_unknown_years_follow_the_labour_code_provisionally():
    # 4 November 2028 is a Saturday, which frees Monday the 6th.
    assert CALENDAR.settlement(day("2028-11-04"), 1) == (day("2028-11-03"), day("2028-11-07"), True)
    assert CALENDAR.following(day("2028-01-01")) == day("2028-01-10")
    assert not WorkCalendar({}, frozenset()).is_working(day("2030-02-25"))


def test_calendar_agrees_with_the_holidays_package():
    other = holidays.Russia(years=range(2015, 2026))
    days = (date(2015, 1, 1) + timedelta(n) for n in range(4018))
    assert [
        d for d in days if CALENDAR.days.get(d) != "decree" and CALENDAR.is_working(d) != other.is_working_day(d)
    ] == []


def test_accrued_is_zero_at_the_edges_and_refused_outside():
    schedule = resolved(example("N")).schedule
    assert {schedule.accrued(d) for d in (schedule.terms.start, *schedule.terms.ends)} == {0}
    assert schedule.accrued(day("2026-12-10")) == D("8.01")
    for outside in ("2025-06-02", "2027-05-25"):
        with pytest.raises(InputError, match="outside"):
            schedule.accrued(day(outside))


def test_a_stated_amount_accrues_by_days():
    terms = fixed(days=100, coupons=[{"first": 1, "last": 4, "kind": "amount", "amount": "33.33"}])
    assert resolved(terms).schedule.accrued(terms.start + timedelta(50)) == D("16.67")


def test_a_floater_before_the_history_is_refused():
    with pytest.raises(InputError, match=r"needed for 26\.08\.2013, and has no value so early"):
        resolved(example("R", start=day("2013-09-01"))).schedule.period(1)


def test_an_override_moves_one_date_and_says_why():
    schedule = resolved(fixed(overrides=[{"coupon": 1, "record_date": "2026-12-15", "reason": "court order"}])).schedule
    assert (schedule.period(1).record_date, schedule.period(2).record_date) == (day("2026-12-15"), day("2027-03-19"))
    assert "Set by hand: court order" in str(explain_period(schedule, schedule.period(1)))


def test_the_working_shows_each_stretch():
    schedule = resolved(example("R")).schedule
    text = str(explain_period(schedule, schedule.period(7)))
    assert "1,000.00 × 29.00 × 18 / 36500" in text
    assert "1,000.00 × 28.00 × 12 / 36500" in text


@given(
    start=st.dates(date(2014, 1, 1), date(2026, 12, 1)),
    days=st.integers(1, 200),
    lag=st.integers(0, 12),
    unit=st.sampled_from(["calendar", "working"]),
    kind=st.sampled_from(["key-rate-daily", "key-rate-at-start"]),
    spread=st.decimals(-3, 9, places=2),
)
def test_floaters_equal_a_day_by_day_sum(start, days, lag, unit, kind, spread):
    rule = {"first": 1, "last": 1, "kind": kind, "spread": spread, "lag": lag, "lag_unit": unit, "floor": 7, "cap": 22}
    period = resolved(fixed(count=1, days=days, start=start, coupons=[rule])).schedule.period(1)
    exact, fixings = Fraction(), []
    for n in range(1, days + 1):
        fixing, left = start + timedelta(n if kind == "key-rate-daily" else 0), lag
        while left:
            fixing -= timedelta(1)
            left -= unit == "calendar" or CALENDAR.is_working(fixing)
        rate = [value for since, value in RATES.rows.items() if since <= fixing][-1] + spread
        exact += Fraction(min(max(rate, 7), 22)) * 1000 / 36500
        fixings.append(fixing)
    assert period.coupon * 100 == floor(exact * 100 + Fraction(1, 2))
    assert (period.status == "estimate") == (max(fixings) > day("2026-11-10"))


@given(st.lists(st.decimals(D("0.001"), 12, places=3), max_size=7), st.decimals(1, 10**6, places=2))
def test_the_face_is_repaid_exactly_once(shares, face):
    parts = [{"coupon": number, "percent": share} for number, share in enumerate(shares, 1)]
    periods = resolved(fixed(count=8, face=face, amortisations=parts)).schedule.periods
    assert sum(period.principal for period in periods) == face
    assert all(period.record_date < period.end <= period.payment_date for period in periods)
