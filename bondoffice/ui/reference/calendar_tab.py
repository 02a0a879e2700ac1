"""The production calendar, a year at a time."""

from datetime import date

from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.market.workdays import DAY_KINDS
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _, ngettext
from bondoffice.reports.reference.history import change_text
from bondoffice.reports.reference.reference import calendar_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.reference import reference
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.reference.changes import change_reference
from bondoffice.ui.widgets.basics import Banner, Choice, button, column
from bondoffice.ui.widgets.messages import ask_open, confirm
from bondoffice.ui.widgets.table import ReportTable

_FIELDS = (
    Field("day", N_("Date"), "date"),
    Field("kind", N_("Kind of day"), "choice", choices=DAY_KINDS),
    Field("depository_open", N_("The depository is open"), "flag", 6),
)
_UNOFFICIAL_YEAR = 2027
_LISTED = 24  # days that a message box has room for


class CalendarTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.banner = Banner()
        self.year = Choice(_("Year"), {year: str(year) for year in range(2000, desk.today.year + 31)})
        self.year.setMinimumWidth(84)
        self.year.set_value(desk.today.year)
        self.table = ReportTable(
            self.year,
            button(_("Load a year from xmlcalendar…"), self._load),
            button(_("Change a day…"), lambda: self._edit(self.table.current_key())),
        )
        self.table.opened.connect(self._edit)
        self.year.currentIndexChanged.connect(self.refresh)
        self.setLayout(column(self.banner, (self.table, 1)))

    def refresh(self) -> None:
        calendar, year = self.desk.reference.calendar, self.year.value()
        known = _("The calendar is known for {first}–{last}.", first=min(calendar.years), last=max(calendar.years))
        if year not in calendar.years:
            text = _("For {year} only statutory holidays are assumed, and dates are provisional.", year=year)
            self.banner.say(f"{known} {text}", "warn", (_("Confirm this year…"), self._confirm))
        elif year == _UNOFFICIAL_YEAR:
            self.banner.say(f"{known} {_('The shipped 2027 is from secondary sources: check it.')}", "info")
        else:
            self.banner.say(f"{known} {_('The table lists the exceptions to Monday–Friday.')}", "info")
        self.table.set_report(calendar_report(calendar, year))

    def _edit(self, day: date | None) -> None:
        calendar = self.desk.reference.calendar
        values: Plain = {}
        if day:
            kind = calendar.exceptions(day.year).get(day)
            values = {"day": day, "kind": kind, "depository_open": day in calendar.depository_open}
        change_reference(
            self,
            self.desk,
            _("Production calendar"),
            lambda typed: reference.with_day(self.desk, decode(reference.DayEntry, typed)),
            _FIELDS,
            values,
        )

    def _confirm(self) -> None:
        year = self.year.value()
        change_reference(
            self,
            self.desk,
            _("Confirm the calendar for {year}", year=year),
            lambda _typed: reference.with_year_confirmed(self.desk, year),
            text=_("Enter the days that the government has moved first. This year's dates stop being provisional."),
        )

    def _load(self) -> None:
        path = ask_open(self, _("Production calendar"), "xmlcalendar (*.xml)")
        if path is None:
            return
        loaded = reference.with_calendar_file(self.desk, path)
        if loaded.rewritten and not confirm(self, _rewriting(loaded), _("Replace the year")):
            return
        if change_reference(self, self.desk, _("Production calendar"), lambda _typed: loaded.proposal):
            self.year.set_value(loaded.year)


def _rewriting(loaded: reference.LoadedYear) -> str:
    lines = [change_text(change) for change in loaded.rewritten[:_LISTED]]
    if more := len(loaded.rewritten) - len(lines):
        lines.append(ngettext("…and {n} more day.", "…and {n} more days.", more))
    heading = _("The book already has the calendar for {year}. This file would change these days:", year=loaded.year)
    advice = _("Replace the year only if the file is Russia's calendar for it, and newer than the book's.")
    return "\n\n".join([heading, "\n".join(lines), advice])
