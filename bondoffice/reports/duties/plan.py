"""The calendar of some days: each one's entries and sums, for the window and for paper alike."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.duties.duty import KINDS, Duty, DutyKind, DutyState
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.i18n import N_, _
from bondoffice.reports.accounts.cash import CashLine, Sums, sums_of
from bondoffice.reports.common.model import Tone

ROUGH, MOVED = "≈", "»"
_TONES: tuple[Tone, ...] = ("bad", "info", "warn", "good", "plain")  # the most pressing first
_SHORT: dict[DutyKind, str] = {
    "payment": N_("Payments"),
    "funding": N_("Funding"),
    "personal-tax": N_("Personal income tax"),
    "company-tax": N_("Companies' tax"),
    "tax-notice": N_("Tax notice"),
    "call-decision": N_("Call deadline"),
    "put-purchase": N_("Put"),
    "default": N_("Default"),
}


class Entry(NamedTuple):
    duty: Duty
    state: DutyState
    cash: CashLine | None = None

    @property
    def amount(self) -> Decimal:
        """What is still to pay or, once nothing is, the whole sum."""
        line = self.cash
        return (line.left + line.arrears or line.whole or line.may_be_called) if line else ZERO

    @property
    def sent_on(self) -> date | None:
        """Of a payment whose sum counts on an earlier day."""
        duty = self.duty
        day = duty.issue.pay_day(duty.payment) if duty.kind == "payment" and duty.payment and not self.cash else None
        return day if day and day < duty.date else None

    @property
    def tone(self) -> Tone:
        if line := self.cash:
            return "bad" if line.arrears else "info" if line.left or line.estimate else "good" if line.paid else "plain"
        if self.state in ("overdue", "done"):
            return "bad" if self.state == "overdue" else "good"
        asks_nothing = KINDS[self.duty.kind].passive or self.duty.kind == "payment" or self.state == "unconfirmed"
        return "plain" if asks_nothing else "warn"


class Chip(NamedTuple):
    """One entry, or several of a kind. A sum that depends on the holders' choice is the most that it can be."""

    what: str
    whose: str
    amount: Decimal
    mark: str
    tone: Tone
    entries: Sequence[Entry]


def _chip(entries: Sequence[Entry], by_series: bool) -> Chip:
    duty, line = entries[0].duty, entries[0].cash
    what, whose = _(_SHORT.get(duty.kind, KINDS[duty.kind].title)), ""
    if len(entries) > 1:
        what = f"{what} ({len(entries)})"
    else:
        what, whose = duty.short_title if duty.kind in ("payment", "reminder") else what, duty.whose
        what = f"{MOVED} {what}" if duty.moved_from else what
        if sent := entries[0].sent_on:
            what += ": " + _("counted on {day}", day=f"{sent:%d.%m}")
    if by_series and duty.whose == duty.issue.terms.short_name:
        whose = ", ".join(dict.fromkeys(entry.duty.issue.terms.series for entry in entries))
    mark = ROUGH if any(entry.cash and entry.cash.estimate for entry in entries) else ""
    mark = "≤" if line and line.may_be_called else mark
    return Chip(what, whose, total(entry.amount for entry in entries), mark, entries[0].tone, entries)


def chips_of(entries: Sequence[Entry], *, grouped: bool = False, by_series: bool = False) -> list[Chip]:
    groups: dict[object, list[Entry]] = defaultdict(list)
    for place, entry in enumerate(entries):
        groups[(entry.duty.kind, entry.tone, not entry.cash) if grouped else place].append(entry)
    return [_chip(group, by_series) for group in groups.values()]


class Figure(NamedTuple):
    title: str
    amount: Decimal
    mark: str
    tone: Tone

    @property
    def text(self) -> str:
        return f"{self.mark} {wording.money(self.amount)}".lstrip()


def figures_of(sums: Sums) -> list[Figure]:
    """What is left to pay, then whichever of the others are not nil."""
    others = (
        Figure(_("Arrears"), sums.arrears, "", "bad"),
        Figure(_("Already paid"), sums.paid, "", "good"),
        Figure(_("Puts may call for"), sums.may_be_called, "≤", "plain"),
    )
    return [Figure(_("To be paid"), sums.left, ROUGH * sums.rough, "info"), *(item for item in others if item.amount)]


def marks_explained() -> list[str]:
    return [f"{ROUGH} {_('an estimate')}", f"≤ {_('if all tender')}", f"{MOVED} {_('moved from a day off')}"]


class Plan:
    """Its entries from before `first` are arrears brought forward."""

    def __init__(
        self, first: date, last: date, entries: Sequence[Entry], calendar: WorkCalendar, issues: int = 1
    ) -> None:
        self.first, self.last, self.calendar = first, last, calendar
        self.entries = sorted(entries, key=lambda e: (e.duty.date, not e.cash, _TONES.index(e.tone), -e.amount))
        self.lines = [entry.cash for entry in self.entries if entry.cash]
        self.sums = sums_of(self.lines)
        self.has_many_issues = issues > 1
        whose = {(entry.duty.issue.terms.issuer, entry.duty.issue.terms.role) for entry in self.entries}
        self.by_series = [role for _issuer, role in whose] == ["issuer"]  # we need not be told our own name
        self._days: dict[date, list[Entry]] = defaultdict(list)
        for entry in self.entries:
            if self.has(entry.duty.date):
                self._days[entry.duty.date].append(entry)

    def has(self, day: date) -> bool:
        return self.first <= day <= self.last

    def on(self, day: date) -> list[Entry]:
        return self._days.get(day, [])

    def figures(self, *days: date) -> list[Figure]:
        """Those that are not nil. A week counts only its days in the plan, so that the weeks add up to the month."""
        lines = [entry.cash for day in days for entry in self.on(day) if entry.cash]
        return [figure for figure in figures_of(sums_of(lines)._replace(may_be_called=ZERO)) if figure.amount]

    def weeks(self) -> list[list[date]]:
        monday = self.first - timedelta(self.first.weekday())
        starts = range(0, (self.last - monday).days + 1, 7)
        return [[monday + timedelta(start + step) for step in range(7)] for start in starts]

    def shares(self) -> list[float]:
        """Of the width, for each weekday and then the week's sums. A weekend with nothing in it gives up its room."""
        used = {day.weekday() for day in self._days}
        weights = [1 if weekday < 5 or weekday in used else 0.36 for weekday in range(7)]
        weights += [0.92] * (len(self.weeks()) > 1)
        return [weight / sum(weights) for weight in weights]
