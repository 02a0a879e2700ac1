"""A table whose sums open into their lines, and whose lines open into their facts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtWidgets import QWidget

from bondoffice.core.accounts.postings import Whose
from bondoffice.core.accounts.turnover import DayEntry, Slice
from bondoffice.i18n import _
from bondoffice.reports.accounts.journal import DebtLine, Line, entry_text
from bondoffice.reports.common.model import Report
from bondoffice.services.accounts import journal_reports
from bondoffice.services.accounts.accounting import REPORTS, headed, make_report
from bondoffice.services.accounts.names import BookNames
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.coverage import Query
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import Banner, Elided, button, column, holding, label, row
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class _Step(NamedTuple):
    title: str
    part: Slice
    make: Callable[[Desk, Slice], Report]


class DrillTab(Page):
    """`report` names the report that it starts from, and `query` gives the page's dates and issue."""

    def __init__(
        self, desk: Desk, navigator: Navigator, report: Callable[[], str], query: Callable[[], Query], *tools: QWidget
    ) -> None:
        super().__init__(desk, navigator)
        self._report, self._query = report, query
        self._steps: list[_Step] = []
        self._asked: tuple[str, Query] | None = None
        self.back, self.card = button(_("Back"), self._back, icon="back"), button(_("Account card"), self._card)
        self._tools = holding(row(*tools))
        self.table = ReportTable(self.back, self._tools, self.card, empty=_("There is nothing for these dates."))
        self.path, self.warning, self._notes = Elided("muted"), Banner(), label(role="muted", wrap=True)
        self.setLayout(column(self.warning, self.path, (self.table, 1), self._notes, spacing=6))
        self.table.opened.connect(lambda key: guarded(self, lambda: self._open(key)))

    def _make(self, name: str, query: Query) -> Report:
        if not self._steps:
            return make_report(self.desk, name, query)
        report = self._steps[-1].make(self.desk, self._steps[-1].part)
        return headed(self.desk, replace(report, facts=[(_("Account"), self._trail())]), query)

    def _trail(self) -> str:
        return " › ".join(step.title for step in self._steps if step.title)

    def refresh(self) -> None:
        name, query = asked = self._report(), self._query()
        # New dates keep the place in an account. A day's lines are read afresh from where they were opened.
        kept = [] if self._asked and self._asked[1].issue_id != query.issue_id else self._steps
        kept = [step for step in kept if step.make in (journal_reports.inside, journal_reports.card)]
        self._steps = [step._replace(part=step.part._replace(first=query.first, last=query.last)) for step in kept]
        self._asked = asked
        self._show(name, query)

    def _show(self, name: str, query: Query) -> None:
        report = run(self, _("Working…"), lambda: self._make(name, query))
        self.table.set_report(report)
        self.warning.say("\n".join(text for title, text in report.facts if title == _("Warning")))
        hint = _("Double-click a row to see what is behind it.") if any(report.keys[:2]) else ""
        self._notes.setText(" ".join(filter(None, (hint, *report.notes))))
        self.path.setText(f"{_(REPORTS[name].title)} › {self._trail()}")
        self.path.setVisible(bool(self._steps))
        self.back.setVisible(bool(self._steps))
        self._tools.setVisible(not self._steps)
        self.card.setVisible(any(isinstance(key, Slice) for key in report.keys[:1]))

    def _go(self, steps: list[_Step]) -> None:
        self._steps = steps
        self.table.search.clear()
        self._show(self._report(), self._query())

    def _back(self) -> None:
        left = self._steps[-1].part
        self._go(self._steps[:-1])
        self.table.select(left)

    def _row_title(self) -> str:
        return self.table.view.source.text(max(self.table.view.currentIndex().row(), 0), 0)

    def _card(self) -> None:
        part = self.table.current_key() or self.table.view.source.key(0)
        self._go([*self._steps, _Step(self._row_title(), part, journal_reports.card)])

    def _open(self, key: Any) -> None:
        if isinstance(key, Slice):
            self._go([*self._steps, _Step(self._row_title(), key, journal_reports.inside)])
        elif isinstance(key, DayEntry):
            query, title = self._query(), entry_text(key.entry, BookNames(self.desk))
            within = self._steps[-1].part if self._steps else Slice(query.first, query.last)
            self._go([*self._steps, _Step(title, within, lambda desk, part: journal_reports.lines_of(desk, key, part))])
        elif isinstance(key, Line) and key.entry.kind in (*journal_reports.BY_ORDER, "line"):
            bank: Any = self.navigator.open_page("bank")
            (bank.show_line if key.entry.kind == "line" else bank.show_order)(key.fact_id)
        elif isinstance(key, Line) and key.entry.kind == "money-in" and not key.entry.whose.payment:
            bank = self.navigator.open_page("bank")
            bank.show_line(key.fact_id)
        elif isinstance(key, Line | DebtLine):
            self._open_payment(key.entry.whose if isinstance(key, Line) else key.whose)

    def _open_payment(self, whose: Whose) -> None:
        issue = next((issue for issue in self.desk.issues() if issue.id == whose.issue_id), None)
        if issue and any(payment.key == whose.payment for payment in ledger.payments_of(self.desk, issue)):
            self.navigator.open_payment(issue.id, whose.payment)
        elif issue:
            self.navigator.open_issue(issue.id)
        elif not whose.issuer_id:
            self.navigator.open_bank("statements")
