"""A holder's income, and the tax withheld or given back, on the day that the law gives each."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.tax.rates import TaxKind, TaxRule
from bondoffice.core.tax.withholding import is_on_the_year, tax_kind_of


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

    def as_of(self, today: date) -> "Lot":
        """Income that has not been paid cannot arise before today."""
        if not self.planned or self.day >= today:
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


def by_day(lots: Iterable[Lot]) -> list[TaxOfDay]:
    sums: dict[tuple[date, TaxKind, bool], list[Decimal]] = defaultdict(lambda: [ZERO] * 4)
    for lot in lots:
        kind: TaxKind = "personal-tax" if lot.tax and is_on_the_year(lot.holder, lot.rule) else tax_kind_of(lot.holder)
        monthly = lot.holder.is_behind_foreign_nominee and kind == "personal-tax"
        sums[lot.day, kind, monthly][lot.planned + 2 * (lot.tax < 0)] += abs(lot.tax)
    return [
        TaxOfDay(day, kind, withheld, planned, refunded, to_refund, monthly)
        for (day, kind, monthly), (withheld, planned, refunded, to_refund) in sorted(sums.items())
    ]
