"""A year of the production calendar in the xmlcalendar format."""

from datetime import date
from pathlib import Path

from bondoffice.core.common.decoding import FIRST_YEAR, LAST_YEAR
from bondoffice.core.common.problems import InputError
from bondoffice.core.market.workdays import DayKind
from bondoffice.i18n import _
from bondoffice.readers.tables import parse_xml, read_bytes

_KINDS: dict[str, DayKind] = {"1": "day-off", "2": "working", "3": "working"}


def read_calendar(path: Path) -> tuple[int, dict[date, DayKind]]:
    """The year, and its exceptions to Monday–Friday."""
    data = read_bytes(path)
    try:
        return parse_calendar(data)
    except InputError as error:
        raise error.within(path.name) from None


def parse_calendar(data: bytes) -> tuple[int, dict[date, DayKind]]:
    root = parse_xml(data)
    year = root.get("year", "").strip()
    ours = root.tag == "calendar" and root.get("country", "ru").lower() == "ru"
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
    return int(year), days
