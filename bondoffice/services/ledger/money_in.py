"""Money that the issuer, or its guarantor, sends an agent or a depository for a payment."""

from datetime import date
from decimal import Decimal

from bondoffice.core.common.field_checks import amount as check_amount
from bondoffice.core.common.field_checks import not_future, require_reason
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError, refuse_errors
from bondoffice.core.ledger.facts import MoneyIn
from bondoffice.core.ledger.standing import guaranteed
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.ledger import ledger
from bondoffice.store.issues import obligations
from bondoffice.store.ledger import ledger as stored


def recorded_money_in(desk: Desk, issue: Issue, payment: Payment) -> list[MoneyIn]:
    obligation_id = ledger.obligation_ids(desk, issue.id).get(payment.key)
    return stored.money_in_of(desk.book, obligation_id) if obligation_id else []


def still_to_come(desk: Desk, issue: Issue, payment: Payment) -> Decimal:
    record = ledger.standing_of(desk, issue, payment).record
    if record.registers:
        needed = total(item.gross for item in record.registers if not item.already_paid)
        needed += record.registers[-1].frozen.unlisted
    else:
        needed = ZERO if record.settled_as else issue.cash(payment) - guaranteed(issue, payment)
    return max(needed - total(item.amount for item in recorded_money_in(desk, issue, payment)), ZERO)


@changes_book
def record_money_in(desk: Desk, issue: Issue, payment: Payment, day: date, amount: Decimal) -> None:
    """Less than the payment is shared among the holders pro rata."""
    issue, payment = desk.as_it_stands(issue, payment)
    if issue.terms.role == "issuer":
        raise InputError(_("An issuer pays from its own money, so none comes in."))
    refuse_errors([*not_future(day, desk.today), *check_amount(amount, "amount")])
    message = N_("{what}: received {amount} ₽ on {day}")
    with desk.action(message, issue.id, what=payment.untranslated_title, amount=amount, day=day):
        stored.add_money_in(desk.book, obligations.id_for(desk.book, issue.id, payment.key), day, amount)


def latest_by_hand(desk: Desk, issue: Issue, payment: Payment) -> MoneyIn:
    by_hand = [item for item in recorded_money_in(desk, issue, payment) if not item.confirmed]
    if not by_hand:
        raise InputError(_("None of these was marked by hand. What a statement shows cannot be taken back here."))
    return by_hand[-1]


@changes_book
def take_back_money_in(desk: Desk, issue: Issue, payment: Payment, reason: str) -> None:
    latest = latest_by_hand(desk, issue, payment)
    require_reason(reason)
    message = N_("{what}: took back the receipt of {amount} ₽ ({reason})")
    with desk.action(message, issue.id, what=payment.untranslated_title, amount=latest.amount, reason=reason):
        desk.book.reverse("money_in", [latest.id], reason)
        obligations.touch(desk.book, [ledger.obligation_ids(desk, issue.id)[payment.key]])
