"""A year of the production calendar in the xmlcalendar format."""

from datetime import date
from pathlib import Path

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import FIRST_YEAR, LAST_YEAR
from bondoffice.core.common.problems import InputError
from bondoffice.core.market.workdays import DayKind, WorkCalendar, holidays
from bondoffice.i18n import _
from bondoffice.readers.tables import parse_xml, read_bytes

_KINDS: dict[str, DayKind] = {"1": "day-off", "2": "working", "3": "working"}


def read_calendar(path: Path) -> tuple[int, dict[date, DayKind]]:
    """The year, and its exceptions to Monday–Friday."""
    data = read_bytes(path, use="calendar")
    try:
        return parse_calendar(data)
    except InputError as error:
        raise error.within(path.name) from None


def parse_calendar(data: bytes) -> tuple[int, dict[date, DayKind]]:
    root = parse_xml(data)
    year = root.get("year", "").strip()
    ours = root.tag == "calendar" and root.get("country", "").strip().lower() in ("", "ru")
    if not (ours and len(year) == 4 and year.isdecimal() and FIRST_YEAR <= int(year) <= LAST_YEAR):
        raise InputError(_("This is not a Russian calendar in the xmlcalendar format. Choose a year's calendar.xml."))
    days: dict[date, DayKind] = {}
    for item in root.iter("day"):
        try:
            month, number = map(int, item.get("d", "").split("."))
            day, kind = date(int(year), month, number), _KINDS[item.get("t", "").strip()]
        except (ValueError, KeyError, OverflowError):
            message = _("A day needs d as month.day and t as 1, 2 or 3. Download the file again.")
            raise InputError(message).within(_("Line {line}", line=item.sourceline)) from None
        if (kind == "working") == (day.weekday() > 4):
            days[day] = kind
    if "day-off" not in days.values():
        raise InputError(_("The file lists no holidays. Download it again."))
    _require_holidays(int(year), days)
    return int(year), days


def _require_holidays(year: int, days: dict[date, DayKind]) -> None:
    """Another country's file may not name its country, and a Russian one may carry the wrong year."""
    calendar = WorkCalendar(days, frozenset({year}))
    if worked := [day for day in holidays(year) if calendar.is_working(day)]:
        message = _(
            "The file has working days on public holidays of Labour Code art. 112: {days}. It is another country's "
            "calendar, or not that of {year}. Download Russia's calendar for the year you need."
        )
        raise InputError(message.format(days=", ".join(map(wording.day, worked)), year=year))
