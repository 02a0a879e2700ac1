"""What the tabs of the Debt page share: a table whose chosen figure shows its working."""

from collections.abc import Callable, Sequence
from datetime import date

from PySide6.QtCore import QModelIndex, QTimer, Signal
from PySide6.QtWidgets import QWidget

from bondoffice.core.schedule.steps import Step
from bondoffice.i18n import _
from bondoffice.reports.treasury.figures import Explained
from bondoffice.services.book.desk import Desk
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets import runner
from bondoffice.ui.widgets.basics import Banner, column, restyle, tooltip
from bondoffice.ui.widgets.explanation import WorkingPanel
from bondoffice.ui.widgets.inputs import DateInput
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.table import ReportTable

TAB_MARGINS = (0, 8, 0, 0)
_LONGEST_CAUTION = 260


class Figures(QWidget):
    def __init__(self, *tools: QWidget, empty: str = "") -> None:
        super().__init__()
        self.shown: Explained | None = None
        self.cautions, self.table, self.working = (
            Banner(),
            ReportTable(*tools, empty=empty),
            WorkingPanel(closable=True),
        )
        self.working.setFixedHeight(170)
        self.working.hide()
        self.setLayout(column(self.cautions, (self.table, 1), self.working, spacing=8))
        self.table.view.selectionModel().currentChanged.connect(self._explain)
        self.table.view.clicked.connect(self._explain)

    def show_figures(self, shown: Explained) -> None:
        """A long list of names is whole in the tool tip and on paper."""
        self.shown = None
        self.working.hide()
        self.table.set_report(shown.report)
        self.table.view.setCurrentIndex(QModelIndex())
        self.shown = shown
        cut = (text[:_LONGEST_CAUTION] + "…" * (len(text) > _LONGEST_CAUTION) for text in shown.cautions)
        self.cautions.say("\n".join(cut))
        self.cautions.setToolTip(tooltip("\n".join(shown.cautions)))

    def show_steps(self, steps: Sequence[Step], about: str) -> None:
        heading = steps[0].heading if steps[0].heading.startswith(about) else f"{about}. {steps[0].heading}"
        self.working.show_steps([Step(heading, steps[0].lines), *steps[1:]])
        self.working.show()

    def _explain(self, index: QModelIndex) -> None:
        view = self.table.view
        if self.shown and index.isValid():
            steps = self.shown.working(view.source.key(index.row()), view.source.shown[index.column()][0])
            self.show_steps(steps, view.source.text(index.row(), 0).strip())
            QTimer.singleShot(0, self, lambda: view.scrollTo(view.currentIndex()))


class DayInput(DateInput):
    """`chosen` is the last day that made sense."""

    changed = Signal()

    def __init__(self, day: date) -> None:
        super().__init__(_("As of"), day)
        self.chosen = day
        self.setFixedWidth(124)
        self.textChanged.connect(self._typed)

    def _typed(self) -> None:
        day = self.day()
        restyle(self, "invalid", day is None)
        if day and day != self.chosen:
            self.chosen = day
            self.changed.emit()


class DebtTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator, currency: Callable[[], str]) -> None:
        super().__init__(desk, navigator)
        self.currency = currency

    def redraw(self) -> None:
        if runner.busy():
            QTimer.singleShot(30, self, self.redraw)
        else:
            guarded(self, self.refresh)
