"""Puts and buybacks: their windows, who sells how many bonds, and at what price."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO, divide, percent_of, pro_rata, to_kopecks
from bondoffice.core.life.events import Buyback, Log, OfferResult, Tender, TenderCut, Tenders, standing
from bondoffice.core.life.keys import ListLine, PaymentKey, buyback_key, put_key
from bondoffice.core.life.payments import Payment, Settlement, in_roubles
from bondoffice.core.parties.holders import Holder
from bondoffice.core.schedule.periods import Schedule
from bondoffice.core.terms.option_dates import put_dates
from bondoffice.core.terms.provisions import Rounding


class Offer(NamedTuple):
    key: PaymentKey
    kind: Literal["put", "buyback"]
    opens: date
    closes: date
    purchase: date
    price: Decimal
    limit: int | None = None
    accrued: bool = True
    rounding: Rounding = "down"
    coupon: int | None = None
    tenders: tuple[Tender, ...] = ()  # as they stand, after any cuts
    lines: tuple[ListLine, ...] = ()  # where each was recorded
    asked: tuple[int, ...] = ()  # and for how many bonds
    result: int | None = None  # the bonds bought, where that is recorded in place of tenders

    @property
    def bought(self) -> int:
        return sum(self.taken()) if self.result is None else self.result

    def is_open(self, today: date) -> bool:
        """More bonds may yet have to be bought than the book knows of."""
        return self.result is None and today <= (self.closes if self.tenders else self.purchase)

    def taken(self) -> list[int]:
        """The bonds bought from each tender."""
        bonds = [tender.quantity for tender in self.tenders]
        return bonds if self.limit is None else pro_rata(bonds, self.limit, largest=self.rounding != "down")


def dated(tenders: Sequence[Tender], day: date) -> list[Tender]:
    return [tender if tender.day else tender._replace(day=day) for tender in tenders]


def with_tenders(offer: Offer, log: Log) -> Offer:
    tenders = {
        ListLine(number, line): tender
        for number, event in standing(log, Tenders).items()
        if event.offer == offer.key
        for line, tender in enumerate(dated(event.tenders, event.day), 1)
    }
    asked = tuple(tender.quantity for tender in tenders.values())
    for cut in standing(log, TenderCut).values():
        if cut.about in tenders:
            tenders[cut.about] = tenders[cut.about]._replace(quantity=cut.bonds)
    result = next((event.bonds for event in standing(log, OfferResult).values() if event.offer == offer.key), None)
    return offer._replace(tenders=tuple(tenders.values()), lines=tuple(tenders), asked=asked, result=result)


def offers(schedule: Schedule, log: Log) -> dict[PaymentKey, Offer]:
    """An offer lapses when a call or maturity repays its bonds first."""
    terms = schedule.terms
    found = [
        Offer(put_key(put.coupon), "put", *put_dates(terms, put, schedule.reference), put.price, coupon=put.coupon)
        for put in terms.puts
    ]
    found += [
        Offer(buyback_key(number), "buyback", e.opens, e.closes, e.purchase, e.price, e.limit, e.accrued, e.rounding)
        for number, e in standing(log, Buyback).items()
    ]
    return {offer.key: with_tenders(offer, log) for offer in found if schedule.is_live(offer.purchase)}


def offer_with(live: Mapping[PaymentKey, Offer], line: ListLine) -> Offer | None:
    """The offer that a tender was made to, unless it has lapsed."""
    return next((offer for offer in live.values() if line in offer.lines), None)


def _seller(tender: Tender, asked: int, bonds: int) -> Holder:
    """The cost is that of all the bonds tendered, so it is cut with them."""
    cost = tender.cost and divide(to_kopecks(tender.cost) * bonds, asked * 100, 2)
    return tender.holder._replace(quantity=bonds, cost=cost)


def settle_offer(schedule: Schedule, offer: Offer) -> Settlement:
    value, taken = schedule.leaving(offer.purchase), offer.taken()
    price = percent_of(value.face, offer.price)
    payment = Payment(
        offer.key,
        offer.kind,
        value.coupon,
        offer.closes,
        offer.purchase,
        value.accrued if offer.accrued else ZERO,
        price,
        offer.bought,
        value.status if offer.accrued else "final",
        not schedule.reference.calendar.is_known(offer.purchase),
        price - value.face,
    )
    lines = zip(offer.tenders, offer.asked, taken, strict=True)
    return Settlement(in_roubles(schedule, payment), [_seller(*line) for line in lines if line[-1]])
