"""The records that an open book gives to a script."""

from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

PublicVerdict = Literal["paid", "returned", "known", "paid-twice", "unmatched"]


class IssueInBook(NamedTuple):
    id: int
    issuer: str
    series: str
    isin: str


class ExportedOrder(NamedTuple):
    number: int
    account: str
    amount: Decimal
    name: str


class StatementLine(NamedTuple):
    verdict: PublicVerdict
    day: date
    debit: bool
    amount: Decimal
    number: str
    account: str


class WaitingLine(NamedTuple):
    id: int
    day: date
    debit: bool
    amount: Decimal
    number: str
    account: str
    name: str
    purpose: str


class AccountTurnover(NamedTuple):
    account: str
    opening: Decimal
    debit: Decimal
    credit: Decimal
    closing: Decimal


class Days(NamedTuple):
    first: date
    last: date


class Reconciled(NamedTuple):
    account: str
    bank: Decimal | None
    book: Decimal
    gaps: list[Days]


class IssuePosition(NamedTuple):
    issue: int
    payable: Decimal
    outstanding: int
    debt: Decimal
    accrued: Decimal
    rate: Decimal | None
    short_term: Decimal
    short_term_with_puts: Decimal
    effective_rate: Decimal | None
    carrying: Decimal
    estimate: bool
    currency: str


class IssueBudget(NamedTuple):
    issue: int
    interest: Decimal
    coupons: Decimal
    principal: Decimal
    purchases: Decimal
    puts: Decimal
    estimate: bool
    currency: str
