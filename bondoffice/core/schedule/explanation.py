"""How a figure was made, as headed steps that the window and the printouts both show."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, rounded
from bondoffice.core.market.workdays import DAY, DayUnit
from bondoffice.core.schedule.interest import Stretch, fixing_date, unrounded
from bondoffice.core.schedule.periods import Period, Schedule
from bondoffice.core.terms.issue_terms import CouponRule
from bondoffice.i18n import _, localise_digits, ngettext


class Step(NamedTuple):
    heading: str
    lines: tuple[str, ...]


def lines_of(steps: Sequence[Step]) -> tuple[str, ...]:
    return tuple(f"{step.heading}: {'; '.join(step.lines)}" for step in steps)


def days_in_words(count: int, unit: DayUnit = "calendar") -> str:
    if unit == "working":
        return ngettext("{n} working day", "{n} working days", count)
    return ngettext("{n} day", "{n} days", count)


def rule_in_words(rule: CouponRule) -> str:
    if rule.kind == "fixed":
        return _("{rate} a year", rate=wording.percent(rule.rate or ZERO))
    if rule.kind == "amount":
        return _("{amount} a bond, as stated", amount=wording.roubles(rule.amount or ZERO))
    spread = rule.spread or ZERO
    values = {
        "spread": f"{'−' if spread < 0 else '+'} {wording.percent(abs(spread))}",
        "lag": days_in_words(rule.lag or 0, rule.lag_unit or "calendar"),
    }
    parts = [
        _("Key rate {lag} before each day {spread}", **values)
        if rule.kind == "key-rate-daily"
        else _("Key rate {lag} before the period's start {spread}", **values)
    ]
    if rule.floor is not None:
        parts.append(_("at least {rate}", rate=wording.percent(rule.floor)))
    if rule.cap is not None:
        parts.append(_("at most {rate}", rate=wording.percent(rule.cap)))
    return ", ".join(parts)


def explain_period(schedule: Schedule, period: Period) -> list[Step]:
    title = _("Coupon {number}", number=period.number)
    steps = [Step(title, (f"{wording.span(period.start, period.end)}, {days_in_words(period.days)}",))]
    if period.rule is None or period.coupon is None:
        steps.append(Step(_("Rate"), (_("No rate is set yet, so there is no amount and nothing can be paid."),)))
    else:
        steps.append(Step(_("Rate"), (rule_in_words(period.rule),)))
        if schedule.uncalled and period.end < schedule.uncalled.period(period.number).end:
            steps.append(Step(_("Call by the issuer"), (_("Accrued interest is paid in place of the coupon."),)))
            steps += explain_accrued(schedule.uncalled, period.end)
        else:
            steps += _interest(schedule, period, period.stretches, period.coupon, period.status == "estimate")
    if period.principal:
        line = _(
            "{principal} of {face} is repaid, leaving {left}. This coupon is on the old face.",
            principal=wording.roubles(period.principal),
            face=wording.roubles(period.face),
            left=wording.roubles(period.face - period.principal),
        )
        steps.append(Step(_("Principal"), (line,)))
    return steps + _dates(schedule, period)


def explain_accrued(schedule: Schedule, day: date) -> list[Step]:
    period, accrual = schedule.period_on(day), schedule.accrual(day)
    days = (day - period.start).days
    title = _("Accrued on {day}", day=wording.day(day))
    if day in (period.start, period.end) or period.coupon is None:
        return [Step(title, (_("Nothing has accrued on the start date or on a period's last day."),))]
    steps = [Step(title, (_("Coupon {number}: {days} passed", number=period.number, days=days_in_words(days)),))]
    if not accrual.stretches:
        formula = f"{wording.money(period.coupon)} × {days} / {period.days} = {wording.roubles(accrual.amount)}"
        steps.append(Step(_("Per bond"), (formula,)))
    return steps + _interest(schedule, period, accrual.stretches, accrual.amount, accrual.estimate)


def _figure(value: Fraction) -> str:
    six = rounded(value, 6)
    return wording.rate(six) if Fraction(six) == value else localise_digits(f"{six:,f}") + "…"


def _interest(
    schedule: Schedule, period: Period, stretches: tuple[Stretch, ...], amount: Decimal, estimate: bool
) -> list[Step]:
    rule, steps, parts = period.rule, [], []
    if rule is None:
        return []
    places = rule.daily_places if rule.kind == "key-rate-daily" else None
    for stretch in stretches:
        parts.append(unrounded(period.face, stretch.days, stretch.rate, places))
        formula = f"{wording.money(period.face)} × {wording.rate(stretch.rate)} × {stretch.days} / 36500"
        lines = (*_source(schedule, period, rule, stretch), f"{formula} = {_figure(parts[-1])}")
        span = f"{wording.span(stretch.first, stretch.last)}, {days_in_words(stretch.days)}"
        steps.append(Step(_("Days counted: {span}", span=span), lines))
    if parts:
        notes = [] if places is None else [_("Each day is first rounded to {places} places.", places=places)]
        added = [" + ".join(map(_figure, parts)) + f" = {_figure(sum(parts, Fraction()))}"] if parts[1:] else []
        result = _("Rounded to a kopeck, half up: {amount}", amount=wording.roubles(amount))
        steps.append(Step(_("Per bond"), (*notes, *added, result)))
    if estimate:
        known = wording.day(schedule.reference.key_rates.known_through)
        line = _("The key rate is known through {day}; the last rate stands in for later days.", day=known)
        steps.append(Step(_("Estimate"), (line,)))
    return steps


def _source(schedule: Schedule, period: Period, rule: CouponRule, stretch: Stretch) -> list[str]:
    if stretch.key_rate is None:
        return []
    days = (stretch.first, stretch.last) if rule.kind == "key-rate-daily" else (period.start, period.start)
    first, last = (fixing_date(rule, day, schedule.reference) for day in days)
    line = _(
        "Key rate {key_rate} on {days} gives {rate}",
        key_rate=wording.percent(stretch.key_rate),
        days=wording.day(first) if first == last else wording.span(first, last),
        rate=wording.percent(stretch.rate),
    )
    return [line]


def _dates(schedule: Schedule, period: Period) -> list[Step]:
    terms, calendar = schedule.terms, schedule.reference.calendar
    override = next((item for item in terms.overrides if item.coupon == period.number), None)
    by_hand = _("Set by hand: {reason}", reason=override.reason) if override else ""

    if override and override.record_date:
        record = [by_hand]
    elif terms.record_days == 1:
        record = [_("The last depository day before the period's end.")]
    else:
        counted = calendar.shift(period.end, 1 - terms.record_days)
        back = days_in_words(terms.record_days - 1, "working")
        record = [_("The depository day before {day}, {back} back from the end.", day=wording.day(counted), back=back)]
    if period.record_date in calendar.depository_open and not calendar.is_working(period.record_date):
        record.append(_("It is a day off, but the depository is open."))
    elif period.record_date.weekday() > 4 and calendar.is_working(period.record_date):
        record.append(_("This weekend day is a working day."))

    if override and override.payment_date:
        payment = [by_hand]
    elif period.payment_date == period.end:
        payment = [_("The period's end is a working day.")]
    else:
        last_off = period.payment_date - DAY
        off = wording.day(period.end) if last_off == period.end else wording.span(period.end, last_off)
        payment = [_("Moved past the days off ({days}). The delay earns nothing.", days=off)]
    if period.provisional:
        payment.append(_("Provisional: that year's calendar is not in the book, so only statutory holidays count."))
    return [
        Step(_("Record date {day}", day=wording.day(period.record_date)), tuple(record)),
        Step(_("Payment date {day}", day=wording.day(period.payment_date)), tuple(payment)),
    ]
