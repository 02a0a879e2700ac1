"""A series and the production calendar, and what a change to them would move."""

from collections.abc import Sequence

from bondoffice.core.common import wording
from bondoffice.core.life.payment_changes import PaymentChange
from bondoffice.core.market.series import Series
from bondoffice.core.market.workdays import DAY_KINDS, DayKind, WorkCalendar
from bondoffice.i18n import _
from bondoffice.reports.common.dates import weekday_name
from bondoffice.reports.common.model import SCREEN_ONLY, Column, Report, Row, Tag, Tone

_TONES: dict[DayKind, Tone] = {"day-off": "bad", "working": "good", "decree": "warn"}


def series_report(series: Series) -> Report:
    columns = (
        Column(_("In force from") if series.kind.cadence in ("changes", "exchange-rate") else _("Date"), "date"),
        Column(_("Rate, %") if series.kind.in_per_cent else _("Value"), "rate"),
        Column(_("Change"), "rate"),
        Column("", media=SCREEN_ONLY),
    )
    rows = [
        (day, value, None if old is None else value - old, None)
        for day, value, old in zip(series.dates, series.values, (None, *series.values), strict=False)
    ]
    facts = [(_("Known through"), wording.day(series.known_through))] if rows else []
    return Report(series.title, columns, rows[::-1], facts, keys=series.dates[::-1])


def calendar_report(calendar: WorkCalendar, year: int) -> Report:
    columns = (Column(_("Date"), "date"), Column(_("Weekday"), "id"), Column(_("Kind of day"), "id"), Column(_("Note")))
    kinds = calendar.exceptions(year)
    days = sorted({*kinds, *(day for day in calendar.depository_open if day.year == year)})
    rows: list[Row] = []
    for day in days:
        kind = kinds.get(day, "working" if calendar.is_working(day) else "day-off")
        note = _("The depository is open") if day in calendar.depository_open else ""
        rows.append((day, weekday_name(day.weekday()), Tag(_(DAY_KINDS[kind]), _TONES[kind]), note))
    return Report(_("Production calendar"), columns, rows, [(_("Year"), str(year))], keys=days, subject=str(year))


def effects_report(effects: Sequence[PaymentChange], *, named: bool = True) -> Report:
    issue = Column(_("Issue")) if named else Column(_("Issue"), media=())
    columns = (issue, Column(_("Payment")), Column(_("What changes")), Column(_("Was"), "id"))
    return Report(_("What will change"), (*columns, Column(_("Will be"), "id")), effects)
