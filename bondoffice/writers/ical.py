"""Duties as an iCalendar file. Each keeps its id for good, so that a calendar program can tell an update."""

import hashlib
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from icalendar import Alarm, Calendar, Event

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.duty import FILINGS, KINDS, Duty
from bondoffice.i18n import _
from bondoffice.reports.common.model import Cell, Report
from bondoffice.reports.duties.agenda import duty_text

_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)
_REMINDER_TIME = timedelta(hours=9)


class Entry(NamedTuple):
    """As much of an event as it takes to cancel it once its duty is gone."""

    uid: str
    issue_id: int
    day: date
    summary: str
    cancelled: bool = False


def uid_of(duty: Duty) -> str:
    identity = f"{duty.issue.uid or duty.issue.terms.name}/{duty.key}"
    if duty.kind in FILINGS:
        identity = duty.key
    return f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@bondoffice"


def entry_of(duty: Duty) -> Entry:
    return Entry(uid_of(duty), duty.issue.id, duty.date, f"{duty.whose}: {duty_text(duty)}")


def next_sequence(last: int = -1) -> int:
    """Calendars take an event again only if its sequence has grown. The clock sees to that where there is no book."""
    return max(last + 1, int((datetime.now(UTC) - _EPOCH).total_seconds()))


def _event(entry: Entry, status: str, sequence: int) -> Event:
    event = Event()
    event.add("uid", entry.uid)
    event.add("dtstamp", datetime.now(UTC).replace(microsecond=0))
    event.add("sequence", sequence)
    event.add("status", status)
    event.add("dtstart", entry.day)
    event.add("dtend", entry.day + timedelta(1))
    event.add("transp", "TRANSPARENT")
    event.add("summary", entry.summary)
    return event


def _standing_event(duty: Duty, state: Cell, sequence: int) -> Event:
    event = _event(entry_of(duty), "CONFIRMED", sequence)
    details = (duty.amount and wording.roubles(duty.amount), state, duty.source)
    event.add("description", "\n".join(str(part) for part in details if part))
    if not KINDS[duty.kind].passive and state not in (_("Done"), _("Paid")):
        # Outlook drops a trigger's sign, so a reminder has to come before the event's midnight.
        eve = duty.issue.reference.calendar.preceding(duty.date - timedelta(1))
        alarm = Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", duty.title)
        alarm.add("trigger", eve - duty.date + _REMINDER_TIME)
        event.add_component(alarm)
    return event


def calendar_bytes(duties: Iterable[tuple[Duty, Cell]], cancelled: Iterable[Entry], sequence: int) -> bytes:
    """Each duty comes with the word for its state."""
    calendar = Calendar()
    calendar.add("prodid", "-//BondOffice//Deadlines//EN")
    calendar.add("version", "2.0")
    for duty, state in duties:
        if duty.kind != "history":
            calendar.add_component(_standing_event(duty, state, sequence))
    for entry in cancelled:
        # The title says so too, for a program that shows a cancelled event like any other.
        titled = entry._replace(summary=_("Cancelled: {event}", event=entry.summary))
        calendar.add_component(_event(titled, "CANCELLED", sequence))
    data: bytes = calendar.to_ical()
    return data


def write(reports: Sequence[Report], path: Path) -> None:
    """With no book there is no memory of earlier files, so nothing is cancelled."""
    duties: list[tuple[Duty, Cell]] = []
    for report in reports:
        if not all(isinstance(key, Duty) for key in report.keys or [None] * len(report.rows)):
            raise InputError(_("Only deadlines can be saved as a calendar. Use .xlsx, .pdf or .csv."))
        duties += [(duty, row[0]) for duty, row in zip(report.keys, report.rows, strict=True)]
    path.write_bytes(calendar_bytes(duties, (), next_sequence()))
