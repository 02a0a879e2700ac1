"""Duties as an iCalendar file. Each keeps its id for good, so a second import updates the first."""

import hashlib
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path

from icalendar import Alarm, Calendar, Event

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.duty import KINDS, Duty
from bondoffice.i18n import _
from bondoffice.reports.agenda import duty_text
from bondoffice.reports.model import Report

_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)


def _event(duty: Duty, status: object, now: datetime) -> Event:
    terms, event = duty.issue.terms, Event()
    identity = f"{duty.issue.uid or terms.name}/{duty.key}"
    event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@bondoffice")
    event.add("dtstamp", now)
    # Calendars take an event again only if its sequence has grown.
    event.add("sequence", max(0, int((now - _EPOCH).total_seconds())))
    event.add("dtstart", duty.date)
    event.add("dtend", duty.date + timedelta(1))
    event.add("transp", "TRANSPARENT")
    event.add("summary", f"{terms.short_name}: {duty_text(duty)}")
    details = (duty.amount and wording.roubles(duty.amount), status, duty.source)
    event.add("description", "\n".join(str(part) for part in details if part))
    if not KINDS[duty.kind].passive and status not in (_("Done"), _("Paid")):
        alarm = Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", duty.title)
        alarm.add("trigger", duty.act_by - duty.date + timedelta(hours=9))
        event.add_component(alarm)
    return event


def write(reports: Sequence[Report], path: Path) -> None:
    calendar, now = Calendar(), datetime.now(UTC).replace(microsecond=0)
    calendar.add("prodid", "-//BondOffice//Deadlines//EN")
    calendar.add("version", "2.0")
    for report in reports:
        if not all(isinstance(key, Duty) for key in report.keys or [None] * len(report.rows)):
            raise InputError(_("Only deadlines can be saved as a calendar. Use .xlsx, .pdf or .csv."))
        for duty, row in zip(report.keys, report.rows, strict=True):
            if duty.kind != "history":
                calendar.add_component(_event(duty, row[0], now))
    path.write_bytes(calendar.to_ical())
