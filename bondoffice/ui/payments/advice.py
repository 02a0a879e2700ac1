"""What comes next for a payment, what blocks it, and the buttons that deal with each."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import errors
from bondoffice.core.duties.duty import duty_to_pay
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.events import DisclosedRate, Event, LatePayment, Missed, RateByHand, RatesSet
from bondoffice.core.life.issue import Issue, awaited_series
from bondoffice.core.life.lateness import lateness
from bondoffice.core.market.series import FETCHED
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.tax.sales import ON_PURCHASE, ON_REDEMPTION
from bondoffice.i18n import _
from bondoffice.reports.common.model import Tone
from bondoffice.reports.issues.breaches import countdown
from bondoffice.reports.payments.settlements import overpaid_text
from bondoffice.services.approval import one_pass, past_year
from bondoffice.services.bank.before_money_leaves import Evidence
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import holds, ledger
from bondoffice.services.registers.register_doubts import own_list
from bondoffice.services.registers.register_preview import RegisterPreview
from bondoffice.ui.bank.export import export_orders
from bondoffice.ui.bank.statements import load_statement
from bondoffice.ui.duty_marks import mark_done
from bondoffice.ui.operations.dialog import record_operation
from bondoffice.ui.page import Navigator
from bondoffice.ui.payments import approving, lists, money
from bondoffice.ui.payments.one_pass import approve_and_export
from bondoffice.ui.payments.tax_questions import ask_about_sales
from bondoffice.ui.reference.actions import series_actions
from bondoffice.ui.widgets.basics import Handler
from bondoffice.ui.widgets.messages import way_to_setting

Action = tuple[str, Handler]
Advice = tuple[str, Tone, *tuple[Action, ...]]
SILENT: Advice = "", "plain"


@dataclass(frozen=True)
class Adviser:
    parent: QWidget
    desk: Desk
    navigator: Navigator
    issue: Issue
    standing: Standing
    preview: RegisterPreview | None
    show_holders: Callable[..., None]  # the first of them in any of the states given
    send_again: Handler
    confirm_account: Callable[[int], None]  # of that holder

    @property
    def _obligation_id(self) -> int:
        return ledger.obligation_ids(self.desk, self.issue.id)[self.standing.payment.key]

    def _reference(self, title: str, setting: str) -> Action:
        return title, lambda: self.navigator.open_reference(setting)

    def _cures(self, key: str) -> list[Action]:
        parent, desk, issue, payment = self.parent, self.desk, self.issue, self.standing.payment
        operations: Action = _("Open the issue"), lambda: self.navigator.open_issue(issue.id, "operations")
        edit: Action = _("Edit the list…"), lambda: lists.load_list(parent, desk, issue, payment, edit=True)
        awaited = awaited_series(issue, payment) if key in ("series", "exchange") else None
        updating = series_actions(parent, desk, self.navigator, awaited.name) if awaited else []
        if awaited and awaited.name not in FETCHED and key == "series":
            disclosed = partial(record_operation, parent, desk, issue.id, DisclosedRate, coupon=payment.coupon)
            updating.append((_("Enter the disclosed rate…"), disclosed))
        by_hand = partial(record_operation, parent, desk, issue.id, RateByHand, payment=payment.key)
        cures: dict[str, list[Action]] = {
            "series": updating,
            "exchange": [*updating[:1], (_("Set this payment's rate…"), by_hand)],
            "rate": [(_("Set the rate…"), lambda: record_operation(parent, desk, issue.id, RatesSet))],
            "no-list": lists.list_actions(parent, desk, issue, payment),
            "holders": [edit if payment.to_all else operations],
            "position": [(_("Our position…"), lambda: lists.set_position(parent, desk, issue, payment))],
            "profile": [self._reference(_("Our details"), "profile/counterparties")],
            "tax": [self._reference(_("Tax rates"), "tax")],
        }
        if key in (ON_PURCHASE, ON_REDEMPTION):
            return [(_("Answer…"), partial(ask_about_sales, parent, desk, issue, key))]
        return cures.get(key, [operations])

    def _approve(self, title: str, preview: RegisterPreview, *, as_paid: bool = False) -> Action:
        about = self.parent, self.desk, self.issue, self.standing.payment, preview
        return title, lambda: approving.approve(*about, as_paid=as_paid)

    def _record_the_year(self) -> list[Action]:
        year = past_year.unrecorded(self.desk, self.standing.payment.payment_date.year)
        if len(year.waiting) < 2:
            return []
        return [(_("Record the whole year…"), lambda: approving.record_all(self.parent, self.desk, year))]

    def _before_approval(self, preview: RegisterPreview) -> Advice:
        blocking = errors(preview.problems)
        lines = [problem.message for problem in (blocking or preview.problems)[:3]]
        if not blocking and (barred := own_list(self.desk, self.issue, self.standing.payment)):
            return "\n".join([barred, *lines]), "warn" if lines else "plain"
        if preview.settled:
            lines.insert(
                0,
                _(
                    "Paid outside the book. Record it, and it will count in the year's reports. Nothing goes to the "
                    "bank."
                ),
            )
            actions = self._cures(blocking[0].key) if blocking else [self._approve(_("Record as paid…"), preview)]
            if not blocking and not self.issue.terms.pays_holders:
                actions += self._record_the_year()
            return "\n".join(lines[:1] if blocking and blocking[0].key == "no-list" else lines), "plain", *actions
        if blocking:
            return "\n".join(lines), "info" if blocking[0].key == "no-list" else "warn", *self._cures(blocking[0].key)
        onward = [self._approve(_("Approve…"), preview), *way_to_setting(self.parent, preview.problems[:3])]
        if self.standing.state == "unconfirmed":
            text = _("It fell due before the issue was entered. If it was paid then, only record it.")
            actions = [self._approve(_("Record as paid…"), preview, as_paid=True), *onward]
            return "\n".join([text, *lines[:2]]), "info", *actions
        if self.standing.planned:
            text = _("It is planned for {day}. There is nothing to do yet.", day=wording.day(preview.pay_on))
            return "\n".join([text, *lines]), "warn" if lines else "plain", *onward
        text = "\n".join(lines) or _("Check the register, then approve it.")
        actions = [*self._in_one_pass(preview), *onward]
        return text, "warn" if lines else "info", *actions

    def _in_one_pass(self, preview: RegisterPreview) -> list[Action]:
        desk, issue, payment = self.desk, self.issue, self.standing.payment
        if not one_pass.is_routine(desk, issue, self.standing):
            return []
        pay = partial(approve_and_export, self.parent, desk, issue, payment, preview)
        actions: list[Action] = [(_("Approve and export…"), pay)]
        if (count := len(one_pass.of_the_day(desk, issue, payment))) > 1:
            actions.append((_("All {count} of the day…", count=count), partial(pay, whole_day=True)))
        return actions

    def _export(self) -> Action:
        if not settings(self.desk, Profile).accounts:
            return self._reference(_("Enter our bank details"), "profile")
        return _("Export orders…"), lambda: export_orders(self.parent, self.desk, [self._obligation_id])

    def _for_tax(self) -> Advice:
        debts = [
            debt for debt in ledger.tax_owed(self.desk).debts if debt.register.obligation_id == self._obligation_id
        ]
        paid: Action = (
            _("Mark the tax as paid") + "…",
            lambda: money.mark_tax_paid(self.parent, self.desk, self._obligation_id),
        )
        if ready := total(debt.ready for debt in debts):
            text = _(
                "The holders are paid. Tax of {amount} is still to reach the budget.", amount=wording.roubles(ready)
            )
            return text, "info", self._export(), paid
        if sent := total(debt.with_bank for debt in debts):
            text = _(
                "The holders are paid. The order for {amount} of tax is with the bank.", amount=wording.roubles(sent)
            )
            return text, "info", self._statement(), paid
        if left := total(debt.left for debt in debts):
            return _("Tax of {amount} waits until the holder returns it.", amount=wording.roubles(left)), "plain"
        if self.standing.state != "paid":
            return SILENT
        if all(register.already_paid for register in self.standing.record.registers):
            return _("Recorded as already paid. Nothing of it goes to the bank."), "good"
        return _("Paid in full."), "good"

    def _held_for_currency_code(self) -> Decimal:
        accounts = ledger.open_ledger(self.desk, self._obligation_id).accounts
        return total(item.amount for account in accounts for item in account.sendable if item.hold == "currency-code")

    def _statement(self) -> Action:
        return _("Load a statement…"), lambda: load_statement(self.parent, self.desk, self.navigator)

    def next_step(self) -> Advice:
        record, summary = self.standing.record, self.standing.record.summary
        if not record.registers:
            return self._before_approval(self.preview) if self.preview and self.standing.state != "nothing" else SILENT
        if record.changes and not summary.with_bank:
            return SILENT
        lines: list[str] = []
        actions: list[Action] = []
        paid: Action = _("Mark as paid…"), lambda: money.mark_paid(self.parent, self.desk, self._obligation_id)
        evidence = Evidence(self.desk, self.issue, self.standing)
        stopped = ZERO if record.changes else evidence.stopped_sum
        if stopped:
            lines += evidence.stops
            actions = [(_("Open the Bank page"), lambda: self.navigator.open_bank("statements"))]
        if summary.ready > stopped and not record.changes:
            lines.append(_("Send {amount} to the bank.", amount=wording.roubles(summary.ready - stopped)))
            actions += [self._export(), paid]
            lines += [doubt.text for doubt in evidence.at_export() if doubt.kind in ("no-funds", "spent")]
        if summary.set_off and summary.unpaid:
            lines.append(_("An earlier overpayment of {amount} is set off.", amount=wording.roubles(summary.set_off)))
        if summary.with_bank:
            lines.append(_("Orders for {amount} are with the bank.", amount=wording.roubles(summary.with_bank)))
            actions = actions or [self._statement(), paid]
        if summary.returned:
            lines.append(_("Owed to those whose money came back: {amount}.", amount=wording.roubles(summary.returned)))
            actions.append((_("Send again…"), self.send_again))
        if held := summary.held - summary.returned:
            lines.append(_("Held, and still owed: {amount}.", amount=wording.roubles(held)))
            if waiting := holds.awaiting_colleague(self.desk, self._obligation_id):
                lines.append(_("A changed account waits for a second pair of eyes."))
                actions.append((_("Confirm the account…"), lambda: self.confirm_account(waiting[0])))
            elif self._held_for_currency_code() == held:
                actions.append(self._reference(_("Enter the VO code"), "banking/currency_code"))
            else:
                if holds.awaiting_colleague(self.desk, self._obligation_id, "release"):
                    lines.append(_("A release waits for a second pair of eyes."))
                actions.append((_("Show them"), lambda: self.show_holders("held")))
        if summary.unfunded:
            text = _(
                "The issuer has sent only {received}, which is shared pro rata. Payments of {amount} wait for more."
            )
            lines.append(
                text.format(received=wording.roubles(summary.money_in), amount=wording.roubles(summary.unfunded))
            )
            if self.standing.payment.key not in self.issue.missed:
                actions.append(
                    (
                        _("Money from the issuer") + "…",
                        lambda: money.record_money_in(self.parent, self.desk, self.issue, self.standing.payment),
                    )
                )
        if unlisted := record.registers[-1].frozen.unlisted:
            text = _("{amount} is due on bonds that are not listed. Add their holders to the list when they claim it.")
            lines.append(text.format(amount=wording.roubles(unlisted)))
            actions += self._cures("holders")
        if not lines:
            return self._for_tax()
        return " ".join(lines), "info" if (summary.ready or summary.with_bank) and not stopped else "warn", *actions[:3]

    def changes(self) -> Advice:
        record, preview, payment = self.standing.record, self.preview, self.standing.payment
        if not record.changes:
            return SILENT
        changes, gap = "; ".join(record.changes), self.standing.unapproved
        if not record.registers:
            lines = [_("Changed since it was paid: {changes}.", changes=changes)]
            message = _("{amount} is still due.") if gap > 0 else _("{amount} too much was paid.")
            lines += [
                message.format(amount=wording.roubles(abs(gap))),
                _("Record it as paid, then approve the difference."),
            ]
            duty = duty_to_pay(self.issue, payment)
            return (
                " ".join(lines),
                "bad",
                (_("That is settled too…"), lambda: mark_done(self.parent, self.desk, [duty])),
            )
        lines = [_("Changed since approval: {changes}.", changes=changes)]
        actions: list[Action] = []
        if preview and (blocking := errors(preview.problems)):
            lines.append(blocking[0].message)
            actions += self._cures(blocking[0].key)[:1]
        elif preview:
            more, less = preview.net_changes
            short, over = _("To pay in addition: {amount}."), _("Approved in excess: {amount}.")
            if (record.summary.paid or record.summary.with_bank) and not record.summary.unsent:
                short, over = _("Short by {amount}."), _("Over by {amount}.")
            if more:
                lines.append(short.format(amount=wording.roubles(more)))
            if less:
                lines.append(over.format(amount=wording.roubles(less)))
            if barred := own_list(self.desk, self.issue, payment):
                lines.append(barred)
            else:
                actions.append(self._approve(_("Approve the difference…"), preview))
            if not barred and all(item.already_paid for item in record.registers):
                lines.append(_("If the right sums were paid then, only correct the record."))
                if preview.register.totals.tax:
                    lines.append(_("Its tax is then as of that day, and may differ from this table's."))
                actions.insert(1 if gap else 0, self._approve(_("Correct the record…"), preview, as_paid=True))
        if record.summary.ready:
            lines.append(_("Export is stopped."))
        actions.append(
            (_("Leave it…"), lambda: approving.leave_as_approved(self.parent, self.desk, self.issue, payment))
        )
        return " ".join(lines), "bad", *actions

    def overpayment(self, show_orders: Handler) -> Advice:
        summary = self.standing.record.summary
        lines: list[str] = []
        actions: list[Action] = []
        if self.standing.went_unapproved:
            text = _("{amount} has already gone on this payment. Approving the register does not send it again.")
            lines.append(text.format(amount=wording.roubles(summary.paid)))
        elif summary.overpaid:
            lines.append(overpaid_text(summary.overpaid, summary.overpaid_tax))
            if summary.to_set_off == summary.overpaid and not summary.disputed:
                return " ".join([*lines, _("It will be set off when the next payment is approved.")]), "plain"
            actions.append((_("Settle it"), lambda: self.show_holders("overpaid")))
        if summary.disputed:
            lines.append(
                _("A statement contradicts a mark made by hand. Take the mark back, or match the missing line.")
            )
            actions.append((_("Show the order"), show_orders))
        return " ".join(lines), "bad", *actions

    def lateness(self) -> Advice:
        parent, desk, issue, payment = self.parent, self.desk, self.issue, self.standing.payment

        def record(kind: type[Event]) -> Handler:
            return lambda: record_operation(parent, desk, issue.id, kind, payment=payment.key)

        if late := issue.missed.get(payment.key):
            details = (_("Interest and claims"), lambda: self.navigator.open_issue(issue.id, "operations", payment.key))
            if late.cured:
                return _("It was made good late, on {day}.", day=wording.day(late.cured)), "plain", details
            owed = _("The issuer still owes {amount}.", amount=wording.roubles(late.owed(date.max)))
            return f"{countdown(late, desk.today)} {owed}", "bad", (_("Money received…"), record(LatePayment)), details
        summary = self.standing.record.summary
        funded = summary.has_moved and not summary.unfunded
        started = summary.paid or summary.with_bank or funded or self.standing.record.settled_as
        if payment.kind == "guarantee" or started or not self.standing.overdue:
            return SILENT
        limit = lateness(issue.terms, desk.reference, payment).default_day or payment.payment_date
        actions: list[Action] = [(_("The issuer missed it…"), record(Missed))]
        if not self.standing.record.registers:
            duty = duty_to_pay(issue, payment)
            actions.append((_("Paid outside the book…"), lambda: mark_done(parent, desk, [duty])))
        return (
            _("Overdue. If the issuer has not paid, it is in default from {day}.", day=wording.day(limit)),
            "bad",
            *actions,
        )
