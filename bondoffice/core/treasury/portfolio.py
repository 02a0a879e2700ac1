"""Loans in one currency, so that their sums may be added up."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import rounded
from bondoffice.core.life.issue import Issue
from bondoffice.core.market.series import BeforeHistory
from bondoffice.core.schedule.exchange import ExchangeRate
from bondoffice.core.treasury.loan import Loan


class Line(NamedTuple):
    """`exchange` is there if the loan is in another currency than its portfolio."""

    name: str
    loan: Loan
    exchange: ExchangeRate | None = None

    @property
    def currency(self) -> str:
        return self.loan.issue.terms.currency

    def worth(self, amount: Decimal) -> Decimal:
        return rounded(amount * self.exchange.rate) if self.exchange and self.exchange.rate else amount

    def on(self, day: date) -> "Line":
        """At another day's rate, if the book has one."""
        other = rate_on(self.loan.issue, day) if self.exchange else None
        return self._replace(exchange=other) if other and other.rate else self


class Portfolio(NamedTuple):
    """`unpriced` are in a currency whose rate the book lacks."""

    currency: str
    lines: list[Line]
    unpriced: list[Line]


def rate_on(issue: Issue, day: date) -> ExchangeRate:
    series = issue.reference.named(issue.terms.currency.lower())
    try:
        return ExchangeRate(issue.terms.currency, day, series.on(day), day <= series.known_through)
    except BeforeHistory:
        return ExchangeRate(issue.terms.currency, day)


def portfolio(loans: Sequence[Loan], currency: str, day: date) -> Portfolio:
    """In roubles it has every loan, at that day's official rate. In another currency it has only those in it."""
    found, several = Portfolio(currency, [], []), len({loan.issue.terms.issuer for loan in loans}) > 1
    for loan in loans:
        terms = loan.issue.terms
        name = terms.short_name if several else terms.series
        if terms.currency == currency:
            found.lines.append(Line(name, loan))
        elif currency == "RUB":
            exchange = rate_on(loan.issue, day)
            (found.lines if exchange.rate else found.unpriced).append(Line(name, loan, exchange))
    return found
