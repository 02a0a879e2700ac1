"""An issue's Operations tab: where its bonds are, what has been recorded, and what came of it."""

from functools import partial

from bondoffice.core.common import wording
from bondoffice.core.duties.agenda import agenda
from bondoffice.core.duties.disclosure import notices
from bondoffice.core.duties.duty import Duty
from bondoffice.core.life import events as ev
from bondoffice.i18n import _
from bondoffice.reports.common.model import Report, Tag
from bondoffice.reports.issues import operations as reports
from bondoffice.reports.issues.issues import issue_facts
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.operations import allotment_as_list
from bondoffice.ui.operations.catalogue import MENU
from bondoffice.ui.operations.dialog import record_operation, reverse_operation
from bondoffice.ui.operations.notice import NoticeDialog
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import MenuEntry, button, card, column, label, menu_button, row
from bondoffice.ui.widgets.cards import Card, CardList
from bondoffice.ui.widgets.explanation import FactsLabel
from bondoffice.ui.widgets.inputs import DateInput
from bondoffice.ui.widgets.messages import guarded, toast
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable

_BALANCES, _JOURNAL = -1, -2


class OperationsTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator, issue_id: int) -> None:
        super().__init__(desk, navigator)
        self._issue_id, self._chosen, self._payment = issue_id, _BALANCES, ""
        self._cards: dict[int, Card] = {}
        self.list = CardList(_("Operations"), lambda number: self._cards[number])
        new = menu_button(_("Record an operation"), self._menu, "primary")
        side = card(row(new, margins=6), (self.list, 1), margins=3, spacing=0)
        side.setFixedWidth(284)
        self.day = DateInput(_("Bonds on"), desk.today)
        self.day.setFixedWidth(124)
        self.balance, self.facts = FactsLabel(), FactsLabel()
        self._open = button(_("Open the payment"), lambda: navigator.open_payment(issue_id, self._payment))
        self._as_list = button(_("Make it the holder list"), self._make_list)
        self._decide = button(_("Decide…"), self._decide_line)
        self._cut = button(_("Cut…"), self._cut_tender)
        self._reverse = button(_("Reverse…"), lambda: reverse_operation(self, desk, issue_id, self._chosen))
        self._notice = button(_("Notice…"), self._draft_notice)
        self.table = ReportTable(
            self._notice,
            self._open,
            self._as_list,
            self._decide,
            self._cut,
            self._reverse,
            empty=_("Nothing is recorded yet."),
        )
        top = row(label(_("Bonds on"), "muted"), self.day, (self.balance, 1), spacing=10)
        self.setLayout(row(side, (column(top, (self.table, 1), self.facts, spacing=8), 1), spacing=12))
        self.list.chosen.connect(lambda number: guarded(self, lambda: self._show(number)))
        self.day.textChanged.connect(self._count)

    def refresh(self) -> None:
        issue = self.desk.issue(self._issue_id)
        self._cards = {_BALANCES: Card(_("Bonds over time"), _("Every move between the accounts"))}
        if issue.log:
            self._cards[_JOURNAL] = Card(_("All operations"), _("To print or export as one table"))
        for item in sorted(issue.log, key=lambda item: (item.event.day, item.id), reverse=True):
            facts = [] if item.reversed else reports.outcome_of(issue, item, self.desk.today).facts
            tag = Tag(_("Reversed")) if item.reversed else None
            figure = (
                facts[0][1]
                if facts and isinstance(item.event, ev.Fact | ev.Reminder)
                else ": ".join(facts[0] if facts else ())
            )
            self._cards[item.id] = Card(_(item.event.TITLE), wording.day(item.event.day), figure, tag)
        self.list.set_items(list(self._cards))
        self.list.choose(list(self._cards).index(self._chosen if self._chosen in self._cards else _BALANCES))
        self._count()

    def choose_about(self, subject: str | int) -> None:
        """Go to the operation behind a payment's key, or behind an id."""
        events = self.desk.issue(self._issue_id).events(ev.Event)
        about = (number for number, event in events.items() if subject in (number, getattr(event, "payment", None)))
        self.list.choose(list(self._cards).index(next(about, _BALANCES)))

    def _count(self) -> None:
        day = self.day.day()
        counts = map(wording.count, self.desk.issue(self._issue_id).balance(day)) if day else "————"
        self.balance.show_facts(list(zip(reports.balance_titles(), counts, strict=True)))

    def _show(self, number: int) -> None:
        self._chosen, issue = number, self.desk.issue(self._issue_id)
        item = next((item for item in issue.log if item.id == number), None)

        def work() -> Report:
            if item:
                return reports.operation_report(issue, item, self.desk.today)
            return (
                reports.journal_report(issue, self.desk.today) if number == _JOURNAL else reports.balances_report(issue)
            )

        report = run(self, _("Working…"), work)
        live = item if item and not item.reversed else None
        self._payment = reports.outcome_of(issue, live, self.desk.today).payment if live else ""
        self._open.setVisible(bool(self._payment))
        self._as_list.setVisible(
            bool(live and issue.fills and isinstance(live.event, ev.Allotment | ev.PlacementResults))
        )
        self._notice.setVisible(live is not None and any(item.event_id == number for item in notices(issue)))
        of_offer = live is not None and isinstance(live.event, ev.Buyback | ev.Tenders | ev.TenderCut)
        self._decide.setVisible(bool(report.keys) and not of_offer)
        self._cut.setVisible(bool(report.keys) and of_offer)
        self._reverse.setVisible(live is not None)
        self.facts.show_facts(report.facts[len(issue_facts(issue.terms)) :])
        self.table.set_report(report)

    def _menu(self) -> list[MenuEntry]:
        return [
            (_(group), [(_(kind.TITLE) + "…", partial(self.record, kind)) for kind in kinds])
            for group, kinds in MENU.items()
        ]

    def record(self, kind: type[ev.Event], **given: object) -> None:
        if number := record_operation(self, self.desk, self._issue_id, kind, **given):
            self._chosen = number
            self.refresh()

    def _draft_notice(self) -> None:
        """For the quickest channel; with no time limit in the terms there is still a text."""
        issue = self.desk.issue(self._issue_id)
        notice = next(item for item in notices(issue) if item.event_id == self._chosen)
        duties = (duty for duty in agenda(issue) if duty.kind == "disclosure" and duty.notice == notice)
        undated = Duty(notice.day, "disclosure", issue, f"{notice.key}/", notice=notice)
        NoticeDialog(self, self.desk, next(duties, undated)).exec()

    def _decide_line(self) -> None:
        record_operation(self, self.desk, self._issue_id, ev.Decision, subject=self.table.current_key())

    def _cut_tender(self) -> None:
        self.record(ev.TenderCut, subject=self.table.current_key())

    def _make_list(self) -> None:
        allotment_as_list(self.desk, self._issue_id)
        toast(self, _("The buyers are now the first coupon's holder list."))
