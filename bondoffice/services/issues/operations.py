"""Recording an event of an issue's life, and reversing it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import Problems, require_reason
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError, Problem, refuse_errors, warning
from bondoffice.core.life import events as ev
from bondoffice.core.life.covenants import covenant_checks, opened_rights
from bondoffice.core.life.deals import deals_of
from bondoffice.core.life.event_checks import check_event
from bondoffice.core.life.event_conflicts import check_claimants, check_holdings, require_consistent
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import coupon_key
from bondoffice.core.parties.holders import Holder, HolderList, folded_name
from bondoffice.core.parties.identity import tell_apart
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.ledger.deal_money import match_deals
from bondoffice.services.ledger.holder_lists import holders_of, list_for, lists_of, save_list
from bondoffice.services.ledger.journal import closed_through
from bondoffice.services.ledger.ledger import active_registers
from bondoffice.services.ledger.past import keep_settled_figures
from bondoffice.store.issues import events

_DETAILS = ev.Tender._fields[3 : ev.Tender._fields.index("cost")]


class Proposal(NamedTuple):
    """`added` is the event and any that follow from it."""

    before: Issue
    after: Issue
    added: list[ev.Recorded]
    warnings: list[Problem]


def _touched(desk: Desk, before: Issue, after: Issue) -> Iterator[Problem]:
    """An approved payment that changes is flagged and corrected. One that would vanish has to be cancelled first."""
    old, new = ({payment.key: payment for payment in issue.payments} for issue in (before, after))
    for key in dict.fromkeys(register.payment.key for register in active_registers(desk, before.id)):
        if key not in old or (old[key], before.settlements.get(key)) == (new.get(key), after.settlements.get(key)):
            continue
        if key in new and new[key].status != "unset":
            message = _("“{payment}” has an approved register. It will be flagged as changed.")
            yield warning(message.format(payment=old[key].title))
        else:
            message = _("Money depends on this: “{payment}” has an approved register. Cancel that first.")
            yield Problem(message.format(payment=old[key].title))


def _in_closed_period(desk: Desk, before: Issue, after: Issue) -> Iterator[Problem]:
    """The debt's figures follow a late deal at once, and the closed entries do not."""
    closed = closed_through(desk)
    if closed and after.terms.role == "issuer":
        old, new = ([deal for deal in deals_of(issue) if deal.day <= closed] for issue in (before, after))
        if old != new:
            message = _(
                "The accounts are closed through {day}, so this deal is posted on the first open day, and the "
                "auditor's note will differ from them. To post it on its own day, reopen the period under Accounts."
            )
            yield warning(message.format(day=wording.day(closed)))


def effects_on_the_book(desk: Desk, before: Issue, after: Issue) -> list[Problem]:
    """Of recording an operation or reversing one: on approved registers, and then on closed accounts."""
    return [*_touched(desk, before, after), *_in_closed_period(desk, before, after)]


def _from_list(tender: ev.Tender, listed: dict[str, Holder]) -> ev.Tender:
    """Fill what a tender leaves blank from the holder list. Bank details are taken whole or not at all."""
    holder = listed.get(tender.holder.identity)
    if holder is None:
        return tender
    bank = () if not (tender.account or holder.payee) else ("account", "bic", "bank", "corr_account")
    return tender._replace(
        **{k: getattr(holder, k) for k in _DETAILS if k not in bank and getattr(tender, k) in ("", None, False)}
    )


def _by_identity_and_name(holders: list[Holder]) -> dict[str, Holder]:
    """Namesakes are never guessed, so a name that two holders have finds neither."""
    whose: dict[str, set[int]] = defaultdict(set)
    for number, holder in zip(tell_apart(holders), holders, strict=True):
        whose[folded_name(holder.name)].add(number)
    named = {name: holder for holder in holders if len(whose[name := folded_name(holder.name)]) == 1}
    return named | {holder.inn: holder for holder in holders if holder.inn}


def _rights(issue: Issue, event_id: int, today: date) -> list[ev.DemandRight]:
    """The rights to demand that a fact opens by breaching a covenant."""
    return [
        check.right()
        for check in covenant_checks(issue)
        if check.source == event_id
        and check.breach
        and check.key not in opened_rights(issue)
        and issue.terms.start <= check.breach < issue.schedule.maturity
        and not (check.waiting and check.breach > today)
    ]


def _check_claimants(desk: Desk, issue: Issue, event: ev.Claims, latest: HolderList | None) -> Problems:
    payment = issue.payment(event.payment)
    if not payment.to_all:
        yield from check_claimants(event.tenders, issue.settlements[payment.key].holders, payment.record_date)
    elif listed := list_for(desk, issue, payment) or latest:
        holders = [*holders_of(desk, listed.set_id), *issue.gone_while_late(payment)]
        yield from check_claimants(event.tenders, holders, listed.as_of)


def _pinned(event: ev.Event, issue: Issue) -> ev.Event:
    """With what a later change of currency or rate must not rewrite."""
    if isinstance(event, ev.RateByHand):
        return replace(event, currency=issue.terms.currency)
    if (
        isinstance(event, ev.LatePayment)
        and event.amount is None
        and issue.terms.is_foreign
        and event.payment in issue.missed
    ):
        return replace(event, amount=issue.missed[event.payment].owed(event.day))
    return event


def _rate_moved(event: ev.Event, issue: Issue) -> list[Problem]:
    """A call inside a period takes that coupon's place, on another day."""
    if not isinstance(event, ev.Call) or not issue.terms.start <= event.on <= issue.schedule.maturity:
        return []
    period = issue.schedule.period_on(event.on)
    if event.on < period.end and period.exchange and period.exchange.reason:
        return [
            Problem(
                _(
                    "Coupon {number} has an exchange rate set by hand for another day. Reverse that first.",
                    number=period.number,
                )
            )
        ]
    return []


def propose(desk: Desk, issue_id: int, event: ev.Event) -> Proposal:
    """The issue as the event would leave it, or InputError."""
    before = desk.issue(issue_id)
    listed = max((item for item in lists_of(desk, issue_id) if item.as_of <= event.day), default=None)
    if (latest := max(lists_of(desk, issue_id), default=None)) and isinstance(
        event, ev.Tenders | ev.Demands | ev.Claims | ev.Voided
    ):
        known = _by_identity_and_name(holders_of(desk, latest.set_id))
        event = replace(event, tenders=tuple(_from_list(tender, known) for tender in event.tenders))
    problems = [*check_event(event, before), *_rate_moved(event, before)]
    refuse_errors(problems)
    event = _pinned(event, before)
    added = [ev.Recorded(desk.book.next_id("events"), event)]
    after = replace(before, log=(*before.log, *added))
    if isinstance(event, ev.CovenantFact):
        added += (
            ev.Recorded(n, right) for n, right in enumerate(_rights(after, added[0].id, desk.today), added[0].id + 1)
        )
        after = replace(before, log=(*before.log, *added))
    require_consistent(after)
    if listed and isinstance(event, ev.Tenders | ev.Demands) and not event.holdings_checked:
        refuse_errors(check_holdings(after, event.tenders, holders_of(desk, listed.set_id), listed.as_of))
    if isinstance(event, ev.Claims) and not event.holdings_checked:
        refuse_errors(_check_claimants(desk, before, event, listed))
    problems += effects_on_the_book(desk, before, after)
    refuse_errors(problems)
    return Proposal(before, after, added, problems)


@changes_book
def record(desk: Desk, issue_id: int, event: ev.Event) -> int:
    before, after, added, _warnings = propose(desk, issue_id, event)
    with desk.action(N_("Recorded: {what}, {day}"), issue_id, what=event.TITLE, day=event.day) as action:
        if isinstance(event, ev.Position):
            action.changes = [Change(N_("Bonds"), None, event.bonds)]
        elif isinstance(event, ev.Reminder):
            action.changes = [Change(N_("Reminder"), None, event.text)]
        keep_settled_figures(desk, before, after)
        for item in added:
            events.add(desk.book, issue_id, item)
        match_deals(desk, before)
    return added[0].id


def propose_reversal(desk: Desk, issue_id: int, event_id: int) -> Issue:
    before = desk.issue(issue_id)
    if event_id not in before.events(ev.Event):
        raise InputError(_("This operation is already reversed."))
    breaches = {check.key for check in covenant_checks(before) if check.source == event_id}
    gone = {event_id, *(number for number, right in before.events(ev.DemandRight).items() if right.breach in breaches)}
    after = replace(before, log=tuple(i._replace(reversed="?") if i.id in gone else i for i in before.log))
    require_consistent(after)
    refuse_errors(_touched(desk, before, after))
    return after


@changes_book
def reverse(desk: Desk, issue_id: int, event_id: int, reason: str) -> None:
    before, after = desk.issue(issue_id), propose_reversal(desk, issue_id, event_id)
    standing = before.events(ev.Event)
    gone = standing.keys() - after.events(ev.Event).keys()
    require_reason(reason)
    event = standing[event_id]
    with desk.action(
        N_("Reversed: {what}, {day} ({reason})"), issue_id, what=event.TITLE, day=event.day, reason=reason
    ):
        keep_settled_figures(desk, before, after)
        for number in gone:
            events.reverse(desk.book, number, reason)
        match_deals(desk, before)


def allotment_as_list(desk: Desk, issue_id: int) -> None:
    """Make the buyers the first coupon's holder list."""
    issue = desk.issue(issue_id)
    buyers: dict[str, Holder] = {}
    for order, bonds, _refusal in (fill for fills in issue.fills.values() for fill in fills if fill.bonds):
        holder = Holder(order.name, bonds, order.inn, qualified=order.qualified)
        earlier = buyers.get(holder.identity)
        buyers[holder.identity] = earlier._replace(quantity=earlier.quantity + bonds) if earlier else holder
    save_list(desk, issue, issue.payment(coupon_key(1)), list(buyers.values()), _("Placement"))
