"""A run's transfers, with what can be done to each."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode, encode
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.runs import Run
from bondoffice.core.ledger.transfers import Transfer
from bondoffice.core.parties.payees import Payee
from bondoffice.forms.fields import Field
from bondoffice.forms.settings import payee_fields
from bondoffice.i18n import N_, _
from bondoffice.reports.transfers import hold_reason, transfers_report
from bondoffice.services import transfers
from bondoffice.services.desk import Desk
from bondoffice.ui.payments import steps
from bondoffice.ui.widgets.basics import Handler, button, column, label, menu_button
from bondoffice.ui.widgets.form_dialog import REASON, FormDialog, ask_reason
from bondoffice.ui.widgets.runner import run as slowly
from bondoffice.ui.widgets.table import ReportTable

_MOVES = {
    "sent": N_("order exported"),
    "paid": N_("paid"),
    "returned": N_("returned"),
    "undone": N_("mark taken back"),
    "held": N_("held"),
    "released": N_("details confirmed"),
}


@dataclass(frozen=True)
class _Return:
    day: date
    reason: str
    amount: Decimal | None = None


class TransfersTab(QWidget):
    run: Run

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._tools = (
            button(_("Details…"), self._details),
            menu_button(_("Mark as"), self._entries),
        )
        self.table = ReportTable(*self._tools)
        self.story = label(role="muted", wrap=True)
        self.setLayout(column((self.table, 1), self.story, spacing=6))
        self.table.chosen.connect(self._tell)
        self.table.opened.connect(self._tools[0].click)

    def show_run(self, run: Run) -> None:
        self.run = run
        for tool in self._tools:
            tool.setEnabled(not run.cancelled)
        self.story.setText(_("Choose a payment to see what has happened to it."))
        self.table.set_report(
            slowly(self, _("Working…"), lambda: transfers_report(run, transfers.transfers_of(self._desk, run)))
        )

    def select_owed(self) -> None:
        owed = (transfer for transfer in transfers.transfers_of(self._desk, self.run) if transfer.owed)
        self.table.select(next((transfer.id for transfer in owed), None), centre=True)

    def _chosen(self) -> Transfer:
        if len(ids := self.table.selected_keys()) != 1:
            raise InputError(_("Choose one row in the table first."))
        return transfers.transfers_by_id(self._desk, ids)[0]

    def _tell(self, transfer_id: int) -> None:
        if self.run.cancelled:
            return
        (transfer,) = transfers.transfers_by_id(self._desk, [transfer_id])
        log = [
            " ".join(
                filter(
                    None,
                    (
                        wording.day(day),
                        _(_MOVES[kind]),
                        wording.roubles(abs(amount)) if amount else "",
                        note and f"({note[:80]})",
                    ),
                )
            )
            for day, kind, amount, note in transfers.log_of(self._desk, transfer_id)[-5:]
        ]
        details = ", ".join(filter(None, (transfer.payee.account, transfer.payee.bic)))
        self.story.setText(" · ".join(filter(None, (details, hold_reason(transfer), *log))))

    def _entries(self) -> list[tuple[str, Handler] | None]:
        return [
            (
                _("Paid, in full or in part…"),
                lambda: steps.mark_paid(self, self._desk, self.run, self.table.selected_keys()),
            ),
            (_("Returned or turned down…"), self._returned),
            (_("On hold…"), self._hold),
            None,
            (_("Take back the mark of payment…"), self._undo),
        ]

    def _details(self) -> None:
        transfer = self._chosen()
        text = _(
            "Correct or confirm the details, and the payment goes in the next bank file. "
            "The register stays as approved."
        )
        if transfer.type_c:
            text = _(
                "A payment to a type “С” account stays out of the bank file. Make it separately, then mark it as paid."
            )
        FormDialog(
            self,
            _("The payee's details"),
            payee_fields(),
            lambda typed: transfers.release(self._desk, self.run, transfer.id, decode(Payee, typed)),
            encode(transfer.payee),
            text=f"{hold_reason(transfer)} {text}".strip(),
            verb=_("Confirm"),
        ).ask()

    def _returned(self) -> None:
        transfer = self._chosen()

        def submit(typed: Plain) -> None:
            asked = decode(_Return, typed)
            transfers.mark_returned(self._desk, self.run, transfer.id, asked.day, asked.reason, asked.amount)

        fields = [
            Field("day", N_("Date"), "date"),
            Field("amount", N_("Amount, ₽"), hint=N_("the whole order")),
            REASON,
        ]
        text = _(
            "The money is owed to {name} again, and is held until you confirm the details.", name=transfer.payee.name
        )
        FormDialog(self, _("Returned payment"), fields, submit, {"day": self._desk.today}, text=text).ask()

    def _hold(self) -> None:
        transfer = self._chosen()
        text = _("It stays out of the bank file, as money owed, until you confirm its details.")
        ask_reason(
            self, _("Hold the payment"), text, lambda reason: transfers.hold(self._desk, self.run, transfer.id, reason)
        )

    def _undo(self) -> None:
        ids = self.table.selected_keys()
        transfers.transfers_by_id(self._desk, ids)
        text = _("Use this only for a mark made by mistake. The selected payments become owed again.")
        ask_reason(
            self, _("Take back the mark"), text, lambda reason: transfers.undo_paid(self._desk, self.run, ids, reason)
        )
