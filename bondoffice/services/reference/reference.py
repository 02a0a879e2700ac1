"""Changing the series and the calendar. A change is first a proposal, so its effects can be shown."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError
from bondoffice.core.life.event_conflicts import require_consistent
from bondoffice.core.life.payment_changes import PaymentChange, payment_changes
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.series import KEY_RATE, NEVER, Series
from bondoffice.core.market.workdays import DayKind, WorkCalendar
from bondoffice.i18n import N_, _
from bondoffice.progress import tracked
from bondoffice.readers.calendar_file import read_calendar
from bondoffice.readers.shipped import shipped_reference
from bondoffice.reports.reference.history import change_text
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.issues.issues import rewritten_past
from bondoffice.services.ledger.past import keep_settled_figures
from bondoffice.store.reference import reference as stored

_ONE_BY_ONE = 5


@dataclass(frozen=True)
class DayEntry:
    day: date
    kind: DayKind
    depository_open: bool = False


@dataclass(frozen=True)
class OneDay:
    day: date


@dataclass(frozen=True)
class LoadedYear:
    """`rewritten` are the days that change in a year the book already knows."""

    year: int
    proposal: Reference
    rewritten: list[Change]


class Effects(NamedTuple):
    changes: list[PaymentChange]
    warnings: list[str]


def with_day(desk: Desk, entry: DayEntry) -> Reference:
    calendar = desk.reference.calendar.with_day(entry.day, entry.kind, entry.depository_open)
    return desk.reference.with_calendar(calendar)


def with_year_confirmed(desk: Desk, year: int) -> Reference:
    calendar = desk.reference.calendar
    return desk.reference.with_calendar(calendar.with_year(year, calendar.exceptions(year)))


def with_calendar_file(desk: Desk, path: Path) -> LoadedYear:
    year, days = read_calendar(path)
    # The format has no word for the decree days of 2020–2021. It calls them days off, but payments were due on them.
    for source in (shipped_reference().calendar, desk.reference.calendar):
        days |= {day: kind for day, kind in source.exceptions(year).items() if kind == "decree"}
    proposal = desk.reference.with_calendar(desk.reference.calendar.with_year(year, days))
    rewritten = changes_of(desk.reference, proposal) if year in desk.reference.calendar.years else []
    return LoadedYear(year, proposal, rewritten)


def effects_of(desk: Desk, proposal: Reference) -> Effects:
    found = Effects([], [])
    for issue in tracked(desk.issues(), len(desk.issues()), step=20):
        try:
            after = replace(issue, reference=proposal)
            changes = list(payment_changes(issue, after))
            found.changes.extend(changes)
            if changes and (warning := rewritten_past(desk, issue, after)):
                found.warnings.append(f"{issue.terms.short_name}. {warning}")
            if issue.missed:  # late money must still fit the payment
                require_consistent(after)
        except InputError as error:
            raise error.within(issue.terms.name) from None
    return found


def _day_word(calendar: WorkCalendar, day: date) -> str:
    if calendar.days.get(day) == "decree":
        return N_("Non-working by decree")
    if calendar.is_working(day):
        return N_("Working day")
    return N_("Day off (the depository is open)") if day in calendar.depository_open else N_("Day off")


def _series_changes(before: Series, after: Series) -> list[Change]:
    """Days that only extend a daily series are told as one change, or each update would fill the history."""
    old, new, title = before.rows, after.rows, "" if after.name == KEY_RATE else f"{after.title}: "
    days = [day for day in sorted(old | new) if old.get(day) != new.get(day)]
    added = [day for day in days if day not in old and after.name != KEY_RATE]
    changes = []
    if len(added) > _ONE_BY_ONE:
        changes.append(Change(title + _("New values"), None, f"{len(added)}: {wording.span(added[0], added[-1])}"))
        days = [day for day in days if day in old]
    changes += [Change(title + wording.day(day) if title else str(day), old.get(day), new.get(day)) for day in days]
    known = (None if series.known_through == NEVER else series.known_through for series in (before, after))
    return [*changes, Change(title + _("Known through") if title else N_("Known through"), *known)]


def changes_of(before: Reference, after: Reference) -> list[Change]:
    changes = []
    for name in {**before.series, **after.series}:
        if (name in before.series) != (name in after.series):
            changes.append(
                Change(N_("Rate series"), *(name if name in side.series else None for side in (before, after)))
            )
        if before.named(name) != after.named(name):
            changes += _series_changes(before.named(name), after.named(name))
    calendars = before.calendar, after.calendar
    years = after.calendar.years - before.calendar.years
    days = {day for c in calendars for day in (*c.days, *c.depository_open)}
    days |= {day for year in years for day in before.calendar.exceptions(year)}
    changes += [Change(str(day), _day_word(calendars[0], day), _day_word(calendars[1], day)) for day in sorted(days)]
    changes += [Change(N_("Calendar confirmed for"), None, str(year)) for year in sorted(years)]
    return [change for change in changes if change.before != change.after]


@changes_book
def save_reference(desk: Desk, proposal: Reference, was: Reference | None = None) -> None:
    """`was` is what the proposal was made from."""
    if was is not None and (meanwhile := changes_of(was, desk.reference)):
        message = _("A colleague has changed this meanwhile: {changes}. Discard your edits and make them again.")
        raise InputError(message.format(changes=wording.first_few(list(map(change_text, meanwhile)), 5, "; ")))
    if proposal == desk.reference:
        return
    effects_of(desk, proposal)
    what = N_("Changed the production calendar")
    if proposal.series != desk.reference.series:
        only_key_rate = proposal.with_series(desk.reference.key_rates).series == desk.reference.series
        what = N_("Changed the key rate") if only_key_rate else N_("Changed the rate series")
    with desk.action(what) as action:
        action.changes = changes_of(desk.reference, proposal)
        for issue in desk.issues():
            keep_settled_figures(desk, issue, replace(issue, reference=proposal))
        stored.save(desk.book, proposal)
