"""A holder's income, and the tax withheld or given back, on the day that the law gives each."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import chain, repeat
from typing import NamedTuple

from bondoffice.core.common.money import ZERO
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.tax.rates import TaxKind, TaxRule
from bondoffice.core.tax.withholding import is_on_the_year, tax_kind_of


def recovered_on(day: date, year: int) -> date:
    """When a year's tax counts as withheld, if it comes back on that day. The year's return has no later days."""
    return min(day, date(year, 12, 31))


class Lot(NamedTuple):
    """What one holder got of one payment on one day. While it is `planned`, the money has not left.

    One with no income is tax of `year` that was recovered later or, if negative, refunded. `said_in` is the register
    that gave the holder's status.
    """

    day: date
    planned: bool
    ref: HolderRef
    holder: Holder
    rule: TaxRule
    income: Decimal
    tax: Decimal
    year: int
    said_in: int = 0
    obligation_id: int = 0
    cost: Decimal = ZERO  # of a sale; `income` is what it leaves to tax

    @property
    def is_to_recover(self) -> bool:
        """The money has gone, and the holder has yet to give this tax back."""
        return self.planned and self.tax > 0 and not self.income

    def as_of(self, today: date) -> "Lot":
        """What is planned is dated as it will be if its money moves as soon as it can."""
        if not self.planned:
            return self
        if self.is_to_recover:
            return self._replace(day=recovered_on(max(self.day, today), self.year))
        if self.day >= today:
            return self
        return self._replace(day=today, year=today.year if self.income or self.cost else self.year)


class TaxOfDay(NamedTuple):
    """One payment's lots added up. `to_refund` is approved and has not gone back yet."""

    day: date
    kind: TaxKind
    withheld: Decimal = ZERO
    planned: Decimal = ZERO
    refunded: Decimal = ZERO
    to_refund: Decimal = ZERO
    monthly: bool = False  # people's tax that is due when companies' is: they are behind a foreign nominee
    lots: int = 0
    to_recover: bool = False  # what is `planned` waits for the holders' own money

    def planned_on(self, today: date) -> date:
        """As in `Lot.as_of`."""
        day = max(self.day, today)
        return recovered_on(day, self.day.year) if self.to_recover else day


def by_day(lots: Iterable[Lot], known: Iterable[TaxOfDay] = (), gone: Iterable[Lot] = ()) -> list[TaxOfDay]:
    """With the sums that are `known` already, less the lots among those that are `gone`."""
    sums: dict[tuple[date, TaxKind, bool, bool], list[Decimal]] = defaultdict(lambda: [ZERO] * 5)
    sums |= {(i.day, i.kind, i.monthly, i.to_recover): [*i[2:6], Decimal(i.lots)] for i in known}
    for sign, lot in chain(zip(repeat(1), lots), zip(repeat(-1), gone)):
        kind: TaxKind = "personal-tax" if lot.tax and is_on_the_year(lot.holder, lot.rule) else tax_kind_of(lot.holder)
        day = recovered_on(lot.day, lot.year) if (to_recover := lot.is_to_recover) else lot.day
        own = sums[day, kind, lot.holder.is_behind_foreign_nominee and kind == "personal-tax", to_recover]
        own[lot.planned + 2 * (lot.tax < 0)] += sign * abs(lot.tax)
        own[-1] += sign
    return [
        TaxOfDay(day, kind, withheld, planned, refunded, to_refund, monthly, int(count), to_recover)
        for (day, kind, monthly, to_recover), (withheld, planned, refunded, to_refund, count) in sorted(sums.items())
        if count
    ]
