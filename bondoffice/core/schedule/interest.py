"""Interest on one bond, with the steps that make it up."""

from bisect import bisect_right
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, divide, rounded, share
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.workdays import DAY
from bondoffice.core.terms.issue_terms import CouponRule

YEAR_PERCENT = 36500  # 365 days, in leap years too, times 100 per cent


class Stretch(NamedTuple):
    """Consecutive days at one rate."""

    first: date
    days: int
    rate: Decimal
    key_rate: Decimal | None = None

    @property
    def last(self) -> date:
        return self.first + DAY * (self.days - 1)


class Interest(NamedTuple):
    amount: Decimal
    stretches: tuple[Stretch, ...]
    estimate: bool


def interest(rule: CouponRule, face: Decimal, start: date, end: date, until: date, reference: Reference) -> Interest:
    """Interest for the days after `start` through `until`, in a period that runs to `end`."""
    days = (until - start).days
    if rule.kind == "amount":
        return Interest(share(rule.amount or ZERO, days, (end - start).days), (), False)
    if rule.kind == "fixed":
        rate = rule.rate or ZERO
        return Interest(_sum(face, ((days, rate),), None), (Stretch(start + DAY, days, rate),), False)

    starts, unknown_from = reference.lagged(rule.lag or 0, rule.lag_unit or "calendar")
    daily = rule.kind == "key-rate-daily"
    first = start + DAY
    index = bisect_right(starts, first if daily else start) - 1
    if index < 0:
        raise reference.key_rates.missing(fixing_date(rule, first if daily else start, reference))
    changes = reference.key_rates.changes
    stretches = []
    while daily and index + 1 < len(starts) and starts[index + 1] <= until:
        if length := (starts[index + 1] - first).days:
            stretches.append(Stretch(first, length, rule.bounded(changes[index].rate), changes[index].rate))
        index += 1
        first = starts[index]
    stretches.append(Stretch(first, (until - first).days + 1, rule.bounded(changes[index].rate), changes[index].rate))
    amount = _sum(face, tuple([(s.days, s.rate) for s in stretches]), rule.daily_places if daily else None)
    return Interest(amount, tuple(stretches), (until if daily else start) >= unknown_from)


def fixing_date(rule: CouponRule, day: date, reference: Reference) -> date:
    """The day whose key rate applies to `day`."""
    return reference.calendar.shift(day, -(rule.lag or 0), rule.lag_unit or "calendar")


def unrounded(face: Decimal, days: int, rate: Decimal, daily_places: int | None = None) -> Fraction:
    a, b = face.as_integer_ratio()
    c, d = rate.as_integer_ratio()
    if daily_places is None:
        return Fraction(a * c * days, b * d * YEAR_PERCENT)
    return Fraction(divide(a * c, b * d * YEAR_PERCENT, daily_places)) * days


@lru_cache(maxsize=4096)
def _sum(face: Decimal, stretches: tuple[tuple[int, Decimal], ...], daily_places: int | None) -> Decimal:
    # Most periods of an issue repeat the one before, hence the cache.
    first, *rest = [unrounded(face, days, rate, daily_places) for days, rate in stretches]
    return rounded(sum(rest, first))
