"""An approved register: what it was frozen with, how far it has got, and how it differs from today's figures."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import TAX_STATUSES, Holder, TaxStatus
from bondoffice.core.tax.rates import TaxRule, rule_text
from bondoffice.core.tax.withholding import Line
from bondoffice.core.terms.issue_terms import ROLES, Role, Terms
from bondoffice.i18n import _

Step = Literal["draft", "approved", "sent", "paid"]


class StatusRule(NamedTuple):
    status: TaxStatus
    rule: TaxRule


@dataclass(frozen=True)
class Inputs:
    """Everything a register's figures came from, but the list itself, which `digest` stands for."""

    payment: Payment
    role: Role
    bonds: int
    digest: str = ""
    withheld: bool = False
    rules: tuple[StatusRule, ...] = ()


@dataclass(frozen=True)
class Frozen:
    """What approval keeps beside the lines."""

    inputs: Inputs
    terms: Terms
    pay_on: date
    approver: str
    working: tuple[str, ...] = ()
    supplementary: bool = False


class Progress(NamedTuple):
    """Sums over a run's transfers to holders, and what is left of its tax."""

    amount: Decimal = ZERO
    paid: Decimal = ZERO
    pending: Decimal = ZERO
    held: Decimal = ZERO
    last_paid: date | None = None
    personal_tax: Decimal = ZERO
    company_tax: Decimal = ZERO
    personal_tax_owed: Decimal = ZERO
    company_tax_owed: Decimal = ZERO
    personal_tax_pending: Decimal = ZERO
    company_tax_pending: Decimal = ZERO

    @property
    def owed(self) -> Decimal:
        return self.amount - self.paid

    @property
    def tax_owed(self) -> Decimal:
        return self.personal_tax_owed + self.company_tax_owed

    @property
    def tax_pending(self) -> Decimal:
        return self.personal_tax_pending + self.company_tax_pending

    @property
    def unsent(self) -> Decimal:
        return self.owed - self.held - self.pending


@dataclass(frozen=True)
class Run:
    id: int
    issue_id: int
    frozen: Frozen
    set_id: int
    user: str
    approved_at: str
    cancelled: str
    progress: Progress

    @property
    def payment(self) -> Payment:
        return self.frozen.inputs.payment

    @property
    def step(self) -> Step:
        """Held lines do not keep the rest from being paid; they stay in view as money owed."""
        progress = self.progress
        if progress.owed == progress.held and (progress.paid or not progress.owed):
            return "paid"
        return "sent" if progress.pending or progress.paid else "approved"


def _described(inputs: Inputs) -> dict[str, str]:
    rules = {_(TAX_STATUSES[status]): rule_text(rule) for status, rule in inputs.rules}
    return (
        inputs.payment._replace(bonds=inputs.bonds).figures()
        | {
            _("Our role"): _(ROLES[inputs.role]),
            _("We withhold tax"): _("Yes") if inputs.withheld else _("No"),
        }
        | rules
    )


def drift(frozen: Inputs, current: Inputs | None) -> list[str]:
    """What has changed since approval, in words."""
    if current is None:
        return [_("the payment is no longer in the schedule")]
    old, new = _described(frozen), _described(current)
    changes = [f"{name}: {old[name]} → {new[name]}" for name in old if name in new and old[name] != new[name]]
    return changes + [_("the holder list has changed")] * (frozen.digest != current.digest)


class Difference(NamedTuple):
    holder: Holder
    approved: Decimal
    income: Decimal
    principal: Decimal

    @property
    def gross(self) -> Decimal:
        return self.income + self.principal


def differences_from(approved: Iterable[Line], due: Sequence[Line]) -> list[Difference]:
    """For each holder, what is due now less what has been approved. A holder's lines are matched by account first."""
    sums: dict[str, dict[str, list[Decimal]]] = defaultdict(dict)
    holders: dict[tuple[str, str], Holder] = {}
    for sign, lines in ((-1, approved), (1, due)):
        for line in lines:
            holder = line.holder
            entry = sums[holder.identity].setdefault(holder.account, [ZERO, ZERO, ZERO])
            entry[0] += line.gross if sign < 0 else ZERO
            entry[1] += sign * line.income
            entry[2] += sign * line.principal
            holders[holder.identity, holder.account] = holder
    found = []
    for identity, accounts in sums.items():
        parts = [Difference(holders[identity, account], *entry) for account, entry in accounts.items()]
        if len(parts) > 1 and any(part.gross < 0 for part in parts):
            # The same person under a new account is not owed the money again.
            totals = (sum(column, ZERO) for column in zip(*accounts.values(), strict=True))
            parts = [Difference(max(parts, key=lambda part: part.gross).holder, *totals)]
        found += [part for part in parts if part.income or part.principal]
    return found


def supplement(differences: Iterable[Difference]) -> list[Line]:
    """Lines for those who are short. Where income and principal moved opposite ways, one is set against the other."""
    lines = []
    for item in differences:
        if item.gross > 0:
            income = min(max(item.income, ZERO), item.gross)
            lines.append(Line(item.holder, income, item.gross - income))
    return lines
