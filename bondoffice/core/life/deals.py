"""What each placement, purchase and resale of an issue's own bonds was worth."""

from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO, percent_of
from bondoffice.core.life.issue import Issue

DealKind = Literal["placed", "bought", "resold"]


class Deal(NamedTuple):
    """The sums are for one bond, in the issue's currency. One with a `payment` is paid through its register."""

    day: date
    kind: DealKind
    bonds: int
    face: Decimal
    price: Decimal
    accrued: Decimal
    payment: str = ""

    @property
    def added(self) -> int:
        """To the bonds outstanding."""
        return -self.bonds if self.kind == "bought" else self.bonds

    @property
    def cash(self) -> Decimal:
        """Raised or, if negative, paid."""
        return (self.price + self.accrued) * self.added


def deals_of(issue: Issue) -> list[Deal]:
    """By day. Interest that is not set yet counts as none."""
    found = []
    for move in issue.moves:
        if move.price is not None:
            face, accrued, *_rest = (issue.schedule.uncalled or issue.schedule).leaving(move.day)
            kind: DealKind = "placed" if move.source == "unplaced" else "bought" if move.target == "own" else "resold"
            found.append(Deal(move.day, kind, move.bonds, face, percent_of(face, move.price), accrued or ZERO))
    for payment in (item.payment for item in issue.purchases):
        own = payment.converted or payment
        sums = own.principal - own.premium, own.principal, own.income or ZERO
        found.append(Deal(payment.payment_date, "bought", payment.bonds, *sums, payment.key))
    return sorted(found, key=lambda deal: deal.day)
