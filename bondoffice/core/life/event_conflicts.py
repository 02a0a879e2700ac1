"""Whether an issue's terms and events still make sense together, after any change to either."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import Problems
from bondoffice.core.common.problems import InputError, Problem, errors, refuse_errors
from bondoffice.core.life import events as ev
from bondoffice.core.life.amendments import amended
from bondoffice.core.life.bond_moves import balance_after
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import buyback_key, put_key
from bondoffice.core.life.placement import suspensions
from bondoffice.core.parties.holders import Holder
from bondoffice.core.terms.validation import check_terms
from bondoffice.i18n import _


class Blocked(NamedTuple):
    tender: ev.Tender
    received: date
    until: date  # the day it is released or paid


def require_consistent(issue: Issue) -> None:
    if issue.log:
        clash = _("This clashes with a recorded operation:")
        refuse_errors(Problem(f"{clash} {p.message}") for p in errors(check_terms(amended(issue.terms, issue.log))))
    issue.payments  # noqa: B018 - working it out is the check
    if issue.log:
        refuse_errors(_orphans(issue))
        refuse_errors(_shortage(issue))
        if issue.schedule.is_open_ended and any(demand.state == "lapsed" for demand in issue.demands):
            raise InputError(_("A demand would fall due after the last listed period. List more periods in the terms."))
        refuse_errors(_overbooked(issue))


def _held_before_return(issue: Issue, event: ev.Voided) -> int:
    returned = (
        item.payment.bonds for item, day in issue.deliveries if item.payment.kind == "return" and day <= event.day
    )
    return issue.our_part(issue.bonds_outstanding(event.day) + sum(returned), event.day)


def _stands_alone(issue: Issue, event: ev.Event) -> bool:
    """False if what the event refers to is gone."""
    match event:
        case ev.Tenders(offer=offer) | ev.OfferResult(offer=offer):
            puts = (put_key(put.coupon) for put in issue.terms.puts)
            return offer in (*puts, *map(buyback_key, issue.events(ev.Buyback)))
        case ev.RightDisclosed(right=right) | ev.Waiver(right=right) | ev.Demands(right=right):
            return right in issue.rights
        case ev.Decision():
            return event.about.event_id in ((*issue.events(ev.Demands), *issue.events(ev.Claims)))
        case ev.TenderCut():
            return event.about.event_id in issue.events(ev.Tenders)
        case ev.DemandsPaid(payment=payment):
            return any(demand.payment == payment for demand in issue.demands)
        case ev.Missed(payment=payment) | ev.LatePayment(payment=payment) | ev.Claims(payment=payment):
            late = issue.missed.get(payment)
            return late is not None and late.from_issuer() <= late.amount and late.payment.bonds > 0
        case ev.RateByHand(currency=currency):
            return currency in ("", issue.terms.currency)
        case ev.OtherDebtPaid(debt=debt):
            return debt in issue.events(ev.OtherDebt)
        case ev.Fact(occasion="resumed"):
            return any(until == event.day for _since, until in suspensions(issue.log))
        case ev.Allotment() | ev.Tranche() if any(since < event.day < until for since, until in suspensions(issue.log)):
            return False
        case ev.Voided(tenders=tenders):
            is_placed = issue.terms.start <= event.day < (issue.schedule.uncalled or issue.schedule).maturity
            return is_placed and sum(tender.quantity for tender in tenders) == _held_before_return(issue, event)
        case ev.Allotment() | ev.Tranche() | ev.OwnPurchase() | ev.Resale():
            return issue.schedule.is_live(event.day)
    return True


def _orphans(issue: Issue) -> Problems:
    message = _("“{what}” of {day} depends on this. Reverse that operation first.")
    for event in issue.events(ev.Event).values():
        if not _stands_alone(issue, event):
            yield Problem(message.format(what=_(event.TITLE), day=wording.day(event.day)))


def _shortage(issue: Issue) -> Problems:
    for day in dict.fromkeys(move.day for move in issue.moves):
        balance = balance_after(issue.terms.quantity, issue.moves, day)
        if min(balance) < 0:
            message = (
                _("On {day} the issuer would be {count} bonds short on its own account. Use fewer.")
                if balance.own < 0
                else _("On {day} that is {count} more bonds than are outstanding. Use fewer.")
            )
            yield Problem(message.format(day=wording.day(day), count=wording.count(-min(balance))), "bonds")
            return


def blocked(issue: Issue) -> Iterator[Blocked]:
    for offer in issue.offers.values():
        yield from (Blocked(tender, tender.day or offer.opens, offer.purchase) for tender in offer.tenders)
    for demand in issue.demands:
        released = demand.pay_on if demand.stands else demand.decided or demand.received
        yield Blocked(demand.tender, demand.received, released)


def _overbooked(issue: Issue) -> Problems:
    spans: Counter[tuple[date, date]] = Counter()
    for tender, first, until in blocked(issue):
        spans[first, until] += tender.quantity
    for day in sorted({first for first, _until in spans} | {move.day for move in issue.moves}):
        held = sum(bonds for (first, until), bonds in spans.items() if first <= day < until)
        if held > (outstanding := issue.bonds_outstanding(day)):
            message = _("On {day}, {held} bonds would be tendered, but {outstanding} are outstanding. Check the list.")
            yield Problem(
                message.format(day=wording.day(day), held=wording.count(held), outstanding=wording.count(outstanding))
            )
            return


def check_holdings(issue: Issue, tenders: Sequence[ev.Tender], holders: Sequence[Holder], as_of: date) -> Problems:
    """`issue` already has the tenders. Whatever a holder has tendered or sold since the list counts against it."""
    free: Counter[str] = Counter()
    for holder in holders:
        free[holder.identity] += holder.quantity
    listed, asked = free.copy(), {tender.holder.identity: tender.name for tender in tenders}
    theirs = [item for item in blocked(issue) if item.tender.holder.identity in asked]
    latest = max((received for _tender, received, _until in theirs), default=as_of)
    for tender, received, until in theirs:
        if received <= latest < until:
            free[tender.holder.identity] -= tender.quantity
    for purchase in issue.purchases:
        if as_of < purchase.payment.payment_date <= latest:
            for seller in purchase.holders:
                free[seller.identity] -= seller.quantity
    short = _("{name} has tendered {asked} bonds, but has {listed} on the list of {day}.")
    stranger = _("{name} is not on the list of {day}. Check the name or give the INN.")
    for identity, name in asked.items():
        if free[identity] < 0:
            values = {
                "listed": wording.count(listed[identity]),
                "asked": wording.count(listed[identity] - free[identity]),
            }
            message = short if listed[identity] else stranger
            yield Problem(message.format(name=name, day=wording.day(as_of), **values), "holdings_checked")


def check_claimants(claims: Sequence[ev.Tender], holders: Sequence[Holder], as_of: date) -> Problems:
    """Nobody claims on more bonds than the list gives them."""
    listed: Counter[str] = Counter()
    for holder in holders:
        listed[holder.identity] += holder.quantity
    asked: Counter[str] = Counter()
    message = _("{name} claims on {asked} bonds, but has {listed} on the list of {day}.")
    for claim in claims:
        identity = claim.holder.identity
        asked[identity] += claim.quantity
        if asked[identity] > listed[identity]:
            sizes = {"asked": wording.count(asked[identity]), "listed": wording.count(listed[identity])}
            yield Problem(message.format(name=claim.name, day=wording.day(as_of), **sizes), "holdings_checked")
