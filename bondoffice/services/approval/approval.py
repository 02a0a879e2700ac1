"""Approving a register or its correction, voiding a line, and cancelling."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.history import Change
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError, Problem, refusal, refuse_errors
from bondoffice.core.ledger.accounts import accounts_of
from bondoffice.core.ledger.approval import ApprovedRegister, Frozen, RegisterKind
from bondoffice.core.ledger.corrections import Due, as_due, correction, reversed_lines
from bondoffice.core.ledger.facts import Entitlement, HandMark
from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.ledger.payment_doubts import DOUBTS
from bondoffice.core.life import events as ev
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import PaymentKey, guarantee_key
from bondoffice.core.life.payments import Payment, explain_payment
from bondoffice.core.schedule.steps import lines_of
from bondoffice.core.tax.withholding import net_line
from bondoffice.i18n import N_, _
from bondoffice.services.approval.to_approve import ToApprove, require_as_shown
from bondoffice.services.bank.before_money_leaves import Evidence
from bondoffice.services.bank.paid_at_bank import earliest_day
from bondoffice.services.bank.statements import match_waiting
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.book.edits import changed_meanwhile
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.past import is_archived
from bondoffice.services.registers.overpayments import make_set_offs, trim_write_offs
from bondoffice.services.registers.register_preview import RegisterPreview, less_guarantors, preview_register
from bondoffice.services.tax.register_tax import STATUS_CHANGED, taxing
from bondoffice.store.issues import events, obligations
from bondoffice.store.ledger import bank_lines, orders, registers


def _covered_by(issue: Issue, key: PaymentKey) -> PaymentKey | None:
    return next((e.payment for number, e in issue.events(ev.Claims).items() if guarantee_key(number) == key), None)


def add_on_same_inputs(
    desk: Desk,
    issue: Issue,
    latest: ApprovedRegister,
    kind: RegisterKind,
    lines: Sequence[Entitlement],
    reason: str = "",
    pay_on: date | None = None,
    *,
    already_paid: bool = False,
    excess_found: date | None = None,
) -> None:
    """It neither clears a warning that the inputs have changed, nor brings back one that the user has accepted."""
    accepted = ledger.acceptance_key(desk, issue, latest) in desk.marks(issue.id)
    day = pay_on or latest.frozen.pay_on
    frozen = replace(latest.frozen, approver=desk.book.user, reason=reason, note="", by_statement=False, pay_on=day)
    frozen = replace(frozen, excess_found=excess_found)
    key = registers.add(desk.book, latest.obligation_id, kind, frozen, lines, already_paid)
    if accepted:
        events.mark(desk.book, issue.id, ledger.acceptance_key(desk, issue, replace(latest, id=key)), desk.today)


def _move_to_guarantor(desk: Desk, issue: Issue, covered: PaymentKey, taken: Sequence[Due]) -> None:
    """Take the guarantor's lines out of the approved payment that they cover. Negative lines put them back."""
    earlier = ledger.active_registers(desk, issue.id, covered)
    if not (earlier and taken):
        return
    latest, before = earlier[-1], ledger.ledger_of(desk, issue, covered)
    approved = before.facts.entitlements
    due = less_guarantors(as_due(approved), taken, latest.frozen.terms)
    as_approved = taxing(desk, issue, latest, latest.frozen.pay_on)
    rules = as_approved.approved_rules
    lines = correction(approved, due, as_approved._replace(rules=rules, rules_of_day=rules))
    after = accounts_of(replace(before.facts, entitlements=[*approved, *lines]))
    was = {account.ref.holder_id: account.overpaid for account in before.accounts}
    if twice := [a.holder.name for a in after if a.overpaid > was.get(a.ref.holder_id, ZERO)]:
        message = _(
            "{names}: “{payment}” does not owe that much, or it has already gone to the bank. Record what the issuer "
            "paid, or refuse the claim."
        )
        raise InputError(message.format(names=wording.first_few(twice), payment=latest.payment.title))
    add_on_same_inputs(desk, issue, latest, "guarantee", lines)


def _retax_later(desk: Desk, issue: Issue, preview: RegisterPreview) -> list[Change]:
    changes = []
    about = issue.mention(preview.inputs.payment)
    for (obligation_id, day), lines in preview.later.items():
        other, payment = ledger.payment_of(desk, obligation_id)
        approved = ledger.active_registers(desk, other.id, payment.key)
        recorded = all(item.already_paid for item in approved)
        reason = _("earlier income was recorded: {payment}", payment=about)
        add_on_same_inputs(desk, other, approved[-1], "correction", lines, reason, day, already_paid=recorded)
        what = f"{other.title_of(payment)}\t{N_('Change in tax, ₽')}"
        changes.append(Change(what, None, total(item.line.tax for item in lines)))
    return changes


def _check(desk: Desk, issue: Issue, payment: Payment, preview: RegisterPreview, already_paid: bool) -> None:
    refuse_errors(preview.problems)
    if preview.pay_on < min(payment.record_date, issue.pay_day(payment)):
        message = _("Holders are fixed on {day}. Pay on that day or later.", day=wording.day(payment.record_date))
        raise refusal(message, "pay_on")
    if already_paid and preview.pay_on > desk.today and payment.kind != "guarantee":
        raise refusal(_("That day has not come yet. Enter {day} or earlier.", day=wording.day(desk.today)), "pay_on")
    standing = ledger.standing_of(desk, issue, payment)
    if not (standing.record.changes or any(item.line.gross or item.line.tax for item in preview.lines)):
        raise InputError(_("There is nothing left to pay: every holder's sum is already approved."))
    summary = standing.record.summary
    if already_paid and not preview.is_correction and (summary.paid or summary.with_bank):
        raise refusal(_("Orders for this payment are in the book, so it was not paid outside it."), "already_paid")
    was = standing.record.registers[-1].frozen.terms if preview.is_correction else issue.terms
    if was.pays_holders != issue.terms.pays_holders and (summary.paid or summary.with_bank) and not already_paid:
        raise InputError(_("This payment has gone as it was approved. Whom we pay can change only for later ones."))
    live = any(not item.already_paid for item in preview.approved)
    if already_paid and live and any(item.line.net < 0 for item in preview.lines):
        raise refusal(
            _("This payment went through the book. Approve the difference, then record how it was settled."),
            "already_paid",
        )


@changes_book
def approve(
    desk: Desk,
    issue_id: int,
    key: str,
    pay_on: date | None = None,
    *,
    already_paid: bool = False,
    confirm: bool = False,
    note: str = "",
    shown: Sequence[ToApprove] = (),
) -> RegisterPreview:
    """Freeze the preview. After the first register it holds only the difference, so nobody is paid twice."""
    for item in shown:
        require_as_shown(desk, item)
    issue, payment = ledger.payment_in(desk, issue_id, key)
    if already_paid and pay_on is None:
        pay_on = issue.pay_day(payment)
    if is_archived(desk, issue_id):
        raise InputError(_("This issue is in the archive. Bring it back first."))
    approver = desk.book.user
    message = N_("{what}: {approver} approved the register for {amount} ₽")
    with desk.action(message, issue_id, what=payment.untranslated_title, approver=approver) as action:
        preview = preview_register(desk, issue, payment, pay_on, save=True, already_paid=already_paid)
        desk.drop_cached(issue_id)  # it may have added holders
        evidence = Evidence(desk, issue, ledger.standing_of(desk, issue, payment))
        look = evidence.at_approval(preview, already_paid=already_paid)
        already_paid = already_paid or preview.settled or not issue.is_ours_to_send(payment)
        _check(desk, issue, payment, preview, already_paid)
        if look.barred:
            raise InputError(look.barred)
        if look.to_tick and not confirm:
            raise InputError(*(Problem(str(doubt), doubt.kind) for doubt in look.to_tick))
        action.changes = [Change(N_("Checked"), None, DOUBTS[doubt.kind]) for doubt in look.to_tick]
        action.changes += [Change(N_("Checked"), None, i.message) for i in preview.problems if i.key == STATUS_CHANGED]
        received = None
        if covered := _covered_by(issue, payment.key):
            received = _received_before(issue, payment, covered)
            _move_to_guarantor(desk, issue, covered, as_due(preview.lines))
            # The year's income has just changed.
            preview = preview_register(desk, issue, payment, pay_on, save=True)
        working = lines_of(explain_payment(issue.schedule, payment)) if ledger.scheduled(issue, key) else ()
        if preview.inputs.payment.per_bond != payment.per_bond:
            working = (_("As it was settled outside the book, before the terms or rates changed."),)
        unlisted = (preview.inputs.payment.per_bond or ZERO) * preview.unlisted
        frozen = Frozen(
            preview.inputs, issue.terms, preview.pay_on, approver, working, received, note=note, unlisted=unlisted
        )
        action.changes = [*action.changes, *_retax_later(desk, issue, preview)]
        obligation_id = obligations.id_for(desk.book, issue_id, payment.key)
        kind: RegisterKind = "correction" if preview.is_correction else "first"
        registers.add(desk.book, obligation_id, kind, frozen, preview.lines, already_paid)
        action.values["amount"] = preview.register.totals.net
        if already_paid and preview.is_correction:
            action.message = N_("{what}: {approver} corrected the record of what was already paid")
        elif already_paid:
            action.message = N_("{what}: {approver} recorded {amount} ₽ as already paid")
        elif preview.is_correction:
            action.message = N_("{what}: {approver} approved a correction")
        if preview.is_correction:
            sums = zip((N_("Sums raised by, ₽"), N_("Sums lowered by, ₽")), preview.net_changes, strict=True)
            action.changes = [*(Change(what, None, amount) for what, amount in sums if amount), *action.changes]
        if note:
            action.changes = [Change(N_("Reason"), None, note), *action.changes]
        trim_write_offs(desk, issue_id, obligation_id)
        make_set_offs(desk, issue_id)
        if bank_lines.spans(desk.book):
            match_waiting(desk, earliest_day(issue, payment))
    return preview


def _received_before(issue: Issue, payment: Payment, covered: PaymentKey) -> Decimal | None:
    if earlier := issue.approved.get(payment.key):
        return earlier.received
    return issue.missed[covered].from_issuer()


def _negated(lines: Sequence[Due]) -> list[Due]:
    return [Due(ref, net_line(line.holder, (), [line])) for ref, line in lines]


@changes_book
def cancel_register(desk: Desk, register: ApprovedRegister, reason: str, *, recalled: bool = False) -> None:
    """Nothing may be left paid without an entitlement. `recalled` says that its orders will not be carried out."""
    issue, key = desk.issue(register.issue_id), register.payment.key
    standing = ledger.active_registers(desk, issue.id, key)
    by_hand = [item for item in standing if item.kind != "guarantee"]
    if not by_hand or by_hand[-1].id != register.id:
        raise InputError(_("Only the latest register of a payment can be cancelled. Cancel the later one first."))
    # The guarantor's moves since were made on this register's inputs, so they go with it and are made again.
    later = [item for item in standing if item.id > register.id] if len(by_hand) > 1 else []
    gone = standing if len(by_hand) == 1 else [register, *later]
    before, ids = ledger.ledger_of(desk, issue, key), {item.id for item in gone}
    facts = replace(before.facts, entitlements=[e for e in before.facts.entitlements if e.register_id not in ids])
    facts = replace(facts, settlements=[item for item in facts.settlements if item.id])
    was = {account.ref.holder_id: account.overpaid for account in before.accounts}
    over = [a for a in accounts_of(facts) if a.overpaid > was.get(a.ref.holder_id, ZERO)]
    tax_orders = [order for order in facts.orders if order.tax_kind and len(by_hand) == 1]
    set_off = {item.ref.holder_id for item in facts.settlements if item.kind == "set-off" and item.amount > 0}
    if names := [account.holder.name for account in over if account.ref.holder_id in set_off]:
        message = _("{names}: an overpayment is set off against this register. Take that back under Settlements first.")
        raise InputError(message.format(names=wording.first_few(names)))
    if any(a.paid > a.due - a.tax for a in over):
        raise InputError(
            _(
                "Money has been paid on this register. Record its return first, or correct the list or the terms and "
                "approve the difference."
            )
        )
    holders = {account.ref.holder_id for account in over}
    sent = [o for o in facts.orders if any(part.ref.holder_id in holders for part in o.parts)] + tax_orders
    sent = [order for order in sent if progress_of(order).with_bank]
    if sent and not recalled:
        raise refusal(
            _("Its orders were exported. Recall them from the bank first, or they will be paid twice."), "recalled"
        )
    require_reason(reason)
    lines = as_due(ledger.lines_of(desk, register))
    moved = as_due(line for item in later for line in ledger.lines_of(desk, item))
    message = N_("{what}: cancelled the register ({reason})")
    with desk.action(message, issue.id, what=register.payment.untranslated_title, reason=reason):
        for item in gone:
            registers.cancel(desk.book, item, reason)
        closing = (HandMark("refused", desk.today, note=reason), HandMark("resend", desk.today))
        orders.add_marks(desk.book, [(order, mark) for order in sent for mark in closing])
        trim_write_offs(desk, issue.id, register.obligation_id)
        if covered := _covered_by(issue, key):
            _move_to_guarantor(desk, issue, covered, _negated(lines))
        if moved:
            desk.drop_cached(issue.id)
            _move_to_guarantor(desk, desk.issue(issue.id), key, _negated(moved))


@changes_book
def void_line(desk: Desk, obligation_id: int, holder_id: int, reason: str, on: date | None = None) -> None:
    """The holder is due nothing of this payment, whatever its lists say, until this register is cancelled."""
    issue, payment = ledger.payment_of(desk, obligation_id)
    found = ledger.ledger_by_id(desk, obligation_id)
    account = found.account_of(holder_id)
    lines = reversed_lines(item for item in found.facts.entitlements if item.ref.holder_id == holder_id)
    if account is None or not lines:
        raise InputError(_("Nothing is due on this line, so there is nothing to void."))
    if account.paid or account.with_bank:
        raise InputError(
            _("Money has gone to {name}. Record its return first, or correct the list.", name=account.holder.name)
        )
    if payment.kind == "guarantee":
        raise InputError(_("Refuse the claim instead, and approve the difference."))
    require_reason(reason)
    latest = ledger.active_registers(desk, issue.id, payment.key)[-1]
    values = {"name": account.holder.name, "amount": -total(item.line.gross for item in lines), "reason": reason}
    with desk.action(
        N_("{what}: voided the line of {name}, {amount} ₽ ({reason})"),
        issue.id,
        what=payment.untranslated_title,
        **values,
    ):
        add_on_same_inputs(desk, issue, latest, "void", lines, reason, on)


@changes_book
def leave_as_approved(desk: Desk, issue: Issue, payment: Payment, reason: str, shown: Sequence[str] = ()) -> None:
    """`shown` are the changes that the user saw."""
    require_reason(reason)
    issue, payment = desk.as_it_stands(issue, payment)
    changes = ledger.standing_of(desk, issue, payment).record.changes
    if not changes or (shown and changes != shown):
        raise changed_meanwhile(changes)
    key = ledger.acceptance_key(desk, issue, ledger.active_registers(desk, issue.id, payment.key)[-1])
    message = N_("{what}: left the register as approved ({reason})")
    with desk.action(message, issue.id, what=payment.untranslated_title, reason=reason):
        events.mark(desk.book, issue.id, key, desk.today, reason)
