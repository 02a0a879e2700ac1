"""Settling an overpayment: it is refunded, set off against the holder's next payment, or written off."""

from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import amount as check_amount
from bondoffice.core.common.field_checks import not_future, require_reason
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.ledger.accounts import Account
from bondoffice.core.ledger.facts import OtherSettlement
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.ledger import journal, ledger
from bondoffice.store.ledger import ledger as stored


def _received_too_much(account: Account) -> Decimal:
    """Money that is still with the bank can be recalled, but not yet refunded."""
    return account.paid - (account.due - account.tax)


def overpaid_account(
    desk: Desk, obligation_id: int, holder_id: int, amount: Decimal | None = None
) -> tuple[Account, Decimal]:
    """With the sum to settle, which by default is all of it."""
    account = ledger.ledger_by_id(desk, obligation_id).account_of(holder_id)
    if account is None or not account.overpaid:
        raise InputError(_("This holder is not overpaid."))
    if (most := _received_too_much(account)) <= 0:
        raise InputError(_("The excess is still with the bank. Recall the order, or wait for the statement."))
    refuse_errors(check_amount(amount, "amount"))
    if amount and amount > most:
        raise refusal(_("Only {amount} is overpaid. Enter no more than that.", amount=wording.roubles(most)), "amount")
    return account, amount or most


def _settle(desk: Desk, obligation_id: int, account: Account, item: OtherSettlement, message: str) -> None:
    issue, payment = ledger.payment_of(desk, obligation_id)
    values = {"name": account.holder.name, "amount": -item.amount, "reason": item.note}
    with desk.action(message, issue.id, what=payment.untranslated_title, **values):
        stored.add_settlement(desk.book, obligation_id, item)


def _require_not_before(day: date, first: date) -> None:
    if day < first:
        raise refusal(_("That is too early for this payment. Enter {day} or later.", day=wording.day(first)), "day")


@changes_book
def record_refund(desk: Desk, obligation_id: int, holder_id: int, day: date, amount: Decimal | None = None) -> None:
    refuse_errors(not_future(day, desk.today))
    account, amount = overpaid_account(desk, obligation_id, holder_id, amount)
    item = OtherSettlement(account.ref, "refund", day, -amount)
    issue, payment = ledger.payment_of(desk, obligation_id)
    # Late money moves the record date on, perhaps past today, so the first register's counts too.
    approved = [register.payment for register in ledger.registers_of(desk, issue.id)]
    days = [own.record_date for own in (payment, *approved) if own.key == payment.key]
    days += (order.day for order in ledger.ledger_by_id(desk, obligation_id).facts.orders)  # it may have gone early
    _require_not_before(day, min(days))
    _settle(desk, obligation_id, account, item, N_("{what}: {name} refunded {amount} ₽"))


@changes_book
def write_off(
    desk: Desk, obligation_id: int, holder_id: int, reason: str, amount: Decimal | None = None, day: date | None = None
) -> None:
    account, amount = overpaid_account(desk, obligation_id, holder_id, amount)
    require_reason(reason)
    if day and day != desk.today:
        refuse_errors(not_future(day, desk.today))
        issue, payment = ledger.payment_of(desk, obligation_id)
        own = journal.postings(desk, journal.of_payment(desk, issue.id, payment.key), holder_id)
        _require_not_before(day, min(max(item.entry.own_day for item in own), desk.today))
    item = OtherSettlement(account.ref, "write-off", day or desk.today, -amount, reason)
    _settle(desk, obligation_id, account, item, N_("{what}: wrote off {amount} ₽ overpaid to {name} ({reason})"))


def trim_write_offs(desk: Desk, issue_id: int, obligation_id: int) -> None:
    """Inside an action. What a correction has made due again is no longer written off, so it hides no later excess."""
    recorded = [item for item in stored.settlements_of(desk.book, obligation_id) if item.kind == "write-off"]
    if not recorded:
        return
    desk.drop_cached(issue_id)
    left = {a.ref.holder_id: a.written_off for a in ledger.ledger_by_id(desk, obligation_id).accounts}
    for item in recorded:
        part = min(-item.amount, left[item.ref.holder_id])
        left[item.ref.holder_id] -= part
        if part < -item.amount:
            stored.reverse_settlement(desk.book, item.id, "")
            if part:
                stored.add_settlement(desk.book, obligation_id, item._replace(amount=-part))


@changes_book
def set_off(desk: Desk, obligation_id: int, holder_id: int) -> None:
    """At once if the issue has unsent money for the holder, and otherwise when its next register is approved."""
    account, amount = overpaid_account(desk, obligation_id, holder_id)
    issue, payment = ledger.payment_of(desk, obligation_id)
    message = N_("{what}: {amount} ₽ overpaid to {name} is to be set off")
    with desk.action(message, issue.id, what=payment.untranslated_title, name=account.holder.name, amount=amount):
        if (obligation_id, holder_id) not in stored.to_set_off(desk.book):
            stored.ask_set_off(desk.book, obligation_id, account.ref)
        make_set_offs(desk, issue.id)


def make_set_offs(desk: Desk, issue_id: int) -> None:
    """Inside an action. Only within one issue: another issuer's money is not ours to keep back."""
    for source, holder_id in sorted(stored.to_set_off(desk.book)):
        desk.drop_cached(issue_id)
        ids = ledger.obligation_ids(desk, issue_id).values()
        if source not in ids:
            continue
        over = ledger.ledger_by_id(desk, source).account_of(holder_id)
        left = _received_too_much(over) if over else Decimal()
        for target in ids:
            issue, payment = ledger.payment_of(desk, target)
            standing = ledger.standing_of(desk, issue, payment)
            if (
                over is None
                or left <= 0
                or target == source
                or standing.record.changes
                or not standing.record.summary.unsent
            ):
                continue
            owed = ledger.ledger_by_id(desk, target).account_of(holder_id)
            if owed and (amount := min(left, total(item.amount for item in owed.sendable))):
                first = stored.add_settlement(
                    desk.book, source, OtherSettlement(over.ref, "set-off", desk.today, -amount)
                )
                stored.add_settlement(
                    desk.book, target, OtherSettlement(owed.ref, "set-off", desk.today, amount), first
                )
                left -= amount
        if left <= 0:
            stored.drop_set_off(desk.book, source, holder_id)


@changes_book
def take_back_settlement(desk: Desk, obligation_id: int, holder_id: int, reason: str) -> None:
    """The holder's latest refund, set-off or write-off, or else the decision to set off."""
    issue, payment = ledger.payment_of(desk, obligation_id)
    facts = ledger.ledger_by_id(desk, obligation_id).facts
    own = [item for item in facts.settlements if item.ref.holder_id == holder_id and item.id]
    waiting = holder_id in facts.to_set_off
    if not (own or waiting):
        raise InputError(_("No refund, set-off or write-off is recorded for this holder."))
    if not waiting and own[-1].confirmed:
        raise InputError(_("A statement shows this refund. Take back its match on the Bank page."))
    require_reason(reason)
    message = N_("{what}: took back the settlement of an overpayment ({reason})")
    with desk.action(message, issue.id, what=payment.untranslated_title, reason=reason):
        if waiting:
            stored.drop_set_off(desk.book, obligation_id, holder_id)
        else:
            stored.reverse_settlement(desk.book, own[-1].id, reason)
