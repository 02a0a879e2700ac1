"""Saying what became of orders that went out from a later copy of the book."""

from dataclasses import replace

from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.facts import HandMark, OrderPart
from bondoffice.core.life.keys import PaymentKey
from bondoffice.core.parties.banking import MAX_ORDER_NUMBER, Banking
from bondoffice.i18n import N_, _
from bondoffice.services.bank.lost_orders import is_of, lost_batches
from bondoffice.services.bank.statements import match_waiting
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.book.settings import put_settings, settings
from bondoffice.services.ledger import ledger
from bondoffice.store.holders import holders
from bondoffice.store.issues import obligations
from bondoffice.store.ledger import orders
from bondoffice.store.ledger.sent_orders import SentBatch, SentFor


def _payment_for(desk: Desk, name: SentFor) -> tuple[int, PaymentKey]:
    for issue in (issue for issue in desk.issues() if is_of(issue, name)):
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


@changes_book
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


@changes_book
def dismiss(desk: Desk, sent: SentBatch, reason: str) -> None:
    """They never reached the bank."""
    _require_lost(desk, sent)
    require_reason(reason)
    message = N_("The orders of {day} ({count}) for {amount} ₽ never reached the bank ({reason})")
    with desk.action(message, reason=reason, **_values(sent)):
        orders.add(desk.book, sent.batch, [])
        _close(desk, sent)
