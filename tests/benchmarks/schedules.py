"""36-coupon schedules against QuantLib, each with its own start and rate so that no result is reused."""

import time
from datetime import date, timedelta
from decimal import Decimal

import QuantLib as ql

from bondoffice.core.market.reference import Reference
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.core.schedule import interest
from bondoffice.core.schedule.periods import build_schedule
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.issue_terms import Periods, Terms
from bondoffice.readers.shipped import shipped_reference

COUNT, LAG = 500, 7
CASES = [(date(2022, 1, 10) + timedelta(n), Decimal(500 + n) / 100) for n in range(COUNT)]
SHIPPED = shipped_reference()
YEAR = ql.Actual365Fixed()
ROUND = ql.ClosestRounding(2)


def _calendar(is_open):
    """QuantLib's own Russian calendar is wrong, so it is given ours."""
    calendar = ql.BespokeCalendar(is_open.__name__)
    for day in (date(2021, 1, 1) + timedelta(n) for n in range(2600)):
        if not is_open(day):
            calendar.addHoliday(ql.Date.from_date(day))
    return calendar


WORKING, DEPOSITORY = _calendar(SHIPPED.calendar.is_working), _calendar(SHIPPED.calendar.is_depository_day)
INDEXES = {
    name: ql.OvernightIndex(name, 0, ql.RUBCurrency(), ql.NullCalendar(), YEAR) for name in ("key-rate", "ruonia")
}


def ours(floating):
    interest._on_face.cache_clear()
    known = SHIPPED.calendar
    reference = Reference(WorkCalendar(known.days, known.years, known.depository_open), SHIPPED.series)
    results = []
    for start, rate in CASES:
        rule = (
            CouponRule(1, 36, "floating", index=floating, observe="daily", spread=rate, lag=LAG)
            if floating
            else CouponRule(1, 36, "fixed", rate)
        )
        terms = Terms("A", "1", Decimal(1000), 1, start, Periods(36, 30), coupons=(rule,))
        results.append(
            [(p.end, p.record_date, p.payment_date, p.coupon) for p in build_schedule(terms, reference).periods]
        )
    return results


def theirs(floating):
    results = []
    for start, rate in CASES:
        first = ql.Date.from_date(start)
        dates = ql.Schedule(
            first,
            first + 1080,
            ql.Period(30, ql.Days),
            ql.NullCalendar(),
            ql.Unadjusted,
            ql.Unadjusted,
            ql.DateGeneration.Forward,
            False,
        )
        if floating:
            leg = ql.OvernightLeg(
                [1000],
                dates,
                INDEXES[floating],
                YEAR,
                spreads=[float(rate) / 100],
                averagingMethod=ql.RateAveraging.Simple,
            )
        else:
            leg = ql.FixedRateLeg(dates, YEAR, [1000], [float(rate) / 100])
        rows = []
        for flow in leg:
            end = flow.date()
            days = end, DEPOSITORY.advance(end, -1, ql.Days), WORKING.adjust(end)
            rows.append((*(day.to_date() for day in days), ROUND(flow.amount() + 1e-9)))
        results.append(rows)
    return results


def _best(work, floating):
    times = []
    for _run in range(5):
        began = time.perf_counter()
        result = work(floating)
        times.append(time.perf_counter() - began)
    return min(times) / COUNT * 1e6, [[(*row[:3], f"{row[3]:.2f}") for row in rows] for rows in result]


def schedules(_folder):
    ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2028)
    for day in (date(2021, 1, 1) + timedelta(n) for n in range(2500)):
        # QuantLib's fixing of a day covers the night after it.
        for name, index in INDEXES.items():
            index.addFixing(ql.Date.from_date(day), float(SHIPPED.series[name].on(day + timedelta(1 - LAG))) / 100)
    for name, floating in (("fixed", None), ("key-rate floater", "key-rate"), ("RUONIA floater", "ruonia")):
        (mine, results), (other, expected) = _best(ours, floating), _best(theirs, floating)
        assert results == expected
        print(f"{name}: {mine:.0f} µs a schedule; QuantLib {other:.0f} µs: {other / mine:.1f}x, same dates and amounts")
