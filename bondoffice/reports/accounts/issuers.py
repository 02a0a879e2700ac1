"""Issuers' money with an agent: the table of issuers, and that of one issuer's payments."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.accounts.held import NO_PAYMENT, Act, Held, PaymentRef, held_together
from bondoffice.core.common import wording
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.issuers import Issuer
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import (
    OFF_SCREEN,
    Column,
    Report,
    Row,
    Tag,
    money_columns,
    named,
)

TITLES = {
    "opening": N_("At the start, ₽"),
    "received": N_("Received, ₽"),
    "paid": N_("Paid, ₽"),
    "came_back": N_("Came back, ₽"),
    "remitted": N_("Tax remitted, ₽"),
    "returned": N_("To the issuer, ₽"),
    "fee": N_("Our fee, ₽"),
    "other": N_("Set off or written off, ₽"),
    "closing": N_("We hold, ₽"),
}


class IssuersMoney(NamedTuple):
    """One issuer's, for some dates. `outside` are the payments settled outside the book, which have no postings."""

    issuer: Issuer
    first: date
    last: date
    held: Mapping[PaymentRef, Held]
    act: Act
    payments: Mapping[PaymentRef, tuple[Issue, Payment | None]]
    outside: Sequence[PaymentRef] = ()
    as_depository: bool = False

    @property
    def whole(self) -> Held:
        return held_together(self.held.values())

    @property
    def unassigned(self) -> Decimal:
        return self.held.get(NO_PAYMENT, Held()).closing

    def title_of(self, ref: PaymentRef) -> str:
        if ref == NO_PAYMENT:
            return _("Not assigned to a payment")
        issue, payment = self.payments[ref]
        title = payment.title.lower() if payment else _("a payment that has left the schedule")
        return _("Series {series}, {payment}", series=issue.terms.series, payment=title)

    def day_of(self, ref: PaymentRef) -> date | None:
        payment = None if ref == NO_PAYMENT else self.payments[ref][1]
        return payment.payment_date if payment else None

    def by_day(self, refs: Sequence[PaymentRef]) -> list[PaymentRef]:
        return sorted(refs, key=lambda ref: (self.day_of(ref) or date.max, ref))


def fee_title(money: IssuersMoney) -> str:
    return _("The depository's fee") if money.as_depository else _("The agent's fee")


def row_title(money: IssuersMoney, ref: PaymentRef) -> str:
    if ref != NO_PAYMENT or not (held := money.held[ref]).fee:
        return money.title_of(ref)
    return _("{fee} and unassigned money", fee=fee_title(money)) if held.closing or held.returned else fee_title(money)


def held_columns(titles: Mapping[str, str], names: Sequence[str]) -> list[Column]:
    closing = "closing={opening}+{received}-{paid}+{came_back}-{remitted}-{returned}-{fee}"
    closing += "+{other}" if "other" in names else ""
    return named(money_columns(*(_(titles[n]) for n in names)), *(closing if n == "closing" else n for n in names))


def issuers_report(everyone: Sequence[IssuersMoney], going_back: Sequence[Decimal], first: date, last: date) -> Report:
    """`going_back` is each one's returns that are with the bank today."""
    wholes = [money.whole for money in everyone]
    names = [name for name in TITLES if name != "other" or any(whole.other for whole in wholes)]
    columns = [Column(_("Issuer")), *held_columns(TITLES, names), *money_columns(_("Unassigned, ₽"))]
    rows: list[Row] = [
        (money.issuer.name, *(getattr(whole, name) for name in names), money.unassigned)
        for money, whole in zip(everyone, wholes, strict=True)
    ]
    for place, name in enumerate(names, 1):  # leave room for the issuers' names
        if name in ("came_back", "returned", "fee") and not any(row[place] for row in rows):
            columns[place] = replace(columns[place], media=OFF_SCREEN)
    if any(going_back):
        columns += money_columns(_("Return with the bank, ₽"))
        rows = [(*row, amount or None) for row, amount in zip(rows, going_back, strict=True)]
    dates, keys = wording.span(first, last), [money.issuer.id for money in everyone]
    return Report(_("Issuers' money"), columns, rows, [(_("Dates"), dates)], keys=keys, subject=dates)


def payments_report(money: IssuersMoney, funding: Mapping[PaymentRef, Tag | None]) -> Report:
    """`funding` has each payment to be listed, and how it is funded today."""
    keys = money.by_day([*funding, *money.held.keys() & {NO_PAYMENT}])
    held = [money.held.get(ref, Held()) for ref in keys]
    sums = {
        _(TITLES[name]): [getattr(own, name) for own in held]
        for name in ("opening", "received", "paid", "came_back", "remitted")
    }
    sums[_("Other, ₽")] = [own.other - own.returned - own.fee for own in held]
    sums = {title: own for title, own in sums.items() if any(own)}  # leave room for the payments' names
    sums[_(TITLES["closing"])] = [own.closing for own in held]
    columns = [Column(_("Date"), "date"), Column(_("Payment")), Column(_("Funding today")), *money_columns(*sums)]
    rows = [
        (
            money.day_of(ref),
            row_title(money, ref),
            funding.get(ref),
            *own,
        )
        for ref, *own in zip(keys, *sums.values(), strict=True)
    ]
    facts = [(_("Issuer"), money.issuer.name), (_("Dates"), wording.span(money.first, money.last))]
    return Report(_("The issuer's payments"), columns, rows, facts, keys=keys, subject=money.issuer.name)
