"""Closing a period, after which its postings never change, and reopening it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from bondoffice.core.accounts.postings import Entry, Lines, Source
from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import not_future, require_reason
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.ledger.statements import Match
from bondoffice.core.ledger.summary import Summary
from bondoffice.core.life.issue import Issue
from bondoffice.core.market.workdays import DAY
from bondoffice.i18n import N_, _, ngettext
from bondoffice.services.accounts.agreement import reconcile
from bondoffice.services.accounts.issuers import unassigned_on
from bondoffice.services.bank.statements import exceptions
from bondoffice.services.book.desk import Desk, changes_book, reads_book
from bondoffice.services.book.edits import changed_meanwhile
from bondoffice.services.ledger import journal, ledger
from bondoffice.services.ledger.coverage import Query, paid_without_list
from bondoffice.store.ledger import journal as stored


def _of_bank(desk: Desk, through: date) -> Iterator[str]:
    for item in reconcile(desk, through):
        for gap in item.gaps:
            text = _("Account {account} has no statement for {days}.")
            if gap.is_covered:
                text = _("The statements of account {account} miss {amount} on {days}.")
            elif gap.unseen:
                text = _("Account {account} has no statement for {days}; its balance changed by {amount}.")
            amount, days = wording.roubles(abs(gap.unseen)), gap.days
            yield text.format(account=item.account, days=days, amount=amount)
        if item.marks and not item.has_statements:
            yield _("Account {account} has no statements, so nothing confirms its payments.", account=item.account)
        elif item.bank is not None and item.bank != item.book:
            text = _("Account {account} has {book} in the book and {bank} in the bank.")
            yield text.format(account=item.account, book=wording.roubles(item.book), bank=wording.roubles(item.bank))


def _payments_with(desk: Desk, through: date, amount_of: Callable[[Summary], Decimal]) -> Iterator[str]:
    for issue, item in ledger.recorded_standings(desk):
        if (amount := amount_of(item.record.summary)) and item.payment.payment_date <= through:
            yield f"{issue.mention(item.payment)}, {wording.roubles(amount)}"


def _unrecorded(desk: Desk, through: date) -> Iterator[str]:
    for issue in desk.issues():
        due = [p for p in issue.payments_from(ledger.open_from(desk, issue)) if p.payment_date <= through]
        for item in ledger.standings_among(desk, issue, due):
            if item.state in ("overdue", "unconfirmed", "to-approve", "estimate", "unset", "changed", "to-send"):
                yield issue.mention(item.payment)


@reads_book
def not_in_order(desk: Desk, through: date) -> list[str]:
    found = list(_of_bank(desk, through))
    if count := sum(match.verdict == "unmatched" and match.line.day <= through for match in exceptions(desk)):
        found.append(ngettext("{n} statement line is not matched.", "{n} statement lines are not matched.", count))
    if names := list(_unrecorded(desk, through)):
        found.append(_("Due, and not approved or not sent: {payments}.", payments=wording.first_few(names, 4, "; ")))
    if names := list(_payments_with(desk, through, lambda summary: summary.overpaid - summary.to_set_off)):
        found.append(_("Overpaid, and not settled: {payments}.", payments=wording.first_few(names, 4, "; ")))
    if any(item.entry.estimate and item.entry.day <= through for item in journal.entries(desk, through) if not item.id):
        found.append(_("Some accruals are estimates. Enter the latest rates under Reference."))
    return found


@reads_book
def worth_a_mention(desk: Desk, through: date) -> list[str]:
    """The books are in order with these: an issuer may pay ahead, and money that came back is a debt like any other."""
    sums = [f"{issuer.name}, {wording.roubles(amount)}" for issuer, amount in unassigned_on(desk, through)]
    found = [_("Unassigned money of issuers: {sums}.", sums=wording.first_few(sums, 4, "; "))] if sums else []
    if names := list(_payments_with(desk, through, lambda summary: summary.returned)):
        found.append(_("Returned, and not sent again: {payments}.", payments=wording.first_few(names, 4, "; ")))
    if names := list(_payments_with(desk, through, lambda summary: summary.held - summary.returned)):
        found.append(_("Held, and still owed: {amount}.", amount=wording.first_few(names, 4, "; ")))
    first = max(date(through.year, 1, 1), (journal.closed_through(desk) or date.min) + DAY)
    if names := paid_without_list(desk, Query(first, through), Issue.is_one_sum):
        text = _(
            "Paid outside the book and not recorded, so the reports are partial: {payments}. To count them, open one "
            "and press Record the whole year before you close."
        )
        found.append(text.format(payments=wording.first_few(names, 4, "; ")))
    return found


def posted_late(desk: Desk, matches: Sequence[Match]) -> str:
    """What to say of a statement's new lines that fall in a closed period."""
    closed = journal.closed_through(desk)
    if not (closed and (count := sum(match.verdict != "known" and match.line.day <= closed for match in matches))):
        return ""
    return ngettext(
        "{n} line is of the period closed through {closed}, so it is posted on the first open day, {day}.",
        "{n} lines are of the period closed through {closed}, so they are posted on the first open day, {day}.",
        count,
        closed=wording.day(closed),
        day=wording.day(closed + DAY),
    )


@changes_book
def close_period(desk: Desk, through: date, shown: Sequence[str] | None = None) -> list[str]:
    """Gives what was not in order. `shown` is what the user saw of that."""
    refuse_errors(not_future(through, desk.today))
    if (closed := journal.closed_through(desk)) and through <= closed:
        raise refusal(_("The accounts are already closed through {day}.", day=wording.day(closed)), "day")
    doubts = not_in_order(desk, through)
    if shown is not None and doubts != list(shown):
        raise changed_meanwhile(doubts)
    unkept: dict[Source, dict[Entry, Lines]] = defaultdict(dict)
    for item in journal.entries(desk, through):
        if not item.id and item.entry.day <= through:
            unkept[item.source][item.entry] = {(0, 0): item.amount}
    with desk.action(N_("Closed the accounts through {day}"), day=through) as action:
        action.changes = [Change(N_("Not in order"), None, doubt) for doubt in doubts]
        for source, entries in unkept.items():
            stored.add(desk.book, source, entries)
        stored.close_through(desk.book, through)
    return doubts


@changes_book
def reopen(desk: Desk, since: date, reason: str) -> None:
    closed = journal.closed_through(desk)
    if closed is None:
        raise InputError(_("No period is closed."))
    if since > closed:
        raise refusal(_("The accounts are closed only through {day}.", day=wording.day(closed)), "day")
    require_reason(reason)
    with desk.action(N_("Reopened the accounts from {day} ({reason})"), day=since, reason=reason):
        stored.close_through(desk.book, since - DAY)
