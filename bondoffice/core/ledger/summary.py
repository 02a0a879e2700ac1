"""An obligation's accounts added up. The book keeps a copy, so that opening it does not read every line."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.accounts import Account, excess_tax
from bondoffice.core.ledger.facts import TAX_KINDS, Facts, TaxKind, tax_kind_of
from bondoffice.core.ledger.orders import dispute_over, money_moved, progress_of

MovementKind = Literal["money-in", "payment", "return", "refund", "write-off", "tax-paid", "tax-returned"]


class Movement(NamedTuple):
    """All of one kind on one day."""

    day: date
    kind: MovementKind
    amount: Decimal


class TaxSent(NamedTuple):
    kind: TaxKind
    paid: Decimal = ZERO
    with_bank: Decimal = ZERO
    unfunded: Decimal = ZERO


@dataclass(frozen=True)
class Summary:
    """`returned` is a part of `held`. One holder's overpayment never hides what another is owed."""

    due: Decimal = ZERO
    tax: Decimal = ZERO
    paid: Decimal = ZERO
    unpaid: Decimal = ZERO
    with_bank: Decimal = ZERO
    ready: Decimal = ZERO
    held: Decimal = ZERO
    returned: Decimal = ZERO
    unfunded: Decimal = ZERO
    overpaid: Decimal = ZERO
    overpaid_tax: Decimal = ZERO
    to_set_off: Decimal = ZERO  # the part of `overpaid` that waits for a next payment
    set_off: Decimal = ZERO  # the part of `paid` that another payment's excess covered
    money_in: Decimal = ZERO
    disputed: int = 0
    taxes: tuple[TaxSent, ...] = ()
    movements: tuple[Movement, ...] = ()

    @property
    def unsent(self) -> Decimal:
        return self.ready + self.held + self.unfunded

    @property
    def last_paid(self) -> date | None:
        return max((movement.day for movement in self.movements if movement.kind == "payment"), default=None)


def _movements(facts: Facts, accounts: Sequence[Account]) -> tuple[Movement, ...]:
    sums: dict[tuple[date, MovementKind], Decimal] = defaultdict(lambda: ZERO)
    for order in facts.orders:
        for day, amount in money_moved(order):
            if order.tax_kind:
                sums[day, "tax-paid" if amount > 0 else "tax-returned"] += abs(amount)
            else:
                sums[day, "payment" if amount > 0 else "return"] += abs(amount)
    written_off = {account.ref.holder_id: account.written_off for account in accounts if account.written_off}
    for settlement in facts.settlements:
        if settlement.kind == "without-order":
            sums[settlement.day, "payment" if settlement.amount > 0 else "return"] += abs(settlement.amount)
        elif settlement.kind == "write-off":
            part = min(-settlement.amount, written_off.get(settlement.ref.holder_id, ZERO))
            if part:
                written_off[settlement.ref.holder_id] -= part
                sums[settlement.day, "write-off"] += part
        elif settlement.kind == "refund":
            sums[settlement.day, settlement.kind] -= settlement.amount
    for money in facts.money_in:
        sums[money.day, "money-in"] += money.amount
    return tuple(Movement(day, kind, amount) for (day, kind), amount in sorted(sums.items()))


def _taxes(facts: Facts, accounts: Sequence[Account]) -> tuple[TaxSent, ...]:
    found = []
    for kind in TAX_KINDS:
        sent = [progress_of(order) for order in facts.orders if order.tax_kind == kind]
        unfunded = total(a.unfunded_tax for a in accounts if a.unfunded_tax and tax_kind_of(a.holder) == kind)
        if sent or unfunded:
            found.append(TaxSent(kind, total(p.paid for p in sent), total(p.with_bank for p in sent), unfunded))
    return tuple(found)


def summarise(facts: Facts, accounts: Sequence[Account]) -> Summary:
    sendable = [item for account in accounts for item in account.sendable]
    return Summary(
        due=total(account.due for account in accounts),
        tax=total(account.tax for account in accounts),
        paid=total(account.paid for account in accounts),
        unpaid=total(account.unpaid for account in accounts),
        with_bank=total(account.with_bank for account in accounts),
        ready=total(item.amount for item in sendable if not item.hold),
        held=total(item.amount for item in sendable if item.hold),
        returned=total(item.amount for item in sendable if item.hold == "returned"),
        unfunded=total(account.unfunded for account in accounts),
        overpaid=total(account.overpaid for account in accounts),
        overpaid_tax=total(excess_tax(facts, accounts).values()),
        to_set_off=total(account.overpaid for account in accounts if account.ref.holder_id in facts.to_set_off),
        set_off=total(item.amount for item in facts.settlements if item.kind == "set-off" and item.amount > 0),
        money_in=total(item.amount for item in facts.money_in),
        disputed=sum(1 for order in facts.orders if dispute_over(order, facts.statements)),
        taxes=_taxes(facts, accounts),
        movements=_movements(facts, accounts),
    )
