"""Each holder's money for one payment, with what can be done about it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.common.problems import InputError, needs_setting
from bondoffice.core.ledger.accounts import Account, excess_tax, payee_of
from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.own_details import Profile
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import Report
from bondoffice.reports.payments.settlements import account_story, accounts_report, hold_reason, refund_letter
from bondoffice.services.approval import approval
from bondoffice.services.bank.bank_view import reasons_for_return
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.holds import awaiting_colleague, held, releasable
from bondoffice.services.registers import overpayments
from bondoffice.ui.bank import order_actions
from bondoffice.ui.bank.export import export_orders
from bondoffice.ui.holders import holds
from bondoffice.ui.holders.accounts import ask_details
from bondoffice.ui.payments.money import mark_paid
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import MenuEntry, button, column, label, menu_button
from bondoffice.ui.widgets.form_dialog import DAY, REASON, ask_day, ask_reason
from bondoffice.ui.widgets.messages import confirm
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable

_PART = Field("amount", N_("Amount, ₽"), hint=N_("all of it"))
_STORY = 4  # lines


class HoldersTab(QWidget):
    _issue: Issue
    _payment: Payment

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._again = button(_("Send again…"), self.send_again, "primary")
        self._details = button(_("Bank details…"), self.change_details)
        self._overpaid = menu_button(_("Overpayment"), self._overpayment_entries, "primary")
        self._release = button(_("Release the hold") + "…", lambda: holds.release(*self._whose()), "primary")
        self.table = ReportTable(
            self._again, self._release, self._overpaid, self._details, menu_button(_("Mark as"), self._entries)
        )
        self.story = label(role="muted", wrap=True)
        self.setLayout(column((self.table, 1), self.story, spacing=6))
        self.table.chosen.connect(self._tell)
        self._offer(None)

    def show_accounts(self, issue: Issue, payment: Payment) -> None:
        self._issue, self._payment = issue, payment
        self._offer(None)
        self.story.setText(_("Choose a line to see what has happened to it."))

        def work() -> Report:
            found = self._ledger
            return accounts_report(issue.terms, payment, found.accounts, held(self._desk, found.obligation_id))

        self.table.set_report(run(self, _("Working…"), work))

    @property
    def _ledger(self) -> ledger.Ledger:
        return ledger.ledger_of(self._desk, self._desk.issue(self._issue.id), self._payment.key)

    def select(self, *states: str) -> None:
        found = (account.ref.holder_id for account in self._ledger.accounts if account.state in states)
        self.table.select(next(found, None), centre=True)

    def _chosen(self) -> Account:
        keys = self.table.selected_keys()
        if len(keys) != 1 or (account := self._ledger.account_of(keys[0])) is None:
            raise InputError(_("Choose one row in the table first."))
        return account

    def _offer(self, account: Account | None) -> None:
        state = account.state if account else None
        self._again.setVisible(state == "returned")
        on_hold = state == "held" and bool(account and releasable(self._desk, account.ref.holder_id))
        self._release.setVisible(on_hold)
        self._overpaid.setVisible(state == "overpaid")
        self._details.setVisible(state not in ("returned", "overpaid") and not on_hold)

    def _tell(self, holder_id: int) -> None:
        found = self._ledger
        if account := found.account_of(holder_id):
            self._offer(account)
            tax = excess_tax(found.facts, [account]).get(holder_id)
            self.story.setText("\n".join(account_story(found.facts, account, tax)[-_STORY:]))

    def _ask_details(self, title: str, verb: str) -> bool:
        account, found = self._chosen(), self._ledger
        ref = next((item.ref for item in account.sendable if item.hold), account.ref)

        text = hold_reason(found.facts, account) or _(
            "Money that is not sent yet goes to these details. The register stays as approved."
        )
        if reasons := reasons_for_return(self._desk, (o for o in found.facts.orders if o.pays(ref.holder_id))):
            text += f"\n{_('Reason')}: {reasons[-1][:210]}"
        now = payee_of(found.facts, ref)
        return ask_details(self, self._desk, ref, now, found.obligation_id, title=title, text=text, verb=verb)

    def change_details(self) -> None:
        self._ask_details(_("The payee's details"), _("Confirm"))

    def send_again(self) -> None:
        desk, obligation_id, holder_id = self._target()
        confirmed = self._ask_details(_("Send again"), _("Confirm and go on"))
        if confirmed and holder_id not in awaiting_colleague(desk, obligation_id):
            export_orders(self, desk, [obligation_id])

    def _latest_order(self, *, marked: bool = False) -> list[int]:
        holder_id = self._chosen().ref.holder_id
        own = [o for o in self._ledger.facts.orders if o.pays(holder_id)]
        live = [order for order in own if progress_of(order).paid or progress_of(order).with_bank]
        found = sorted((o for o in own if o.marks), key=lambda order: order.marks[-1].id) if marked else live
        if not found:
            raise InputError(
                _("None of these was marked by hand. What a statement shows cannot be taken back here.")
                if marked
                else _("Nothing has gone to this holder, so nothing can come back.")
            )
        return [found[-1].id]

    def _paid(self) -> None:
        if not (holder_ids := self.table.selected_keys()):
            raise InputError(_("Choose a row in the table first."))
        mark_paid(self, self._desk, self._ledger.obligation_id, holder_ids)

    def _entries(self) -> list[MenuEntry]:
        desk = self._desk
        return [
            (_("Paid") + "…", self._paid),
            (_("Returned…"), lambda: order_actions.mark_returned(self, desk, self._latest_order())),
            (_("Turned down or recalled") + "…", lambda: order_actions.mark_refused(self, desk, self._latest_order())),
            (_("Held") + "…", lambda: holds.hold(*self._whose())),
            (_("Voided") + "…", self._void),
            None,
            (
                _("Take back the mark") + "…",
                lambda: order_actions.take_back(self, desk, self._latest_order(marked=True)),
            ),
            (_("Take back a refund, set-off or write-off…"), self._take_back_settlement),
        ]

    def _target(self) -> tuple[Desk, int, int]:
        return self._desk, self._ledger.obligation_id, self._chosen().ref.holder_id

    def _whose(self) -> tuple[QWidget, Desk, int, str]:
        account = self._chosen()
        return self, self._desk, account.ref.holder_id, account.holder.name

    def _void(self) -> None:
        target = self._target()
        text = _(
            "{name} will be due nothing of this payment, and no tax is withheld on it. To undo this, cancel the "
            "register that records it.",
            name=self._chosen().holder.name,
        )
        ask_reason(self, _("Void the line"), text, lambda reason: approval.void_line(*target, reason))

    def _overpayment_entries(self) -> list[MenuEntry]:
        return [
            (_("Print a letter asking for it back"), self._letter),
            (_("It was refunded…"), self._refunded),
            (_("Set it off against the next payment…"), self._set_off),
            (_("Write it off…"), self._write_off),
        ]

    def _excess(self) -> str:
        account, amount = overpayments.overpaid_account(*self._target())
        return f"{account.holder.name}, {wording.roubles(amount)}."

    def _letter(self) -> None:
        account, _amount = overpayments.overpaid_account(*self._target())
        profile = settings(self._desk, Profile)
        if not profile.accounts:
            raise needs_setting(
                _("The letter needs our name and bank account. Enter them under Reference."), "profile/accounts"
            )
        tax = excess_tax(self._ledger.facts, [account]).get(account.ref.holder_id, ZERO)
        ours = profile.payer(profile.accounts[0])
        output.preview(
            self, refund_letter(profile, ours, self._issue.terms, self._payment, account, tax, self._desk.today)
        )

    def _refunded(self) -> None:
        target = self._target()
        text = (
            self._excess() + " " + _("You need not enter this if you load statements: the refund is matched from them.")
        )
        ask_day(
            self,
            _("Refund"),
            text,
            [DAY, _PART],
            {"day": self._desk.today},
            lambda a: overpayments.record_refund(*target, a.day, a.amount),
        )

    def _set_off(self) -> None:
        target = self._target()
        text = self._excess() + " " + _("It comes off the next sum that this issue sends to the holder.")
        if confirm(self, text, _("Set it off")):
            run(self, _("Saving…"), lambda: overpayments.set_off(*target))

    def _write_off(self) -> None:
        target = self._target()
        text = (
            self._excess()
            + " "
            + _("We stop asking for it, and it is posted as our expense. No tax is worked out on it.")
        )
        values, write_off = {"day": self._desk.today}, partial(overpayments.write_off, *target)
        ask_day(self, _("Write it off"), text, [REASON, DAY], values, lambda a: write_off(a.reason, day=a.day))

    def _take_back_settlement(self) -> None:
        target, text = (
            self._target(),
            _("The holder's latest refund, set-off or write-off goes, and the overpayment is back."),
        )
        ask_reason(self, _("Take it back"), text, lambda reason: overpayments.take_back_settlement(*target, reason))
