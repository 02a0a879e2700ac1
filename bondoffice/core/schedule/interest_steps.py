"""The working of one sum of interest."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from bondoffice.core.common import wording
from bondoffice.core.common.money import rounded
from bondoffice.core.schedule.floating import Stretch, bound_at, value_for, window_of
from bondoffice.core.schedule.interest import Interest, Part, daily_places_of
from bondoffice.core.schedule.periods import Period, Schedule
from bondoffice.core.schedule.steps import Step, days_in_words
from bondoffice.core.terms.coupon_rules import Bound, CouponRule
from bondoffice.i18n import _, localise_digits

_FEW_PARTS = 6
_AS_DISCLOSED = ("ofz-curve-5y", "ofz-curve-7y", "cpi-yoy")


def _figure(value: Fraction) -> str:
    six = rounded(value, 6)
    return wording.rate(six) if Fraction(six) == value else localise_digits(f"{six:,f}") + "…"


def _days(first: date, last: date) -> str:
    return wording.day(first) if first == last else wording.span(first, last)


def _fixing_days(schedule: Schedule, period: Period, rule: CouponRule, stretch: Stretch) -> str:
    first, last = (rule.lagging.back_from(day, schedule.reference.calendar) for day in (stretch.first, stretch.last))
    if rule.observed == "start":
        first, last = window_of(rule, period.start, schedule.reference)
    return _days(first, last)


def _source(schedule: Schedule, period: Period, rule: CouponRule, stretch: Stretch) -> Iterator[str]:
    if stretch.observed is None:
        return
    reference = schedule.reference
    values = {
        "series": reference.named(rule.series).title,
        "value": _figure(stretch.observed),
        "rate": _figure(stretch.rate),
    }
    if rule.observed == "compound":
        for day in (period.start, stretch.last):
            fixing = wording.day(rule.lagging.back_from(day, reference.calendar))
            yield f"{values['series']}, {fixing}: {wording.rate(value_for(rule, rule.series, day, reference))}"
        yield _("Growth of {value}% a year gives {rate}%", **values)
    elif rule.observed == "average" or rule.window_days or rule.window_months:
        yield _(
            "{series}: the mean for {days} is {value}%, which gives {rate}%",
            days=_fixing_days(schedule, period, rule, stretch),
            **values,
        )
    else:
        yield _(
            "{series} {value}% on {days} gives {rate}%", days=_fixing_days(schedule, period, rule, stretch), **values
        )


def _one_by_one(schedule: Schedule, period: Period, rule: CouponRule, parts: Sequence[Part]) -> Iterator[Step]:
    for part in parts:
        stretch = part.stretch
        formula = f"{wording.money(period.face)} × {_figure(stretch.rate)} × {part.days} / {part.year}00"
        result = _figure(part.income(period.face, daily_places_of(rule)))
        span = f"{_days(stretch.first, stretch.last)}, {days_in_words(part.days)}"
        yield Step(
            _("Days counted: {span}", span=span), (*_source(schedule, period, rule, stretch), f"{formula} = {result}")
        )


def _in_sum(schedule: Schedule, period: Period, rule: CouponRule, parts: Sequence[Part]) -> Iterator[Step]:
    """For a rate that changes nearly every day."""
    for year in dict.fromkeys(part.year for part in parts):
        own = [part for part in parts if part.year == year]
        rates = sum((part.stretch.rate * part.days for part in own), Fraction())
        observed = sum(((part.stretch.observed or Fraction()) * part.days for part in own), Fraction())
        income = sum((part.income(period.face, daily_places_of(rule)) for part in own), Fraction())
        days = sum(part.days for part in own)
        values = {
            "series": schedule.reference.named(rule.series).title,
            "values": _figure(observed),
            "rates": _figure(rates),
        }
        lines = (
            _("{series}: the days' values add up to {values}, and their rates to {rates}", **values),
            f"{wording.money(period.face)} × {_figure(rates)} / {year}00 {'=' if rule.daily_places is None else '≈'} "
            f"{_figure(income)}",
        )
        span = f"{wording.span(own[0].stretch.first, own[-1].stretch.last)}, {days_in_words(days)}"
        yield Step(_("Days counted: {span}", span=span), lines)


def _each_value(schedule: Schedule, period: Period, rule: CouponRule, parts: Sequence[Part]) -> Step:
    lines = (
        f"{_fixing_days(schedule, period, rule, p.stretch)}: {_figure(p.stretch.observed or Fraction())} × {p.days}"
        for p in parts
    )
    return Step(_("The values, by fixing day"), tuple(lines))


def _result(schedule: Schedule, period: Period, rule: CouponRule, parts: Sequence[Part], result: Interest) -> Step:
    terms, places, lines = schedule.terms, daily_places_of(rule), []
    if places is not None:
        lines.append(_("Each day is first rounded to {places} places.", places=places))
    if 1 < len(parts) <= _FEW_PARTS:
        incomes = [part.income(period.face, places) for part in parts]
        lines.append(" + ".join(map(_figure, incomes)) + f" = {_figure(sum(incomes, Fraction()))}")
    amount = wording.in_currency(result.amount, terms.currency)
    if terms.rounding == "down":
        lines.append(_("Rounded down: {amount}", amount=amount))
    elif terms.is_foreign or terms.coupon_places != 2:
        lines.append(_("Rounded half up: {amount}", amount=amount))
    else:
        lines.append(_("Rounded to a kopeck, half up: {amount}", amount=amount))
    return Step(_("Per bond"), tuple(lines))


def estimate_text(schedule: Schedule, name: str) -> str:
    return f"{schedule.reference.named(name).reach()} {_('Later days are estimated from its last values.')}"


def interest_steps(schedule: Schedule, period: Period, parts: Sequence[Part], result: Interest) -> list[Step]:
    rule, steps = period.rule, []
    if rule and parts:
        for title, bound in ((_("Floor"), rule.floor), (_("Cap"), rule.cap)):
            if isinstance(bound, Bound) and (level := bound_at(bound, period.start, schedule.reference)) is not None:
                steps.append(Step(title, (f"{_figure(level)}%",)))
        steps += (_one_by_one if len(parts) <= _FEW_PARTS else _in_sum)(schedule, period, rule, parts)
        steps.append(_result(schedule, period, rule, parts, result))
    if result.awaits:
        steps.append(Step(_("Estimate"), (estimate_text(schedule, result.awaits),)))
    if rule and any(name in _AS_DISCLOSED for name in rule.series_used):
        line = _(
            "Issuers read this series in different ways. If the disclosed rate differs, record it as an operation."
        )
        steps.append(Step(_("Check it"), (line,)))
    if rule and len(parts) > _FEW_PARTS:
        steps.append(_each_value(schedule, period, rule, parts))
    return steps
