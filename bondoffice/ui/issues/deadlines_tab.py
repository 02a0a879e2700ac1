"""Every dated duty of one issue, past and coming."""

from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.services.duties.agenda import duties_of
from bondoffice.ui.duties import DutyTable
from bondoffice.ui.duty_marks import settle_history
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import button, column


class DeadlinesTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator, issue_id: int) -> None:
        super().__init__(desk, navigator)
        self._issue_id = issue_id
        self.duties = DutyTable(self, button(_("Settle the past") + "…", lambda: settle_history(self, desk, issue_id)))
        self.setLayout(column(self.duties))

    def refresh(self) -> None:
        issue, first_time = self.desk.issue(self._issue_id), not self.duties.table.report.rows
        duties = duties_of(self.desk, issue)
        self.duties.show_duties(duties, subject=issue.terms.name)
        if first_time:
            self.duties.table.select(next((duty for duty in duties if duty.date >= self.desk.today), None), centre=True)
