"""A year's lots by rate and budget code: the tax that is due on each, beside the tax that was withheld."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.parties.holders import UNDISCLOSED, Holder
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.rates import CodeGroup, SaleCodes, TaxKind, TaxRule
from bondoffice.core.tax.withholding import PEOPLE, is_on_the_year, tax_kind_of, tax_on_year
from bondoffice.core.tax.year import Taxpayers, TaxYear

_NO_LIMIT = Decimal("Infinity")


class Source(NamedTuple):
    """The payment that lots come from. `income_code` is the one that the user confirmed for its issue."""

    obligation_id: int
    issue_id: int
    issue: str
    payment: str
    traded: bool = False
    income_code: str = ""
    sale: SaleCodes | None = None  # where people are taxed on the whole sum less their cost


class TaxLine(NamedTuple):
    """A lot's part in one band. The codes are empty where the table has none.

    `due` follows the scale in the order of payment, while the lot's tax was fixed in the order of approval.
    """

    lot: Lot
    source: Source
    group: CodeGroup
    rate: Decimal
    kbk: str
    income_code: str
    due: Decimal

    @property
    def is_personal(self) -> bool:
        return self.group != "company"


def group_of(kind: TaxKind, traded: bool) -> CodeGroup:
    if kind == "company-tax":
        return "company"
    return "traded" if traded else "other"


def _tax_by_band(rule: TaxRule, income: Decimal) -> list[Decimal]:
    """Rounded so that they add up to the tax on the whole."""
    taxes, through = [], ZERO
    for part in rule.split(income):
        taxes.append(tax_on_year(rule, through + part) - tax_on_year(rule, through))
        through += part
    return taxes


def _of_person(year: TaxYear) -> Iterator[tuple[Lot, int, Decimal]]:
    """Each lot's part in each band, with its due. The first also makes up for what was withheld before the book."""
    rule, earned = year.rule, year.opening.income
    limit, counted = rule.threshold or _NO_LIMIT, _tax_by_band(rule, earned) if earned else [ZERO] * len(rule.bands)
    counted[0] += year.opening.tax - total(counted)
    beyond = [ZERO] * len(counted)  # withheld, less due
    for lot in sorted(year.lots, key=lambda lot: lot.planned):
        if not lot.income:
            band = beyond.index(max(beyond) if lot.tax < 0 else min(beyond))
            beyond[band] += lot.tax
            yield lot, band, ZERO
            continue
        before, earned = earned, earned + lot.income
        parts: list[tuple[Decimal, Decimal]] = [(lot.income, tax_on_year(rule, earned))]
        if earned > limit:
            incomes = (now - was for now, was in zip(rule.split(earned), rule.split(before), strict=True))
            parts = list(zip(incomes, _tax_by_band(rule, earned), strict=True))
        left, top = lot.tax, max(band for band, (income, _whole) in enumerate(parts) if income)
        for band, (income, whole) in enumerate(parts[: top + 1]):
            due = max(whole - counted[band], ZERO)
            tax = left if band == top else min(max(due - beyond[band], ZERO), left)  # lower bands get their due
            counted[band] += due
            beyond[band] += tax - due
            left -= tax
            if income or tax or due:
                yield lot._replace(income=income, tax=tax) if top else lot, band, due


def _is_reported(lot: Lot, holder: Holder) -> bool:
    return bool(lot.tax) or holder.tax_status in (*PEOPLE, "foreign-company", *UNDISCLOSED)


def tax_lines(lots: Sequence[Lot], sources: Mapping[int, Source], taxpayers: Taxpayers) -> list[TaxLine]:
    """By day. `sources` are by obligation."""

    @cache
    def coded(
        key: int, day: date, kind: TaxKind, rate: Decimal, upper: bool
    ) -> tuple[Source, CodeGroup, Decimal, str, str]:
        source = sources[key]
        group = group_of(kind, source.traded)
        code = taxpayers.table.code_on(day, group, rate if upper else None)
        kbk, income_code = (code.kbk, code.income_code) if code else ("", "")
        if group != "company":
            income_code = source.sale.income if source.sale else source.income_code or income_code
        return source, group, rate, kbk, income_code

    lines = []
    for year in taxpayers.years(lots).values():
        rates, holder = [band.rate for band in year.rule.bands], year.holder
        for lot, band, due in _of_person(year):
            if _is_reported(lot, holder):
                kind = "personal-tax" if holder.tax_status in PEOPLE else tax_kind_of(lot.holder)
                own = lot if lot.holder is holder or holder.tax_status not in PEOPLE else lot._replace(holder=holder)
                lines.append(TaxLine(own, *coded(lot.obligation_id, lot.day, kind, rates[band], band > 0), due))
    flat = [lot.as_of(taxpayers.today) for lot in lots if not is_on_the_year(lot.holder, lot.rule)]
    retaxed = {(lot.obligation_id, lot.ref.holder_id) for lot in flat if not lot.income}
    for lot in (lot for lot in flat if _is_reported(lot, lot.holder)):
        due = tax_on_year(lot.rule, lot.income) + ZERO if (lot.obligation_id, lot.ref.holder_id) in retaxed else lot.tax
        lines.append(
            TaxLine(lot, *coded(lot.obligation_id, lot.day, tax_kind_of(lot.holder), lot.rule.rate, False), due)
        )
    return sorted(lines, key=lambda line: (line.lot.day, line.lot.obligation_id))
