"""Where an issue's bonds are. Each move takes some from one place to another, so they always add up."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.life.events import Allotment, Cancellation, Log, OwnDeal, OwnPurchase, Resale, Tranche, standing
from bondoffice.core.life.payments import Payment
from bondoffice.core.life.placement import Fill
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import N_

Place = Literal["unplaced", "outstanding", "own", "redeemed"]
_DEALS: dict[type, tuple[Place, Place]] = {
    Tranche: ("unplaced", "outstanding"),
    OwnPurchase: ("outstanding", "own"),
    Resale: ("own", "outstanding"),
    Cancellation: ("own", "redeemed"),
}


class BondBalance(NamedTuple):
    unplaced: int
    outstanding: int = 0
    own: int = 0
    redeemed: int = 0

    def matured(self) -> "BondBalance":
        return BondBalance(self.unplaced, redeemed=self.outstanding + self.own + self.redeemed)


class BondMove(NamedTuple):
    day: date
    source: Place
    target: Place
    bonds: int
    title: str  # untranslated
    price: Decimal | None = None  # per cent of the face; None if a register pays for it, or nothing does


def moves(
    terms: Terms, log: Log, fills: Mapping[int, Sequence[Fill]], purchases: Iterable[tuple[Payment, date]]
) -> Iterator[BondMove]:
    """With no placement recorded, the whole quantity counts as placed on the first day."""
    price = terms.placement.price
    if not (fills or standing(log, Tranche)):
        yield BondMove(terms.start, "unplaced", "outstanding", terms.quantity, N_("Placement"), price)
    for number, event in standing(log, Allotment).items():
        yield BondMove(
            event.day, "unplaced", "outstanding", sum(fill.bonds for fill in fills[number]), event.TITLE, price
        )
    for payment, day in purchases:
        target: Place = "redeemed" if payment.kind in ("demand", "return") else "own"
        yield BondMove(day, "outstanding", target, payment.bonds, payment.untranslated_title[0])
    for deal in standing(log, OwnDeal).values():
        yield BondMove(deal.day, *_DEALS[type(deal)], deal.bonds, deal.TITLE, getattr(deal, "price", None))


def issue_size(quantity: int, made: Sequence[BondMove]) -> int:
    """The terms' quantity, or all that was placed if that went beyond an approximate one."""
    return max(quantity, sum(move.bonds for move in made if move.source == "unplaced"))


def balance_after(quantity: int, made: Sequence[BondMove], day: date) -> BondBalance:
    """At the end of a day, leaving maturity aside."""
    places = {"unplaced": issue_size(quantity, made), "outstanding": 0, "own": 0, "redeemed": 0}
    for move in made:
        if move.day <= day:
            places[move.source] -= move.bonds
            places[move.target] += move.bonds
    return BondBalance(**places)
