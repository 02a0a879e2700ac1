"""The Issuers tab: whose money we hold, how each payment is funded, and the documents for each issuer."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from bondoffice.core.accounts.held import NO_PAYMENT, PaymentRef
from bondoffice.core.common import wording
from bondoffice.core.parties.issuers import Issuer
from bondoffice.i18n import _
from bondoffice.reports.common.model import Report
from bondoffice.services.accounts import issuers
from bondoffice.services.accounts.issuers import Document
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.issuers import get_issuer
from bondoffice.services.ledger.issuers_money import unassigned
from bondoffice.ui.bank.issuers_money import money_entries
from bondoffice.ui.issues.issuer_details import edit_issuer
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import Elided, MenuEntry, button, column, label, menu_button, row
from bondoffice.ui.widgets.messages import confirm, guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class IssuersTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator, dates: Callable[[], tuple[date, date]]) -> None:
        super().__init__(desk, navigator)
        self._dates, self._chosen = dates, 0
        self._name = Elided("heading")
        documents = [
            menu_button(_("Agent's report"), partial(self._outputs, "report")),
            menu_button(_("Reconciliation act"), partial(self._outputs, "act")),
        ]
        everyone = menu_button(_("Print for every issuer"), self._for_everyone)
        self.table = ReportTable(*documents, everyone, empty=_("We serve no issuer as an agent or a depository."))
        self.payments = ReportTable(toolbar=False, empty=_("This issuer has no payments on these dates."))
        self._unassigned = label(role="muted")
        money = menu_button(
            _("Unassigned money"), lambda: money_entries(self, desk, self.chosen(), self.payments.current_key)
        )
        actions: list[QWidget] = [self._unassigned, money, button(_("Edit details…"), self._edit)]
        self._for_one = [*documents, *actions]
        self.setLayout(column((self.table, 6), row((self._name, 1), *actions), (self.payments, 5), spacing=8))
        self.table.chosen.connect(lambda: guarded(self, self._show_chosen))
        self.table.opened.connect(lambda: guarded(self, self._edit))
        self.payments.opened.connect(self._open_payment)

    def refresh(self) -> None:
        first, last = self._dates()
        report = run(self, _("Working…"), lambda: issuers.issuers_table(self.desk, first, last))
        self.table.set_report(report)
        if report.keys and self.table.current_key() is None:
            self.table.select(report.keys[0])
        self._show_chosen()

    def chosen(self) -> Issuer | None:
        """The one whose name is on view, even if a search has since hidden its row."""
        return get_issuer(self.desk, self._chosen) if self._chosen in self.table.report.keys else None

    def _show_chosen(self) -> None:
        self._chosen = self.table.current_key() or self._chosen
        issuer = self.chosen()
        self._name.setText(issuer.name if issuer else "")
        free = unassigned(self.desk, issuer.id) if issuer else None
        self._unassigned.setText(_("Unassigned: {amount}", amount=wording.roubles(free)) if free else "")
        for control in self._for_one:
            control.setEnabled(issuer is not None)
        self.payments.set_report(
            issuers.payments_table(self.desk, issuer.id, *self._dates()) if issuer else Report("", (), ())
        )

    def _open_payment(self, ref: PaymentRef) -> None:
        if ref != NO_PAYMENT:
            guarded(self, lambda: self.navigator.open_payment(*ref))

    def _edit(self) -> None:
        edit_issuer(self, self.desk, self._chosen)

    def _outputs(self, document: Document) -> list[MenuEntry]:
        ways = {_("Print…"): "", _("Save as PDF…"): ".pdf", _("Save as Excel…"): ".xlsx"}
        return [(text, partial(self._put_out, (document,), False, suffix)) for text, suffix in ways.items()]

    def _for_everyone(self) -> list[MenuEntry]:
        return [
            (_("Agent's reports…"), partial(self._put_out, ("report",), True, "")),
            (_("Reconciliation acts…"), partial(self._put_out, ("act",), True, "")),
            (_("Reports and acts…"), partial(self._put_out, ("report", "act"), True, "")),
            None,
            (_("Save both as Excel…"), partial(self._put_out, ("report", "act"), True, ".xlsx")),
        ]

    def _put_out(self, documents: Sequence[Document], everyone: bool, suffix: str) -> None:
        first, last = self._dates()
        ids = list(self.table.report.keys) if everyone else [self._chosen]
        reports = run(self, _("Working…"), lambda: issuers.documents_for(self.desk, ids, documents, first, last))
        if gaps := issuers.left_blank(self.desk, ids):
            text = wording.first_few([_("These are not known, and will be left blank:"), *gaps], 7, "\n")
            cure = _("Enter an issuer's under “Edit details”, and ours under Reference.")
            if not confirm(self, f"{text}\n\n{cure}", _("Print with blanks")):
                return
        name = f"{_('Issuers')} {wording.span(first, last)}" if everyone else ""
        if suffix:
            output.export(self, suffix, *reports, name=name)
        else:
            output.preview(self, *reports, name=name)
