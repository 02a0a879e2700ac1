"""Income that arose on one day, and its tax by rate and budget code."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import groupby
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
    `unwithheld` is further tax that a correction found due, and that is still in the holder's hands.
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
    unwithheld: Decimal = ZERO

    @property
    def calculated(self) -> Decimal:
        return self.tax - self.excess

    @property
    def due(self) -> Decimal:
        return self.tax - self.excess + self.unwithheld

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


class _Scale:
    """One resident's year, as far as it has been paid. `opening` is income before the book."""

    __slots__ = ("_earned", "_in_book", "_opening", "_taken", "_taxed", "holder", "rule")

    def __init__(self, latest: Lot, opening: Decimal) -> None:
        self.rule, self.holder = latest.rule, latest.holder
        self._opening = self._earned = opening
        self._taken = _tax_by_band(self.rule, opening) if opening else [ZERO] * len(self.rule.bands)
        self._in_book = self._taxed = ZERO

    def parts(self, lot: Lot) -> Iterable[tuple[int, Lot]]:
        """The next lot by band."""
        before, limit = self._earned, self.rule.threshold
        self._earned = after = before + lot.income
        if ZERO <= before <= after and (limit is None or after <= limit):
            self._taken[0] += lot.tax - lot.excess
            return ((0, lot),)
        return self._split(lot, self.rule.split(before), self.rule.split(after))

    def _split(self, lot: Lot, before: list[Decimal], after: list[Decimal]) -> Iterator[tuple[int, Lot]]:
        """Lower bands get their due, and the top the rest."""
        left, top = lot.calculated, max((band for band, part in enumerate(after) if part), default=0)
        due = _tax_by_band(self.rule, self._earned) if top else []
        for band in range(top):
            tax = min(max(due[band] - self._taken[band], ZERO), max(left, ZERO))
            self._taken[band] += tax
            left -= tax
            if tax or after[band] > before[band]:
                income = after[band] - before[band]
                yield band, lot._replace(income=income, tax=tax, excess=ZERO, refunds=(), unwithheld=ZERO)
        self._taken[top] += left
        yield top, lot._replace(income=after[top] - before[top], tax=left + lot.excess)

    def due(self, part: Lot) -> Decimal:
        """What the next part adds to the year's tax."""
        if self._opening:  # the first payment also makes up for whatever was withheld before the book
            return part.due
        self._in_book += part.income
        before, self._taxed = self._taxed, tax_on_year(self.rule, self._in_book)
        due = self._taxed - before
        return part.tax if due == part.tax else due  # one object for both, in most of a year's lines


def _is_reported(lot: Lot) -> bool:
    taxable = lot.holder.tax_status in ("foreign-company", "undisclosed")
    return bool(lot.tax or lot.unwithheld) or taxable or tax_kind_of(lot.holder) == "personal-tax"


def _lines_of_day(
    day: date, source: Source, lots: Iterable[Lot], scales: Mapping[int, _Scale], table: TaxTable
) -> Iterator[tuple[object, ...]]:
    """The fields of each TaxLine."""

    @cache
    def coded(kind: TaxKind, rate: Decimal, upper: bool) -> tuple[Source, CodeGroup, Decimal, str, str]:
        group = group_of(kind, source.traded)
        code = table.code_on(day, group, rate if upper else None)
        kbk, income_code = (code.kbk, code.income_code) if code else ("", "")
        return source, group, rate, kbk, income_code if group == "company" else source.income_code or income_code

    for lot in lots:
        scale = scales.get(lot.ref.holder_id)
        if scale and lot.holder.tax_status in UNTAXED_COMPANIES:  # a later payment has caught its tax up
            lot = lot._replace(holder=scale.holder)
        elif not (scale and lot.rule.cumulative):
            if _is_reported(lot):
                yield lot, *coded(tax_kind_of(lot.holder), lot.rule.rate, False), lot.due
            continue
        for band, part in scale.parts(lot):
            rate = scale.rule.bands[band].rate if band else scale.rule.rate
            yield part, *coded("personal-tax", rate, band > 0), scale.due(part)


def tax_lines(
    payments: Iterable[tuple[Source, Iterable[Lot]]], openings: Mapping[int, Decimal], table: TaxTable
) -> list[TaxLine]:
    """One year's lots, split at each threshold in the order they were paid. `openings` is income before the book."""
    days: dict[tuple[bool, date, Source], list[Lot]] = defaultdict(list)
    for source, lots in payments:
        for (planned, day), of_day in groupby(lots, attrgetter("planned", "day")):
            days[planned, day, source] += of_day
    latest = {lot.ref.holder_id: lot for key in sorted(days) for lot in days[key] if lot.rule.cumulative}
    scales = {holder_id: _Scale(lot, openings.get(holder_id, ZERO)) for holder_id, lot in latest.items()}
    lines: dict[tuple[date, int], list[TaxLine]] = defaultdict(list)
    for (_planned, day, source), lots in sorted(days.items()):
        lines[day, source.obligation_id] += map(TaxLine._make, _lines_of_day(day, source, lots, scales, table))
    return [line for key in sorted(lines) for line in lines[key]]
