"""Floaters, day counts and currencies, against the Moscow Exchange's published figures."""

import json
from calendar import isleap
from datetime import date, timedelta
from decimal import Decimal as D
from fractions import Fraction
from itertools import pairwise
from math import floor

import pytest
from dateutil.relativedelta import relativedelta
from hypothesis import given
from hypothesis import strategies as st

from bondoffice.core.schedule.explanation import explain_period
from bondoffice.core.terms.validation import terms_from
from bondoffice.readers.shipped import shipped_reference
from tests.support import day, fixed, resolved, shared


def test_every_published_figure_of_the_rest_of_the_market():
    compared, wrong = dict.fromkeys(("coupons", "coupons_rub", "record_dates", "accrued"), 0), []
    for line in shared("published/market.jsonl").read_text(encoding="utf-8").splitlines():
        bond = json.loads(line)
        del bond["terms"]["format"]
        schedule = resolved(terms_from(bond["terms"])).schedule
        for key, name in (("coupons", "coupon"), ("coupons_rub", "coupon_rub"), ("record_dates", "record_date")):
            for period, published in zip(schedule.periods, bond.get(key, ()), strict=False):
                if published is not None:
                    compared[key] += 1
                    expected = day(published) if key == "record_dates" else D(published)
                    if getattr(period, name) != expected or (key == "coupons" and period.status != "final"):
                        wrong.append(
                            (schedule.terms.isin, period.number, key, published, getattr(period, name), period.status)
                        )
        if "accrued" in bond:
            compared["accrued"] += 1
            if (accrued := schedule.accrued(day("2026-02-25"))) != D(bond["accrued"]):
                wrong.append((schedule.terms.isin, "accrued", bond["accrued"], accrued))
    assert (wrong, list(compared.values())) == ([], [2517, 278, 2796, 184])


def one(start, days, terms=None, **rule):
    coupons = [{"first": 1, "last": 1, "kind": "floating"} | rule]
    return resolved(fixed(count=1, days=days, start=start, coupons=coupons, **terms or {})).schedule


DAILY, START = {"index": "ruonia", "observe": "daily", "lag": 7}, {"observe": "start"}
WORKING, TWO = {"lag_unit": "working"}, {"index_places": 2}
INFLATION = {"index": "cpi-yoy", "lag_months": 5, "index_places": 1, "spread": 4}


@pytest.mark.parametrize(
    ("published", "start", "days", "rule"),
    [
        ("41.57", "2023-11-20", 91, DAILY | {"spread": "1.3"}),
        ("38.56", "2023-12-06", 91, DAILY | {"day_count": "act/act"}),
        ("82.22", "2024-04-10", 182, DAILY | START | WORKING | TWO | {"lag": 2, "window_months": 6, "spread": "1.4"}),
        ("18.75", "2025-05-16", 31, DAILY | START | TWO | {"window_days": 31, "spread": "1.2"}),
        ("52.66", "2024-12-04", 90, {"index": "ruonia-index", "observe": "compound", "lag": 7}),
        ("19.41", "2024-11-19", 30, START | TWO | {"index": "ruonia-6m", "lag": 30, "spread": 6}),
        ("17.42", "2024-08-24", 30, DAILY | {"index": "key-rate", "spread": 3, "daily_places": 2}),
        ("20.24", "2025-10-22", 30, WORKING | TWO | {"index": "key-rate", "observe": "average", "lag": 3, "spread": 8}),
        ("18.08", "2024-08-11", 30, START | WORKING | {"index": "key-rate", "lag": 5, "spread": 5, "cap": 22}),
        ("79.63", "2025-09-29", 182, START | WORKING | {"index": "ofz-curve-7y", "lag": 5, "spread": "1.57"}),
        ("39.89", "2015-03-09", 91, START | INFLATION | {"lag_months": 2, "spread": 1}),
        ("169.00", "2016-05-07", 365, START | {"index": "key-rate", "spread": 1, "floor": INFLATION}),
        ("31.23", "2027-08-28", 184, {"kind": "fixed", "rate": "6.2", "day_count": "act/act"}),
    ],
)
def test_a_published_coupon_of_each_kind_and_its_working(published, start, days, rule):
    schedule = one(start, days, **rule)
    assert (schedule.period(1).coupon, schedule.period(1).status) == (D(published), "final")
    assert published in str(explain_period(schedule, schedule.period(1)))


def test_rounding_down_and_a_first_coupon_from_before_the_placement():
    assert one("2020-01-01", 93, {"rounding": "down"}, kind="fixed", rate="9.516").period(1).coupon == D("24.24")
    periods = {"ends": ["2024-09-10"], "first_start": "2024-03-10"}
    replacement = one(
        "2024-03-29", 1, {"face": 100_000, "periods": periods}, kind="fixed", rate="7.675", day_count="30E/360"
    )
    assert replacement.period(1).coupon == D("3837.50")


@given(
    start=st.dates(date(2015, 1, 1), date(2026, 1, 1)),
    days=st.integers(1, 200),
    lag=st.integers(0, 12),
    unit=st.sampled_from(["calendar", "working"]),
    spread=st.decimals(-9, 9, places=2),
    more=st.sampled_from([{}, {"day_count": "act/act"}, {"multiplier": D("0.5")}, {"lag_months": 1}]),
)
def test_a_ruonia_coupon_equals_a_day_by_day_sum(start, days, lag, unit, spread, more):
    reference, exact = shipped_reference(), Fraction()
    rows = reference.series["ruonia"].rows
    for n in range(1, days + 1):
        fixing, left = start + timedelta(n), lag
        while left:
            fixing -= timedelta(1)
            left -= unit == "calendar" or reference.calendar.is_working(fixing)
        if "lag_months" in more:
            fixing = (fixing.replace(day=1) - timedelta(1)).replace(day=1)
        year = 366 if "day_count" in more and isleap(fixing.year) else 365
        while fixing not in rows:
            fixing -= timedelta(1)
        exact += Fraction(max(rows[fixing] * more.get("multiplier", 1) + spread, 0)) * 10 / year
    schedule = one(start, days, **DAILY | {"lag": lag, "lag_unit": unit, "spread": spread} | more)
    assert schedule.period(1).coupon * 100 == floor(exact * 100 + Fraction(1, 2))


def years(first, last):
    return sum(1 / (366 if isleap((first + timedelta(n)).year) else 365) for n in range((last - first).days))


def test_the_shipped_index_and_term_rates_follow_from_ruonia():
    series = shipped_reference().series
    index = {on: float(value) for on, value in series["ruonia-index"].rows.items()}
    deals = [on for on in series["ruonia"].dates if on in index]
    for dealt, following in pairwise(deals):
        grown = index[dealt] * (1 + float(series["ruonia"].on(dealt)) / 100 * years(dealt, following))
        assert index[following] == pytest.approx(grown, abs=1e-11)
    for months in (1, 6):
        for on, rate in list(series[f"ruonia-{months}m"].rows.items())[200::7]:
            since = on - relativedelta(months=months)
            assert float(rate) == pytest.approx((index[on] / index[since] - 1) * 100 / years(since, on), abs=1e-9)
