"""The directory of banks, and loading a newer one."""

from bondoffice.core.common import wording
from bondoffice.i18n import _
from bondoffice.reports.reference.banks import banks_report
from bondoffice.services.book import banks
from bondoffice.services.book.desk import Desk
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import Banner, button, column
from bondoffice.ui.widgets.messages import ask_open, confirm, toast
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class BanksTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.banner = Banner()
        self.table = ReportTable(button(_("Load a newer directory…"), self._load))
        self.setLayout(column(self.banner, (self.table, 1)))

    def refresh(self) -> None:
        directory = banks.directory(self.desk)
        self.table.set_report(banks_report(directory))
        text = _(
            "The Bank of Russia's directory of {day}. A BIC fills in a blank bank, town or correspondent account from "
            "it. A newer one is the ED807 file on the Bank of Russia's site.",
            day=wording.day(directory.day),
        )
        self.banner.say(text, "info")

    def _load(self) -> None:
        path = ask_open(self, _("Directory of banks"), "ED807 (*.xml)")
        if path is None:
            return
        new = run(self, _("Working…"), lambda: banks.newer_directory(self.desk, path))
        if (question := banks.shortfall(self.desk, new)) and not confirm(self, question, _("Replace the directory")):
            return
        run(self, _("Saving…"), lambda: banks.save_directory(self.desk, new))
        toast(self, _("Saved"))
