"""What is unusual about a register's holders and accounts, and who may not be its approver."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from bondoffice.core.ledger import payment_doubts
from bondoffice.core.ledger.facts import payee_for
from bondoffice.core.ledger.payment_doubts import Destination, Doubt
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life import events as ev
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import guarantee_key
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import Holder
from bondoffice.core.parties.identity import DoubtfulPair
from bondoffice.core.parties.own_details import Profile
from bondoffice.i18n import _
from bondoffice.progress import collector_paused
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.holders.holder_identity import doubtful, pair_texts
from bondoffice.services.ledger.holder_lists import list_for, lists_of
from bondoffice.services.ledger.ledger import active_registers, ledger_of_holder, obligation_ids
from bondoffice.services.registers.register_preview import RegisterPreview
from bondoffice.store.book.sql import AMONG, among
from bondoffice.store.holders import holder_accounts, holders
from bondoffice.store.holders.holder_accounts import AccountAtBank
from bondoffice.store.ledger import ledger


class RegisterDoubts(NamedTuple):
    """`barred` says why this user may not approve, and is empty if they may."""

    to_tick: list[Doubt]
    pairs: list[DoubtfulPair]
    barred: str = ""


def _going(desk: Desk, issue: Issue, preview: RegisterPreview) -> list[Destination]:
    decided = ledger.new_accounts(desk.book, obligation_ids(desk, issue.id).get(preview.inputs.payment.key))
    found = []
    for item in preview.lines:
        holder = item.line.holder
        payee = payee_for(item.ref.holder_id, holder, decided)
        if payee.account and item.line.gross > 0:
            found.append(Destination(item.ref, holder, payee))
    return found


def _accounts_before(desk: Desk, going: Sequence[Destination]) -> dict[int, set[AccountAtBank]]:
    """Those of the last payment. For someone never paid, those of earlier lists, or the one a decision replaced."""
    several = holder_accounts.with_other_accounts(desk.book)
    # Details that are not in the book yet are a tender's, or the depository's.
    suspects = [item for item in going if item.ref.holder_id in several or item.ref.details_id < 0]
    ids, now = {item.ref.holder_id for item in suspects}, {item.ref for item in suspects}
    found = holder_accounts.last_accounts(desk.book, ids)
    never_paid = ids - found.keys()
    for ref, line in holders.details_where(desk.book, f"holder_id {AMONG}", among(never_paid)).items():
        if line.account and ref not in now:
            found.setdefault(ref.holder_id, set()).add((line.account, line.bic))
    replaced = [i for i in suspects if i.ref.holder_id in never_paid and i.holder.account not in ("", i.payee.account)]
    for item in replaced:
        found.setdefault(item.ref.holder_id, set()).add((item.holder.account, item.holder.bic))
    return found


def _places_taken(desk: Desk, issue: Issue, preview: RegisterPreview) -> dict[int, Holder]:
    """Since the issue's last approved list or, with none, since the list loaded before this one."""
    current = list_for(desk, issue, preview.inputs.payment)
    if current is None or preview.is_correction:
        return {}
    earlier = [item for item in lists_of(desk, issue.id) if item.id != current.id]
    approved = [register.frozen.inputs.digest for register in active_registers(desk, issue.id)][-1:]
    last = [item for item in lists_of(desk, issue.id) if item.digest in approved] or earlier
    if not last:
        return {}
    gone = dict(holders.lines_only_in(desk.book, last[-1].set_id, current.set_id))
    come = dict(holders.lines_only_in(desk.book, current.set_id, last[-1].set_id))
    left = [line for key, line in gone.items() if key not in come]
    return payment_doubts.successors(left, {key: line for key, line in come.items() if key not in gone})


def _newly_shared(desk: Desk, going: Sequence[Destination], moved: Sequence[Destination]) -> list[list[Destination]]:
    """Holders who were approved on one account before are routine."""
    groups = payment_doubts.sharing(going)
    seen = holder_accounts.approved_before(desk.book, (item.ref.details_id for group in groups for item in group))
    seen -= {item.ref.details_id for item in moved}
    return [group for group in groups if any(item.ref.details_id not in seen for item in group)]


def entered_by(desk: Desk, issue: Issue, payment: Payment) -> set[str]:
    """Who loaded the payment's list, or recorded its tenders, demands or claims."""
    if issue.needs_list(payment):
        listed = list_for(desk, issue, payment)
        return {listed.user} if listed else set()
    ids = {demand.line[0] for demand in issue.demands if demand.payment == payment.key}
    ids |= {number for number, event in issue.events(ev.Tenders).items() if event.offer == payment.key}
    ids |= {number for number, event in issue.events(ev.OfferResult).items() if event.offer == payment.key}
    ids |= {number for number in issue.events(ev.Claims) if guarantee_key(number) == payment.key}
    return {item.user for item in issue.log if item.id in ids}


def who_entered(desk: Desk, account: str) -> str:
    """The last to put this account into our own details or an issuer's."""
    changes = ((entry.user, change) for entry in desk.history() for change in entry.changes)
    return next((user for user, item in changes if item.what.endswith(".account") and item.after == account), "")


def _changed_by(desk: Desk, issue: Issue, going: Sequence[Destination], moved: Sequence[Destination]) -> set[str]:
    unlisted = (item for item in going if not item.holder.account)
    wanted = {(item.ref.holder_id, item.payee.account) for item in (*moved, *unlisted)}
    users = {
        (item.holder_id, item.payee.account): item.stamp.user
        for item in holder_accounts.decisions(desk.book, {holder_id for holder_id, _account in wanted})
        if item.stamp
    }
    found = {user for key, user in users.items() if key in wanted}
    if not issue.terms.pays_holders:  # the depository's account is among our own details
        found |= {who_entered(desk, item.payee.account) for item in moved}
    return found


def _with_way_on(text: str) -> str:
    way = _("If nobody else can, switch off the second pair of eyes under Reference; the history records it.")
    return f"{text} {way}"


def own_list(desk: Desk, issue: Issue, payment: Payment) -> str:
    """Nothing, unless the second pair of eyes keeps this user from approving a list that they loaded."""
    if settings(desk, Profile).four_eyes and desk.book.user in entered_by(desk, issue, payment):
        return _with_way_on(_("You loaded this payment's list, so a colleague must approve it, under their own login."))
    return ""


def own_account(desk: Desk, account: str) -> str:
    """The same for money that goes with no register."""
    if settings(desk, Profile).four_eyes and desk.book.user == who_entered(desk, account):
        text = _("You entered account {account}, so a colleague must send money to it, under their own login.")
        return _with_way_on(text.format(account=account))
    return ""


def _barred(desk: Desk, issue: Issue, payment: Payment, changers: set[str]) -> str:
    text = _("You changed an account in this payment, so a colleague must approve it, under their own login.")
    return own_list(desk, issue, payment) or (_with_way_on(text) if desk.book.user in changers else "")


def changed_since_approval(desk: Desk, standing: Standing) -> list[str]:
    """The accounts that the next bank file would use, and that the approver did not see."""
    if not standing.record.registers:
        return []
    latest, lines = standing.record.registers[-1], []
    decided = holder_accounts.decided_in(desk.book, latest.obligation_id)
    seen_at = holder_accounts.last_approved_at(desk.book, latest.obligation_id, decided) if decided else {}
    first_at = datetime.fromisoformat(standing.record.registers[0].approved_at)
    later = {
        (item.holder_id, item.payee.account): item.stamp.user
        for item in holder_accounts.decisions(desk.book, decided)
        if item.stamp and item.stamp.at >= seen_at.get(item.holder_id, first_at) and item.payee.account != item.listed
    }
    for (holder_id, number), user in later.items():
        account = ledger_of_holder(desk, latest.obligation_id, holder_id).account_of(holder_id)
        if account and any(item.payee.account == number and not item.hold for item in account.sendable):
            lines.append(f"{account.holder.name}: {account.holder.account or '—'} → {number} ({user})")
    return lines


def _is_answered(issue: Issue, payment: Payment) -> bool:
    """A depository never taxes a sale, and a tax agent is asked outright."""
    terms = issue.terms
    return payment.is_purchase and not issue.withholds(payment) and (terms.role == "depository" or terms.withholds_tax)


@collector_paused()
def register_doubts(
    desk: Desk, issue: Issue, preview: RegisterPreview, *, already_paid: bool = False
) -> RegisterDoubts:
    payment, ours = preview.inputs.payment, settings(desk, Profile)
    found = payment_doubts.paid_twice(preview.approved, preview.lines) if preview.is_correction else []
    here = {item.ref.holder_id for item in preview.lines}
    pairs = [pair for pair in doubtful(desk) if pair.one in here or pair.other in here]
    if pairs:
        text = _("These may be one person, but are paid and taxed as two. Decide on the Holders page.")
        found.append(Doubt("namesakes", text, tuple(pair_texts(desk, pairs))))
    if preview.unlisted:
        found.append(payment_doubts.short_list(issue, payment, preview.unlisted))
    if preview.inputs.withheld:
        found += payment_doubts.tax_questions(preview.register.lines)
    changers: set[str] = set()
    if preview.settled and not already_paid:
        found.append(Doubt("settled", _("This payment is already settled outside the book. Nothing will be sent.")))
    elif not already_paid:
        going = _going(desk, issue, preview)
        before = _accounts_before(desk, going)
        moved = payment_doubts.moved_accounts(going, before)
        found += payment_doubts.changed_accounts(moved, before) + payment_doubts.shared_accounts(
            _newly_shared(desk, going, moved)
        )
        found += payment_doubts.replaced(going, _places_taken(desk, issue, preview))
        found += payment_doubts.too_early(payment, desk.today) + payment_doubts.under_review(issue, payment)
        if preview.inputs.withheld:
            found += payment_doubts.doubtful_statuses(preview.lines)
        if issue.terms.pays_holders and issue.is_ours_to_send(payment) and not _is_answered(issue, payment):
            found += payment_doubts.untaxed(preview.register.lines, payment, preview.inputs.withheld)
        if issue.is_ours_to_send(payment):
            found += payment_doubts.another_payer(issue.terms, ours)
        if ours.four_eyes:
            changers = _changed_by(desk, issue, going, moved)
    return RegisterDoubts(found, pairs, _barred(desk, issue, payment, changers))
