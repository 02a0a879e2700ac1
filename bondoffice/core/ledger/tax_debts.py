"""What is owed to the budget for each payment and half-month, once payments and excess tax are counted."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.approval import ApprovedRegister
from bondoffice.core.ledger.facts import TAX_KINDS
from bondoffice.core.ledger.standing import OnRecord
from bondoffice.core.ledger.summary import TaxSent
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.core.tax.deadlines import HalfMonth
from bondoffice.core.tax.lots import TaxOfDay
from bondoffice.core.tax.rates import TaxKind


class TaxDebt(NamedTuple):
    """`register` is the payment's latest. A `planned` debt is on money that has not left yet.

    `outside` was paid before the book, and is part of `paid`, which may be more than is now due. `set_off` is covered
    by excess tax. `left` has not reached the budget, and `ready` is the part of it that can be sent now.
    """

    register: ApprovedRegister
    kind: TaxKind
    half: HalfMonth
    planned: bool
    due: date
    amount: Decimal
    outside: Decimal
    paid: Decimal
    set_off: Decimal
    left: Decimal
    ready: Decimal
    with_bank: Decimal = ZERO
    monthly: bool = False  # see `TaxOfDay` for both
    to_recover: bool = False


class TaxDebts(NamedTuple):
    debts: list[TaxDebt]
    excess: Mapping[int, Decimal]  # paid beyond what is due, by whose money it was; it reduces their next tax

    @property
    def in_excess(self) -> Decimal:
        return total(self.excess.values())


class _Pot:
    def __init__(self, amount: Decimal) -> None:
        self.amount = amount

    def take(self, most: Decimal) -> Decimal:
        taken = max(min(self.amount, most), ZERO)
        self.amount -= taken
        return taken


class _Unpaid(NamedTuple):
    """One payment's tax of one kind. Its debts' `ready` still takes in what is with the bank."""

    debts: list[TaxDebt]
    with_bank: _Pot
    unsent: _Pot


def _of_obligation(
    record: OnRecord, days: Sequence[TaxOfDay], kind: TaxKind, calendar: WorkCalendar, today: date
) -> tuple[_Unpaid, Decimal]:
    sent = next((item for item in record.summary.taxes if item.kind == kind), TaxSent(kind))
    amounts: dict[tuple[bool, bool, bool, HalfMonth], Decimal] = defaultdict(lambda: ZERO)
    for item in days:
        amounts[False, False, item.monthly, HalfMonth.of(item.day)] += item.withheld
        amounts[True, item.to_recover, item.monthly, HalfMonth.of(item.planned_on(today))] += item.planned
    outside = _Pot(total(register.tax_of(kind) for register in record.registers if register.already_paid))
    paid = _Pot(sent.paid)
    excess = _Pot(total(item.refunded + item.to_refund for item in days))
    last_paid = sent.last_paid or date.max
    debts: list[TaxDebt] = []
    for (planned, to_recover, monthly, half), amount in sorted(item for item in amounts.items() if item[1] > 0):
        earlier = outside.take(amount)
        gone = earlier + paid.take(amount - earlier)
        set_off = excess.take(amount - gone)
        left = amount - gone - set_off
        if debts and debts[-1].half != half and last_paid < half.first:  # it is left over from earlier days
            debts[-1] = debts[-1]._replace(paid=debts[-1].paid + gone)
            gone, set_off = ZERO, set_off + gone
        due = half.tax_due(calendar, personal=kind == "personal-tax" and not monthly)
        debts.append(
            TaxDebt(
                record.registers[-1],
                kind,
                half,
                planned,
                due,
                amount,
                earlier,
                gone,
                set_off,
                left,
                left,
                monthly=monthly,
                to_recover=to_recover,
            )
        )
    if debts:
        debts[0] = debts[0]._replace(paid=debts[0].paid + outside.amount + paid.amount)
    waiting = _Pot(sent.waiting)
    debts = [debt._replace(ready=debt.ready - waiting.take(debt.ready)) for debt in reversed(debts)][::-1]
    unsent = _Pot(total(debt.ready for debt in debts) - sent.with_bank)
    return _Unpaid(debts, _Pot(sent.with_bank), unsent), outside.amount + paid.amount + excess.amount


def tax_debts(
    records: Iterable[tuple[int, OnRecord, Sequence[TaxOfDay]]], calendar: WorkCalendar, today: date
) -> TaxDebts:
    """Each record comes with whose money it is. An excess of one kind covers another, but never another issuer's."""
    debts: list[tuple[TaxDebt, int, _Unpaid]] = []
    excess: dict[int, _Pot] = defaultdict(lambda: _Pot(ZERO))
    for whose, record, days in records:
        for kind in TAX_KINDS:
            own, credit = _of_obligation(record, [i for i in days if i.kind == kind], kind, calendar, today)
            debts += ((debt, whose, own) for debt in own.debts)
            excess[whose].amount += credit
    netted = []
    for debt, whose, own in sorted(debts, key=lambda item: (item[0].planned, item[0].due, item[0].register.id)):
        used = own.unsent.take(excess[whose].take(min(debt.ready, own.unsent.amount)))
        sent = own.with_bank.take(debt.ready - used)
        debt = debt._replace(set_off=debt.set_off + used, left=debt.left - used)
        netted.append(debt._replace(ready=debt.ready - used - sent, with_bank=sent))
    return TaxDebts(netted, {whose: pot.amount for whose, pot in excess.items()})
