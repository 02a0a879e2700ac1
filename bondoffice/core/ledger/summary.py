"""An obligation's accounts added up. The book keeps a copy, so that opening it does not read every line."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.accounts import Account, excess_tax
from bondoffice.core.ledger.facts import TAX_KINDS, Facts
from bondoffice.core.ledger.orders import dispute_over, funds_of, has_gone, money_moved, progress_of
from bondoffice.core.parties.holders import TaxStatus
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.rates import TaxKind
from bondoffice.core.tax.withholding import tax_kind_of


class TaxSent(NamedTuple):
    kind: TaxKind
    paid: Decimal = ZERO
    with_bank: Decimal = ZERO
    waiting: Decimal = ZERO  # on money that is held, has not come, or is to come back from a holder
    last_paid: date | None = None


@dataclass(frozen=True)
class Summary:
    """`returned` is a part of `held`. One holder's overpayment never hides what another is owed."""

    due: Decimal = ZERO
    tax: Decimal = ZERO
    paid: Decimal = ZERO
    unpaid: Decimal = ZERO
    unpaid_nominees: Decimal = ZERO  # a part of `unpaid`, which a depository must pass on sooner
    with_bank: Decimal = ZERO
    ready: Decimal = ZERO
    held: Decimal = ZERO
    returned: Decimal = ZERO
    unfunded: Decimal = ZERO
    overpaid: Decimal = ZERO
    overpaid_tax: Decimal = ZERO
    to_set_off: Decimal = ZERO  # the part of `overpaid` that waits for a next payment
    set_off: Decimal = ZERO  # the part of `paid` that another payment's excess covered
    written_off: Decimal = ZERO
    refunded: Decimal = ZERO
    money_in: Decimal = ZERO
    has_moved: bool = False  # any money, either way
    disputed: int = 0
    taxes: tuple[TaxSent, ...] = ()
    statuses: tuple[TaxStatus, ...] = ()  # of its holders, so only these rates bear on it

    @property
    def unsent(self) -> Decimal:
        return self.ready + self.held + self.unfunded

    @property
    def tax_sent(self) -> Decimal:
        return total(item.paid + item.with_bank for item in self.taxes)


def _taxes(facts: Facts, accounts: Sequence[Account], lots: Sequence[Lot]) -> tuple[TaxSent, ...]:
    held = (
        {a.ref.holder_id for a in accounts if a.sendable and all(item.hold for item in a.sendable)} if lots else set()
    )
    held |= {account.ref.holder_id for account in accounts if account.overpaid}
    waiting, planned = [], defaultdict[int, Decimal](Decimal)
    for lot in (lot for lot in lots if lot.planned and lot.tax > 0 and lot.ref.holder_id in held):
        waiting.append((lot.holder, lot.tax))
        planned[lot.ref.holder_id] += lot.tax
    waiting += [(a.holder, max(a.unfunded_tax - planned[a.ref.holder_id], ZERO)) for a in accounts if a.unfunded_tax]
    found = []
    for kind in TAX_KINDS:
        orders = [order for order in facts.orders if order.tax_kind == kind]
        sent, days = list(map(progress_of, orders)), [m.day for o in orders for m in money_moved(o) if m.amount > 0]
        later = total(tax for holder, tax in waiting if tax_kind_of(holder) == kind)
        if sent or later:
            sums = total(item.paid for item in sent), total(item.with_bank for item in sent)
            found.append(TaxSent(kind, *sums, later, max(days, default=None)))
    return tuple(found)


def summarise(facts: Facts, accounts: Sequence[Account], lots: Sequence[Lot]) -> Summary:
    sendable = [item for account in accounts for item in account.sendable]
    return Summary(
        due=total(account.due for account in accounts),
        tax=total(account.tax for account in accounts),
        paid=total(account.paid for account in accounts),
        unpaid=total(account.unpaid for account in accounts),
        unpaid_nominees=total(account.unpaid for account in accounts if account.holder.tax_status == "nominee"),
        with_bank=total(account.with_bank for account in accounts),
        ready=total(item.amount for item in sendable if not item.hold),
        held=total(item.amount for item in sendable if item.hold),
        returned=total(item.amount for item in sendable if item.hold == "returned"),
        unfunded=total(account.unfunded for account in accounts),
        overpaid=total(account.overpaid for account in accounts),
        overpaid_tax=total(excess_tax(facts, accounts).values()),
        to_set_off=total(account.overpaid for account in accounts if account.ref.holder_id in facts.to_set_off),
        set_off=total(item.amount for item in facts.settlements if item.kind == "set-off" and item.amount > 0),
        written_off=total(account.written_off for account in accounts),
        refunded=-total(item.amount for item in facts.settlements if item.kind == "refund") + ZERO,
        has_moved=bool(facts.money_in or facts.settlements)
        or any(has_gone(order) for order in facts.orders if not order.is_to_issuer),
        money_in=funds_of(facts),
        disputed=sum(1 for order in facts.orders if dispute_over(order, facts.statements)),
        taxes=_taxes(facts, accounts, lots),
        statuses=tuple(sorted({item.line.holder.tax_status for item in facts.entitlements})),
    )


class Routine(NamedTuple):
    """The sums of the accounts that only wait for their order, or for the bank."""

    ready: Decimal
    with_bank: Decimal
    to_nominees: Decimal


def with_the_others(some: Summary, before: Summary, others: Routine) -> Summary:
    """`some` is of the accounts that were worked out. The others are routine, or have had all that is due."""
    unpaid = others.ready + others.with_bank
    return replace(
        some,
        due=before.due,
        tax=before.tax,
        paid=some.paid + (before.due - before.tax) - (some.due - some.tax) - unpaid,
        unpaid=some.unpaid + unpaid,
        unpaid_nominees=some.unpaid_nominees + others.to_nominees,
        with_bank=some.with_bank + others.with_bank,
        ready=some.ready + others.ready,
        money_in=before.money_in,
        has_moved=some.has_moved or before.has_moved,
        statuses=before.statuses,
    )
