"""The Debt page: what an issuer owes, and what that will cost."""

from datetime import date

from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.services.treasury.views import currencies
from bondoffice.ui.debt.budget import BudgetTab, ScenariosTab
from bondoffice.ui.debt.figures import DayInput
from bondoffice.ui.debt.maturities import MaturitiesTab
from bondoffice.ui.debt.note import NoteTab
from bondoffice.ui.debt.position import PositionTab
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import MARGINS, Choice, column, holding, label, row
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.tabs import Tabs


class DebtPage(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.day, self.currency = DayInput(desk.today), Choice(_("Currency"))
        self.currency.setMinimumWidth(220)
        shared = desk, navigator, self.currency.value
        self.tabs = Tabs(
            {
                "position": (_("Position"), lambda: PositionTab(*shared, self._chosen_day)),
                "maturities": (_("Maturities"), lambda: MaturitiesTab(*shared, self._chosen_day)),
                "budget": (_("Budget"), lambda: BudgetTab(*shared)),
                "scenarios": (_("Scenarios"), lambda: ScenariosTab(*shared)),
                "note": (_("Note for the auditor"), lambda: NoteTab(*shared)),
            }
        )
        as_of = holding(row(label(_("As of"), "muted"), self.day))
        top = row(label(_("Debt"), "title"), None, as_of, self.currency)
        self.setLayout(column(top, (self.tabs, 1), spacing=4, margins=MARGINS))
        self.day.changed.connect(self._changed)
        self.currency.currentIndexChanged.connect(self._changed)
        # The other tabs have dates of their own.
        self.tabs.currentChanged.connect(lambda index: as_of.setVisible(index < self.tabs.index_of("budget")))

    def _chosen_day(self) -> date:
        return self.day.chosen

    def refresh(self) -> None:
        foreign = {code: _("Issues in {code}, in {code}", code=code) for code in currencies(self.desk)}
        self.currency.set_options({"RUB": _("All issues, in roubles"), **foreign})
        self.currency.setVisible(bool(foreign))
        self.tabs.current()

    def _changed(self) -> None:
        for page in self.tabs.pages.values():
            page.make_stale()
        guarded(self, self.tabs.current)
