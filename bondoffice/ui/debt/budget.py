"""The budget for a span, and the saved scenarios beside it."""

from collections.abc import Callable
from datetime import date

from bondoffice.core.common.decoding import Plain, decode, encode
from bondoffice.core.market.series import KINDS
from bondoffice.core.treasury.outlook import Scenario
from bondoffice.forms.coupon_rule import with_own_series
from bondoffice.forms.scenarios import SCENARIO
from bondoffice.i18n import _
from bondoffice.reports.treasury.budget import Span, in_words
from bondoffice.services.book.desk import Desk
from bondoffice.services.treasury import views
from bondoffice.services.treasury.scenarios import delete_scenario, save_scenario, scenarios
from bondoffice.ui.debt.figures import TAB_MARGINS, DebtTab, Figures
from bondoffice.ui.page import Navigator
from bondoffice.ui.widgets.basics import Choice, Elided, button, column, empty_state, holding, row
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.messages import confirm
from bondoffice.ui.widgets.pickers import DateRange
from bondoffice.ui.widgets.runner import run

_PLANNING_MONTH = 10  # from October, the budget in hand is next year's


class _SpanTab(DebtTab):
    def __init__(self, desk: Desk, navigator: Navigator, currency: Callable[[], str]) -> None:
        super().__init__(desk, navigator, currency)
        year = desk.today.year + (desk.today.month >= _PLANNING_MONTH)
        self.range = DateRange(date(year, 1, 1), date(year, 12, 31), desk.today)
        ways = {"month": _("By month"), "quarter": _("By quarter"), "year": _("By year"), "issue": _("By issue")}
        self.by = Choice(_("Rows"), ways)
        self.by.setMinimumWidth(140)
        self.figures = Figures(self.range, self.by, empty=_("No issue is outstanding on these dates."))
        self.range.changed.connect(self.redraw)
        self.by.currentIndexChanged.connect(self.redraw)

    def span(self) -> Span:
        return Span(*self.range.dates, self.by.value(), self.desk.today)


class BudgetTab(_SpanTab):
    def __init__(self, desk: Desk, navigator: Navigator, currency: Callable[[], str]) -> None:
        super().__init__(desk, navigator, currency)
        self.setLayout(column(self.figures, margins=TAB_MARGINS))

    def refresh(self) -> None:
        span, currency = self.span(), self.currency()
        self.figures.show_figures(run(self, _("Working…"), lambda: views.budget(self.desk, span, currency)))


class ScenariosTab(_SpanTab):
    def __init__(self, desk: Desk, navigator: Navigator, currency: Callable[[], str]) -> None:
        super().__init__(desk, navigator, currency)
        self._saved: dict[str, Scenario] = {}
        self.which, self.about = Choice(_("Scenario")), Elided("muted")
        self.which.setMinimumWidth(240)
        edit = button(_("Edit…"), lambda: self._edit(self._saved[self.which.value()]))
        tools = row(self.which, (self.about, 1), button(_("New scenario…"), self._edit), edit)
        tools.addWidget(button(_("Delete"), self._delete))
        self._full = holding(column(tools, (self.figures, 1), spacing=8))
        text = _("See what other rates would cost. The book's own rates and payments stay as they are.")
        self._empty = empty_state(_("No scenarios yet"), text, button(_("New scenario…"), self._edit, "primary"))
        self.setLayout(column(self._full, self._empty, margins=TAB_MARGINS))
        self.which.currentIndexChanged.connect(self.redraw)

    def refresh(self) -> None:
        self._saved = scenarios(self.desk)
        self.which.set_options({name: name for name in self._saved})
        self._full.setVisible(bool(self._saved))
        self._empty.setVisible(not self._saved)
        if self._saved:
            scenario, span, currency = self._saved[self.which.value()], self.span(), self.currency()
            self.about.setText(in_words(scenario))
            shown = run(self, _("Working…"), lambda: views.beside_base(self.desk, scenario, span, currency))
            self.figures.show_figures(shown)

    def _edit(self, was: Scenario | None = None) -> None:
        def save(typed: Plain) -> None:
            scenario = decode(Scenario, typed)
            run(self, _("Saving…"), lambda: save_scenario(self.desk, scenario, was))
            self.which.set_options({scenario.name: scenario.name})

        own = [name for name in self.desk.reference.series if name not in KINDS]
        fields = [with_own_series(field, own) for field in SCENARIO]
        values = encode(was or Scenario(since=max(self.range.dates[0], self.desk.today)), defaults=True)
        text = _("Only the floaters on the chosen rate follow it. A shift is added on top of the rates from each date.")
        if FormDialog(self, _("Scenario"), fields, save, values, text=text).ask():
            self.refresh()

    def _delete(self) -> None:
        name = self.which.value()
        if confirm(self, _("Delete the scenario “{name}”?", name=name), _("Delete")):
            run(self, _("Saving…"), lambda: delete_scenario(self.desk, name))
