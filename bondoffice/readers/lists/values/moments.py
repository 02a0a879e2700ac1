"""Dates and times of day in their usual spellings. A time zone is ignored: the value is taken as written."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from bondoffice.core.common import wording
from bondoffice.core.parties.particulars import birth_date_text
from bondoffice.i18n import _
from bondoffice.readers.lists.model import Finding, ValueType
from bondoffice.readers.lists.words.texts import quoted
from bondoffice.readers.tables import Cell, cell_text

_MONTHS = {
    name: number
    for names in ("янв фев мар апр мая июн июл авг сен окт ноя дек", "jan feb mar apr may jun jul aug sep oct nov dec")
    for number, name in enumerate(names.split(), 1)
} | {"май": 5}
_CLOCK = re.compile(
    r"(?:^|[ t,]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)? ?([ap]m)? ?(?:z|мск|msk|utc|[+-]\d\d:?\d\d)?$"
)
_LOOSE_CLOCK = re.compile(r"(\d{1,2})[.-](\d\d)(?:[.-]([0-5]\d))?")
_YEAR_FIRST = re.compile(r"(\d{4})([-./]?)(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-./]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY_MONTH = re.compile(r"[«\"]?(?P<day>\d\d?)[»\"]?[ ./-]*(?P<month>[^\W\d]{3,9})[ .,/-]*(?P<year>\d{4}|\d\d)")
_MONTH_DAY = re.compile(r"(?P<month>[^\W\d]{3,9})[ .]+(?P<day>\d\d?),? (?P<year>\d{4})")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIALS = (32874, 73051)  # 1990 to 2100, as a spreadsheet counts days

Parts = tuple[date | None, time | None]


def _year(text: str) -> int:
    return int(text) if len(text) == 4 else int(text) + (2000 if int(text) < 90 else 1900)


def _date_of(text: str, answer: str) -> date | Finding:
    text = re.sub(r" ?(г\.?|года)$", "", text)
    if (found := _YEAR_FIRST.fullmatch(text)) and (found[2] or len(text) == 8):
        return date(int(found[1]), int(found[3]), int(found[4]))
    if found := _YEAR_LAST.fullmatch(text):
        day, month, year = int(found[1]), int(found[3]), _year(found[4])
        if found[2] == "/" and day != month:
            if answer == "month-first" or (not answer and month > 12):
                day, month = month, day
            elif not answer and day <= 12:
                one, other = wording.day(date(year, month, day)), wording.day(date(year, day, month))
                message = _(
                    "“{value}” may mean {one} or {other}. Say which, or write it with dots.",
                    value=text,
                    one=one,
                    other=other,
                )
                return Finding(message, options=(("day-first", one), ("month-first", other)))
        return date(year, month, day)
    if found := _DAY_MONTH.fullmatch(text) or _MONTH_DAY.fullmatch(text):
        return date(_year(found["year"]), _MONTHS.get(found["month"][:3], 0), int(found["day"]))
    raise ValueError(text)


def _infer(cells: Iterable[Cell]) -> str:
    pairs = [
        (int(found[1]), int(found[3]))
        for cell in set(cells)
        if (found := _YEAR_LAST.match(cell_text(cell).strip())) and found[2] == "/"
    ]
    day_first, month_first = any(a > 12 for a, _b in pairs), any(b > 12 for _a, b in pairs)
    return "" if day_first == month_first else "day-first" if day_first else "month-first"


def _split(cell: Cell, answer: str) -> Parts | Finding:
    if isinstance(cell, str) and re.fullmatch(r"\d{5}([.,]\d+)?|0[.,]\d{3,}", cell):
        cell = float(cell.replace(",", "."))
    if isinstance(cell, int | float):
        if not (0 < cell < 1 or _SERIALS[0] <= cell < _SERIALS[1]):
            return _date_of_digits(cell)
        moment = _EXCEL_EPOCH + timedelta(milliseconds=round(cell * 86_400_000))
        return moment.date() if cell > 1 else None, moment.time() if cell % 1 else None
    if isinstance(cell, datetime):
        return cell.date(), cell.time()
    if isinstance(cell, date):
        return cell, None
    if isinstance(cell, time):
        return None, cell
    text, clock = cell_text(cell).casefold().lstrip("'"), None
    if found := _CLOCK.search(text):
        hour = int(found[1])
        if found[5] == "pm":
            hour = hour % 12 + 12
        elif found[5]:
            hour %= 12
        clock = time(hour, int(found[2]), int(found[3] or 0), int((found[4] or "").ljust(6, "0")[:6]))
        text = text[: found.start()]
    day = _date_of(text, answer) if text else None
    return day if isinstance(day, Finding) else (day, clock)


def _date_of_digits(number: float) -> Parts:
    if not 19900101 <= number <= 21001231:
        raise ValueError(number)
    return datetime.strptime(cell_text(number), "%Y%m%d").date(), None


def _parts(cell: Cell, answer: str) -> Parts | Finding:
    try:
        return _split(cell, answer)
    except (ValueError, OverflowError):
        return None, None


def _date(cell: Cell, answer: str) -> date | Finding:
    parts = _parts(cell, answer)
    if isinstance(parts, Finding):
        return parts
    if parts[0] and 1900 < parts[0].year < 2200:
        return parts[0]
    return Finding(_("“{value}” is not a date. Write it as dd.mm.yyyy.", value=quoted(cell)))


def _birth_date(cell: Cell, _answer: str) -> str | Finding:
    """As ISO text. No sum depends on it, so one that is unclear is only left out."""
    day = _date(cell, "")
    if isinstance(day, Finding) or (isinstance(cell, str) and not re.search(r"\d{4}", cell)):
        message = _("“{value}” is not a clear date, and is left out. Write it as dd.mm.yyyy.", value=quoted(cell))
        return Finding(message, "warning", "")
    return day.isoformat()


def _moment(cell: Cell, answer: str) -> datetime | Finding:
    if isinstance(cell, str) and (loose := _LOOSE_CLOCK.fullmatch(cell)):
        cell = ":".join(filter(None, loose.groups()))
    parts = _parts(cell, answer)
    if isinstance(parts, Finding):
        return parts
    day, clock = parts
    if day is None and clock is None:
        return _not_a_time(cell)
    return datetime.combine(day or date.min, clock or time.min)


def _time(cell: Cell, _answer: str) -> time | Finding:
    moment = _moment(cell, "")
    if isinstance(moment, Finding) or moment.date() != date.min:
        return _not_a_time(cell)
    return moment.time()


def _not_a_time(cell: Cell) -> Finding:
    return Finding(_("“{value}” is not a time. Write it as hh:mm or hh:mm:ss.", value=quoted(cell)))


def _show_moment(moment: datetime) -> str:
    return moment.time().isoformat() if moment.date() == date.min else cell_text(moment)


DATE = ValueType(_date, wording.day, infer=_infer)
BIRTH_DATE = ValueType(_birth_date, birth_date_text, empty="")
TIME = ValueType(_time, time.isoformat)
# A time of day with or without its date, always as a datetime so that values compare; alone it falls on date.min.
MOMENT = ValueType(_moment, _show_moment, infer=_infer)
