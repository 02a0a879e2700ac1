"""Tax rates by status and date, and residents' income from before the book."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import Problems, amount, between
from bondoffice.core.common.money import ZERO
from bondoffice.core.common.problems import Problem, warning
from bondoffice.core.parties.holders import TaxStatus
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import N_, _

TaxKind = Literal["personal-tax", "company-tax"]
TAXES: dict[TaxKind, str] = {"personal-tax": N_("Personal income tax"), "company-tax": N_("Tax on foreign companies")}
# What a budget code depends on, beside the band.
CodeGroup = Literal["traded", "other", "company"]
CODE_GROUPS: dict[CodeGroup, str] = {
    "traded": N_("People, exchange-traded bonds"),
    "other": N_("People, other bonds"),
    "company": N_("Foreign companies"),
}
# Which bonds a rate is for. A later kind here outranks an earlier one.
BondKind = Literal["", "traded", "state"]
BOND_KINDS: dict[BondKind, str] = {"": N_("Any"), "traded": N_("Exchange-traded"), "state": N_("State or municipal")}


class Band(NamedTuple):
    """The rate on the year's income above the threshold."""

    threshold: Decimal
    rate: Decimal


class TaxRule(NamedTuple):
    """A `cumulative` one is a resident's scale.

    Books hold the second band as `threshold` and `upper_rate`. Calculations use `bands`.
    """

    rate: Decimal
    threshold: Decimal | None = None
    upper_rate: Decimal | None = None
    cumulative: bool = False
    higher: tuple[Band, ...] = ()

    @property
    def bands(self) -> tuple[Band, ...]:
        if self.threshold is None or self.upper_rate is None:
            return (Band(ZERO, self.rate),)
        return (Band(ZERO, self.rate), Band(self.threshold, self.upper_rate), *self.higher)

    def split(self, income: Decimal) -> list[Decimal]:
        """The part of it in each band."""
        bands = self.bands
        tops = [*(min(income, band.threshold) for band in bands[1:]), income]
        return [max(top - band.threshold, ZERO) for band, top in zip(bands, tops, strict=True)]


@dataclass(frozen=True)
class TaxRate:
    status: TaxStatus
    since: date
    rate: Decimal
    threshold: Decimal | None = None
    upper_rate: Decimal | None = None
    unconfirmed: bool = False
    higher: tuple[Band, ...] = ()
    bonds: BondKind = ""


class SaleCodes(NamedTuple):
    """Of the income from selling or redeeming a bond, and of the deduction of its cost."""

    income: str
    cost: str


@dataclass(frozen=True)
class TaxCode:
    """`band_rate` is for one upper band of a resident's scale. A code without it serves the rest."""

    since: date
    group: CodeGroup
    kbk: str
    income_code: str
    band_rate: Decimal | None = None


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
    codes: tuple[TaxCode, ...] = ()
    notice_format: str = "5.03"
    traded_sale: SaleCodes = SaleCodes("1530", "201")
    other_sale: SaleCodes = SaleCodes("1531", "202")

    def rules_on(self, day: date, terms: Terms | None = None) -> dict[TaxStatus, TaxRule]:
        kinds = ["", *(kind for kind in BOND_KINDS if kind and terms and getattr(terms, kind))]
        rows = (row for row in self.rates if row.since <= day and row.bonds in kinds)
        rules = {
            row.status: TaxRule(row.rate, row.threshold, row.upper_rate, row.status == "resident-person", row.higher)
            for row in sorted(rows, key=lambda row: (kinds.index(row.bonds), row.since))
        }
        if terms and terms.foreign_company_rate is not None:
            rules["foreign-company"] = TaxRule(terms.foreign_company_rate)
        return rules

    def code_on(self, day: date, group: CodeGroup, band_rate: Decimal | None) -> TaxCode | None:
        """Where one upper band has a code of its own, each of them needs one."""
        rows = sorted((row for row in self.codes if row.group == group and row.since <= day), key=lambda row: row.since)
        if not any(row.band_rate for row in rows):
            band_rate = None
        return next((row for row in reversed(rows) if row.band_rate == band_rate), None)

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
        below = row.threshold
        for place, band in enumerate(row.higher, 1):
            yield from between(band.rate, 0, 100, f"{key}.higher[{place}].rate")
            if below is None or band.threshold <= below:
                message = _("Each threshold must be above the one before it. Correct it.")
                yield Problem(message, f"{key}.higher[{place}].threshold")
            below = band.threshold
        if row.bonds and row.status != "foreign-company":
            yield Problem(_("Only a non-resident company's rate depends on the bonds. Choose “Any”."), f"{key}.bonds")
        if (row.status, row.bonds, row.since) in seen:
            yield Problem(repeated, f"{key}.since")
        seen.add((row.status, row.bonds, row.since))
    for number, code in enumerate(table.codes, 1):
        if not re.fullmatch("[0-9]{20}", code.kbk):
            yield Problem(_("A budget code has 20 digits. Correct it."), f"codes[{number}].kbk")
        if (code.group, code.since, code.band_rate) in seen:
            yield Problem(repeated, f"codes[{number}].since")
        seen.add((code.group, code.since, code.band_rate))
    if not re.fullmatch(r"[0-9]\.[0-9]{2}", table.notice_format):
        yield Problem(_("Write the version as in 5.03."), "notice_format")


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
    above = _("{rate} above {limit}")
    upper = (above.format(rate=wording.percent(b.rate), limit=wording.money(b.threshold)) for b in rule.bands[1:])
    return "; ".join((wording.percent(rule.rate), *upper))
