"""A tab that is one report and nothing else."""

from collections.abc import Callable

from bondoffice.reports.common.model import Report
from bondoffice.services.book.desk import Desk
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import column, label
from bondoffice.ui.widgets.table import ReportTable

_SHORT, _LONGEST = 30, 600  # letters


class ReportPage(Page):
    def __init__(self, desk: Desk, navigator: Navigator, make: Callable[[], Report]) -> None:
        super().__init__(desk, navigator)
        self._make = make
        self.table = ReportTable()
        self.in_full = label(role="muted", wrap=True)
        self.setLayout(column((self.table, 1), self.in_full, spacing=6))
        self.table.chosen.connect(self._spell_out)

    def _spell_out(self) -> None:
        """The chosen row's long texts, which their columns may cut."""
        model, row = self.table.view.source, self.table.view.currentIndex().row()
        texts = (model.text(row, place) for place, (_at, item) in enumerate(model.shown) if item.kind == "text")
        self.in_full.setText("\n".join(text[:_LONGEST] for text in texts if len(text) > _SHORT))

    def refresh(self) -> None:
        self.in_full.clear()
        self.table.set_report(self._make())
