"""A coupon's rule in words."""

from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.market.series import series_title
from bondoffice.core.schedule.steps import days_in_words
from bondoffice.core.terms.coupon_rules import DAY_COUNTS, OBSERVATIONS, Bound, CouponRule, Observe
from bondoffice.i18n import N_, _, ngettext

_OBSERVED: dict[Observe, str] = {
    "daily": N_("{series} {lag} before each day"),
    "start": N_("{series} {lag} before the period's start"),
    "average": N_("{series} {lag} before each day, as a mean over the period"),
    "compound": N_("{series}, its growth over the period with a lag of {lag}"),
}


def _months(count: int) -> str:
    return ngettext("{n} month", "{n} months", count)


def _formula(formula: CouponRule | Bound, series: str, observed: Observe, window: str = "") -> str:
    lag = formula.lagging
    text = _(_OBSERVED[observed], series=series_title(series), lag=days_in_words(lag.days, lag.unit))
    if not lag.days:
        text = f"{series_title(series)}, {_(OBSERVATIONS[observed]).lower()}"
    remarks = []
    if lag.months is not None:
        remarks.append(
            _("on the 1st, {months} back", months=_months(lag.months)) if lag.months else _("on the 1st of that month")
        )
    if window:
        remarks.append(_("mean over {window}", window=window))
    if formula.index_places is not None:
        remarks.append(ngettext("to {n} place", "to {n} places", formula.index_places))
    if remarks:
        text += f" ({', '.join(remarks)})"
    if formula.multiplier is not None:
        text += f" × {wording.rate(formula.multiplier)}"
    if (spread := formula.spread) is None:
        return text
    return f"{text} {'−' if spread < 0 else '+'} {wording.percent(abs(spread))}"


def _bound(bound: Decimal | Bound) -> str:
    return f"[{_formula(bound, bound.index, 'start')}]" if isinstance(bound, Bound) else wording.percent(bound)


def rule_in_words(rule: CouponRule, currency: str) -> str:
    if rule.kind == "amount":
        return _("{amount} a bond, as stated", amount=wording.in_currency(rule.amount or ZERO, currency))
    if rule.observed is None:
        parts = [_("{rate} a year", rate=wording.percent(rule.rate or ZERO))]
    else:
        window = _months(rule.window_months) if rule.window_months else ""
        parts = [
            _formula(rule, rule.series, rule.observed, days_in_words(rule.window_days) if rule.window_days else window)
        ]
    if rule.floor is not None:
        parts.append(_("at least {rate}", rate=_bound(rule.floor)))
    if rule.cap is not None:
        parts.append(_("at most {rate}", rate=_bound(rule.cap)))
    if rule.day_count and rule.day_count != "act/365":
        parts.append(_(DAY_COUNTS[rule.day_count]))
    return ", ".join(parts)
