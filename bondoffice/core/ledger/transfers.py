"""Each sum that left our account for one obligation, or came back."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.ledger.facts import Facts
from bondoffice.core.ledger.orders import money_moved

TransferKind = Literal[
    "order", "personal-tax", "company-tax", "already-paid", "recorded-anew", "refund", "without-order"
]


class Transfer(NamedTuple):
    """What came back is negative."""

    day: date
    kind: TransferKind
    number: int | None
    payee: str
    amount: Decimal


RECORDED: tuple[TransferKind, ...] = ("already-paid", "recorded-anew")


def transfers_of(facts: Facts) -> Iterator[Transfer]:
    for item in facts.entitlements:
        if item.already_paid:
            first = item.register_id == facts.entitlements[0].register_id
            day, name = facts.pay_days[item.register_id], item.line.holder.name
            yield Transfer(day, "already-paid" if first else "recorded-anew", None, name, item.line.net)
    for order in facts.orders:
        for day, amount in money_moved(order):
            yield Transfer(day, order.tax_kind or "order", order.number, order.payee.name, amount)
    for other in facts.settlements:
        if other.kind in ("refund", "without-order"):
            kind: TransferKind = "refund" if other.kind == "refund" else "without-order"
            yield Transfer(other.day, kind, None, facts.details[other.ref.details_id].name, other.amount)
