"""One issue as the exchange lists it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import rounded
from bondoffice.i18n import _


class ListedCoupon(NamedTuple):
    """`end` is the period's end, not the payment date."""

    end: date
    start: date | None
    record_date: date | None
    amount: Decimal | None
    rate: Decimal | None
    roubles: Decimal | None

    @property
    def is_worked_back(self) -> bool:
        """Once a currency coupon is paid in roubles, the exchange shows that sum divided by an official rate."""
        return (
            self.amount is not None
            and self.roubles not in (None, self.amount)
            and self.amount != rounded(self.amount, 3)
        )


class ListedOffer(NamedTuple):
    purchase: date | None
    opens: date | None
    closes: date | None
    price: Decimal | None
    kind: str


@dataclass(frozen=True)
class Listing:
    """`description` has the exchange's own keys. `repayments` is None where the reply has no such block."""

    isin: str
    description: Mapping[str, str] = field(default_factory=dict)
    coupons: Sequence[ListedCoupon] | None = None
    repayments: Mapping[date, Decimal] | None = None
    offers: Sequence[ListedOffer] = ()
    maturity: date | None = None
    next_coupon: date | None = None  # when the reply was made; later rows may only repeat that one's rate

    @property
    def last_day(self) -> date | None:
        return self.maturity or max(self.repayments or (), default=None)

    def cut_short(self) -> str:
        """Says so if the coupons stop before the issue does: a request with no limit silently gives 20 rows."""
        if not (self.coupons and self.last_day and self.coupons[-1].end < self.last_day):
            return ""
        return _(
            "The exchange's coupons stop on {day}, and the issue runs to {maturity}. Save the reply with "
            "limit=unlimited.",
            day=wording.day(self.coupons[-1].end),
            maturity=wording.day(self.last_day),
        )
