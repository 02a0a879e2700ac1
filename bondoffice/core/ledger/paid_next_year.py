"""Income that was taxed as one year's, and paid in another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, percent_of, rounded
from bondoffice.core.ledger.corrections import Due, Taxing, correction, reversed_lines
from bondoffice.core.ledger.facts import Entitlement
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.rates import YearToDate, add_to_year
from bondoffice.core.tax.withholding import Line, counts_in_the_year, tax_on, tax_on_year

_ROUNDING = 1  # rouble


class Slip(NamedTuple):
    """`taken` is the part of the approved lines, in their year, that belongs to `year`.

    `left_behind` is what later payments of the first year bore in excess, because they counted this income.
    """

    taken: Entitlement
    year: int
    left_behind: Decimal = ZERO

    def changes_tax(self, arriving: Line) -> bool:
        return bool(self.left_behind) or arriving.tax != self.taken.line.tax

    def lines(self, arriving: Line) -> list[Entitlement]:
        line = self.taken.line
        tax = ZERO - line.tax - self.left_behind
        leaving = line._replace(holder=line.holder._replace(quantity=0), income=ZERO - line.income, tax=tax)
        return [self.taken._replace(line=leaving), self.taken._replace(line=arriving, year=self.year)]


def slips_of(approved: Sequence[Entitlement], lots: Iterable[Lot]) -> list[Slip]:
    gone = [lot for lot in lots if not lot.planned]
    if len({*(item.year for item in approved), *(lot.day.year for lot in gone)}) < 2:
        return []
    unaccounted: dict[int, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))  # by holder and year
    for lot in gone:
        unaccounted[lot.ref.holder_id][lot.day.year] += lot.income
    booked = [item for item in reversed_lines(i for i in approved if i.ref.holder_id in unaccounted) if item.line.rule]
    for item in booked:
        unaccounted[item.ref.holder_id][item.year] += item.line.income  # it is negative
    holders = {item.ref: item.line.holder for item in approved}  # with the bonds they were last listed with
    found = []
    for item in (item for item in booked if item.line.income < 0):
        years, income, tax = unaccounted[item.ref.holder_id], -item.line.income, ZERO - item.line.tax
        for year in sorted(years):
            if (moved := min(years[year], -years[item.year], income)) > 0:
                share = tax if moved == income else rounded(tax * moved / income, 0) + ZERO
                found.append(
                    Slip(item._replace(line=Line(holders[item.ref], moved, ZERO, share, item.line.rule)), year)
                )
                years[year] -= moved
                years[item.year] += moved
                income, tax = income - moved, tax - share
    return found


def with_slips(so_far: Mapping[int, YearToDate], year: int, slips: Iterable[Slip]) -> dict[int, YearToDate]:
    """Income counts in the year it was paid in, whether or not a correction has moved it there yet."""
    found = dict(so_far)
    for slip in slips:
        if year in (slip.year, slip.taken.year) and counts_in_the_year(slip.taken.line):
            sign = 1 if year == slip.year else -1
            add_to_year(found, slip.taken.ref.holder_id, sign * slip.taken.line.income, sign * slip.taken.line.tax)
    return found


def _left_behind(slip: Slip, taxing: Taxing, made_up: Decimal) -> Decimal:
    line, rule = slip.taken.line, slip.taken.line.rule
    if rule is None or not rule.cumulative:
        return ZERO
    year = taxing.so_far_in(slip.taken.year).get(slip.taken.ref.holder_id, YearToDate())
    most = rounded(percent_of(line.income, max(band.rate for band in rule.bands)), 0) - line.tax
    excess = min(year.tax + made_up - tax_on_year(rule, year.income), most + _ROUNDING)
    return excess if excess > _ROUNDING else ZERO


def retaxed(slips: Sequence[Slip], taxing: Taxing) -> Iterator[tuple[Slip, Line]]:
    """Each with the line that its own year gives it. A later payment may already have made up the difference."""
    made_up: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
    for slip in slips:
        line, holder_id = slip.taken.line, slip.taken.ref.holder_id
        rule = taxing.rule(line.holder, slip.year) or line.rule
        assert rule is not None
        if rule.cumulative:
            year = taxing.so_far_in(slip.year).get(holder_id, YearToDate())
            before = YearToDate(year.income - line.income, year.tax + made_up[holder_id, slip.year] - line.tax)
            tax = tax_on(rule, line.income, before)
            least = min(line.tax, tax_on(rule, line.income, YearToDate()))
            if tax < least - _ROUNDING:  # the rest is another payment's excess
                tax = least
            behind = _left_behind(slip, taxing, made_up[holder_id, slip.taken.year])
            made_up[holder_id, slip.taken.year] -= behind
            made_up[holder_id, slip.year] += tax - line.tax
            arriving = line._replace(tax=tax, rule=rule, prior_income=before.income, prior_tax=before.tax)
            yield slip._replace(left_behind=behind), arriving
        elif rule != line.rule:
            yield slip, line._replace(tax=tax_on(rule, line.income, YearToDate()), rule=rule)
        else:
            yield slip, line


def correction_after_slips(
    approved: Sequence[Entitlement], due: Sequence[Due], taxing: Taxing, slips: Sequence[Slip]
) -> list[Entitlement]:
    """Income is first moved to the year it was paid in, for those holders whose sums change at all."""
    if not slips:
        return correction(approved, due, taxing)
    moved = list(retaxed(slips, taxing))

    @cache
    def so_far_in(year: int) -> Mapping[int, YearToDate]:
        found = dict(taxing.so_far_in(year))
        for slip, line in moved:
            if year in (slip.year, slip.taken.year) and counts_in_the_year(line):
                change = line.tax - slip.taken.line.tax if year == slip.year else -slip.left_behind
                add_to_year(found, slip.taken.ref.holder_id, ZERO, change)
        return found

    moves = [item for slip, line in moved for item in slip.lines(line)]
    lines = correction([*approved, *moves], due, taxing._replace(so_far_in=so_far_in))
    changing = {item.ref.holder_id for item in lines}
    changing |= {slip.taken.ref.holder_id for slip, line in moved if slip.changes_tax(line)}
    return [item for item in moves if item.ref.holder_id in changing] + lines
