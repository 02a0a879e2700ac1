"""Tax that was withheld in excess or not withheld, person by person."""

from collections.abc import Callable

from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger.tax_differences import open_differences
from bondoffice.services.tax.differences import differences_of, differences_report, take_up
from bondoffice.ui.holders.tax import ask_status, ask_to_leave, ask_to_settle, ask_to_settle_several
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.refund_request import ask_refund_request
from bondoffice.ui.widgets.basics import MenuEntry, button, column, label, menu_button
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class DifferencesTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator, year: Callable[[], int]) -> None:
        super().__init__(desk, navigator)
        self._year, self._notes = year, label(role="muted", wrap=True)
        self.table: ReportTable = ReportTable(
            button(_("Settle…"), lambda: self._settle(self._chosen()), "primary"),
            button(_("Settle all…"), self._settle_all),
            menu_button(_("Actions"), self._entries),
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

    def _chosen(self) -> list[int]:
        if not (holder_ids := self.table.selected_keys()):
            raise InputError(_("Choose a row in the table first."))
        return holder_ids

    def _entries(self) -> list[MenuEntry]:
        desk, year = self.desk, self._year()
        return [
            (_("Tax status for the year") + "…", self._mend_status),
            (_("Request for a refund of tax") + "…", lambda: ask_refund_request(self, desk, self.table.current_key())),
            None,
            (_("Leave the difference") + "…", lambda: ask_to_leave(self, desk, self._chosen(), year)),
            (_("Put it back on Today"), lambda: take_up(desk, differences_of(desk, self._chosen(), year))),
        ]

    def _mend_status(self) -> None:
        holder_id, *others = self._chosen()
        if others:
            raise InputError(_("Choose one row in the table first."))
        ask_status(self, self.desk, holder_id, self._year())

    def _settle(self, holder_ids: list[int]) -> None:
        if len(holder_ids) == 1:
            ask_to_settle(self, self.desk, holder_ids[0], self._year())
        else:
            ask_to_settle_several(self, self.desk, holder_ids, self._year())

    def _settle_all(self) -> None:
        """Of those on view, without those that are left."""
        still_open = {item.holder_id for item in open_differences(self.desk) if item.year == self._year()}
        if not (holder_ids := [key for key in self.table.as_shown().keys if key in still_open]):
            raise InputError(_("There is nothing to settle."))
        self._settle(holder_ids)
