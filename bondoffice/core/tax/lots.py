"""Income that arose on one day, and its tax by rate and budget code."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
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


def _by_band(lots: Sequence[Lot], rule: TaxRule, opening: Decimal) -> Iterator[list[tuple[int, Lot]]]:
    """For each of one resident's lots, its parts with their bands. Lower bands get their due, and the top the rest."""
    earned, taken = opening, _tax_by_band(rule, opening)
    for lot in lots:
        before, earned = rule.split(earned), earned + lot.income
        after, left = rule.split(earned), lot.calculated
        top = max((band for band, part in enumerate(after) if part), default=0)
        due = _tax_by_band(rule, earned) if top else []
        parts = []
        for band in range(top):
            tax = min(max(due[band] - taken[band], ZERO), max(left, ZERO))
            taken[band] += tax
            left -= tax
            if tax or after[band] > before[band]:
                parts.append((band, lot._replace(income=after[band] - before[band], tax=tax, excess=ZERO, refunds=())))
        taken[top] += left
        yield [*parts, (top, lot._replace(income=after[top] - before[top], tax=left + lot.excess))]


def _is_reported(lot: Lot) -> bool:
    taxable = lot.holder.tax_status in ("foreign-company", "undisclosed")
    return bool(lot.tax) or taxable or tax_kind_of(lot.holder) == "personal-tax"


def tax_lines(lots: Iterable[tuple[Lot, Source]], openings: Mapping[int, Decimal], table: TaxTable) -> list[TaxLine]:
    """One year's lots, split at each threshold in the order they were paid. `openings` is income before the book."""
    codes: dict[tuple[date, CodeGroup, Decimal | None], tuple[str, str]] = {}

    def line(lot: Lot, source: Source, kind: TaxKind, rate: Decimal, due: Decimal, upper: bool) -> TaxLine:
        group = group_of(kind, source.traded)
        key = lot.day, group, rate if upper else None
        if key not in codes:
            codes[key] = (code.kbk, code.income_code) if (code := table.code_on(*key)) else ("", "")
        kbk, income_code = codes[key]
        if group != "company":
            income_code = source.income_code or income_code
        return TaxLine(lot, source, group, rate, kbk, income_code, due)

    by_holder: dict[int, list[tuple[Lot, Source]]] = defaultdict(list)
    for lot, source in sorted(lots, key=lambda item: (item[0].planned, item[0].day, item[1].obligation_id)):
        by_holder[lot.ref.holder_id].append((lot, source))
    lines = []
    for holder_id, own in by_holder.items():
        resident = next((lot for lot, _source in reversed(own) if lot.rule.cumulative), None)
        scaled = []
        for lot, source in own:
            if resident and lot.holder.tax_status in UNTAXED_COMPANIES:  # a later payment has caught its tax up
                scaled.append((lot._replace(holder=resident.holder), source))
            elif lot.rule.cumulative:
                scaled.append((lot, source))
            elif _is_reported(lot):
                lines.append(line(lot, source, tax_kind_of(lot.holder), lot.rule.rate, lot.calculated, upper=False))
        if resident:
            rule, opening = resident.rule, openings.get(holder_id, ZERO)
            earned = taxed = ZERO
            for (_lot, source), parts in zip(scaled, _by_band([lot for lot, _s in scaled], rule, opening), strict=True):
                for band, part in parts:
                    earned += part.income
                    before, taxed = taxed, tax_on_year(rule, earned)
                    # The first payment after an opening figure also makes up for whatever was withheld before it.
                    due = part.calculated if opening else taxed - before
                    lines.append(line(part, source, "personal-tax", rule.bands[band].rate, due, upper=band > 0))
    return sorted(lines, key=lambda item: (item.lot.day, item.source.obligation_id))
