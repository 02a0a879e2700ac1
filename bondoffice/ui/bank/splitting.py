"""The dialog that shares an issuer's money among payments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.funding import Share, drawn
from bondoffice.core.ledger.statements import FUNDED_AHEAD, is_near, may_repeat
from bondoffice.core.parties.issuers import Issuer
from bondoffice.forms.fields import Field, rows
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import issuers_money
from bondoffice.services.ledger.issuers_money import Wanting
from bondoffice.ui.widgets.basics import label
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.runner import run

_OFFERED = 200


@dataclass(frozen=True)
class _Row:
    payment: int
    amount: Decimal


@dataclass(frozen=True)
class _Asked:
    shares: tuple[_Row, ...] = ()
    reason: str = ""


def _text(item: Wanting) -> str:
    amount = wording.roubles(item.share.amount)
    if item.day:
        state = _("{amount} recorded by hand on {day}", amount=amount, day=wording.day(item.day))
    else:
        state = _("lacks {amount}", amount=amount)
    return f"{item.issue.title_of(item.payment)} · {wording.day(item.payment.payment_date)} · {state}"


def _suggested(offered: Sequence[Wanting], issuer: Issuer, day: date, amount: Decimal) -> list[Plain]:
    """Receipts of those days, and then the payments that fall due about then, the earliest first."""

    def is_likely(item: Wanting) -> bool:
        if item.day:
            return is_near(item.day, day) or may_repeat(item.day, item.share.amount, day, amount)
        return abs(item.payment.payment_date - day) <= FUNDED_AHEAD

    likely = [(n, item) for n, item in enumerate(offered, 1) if item.issue.issuer_id == issuer.id and is_likely(item)]
    likely.sort(key=lambda pair: (not pair[1].day, pair[1].payment.payment_date))
    parts = drawn(amount, (item.share.amount for _number, item in likely))
    return [
        {"payment": str(number), "amount": part} for (number, _item), part in zip(likely, parts, strict=True) if part
    ]


def split_money(
    parent: QWidget,
    desk: Desk,
    issuer: Issuer,
    day: date,
    amount: Decimal,
    text: str,
    save: Callable[[list[Share], str], None],
) -> bool:
    offered = run(parent, _("Working…"), lambda: issuers_money.wanting(desk, issuer.id, day))[:_OFFERED]
    choices = {"": ""} | {str(number): _text(item) for number, item in enumerate(offered, 1)}
    payment = Field("payment", N_("Payment"), "choice", 5, choices=choices)
    fields = [
        rows("shares", "", N_("Add a payment"), payment, Field("amount", N_("Amount, ₽"), span=1), as_table=True),
        Field("reason", N_("Reason, if one is asked for"), "text", 6),
    ]

    def submit(typed: Plain) -> None:
        asked = decode(_Asked, typed)
        shares = [offered[row.payment - 1].share._replace(amount=row.amount) for row in asked.shares]
        run(parent, _("Saving…"), lambda: save(shares, asked.reason))

    def describe() -> None:
        try:
            left = amount - total(row.amount for row in decode(_Asked, dialog.form.values()).shares)
        except InputError:
            rest.clear()
        else:
            words = _("Stays unassigned: {amount}") if left >= 0 else _("More than there is by {amount}")
            rest.setText(words.format(amount=wording.roubles(abs(left))))
        dialog.grow()

    rest, values = label(), {"shares": _suggested(offered, issuer, day, amount)}
    title = _("Money from {name}", name=issuer.name)
    dialog = FormDialog(parent, title, fields, submit, values, text=text, verb=_("Record it"), extra=[rest])
    dialog.resize(960, 380)
    dialog.form.changed.connect(describe)
    describe()
    return dialog.ask()
