"""An issue's holder lists, each with what changed since the one before."""

from PySide6.QtWidgets import QCheckBox

from bondoffice.i18n import _
from bondoffice.reports.common.model import Report
from bondoffice.reports.holders.holders import holders_report, list_changes_report, list_title
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import holds
from bondoffice.services.ledger.holder_lists import holders_of, listed_holders, lists_of
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import Choice, button, column, empty_state
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class HoldersTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator, issue_id: int) -> None:
        super().__init__(desk, navigator)
        self._issue_id = issue_id
        self.lists = Choice(_("List"))
        self.lists.setMinimumWidth(400)
        self.changes = QCheckBox(_("Changes since the list before"))
        self.table = ReportTable(self.lists, self.changes, empty=_("Nothing changed since the list before."))
        self._empty = empty_state(
            _("No holder lists yet"),
            _("A list belongs to a payment's record date. Open the payment to load one."),
            button(_("Open the payment"), self._open, "primary"),
        )
        self.setLayout(column(self.table, self._empty))
        self.lists.currentIndexChanged.connect(lambda: guarded(self, self._show))
        self.changes.toggled.connect(lambda: guarded(self, self._show))

    def refresh(self) -> None:
        lists = sorted(lists_of(self.desk, self._issue_id), reverse=True)
        self.lists.set_options({item: list_title(item) for item in lists})
        self.table.setVisible(bool(lists))
        self._empty.setVisible(not lists)
        if lists:
            self._show()

    def _show(self) -> None:
        desk, item, changes = self.desk, self.lists.value(), self.changes.isChecked()
        issue = desk.issue(self._issue_id)
        before = max((other for other in lists_of(desk, issue.id) if other < item), default=None)

        def work() -> Report:
            earlier = holders_of(desk, before.set_id) if before and changes else []
            listed = listed_holders(desk, item.set_id)
            if changes:
                return list_changes_report(issue, earlier, listed.lines, (before, item))
            return holders_report(issue, item, holds.marked(*listed, holds.held(desk)))

        self.table.set_report(run(self, _("Working…"), work))

    def _open(self) -> None:
        issue = self.desk.issue(self._issue_id)
        self.navigator.open_payment(issue.id, (issue.next_payment(self.desk.today) or issue.payments[-1]).key)
