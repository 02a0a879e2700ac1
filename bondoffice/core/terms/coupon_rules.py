"""How a range of coupons is worked out. The classes mirror the issue file key for key."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from bondoffice.core.market.reference import Lag
from bondoffice.core.market.series import KEY_RATE
from bondoffice.core.market.workdays import DayUnit
from bondoffice.i18n import N_

CouponKind = Literal["fixed", "key-rate-daily", "key-rate-at-start", "floating", "amount"]
Observe = Literal["daily", "start", "average", "compound"]
DayCount = Literal["act/365", "act/act", "30E/360"]

COUPON_KINDS: dict[CouponKind, str] = {
    "fixed": N_("Fixed rate"),
    "key-rate-daily": N_("Key rate, day by day"),
    "key-rate-at-start": N_("Key rate at the period's start"),
    "floating": N_("RUONIA or another floating rate"),
    "amount": N_("Stated amount"),
}
OBSERVATIONS: dict[Observe, str] = {
    "daily": N_("Day by day"),
    "start": N_("At the period's start"),
    "average": N_("Mean over the period"),
    "compound": N_("Growth of the index"),
}
DAY_COUNTS: dict[DayCount, str] = {
    "act/365": N_("Actual days / 365"),
    "act/act": N_("Actual days / 365 or 366"),
    "30E/360": N_("30E/360"),
}
# These two kinds are short names for a floating coupon on the key rate.
ON_THE_KEY_RATE: dict[CouponKind, Observe] = {"key-rate-daily": "daily", "key-rate-at-start": "start"}


@dataclass(frozen=True)
class Bound:
    """A floor or a cap that follows a series of its own, seen once from the period's start."""

    index: str
    lag: int | None = None
    lag_unit: DayUnit | None = None
    lag_months: int | None = None
    index_places: int | None = None
    multiplier: Decimal | None = None
    spread: Decimal | None = None

    @property
    def lagging(self) -> Lag:
        return Lag(self.lag or 0, self.lag_unit or "calendar", self.lag_months)


@dataclass(frozen=True)
class CouponRule:
    first: int
    last: int
    kind: CouponKind
    rate: Decimal | None = None
    amount: Decimal | None = None
    spread: Decimal | None = None
    lag: int | None = None
    lag_unit: DayUnit | None = None
    floor: Decimal | Bound | None = None
    cap: Decimal | Bound | None = None
    daily_places: int | None = None
    index: str | None = None
    observe: Observe | None = None
    lag_months: int | None = None
    window_days: int | None = None
    window_months: int | None = None
    index_places: int | None = None
    multiplier: Decimal | None = None
    day_count: DayCount | None = None

    @property
    def is_floating(self) -> bool:
        return self.kind not in ("fixed", "amount")

    @cached_property
    def series(self) -> str:
        return self.index or KEY_RATE

    @cached_property
    def observed(self) -> Observe | None:
        return self.observe or ON_THE_KEY_RATE.get(self.kind)

    @cached_property
    def lagging(self) -> Lag:
        return Lag(self.lag or 0, self.lag_unit or "calendar", self.lag_months)

    @property
    def series_used(self) -> list[str]:
        bounds = [bound.index for bound in (self.floor, self.cap) if isinstance(bound, Bound)]
        return [self.series, *bounds] if self.is_floating else []

    @cached_property
    def is_plain_daily(self) -> bool:
        """Each day's value plus the spread, and nothing else."""
        extras = (self.floor, self.cap, self.daily_places, self.index_places, self.multiplier)
        return self.observed == "daily" and self.day_count in (None, "act/365") and extras == (None,) * len(extras)
