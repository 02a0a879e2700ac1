"""Orders that went out from a later copy of the book, before a backup took its place or the program was stopped."""

from collections.abc import Sequence
from dataclasses import replace

from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.facts import HandMark, OrderPart, PaymentOrder
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import PaymentKey
from bondoffice.core.parties.banking import MAX_ORDER_NUMBER, Banking
from bondoffice.i18n import N_, _
from bondoffice.services import ledger
from bondoffice.services.desk import Desk
from bondoffice.services.settings import put_settings, settings
from bondoffice.services.statements import match_waiting
from bondoffice.store import holders, obligations, orders, sent_orders
from bondoffice.store.orders import Batch
from bondoffice.store.sent_orders import SentBatch, SentFor, SentOrder

__all__ = ["SentBatch"]


def keep_copy(desk: Desk, batch: Batch, sent: Sequence[PaymentOrder]) -> None:
    details = holders.details_by_id(desk.book, {part.ref.details_id for order in sent for part in order.parts})
    names = {}
    for obligation_id in {order.obligation_id for order in sent}:
        issue, payment = ledger.payment_of(desk, obligation_id)
        names[obligation_id] = SentFor(
            issue.uid, issue.terms.name, payment.key, payment.kind, payment.title, payment.payment_date
        )
    copies = [
        SentOrder(names[o.obligation_id], o, [(details[part.ref], part.amount) for part in o.parts]) for o in sent
    ]
    sent_orders.keep(desk.book.path, SentBatch(batch, copies))


def keep_copies_missing_from(desk: Desk, others: set[str]) -> None:
    """Before an older book takes this one's place. `others` are that book's batches."""
    kept = sent_orders.uids(desk.book.path)
    for batch in orders.batches(desk.book):
        if batch.uid not in others and batch.uid not in kept:
            keep_copy(desk, batch, orders.of_batch(desk.book, batch.uid))


def lost_batches(desk: Desk) -> list[SentBatch]:
    def find() -> list[SentBatch]:
        known = {batch.uid for batch in orders.batches(desk.book)}
        found = [sent_orders.load(desk.book.path, uid) for uid in sent_orders.uids(desk.book.path) - known]
        return sorted(found, key=lambda sent: (sent.batch.day, sent.orders[0].order.number or 0))

    return desk.memo("lost-batches", find)


def _is_of(issue: Issue, sent_for: SentFor) -> bool:
    return sent_for.issue_uid == issue.uid or sent_for.issue_name.casefold() == issue.terms.name.casefold()


def concern(desk: Desk, issue: Issue) -> bool:
    """An order whose issue is not in the book could be for any that is entered anew."""
    names = {item.sent_for for sent in lost_batches(desk) for item in sent.orders}
    return any(_is_of(issue, name) or not any(_is_of(other, name) for other in desk.issues()) for name in names)


def numbers(desk: Desk) -> set[int]:
    return {item.order.number for sent in lost_batches(desk) for item in sent.orders if item.order.number}


def _payment_for(desk: Desk, name: SentFor) -> tuple[int, PaymentKey]:
    for issue in (issue for issue in desk.issues() if _is_of(issue, name)):
        # An operation that is entered again gets a new id, and so its payment a new key.
        same_kind = [p for p in ledger.payments_of(desk, issue) if p.kind == name.kind or p.key == name.key]
        found = [p for p in same_kind if p.key == name.key] or [
            p for p in same_kind if p.payment_date == name.payment_date
        ]
        if len(found) == 1:
            return issue.id, found[0].key
    message = _("The book does not have “{payment}” of {issue}. Enter that issue or operation again first.")
    raise InputError(message.format(payment=name.title, issue=name.issue_name))


def _close(desk: Desk, sent: SentBatch) -> None:
    banking = settings(desk, Banking)
    highest = max(item.order.number or 0 for item in sent.orders)
    if highest >= banking.next_number:
        put_settings(desk, replace(banking, next_number=highest % MAX_ORDER_NUMBER + 1))


def _values(sent: SentBatch) -> dict[str, object]:
    return {
        "count": len(sent.orders),
        "amount": total(item.order.amount for item in sent.orders),
        "day": sent.batch.day,
    }


def _require_lost(desk: Desk, sent: SentBatch) -> None:
    if all(other.batch != sent.batch for other in lost_batches(desk)):
        raise InputError(_("These orders have been dealt with."))


def take_in(desk: Desk, sent: SentBatch) -> None:
    """They went to the bank: the book takes them in, and its statements will settle them."""
    _require_lost(desk, sent)
    payments = {name: _payment_for(desk, name) for name in {item.sent_for for item in sent.orders}}
    with desk.action(
        N_("Took in the orders of {day} ({count}) for {amount} ₽ from a later copy of the book"), None, **_values(sent)
    ):
        ids = {name: obligations.id_for(desk.book, *payment) for name, payment in payments.items()}
        refs = iter(
            holders.identify(desk.book, [line for item in sent.orders for line, _part in item.parts], save=True)
        )
        taken = [
            item.order._replace(
                obligation_id=ids[item.sent_for], parts=tuple(OrderPart(next(refs), part) for _line, part in item.parts)
            )
            for item in sent.orders
        ]
        saved = orders.add(desk.book, sent.batch, taken)
        orders.add_marks(desk.book, [(o, HandMark("paid", o.day, o.amount)) for o in saved if o.number is None])
        match_waiting(desk, sent.batch.day)
        _close(desk, sent)


def dismiss(desk: Desk, sent: SentBatch, reason: str) -> None:
    """They never reached the bank."""
    _require_lost(desk, sent)
    require_reason(reason)
    message = N_("The orders of {day} ({count}) for {amount} ₽ never reached the bank ({reason})")
    with desk.action(message, reason=reason, **_values(sent)):
        orders.add(desk.book, sent.batch, [])
        _close(desk, sent)
