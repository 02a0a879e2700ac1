"""What comes next for a payment, what blocks it, and the buttons that deal with each."""

from datetime import date
from typing import Any

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import errors
from bondoffice.core.duties.duty import duty_to_pay
from bondoffice.core.ledger.runs import Run
from bondoffice.core.life.events import Event, LatePayment, Missed, RatesSet
from bondoffice.core.life.lateness import lateness
from bondoffice.core.parties.own_details import Profile
from bondoffice.i18n import _
from bondoffice.reports.breaches import countdown
from bondoffice.reports.model import Tone
from bondoffice.reports.register import approval_text
from bondoffice.services.agenda import state_of
from bondoffice.services.register_preview import shortfall
from bondoffice.services.registers import is_settled_by_hand
from bondoffice.services.settings import settings
from bondoffice.ui.duty_marks import mark_done
from bondoffice.ui.operations.dialog import record_operation
from bondoffice.ui.payments import steps
from bondoffice.ui.payments.statement import load_statement
from bondoffice.ui.payments.view import PaymentView
from bondoffice.ui.reference.actions import key_rate_actions
from bondoffice.ui.widgets.basics import Handler

Action = tuple[str, Handler]
Advice = tuple[str, Tone, *tuple[Action, ...]]


def _reference(panel: PaymentView, title: str, tab: str) -> Action:
    return title, lambda: panel.navigator.open_reference(tab)


def _cures(panel: PaymentView, key: str) -> list[Action]:
    context: Any = panel, panel.desk, panel.issue, panel.payment
    issue = (_("Open the issue"), lambda: panel.navigator.open_issue(panel.issue.id, "operations"))
    cures: dict[str, list[Action]] = {
        "key-rate": key_rate_actions(panel, panel.desk),
        "rate": [(_("Set the rate…"), lambda: record_operation(panel, panel.desk, panel.issue.id, RatesSet))],
        "no-list": panel.list_actions(),
        "holders": [(_("Edit the list…"), lambda: panel.load_list(edit=True))] if panel.payment.to_all else [issue],
        "position": [(_("Our position…"), lambda: steps.set_position(*context))],
        "profile": [_reference(panel, _("Our details"), "profile")],
        "tax": [_reference(panel, _("Tax rates"), "tax")],
    }
    return cures.get(key, [issue])


def reconciled(panel: PaymentView) -> str:
    draft = panel.draft
    if not draft or draft.register.supplementary or not draft.register.lines:
        return ""
    listed = sum(line.holder.quantity for line in draft.register.lines if not line.holder.own)
    return _(
        "Listed: {listed} of {expected} bonds", listed=wording.count(listed), expected=wording.count(draft.inputs.bonds)
    )


def for_draft(panel: PaymentView) -> Advice:
    draft = panel.draft
    if draft is None:
        return "", "plain"
    blocking = errors(draft.problems)
    text = "\n".join(problem.message for problem in (blocking or draft.problems)[:3])
    settled = is_settled_by_hand(panel.desk, panel.issue, panel.payment)
    if settled:
        text = _("This payment is marked as settled outside the book. Do not pay it again.") + f"\n{text}" * bool(text)
    if blocking:
        tone: Tone = "plain" if settled else "info" if blocking[0].key == "no-list" else "warn"
        return text, tone, *_cures(panel, blocking[0].key)
    ready = _("Check the register, then approve it.")
    approve = (_("Approve…"), lambda: steps.approve(panel, panel.desk, panel.issue, draft))
    return text or ready, "warn" if text else "info", approve


def for_run(panel: PaymentView, run: Run) -> Advice:
    if run.cancelled:
        return approval_text(run), "plain"
    desk, progress = panel.desk, run.progress
    export: Action = (_("Export orders…"), lambda: steps.export_orders(panel, desk, run))
    if not settings(desk, Profile).accounts:
        export = _reference(panel, _("Enter our bank details"), "profile")
    paid = (_("Mark as paid…"), lambda: steps.mark_paid(panel, desk, run))
    statement = (_("Load a statement…"), lambda: load_statement(panel, desk))
    show_transfers = (_("Show the transfers"), panel.show_owed)
    held = _("Held or returned, and still owed: {amount}.", amount=wording.roubles(progress.held)) * bool(progress.held)
    if progress.unsent:
        lines = [_("Send {amount} to the bank.", amount=wording.roubles(progress.unsent)), held]
        if tax := progress.tax_owed - progress.tax_pending:
            lines.insert(1, _("The tax, {amount}, goes separately.", amount=wording.roubles(tax)))
        short = [problem.message for problem in shortfall(panel.issue, panel.payment)]
        return " ".join(filter(None, short or lines)), "warn" if short else "info", export, paid
    if progress.pending or progress.tax_pending:
        text = _(
            "Orders for {amount} are with the bank.", amount=wording.roubles(progress.pending + progress.tax_pending)
        )
        return f"{text} {held}".strip(), "info", statement, paid
    if progress.held:
        return held, "warn", show_transfers
    if progress.tax_owed:
        text = _("The holders are paid. Tax of {amount} is still to reach the budget.")
        return text.format(amount=wording.roubles(progress.tax_owed)), "info", export, show_transfers
    if panel.changes:
        return "", "plain"
    return _("Paid in full."), "good"


def for_drift(panel: PaymentView) -> Advice:
    if not panel.changes:
        return "", "plain"
    draft, run = panel.draft, panel.latest_run()
    text = _("Changed since approval: {changes}.", changes="; ".join(panel.changes))
    short = draft.register.totals.income + draft.register.totals.principal if draft else ZERO
    actions: list[Action] = []
    if draft and short:
        text += " " + _("Short by {amount}.", amount=wording.roubles(short))
        actions.append((_("Pay the difference"), lambda: panel.show_preview()))
    if draft and draft.overpaid:
        text += " " + _("Over by {amount}.", amount=wording.roubles(-total(item.gross for item in draft.overpaid)))
        if run and run.progress.paid:
            text += " " + _("The Difference tab lists whom to ask for it; the program recovers neither it nor its tax.")
    if run and not run.progress.paid:
        actions.append((_("Cancel it…"), lambda: steps.cancel(panel, panel.desk, run)))
    actions.append((_("Leave it…"), lambda: steps.accept_drift(panel, panel.desk, panel.issue, panel.payment)))
    return text, "bad", *actions


def for_lateness(panel: PaymentView) -> Advice:
    desk, issue, payment = panel.desk, panel.issue, panel.payment

    def record(kind: type[Event]) -> Handler:
        return lambda: record_operation(panel, desk, issue.id, kind, payment=payment.key)

    if late := issue.missed.get(payment.key):
        details = (_("Interest and claims"), lambda: panel.navigator.open_issue(issue.id, "operations", payment.key))
        if late.cured:
            return _("The issuer paid late, on {day}.", day=wording.day(late.cured)), "plain", details
        text = (
            countdown(late, desk.today)
            + " "
            + _("The issuer still owes {amount}.", amount=wording.roubles(late.owed(date.max)))
        )
        return text, "bad", (_("Money received…"), record(LatePayment)), details
    run = panel.latest_run()
    duty = duty_to_pay(issue, payment)
    if (
        payment.kind == "guarantee"
        or not payment.bonds
        or (run and run.step != "approved")
        or state_of(desk, duty) != "overdue"
    ):
        return "", "plain"
    limit = lateness(issue.terms, desk.reference, payment).default_day
    text = _(
        "Overdue. If the issuer has not paid, it is in default from {day}.",
        day=wording.day(limit or payment.payment_date),
    )
    paid = (_("Paid outside the book…"), lambda: mark_done(panel, desk, [duty]))
    actions: list[Action] = [(_("The issuer missed it…"), record(Missed)), *([] if run else [paid])]
    return text, "bad", *actions
