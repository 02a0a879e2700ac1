"""The dialogs that approve a register, cancel it, or leave it as it is."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.approval import ApprovedRegister
from bondoffice.core.ledger.payment_doubts import Doubt
from bondoffice.core.ledger.register import SHORT
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.progress import Cancelled
from bondoffice.reports.common.model import Column, Report
from bondoffice.reports.payments.register import REGISTER_TITLES, approval_text, doubts_report
from bondoffice.services.approval import approval, past_year
from bondoffice.services.approval.going_now import Going, going_now
from bondoffice.services.approval.to_approve import ToApprove, to_approve
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.registers.register_preview import RegisterPreview
from bondoffice.services.tax.register_tax import STATUS_CHANGED
from bondoffice.ui.holders.pairs import review_pairs
from bondoffice.ui.payments.tax_questions import ask_about_holders
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import Banner, button, holding, label, row
from bondoffice.ui.widgets.form_dialog import REASON, FormDialog, Reason, ask_reason
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable
from bondoffice.ui.widgets.ticks import TickList


@dataclass(frozen=True)
class _Approval:
    pay_on: date
    already_paid: bool = False
    note: str = ""


def points_of(to_tick: Sequence[Doubt], preview: RegisterPreview) -> dict[Doubt, str]:
    statuses = (Doubt("status", problem.message) for problem in preview.problems if problem.key == STATUS_CHANGED)
    return {doubt: str(doubt) for doubt in (*to_tick, *statuses)}


def warnings_of(preview: RegisterPreview) -> list[str]:
    """Those that have no tick."""
    return [problem.message for problem in preview.problems if problem.key not in (STATUS_CHANGED, SHORT)][:4]


def list_in_full(parent: QWidget, to_tick: Sequence[Doubt]) -> list[QWidget]:
    """A button for the cases that the dialog has no room to name."""
    if all(doubt.is_named_in_full for doubt in to_tick):
        return []
    return [holding(row(button(_("Show them all"), lambda: output.preview(parent, doubts_report(to_tick))), None))]


def register_in_words(preview: RegisterPreview) -> str:
    """Enough to check a first register's sum by: who gets it, on how many bonds, and the tax."""
    register, per_bond = preview.register, preview.inputs.payment.per_bond
    parts = [_("Holders: {count}.", count=wording.count(len({item.ref.holder_id for item in preview.lines})))]
    if payee := preview.payee:
        parts = [_("Payee: {name}.", name=", ".join(filter(None, (payee.name, payee.account))))]
    gross = register.totals.income + register.totals.principal
    if per_bond and per_bond * register.listed == gross:
        sums = {"per_bond": wording.roubles(per_bond), "gross": wording.roubles(gross)}
        parts.append(_("Bonds: {bonds} × {per_bond} = {gross}.", bonds=wording.count(register.listed), **sums))
    return " ".join([*parts, _("Tax withheld: {tax}.", tax=wording.roubles(register.totals.tax))])


def _lead(preview: RegisterPreview, going: Going | None, already_paid: bool) -> str:
    """The money that approval lets go. A correction that lets none go has only its words."""
    if going:
        return _("To pay now: {amount}", amount=wording.roubles(going.now))
    if preview.is_correction:
        more = ZERO if already_paid else preview.net_changes[0]
        return _("To pay in addition: {amount}", amount=wording.roubles(more)) if more else ""
    text = _("Paid: {amount}") if already_paid else _("To pay: {amount}")
    return text.format(amount=wording.roubles(preview.register.totals.net))


def _sums(preview: RegisterPreview, already_paid: bool, has_gone: bool) -> str:
    totals = preview.register.totals
    if not preview.is_correction:
        return register_in_words(preview)
    more, less = preview.net_changes
    if not (more or less or totals.tax):
        return _("No sum changes. Money that is not sent yet will go to the new details.")
    parts = []
    if already_paid:
        parts.append(_("No money moves."))
        if more and less:
            text = _("In the record, some holders' sums rise by {more}, and others' fall by {less}.")
            parts.append(text.format(more=wording.roubles(more), less=wording.roubles(less)))
        elif more:
            parts.append(_("Recorded sums rise by {amount}.", amount=wording.roubles(more)))
        elif less:
            parts.append(_("Recorded sums fall by {amount}.", amount=wording.roubles(less)))
        more = less = ZERO
    if more:
        parts.append(_("Holders who are short get {amount} more.", amount=wording.roubles(more)))
    if less:
        parts.append(_("Holders who were given too much are due {amount} less.", amount=wording.roubles(less)))
    if totals.tax:
        change = _("The tax rises by {amount}.") if totals.tax > 0 else _("The tax falls by {amount}.")
        parts.append(change.format(amount=wording.roubles(abs(totals.tax))))
    if less and has_gone:
        parts.append(_("Whatever was paid too much stays on Today until it is refunded, set off or written off."))
    return " ".join(parts)


def _the_rest(going: Going) -> str:
    """Why the headline is less than the register."""
    parts = (
        (_("In all, after tax: {amount}."), total(going)),
        (_("An earlier overpayment of {amount} is set off."), going.set_off),
        (_("{amount} stays owed, and cannot be sent yet."), going.waiting),
    )
    return " ".join(text.format(amount=wording.roubles(amount)) for text, amount in parts if amount)


def _consequences(desk: Desk, issue: Issue, shown: ToApprove, going: Going | None, already_paid: bool) -> str:
    preview = shown.preview
    effect = _("The register will be frozen. A later change to the terms, rates or list becomes a correcting register.")
    if already_paid:
        effect = _(
            "It is recorded as already paid. It counts in the year's income and tax, and never goes to the bank."
        )
    summary = ledger.summary_of(desk, issue, preview.inputs.payment.key)
    sums = _sums(preview, already_paid, bool(summary.paid or summary.with_bank))
    sums += f"\n{_the_rest(going)}" if going else ""
    who = _("Approver: {user}.", user=desk.book.user)
    return "\n\n".join([issue.title_of(preview.inputs.payment), sums, *warnings_of(preview), f"{effect} {who}"])


def after_questions(parent: QWidget, desk: Desk, issue: Issue, payment: Payment, on_page: RegisterPreview) -> ToApprove:
    """The register, once the user has been asked what only they know about its holders."""
    shown = run(parent, _("Working…"), lambda: to_approve(desk, issue.id, payment.key, on_page=on_page))
    if shown.asks_about_holders:
        if not ask_about_holders(parent, desk, issue, payment):
            raise Cancelled
        shown = run(parent, _("Working…"), lambda: to_approve(desk, issue.id, payment.key))
    if shown.doubts.barred:
        raise InputError(shown.doubts.barred)
    if shown.doubts.pairs:
        review_pairs(parent, desk, shown.doubts.pairs)
        shown = run(parent, _("Working…"), lambda: to_approve(desk, issue.id, payment.key))
    return shown


def approve(
    parent: QWidget, desk: Desk, issue: Issue, payment: Payment, preview: RegisterPreview, *, as_paid: bool = False
) -> None:
    """`as_paid` starts with the tick that only records it.

    If a colleague changes the register meanwhile, the dialog closes, so that the new one is seen on the page.
    """
    first = after_questions(parent, desk, issue, payment, preview)
    latest, preview, look = first, first.preview, first.doubts
    fields = [Field("pay_on", N_("Payment date"), "date")]
    if preview.is_correction:
        fields.append(Field("note", N_("Reason"), "text", 6))
    only_recorded = preview.settled or not issue.is_ours_to_send(payment)
    if (
        issue.pay_day(payment) <= desk.today
        and not only_recorded
        and all(item.already_paid for item in preview.approved)
    ):
        fields.append(
            Field("already_paid", N_("It is already paid: record it, and send nothing to the bank"), "flag", 6)
        )
    ticks = TickList(points_of(look.to_tick, preview), "warn")
    ticks_title = label(_("Tick each of these once you have checked it"), "heading")

    def reckon(pay_on: date, already_paid: bool) -> bool:
        """The tax depends on the day and on the tick. True if that has changed what the dialog says."""
        nonlocal latest
        if (latest.preview.pay_on, latest.already_paid) == (pay_on, already_paid):
            return False
        latest = run(
            dialog, _("Working…"), lambda: to_approve(desk, issue.id, payment.key, pay_on, already_paid=already_paid)
        )
        going = run(dialog, _("Working…"), lambda: going_now(desk, latest))
        ticks.show_points(points_of(latest.doubts.to_tick, latest.preview))
        ticks_title.setVisible(bool(ticks.boxes))
        notes.say("\n".join(latest.notes), "warn")
        before = dialog.lead.text(), dialog.intro.text()
        dialog.lead.setText(_lead(latest.preview, going, already_paid or only_recorded))
        dialog.lead.setVisible(bool(dialog.lead.text()))
        dialog.intro.setText(_consequences(desk, issue, latest, going, already_paid or only_recorded))
        dialog.grow()
        return (dialog.lead.text(), dialog.intro.text()) != before

    def follow_the_tick(ticked: bool) -> None:
        day = dialog.form.input("pay_on")
        if preview.is_correction:  # a difference that is already paid most likely went with the payment itself
            first_paid = ledger.active_registers(desk, issue.id, payment.key)[0].frozen.pay_on
            if day.day() == (preview.pay_on if ticked else first_paid):
                day.set_value(first_paid if ticked else preview.pay_on)
        guarded(dialog, lambda: reckon(day.day() or preview.pay_on, ticked))

    def submit(typed: Plain) -> None:
        asked = decode(_Approval, typed)
        if reckon(asked.pay_on, asked.already_paid):
            raise InputError(_("The text above has changed with the day. Read it, and press the button again."))
        if len(ticks.ticked()) < len(ticks.boxes):
            raise InputError(_("Tick each point above to show that you have checked it."))
        shown = [first] if latest is first else [first, latest]
        arguments = desk, issue.id, payment.key, asked.pay_on
        run(
            parent,
            _("Saving…"),
            lambda: approval.approve(
                *arguments, already_paid=asked.already_paid, confirm=True, note=asked.note, shown=shown
            ),
        )

    title, verb = _("Approve the register"), _("Approve")
    if only_recorded:
        title, verb = _("Record a past payment"), _("Record as paid")
    elif as_paid:
        title = _("Correct the record") if preview.is_correction else _("Record a past payment")
    going = run(parent, _("Working…"), lambda: going_now(desk, first))
    text = _consequences(desk, issue, first, going, only_recorded)
    values: Plain = {"pay_on": preview.pay_on}
    if preview.is_correction:
        values["note"] = "; ".join(ledger.standing_of(desk, issue, payment).record.changes)
    notes = Banner()
    notes.say("\n".join(first.notes), "warn")
    extra = [notes, ticks_title, ticks, *list_in_full(parent, look.to_tick)]
    lead = _lead(preview, going, only_recorded)
    dialog = FormDialog(parent, title, fields, submit, values, text=text, verb=verb, extra=extra, grave=True, lead=lead)
    ticks_title.setVisible(bool(ticks.boxes))
    dialog.resize(860 if ticks.boxes else dialog.width(), dialog.height())
    if fields[-1].key == "already_paid":
        dialog.form.input("already_paid").toggled.connect(follow_the_tick)
        dialog.form.input("already_paid").setChecked(as_paid)
        dialog.take_as_unedited()
    dialog.ask()


def record_all(parent: QWidget, desk: Desk, year: past_year.PastYear) -> None:
    def submit(_typed: Plain) -> None:
        run(parent, _("Saving…"), lambda: past_year.record_all(desk, year.waiting))

    days = wording.span(year.waiting[0][1].payment_date, year.waiting[-1][1].payment_date)
    whole = wording.roubles(total(issue.cash(payment) for issue, payment in year.waiting))
    lines = [
        _("Each is recorded as paid on its due date, and counts in the year's reports. Nothing goes to the bank."),
        _(
            "Payments of {days} to record: {count}, for {amount} in all.",
            days=days,
            count=len(year.waiting),
            amount=whole,
        ),
    ]
    if year.left_out:
        lines.append(_("Left out: {count}. The list begins with them, and says why.", count=len(year.left_out)))
    columns = (
        Column(_("Date"), "date"),
        Column(_("Payment")),
        Column(_("Amount, ₽"), "money"),
        Column(_("Left out, as")),
    )
    rows = [
        (payment.payment_date, issue.title_of(payment), None if payment.income is None else issue.cash(payment), why)
        for issue, payment, why in (*year.left_out, *((*item, "") for item in year.waiting))
    ]
    title, table = _("Record the year's past payments"), ReportTable()
    table.set_report(
        Report(title, columns if year.left_out else columns[:-1], [i if year.left_out else i[:-1] for i in rows])
    )
    table.setMinimumHeight(340)
    dialog = FormDialog(
        parent, title, [], submit, text="\n".join(lines), verb=_("Record as paid"), extra=[table], grave=True
    )
    dialog.resize(980, dialog.height())
    dialog.ask()


def cancel(parent: QWidget, desk: Desk, register: ApprovedRegister) -> None:
    def submit(typed: Plain) -> None:
        recalled = typed.pop("recalled", False)
        reason = decode(Reason, typed).reason
        run(parent, _("Saving…"), lambda: approval.cancel_register(desk, register, reason, recalled=recalled))

    fields, summary = [REASON], ledger.summary_of(desk, desk.issue(register.issue_id), register.payment.key)
    if summary.with_bank or any(tax.with_bank for tax in summary.taxes):
        fields.append(Field("recalled", N_("The orders have been recalled from the bank"), "flag", 6))
    text = f"{_(REGISTER_TITLES[register.kind])}. {approval_text(register)}.\n\n"
    if summary.written_off:
        text += _("A write-off lapses as far as its sum becomes due again.") + " "
    if any(item.record.summary.set_off for item in ledger.standings_of(desk, desk.issue(register.issue_id))):
        text += _("Set-offs already made stay. To undo one, take it back under Settlements.") + " "
    text += _(
        "The register stays in the book, marked as cancelled, and its lines no longer count. This cannot be undone."
    )
    title = _("Cancel the register")
    FormDialog(parent, title, fields, submit, text=text, verb=title, grave=True).ask()


def leave_as_approved(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> None:
    shown = ledger.standing_of(desk, issue, payment).record.changes
    text = _("The register stays as approved, and the warning goes until something changes again.")
    ask_reason(
        parent,
        _("Leave it as approved"),
        text,
        lambda why: approval.leave_as_approved(desk, issue, payment, why, shown),
    )
