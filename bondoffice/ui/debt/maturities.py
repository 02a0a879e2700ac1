"""The maturity ladder and the debt over time, as charts over their tables."""

from collections.abc import Callable
from datetime import date
from typing import Any

from PySide6.QtWidgets import QCheckBox

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.i18n import _
from bondoffice.reports.treasury.figures import Explained
from bondoffice.reports.treasury.maturities import PRINCIPAL, WITH_PUTS
from bondoffice.services.book.desk import Desk
from bondoffice.services.treasury import views
from bondoffice.ui.debt.figures import TAB_MARGINS, DebtTab, Figures
from bondoffice.ui.page import Navigator
from bondoffice.ui.widgets.basics import Choice, card, column, label, row
from bondoffice.ui.widgets.chart import Bar, BarChart, compact
from bondoffice.ui.widgets.runner import run

_MOST_BARS = 7


class MaturitiesTab(DebtTab):
    def __init__(self, desk: Desk, navigator: Navigator, currency: Callable[[], str], day: Callable[[], date]) -> None:
        super().__init__(desk, navigator, currency)
        self._day = day
        self._found: tuple[Explained, ...] = ()
        self.ladder, self.over_time = BarChart(_("Maturity ladder")), BarChart(_("Debt over time"))
        self.with_puts = QCheckBox(_("If puts are taken"))
        self.which = Choice(_("Report"), {0: _("Payments by future year"), 1: _("Debt over time")})
        self.which.setMinimumWidth(240)
        self.figures = Figures(self.which, empty=_("Nothing is owed on this day."))
        left = card(row(label(_("Maturity ladder"), "heading"), None, self.with_puts), (self.ladder, 1), margins=10)
        right = card(label(_("Debt over time"), "heading"), (self.over_time, 1), margins=10)
        self.setLayout(column((row((left, 2), (right, 3)), 2), (self.figures, 3), spacing=8, margins=TAB_MARGINS))
        self.with_puts.toggled.connect(self._draw)
        self.which.currentIndexChanged.connect(self._draw)

    def refresh(self) -> None:
        day, currency = self._day(), self.currency()
        self._found = run(self, _("Working…"), lambda: views.maturities(self.desk, day, currency))
        self._draw()

    def _draw(self) -> None:
        if not self._found:
            return
        years: Any = self._found[0].report.rows
        days: Any = self._found[1].report.rows
        index, today = WITH_PUTS if self.with_puts.isChecked() else PRINCIPAL, self._day()
        due = [(cells[0], cells[index]) for cells in years]
        if len(due) > _MOST_BARS:
            due[_MOST_BARS - 1 :] = [(_("Later"), total(amount for _year, amount in due[_MOST_BARS - 1 :]))]
        colour = "warn" if self.with_puts.isChecked() else "accent"
        self.ladder.show_bars([Bar(year, amount, compact(amount), colour) for year, amount in due])
        bars = []
        for day, debt in days:
            short = wording.day(day)[:6] + f"{day:%y}"
            bars.append(
                Bar(short, debt, compact(debt), "accent" if day == today else "faint" if day < today else "border")
            )
        self.over_time.show_bars(bars)
        self.figures.show_figures(self._found[self.which.value()])
