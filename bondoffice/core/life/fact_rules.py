"""What a reportable fact, and the voiding of an issue, must satisfy to be recorded."""

from collections import Counter
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import Problems
from bondoffice.core.common.problems import Problem
from bondoffice.core.life import events as ev
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.operation_rules import not_after, not_before, repeated, within_window
from bondoffice.core.life.placement import last_day, sales, suspensions
from bondoffice.core.market.workdays import DAY
from bondoffice.i18n import _


def _pause(event: ev.Fact, issue: Issue) -> Problems:
    since, until = next(reversed(suspensions(issue.log)), (None, None))
    is_suspended = until == date.max
    if event.occasion == "resumed":
        if since is None or not is_suspended:
            yield Problem(_("The placement is not suspended. Record its suspension first."), "occasion")
        else:
            yield from not_before(event.day, since, _("It was not suspended yet."))
    elif is_suspended:
        yield repeated("occasion")
    else:
        yield from not_before(event.day, until or event.day, _("The placement had not resumed yet."))
        ends = [
            last_day(issue.terms, issue.reference.calendar),
            *(e.day for e in issue.events(ev.PlacementResults).values()),
        ]
        yield from not_after(
            event.day, min(filter(None, ends), default=event.day), _("The placement has ended by then.")
        )
        days = (sale.day for sale in sales(issue.log))
        yield from not_before(event.day, max(days, default=event.day), _("Orders were still being filled."))


def check_fact(event: ev.Fact, issue: Issue) -> Problems:
    if event.occasion in ("suspended", "resumed"):
        yield from _pause(event, issue)
    if event.occasion == "start-changed" and event.was in (None, issue.terms.start):
        message = _("Enter the new start in the terms, and the one announced before it here.")
        yield Problem(message, "was")
    if event.occasion == "other" and not event.text:
        yield Problem(_("Fill this in."), "text")
    if event.occasion in ("paying-agent", "purchase-agent") and not event.text:
        yield Problem(_("Say who is appointed or dismissed."), "text")


def _buyers(event: ev.Voided, issue: Issue) -> Problems:
    start, listed = issue.terms.start, Counter[object]()
    yield from within_window(event.tenders, start, start, event.day)
    for tender in event.tenders:
        listed[tender.day or start] += tender.quantity
    if listed.total() != (outstanding := issue.our_part(issue.bonds_outstanding(event.day), event.day)):
        message = _("The list has {listed} bonds, and we pay on {outstanding}. Correct the list.")
        yield Problem(message.format(listed=wording.count(listed.total()), outstanding=wording.count(outstanding)))
    placed = Counter[object]()
    for move in (move for move in issue.moves if move.source == "unplaced"):
        placed[move.day] += move.bonds
    prices = {(move.day, move.price) for move in issue.moves if move.source == "unplaced"}
    if len(prices) > len(placed):
        yield Problem(_("Bonds were placed at several prices on one day, so a buyer's own price is not known."))
    if sales(issue.log) and listed - placed:
        days = ", ".join(
            f"{wording.day(m.day)} ({wording.count(m.bonds)})" for m in issue.moves if m.source == "unplaced"
        )
        yield Problem(_("Give each line the day on which its bonds were placed: {days}.", days=days))


def check_voided(event: ev.Voided, issue: Issue) -> Problems:
    if issue.schedule.uncalled:
        yield repeated() if issue.schedule.is_void else Problem(_("The issue has been called. Reverse the call first."))
        return
    # A put or buyback that was still to come lapses.
    lapsing = {item.payment.untranslated_title[0] for item in issue.purchases if item.payment.key in issue.offers}
    last_move = max(move.day for move in issue.moves if move.title not in lapsing)
    yield from not_before(event.day, last_move, _("Bonds change hands after that day."))
    yield from not_after(event.day, issue.schedule.maturity - DAY, _("The issue has matured by then."))
    yield from not_before(event.pay_on, event.day, _("The issue was not declared failed or void yet."), "pay_on")
    yield from _buyers(event, issue)
