"""Approving a register, cancelling it, and noticing when its inputs have moved."""

import hashlib
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import encode
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.ledger.register import Register
from bondoffice.core.ledger.runs import Frozen, Inputs, Run, drift
from bondoffice.core.ledger.transfers import Kind, Transfer, group_by_payee
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment, explain_payment
from bondoffice.core.parties.banking import Banking
from bondoffice.core.schedule.explanation import lines_of
from bondoffice.core.tax.withholding import PERSONAL
from bondoffice.i18n import N_, _
from bondoffice.reports.model import Tag
from bondoffice.reports.runs import payment_tag
from bondoffice.services.desk import Desk
from bondoffice.services.register_preview import current_inputs, preview_register
from bondoffice.services.registers import active_runs, is_settled_by_hand, is_unconfirmed
from bondoffice.services.settings import settings
from bondoffice.store import events, transfers
from bondoffice.store import runs as stored
from bondoffice.store.book import to_json


def _tax_transfers(desk: Desk, register: Register) -> list[Transfer]:
    personal = total(line.tax for line in register.lines if line.holder.tax_status in PERSONAL)
    sums: dict[Kind, Decimal] = {"personal-tax": personal, "company-tax": register.totals.tax - personal}
    return [Transfer(settings(desk, Banking).treasury, amount, kind=kind) for kind, amount in sums.items() if amount]


def approve(
    desk: Desk, issue_id: int, key: str, approver: str, pay_on: date | None = None, *, despite_overpayment: bool = False
) -> int:
    """Freeze the draft. After the first register it holds only the difference, so nobody is paid twice."""
    issue = desk.issue(issue_id)
    payment = issue.payment(key)
    pay_on = pay_on or payment.payable_on
    if pay_on < payment.record_date:
        raise refusal(
            _("Holders are fixed on {day}. Pay on that day or later.", day=wording.day(payment.record_date)), "pay_on"
        )
    draft = preview_register(desk, issue, payment, pay_on)
    register = draft.register
    refuse_errors(draft.problems)
    if not register.totals.income + register.totals.principal:
        raise InputError(_("There is nothing left to pay: every holder's sum is already approved."))
    if draft.overpaid and not despite_overpayment:
        message = _(
            "{name} and maybe others were approved {amount} more than is now due. "
            "If they are the same people under new details, this would pay them twice."
        )
        excess = wording.roubles(-total(item.gross for item in draft.overpaid))
        raise refusal(message.format(name=draft.overpaid[0].holder.name, amount=excess), "despite_overpayment")
    working = lines_of(explain_payment(issue.schedule, payment))
    frozen = Frozen(draft.inputs, issue.terms, pay_on, approver, working, register.supplementary)
    out, owners = group_by_payee(register.lines)
    if draft.bounced:
        out = [t._replace(hold="returned") if t.payee.account in draft.bounced and not t.hold else t for t in out]
    message = N_("{what}: approved the register for {amount} ₽")
    with desk.action(message, issue_id, what=payment.untranslated_title, amount=register.totals.net):
        run_id = stored.add(desk.book, issue_id, frozen, register)
        first = transfers.add(desk.book, run_id, out + _tax_transfers(desk, register))
        stored.add_lines(desk.book, run_id, register.lines, [None if at is None else first + at for at in owners])
    return run_id


def cancel_run(desk: Desk, run: Run, reason: str, *, recalled: bool = False) -> None:
    runs = active_runs(desk, run.issue_id, run.payment.key)
    if not runs or runs[-1].id != run.id:
        raise InputError(_("Only the latest register of a payment can be cancelled. Cancel the later one first."))
    out = transfers.of_run(desk.book, run.id)
    if any(transfer.paid for transfer in out):
        raise InputError(
            _(
                "Money has been paid on this register. "
                "Record its return first, or pay the difference by a supplementary register."
            )
        )
    if any(transfer.pending for transfer in out) and not recalled:
        raise refusal(
            _("Its orders were exported. Recall them from the bank first, or they will be paid twice."), "recalled"
        )
    if not reason.strip():
        raise refusal(_("Fill this in."), "reason")
    with desk.action(
        N_("{what}: cancelled the register ({reason})"),
        run.issue_id,
        what=run.payment.untranslated_title,
        reason=reason,
    ):
        stored.cancel(desk.book, run.id, reason)


def _inputs_now(desk: Desk, issue: Issue, run: Run) -> Inputs | None:
    payment = next((item for item in issue.payments if item.key == run.payment.key), None)
    return current_inputs(desk, issue, payment, run.frozen.pay_on) if payment else None


def _acceptance(run: Run, inputs: Inputs | None) -> str:
    return f"accepted:{run.id}:{hashlib.sha256(to_json(encode(inputs)).encode()).hexdigest()[:16]}"


def drift_of(desk: Desk, issue: Issue, payment: Payment) -> list[str]:
    """What has changed since the payment's latest approval, unless the user has accepted just that."""
    runs = active_runs(desk, issue.id, payment.key)
    if not runs or (inputs := _inputs_now(desk, issue, runs[-1])) == runs[-1].frozen.inputs:
        return []
    return [] if _acceptance(runs[-1], inputs) in desk.marks(issue.id) else drift(runs[-1].frozen.inputs, inputs)


def accept_drift(desk: Desk, issue: Issue, payment: Payment, reason: str) -> None:
    run = active_runs(desk, issue.id, payment.key)[-1]
    key = _acceptance(run, _inputs_now(desk, issue, run))
    with desk.action(
        N_("{what}: left the register as approved ({reason})"), issue.id, what=payment.untranslated_title, reason=reason
    ):
        events.mark(desk.book, issue.id, key, desk.today, reason)


def standing_of(desk: Desk, issue: Issue, payment: Payment) -> Tag:
    return payment_tag(
        payment,
        active_runs(desk, issue.id, payment.key),
        desk.today,
        settled=is_settled_by_hand(desk, issue, payment),
        drifted=bool(drift_of(desk, issue, payment)),
        unconfirmed=is_unconfirmed(desk, issue.id, payment.payment_date),
    )
