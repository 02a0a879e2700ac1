"""Orders that went out from a later copy of the book, before a backup took its place or the program was stopped."""

from collections.abc import Sequence

from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.life.issue import Issue
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.store.holders import holders
from bondoffice.store.ledger import orders, sent_orders
from bondoffice.store.ledger.orders import Batch
from bondoffice.store.ledger.sent_orders import SentBatch, SentFor, SentOrder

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


def keep_copy_of_new(desk: Desk, batch: Batch, sent: Sequence[PaymentOrder]) -> None:
    """Inside the change that makes them."""
    desk.on_failure(lambda: sent_orders.drop(desk.book.path, [batch.uid]))
    keep_copy(desk, batch, sent)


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


def is_of(issue: Issue, sent_for: SentFor) -> bool:
    return sent_for.issue_uid == issue.uid or sent_for.issue_name.casefold() == issue.terms.name.casefold()


def bear_on(desk: Desk, issue: Issue) -> bool:
    """An order whose issue is not in the book could be for any that is entered anew."""
    names = {item.sent_for for sent in lost_batches(desk) for item in sent.orders}
    return any(is_of(issue, name) or not any(is_of(other, name) for other in desk.issues()) for name in names)


def numbers(desk: Desk) -> set[int]:
    return {item.order.number for sent in lost_batches(desk) for item in sent.orders if item.order.number}
