"""The dialogs for a payment as a whole: marking it or its tax as paid, and the issuer's money."""

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, refusal
from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _, ngettext
from bondoffice.services.bank import hand_marks
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger, money_in
from bondoffice.ui.widgets.form_dialog import DayAndAmount, ask_day, ask_reason
from bondoffice.ui.widgets.messages import toast
from bondoffice.ui.widgets.runner import run

_PAID_ON = Field("day", N_("Paid on"), "date")


def mark_paid(parent: QWidget, desk: Desk, obligation_id: int, holder_ids: list[int] | None = None) -> None:
    """With no holders named, everything that is ready or with the bank."""
    unsent, sent = run(
        parent, _("Working…"), lambda: hand_marks.payable_by_hand(desk, obligation_id, holder_ids, desk.today)
    )
    if not (unsent or sent):
        raise InputError(_("These are paid already."))
    outside = total(order.amount for order in unsent)
    amount = wording.roubles(outside + total(progress_of(order).with_bank for order in sent))
    text = ngettext("{n} payment, {amount}.", "{n} payments, {amount}.", len(unsent) + len(sent), amount=amount)
    if tax := total(progress_of(order).with_bank for order in sent if order.tax_kind):
        text += " " + _("Of that, {amount} is tax to the budget.", amount=wording.roubles(tax))
    if outside:
        text += " " + _(
            "No order was exported for {amount} of it, so that counts as paid outside the program.",
            amount=wording.roubles(outside),
        )
    issue, payment = ledger.payment_of(desk, obligation_id)
    approved = [register.frozen.pay_on for register in ledger.active_registers(desk, issue.id, payment.key)]
    day = min(desk.today, max([order.day for order in sent] or approved))
    ask_day(
        parent,
        _("Mark as paid"),
        text,
        [_PAID_ON],
        {"day": day},
        lambda a: hand_marks.mark_holders_paid(desk, obligation_id, holder_ids, a.day),
    )


def mark_tax_paid(parent: QWidget, desk: Desk, obligation_id: int) -> None:
    left = hand_marks.tax_to_mark(desk, obligation_id)
    text = _("Tax of {amount} has reached the budget.", amount=wording.roubles(left))
    ask_day(
        parent,
        _("Mark the tax as paid"),
        text,
        [_PAID_ON],
        {"day": desk.today},
        lambda a: hand_marks.mark_tax_paid(desk, [obligation_id], a.day),
    )


def record_money_in(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> None:
    def submit(asked: DayAndAmount) -> None:
        if asked.amount is None:
            raise refusal(_("Fill this in."), "amount")
        is_new.append(money_in.record_money_in(desk, issue, payment, asked.day, asked.amount))

    is_new: list[bool] = []
    fields = [Field("day", N_("Received"), "date"), Field("amount", N_("Amount, ₽"))]
    values = {
        "day": desk.today,
        "amount": money_in.still_to_come(desk, issue, payment) or None,
    }
    text = _(
        "A statement that shows the same sum confirms this. While less than the whole has come, each holder gets a "
        "share of it pro rata."
    )
    ask_day(parent, _("Money from the issuer"), text, fields, values, submit)
    if is_new == [False]:
        toast(parent, _("A statement already shows this money, so it counts once."))


def take_back_money_in(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> None:
    latest = money_in.latest_by_hand(desk, issue, payment)
    text = _(
        "The receipt of {amount} on {day} goes.", amount=wording.roubles(latest.amount), day=wording.day(latest.day)
    )
    ask_reason(
        parent, _("Take back the receipt"), text, lambda why: money_in.take_back_money_in(desk, issue, payment, why)
    )
