"""A past payment that is recorded after later ones takes its place in a resident's year by its date."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO
from bondoffice.core.parties.holders import HolderRef
from bondoffice.core.tax.rates import TaxRule, YearToDate, add_to_year
from bondoffice.core.tax.withholding import Line, counts_in_the_year, tax_on, year_gap


class LaterPayment(NamedTuple):
    """One holder's. Its tax is `provisional` if it is only our reckoning of a past payment, or no money has left."""

    day: date
    obligation_id: int
    ref: HolderRef
    bonds: int
    income: Decimal
    tax: Decimal
    provisional: bool


class Retaxed(NamedTuple):
    """`before` is the holder's year up to the payment, and what was booked on it."""

    payment: LaterPayment
    rule: TaxRule
    before: YearToDate
    change: Decimal


class InDateOrder(NamedTuple):
    """By holder, what later payments that went through the bank withheld too little, or too much."""

    retaxed: list[Retaxed]
    short: dict[int, Decimal]
    over: dict[int, Decimal]


def year_before(so_far: Mapping[int, YearToDate], later: Sequence[LaterPayment]) -> dict[int, YearToDate]:
    found = dict(so_far)
    for payment in later:
        add_to_year(found, payment.ref.holder_id, -payment.income, -payment.tax)
    return found


def in_date_order(
    before: Mapping[int, YearToDate], lines: Sequence[Line], whose: Sequence[int], later: Sequence[LaterPayment]
) -> InDateOrder:
    """What the later payments become, once these lines are added to the year up to their own day."""
    year, rules = dict(before), {}
    for holder_id, line in zip(whose, lines, strict=True):
        if counts_in_the_year(line):
            add_to_year(year, holder_id, line.income, line.tax)
        if line.rule and line.rule.cumulative:
            rules[holder_id] = line.rule
    after: dict[int, list[LaterPayment]] = defaultdict(list)
    for payment in sorted(later):
        after[payment.ref.holder_id].append(payment)
    found = InDateOrder([], {}, {})
    for holder_id, rule in rules.items():
        earned, withheld = year[holder_id]
        for payment in after[holder_id]:
            tax = payment.tax
            if payment.provisional and payment.income > 0:
                tax = tax_on(rule, payment.income, (earned, withheld))
            earned += payment.income
            if tax != payment.tax:
                booked = YearToDate(earned, withheld + payment.tax)
                found.retaxed.append(Retaxed(payment, rule, booked, tax - payment.tax))
            withheld += tax
        gap = year_gap(rule, YearToDate(earned, withheld)) if after[holder_id] else ZERO
        if gap > 0:
            found.short[holder_id] = gap
        elif gap < 0:
            found.over[holder_id] = -gap
    return found
