"""A month's grid, for the wall."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from bondoffice.core.common import wording
from bondoffice.core.duties.duty import Duty, DutyState
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.i18n import _
from bondoffice.reports.common.dates import month_name, weekday_name, weeks_of
from bondoffice.reports.common.model import Column, Report, Row
from bondoffice.reports.duties.agenda import duty_tag, duty_text
from bondoffice.reports.issues.issues import provisional_note

_MOST_IN_A_DAY = 6  # so that a week always fits a page


def _entry(duty: Duty, state: DutyState, with_issue: bool) -> str:
    parts = [duty.whose if with_issue else "", duty_text(duty)[:100], duty.amount and wording.roubles(duty.amount)]
    if state in ("done", "overdue"):
        parts.append(duty_tag(duty, state).lower())
    return "• " + ", ".join(part for part in parts if part)


def month_report(
    month: date, duties: Sequence[tuple[Duty, DutyState]], calendar: WorkCalendar, subject: str = ""
) -> Report:
    entries: dict[date, list[str]] = defaultdict(list)
    for duty, state in sorted(duties, key=lambda item: item[0].kind != "payment"):
        entries[duty.date].append(_entry(duty, state, not subject))

    def box(day: date) -> str:
        if day.month != month.month:
            return ""
        lines = [str(day.day) if calendar.is_working(day) else f"{day.day} · {_('day off')}"]
        lines += entries[day][:_MOST_IN_A_DAY]
        if hidden := len(entries[day][_MOST_IN_A_DAY:]):
            lines.append(_("{count} more in the list", count=hidden))
        return "\n".join(lines)

    first, last = weeks_of(month)
    mondays = (first + timedelta(days) for days in range(0, (last - first).days, 7))
    rows: list[Row] = [tuple(box(monday + timedelta(n)) for n in range(7)) for monday in mondays]
    columns = [Column(weekday_name(n)) for n in range(7)]
    notes = [] if calendar.is_known(month) else [provisional_note()]
    facts = [(_("Issue"), subject or _("All issues"))]
    return Report(month_name(month), columns, rows, facts, notes, subject=subject, grid=True)
