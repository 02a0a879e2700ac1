"""Turning what can be sent into orders: one for each payee of an obligation."""

from collections.abc import Iterable
from datetime import date

from bondoffice.core.common.money import total
from bondoffice.core.ledger.accounts import Sendable
from bondoffice.core.ledger.facts import OrderPart, PaymentOrder
from bondoffice.core.ledger.purposes import for_non_resident
from bondoffice.core.parties.holders import folded_name


def orders_for(
    sendable: Iterable[Sendable], obligation_id: int, day: date, wording: str = "", currency_code: str = ""
) -> list[PaymentOrder]:
    """They have no numbers yet. One person authorised to receive for several holders gets one order."""
    groups: dict[tuple[str, str, str], list[Sendable]] = {}
    for item in sendable:
        payee = item.payee
        groups.setdefault((payee.inn or folded_name(payee.name), payee.account, payee.bic), []).append(item)
    coded = for_non_resident(wording, currency_code) if currency_code else wording
    return [
        PaymentOrder(
            None,
            day,
            items[0].payee,
            total(item.amount for item in items),
            tuple(OrderPart(item.ref, item.amount) for item in items),
            quantity=sum(item.quantity for item in items),
            tax=total(item.tax for item in items),
            wording=coded if items[0].payee.is_non_resident else wording,
            obligation_id=obligation_id,
        )
        for items in groups.values()
    ]
