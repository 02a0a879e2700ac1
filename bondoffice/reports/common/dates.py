"""Names of months and weekdays."""

from datetime import date, timedelta

from bondoffice.core.tax.deadlines import Quarter
from bondoffice.i18n import _


def weeks_of(day: date) -> tuple[date, date]:
    """The first and last days of the whole weeks that cover a month."""
    first = day.replace(day=1)
    last = (first + timedelta(32)).replace(day=1) - timedelta(1)
    return first - timedelta(first.weekday()), last + timedelta(6 - last.weekday())


def month_name(day: date) -> str:
    names = _("January February March April May June July August September October November December")
    return f"{names.split()[day.month - 1]} {day.year}"


def short_month(day: date) -> str:
    return _("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()[day.month - 1]


def weekday_name(weekday: int) -> str:
    return _("Monday Tuesday Wednesday Thursday Friday Saturday Sunday").split()[weekday]


def quarter_name(quarter: Quarter) -> str:
    """The stretch from 1 January that a return covers."""
    names = (_("first quarter of {year}"), _("first half of {year}"), _("nine months of {year}"), _("year {year}"))
    return names[quarter.number - 1].format(year=quarter.year)
