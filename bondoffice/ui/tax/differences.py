"""Tax that was withheld in excess or not withheld, person by person."""

from collections.abc import Callable

from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.services.tax.differences import differences_report
from bondoffice.ui.holders.tax import ask_status, ask_to_settle
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import button, column, label
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class DifferencesTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator, year: Callable[[], int]) -> None:
        super().__init__(desk, navigator)
        self._year, self._notes = year, label(role="muted", wrap=True)
        self.table: ReportTable = ReportTable(
            button(_("Settle…"), lambda: ask_to_settle(self, desk, self._chosen(), year()), "primary"),
            button(_("Tax status for the year") + "…", lambda: ask_status(self, desk, self._chosen(), year())),
            empty=_("Everyone's tax for this year is what was withheld."),
        )
        self.setLayout(column((self.table, 1), self._notes, spacing=6))
        self.table.opened.connect(lambda key: guarded(self, lambda: navigator.open_holder(key)))

    def refresh(self) -> None:
        year = self._year()
        report = run(self, _("Working…"), lambda: differences_report(self.desk, year))
        self.table.set_report(report)
        self._notes.setText(" ".join(report.notes))
        if report.keys and self.table.current_key() is None:
            self.table.select(report.keys[0])

    def _chosen(self) -> int:
        holder_id: int | None = self.table.current_key()
        if holder_id is None:
            raise InputError(_("Choose a row in the table first."))
        return holder_id
