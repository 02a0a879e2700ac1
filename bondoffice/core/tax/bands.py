"""A year's lots by rate and budget code: the tax that is due on each, beside the tax that was withheld."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from bondoffice.core.common.money import ZERO
from bondoffice.core.parties.holders import UNDISCLOSED, Holder
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.rates import CodeGroup, SaleCodes, TaxKind, TaxRule
from bondoffice.core.tax.withholding import PEOPLE, is_on_the_year, tax_kind_of, tax_on_year
from bondoffice.core.tax.year import Taxpayers, TaxYear

_NO_LIMIT = Decimal("Infinity")
_ROUNDING = 2  # roubles: a company's tax is rounded line by line, and shared among the parts of a payment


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


def _in_bands(tax: Decimal, room: Sequence[Decimal]) -> list[Decimal]:
    """Each band in turn takes what it has room for, and the last one the rest."""
    parts = []
    for most in room[:-1]:
        parts.append(min(max(most, ZERO), tax))
        tax -= parts[-1]
    return [*parts, tax]


def _of_person(year: TaxYear) -> Iterator[tuple[Lot, int, Decimal]]:
    """Each lot's part in each band, with its due, which also makes up for what was withheld before the book.

    Lower bands get their due, and the top one the rest. A refund comes off its own payment's tax, from the top down.
    """
    rule, earned, limit = year.rule, year.opening.income, year.rule.threshold or _NO_LIMIT
    nothing = [ZERO] * len(rule.bands)

    def due_on(income: Decimal) -> list[Decimal]:
        """In the bands that it reaches."""
        if income <= limit:
            return [tax_on_year(rule, income)]
        return _tax_by_band(rule, income)[: sum(band.threshold < income for band in rule.bands)]

    withheld = [*_in_bands(year.opening.tax, due_on(earned)), *nothing] if any(year.opening) else list(nothing)
    counted, by_payment = list(withheld), dict[int, list[Decimal]]()
    to_come: dict[int, Decimal] = defaultdict(Decimal)
    for lot in year.lots:
        to_come[lot.obligation_id] += lot.income
    for lot in sorted(year.lots, key=lambda lot: lot.planned):
        to_come[lot.obligation_id] -= lot.income
        before, earned = earned, earned + lot.income
        wholes, own = due_on(earned), by_payment.setdefault(lot.obligation_id, list(nothing))
        incomes = [lot.income]
        # A part bears its share of the payment's tax, so it may have some of a band that only the rest will reach.
        reach = earned + to_come[lot.obligation_id]
        rooms = due_on(reach) if lot.tax > 0 and reach > limit else wholes
        rooms = [*wholes[:-1], *rooms[len(wholes) - 1 :]]
        if reach > limit:
            incomes = [now - was for now, was in zip(rule.split(earned), rule.split(before), strict=True)]
        lowest = next((band for band, income in enumerate(incomes) if income), 0)  # where a sale's cost is deducted
        if lot.tax < 0:
            taxes = [ZERO - tax for tax in _in_bands(-lot.tax, own[: len(wholes)][::-1])[::-1]]
        else:
            taxes = _in_bands(lot.tax, [whole - was for whole, was in zip(rooms, withheld, strict=False)])
        for band, (income, tax, whole) in enumerate(zip(incomes, taxes, [*wholes, *nothing], strict=False)):
            due = max(whole - counted[band], ZERO) if lot.income else ZERO
            counted[band] += due
            withheld[band] += tax
            own[band] += tax
            cost = lot.cost if band == lowest else ZERO
            if income or tax or due or cost:
                yield lot._replace(income=income, tax=tax, cost=cost) if reach > limit else lot, band, due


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
                own = lot if lot.holder is holder or holder.tax_status not in PEOPLE else lot._replace(holder=holder)
                lines.append(
                    TaxLine(own, *coded(lot.obligation_id, lot.day, "personal-tax", rates[band], band > 0), due)
                )
    flat = [lot.as_of(taxpayers.today) for lot in lots if not is_on_the_year(lot.holder, lot.rule)]
    retaxed = {(lot.obligation_id, lot.ref.holder_id) for lot in flat if not lot.income}
    for lot in (lot for lot in flat if _is_reported(lot, lot.holder)):
        due = tax_on_year(lot.rule, lot.income) + ZERO
        if abs(due - lot.tax) <= _ROUNDING and (lot.obligation_id, lot.ref.holder_id) not in retaxed:
            due = lot.tax
        lines.append(
            TaxLine(lot, *coded(lot.obligation_id, lot.day, tax_kind_of(lot.holder), lot.rule.rate, False), due)
        )
    return sorted(lines, key=lambda line: (line.lot.day, line.lot.obligation_id))
