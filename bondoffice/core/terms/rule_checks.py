"""Gaps in the meaning of one range of coupons."""

from dataclasses import fields
from decimal import Decimal

from bondoffice.core.common.field_checks import MAX_RATE, Problems, amount, between
from bondoffice.core.common.money import rounded
from bondoffice.core.common.problems import Problem
from bondoffice.core.market.series import kind_of
from bondoffice.core.terms.coupon_rules import Bound, CouponKind, CouponRule
from bondoffice.i18n import _

MAX_LAG = 366
MAX_FACE = 10**10

_ON_THE_KEY_RATE = ("spread", "lag", "lag_unit")
_REQUIRED: dict[CouponKind, tuple[str, ...]] = {
    "fixed": ("rate",),
    "amount": ("amount",),
    "key-rate-daily": _ON_THE_KEY_RATE,
    "key-rate-at-start": _ON_THE_KEY_RATE,
    "floating": ("index", "observe"),
}
_TERMS = [item.name for item in fields(CouponRule)][3:]
_OF_OTHER_KINDS = ("rate", "amount", "index", "observe")


def _is_allowed(rule: CouponRule, name: str) -> bool:
    if rule.is_floating:
        return name not in _OF_OTHER_KINDS
    return rule.kind == "fixed" and name == "day_count"


def per_bond_sum(value: Decimal | None, key: str, places: int) -> Problems:
    if value is not None and places <= 2:
        yield from amount(value, key, zero=True)
    elif value is not None and value != rounded(value, places):
        yield Problem(_("Use at most {places} decimals.", places=places), key)
    yield from between(value, 0, MAX_FACE, key)


def _formula(formula: CouponRule | Bound, prefix: str) -> Problems:
    yield from between(formula.spread, -100, MAX_RATE, prefix + "spread")
    yield from between(formula.multiplier, -100, 100, prefix + "multiplier")
    yield from between(formula.lag, 0, MAX_LAG, prefix + "lag")
    yield from between(formula.lag_months, 0, 60, prefix + "lag_months")
    yield from between(formula.index_places, 0, 14, prefix + "index_places")


def _observation(rule: CouponRule, prefix: str) -> Problems:
    yield from between(rule.window_days, 1, 3660, prefix + "window_days")
    yield from between(rule.window_months, 1, 120, prefix + "window_months")
    window = prefix + ("window_days" if rule.window_days else "window_months")
    if rule.window_days and rule.window_months:
        yield Problem(_("Give the window either in days or in months."), window)
    elif (rule.window_days or rule.window_months) and rule.observed != "start":
        yield Problem(_("Only a rate fixed at the period's start has a window. Remove it."), window)
    if rule.observed == "daily" and rule.day_count == "30E/360":
        yield Problem(
            _("A coupon that accrues day by day counts actual days. Choose another day count."), prefix + "day_count"
        )
    if rule.index == "ruonia-index" and rule.observed != "compound":
        yield Problem(
            _("This series is an index, not a rate. Observe its growth, or choose RUONIA."), prefix + "observe"
        )
    elif rule.observed == "compound" and kind_of(rule.series).in_per_cent:
        yield Problem(
            _("Growth is measured on an index, and this series is a rate. Choose the RUONIA index."), prefix + "index"
        )


def check_rule(rule: CouponRule, prefix: str, places: int = 2) -> Problems:
    for name in _TERMS:
        given = getattr(rule, name) is not None
        if name in _REQUIRED[rule.kind]:
            if not given:
                yield Problem(_("Fill this in, or remove the range if its rate is not known yet."), prefix + name)
        elif given and not _is_allowed(rule, name):
            yield Problem(_("A coupon of kind {kind} has no such term. Remove it.", kind=rule.kind), prefix + name)
    yield from between(rule.rate, 0, MAX_RATE, prefix + "rate")
    yield from between(rule.daily_places, 0, 30, prefix + "daily_places")
    yield from per_bond_sum(rule.amount, prefix + "amount", places)
    yield from _formula(rule, prefix)
    if rule.observed:
        yield from _observation(rule, prefix)
    for name, bound in (("floor", rule.floor), ("cap", rule.cap)):
        yield from (
            _formula(bound, f"{prefix}{name}.")
            if isinstance(bound, Bound)
            else between(bound, 0, MAX_RATE, prefix + name)
        )
    if isinstance(rule.floor, Decimal) and isinstance(rule.cap, Decimal) and rule.floor > rule.cap:
        yield Problem(_("The floor is above the cap. Lower it, or raise the cap."), prefix + "floor")
