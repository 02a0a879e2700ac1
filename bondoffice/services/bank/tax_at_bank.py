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


def awaited_tax(desk: Desk, day: date) -> list[AwaitedTax]:
    """What a debit of that day could pay: our orders and marks first, then the rest by its deadline."""

    def find() -> list[AwaitedTax]:
        sent = orders.for_tax(desk.book, day - LOOK_BACK, day + LOOK_BACK)
        unseen = ((order, progress_of(order)) for order in sent if order.day <= day or order.number is None)
        found = [AwaitedTax(order, own.gone + own.with_bank - debited(order)) for order, own in unseen]
        for debt in ledger.tax_owed(desk).debts:
            # All of it, whether or not we would send it yet: the bank may have sent it all the same.
            if (debt.register.frozen.pay_on if debt.planned else debt.half.first) <= day:
                left, key = debt.left - debt.with_bank, debt.register.obligation_id
                found.append(AwaitedTax(tax_order(desk, key, debt.kind, left, day), left))
        return [item for item in found if item.amount > 0]

    return desk.memo(("awaited-tax", day), find)


def is_to_the_budget(desk: Desk, line: BankLine) -> bool:
    return is_to(line, settings(desk, Banking).treasury)


def may_be_our_tax(desk: Desk, line: BankLine) -> bool:
    """It is the earliest few sums together. The company's own taxes go to the same account, and must not wait."""
    return is_to_the_budget(desk, line) and line.amount in accumulate(i.amount for i in awaited_tax(desk, line.day))


def covered_by(desk: Desk, line: BankLine) -> list[AwaitedTax]:
    found, left = [], line.amount
    for order, amount in awaited_tax(desk, line.day) if is_to_the_budget(desk, line) else ():
        if part := min(amount, left):
            found.append(AwaitedTax(order if order.id else order._replace(amount=part), part))
            left -= part
    return found
