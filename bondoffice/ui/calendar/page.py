"""The Calendar page: a month grid or a list, across all issues or for one."""

from datetime import date

from dateutil.relativedelta import relativedelta
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain
from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.duty import Duty
from bondoffice.core.life.events import Reminder
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.reports.common.dates import month_name, weekday_name, weeks_of
from bondoffice.reports.common.model import Report
from bondoffice.reports.duties.agenda import agenda_report
from bondoffice.reports.duties.month import month_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.duties.agenda import duties_between, state_of
from bondoffice.ui.calendar.grid import MonthGrid
from bondoffice.ui.duties import DutyTable, duty_card, open_duty
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import MARGINS, button, card, column, holding, label, row
from bondoffice.ui.widgets.cards import CardList
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.pickers import DateRange, IssueFilter, month_of
from bondoffice.ui.widgets.runner import run


class CalendarPage(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.day = desk.today
        self.title, self._day_title = label(role="title"), label(role="heading")
        self.title.setMinimumWidth(160)
        self.issues, self.range = IssueFilter(), DateRange(*month_of(self.day), desk.today)
        self.grid = MonthGrid(desk.reference.calendar, desk.today)
        self.events = CardList(_("Events"), lambda duty: duty_card(desk, duty), _("Nothing is due on this day."))
        self.table = DutyTable(self, self.range, empty=_("Nothing is due in these dates."))
        self._provisional = label(_("This year's days off are provisional."), "warning", wrap=True)
        heading = column(self._day_title, self._provisional, spacing=2, margins=(10, 8, 8, 2))
        side = card(heading, (self.events, 1), self._outputs(), margins=3, spacing=4)
        side.setFixedWidth(264)
        self._month = holding(row((card(self.grid, margins=3), 1), side, spacing=12))

        self.as_month, self.as_list = button(_("Month")), button(_("As a list"))
        self._modes = QButtonGroup(self)
        for mode in (self.as_month, self.as_list):
            mode.setCheckable(True)
            self._modes.addButton(mode)
        self.as_month.setChecked(True)
        top = row(
            self.title,
            button("", lambda: self.turn(-1), icon="back", name=_("Previous month")),
            button("", lambda: self.turn(1), icon="forward", name=_("Next month")),
            button(_("Today"), lambda: self.go_to(desk.today)),
            button(_("Reminder…"), self._remind, icon="add"),
            None,
            self.issues,
            self.as_month,
            self.as_list,
            spacing=6,
        )
        self.setLayout(column(top, (self._month, 1), (self.table, 1), margins=MARGINS))
        for signal in (self.issues.currentIndexChanged, self.as_list.toggled, self.range.changed):
            signal.connect(self._show)
        for opened in (self.grid.opened, self.events.opened):
            opened.connect(self._open)
        self.events.clicked.connect(lambda: self._open(self.events.current()))
        self.grid.moved.connect(self.go_to)
        QShortcut(QKeySequence("PgUp"), self.grid).activated.connect(lambda: self.turn(-1))
        QShortcut(QKeySequence("PgDown"), self.grid).activated.connect(lambda: self.turn(1))

    def _outputs(self) -> QHBoxLayout:
        return row(
            button(_("Print"), self._print_month, icon="print"),
            button("Excel", lambda: output.export(self, ".xlsx", self._report(*month_of(self.day))), icon="excel"),
            margins=6,
        )

    def _print_month(self) -> None:
        duties = [(duty, state_of(self.desk, duty)) for duty in self._duties(*month_of(self.day))]
        output.preview(self, month_report(self.day, duties, self.desk.reference.calendar, self._subject()))

    def _remind(self) -> None:
        from bondoffice.ui.operations.dialog import record_operation

        issues = self.desk.issues()
        issue_id = issues[0].id if len(issues) == 1 else self.issues.value()
        if issue_id := issue_id or self._ask_issue():
            record_operation(self, self.desk, issue_id, Reminder, day=self.day)

    def _ask_issue(self) -> int | None:
        from bondoffice.ui.widgets.form_dialog import FormDialog

        names = {str(issue.id): issue.terms.name for issue in self.desk.issues()}
        if not names:
            raise InputError(_("A reminder belongs to an issue. Set one up first."))
        chosen: list[Plain] = []
        field = Field("issue", N_("Issue"), "choice", 6, choices=names)
        FormDialog(self, _("Reminder"), [field], chosen.append, {"issue": next(iter(names))}, verb=_("Go on")).ask()
        return int(chosen[0]["issue"]) if chosen else None

    def refresh(self) -> None:
        self.issues.refresh(self.desk)
        self._show()

    def turn(self, months: int) -> None:
        self.go_to(self.day + relativedelta(months=months))

    def go_to(self, day: date) -> None:
        self.day = day
        self.range.set_dates(*month_of(day))
        self._show()

    def _duties(self, first: date, last: date) -> list[Duty]:
        issue_id = self.issues.value()
        return run(self, _("Working…"), lambda: duties_between(self.desk, first, last, issue_id))

    def _subject(self) -> str:
        return self.issues.currentText() if self.issues.value() else ""

    def _report(self, first: date, last: date) -> Report:
        duties = self._duties(first, last)
        return agenda_report(duties, [state_of(self.desk, duty) for duty in duties], (first, last), self._subject())

    def _show(self) -> None:
        listed, calendar = self.as_list.isChecked(), self.desk.reference.calendar
        self.title.setText(month_name(self.day))
        self._month.setVisible(not listed)
        self.table.setVisible(listed)
        if listed:
            self.table.show_duties(self._duties(*self.range.dates), self.range.dates, self._subject())
            return
        duties = self._duties(*weeks_of(self.day))
        states = {id(duty): state_of(self.desk, duty) for duty in duties}
        self.grid.show_month(self.day, duties, calendar, self.desk.today, lambda duty: states[id(duty)])
        self._day_title.setText(f"{weekday_name(self.day.weekday())}, {wording.day(self.day)}")
        self._provisional.setVisible(not calendar.is_known(self.day))
        self.events.set_items([duty for duty in duties if duty.date == self.day])

    def _open(self, duty: Duty) -> None:
        guarded(self, lambda: open_duty(self, duty))
