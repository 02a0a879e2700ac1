"""The position on a day, under its headline figures."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal

from bondoffice.core.common import wording
from bondoffice.i18n import _
from bondoffice.reports.treasury import position as at
from bondoffice.services.book.desk import Desk
from bondoffice.services.treasury import views
from bondoffice.ui.debt.figures import TAB_MARGINS, DebtTab, Figures
from bondoffice.ui.page import Navigator
from bondoffice.ui.widgets.basics import Tile, column, label, row
from bondoffice.ui.widgets.runner import run


class _Headline(Tile):
    chosen = Signal()

    def __init__(self, caption: str) -> None:
        super().__init__(caption)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName(caption)

    def mousePressEvent(self, event: Any) -> None:
        self.chosen.emit()

    def focusInEvent(self, event: Any) -> None:
        if event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self.chosen.emit()


class PositionTab(DebtTab):
    def __init__(self, desk: Desk, navigator: Navigator, currency: Callable[[], str], day: Callable[[], date]) -> None:
        super().__init__(desk, navigator, currency)
        self._day = day
        hint = label(_("Choose a figure to see how it was made."), "muted")
        self.figures = Figures(hint, empty=_("Nothing is owed on this day."))
        self.tiles = {
            (at.DEBT, at.CARRYING): _Headline(_("Debt")),
            (at.ACCRUED, at.PAYABLE): _Headline(_("Accrued interest")),
            (at.SHORT_TERM, at.WITH_PUTS): _Headline(_("Due within 12 months")),
            (at.RATE, at.EFFECTIVE_RATE): _Headline(_("Rate, weighted by debt")),
        }
        for columns, tile in self.tiles.items():
            tile.chosen.connect(partial(self._explain, columns))
        tiles = row(*((tile, 1) for tile in self.tiles.values()))
        self.setLayout(column(tiles, (self.figures, 1), spacing=8, margins=TAB_MARGINS))
        self.figures.table.opened.connect(navigator.open_issue)

    def refresh(self) -> None:
        day, currency = self._day(), self.currency()
        shown = run(self, _("Working…"), lambda: views.position(self.desk, day, currency))
        self.figures.show_figures(shown)

        def text(index: int) -> str:
            value = Decimal(shown.report.total(index))
            if index in (at.RATE, at.EFFECTIVE_RATE):
                return wording.percent(value) if value else "—"
            return wording.in_currency(value, "RUB" if index == at.PAYABLE else currency)

        details = _("Amortised cost"), _("Payable"), _("With puts"), _("Effective rate")
        for ((main, second), tile), detail in zip(self.tiles.items(), details, strict=True):
            tile.show_value(text(main), f"{detail}: {text(second)}")

    def _explain(self, columns: tuple[int, int]) -> None:
        if shown := self.figures.shown:
            self.figures.show_steps([step for index in columns for step in shown.working(None, index)], _("Total"))
