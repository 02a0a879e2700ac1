"""The dialogs that take a payment from one step to the next."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.register import reconcile
from bondoffice.core.ledger.runs import Run
from bondoffice.core.ledger.transfers import Transfer
from bondoffice.core.life.events import Position
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.banking import Banking
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.forms.fields import Field
from bondoffice.forms.settings import PURPOSE, purpose_help
from bondoffice.i18n import N_, _, ngettext
from bondoffice.progress import Cancelled
from bondoffice.readers.lists import HOLDERS
from bondoffice.services import bank, runs, transfers
from bondoffice.services.desk import Desk
from bondoffice.services.holders import holders_of, list_for, save_list
from bondoffice.services.register_preview import RegisterPreview
from bondoffice.services.settings import settings
from bondoffice.ui.importing import import_list
from bondoffice.ui.operations.dialog import record_operation
from bondoffice.ui.preferences import preference, preferences
from bondoffice.ui.widgets.basics import label
from bondoffice.ui.widgets.form_dialog import REASON, FormDialog, Reason, ask_reason
from bondoffice.ui.widgets.messages import ask_save, confirm, toast
from bondoffice.ui.widgets.runner import run as slowly
from bondoffice.writers.bank_orders import purpose_of


@dataclass(frozen=True)
class _Approval:
    approver: str
    pay_on: date
    despite_overpayment: bool = False


@dataclass(frozen=True)
class _Paid:
    day: date
    amount: Decimal | None = None


def load_list(
    parent: QWidget, desk: Desk, issue: Issue, payment: Payment, *, edit: bool = False, path: Path | None = None
) -> None:
    current = list_for(desk, issue, payment)
    records = None
    if edit:
        records = slowly(parent, _("Working…"), lambda: holders_of(desk, current.set_id)) if current else []
    title = _("Holders of {issue} on {day}", issue=issue.terms.short_name, day=wording.day(payment.record_date))
    found = import_list(
        parent,
        desk,
        HOLDERS,
        title=title,
        path=path,
        records=records,
        check=lambda holders: reconcile(issue, payment, holders),
    )
    if found and found.as_of and found.as_of != payment.record_date:
        text = _("The list's title says it is of {listed}, but the record date is {day}.")
        if not confirm(
            parent,
            text.format(listed=wording.day(found.as_of), day=wording.day(payment.record_date)),
            _("Accept the list"),
        ):
            return
    if found and not slowly(parent, _("Saving…"), lambda: save_list(desk, issue, payment, found.records, found.source)):
        toast(parent, _("This list is already loaded. Nothing was changed."))


def set_position(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> None:
    record_operation(parent, desk, issue.id, Position, day=payment.record_date, bonds=issue.serviced(payment))


def approve(parent: QWidget, desk: Desk, issue: Issue, draft: RegisterPreview) -> None:
    payment, totals = draft.register.payment, draft.register.totals
    fields = [Field("approver", N_("Approved by"), "text"), Field("pay_on", N_("Payment date"), "date")]
    if draft.overpaid:
        fields.append(Field("despite_overpayment", N_("I have checked that nobody is paid twice"), "flag", 6))

    def submit(typed: Plain) -> None:
        asked = decode(_Approval, typed)
        arguments = desk, issue.id, payment.key, asked.approver, asked.pay_on
        slowly(parent, _("Saving…"), lambda: runs.approve(*arguments, despite_overpayment=asked.despite_overpayment))
        preferences().setValue("approver", asked.approver)

    text = _(
        "To pay: {net}. Tax withheld: {tax}.\n\nThe register will be frozen. "
        "Later changes to the terms, rates or list will not alter it; it can only be cancelled with a reason, or "
        "supplemented.",
        net=wording.roubles(totals.net),
        tax=wording.roubles(totals.tax),
    )
    text = "\n\n".join([*(problem.message for problem in draft.problems[:4]), text])
    pay_on = payment.payable_on
    if draft.register.supplementary:
        pay_on = desk.reference.calendar.following(max(pay_on, desk.today))
    values = {"approver": preference("approver", desk.book.user), "pay_on": pay_on}
    FormDialog(
        parent, _("Approve the register"), fields, submit, values, text=text, verb=_("Approve"), grave=True
    ).ask()


def cancel(parent: QWidget, desk: Desk, run: Run) -> None:
    recalled = Field("recalled", N_("The orders have been recalled from the bank"), "flag", 6)

    def submit(typed: Plain) -> None:
        sure = typed.pop("recalled", False)
        runs.cancel_run(desk, run, decode(Reason, typed).reason, recalled=sure)

    text = _(
        "The register stays in the book, marked as cancelled, and the payment goes back to a draft. "
        "This cannot be undone."
    )
    fields = [REASON] + [recalled] * any(t.pending for t in transfers.transfers_of(desk, run))
    FormDialog(
        parent, _("Cancel the register"), fields, submit, text=text, verb=_("Cancel the register"), grave=True
    ).ask()


def accept_drift(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> None:
    text = _("The register stays as approved, and the warning goes until something changes again.")
    ask_reason(parent, _("Leave it as approved"), text, lambda reason: runs.accept_drift(desk, issue, payment, reason))


def export_orders(parent: QWidget, desk: Desk, run: Run) -> None:
    accounts, banking = settings(desk, Profile).accounts, settings(desk, Banking)
    if not accounts:
        raise InputError(_("Orders need our name, INN and bank account. Enter them under Reference."))
    fields = [
        Field(
            "account",
            N_("From the account"),
            "choice",
            6,
            choices={a.account: f"{a.account}, {a.bank}" for a in accounts},
        ),
        Field("day", N_("Orders dated"), "date"),
        Field("first_number", N_("First order's number")),
        PURPOSE,
    ]
    text = purpose_help()
    progress = run.progress
    if progress.tax_owed > progress.tax_pending:
        fields.append(Field("with_tax", N_("Include the order for the tax"), "flag", 6, default=True))
    if run.progress.pending:
        fields.append(Field("again", N_("Export the earlier orders again, under the same numbers"), "flag", 6))
        warning = _(
            "Orders for {amount} were already exported and are not yet paid.",
            amount=wording.roubles(run.progress.pending),
        )
        text = f"{warning}\n\n{text}"

    def submit(typed: Plain) -> None:
        options = decode(bank.OrderOptions, {"with_tax": typed.get("again", False)} | typed)
        slowly(parent, _("Working…"), lambda: bank.prepare_orders(desk, run, options))
        path = ask_save(
            dialog,
            _("Save as"),
            f"1c_to_kl {options.first_number} {run.frozen.terms.short_name} {run.payment.title}",
            ".txt",
        )
        if path is None:
            raise Cancelled
        count = slowly(parent, _("Saving…"), lambda: bank.export_orders(desk, run, options, path))
        toast(parent, ngettext("Exported {n} order", "Exported {n} orders", count))

    def describe() -> None:
        typed = dialog.form.values()
        amount = progress.unsent + (progress.tax_owed - progress.tax_pending) * bool(typed.get("with_tax"))
        amount += (progress.pending + progress.tax_pending) * bool(typed.get("again"))
        example = purpose_of(Transfer(Payee(""), ZERO, 100), run, replace(banking, purpose=typed.get("purpose", "")))
        summary.setText(
            _(
                "The file will hold orders for {amount}.\nA purpose will read: {example}",
                amount=wording.roubles(amount),
                example=example,
            )
        )

    day, summary = desk.reference.calendar.following(max(run.frozen.pay_on, desk.today)), label(wrap=True)
    summary.setMinimumHeight(70)
    values = {"day": day, "first_number": banking.next_number, "purpose": banking.purpose}
    dialog = FormDialog(
        parent,
        _("Payment orders for the bank"),
        fields,
        submit,
        values,
        text=text,
        verb=_("Save the file…"),
        extra=[summary],
    )
    dialog.form.changed.connect(describe)
    describe()
    dialog.ask()


def mark_paid(parent: QWidget, desk: Desk, run: Run, ids: list[int] | None = None) -> None:
    """With no ids, every holder's transfer that is not held, and any tax whose order is with the bank."""
    every = slowly(
        parent,
        _("Working…"),
        lambda: transfers.transfers_by_id(desk, ids) if ids is not None else transfers.transfers_of(desk, run),
    )
    chosen = [t for t in every if t.owed and (ids is not None or (not t.hold and (t.kind == "holder" or t.pending)))]
    if not chosen:
        raise InputError(_("These are paid already."))
    owed, single = total(t.owed for t in chosen), len(chosen) == 1

    def submit(typed: Plain) -> None:
        asked = decode(_Paid, typed)
        slowly(
            parent,
            _("Saving…"),
            lambda: transfers.mark_paid(desk, run, [t.id for t in chosen], asked.day, asked.amount),
        )

    fields = [Field("day", N_("Paid on"), "date")] + [Field("amount", N_("Amount, ₽"))] * single
    text = ngettext("{n} payment, {amount}.", "{n} payments, {amount}.", len(chosen), amount=wording.roubles(owed))
    text += (" " + _("A smaller amount leaves the rest owed.")) * single
    values = {"day": min(desk.today, chosen[0].sent_on or run.frozen.pay_on), "amount": owed}
    FormDialog(parent, _("Mark as paid"), fields, submit, values, text=text, verb=_("Mark as paid")).ask()
