"""A report whose every figure has its working, and what all those on the debt must say."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.core.life.deals import Deal
from bondoffice.core.schedule.periods import Period
from bondoffice.core.schedule.steps import Step
from bondoffice.core.treasury.portfolio import Line, Portfolio
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import Column, Report, Tag

_DEALS = {"placed": N_("Placed"), "bought": N_("Bought"), "resold": N_("Resold")}


class Explained(NamedTuple):
    """`working` takes a row's key and a column's number. `cautions` say what the sums leave out."""

    report: Report
    working: Callable[[Any, int], list[Step]]
    cautions: Sequence[str] = ()


def sums(currency: str, *titles: str) -> list[Column]:
    return [Column(f"{title}, {wording.currency_sign(currency)}", "money", total=True) for title in titles]


def mark(*, estimate: bool, no_rate: bool = False) -> Tag | None:
    return Tag(_("No rate"), "bad") if no_rate else Tag(_("Estimate"), "warn") if estimate else None


def names(lines: Iterable[Line]) -> str:
    return ", ".join(line.name for line in lines)


def company(own: Portfolio) -> list[tuple[str, str]]:
    issuers = sorted({line.loan.issue.terms.issuer for line in own.lines})
    return [(_("Issuer"), wording.first_few(issuers))] if issuers else []


def cautions(own: Portfolio, first: date, last: date) -> list[str]:
    found = []
    if unrated := names(line for line in own.lines if line.loan.lacks_rate(first, last)):
        found.append(
            _("Coupons with no rate at all are not in these sums, though the principal is: {names}.", names=unrated)
        )
    if beyond := names(line for line in own.lines if line.loan.outlives_schedule(last)):
        found.append(
            _("Interest after the last listed period of a perpetual is not in these sums: {names}.", names=beyond)
        )
    if own.unpriced:
        text = _("Not in these sums, since the book has no official rate of their currency for that day: {names}.")
        found.append(text.format(names=names(own.unpriced)))
    if rates := sorted({str(line.exchange) for line in own.lines if line.exchange}):
        found.append("; ".join(rates) + ". " + _("Exchange differences are not posted."))
    elif own.currency != "RUB":
        found.append(_("Exchange differences are not posted."))
    return found


def estimates_note() -> str:
    return _(
        "In an estimate, an unset coupon goes on at the last rate that was set, and a floater at its last known value."
    )


def times(line: Line, bonds: int, each: Decimal) -> str:
    return f"{wording.count(bonds)} × {wording.figure(each)} = {wording.in_currency(each * bonds, line.currency)}"


def of_period(line: Line, period: Period, day: date, bonds: int, each: Decimal | None) -> str:
    title = f"{wording.day(day)}, " + _("Coupon {number}", number=period.number).lower()
    return f"{title}: {_('Rate not set') if each is None else times(line, bonds, each)}"


def of_coupon(line: Line, period: Period, day: date, bonds: int) -> str:
    guessed = period.coupon is not None and line.loan.is_estimate(period)
    return of_period(line, period, day, bonds, period.income) + (f" ({_('Estimate').lower()})" if guessed else "")


def of_deal(line: Line, deal: Deal, each: Decimal) -> str:
    return f"{wording.day(deal.day)}, {_(_DEALS[deal.kind]).lower()}: {times(line, deal.bonds, each)}"


def of_debt(line: Line, day: date) -> str:
    issue = line.loan.issue
    return f"{wording.day(day)}: {times(line, issue.bonds_outstanding(day), issue.schedule.face_on(day))}"


def of_interest(line: Line, first: date, last: date) -> str:
    moved = line.loan.interest_movement(first, last)
    return _(
        "{closing} at the end − {opening} at the start + {fell_due} fallen due − {in_deals} from deals = {accrued}",
        **{name: wording.money(amount) for name, amount in moved._asdict().items()},
    )


def converted(line: Line, amount: Decimal) -> tuple[str, ...]:
    if not (line.exchange and amount):
        return ()
    return (f"{wording.in_currency(amount, line.currency)} = {wording.roubles(line.worth(amount))}; {line.exchange}",)


def added_up(title: str, currency: str, parts: Iterable[tuple[Line, Decimal, Iterable[str]]]) -> list[Step]:
    """A sum over issues. Each part is in its own currency, with the lines that make it."""
    own = [(line, amount, tuple(texts)) for line, amount, texts in parts]
    whole = wording.in_currency(total(line.worth(amount) for line, amount, _texts in own), currency)
    return [Step(f"{title}: {whole}", ())] + [
        Step(f"{line.name}: {wording.in_currency(line.worth(amount), currency)}", (*texts, *converted(line, amount)))
        for line, amount, texts in own
        if amount
    ]
