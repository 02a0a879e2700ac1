"""Loading a bank statement: what matched, and the rest settled by hand."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.statements import Match
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.reports.transfers import payee_name, statement_report
from bondoffice.services import bank
from bondoffice.services.desk import Desk
from bondoffice.services.registers import all_active_runs
from bondoffice.ui.widgets.basics import button, column, label, row
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.messages import ask_open, confirm
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable

_OFFERED = 200


def load_statement(parent: QWidget, desk: Desk, path: Path | None = None) -> None:
    if path := path or ask_open(parent, _("Bank statement"), "1CClientBankExchange (*.txt)"):
        dialog = StatementDialog(
            parent, desk, run(parent, _("Working…"), lambda: bank.match_statement(desk, path)), path.name
        )
        dialog.exec()
        dialog.deleteLater()


class StatementDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, matches: list[Match], source: str) -> None:
        super().__init__(parent)
        self._desk, self._matches, self._source, self._found = desk, matches, source, list(matches)
        self.setWindowTitle(_("Bank statement"))
        by_hand = button(_("Match by hand…"), self._by_hand)
        self.table = ReportTable(by_hand, button(_("Not ours"), self._unmatch), empty=_("The statement has no lines."))
        self.table.opened.connect(by_hand.click)
        self.summary = label(role="muted", wrap=True)
        self._ok = button(_("Record the matches"), self._apply, "primary")
        bottom = row((self.summary, 1), self._ok, button(_("Cancel"), self.reject))
        self.setLayout(column(label(_("Bank statement"), "heading"), (self.table, 1), bottom, margins=18))
        self.resize(1200, 620)
        self._show()

    def _show(self) -> None:
        verdicts = [match.verdict for match in self._matches]
        counts = {name: verdicts.count(name) for name in ("paid", "returned", "known", "unmatched")}
        text = _(
            "Paid: {paid}. Returned: {returned}. Already recorded: {known}. Not matched, and left out: {unmatched}."
        )
        self.summary.setText(text.format(**counts))
        self._ok.setEnabled(bool(counts["paid"] or counts["returned"]))
        self.table.set_report(statement_report(self._matches, self._source))

    def _chosen(self) -> int:
        place: int | None = self.table.current_key()
        if place is None or self._matches[place].verdict == "known":
            raise InputError(_("Choose a line that is not yet recorded."))
        return place

    def _unmatch(self) -> None:
        place = self._chosen()
        self._matches[place] = Match(self._matches[place].line, "unmatched")
        self._show()

    def _by_hand(self) -> None:
        place = self._chosen()
        line, runs = self._matches[place].line, all_active_runs(self._desk)
        pool = [
            t
            for t in bank.candidates(self._desk, [line])
            if line.amount <= (t.owed if line.debit else t.paid + t.pending)
        ]
        if not pool:
            raise InputError(_("None of our payments can take this amount."))
        pool.sort(key=lambda t: (t.payee.account != line.account, abs(t.amount - line.amount)))
        choices = {}
        for transfer in pool[:_OFFERED]:
            frozen = runs[transfer.run_id].frozen
            payment = f"{frozen.terms.short_name}, {frozen.inputs.payment.title}"
            choices[transfer.id] = f"{payee_name(transfer)} · {wording.roubles(transfer.amount)} · {payment}"

        def submit(typed: Plain) -> None:
            transfer = next(t for t in pool if t.id == typed["transfer"])
            self._matches[place] = Match(line, "paid" if line.debit else "returned", transfer)

        title = _("This debit pays") if line.debit else _("This credit is a return of")
        text = f"{wording.day(line.day)} · {line.name} · {wording.roubles(line.amount)}\n{line.purpose}"
        FormDialog(
            self, title, [Field("transfer", N_("Our payee"), "choice", 6, choices=choices)], submit, text=text
        ).ask()
        self._show()

    def _apply(self) -> None:
        run(self, _("Saving…"), lambda: bank.apply_statement(self._desk, self._matches, self._source))
        self.accept()

    def reject(self) -> None:
        if self._matches == self._found or confirm(self, _("Discard what you have entered?"), _("Discard")):
            super().reject()
