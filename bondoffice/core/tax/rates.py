"""Tax rates by status and date, and residents' income from before the book."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import Problems, amount, between
from bondoffice.core.common.money import ZERO
from bondoffice.core.common.problems import Problem, warning
from bondoffice.core.parties.holders import TaxStatus
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _


class TaxRule(NamedTuple):
    """A cumulative rule taxes the holder's income for the whole year, less what was withheld before."""

    rate: Decimal
    threshold: Decimal | None = None
    upper_rate: Decimal | None = None
    cumulative: bool = False


@dataclass(frozen=True)
class TaxRate:
    status: TaxStatus
    since: date
    rate: Decimal
    threshold: Decimal | None = None
    upper_rate: Decimal | None = None
    unconfirmed: bool = False


@dataclass(frozen=True)
class Opening:
    """A resident's income and tax in a year from before the book was kept."""

    year: int
    income: Decimal
    tax: Decimal


@dataclass(frozen=True)
class TaxTable:
    rates: tuple[TaxRate, ...] = ()
    checked_through: int = 2026

    def rules_on(self, day: date, terms: Terms) -> dict[TaxStatus, TaxRule]:
        rules = {
            row.status: TaxRule(row.rate, row.threshold, row.upper_rate, row.status == "resident-person")
            for row in sorted(self.rates, key=lambda row: row.since)
            if row.since <= day
        }
        if terms.foreign_company_rate is not None:
            rules["foreign-company"] = TaxRule(terms.foreign_company_rate)
        return rules

    def doubts(self, day: date) -> list[Problem]:
        if day.year <= self.checked_through:
            return []
        message = _("The tax rates have not been checked for {year}. Check them under Reference.", year=day.year)
        return [warning(message, "tax")]


class YearToDate(NamedTuple):
    income: Decimal = ZERO
    tax: Decimal = ZERO


def check_tax_table(table: TaxTable) -> Problems:
    seen: set[object] = set()
    repeated = _("There is already such a row. Keep one.")
    for number, row in enumerate(table.rates, 1):
        key = f"rates[{number}]"
        yield from between(row.rate, 0, 100, f"{key}.rate")
        yield from between(row.upper_rate, 0, 100, f"{key}.upper_rate")
        yield from amount(row.threshold, f"{key}.threshold")
        if (row.threshold is None) != (row.upper_rate is None):
            yield Problem(_("Give both the threshold and the rate above it, or neither."), f"{key}.threshold")
        if (row.status, row.since) in seen:
            yield Problem(repeated, f"{key}.since")
        seen.add((row.status, row.since))


def check_openings(openings: Iterable[Opening]) -> Problems:
    seen: set[int] = set()
    for number, opening in enumerate(openings, 1):
        key = f"openings[{number}]"
        yield from between(opening.year, 1990, 2200, f"{key}.year")
        yield from amount(opening.income, f"{key}.income", zero=True)
        yield from amount(opening.tax, f"{key}.tax", zero=True)
        if opening.tax % 1:
            yield Problem(_("Tax is in whole roubles. Drop the kopecks."), f"{key}.tax")
        if opening.tax > opening.income:
            yield Problem(_("The tax is more than the income. Correct one of them."), f"{key}.tax")
        if opening.year in seen:
            yield Problem(_("There is already such a row. Keep one."), f"{key}.year")
        seen.add(opening.year)


def rule_text(rule: TaxRule | None) -> str:
    if rule is None:
        return "—"
    if rule.threshold is None or rule.upper_rate is None:
        return wording.percent(rule.rate)
    values = {
        "rate": wording.percent(rule.rate),
        "upper": wording.percent(rule.upper_rate),
        "limit": wording.money(rule.threshold),
    }
    return _("{rate}; {upper} above {limit}", **values)
