"""Tax on coupon income, where we are the agent: whole roubles, half up."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import KOPECK, ZERO
from bondoffice.core.common.problems import Problem
from bondoffice.core.parties.holders import TAX_STATUSES, Holder, TaxStatus
from bondoffice.core.tax.rates import TaxRule, YearToDate
from bondoffice.i18n import _, ngettext
from bondoffice.progress import tracked

_ROUBLE = Decimal(1)

PERSONAL: tuple[TaxStatus, ...] = ("resident-person", "foreign-person", "undisclosed", "foreign-agent")


class Line(NamedTuple):
    holder: Holder
    income: Decimal
    principal: Decimal
    tax: Decimal = ZERO
    rule: TaxRule | None = None
    prior_income: Decimal = ZERO
    prior_tax: Decimal = ZERO

    @property
    def gross(self) -> Decimal:
        return self.income + self.principal

    @property
    def net(self) -> Decimal:
        return self.income + self.principal - self.tax


def _exact(rule: TaxRule, income: Decimal) -> Decimal:
    if rule.threshold is None or rule.upper_rate is None or income <= rule.threshold:
        return income * rule.rate * KOPECK
    return (rule.threshold * rule.rate + (income - rule.threshold) * rule.upper_rate) * KOPECK


def tax_on(rule: TaxRule, income: Decimal, before: tuple[Decimal, Decimal]) -> Decimal:
    """Never negative, and never more than the income it is taken from."""
    earned, withheld = before
    due = _exact(rule, earned + income).quantize(_ROUBLE, ROUND_HALF_UP) - withheld
    if due > income:
        return income.quantize(_ROUBLE, ROUND_FLOOR) + ZERO
    return due if due > 0 else ZERO


def withhold(
    lines: Sequence[Line], rules: Mapping[TaxStatus, TaxRule], year_so_far: Mapping[str, YearToDate], day: date
) -> tuple[list[Line], list[Problem]]:
    """The lines with their tax. One whose rate cannot be told keeps no rule, and is named in a problem."""
    so_far: dict[str, tuple[Decimal, Decimal]] = dict(year_so_far)
    nothing = YearToDate()
    taxed: list[Line] = []
    unknown: dict[TaxStatus, list[str]] = {}
    for line in tracked(lines, len(lines)):
        holder, income, principal = line[:3]
        rule = rules.get(holder.tax_status) if holder.tax_rate is None else TaxRule(holder.tax_rate)
        if not income or rule is None:
            taxed.append(line)
            if income:
                unknown.setdefault(holder.tax_status, []).append(holder.name)
        elif rule.cumulative:
            identity = holder.identity
            earned, withheld = before = so_far.get(identity, nothing)
            tax = tax_on(rule, income, before)
            so_far[identity] = earned + income, withheld + tax
            taxed.append(Line(holder, income, principal, tax, rule, earned, withheld))
        else:
            taxed.append(
                Line(
                    holder,
                    income,
                    principal,
                    tax_on(rule, income, nothing) if rule.rate or rule.upper_rate else ZERO,
                    rule,
                )
            )
    return taxed, [_unknown(status, names, day) for status, names in unknown.items()]


def _unknown(status: TaxStatus, names: list[str], day: date) -> Problem:
    if status:
        message = _("No tax rate covers “{status}” on {day}. Add one under Reference.")
        return Problem(message.format(status=_(TAX_STATUSES[status]), day=wording.day(day)), "tax")
    listed = wording.first_few(names)
    message = ngettext(
        "{n} holder has no tax status: {names}. Enter it in the list.",
        "{n} holders have no tax status: {names}. Enter it in the list.",
        len(names),
        names=listed,
    )
    return Problem(message, "holders")


def explain_tax(line: Line) -> str:
    rule = line.rule
    if not line.income:
        return _("There is no income, so there is no tax.")
    if rule is None:
        return _("The tax cannot be worked out: the status or the rate is missing.")
    who = _("The holder's own rate") if line.holder.tax_rate is not None else _(TAX_STATUSES[line.holder.tax_status])
    if not (rule.rate or rule.upper_rate):
        return _("{who}: we withhold no tax.", who=who)
    base = line.prior_income + line.income
    formula = f"{wording.money(base)} × {wording.percent(rule.rate)}"
    if rule.threshold is not None and rule.upper_rate is not None and base > rule.threshold:
        parts = ((rule.threshold, rule.rate), (base - rule.threshold, rule.upper_rate))
        formula = " + ".join(f"{wording.money(part)} × {wording.percent(rate)}" for part, rate in parts)
    exact = _exact(rule, base)
    whole = int(exact.quantize(_ROUBLE, ROUND_HALF_UP))
    formula += f" = {wording.money(exact.quantize(KOPECK, ROUND_FLOOR))} ≈ {wording.count(whole)}"
    values = {"who": who, "formula": formula, "tax": wording.roubles(line.tax)}
    if line.prior_income or line.prior_tax:
        message = _("{who}: on the year's income, {formula}; less {before} withheld earlier, tax is {tax}.")
        return message.format(before=wording.money(line.prior_tax), **values)
    return _("{who}: {formula}; tax is {tax}.", **values)
