"""An issue's covenants: each test, its headroom over time, and entering the facts."""

from functools import partial

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.duties.duty import Duty
from bondoffice.core.life import events as ev
from bondoffice.core.life.covenants import CovenantCheck, covenant_checks, opened_rights
from bondoffice.core.terms.provisions import COVENANTS
from bondoffice.i18n import _
from bondoffice.reports.issues.breaches import covenants_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.duties.agenda import state_of
from bondoffice.ui.duties import right_values
from bondoffice.ui.operations.dialog import record_operation
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import (
    Choice,
    MenuEntry,
    button,
    card,
    column,
    empty_state,
    holding,
    label,
    menu_button,
)
from bondoffice.ui.widgets.chart import Bar, BarChart
from bondoffice.ui.widgets.table import ReportTable

_BARS = 16


class CovenantsTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator, issue_id: int) -> None:
        super().__init__(desk, navigator)
        self._issue_id = issue_id
        self.kind = Choice(_("Covenant"))
        self.kind.setMinimumWidth(330)
        self._right = button(_("Open the right…"), self._open_right)
        self.table = ReportTable(
            menu_button(_("Enter"), self._entries, "primary"),
            self.kind,
            self._right,
            empty=_("Nothing is recorded yet."),
        )
        self.chart = BarChart(_("Headroom"))
        self._caption = label(role="caption")
        self._chart = card(self._caption, self.chart, spacing=0, margins=(14, 6, 14, 4))
        self.chart.setMinimumHeight(96)
        self._full = holding(column((self.table, 1), self._chart))
        self._empty = empty_state(
            _("This issue has no covenants"), _("Choose Edit terms and add them under Covenants; there is a preset.")
        )
        self.setLayout(column(self._full, self._empty))
        self.kind.currentIndexChanged.connect(self._show)
        self.table.chosen.connect(self._chose)

    def refresh(self) -> None:
        covenants = self.desk.issue(self._issue_id).terms.covenants
        self._full.setVisible(bool(covenants))
        self._empty.setVisible(not covenants)
        self.kind.set_options({None: _("All covenants"), **{c.kind: _(COVENANTS[c.kind]) for c in covenants}})
        self._show()

    def _excused(self, check: CovenantCheck) -> bool:
        duty = Duty(check.deadline or check.day, "accounts", self.desk.issue(self._issue_id), check.key)
        return not check.source and state_of(self.desk, duty) == "done"

    def _show(self) -> None:
        issue, kind, today = self.desk.issue(self._issue_id), self.kind.value(), self.desk.today
        every = covenant_checks(issue)
        checks = [check for check in reversed(every) if (check.covenant.kind == kind if kind else check.day <= today)]
        self._right.hide()
        self.table.set_report(covenants_report(issue, checks, today, self._excused))
        drawn = [c for c in every if c.covenant.kind == (kind or "equity-ratio") and c.value is not None][-_BARS:]
        self._chart.setVisible(bool(drawn))
        if drawn:
            limit = drawn[0].covenant
            bars = [
                Bar(
                    wording.day(c.day),
                    c.value or 0,
                    wording.rate(c.value or ZERO),
                    "bad" if (c.headroom or 0) < 0 else "accent",
                )
                for c in drawn
            ]
            self.chart.show_bars(bars, Bar("", limit.limit, wording.rate(limit.limit)))
            self._caption.setText(_(COVENANTS[limit.kind]))

    def _chose(self, check: CovenantCheck) -> None:
        opened = check.key in opened_rights(self.desk.issue(self._issue_id))
        self._right.setVisible(bool(check.breach and check.breach <= self.desk.today and not opened))

    def _open_right(self) -> None:
        record_operation(self, self.desk, self._issue_id, ev.DemandRight, **right_values(self.table.current_key()))

    def _entries(self) -> list[MenuEntry]:
        kinds = (ev.Accounts, ev.Ownership, ev.OtherDebt, ev.OtherDebtPaid)
        return [
            (_(kind.TITLE) + "…", partial(record_operation, self, self.desk, self._issue_id, kind)) for kind in kinds
        ]
