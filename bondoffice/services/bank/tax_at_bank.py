"""One payment to the tax account that covers several payments' tax, and perhaps the company's own as well."""

from datetime import date
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.orders import debited, progress_of
from bondoffice.core.ledger.statements import LOOK_BACK, BankLine, is_to
from bondoffice.core.parties.banking import Banking
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.unsent import tax_order
from bondoffice.store.ledger import orders


class AwaitedTax(NamedTuple):
    """What no statement has shown of an order. One with no id has still to be made."""

    order: PaymentOrder
    amount: Decimal


def _awaited(desk: Desk, day: date, with_held: bool) -> list[AwaitedTax]:
    """What a debit of that day could pay: our orders and marks first, then the rest by its deadline."""

    def find() -> list[AwaitedTax]:
        sent = orders.for_tax(desk.book, day - LOOK_BACK, day + LOOK_BACK)
        unseen = ((order, progress_of(order)) for order in sent if order.day <= day or order.number is None)
        found = [AwaitedTax(order, own.gone + own.with_bank - debited(order)) for order, own in unseen]
        for debt in ledger.tax_owed(desk).debts:
            if (debt.register.frozen.pay_on if debt.planned else debt.half.first) <= day:
                left, key = debt.left - debt.with_bank if with_held else debt.ready, debt.register.obligation_id
                found.append(AwaitedTax(tax_order(desk, key, debt.kind, left, day), left))
        return [item for item in found if item.amount > 0]

    return desk.memo(("awaited-tax", day, with_held), find)


def _exactly(desk: Desk, line: BankLine) -> list[AwaitedTax]:
    """Nothing, unless it is the earliest few sums together. Only such a debit can have paid tax that we hold back."""
    ways = (_awaited(desk, line.day, with_held) for with_held in (False, True))
    return next((own for own in ways if line.amount in accumulate(item.amount for item in own)), [])


def is_to_the_budget(desk: Desk, line: BankLine) -> bool:
    return is_to(line, settings(desk, Banking).treasury)


def may_be_our_tax(desk: Desk, line: BankLine) -> bool:
    """The company's own taxes go to the same account, and must not wait."""
    return is_to_the_budget(desk, line) and bool(_exactly(desk, line))


def covered_by(desk: Desk, line: BankLine) -> list[AwaitedTax]:
    if not is_to_the_budget(desk, line):
        return []
    found, left = [], line.amount
    for order, amount in _exactly(desk, line) or _awaited(desk, line.day, False):
        if part := min(amount, left):
            found.append(AwaitedTax(order if order.id else order._replace(amount=part), part))
            left -= part
    return found
