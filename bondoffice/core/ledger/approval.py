"""An approved register: what it was frozen with, and how that differs from today's inputs."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import TAX_STATUSES, TaxStatus
from bondoffice.core.parties.payees import Payee
from bondoffice.core.schedule.periods import STATUSES
from bondoffice.core.tax.rates import TaxKind, TaxRule, rule_text
from bondoffice.core.terms.issue_terms import ROLES, Role, Terms
from bondoffice.i18n import _

# "guarantee" moves what the guarantor pays out of the payment it covers, or back.
# "supplement" is a correction of book format 3, which left out those who had been approved too much.
RegisterKind = Literal["first", "correction", "void", "guarantee", "supplement"]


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
    depository: Payee | None = None  # who gets an issuer's one sum: the central depository, or its paying agent
    on_sale: bool = False  # people are taxed on the whole sum less their cost

    @property
    def gross(self) -> Decimal:
        return self.payment.lump or ((self.payment.income or ZERO) + self.payment.principal) * self.bonds


@dataclass(frozen=True)
class Frozen:
    """What approval keeps beside the lines."""

    inputs: Inputs
    terms: Terms
    pay_on: date
    approver: str
    working: tuple[str, ...] = ()
    received: Decimal | None = None  # for a guarantor's payment, the issuer's late money so far
    reason: str = ""
    note: str = ""  # the approver's own words on a correction
    by_statement: bool = False  # nobody approved it: the bank showed that it had gone
    unlisted: Decimal = ZERO  # due on bonds that the list leaves out, and paid when their holders claim it
    after: tuple[int, ...] = ()  # the ids of the book's latest order and settlement, which came before it
    excess_found: date | None = None  # for a refund of tax that was known of before it was approved


@dataclass(frozen=True)
class ApprovedRegister:
    id: int
    issue_id: int
    obligation_id: int
    kind: RegisterKind
    frozen: Frozen
    already_paid: bool
    gross: Decimal
    personal_tax: Decimal
    company_tax: Decimal
    user: str
    approved_at: str
    cancelled: str  # the reason

    @property
    def payment(self) -> Payment:
        return self.frozen.inputs.payment

    @property
    def tax(self) -> Decimal:
        return self.personal_tax + self.company_tax

    def tax_of(self, kind: TaxKind) -> Decimal:
        return self.personal_tax if kind == "personal-tax" else self.company_tax


def _described(inputs: Inputs, unpaid: bool) -> dict[str, str]:
    described = inputs.payment._replace(bonds=inputs.bonds).figures()
    described[_("Our role")] = _(ROLES[inputs.role])
    described[_("We withhold tax")] = _("Yes") if inputs.withheld else _("No")
    if not inputs.payment.is_purchase:
        described[_("We withhold on the face that we repay to people")] = _("Yes") if inputs.on_sale else _("No")
    described |= {_(TAX_STATUSES[status]): rule_text(rule) for status, rule in inputs.rules}
    if not unpaid:
        del described[_("Record date")], described[_("Payment date")]
        return described
    described[_("Status")] = _(STATUSES[inputs.payment.status])
    return described


def _depository_change(old: Payee | None, new: Payee | None) -> str:
    """Only the details that differ."""
    blank = Payee("")
    differing = [pair for pair in zip(old or blank, new or blank, strict=True) if pair[0] != pair[1]]
    was, now = (", ".join(filter(None, (pair[side] for pair in differing))) or "—" for side in (0, 1))
    return f"{_('Payee')}: {was} → {now}"


def changes_since(frozen: Inputs, current: Inputs | None, *, unpaid: bool, unsent: bool = False) -> list[str]:
    """In words. The dates no longer matter once everyone is paid, nor the depository's account once all is sent."""
    if current is None:
        return [_("the payment is no longer in the schedule")] if frozen.bonds else []
    if current == frozen:
        return []
    old, new = _described(frozen, unpaid), _described(current, unpaid)
    changes = [f"{name}: {old[name]} → {new[name]}" for name in old if name in new and old[name] != new[name]]
    if unsent and frozen.role == current.role and frozen.depository != current.depository:
        changes.append(_depository_change(frozen.depository, current.depository))
    if frozen.digest != current.digest:
        changes.append(_("the holder list has changed"))
    return changes
