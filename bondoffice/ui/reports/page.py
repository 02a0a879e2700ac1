"""The Reports page: choose a report, its dates and its issue."""

from bondoffice.core.common import wording
from bondoffice.i18n import _
from bondoffice.services.accounts.accounting import accountants_pack, make_report, reports_of
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger.coverage import Query
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import (
    MARGINS,
    Banner,
    Choice,
    button,
    column,
    label,
    row,
)
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.pickers import DateRange, IssueFilter, month_of
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class ReportsPage(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.kind = Choice(_("Report"))
        self.kind.setMinimumWidth(290)
        self.range, self.issues = DateRange(*month_of(desk.today), desk.today), IssueFilter()
        self.table = ReportTable(empty=_("There is nothing to report for these dates."))
        self.warning, self._notes = Banner(), label(role="muted", wrap=True)
        pack = button(_("Workbook for the accountant…"), self._pack, "primary")
        pack.setToolTip(_("Postings, cash, tax, unpaid amounts and every register for these dates, in one file."))
        top = row(label(_("Reports"), "title"), None, pack)
        self.setLayout(
            column(
                top,
                row(self.kind, self.issues, self.range, None),
                self.warning,
                (self.table, 1),
                self._notes,
                margins=MARGINS,
            )
        )
        for signal in (self.kind.currentIndexChanged, self.issues.currentIndexChanged, self.range.changed):
            signal.connect(self._changed)

    def refresh(self) -> None:
        self.issues.refresh(self.desk)
        self.kind.set_options({name: _(kind.title) for name, kind in reports_of(self.desk).items()})
        self._show()

    def _changed(self) -> None:
        guarded(self, self._show)

    def _query(self) -> Query:
        return Query(*self.range.dates, self.issues.value())

    def _show(self) -> None:
        name = self.kind.value()
        self.range.setVisible(name != "unpaid")
        query = self._query()
        report = run(self, _("Working…"), lambda: make_report(self.desk, name, query))
        self.warning.say("\n".join(text for title, text in report.facts if title == _("Warning")))
        self.table.set_report(report)
        self._notes.setText(" ".join(report.notes))
        self._notes.setVisible(bool(report.notes))

    def _pack(self) -> None:
        query = self._query()
        reports = run(self, _("Working…"), lambda: accountants_pack(self.desk, query))
        output.export(self, ".xlsx", *reports, name=f"{_('Reports')} {wording.span(query.first, query.last)}")
