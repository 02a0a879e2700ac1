"""What a missed payment's receipts mean for its accounts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from bondoffice.core.common.money import ZERO, share, total
from bondoffice.core.ledger.accounts import Funds
from bondoffice.core.ledger.approval import ApprovedRegister
from bondoffice.core.ledger.facts import Facts, MoneyIn, OtherSettlement, PaymentOrder
from bondoffice.core.ledger.orders import funds_of, progress_of
from bondoffice.core.life.lateness import Lateness


def as_agent(facts: Facts, late: Lateness, bonds: int, guaranteed: Mapping[int, Decimal]) -> tuple[Facts, Funds | None]:
    """We pass on our bonds' share of each receipt. A statement may show the same money, so the larger count stands."""
    money_in = list(facts.money_in)
    receipts = [MoneyIn(item.day, share(item.amount, bonds, late.payment.bonds)) for item in late.receipts]
    beyond = total(item.amount for item in receipts) - total(item.amount for item in money_in)
    known = {(item.day, item.amount) for item in money_in}
    for item in sorted(receipts, key=lambda item: ((item.day, item.amount) not in known, item.day), reverse=True):
        if (amount := min(item.amount, beyond)) > 0:
            money_in.append(item._replace(amount=amount))
            beyond -= amount
    facts = replace(facts, money_in=money_in)
    return facts, None if late.cured else Funds(funds_of(facts), guaranteed)


def _out_on(order: PaymentOrder, day: date) -> Decimal:
    """As it looked on that day. An order that fails afterwards is owed again, and was not paid in some other way."""
    bank = tuple(fact for fact in order.bank if fact.debit or fact.day < day)
    marks = tuple(mark for mark in order.marks if mark.kind == "paid" or mark.day < day)
    return _live(order._replace(bank=bank, marks=marks))


def _live(order: PaymentOrder) -> Decimal:
    progress = progress_of(order)
    return min(progress.paid + progress.with_bank, order.amount)


def paid_before_register(late: Lateness, approved: Sequence[ApprovedRegister]) -> Decimal:
    """The part of an issuer's missed payment that no register holds, which its first receipts settled."""
    held = total(item.gross for item in approved) + total(receipt.amount for receipt in late.guaranteed)
    return max(approved[-1].frozen.inputs.gross - approved[-1].frozen.unlisted - held, ZERO)


def as_issuer(facts: Facts, late: Lateness, left_out: Decimal) -> Facts:
    """What we are recorded as having paid late, beyond our orders of that day or earlier, went without an order."""
    if not facts.entitlements:
        return facts
    covered = left_out + total(item.line.net for item in facts.entitlements if item.already_paid)
    whole = left_out + total(item.line.net for item in facts.entitlements)
    settlements, recorded = list(facts.settlements), ZERO
    for receipt in late.receipts:
        recorded += receipt.amount
        sent = [(order.day, _out_on(order, receipt.day)) for order in facts.orders]
        sent += [(item.day, item.amount) for item in facts.settlements if item.kind == "set-off" and item.amount > 0]
        earlier = total(amount for day, amount in sent if day < receipt.day)
        that_day = [amount for day, amount in sent if day == receipt.day]
        # Orders of that day for no more than the rest were made after the receipt, and are other money.
        # Equal sums count once here: one that failed may have been sent again.
        if total(set(that_day)) > whole - recorded:
            earlier += total(that_day)
        beyond = recorded - covered - earlier
        # A later order for this very sum, with no room for both in the payment, is the same money dated differently.
        later = (order for order in facts.orders if order.day > receipt.day)
        if receipt.amount > whole - recorded and any(_live(order) == receipt.amount for order in later):
            beyond -= receipt.amount
        if beyond > ZERO:
            settlements.append(OtherSettlement(facts.entitlements[-1].ref, "without-order", receipt.day, beyond))
            covered += beyond
    return replace(facts, settlements=settlements)
