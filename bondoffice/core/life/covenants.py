"""Each covenant tested against the facts recorded, with its headroom and the date of any breach."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from bondoffice.core.common.money import from_kopecks, total
from bondoffice.core.life.events import Accounts, DemandRight, OtherDebt, OtherDebtPaid, Ownership
from bondoffice.core.life.issue import Issue
from bondoffice.core.market.workdays import DAY
from bondoffice.core.terms.provisions import Covenant
from bondoffice.i18n import N_


class CovenantCheck(NamedTuple):
    """While `waiting` for a fact, `breach` is the day the covenant will be broken without it."""

    key: str
    covenant: Covenant
    day: date
    value: Decimal | None
    breach: date | None = None
    deadline: date | None = None
    waiting: bool = False
    source: int = 0  # the event that the value comes from
    debt: int | None = None  # the event that recorded an overdue debt

    @property
    def headroom(self) -> Decimal | None:
        if self.value is None:
            return None
        return self.covenant.limit - self.value if self.deadline else self.value - self.covenant.limit

    def right(self) -> DemandRight:
        return DemandRight(self.breach or self.day, CAUSES[self.covenant.kind], breach=self.key)


CAUSES = {
    "equity-ratio": N_("Equity to net debt fell below the limit"),
    "annual-accounts": N_("Annual accounts were not published in time"),
    "interim-accounts": N_("Interim accounts were not published in time"),
    "ownership": N_("The named owners' share fell below the limit"),
    "other-debt": N_("Other debt is overdue or refused"),
}


def quarter_ends(first: date, last: date) -> Iterator[date]:
    day = first + relativedelta(months=-first.month % 3, day=31)
    while day <= last:
        yield day
        day += relativedelta(months=3, day=31)


def _accounts(issue: Issue, covenant: Covenant) -> Iterator[CovenantCheck]:
    published = {event.period_end: (number, event.day) for number, event in issue.events(Accounts).items()}
    for end in quarter_ends(covenant.since or issue.terms.start, issue.schedule.maturity):
        deadline = end + DAY * int(covenant.limit)
        breach = issue.reference.calendar.shift(deadline, 1)
        if (end.month == 12) == (covenant.kind == "annual-accounts") and breach < issue.schedule.maturity:
            number, day = published.get(end, (0, None))
            taken = None if day is None else Decimal((day - end).days)
            met = day is not None and day <= deadline
            yield CovenantCheck(
                f"{covenant.kind}:{end}", covenant, end, taken, None if met else breach, deadline, day is None, number
            )


def _equity_ratio(issue: Issue, covenant: Covenant) -> Iterator[CovenantCheck]:
    for number, event in issue.events(Accounts).items():
        if event.period_end >= (covenant.since or issue.terms.start):
            net_debt = event.long_debt + event.short_debt - event.cash
            ratio = Fraction(event.equity) * 100 / Fraction(net_debt) if net_debt > 0 else None
            breach = event.day if ratio is not None and ratio < Fraction(covenant.limit) else None
            # Rounded down, so a breach never reads as the limit itself.
            shown = None if ratio is None else from_kopecks(floor(ratio * 100))
            yield CovenantCheck(
                f"{covenant.kind}:{event.period_end}", covenant, event.period_end, shown, breach, source=number
            )


def _ownership(issue: Issue, covenant: Covenant) -> Iterator[CovenantCheck]:
    was_met = True
    for number, event in sorted(issue.events(Ownership).items(), key=lambda item: item[1].day):
        held = total(share.percent for share in event.shares)
        breach, was_met = event.day if was_met and held < covenant.limit else None, held >= covenant.limit
        yield CovenantCheck(f"{covenant.kind}:{number}", covenant, event.day, held, breach, source=number)


def _other_debt(issue: Issue, covenant: Covenant) -> Iterator[CovenantCheck]:
    calendar = issue.reference.calendar
    settled = {event.debt: (number, event.day) for number, event in issue.events(OtherDebtPaid).items()}
    for number, event in issue.events(OtherDebt).items():
        source, paid = settled.get(number, (number, event.paid))
        deadline = calendar.shift(event.day, int(covenant.limit))
        breach = None if paid and paid <= deadline else calendar.shift(deadline, 1)
        breach = min(filter(None, (breach, event.refused)), default=None)
        days = (event.day + DAY * (n + 1) for n in range(((paid or event.day) - event.day).days))
        value = Decimal(sum(map(calendar.is_working, days))) if paid else None
        yield CovenantCheck(
            f"{covenant.kind}:{number}",
            covenant,
            event.day,
            value,
            breach,
            deadline,
            not (paid or event.refused),
            source,
            number,
        )


_TESTS = {
    "annual-accounts": _accounts,
    "interim-accounts": _accounts,
    "equity-ratio": _equity_ratio,
    "ownership": _ownership,
    "other-debt": _other_debt,
}


def covenant_checks(issue: Issue) -> list[CovenantCheck]:
    found = (check for covenant in issue.terms.covenants for check in _TESTS[covenant.kind](issue, covenant))
    return sorted(found, key=lambda check: check.day)


def opened_rights(issue: Issue) -> set[str]:
    """The checks whose breach has already opened redemption on demand."""
    return {right.breach for right in issue.events(DemandRight).values()}
