"""How an obligation stands. Every page, report and check asks this one function, so they cannot disagree."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.approval import ApprovedRegister
from bondoffice.core.ledger.summary import Summary
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment

_NEAR = timedelta(30)  # as far as Today looks

PaymentState = Literal[
    "unset",
    "estimate",
    "nothing",
    "to-approve",
    "overdue",
    "unconfirmed",
    "changed",
    "to-send",
    "with-bank",
    "returned",
    "held",
    "unfunded",
    "overpaid",
    "unclaimed",
    "paid",
]


@dataclass(frozen=True)
class OnRecord:
    """What the book holds about an obligation."""

    registers: Sequence[ApprovedRegister] = ()  # those not cancelled
    summary: Summary = field(default_factory=Summary)
    settled_as: Payment | None = None  # its figures when it was settled outside the book, on the bonds we service
    changes: Sequence[str] = ()  # since it was approved or settled, unless the user has accepted them
    unconfirmed: bool = False  # it fell due before the issue was entered, and nobody has said how it stands
    tax_going_back: Decimal = ZERO  # a part of `summary.unpaid`, with a deadline of its own


class Standing(NamedTuple):
    """`left` has still to reach the holders. It takes in `unapproved`, the sum by which changed inputs are larger."""

    payment: Payment
    state: PaymentState
    left: Decimal
    unapproved: Decimal
    overdue: bool
    record: OnRecord
    planned: bool = False  # to approve, but so far off that there is nothing to do yet

    @property
    def is_paid(self) -> bool:
        return not self.left and self.state not in ("unset", "estimate", "overdue", "unconfirmed")

    @property
    def only_tax_goes_back(self) -> bool:
        return 0 < self.left <= self.record.tax_going_back

    @property
    def went_unapproved(self) -> bool:
        """As after a restore. Against no register it all looks overpaid, so the register comes first."""
        return bool(self.record.summary.overpaid) and self.state in ("to-approve", "overdue")

    @property
    def without_list(self) -> bool:
        return self.record.settled_as is not None and not self.record.registers


def guaranteed(issue: Issue, payment: Payment) -> Decimal:
    late = issue.missed.get(payment.key)
    return total(receipt.amount for receipt in late.guaranteed) if late else ZERO


def _approved(summary: Summary) -> PaymentState:
    if summary.ready:
        return "to-send"
    if summary.returned:
        return "returned"
    if summary.with_bank:
        return "with-bank"
    if summary.held:
        return "held"
    if summary.unfunded:
        return "unfunded"
    return "overpaid" if summary.overpaid else "paid"


def _not_approved(issue: Issue, payment: Payment, record: OnRecord, today: date) -> tuple[PaymentState, Decimal]:
    cash, late = issue.cash(payment), issue.missed.get(payment.key)
    paid = record.summary.paid
    if late and not issue.terms.pays_holders:
        paid = max(paid, late.from_issuer())
    left = max(cash - guaranteed(issue, payment) - paid, ZERO)
    if not left and (payment.status == "final" or not issue.serviced(payment)):
        if not cash:
            return "nothing", left
        return "to-approve" if record.summary.paid else "paid", left
    if payment.payment_date < today:
        return "unconfirmed" if record.unconfirmed and not late else "overdue", left
    return "to-approve" if payment.status == "final" else payment.status, left


def standing(issue: Issue, payment: Payment, record: OnRecord, today: date) -> Standing:
    unapproved = ZERO
    state: PaymentState
    if record.registers:
        state, left = _approved(record.summary), record.summary.unpaid
        before = record.registers[-1].frozen.inputs.gross
    elif record.settled_as:
        state, left, before = "paid", ZERO, record.settled_as.amount or ZERO
    else:
        state, left = _not_approved(issue, payment, record, today)
        before = ZERO
    unlisted = record.registers[-1].frozen.unlisted if record.registers else ZERO
    if unlisted and state == "paid":
        state = "unclaimed"
    if record.changes:
        scheduled = any(item.key == payment.key for item in issue.payments)
        state, unapproved = "changed", (issue.cash(payment) if scheduled else ZERO) - before
        left += max(unapproved, ZERO)
    # What waits for its holders to claim it is owed, but is not late. Nor does a refund of tax make the payment late.
    behind = left > record.tax_going_back
    overdue = state == "overdue" or (behind and payment.payment_date < today and state != "unconfirmed")
    planned = (
        state == "to-approve"
        and not record.summary.paid
        and min(payment.record_date, issue.pay_day(payment)) - today > _NEAR
    )
    return Standing(payment, state, left + unlisted, unapproved, overdue, record, planned)
