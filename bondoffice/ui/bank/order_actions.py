"""What can be said by hand of an order, on whichever page it is shown."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.orders import progress_of
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _, ngettext
from bondoffice.services.bank import hand_marks, orders
from bondoffice.services.book.desk import Desk
from bondoffice.ui.bank.paper import ask_where, hand_over
from bondoffice.ui.widgets.basics import MenuEntry
from bondoffice.ui.widgets.form_dialog import DAY, REASON, ask_day, ask_reason
from bondoffice.ui.widgets.messages import confirm
from bondoffice.ui.widgets.runner import run


def mark_paid(parent: QWidget, desk: Desk, ids: list[int]) -> None:
    chosen = orders.orders_by_id(desk, ids)
    waiting = wording.roubles(total(progress_of(order).with_bank for order in chosen))
    fields = [Field("day", N_("Paid on"), "date")]
    if len(chosen) == 1:
        fields.append(Field("amount", N_("Paid in all so far, ₽"), hint=N_("the whole order")))
    text = ngettext("{n} payment, {amount}.", "{n} payments, {amount}.", len(chosen), amount=waiting)
    values = {"day": min(desk.today, max(order.day for order in chosen))}
    ask_day(parent, _("Mark as paid"), text, fields, values, lambda a: hand_marks.mark_paid(desk, ids, a.day, a.amount))


def mark_returned(parent: QWidget, desk: Desk, ids: list[int]) -> None:
    if len(ids) != 1:
        raise InputError(_("Choose one row in the table first."))
    (order,) = orders.orders_by_id(desk, ids)
    fields = [DAY, Field("amount", N_("Came back in all, ₽"), hint=N_("the whole order")), REASON]
    text = _("The money is owed to {name} again, and is held until you confirm the details.", name=order.payee.name)
    if not progress_of(order).gone:
        text += " " + _("No debit of this order is on record. If it never left our account, mark it as turned down.")
    ask_day(
        parent,
        _("Returned payment"),
        text,
        fields,
        {"day": desk.today},
        lambda a: hand_marks.mark_returned(desk, order.id, a.day, a.reason, a.amount),
    )


def mark_refused(parent: QWidget, desk: Desk, ids: list[int]) -> None:
    waiting = total(progress_of(order).with_bank for order in orders.orders_by_id(desk, ids))
    text = _(
        "The bank will not pay the {amount} that is still with it. That sum is owed again; whatever it has paid "
        "stays paid.",
        amount=wording.roubles(waiting),
    )
    ask_day(
        parent,
        _("Turned down or recalled"),
        text,
        [DAY, REASON],
        {"day": desk.today},
        lambda a: hand_marks.mark_refused(desk, ids, a.day, a.reason),
    )


def take_back(parent: QWidget, desk: Desk, ids: list[int]) -> None:
    orders.orders_by_id(desk, ids)
    text = _("Use this only for a mark made by mistake. Each order's latest mark goes; what a statement showed stays.")
    ask_reason(parent, _("Take back the mark"), text, lambda reason: hand_marks.take_back_marks(desk, ids, reason))


def write_again(parent: QWidget, desk: Desk, ids: list[int], medium: str) -> None:
    chosen = orders.orders_by_id(desk, ids)
    text = _("Do this only if the first file never reached the bank. If the bank gets both, it may pay everyone twice.")
    if medium == "paper":
        text = _("Do this only if these orders never reached the bank. If the bank gets both, it may pay them twice.")
    if confirm(parent, text, _("Save the file…")) and (
        path := ask_where(parent, medium, chosen[0].day, chosen[0].number)
    ):
        run(parent, _("Saving…"), lambda: orders.write_again(desk, ids, path))
        hand_over(parent, desk, chosen, path, again=True)


def order_entries(parent: QWidget, desk: Desk, chosen: Callable[[], list[int]]) -> list[MenuEntry]:
    return [
        (_("Paid, in full or in part…"), lambda: mark_paid(parent, desk, chosen())),
        (_("Returned…"), lambda: mark_returned(parent, desk, chosen())),
        (_("Turned down or recalled") + "…", lambda: mark_refused(parent, desk, chosen())),
        None,
        (_("Take back the mark") + "…", lambda: take_back(parent, desk, chosen())),
        (_("Write these orders to a file again…"), lambda: write_again(parent, desk, chosen(), "file")),
    ]
