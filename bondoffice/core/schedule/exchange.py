"""A sum in another currency, as it is paid in roubles."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import rounded
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.series import BeforeHistory
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _


class ExchangeRate(NamedTuple):
    """The official rate of `day`, unless there is a `reason` for another. If not `known`, it is the last there is."""

    currency: str
    day: date
    rate: Decimal | None = None  # None if the book has none so early
    known: bool = False
    reason: str = ""

    def roubles(self, per_bond: Decimal | None) -> Decimal | None:
        """It is rounded for one bond, and only then multiplied by the quantity."""
        return None if per_bond is None or self.rate is None else rounded(Fraction(per_bond) * Fraction(self.rate))

    @property
    def quote(self) -> str:
        return f"1 {self.currency} = {wording.rate(self.rate or Decimal(0))} ₽"

    def __str__(self) -> str:
        if self.rate is None:
            return _("The book has no {currency} rate for {day}.", currency=self.currency, day=wording.day(self.day))
        values = {"rate": self.quote, "day": wording.day(self.day)}
        if self.reason:
            return _("{rate}, set by hand: {reason}", reason=self.reason, **values)
        if self.known:
            return _("{rate}, the official rate of {day}", **values)
        return _("{rate}, the last known, in place of the rate of {day}", **values)


def official_rate(terms: Terms, reference: Reference, payment_date: date) -> ExchangeRate:
    day = reference.calendar.shift(payment_date, -terms.fx.lag, terms.fx.lag_unit)
    series = reference.named(terms.currency.lower())
    try:
        return ExchangeRate(terms.currency, day, series.on(day), day <= series.known_through)
    except BeforeHistory:
        return ExchangeRate(terms.currency, day)
