"""Names of months and weekdays."""

from datetime import date, timedelta

from babel.dates import format_date, get_day_names

from bondoffice.core.tax.deadlines import Quarter
from bondoffice.i18n import _, language


def weeks_of(day: date) -> tuple[date, date]:
    """The first and last days of the whole weeks that cover a month."""
    first = day.replace(day=1)
    last = (first + timedelta(32)).replace(day=1) - timedelta(1)
    return first - timedelta(first.weekday()), last + timedelta(6 - last.weekday())


def month_name(day: date) -> str:
    return format_date(day, "LLLL y", language()).capitalize()


def short_month(day: date) -> str:
    return format_date(day, "LLL", language())[:3]


def weekday_name(weekday: int) -> str:
    return str(get_day_names(locale=language())[weekday]).capitalize()


def quarter_name(quarter: Quarter) -> str:
    """The stretch from 1 January that a return covers."""
    names = (_("first quarter of {year}"), _("first half of {year}"), _("nine months of {year}"), _("year {year}"))
    return names[quarter.number - 1].format(year=quarter.year)
