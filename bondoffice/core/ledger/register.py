"""What each holder is owed for one payment."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import too_many
from bondoffice.core.common.money import HUNDRED, ZERO, total
from bondoffice.core.common.problems import Problem, Severity, warning
from bondoffice.core.life.bond_moves import issue_size
from bondoffice.core.life.events import Position
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import Holder, folded_name, is_foreign_inn
from bondoffice.core.tax.withholding import Line
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _
from bondoffice.progress import tracked

SHORT = "short-list"  # the key of the warning that a list leaves bonds out


class Totals(NamedTuple):
    quantity: int
    income: Decimal
    principal: Decimal
    tax: Decimal
    net: Decimal


@dataclass(frozen=True)
class Register:
    payment: Payment
    lines: Sequence[Line]
    withheld: bool = False
    correction: bool = False  # its lines are differences

    @cached_property
    def totals(self) -> Totals:
        income, principal, tax = (total(map(attrgetter(name), self.lines)) for name in ("income", "principal", "tax"))
        quantity = sum(line.holder.quantity for line in self.lines)
        return Totals(quantity, income, principal, tax, income + principal - tax)

    @property
    def listed(self) -> int:
        """The bonds that earn: all but the issuer's own."""
        return sum(line.holder.quantity for line in self.lines if not line.holder.own)


def with_own_marked(terms: Terms, holders: Sequence[Holder]) -> Sequence[Holder]:
    inn = terms.issuer_inn
    return [h._replace(own=True) if h.inn == inn else h for h in holders] if inn else holders


def build_register(terms: Terms, payment: Payment, holders: Sequence[Holder]) -> Register:
    """The amount per bond is already rounded; a line only multiplies it."""
    listed = with_own_marked(terms, holders)
    earning = [0 if h.own else h.quantity for h in tracked(listed, len(listed))]
    # A long list has few distinct quantities, so lines share their sums.
    income = {bonds: (payment.income or ZERO) * bonds if bonds else ZERO for bonds in set(earning)}
    principal = {bonds: payment.principal * bonds if bonds and payment.principal else ZERO for bonds in income}
    lines = [Line(holder, income[bonds], principal[bonds]) for holder, bonds in zip(listed, earning, strict=True)]
    return Register(payment, lines)


def reconcile(issue: Issue, payment: Payment, holders: Sequence[Holder], *, exactly: bool = False) -> list[Problem]:
    """More bonds than exist is always an error. A depository's list must add up `exactly` to be approved."""
    return (
        _count_problems(issue, payment, holders, exactly)
        + _unqualified(issue.terms, holders)
        + _not_the_issuer(issue.terms, holders)
    )


def of_another_day(payment: Payment, as_of: date | None) -> list[Problem]:
    if as_of in (None, payment.record_date):
        return []
    message = _(
        "The list's title says it is of {listed}, but the record date is {day}. Load the list of that day or, if this "
        "is it, correct its title."
    )
    return [Problem(message.format(listed=wording.day(as_of or date.min), day=wording.day(payment.record_date)))]


def _unqualified(terms: Terms, holders: Sequence[Holder]) -> list[Problem]:
    """One who inherits may hold, so this only warns."""
    stranger = next((h for h in holders if h.qualified is False), None) if terms.qualified_only else None
    message = _("The issue is for qualified investors, and {name} is not one. Check how the bonds were acquired.")
    return [warning(message.format(name=stranger.name), "holders")] if stranger else []


def _not_the_issuer(terms: Terms, holders: Sequence[Holder]) -> list[Problem]:
    issuer = folded_name(terms.issuer)
    names = [
        h.name for h in holders if h.own and folded_name(h.name) != issuer and not (h.inn and h.inn == terms.issuer_inn)
    ]
    message = _("{names}: marked as the issuer's own bonds, which earn nothing. Check that this is the issuer.")
    return [warning(message.format(names=wording.first_few(names)), "holders")] if names else []


def _count_problems(issue: Issue, payment: Payment, holders: Sequence[Holder], exactly: bool) -> list[Problem]:
    everything = sum(holder.quantity for holder in holders)
    listed = everything - sum(holder.quantity for holder in with_own_marked(issue.terms, holders) if holder.own)
    expected, size = issue.serviced(payment), issue_size(issue.terms.quantity, issue.moves)

    def said(message: str, listed: int, expected: int) -> str:
        gap = abs(listed - expected)
        return message.format(listed=wording.count(listed), expected=wording.count(expected), gap=wording.count(gap))

    for excess in (*too_many(listed, payment.bonds, "holders"), *too_many(everything, size, "holders")):
        return [excess]
    # The issuer's own line may stand for bonds that the book still counts as outstanding.
    if listed <= expected <= everything:
        return []
    severity: Severity = "error" if exactly else "warning"
    if issue.terms.role == "depository":
        message = _("The list has {listed} bonds, but our position is {expected}. Correct the list or the position.")
        if issue.terms.position is None and not issue.events(Position):
            message = _("The list has {listed} bonds of the issue's {expected}. Enter how many of them we hold.")
        return [Problem(said(message, listed, expected), "position", severity)]
    message = _("The list has {listed} bonds, {gap} fewer than the {expected} outstanding.")
    return [warning(said(message, listed, expected), SHORT)]


def discount_note(terms: Terms, register: Register) -> list[str]:
    """Tax Code art. 214.6(13)."""
    payment = register.payment
    is_discount = terms.placement.price < HUNDRED or all(rule.rate == 0 for rule in terms.coupons)
    if not (is_discount and payment.principal and register.withheld) or payment.is_purchase:
        return []
    holders = (line.holder for line in register.lines)
    names = [
        h.name for h in holders if h.is_behind_foreign_nominee or (h.tax_status == "nominee" and is_foreign_inn(h.inn))
    ]
    text = _(
        "{names}: the tax on a discount bond redeemed behind a foreign nominee is not computed. Work it out yourself."
    )
    return [text.format(names=wording.first_few(names))] if names else []
