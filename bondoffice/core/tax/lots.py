"""Income that arose on one day, and its tax by rate and budget code."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import count, groupby, repeat
from operator import attrgetter
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.tax.rates import CodeGroup, TaxKind, TaxRule, TaxTable
from bondoffice.core.tax.withholding import UNTAXED_COMPANIES, tax_kind_of, tax_on_year


class DayAmount(NamedTuple):
    day: date
    amount: Decimal


class Lot(NamedTuple):
    """What one holder got of one payment on one day. While it is `planned`, the money has not left.

    `excess` is the part of `tax` that proved too much, and `refunds` is what of that has gone back to the holder.
    """

    day: date
    planned: bool
    ref: HolderRef
    holder: Holder
    rule: TaxRule
    income: Decimal
    tax: Decimal
    excess: Decimal = ZERO
    refunds: tuple[DayAmount, ...] = ()

    @property
    def calculated(self) -> Decimal:
        return self.tax - self.excess

    @property
    def to_refund(self) -> Decimal:
        return self.excess - total(refund.amount for refund in self.refunds)


class Source(NamedTuple):
    """The payment that lots come from. `income_code` is the one that the user confirmed for its issue."""

    obligation_id: int
    issue_id: int
    issue: str
    payment: str
    traded: bool = False
    income_code: str = ""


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


def _by_band(lots: Sequence[Lot], rule: TaxRule, opening: Decimal) -> Iterator[tuple[int, int, Lot]]:
    """One resident's lots in parts, each with its lot's place and its band.

    Lower bands get their due, and the top the rest.
    """
    earned, taken = opening, _tax_by_band(rule, opening)
    for place, lot in enumerate(lots):
        before, earned = rule.split(earned), earned + lot.income
        after, left = rule.split(earned), lot.calculated
        top = max((band for band, part in enumerate(after) if part), default=0)
        due = _tax_by_band(rule, earned) if top else []
        for band in range(top):
            tax = min(max(due[band] - taken[band], ZERO), max(left, ZERO))
            taken[band] += tax
            left -= tax
            if tax or after[band] > before[band]:
                yield place, band, lot._replace(income=after[band] - before[band], tax=tax, excess=ZERO, refunds=())
        taken[top] += left
        yield place, top, lot._replace(income=after[top] - before[top], tax=left + lot.excess)


def _stays_in_the_first_band(lots: Sequence[Lot], rule: TaxRule, opening: Decimal) -> bool:
    incomes = [lot.income for lot in lots]
    return min(incomes) >= 0 and (rule.threshold is None or sum(incomes, opening) <= rule.threshold)


def _is_reported(lot: Lot) -> bool:
    taxable = lot.holder.tax_status in ("foreign-company", "undisclosed")
    return bool(lot.tax) or taxable or tax_kind_of(lot.holder) == "personal-tax"


def tax_lines(
    payments: Iterable[tuple[Source, Iterable[Lot]]], openings: Mapping[int, Decimal], table: TaxTable
) -> list[TaxLine]:
    """One year's lots, split at each threshold in the order they were paid. `openings` is income before the book."""

    @cache
    def codes(day: date, group: CodeGroup, band_rate: Decimal | None) -> tuple[str, str]:
        return (code.kbk, code.income_code) if (code := table.code_on(day, group, band_rate)) else ("", "")

    lines: dict[tuple[date, int], list[TaxLine]] = defaultdict(list)

    def add(lot: Lot, source: Source, kind: TaxKind, rate: Decimal, due: Decimal, upper: bool) -> None:
        group = group_of(kind, source.traded)
        kbk, income_code = codes(lot.day, group, rate if upper else None)
        if group != "company":
            income_code = source.income_code or income_code
        lines[lot.day, source.obligation_id].append(TaxLine(lot, source, group, rate, kbk, income_code, due))

    for holder_id, (lots, sources) in _by_holder(payments).items():
        resident = next((lot for lot in reversed(lots) if lot.rule.cumulative), None)
        scaled, scaled_sources = [], []
        for lot, source in zip(lots, sources, strict=True):
            if resident and lot.holder.tax_status in UNTAXED_COMPANIES:  # a later payment has caught its tax up
                scaled.append(lot._replace(holder=resident.holder))
                scaled_sources.append(source)
            elif lot.rule.cumulative:
                scaled.append(lot)
                scaled_sources.append(source)
            elif _is_reported(lot):
                add(lot, source, tax_kind_of(lot.holder), lot.rule.rate, lot.calculated, upper=False)
        if resident:
            rule, opening, bands = resident.rule, openings.get(holder_id, ZERO), resident.rule.bands
            parts: Iterable[tuple[int, int, Lot]] = zip(count(), repeat(0), scaled)
            if not _stays_in_the_first_band(scaled, rule, opening):
                parts = _by_band(scaled, rule, opening)
            earned = taxed = ZERO
            for place, band, part in parts:
                earned += part.income
                before, taxed = taxed, tax_on_year(rule, earned)
                # The first payment after an opening figure also makes up for whatever was withheld before it.
                due = part.calculated if opening else taxed - before
                add(part, scaled_sources[place], "personal-tax", bands[band].rate, due, upper=band > 0)
    return [line for key in sorted(lines) for line in lines[key]]


def _by_holder(payments: Iterable[tuple[Source, Iterable[Lot]]]) -> dict[int, tuple[list[Lot], list[Source]]]:
    """Each holder's lots in the order they were paid, and beside them where each comes from."""
    days: dict[tuple[bool, date, Source], list[Lot]] = {}
    for source, lots in payments:
        for (planned, day), of_day in groupby(lots, attrgetter("planned", "day")):
            days.setdefault((planned, day, source), []).extend(of_day)
    found: dict[int, tuple[list[Lot], list[Source]]] = defaultdict(lambda: ([], []))
    for (_planned, _day, source), lots in sorted(days.items()):
        for lot in lots:
            own, sources = found[lot.ref.holder_id]
            own.append(lot)
            sources.append(source)
    return found
