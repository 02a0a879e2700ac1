"""One payment: its steps, its register and its transfers."""

from pathlib import Path

from PySide6.QtWidgets import QStackedLayout, QTabBar

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.register import Register
from bondoffice.core.ledger.runs import Run
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment, explain_payment
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.schedule.explanation import lines_of
from bondoffice.core.tax.withholding import explain_tax
from bondoffice.i18n import _
from bondoffice.readers.tables import read_bytes
from bondoffice.reports.model import Report
from bondoffice.reports.register import approval_text, difference_report, register_report
from bondoffice.services.desk import Desk
from bondoffice.services.holders import list_for, previous_list, reuse_previous
from bondoffice.services.register_preview import RegisterPreview, preview_register
from bondoffice.services.registers import active_runs, frozen_register, runs_of
from bondoffice.services.runs import drift_of
from bondoffice.services.settings import settings
from bondoffice.ui.page import Navigator
from bondoffice.ui.payments import advice, steps
from bondoffice.ui.payments.statement import load_statement
from bondoffice.ui.payments.stepper import Stepper
from bondoffice.ui.payments.transfers_tab import TransfersTab
from bondoffice.ui.payments.view import PaymentView
from bondoffice.ui.widgets.basics import Banner, Choice, Elided, Handler, column, holding, label, menu_button, row
from bondoffice.ui.widgets.messages import guarded, inform
from bondoffice.ui.widgets.runner import run as slowly
from bondoffice.ui.widgets.table import ReportTable

REGISTER, TRANSFERS, DIFFERENCE = range(3)


class PaymentPanel(PaymentView):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__()
        self.desk, self.navigator = desk, navigator
        self.run: Run | None = None
        self.draft: RegisterPreview | None = None
        self.changes: list[str] = []  # since approval
        self._register: Register | None = None
        self._seen: object = None
        self._title, self._facts = Elided("title"), Elided("muted")
        self.stepper, self.next_step, self.changed, self.late = Stepper(), Banner(), Banner(), Banner()
        self.versions = Choice(_("Payment register"))
        self.versions.setMinimumWidth(300)
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName(_("Payment"))
        for title in (_("Register"), _("Transfers"), _("Difference")):
            self.tabs.addTab(title)
        self._list_menu = menu_button(_("Holder list"), self.list_actions)
        self.table = ReportTable(
            self._list_menu, empty=_("The register appears here once the holders and the rate are known.")
        )
        self.explanation = label(role="muted", wrap=True)
        self.transfers = TransfersTab(desk)
        self.difference = ReportTable(empty=_("No holder's sum before tax has changed."))
        self._stack = QStackedLayout()
        for widget in (holding(column((self.table, 1), self.explanation, spacing=6)), self.transfers, self.difference):
            self._stack.addWidget(widget)
        head = row((column(self._title, self._facts, spacing=1), 1), menu_button(_("Actions"), self._actions))
        body = column(row(self.tabs, None, self.versions), (self._stack, 1), spacing=0)
        self.setLayout(column(head, self.stepper, self.late, self.changed, self.next_step, (body, 1), spacing=8))
        self.versions.currentIndexChanged.connect(lambda: guarded(self, self._show))
        self.tabs.currentChanged.connect(self._stack.setCurrentIndex)
        self.table.chosen.connect(self._explain)

    def show_payment(self, issue: Issue, payment: Payment) -> None:
        self.issue, self.payment = issue, payment
        self._title.setText(f"{issue.terms.short_name} · {payment.title}")
        facts = [
            _("Record date {day}", day=wording.day(payment.record_date)),
            _("Payment date {day}", day=wording.day(payment.payment_date)),
        ]
        facts += [_("{amount} a bond", amount=wording.roubles(payment.per_bond))] if payment.per_bond else []
        self._facts.setText(" · ".join(facts))

        runs = [run for run in runs_of(self.desk, issue.id) if run.payment.key == payment.key]
        active = [run for run in runs if not run.cancelled]
        self.changes = changes = drift_of(self.desk, issue, payment)
        self.draft = None
        if payment in issue.payments and (changes or not active):
            self.draft = slowly(self, _("Working…"), lambda: preview_register(self.desk, issue, payment))
        self.changed.say(*advice.for_drift(self))
        self.late.say(*advice.for_lateness(self))
        self._offer(runs, active)
        self.tabs.setTabVisible(DIFFERENCE, bool(changes and self.draft))
        self.difference.set_report(difference_report(issue.terms, self.draft.differences if self.draft else ()))
        self._show()

    def _offer(self, runs: list[Run], active: list[Run]) -> None:
        """List the payment's registers, and move to the one that needs work when that list changes."""
        options: dict[int, str] = {}
        for number, run in enumerate(runs, 1):
            kind = _("Supplementary register") if run.frozen.supplementary else _("Payment register")
            options[run.id] = f"{number}. {kind}"
            if run.cancelled:
                options[run.id] += _(" (cancelled)")
        if self.draft and (not active or self.draft.register.lines):
            options[0] = _("Draft of the difference") if active else _("Draft")
        self.versions.set_options(options)
        self.versions.setVisible(len(options) > 1)
        state = self.issue.id, self.payment.key, [run.id for run in active]
        if state != self._seen:
            self._seen = state
            self.versions.blockSignals(True)
            self.versions.set_value(next((r.id for r in active if r.progress.owed), active[-1].id if active else 0))
            self.versions.blockSignals(False)
            self.tabs.setCurrentIndex(REGISTER)

    def _show(self) -> None:
        desk, draft = self.desk, self.draft
        self.run = run = next((r for r in runs_of(desk, self.issue.id) if r.id == self.versions.value()), None)

        def work() -> tuple[Register, Report]:
            register = frozen_register(desk, run) if run else draft.register if draft else Register(self.payment, ())
            terms = run.frozen.terms if run else self.issue.terms
            return register, register_report(terms, register, settings(desk, Profile), run)

        self._register, report = slowly(self, _("Working…"), work)
        hint = _("Choose a line to see how its tax was worked out.") if self._register.withheld else ""
        if self.issue.terms.tax_agent and self.payment.kind in ("put", "buyback"):
            hint = _("No tax is withheld: this is a sale, and tax on gains is not worked out here.")
        self.explanation.setText(
            " · ".join(filter(None, (approval_text(run) if run else advice.reconciled(self), hint)))
        )
        self.table.set_report(report)
        self._list_menu.setVisible(self.issue.needs_list(self.payment))
        self.tabs.setTabVisible(TRANSFERS, run is not None)
        if run:
            self.transfers.show_run(run)
        step = run.step if run and not run.cancelled else "draft"
        self.stepper.show_step("sent" if step == "paid" and run and run.progress.owed else step)
        self.next_step.say(*(advice.for_run(self, run) if run else advice.for_draft(self)))

    def _explain(self, number: int) -> None:
        if self._register and self._register.withheld:
            self.explanation.setText(explain_tax(self._register.lines[number]))

    def show_preview(self) -> None:
        self.versions.set_value(0)

    def show_owed(self) -> None:
        self.tabs.setCurrentIndex(TRANSFERS)
        self.transfers.select_owed()

    def latest_run(self) -> Run | None:
        return next(reversed(active_runs(self.desk, self.issue.id, self.payment.key)), None)

    def load_list(self, path: Path | None = None, *, edit: bool = False) -> None:
        steps.load_list(self, self.desk, self.issue, self.payment, edit=edit, path=path)

    def take_file(self, path: Path) -> None:
        if b"1CClientBankExchange" in read_bytes(path)[:64]:
            load_statement(self, self.desk, path)
        elif self.issue.needs_list(self.payment):
            self.load_list(path)
        else:
            raise InputError(_("This payment takes no holder list."))

    def list_actions(self) -> list[tuple[str, Handler]]:
        context = self.desk, self.issue, self.payment
        typed = _("Edit the list…") if list_for(*context) else _("Type it in…")
        actions: list[tuple[str, Handler]] = [
            (_("Load a list…"), self.load_list),
            (typed, lambda: self.load_list(edit=True)),
        ]
        if previous_list(*context):
            actions.append(
                (_("Use the previous list"), lambda: slowly(self, _("Saving…"), lambda: reuse_previous(*context)))
            )
        return actions

    def _working(self) -> None:
        lines = self.run.frozen.working if self.run else lines_of(explain_payment(self.issue.schedule, self.payment))
        inform(self, "\n\n".join(lines))

    def _actions(self) -> list[tuple[str, Handler] | None]:
        desk, run = self.desk, self.run
        entries: list[tuple[str, Handler] | None] = [
            (_("Open the issue"), lambda: self.navigator.open_issue(self.issue.id)),
            (_("Show the working"), self._working),
            (_("Load a statement…"), lambda: load_statement(self, desk)),
        ]
        if self.issue.terms.role == "depository":
            entries.append((_("Our position…"), lambda: steps.set_position(self, desk, self.issue, self.payment)))
        if run in active_runs(desk, self.issue.id) and run:
            entries += [
                None,
                (_("Export orders…"), lambda: steps.export_orders(self, desk, run)),
                (_("Mark as paid…"), lambda: steps.mark_paid(self, desk, run)),
                None,
                (_("Cancel the register…"), lambda: steps.cancel(self, desk, run)),
            ]
        return entries
