"""Comparing one issue, or the whole book, with the exchange."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from bondoffice.core.life.issue import Issue
from bondoffice.i18n import _
from bondoffice.progress import Cancelled
from bondoffice.readers.moex.replies import read_listings
from bondoffice.reports.common.model import Report
from bondoffice.reports.issues.comparison import Compared, comparison_report, summary_report, verdict
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.comparison import compare_on_line, compare_with_saved
from bondoffice.ui.widgets.basics import Banner, Elided, button, column, label, row
from bondoffice.ui.widgets.messages import ask_open_several, choose
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class ComparisonDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, results: Sequence[Compared]) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Comparison with the exchange"))
        self._results, self._name, self.banner = results, Elided("heading"), Banner()
        self._today = desk.today
        self._name.setMinimumWidth(420)
        self.summary, self.table = ReportTable(label(self.windowTitle(), "heading")), ReportTable(self._name)
        close = row(label(_("No terms or sums have been changed."), "muted"), None, button(_("Close"), self.accept))
        self.setLayout(column((self.summary, 2), self.banner, (self.table, 3), close, spacing=8, margins=16))
        room = self.screen().availableSize()
        self.resize(min(1280, max(room.width() - 60, 1000)), min(760, room.height() - 60))
        self.summary.setVisible(len(results) > 1)
        self.summary.set_report(summary_report(results, desk.today))
        self.summary.chosen.connect(self._show)
        self.summary.select(0)

    def _show(self, place: int) -> None:
        issue, found, failure = self._results[place]
        self._name.setText(issue.terms.name)
        if found is None:
            self.banner.say(failure, "warn")
            self.table.set_report(Report("", (), ()))
            return
        said = _("{result}. Figures compared: {count}.", result=verdict(found), count=found.checked)
        self.banner.say(" ".join([said, *found.remarks[:2]]), verdict(found).tone)
        self.table.set_report(comparison_report(issue.terms, found, self._today))
        if found.differences:
            self.table.select(found.differences[0].coupon, centre=True)


def ask_replies(parent: QWidget) -> list[Path]:
    if paths := ask_open_several(parent, _("The exchange's saved replies"), "JSON (*.json)"):
        return paths
    raise Cancelled


def compare_issues(parent: QWidget, desk: Desk, issues: Sequence[Issue]) -> None:
    text = _(
        "Each period's end, record date, coupon and repayment is set beside the exchange's. Only the ISIN is sent."
    )
    answer = choose(parent, text, _("Ask the exchange"), _("Load saved replies…"))
    if answer is None:
        return
    if answer == 0:
        results = run(parent, _("Asking the exchange…"), lambda: compare_on_line(desk, issues))
    else:
        paths = ask_replies(parent)
        results = run(parent, _("Working…"), lambda: compare_with_saved(desk, issues, read_listings(paths)))
    worst_first = sorted(
        results, key=lambda item: ("bad", "warn", "plain", "good").index(verdict(item.comparison).tone)
    )
    dialog = ComparisonDialog(parent, desk, worst_first)
    dialog.exec()
    dialog.deleteLater()
