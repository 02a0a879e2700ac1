"""Interest on one bond, and the parts that make it up."""

from bisect import bisect_left
from calendar import isleap
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from operator import add, sub
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, divide, divide_down, rounded
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.workdays import DAY
from bondoffice.core.schedule.floating import YEAR_PERCENT, Stretch, awaited, floating_stretches, seen_from
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.issue_terms import Terms


class Rounding(NamedTuple):
    places: int = 2
    down: bool = False

    @classmethod
    def of(cls, terms: Terms) -> "Rounding":
        return cls(terms.coupon_places, terms.rounding == "down")

    def quotient(self, numerator: int, denominator: int) -> Decimal:
        value = (divide_down if self.down else divide)(numerator, denominator, self.places)
        return value if self.places >= 2 else value + ZERO

    def applied(self, value: Fraction) -> Decimal:
        return self.quotient(value.numerator, value.denominator)


class Interest(NamedTuple):
    amount: Decimal
    awaits: str = ""  # the series that it is an estimate for want of

    @property
    def estimate(self) -> bool:
        return bool(self.awaits)


class Part(NamedTuple):
    """A stretch, or the piece of it that falls in one year, as so many days of a year of so many."""

    stretch: Stretch
    days: int
    year: int

    def income(self, face: Decimal, daily_places: int | None) -> Fraction:
        each = Fraction(face) * self.stretch.rate / (100 * self.year)
        return (each if daily_places is None else Fraction(rounded(each, daily_places))) * self.days


def _days_30e(start: date, end: date) -> int:
    return 360 * (end.year - start.year) + 30 * (end.month - start.month) + min(end.day, 30) - min(start.day, 30)


def _by_year(rule: CouponRule, stretch: Stretch, reference: Reference) -> Iterator[Part]:
    """A daily floater's day takes the length of its fixing day's year."""
    first, lag = stretch.first, rule.lagging if rule.observed == "daily" else None
    while first <= stretch.last:
        year = (lag.back_from(first, reference.calendar) if lag else first).year
        new_year = date(year + 1, 1, 1)
        stop = min(lag.first_to_see(new_year, reference.calendar) if lag else new_year, stretch.last + DAY)
        yield Part(
            stretch._replace(first=first, days=(stop - first).days), (stop - first).days, 366 if isleap(year) else 365
        )
        first = stop


def parts_of(rule: CouponRule, start: date, until: date, reference: Reference) -> list[Part]:
    """For the days after `start` through `until`. A stated amount has none."""
    if rule.kind == "amount":
        return []
    if rule.is_floating:
        stretches = floating_stretches(rule, start, until, reference)
    else:
        stretches = [Stretch(start + DAY, (until - start).days, Fraction(rule.rate or 0))]
    if rule.day_count == "30E/360":
        return [Part(stretches[0], _days_30e(start, until), 360)]
    if rule.day_count == "act/act":
        return [part for stretch in stretches for part in _by_year(rule, stretch, reference)]
    return [Part(stretch, stretch.days, 365) for stretch in stretches]


def daily_places_of(rule: CouponRule) -> int | None:
    return None if rule.kind == "key-rate-at-start" else rule.daily_places


@lru_cache(maxsize=4096)
def _on_face(face: Decimal, rate_days: int, scale: int, rounding: Rounding, awaits: str) -> Interest:
    """`rate_days` is every day's rate added up, times `scale`."""
    units, face_scale = face.as_integer_ratio()
    return Interest(rounding.quotient(units * rate_days, face_scale * scale * YEAR_PERCENT), awaits)


def from_running_sums(
    rule: CouponRule, faces: Sequence[Decimal], bounds: Sequence[date], reference: Reference, rounding: Rounding
) -> list[Interest] | None:
    """From each of `bounds` to the next, without visiting each day. None if the rule is not as simple as that."""
    days = list(map(date.toordinal, bounds))
    lengths, awaits = map(sub, days[1:], days), [""] * len(faces)
    if rule.kind == "fixed" and rule.day_count in (None, "act/365"):
        rate, scale = (rule.rate or ZERO).as_integer_ratio()
        rate_days = map(rate.__mul__, lengths)
    elif rule.is_plain_daily:
        lagged = seen_from(reference, rule.series, rule.lagging, bounds[0] + DAY)
        spread, spread_scale = (rule.spread or ZERO).as_integer_ratio()
        if lagged.least * spread_scale + spread * lagged.scale < 0:
            return None  # the rate might fall below zero
        scale, sums = lagged.scale * spread_scale, list(map(lagged.sum_through, days))
        observed = map(spread_scale.__mul__, map(sub, sums[1:], sums))
        rate_days = map(add, observed, map((spread * lagged.scale).__mul__, lengths))
        known = bisect_left(bounds, lagged.unknown_from, 1) - 1
        awaits[known:] = [rule.series] * (len(faces) - known)
    else:
        return None
    found: list[Interest] = []
    for (face, sum_of_rates, series), alike in groupby(zip(faces, rate_days, awaits, strict=True)):
        found += [_on_face(face, sum_of_rates, scale, rounding, series)] * len(list(alike))
    return found


def interest(
    rule: CouponRule, face: Decimal, start: date, end: date, until: date, reference: Reference, rounding: Rounding
) -> Interest:
    """Interest for the days after `start` through `until`, in a period that runs to `end`."""
    if quick := from_running_sums(rule, [face], [start, until], reference, rounding):
        return quick[0]
    if rule.kind == "amount":
        return Interest(rounding.applied(Fraction(rule.amount or 0) * (until - start).days / (end - start).days))
    places = daily_places_of(rule)
    exact = sum((part.income(face, places) for part in parts_of(rule, start, until, reference)), Fraction())
    return Interest(rounding.applied(exact), awaited(rule, start, until, reference) if rule.is_floating else "")
