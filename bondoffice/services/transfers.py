"""What happens to a transfer: it is paid, comes back, is held, or gets new details."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import differences
from bondoffice.core.common.field_checks import amount as check_amount
from bondoffice.core.common.field_checks import not_future
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.ledger.runs import Run
from bondoffice.core.ledger.transfers import Transfer
from bondoffice.core.parties.payees import Payee, check_payee
from bondoffice.i18n import N_, _
from bondoffice.services.desk import Desk
from bondoffice.store import transfers as stored
from bondoffice.store.transfers import Movement


def transfers_of(desk: Desk, run: Run) -> list[Transfer]:
    return stored.of_run(desk.book, run.id)


def log_of(desk: Desk, transfer_id: int) -> list[tuple[date, str, Decimal, str]]:
    return stored.log_of(desk.book, transfer_id)


def transfers_by_id(desk: Desk, ids: Sequence[int]) -> list[Transfer]:
    if not (found := stored.by_ids(desk.book, ids)):
        raise InputError(_("Choose a row in the table first."))
    return found


def paid(transfer: Transfer, day: date, amount: Decimal, fingerprint: str | None = None) -> Movement:
    refuse_errors(check_amount(amount, "amount"))
    if amount > transfer.owed:
        message = _("Only {owed} is owed to {name}. Enter no more than that.")
        raise refusal(message.format(owed=wording.roubles(transfer.owed), name=transfer.payee.name), "amount")
    # The bank may still carry out the rest of an order it paid in part, so that stays pending.
    after = transfer._replace(paid=transfer.paid + amount, pending=max(transfer.pending - amount, ZERO), paid_on=day)
    return Movement(after, "paid", day, amount, fingerprint=fingerprint)


def returned(
    transfer: Transfer, day: date, amount: Decimal | None, note: str, fingerprint: str | None = None
) -> Movement:
    """Money that came back, or an order that the bank turned down. It is held until its details are confirmed."""
    refuse_errors(check_amount(amount, "amount"))
    out = transfer.paid + transfer.pending
    if not out or (amount or ZERO) > out:
        message = _("Only {sent} has gone to {name}, so no more can come back.")
        raise refusal(message.format(sent=wording.roubles(out), name=transfer.payee.name), "amount")
    back = amount or transfer.pending or transfer.paid
    left = out - back if amount else transfer.paid if transfer.pending else ZERO
    after = transfer._replace(paid=left, pending=ZERO, hold="returned", paid_on=transfer.paid_on if left else None)
    return Movement(after, "returned", day, left - transfer.paid, note, fingerprint)


def mark_paid(desk: Desk, run: Run, ids: Sequence[int], day: date, amount: Decimal | None = None) -> None:
    """In full, or for a single transfer in part."""
    refuse_errors(not_future(day, desk.today))
    moves = [paid(t, day, t.owed if amount is None else amount) for t in transfers_by_id(desk, ids) if t.owed]
    if not moves:
        raise InputError(_("These are paid already."))
    message = N_("{what}: marked {amount} ₽ as paid on {day}")
    with desk.action(
        message, run.issue_id, what=run.payment.untranslated_title, amount=total(m.amount for m in moves), day=day
    ):
        stored.move(desk.book, moves)


def mark_returned(
    desk: Desk, run: Run, transfer_id: int, day: date, reason: str, amount: Decimal | None = None
) -> None:
    refuse_errors(not_future(day, desk.today))
    (transfer,) = transfers_by_id(desk, [transfer_id])
    move = returned(transfer, day, amount, reason)
    message = N_("{what}: the payment to {name} came back ({reason})")
    with desk.action(
        message, run.issue_id, what=run.payment.untranslated_title, name=transfer.payee.name, reason=reason
    ):
        stored.move(desk.book, [move])


def undo_paid(desk: Desk, run: Run, ids: Sequence[int], reason: str) -> None:
    """Take back a mark made by mistake. An exported order counts as with the bank again."""
    moves = [
        Movement(
            t._replace(paid=ZERO, paid_on=None, pending=t.amount if t.number and not t.hold else ZERO),
            "undone",
            desk.today,
            -t.paid,
            reason,
        )
        for t in transfers_by_id(desk, ids)
        if t.paid
    ]
    if not moves:
        raise InputError(_("None of these is marked as paid."))
    message = N_("{what}: took back marks of payment for {amount} ₽ ({reason})")
    amount = -total(move.amount for move in moves)
    with desk.action(message, run.issue_id, what=run.payment.untranslated_title, amount=amount, reason=reason):
        stored.move(desk.book, moves)


def _at_rest(desk: Desk, transfer_id: int) -> Transfer:
    (transfer,) = transfers_by_id(desk, [transfer_id])
    if transfer.pending or not transfer.owed:
        raise InputError(_("This payment has gone to the bank. If it came back or was turned down, record that first."))
    return transfer


def hold(desk: Desk, run: Run, transfer_id: int, reason: str) -> None:
    transfer = _at_rest(desk, transfer_id)
    message = N_("{what}: held the payment to {name} ({reason})")
    with desk.action(
        message, run.issue_id, what=run.payment.untranslated_title, name=transfer.payee.name, reason=reason
    ):
        stored.move(desk.book, [Movement(transfer._replace(hold="by-hand"), "held", desk.today, note=reason)])


def release(desk: Desk, run: Run, transfer_id: int, payee: Payee) -> None:
    """Confirm or correct the details, so the transfer goes in the next bank file. The register stays as approved."""
    transfer = _at_rest(desk, transfer_id)
    refuse_errors(check_payee(payee))
    after = transfer._replace(payee=payee, hold="type-c" if transfer.type_c else "")
    message = N_("{what}: confirmed the details of {name}")
    with desk.action(message, run.issue_id, what=run.payment.untranslated_title, name=payee.name) as action:
        action.changes = differences(transfer.payee, payee)
        stored.move(desk.book, [Movement(after, "released", desk.today, note=payee.account)])
