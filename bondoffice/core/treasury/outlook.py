"""An issue carried into the future: unset coupons go on at the last rate, and a scenario may change the rates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from bondoffice.core.common.field_checks import Problems, between
from bondoffice.core.common.problems import Problem
from bondoffice.core.life.events import Call, Event, PartRepayment, RatesSet, Recorded
from bondoffice.core.life.issue import Issue
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.series import KEY_RATE, KINDS, Series
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.i18n import _


class RateFrom(NamedTuple):
    day: date
    rate: Decimal


@dataclass(frozen=True)
class Scenario:
    """The index follows `path`, and moves by `shift` points from `since`. Unset coupons take `unset_rate`."""

    name: str = ""
    index: str = KEY_RATE
    path: tuple[RateFrom, ...] = ()
    shift: Decimal | None = None
    since: date | None = None
    unset_rate: Decimal | None = None


def check_scenario(scenario: Scenario, reference: Reference) -> Problems:
    if not reference.named(scenario.index).lines:
        yield Problem(reference.named(scenario.index).reach(), "index")
    elif scenario.index in KINDS and not KINDS[scenario.index].in_per_cent:
        yield Problem(_("Choose a rate that is given in per cent."), "index")
    for number, row in enumerate(scenario.path, 1):
        yield from between(row.rate, 0, 100, f"path[{number}].rate")
        if row.day in (other.day for other in scenario.path[: number - 1]):
            yield Problem(_("There is already such a row. Keep one."), f"path[{number}].day")
    yield from between(scenario.shift, -100, 100, "shift")
    yield from between(scenario.unset_rate, 0, 100, "unset_rate")
    if scenario.shift and not scenario.since:
        yield Problem(_("Fill this in."), "since")


def affects(scenario: Scenario, issue: Issue) -> bool:
    rules = [rule for rule, _run in groupby(period.rule for period in issue.schedule.periods)]
    return any(scenario.index in rule.series_used if rule else scenario.unset_rate is not None for rule in rules)


def supposing(reference: Reference, scenario: Scenario) -> Reference:
    """A copy, so the book's own series never changes."""
    if not (scenario.path or scenario.shift):
        return reference
    series, path = reference.named(scenario.index), dict(scenario.path)
    rows = {day: rate for day, rate in series.rows.items() if day < min(path, default=date.max)} | path
    if scenario.shift and scenario.since:
        since = max(scenario.since, min(rows))
        rows.setdefault(since, rows[max(day for day in rows if day <= since)])
        rows = {day: rate + scenario.shift if day >= since else rate for day, rate in rows.items()}
    return reference.with_series(Series.of(series.name, rows, series.known_through))


def _assumed(issue: Issue, unset_rate: Decimal | None) -> Iterator[CouponRule]:
    last: CouponRule | None = None
    for rule, run in groupby(issue.schedule.periods, lambda period: period.rule):
        numbers = [period.number for period in run]
        if rule is None and unset_rate is not None:
            yield CouponRule(numbers[0], numbers[-1], "fixed", unset_rate)
        elif rule is None and last:
            yield replace(last, first=numbers[0], last=numbers[-1])
        last = rule or last


def projected(issue: Issue, reference: Reference, unset_rate: Decimal | None = None) -> Issue:
    """Only for forecasts: nothing is ever paid on it."""
    assumed = [Recorded(-rule.first, RatesSet(issue.terms.start, rule)) for rule in _assumed(issue, unset_rate)]
    if not assumed and reference is issue.reference:
        return issue
    return replace(issue, reference=reference, log=(*issue.log, *assumed))


def published_by(reference: Reference, day: date) -> Reference:
    """Without the rates that came later. Exchange rates stay, since each is only ever read for its own day."""
    for series in [item for item in reference.series.values() if item.kind.cadence != "exchange-rate"]:
        if rows := {on: value for on, value in series.rows.items() if on <= day}:
            known = min(series.known_through, day)
            if (len(rows), known) != (len(series.dates), series.known_through):
                reference = reference.with_series(Series.of(series.name, rows, known))
    return reference


def as_known_on(issue: Issue, day: date, reference: Reference) -> Issue:
    """Without what was decided later about later periods, so that a year's note stays as it was signed."""
    periods = issue.schedule.periods

    def is_later(event: Event) -> bool:
        if isinstance(event, RatesSet):
            return event.day > day and all(p.start > day for p in periods[event.rule.first - 1 : event.rule.first])
        if isinstance(event, PartRepayment):
            return event.day > day and all(p.end > day for p in periods[event.coupon - 1 : event.coupon])
        return isinstance(event, Call) and event.day > day

    log = tuple(item for item in issue.log if not is_later(item.event))
    is_floating = any(rule and rule.series_used for rule, _run in groupby(period.rule for period in periods))
    if len(log) == len(issue.log) and (reference is issue.reference or not is_floating):
        return issue
    return replace(issue, reference=reference, log=log)
