"""What is owed to the budget for each register, once payments and tax withheld in excess are counted."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.approval import ApprovedRegister
from bondoffice.core.ledger.facts import TAX_KINDS, TaxKind
from bondoffice.core.ledger.standing import OnRecord
from bondoffice.core.ledger.summary import TaxSent
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.core.tax.deadlines import tax_due


class TaxDebt(NamedTuple):
    """`left` has not reached the budget, and `ready` is the part of it that can be sent now."""

    register: ApprovedRegister
    kind: TaxKind
    due: date
    amount: Decimal
    left: Decimal
    ready: Decimal


class TaxDebts(NamedTuple):
    debts: list[TaxDebt]
    in_excess: dict[TaxKind, Decimal]  # paid beyond what is due; it reduces what we remit next


def _of_obligation(record: OnRecord, kind: TaxKind, calendar: WorkCalendar) -> tuple[list[TaxDebt], Decimal]:
    sent = next((item for item in record.summary.taxes if item.kind == kind), TaxSent(kind))
    taxed = [register for register in record.registers if register.tax_of(kind)]
    live = [register for register in taxed if not register.already_paid]
    credit = sent.paid - total(register.tax_of(kind) for register in live if register.tax_of(kind) < 0)
    spoken_for = sent.with_bank + sent.unfunded
    debts = []
    for register in taxed:
        amount = register.tax_of(kind)
        owed = ZERO if register.already_paid else max(amount, ZERO)
        left = max(owed - credit, ZERO)
        ready = max(left - spoken_for, ZERO)
        credit, spoken_for = credit - (owed - left), spoken_for - (left - ready)
        due = tax_due(register.frozen.pay_on, calendar, personal=kind == "personal-tax")
        debts.append(TaxDebt(register, kind, due, amount, left, ready))
    return debts, credit


def tax_debts(records: Sequence[OnRecord], calendar: WorkCalendar) -> TaxDebts:
    result = TaxDebts([], {})
    for kind in TAX_KINDS:
        debts: list[TaxDebt] = []
        excess = ZERO
        for record in records:
            own, credit = _of_obligation(record, kind, calendar)
            debts += own
            excess += credit
        for debt in sorted(debts, key=lambda debt: (debt.due, debt.register.id)):
            used = min(excess, debt.ready)
            excess -= used
            result.debts.append(debt._replace(left=debt.left - used, ready=debt.ready - used))
        if excess:
            result.in_excess[kind] = excess
    return result
