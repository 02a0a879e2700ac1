"""Each holder's account across payments."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import total
from bondoffice.core.ledger.accounts import Account
from bondoffice.core.ledger.orders import money_moved, progress_of
from bondoffice.core.life.issue import Issue
from bondoffice.reports.accounting import HolderPayment
from bondoffice.services import ledger
from bondoffice.services.desk import Desk
from bondoffice.store import ledger as stored


class Balance(NamedTuple):
    """due − tax = paid + with_bank + owed. A negative `owed` is an overpayment."""

    name: str
    inn: str
    due: Decimal
    tax: Decimal
    paid: Decimal
    with_bank: Decimal
    owed: Decimal


def balances(desk: Desk, issues: Sequence[Issue]) -> list[Balance]:
    accounts: dict[int, list[Account]] = defaultdict(list)
    for issue in issues:
        for key in ledger.obligation_ids(desk, issue.id):
            for account in ledger.ledger_of(desk, issue, key).accounts:
                accounts[account.ref.holder_id].append(account)
    found = []
    for own in accounts.values():
        inn = next((account.holder.inn for account in reversed(own) if account.holder.inn), "")
        sums = (
            total(getattr(account, name) for account in own) for name in ("due", "tax", "paid", "with_bank", "owed")
        )
        found.append(Balance(own[-1].holder.name, inn, *sums))
    return found


def payments_to(desk: Desk, holder_id: int) -> Iterator[HolderPayment]:
    for obligation_id in stored.obligations_of(desk.book, holder_id):
        issue, payment = ledger.payment_of(desk, obligation_id)
        found = ledger.ledger_of_holder(desk, obligation_id, holder_id)
        if (account := found.account_of(holder_id)) is None:
            continue
        lines = [item for item in found.facts.entitlements if item.ref.holder_id == holder_id]
        bonds = {item.ref.details_id: item.line.holder.quantity for item in lines}
        paid_by = {
            register.id: register.frozen.pay_on for register in ledger.active_registers(desk, issue.id, payment.key)
        }
        days: set[date] = {paid_by[item.register_id] for item in lines if item.already_paid}
        for order in found.facts.orders:
            if any(part.ref.holder_id == holder_id for part in order.parts) and progress_of(order).paid:
                days |= {day for day, amount in money_moved(order) if amount > 0}
        days |= {item.day for item in found.facts.settlements if item.ref.holder_id == holder_id and item.amount > 0}
        standing, income = ledger.standing_of(desk, issue, payment), total(item.line.income for item in lines)
        yield HolderPayment(issue, standing, account, sum(bonds.values()), income, sorted(days))
