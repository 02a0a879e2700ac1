"""Placement: who gets how many bonds, at what price, and until when."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from bondoffice.core.common.money import ZERO, percent_of
from bondoffice.core.common.problems import refusal
from bondoffice.core.life.events import Allotment, Auction, Fact, Log, Order, OrderBook, Tranche, standing
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.core.schedule.periods import Schedule
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _


class Fill(NamedTuple):
    order: Order
    bonds: int
    refusal: str = ""


def ineligible(terms: Terms, order: Order) -> str:
    if order.price is not None and order.price != terms.placement.price:
        return _("Another price")
    if not order.reserved:
        return _("No money reserved")
    if order.at_issuers_expense:
        return _("At the issuer's expense")
    if order.unfriendly:
        return _("Tied to an unfriendly state")
    if terms.qualified_only and order.qualified is False:
        return _("Not a qualified investor")
    return ""


def demand_by_rate(terms: Terms, bids: Sequence[Order]) -> list[tuple[Decimal, int]]:
    """For each rate bid, the bonds asked for at it or under it."""
    asked: Counter[Decimal] = Counter()
    for bid in bids:
        if bid.rate is not None and bid.quantity and not ineligible(terms, bid):
            asked[bid.rate] += bid.quantity
    rates = sorted(asked)
    return list(zip(rates, accumulate(asked[rate] for rate in rates), strict=True))


def suggested_rate(terms: Terms, bids: Sequence[Order]) -> Decimal:
    """The lowest rate that places everything, else the highest bid."""
    if not (demand := demand_by_rate(terms, bids)):
        raise refusal(_("No bid can be filled. Check the list."))
    return next((rate for rate, bonds in demand if bonds >= terms.quantity), demand[-1][0])


def promised(terms: Terms, event: Allotment, order: Order) -> int | None:
    """The bonds that the issuer has decided to sell on an order; None if it only takes its turn."""
    if isinstance(event, Auction) or terms.placement.method == "auction":
        return None
    if order.fill is not None:
        return min(order.fill, order.quantity)
    return order.quantity if order.preliminary and isinstance(event, OrderBook) else None


def allot(terms: Terms, event: Allotment, supply: int) -> list[Fill]:
    """The fills in the list's order. Ties go to the earlier line."""
    orders = event.orders

    def turn(place: int) -> tuple[object, ...]:
        order = orders[place]
        arrival = order.at or datetime.max
        if isinstance(event, Auction):
            return order.rate or ZERO, arrival
        contracted = order.preliminary and isinstance(event, OrderBook)
        return not contracted, promised(terms, event, order) is None, arrival

    fills = [Fill(order, 0, ineligible(terms, order)) for order in orders]
    for place in sorted(range(len(orders)), key=turn):
        order = orders[place]
        if isinstance(event, Auction) and (order.rate is None or order.rate > event.rate):
            continue
        if not fills[place].refusal:
            bonds = promised(terms, event, order)
            # Only the issuer's own decision goes beyond an approximate quantity.
            if bonds is None or not terms.placement.approximate:
                bonds = min(max(supply, 0), order.quantity if bonds is None else bonds)
            fills[place] = Fill(order, bonds)
            supply -= bonds
    return fills


def allotments(terms: Terms, log: Log) -> dict[int, list[Fill]]:
    left, found = terms.quantity - sum(event.bonds for event in standing(log, Tranche).values()), {}
    for number, event in sorted(standing(log, Allotment).items(), key=lambda item: item[1].day):
        found[number] = allot(terms, event, left)
        left -= sum(fill.bonds for fill in found[number])
    return found


def sales(log: Log) -> list[Allotment | Tranche]:
    """With none recorded, the whole issue counts as placed on its first day."""
    return [*standing(log, Allotment).values(), *standing(log, Tranche).values()]


def sale_price(schedule: Schedule, day: date, percent: Decimal | None = None) -> Decimal | None:
    """At the terms' own price unless one is given, with accrued interest; None while the coupon is unset."""
    face, accrued, *_rest = (schedule.uncalled or schedule).leaving(day)
    return None if accrued is None else percent_of(face, percent or schedule.terms.placement.price) + accrued


def suspensions(log: Log) -> list[tuple[date, date]]:
    """Each with the day on which the placement resumed, which is `date.max` until it does."""
    found: list[tuple[date, date]] = []
    for fact in sorted(standing(log, Fact).values(), key=lambda fact: fact.day):
        if fact.occasion == "suspended":
            found.append((fact.day, date.max))
        elif fact.occasion == "resumed" and found:
            found[-1] = found[-1][0], fact.day
    return found


def last_day(terms: Terms, calendar: WorkCalendar) -> date | None:
    """The earliest of the limits that the terms put on the placement."""
    rules, limits = terms.placement, []
    if rules.last_day:
        limits.append(rules.last_day)
    if rules.working_days is not None:
        limits.append(calendar.shift(terms.start, rules.working_days))
    if rules.registered:
        limits.append(rules.registered + relativedelta(months=rules.within_months))
    return min(limits, default=None)


def fixing_deadline(terms: Terms, calendar: WorkCalendar) -> date:
    """The last day to fix and disclose the first rates, call dates and part repayments."""
    return calendar.shift(terms.start, -terms.placement.lead_days, terms.placement.lead_unit)
