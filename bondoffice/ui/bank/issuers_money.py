"""What can be done with an issuer's money: assigning it, taking our fee, and sending it back."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from bondoffice.core.accounts.held import PaymentRef
from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.problems import InputError, needs_setting
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.funding import Credit
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.issuers import Issuer
from bondoffice.core.parties.own_details import Profile
from bondoffice.forms.fields import Field, is_one_of
from bondoffice.i18n import N_, _
from bondoffice.progress import Cancelled
from bondoffice.services.accounts import returns
from bondoffice.services.accounts.returns import Returnable
from bondoffice.services.bank.orders import OrderOptions, usual_options
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.issues.issuers import get_issuer
from bondoffice.services.ledger import issuers_money, ledger
from bondoffice.services.ledger.journal import closed_through
from bondoffice.services.registers.register_doubts import own_account
from bondoffice.ui.bank.paper import ask_where, hand_over, medium_field
from bondoffice.ui.bank.splitting import split_money
from bondoffice.ui.issues.issuer_details import edit_issuer
from bondoffice.ui.widgets.basics import MenuEntry, label
from bondoffice.ui.widgets.form_dialog import DAY, REASON, FormDialog
from bondoffice.ui.widgets.messages import confirm, message_box
from bondoffice.ui.widgets.runner import run

_AMOUNT = Field("amount", N_("Amount, ₽"))


@dataclass(frozen=True)
class _Fee:
    day: date
    amount: Decimal
    note: str = ""


@dataclass(frozen=True)
class _FeeTakenBack:
    fee: int
    reason: str


@dataclass(frozen=True)
class _Return:
    source: int
    to: str
    account: str
    day: date
    first_number: int
    purpose: str = ""
    amount: Decimal | None = None
    reason: str = ""


@dataclass(frozen=True)
class _Unassigned:
    amount: Decimal
    reason: str


def unassign(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> None:
    most = run(parent, _("Working…"), lambda: issuers_money.releasable(desk, issue, payment))
    if not most:
        raise InputError(_("This payment has no money from a statement that has not gone out."))

    def submit(typed: Plain) -> None:
        asked = decode(_Unassigned, typed)
        run(parent, _("Saving…"), lambda: issuers_money.unassign(desk, issue, payment, asked.amount, asked.reason))

    text = _("{payment}: this sum is again the issuer's unassigned money.", payment=issue.title_of(payment))
    fields, title = [Field("amount", N_("Amount, ₽")), REASON], _("Unassign money")
    FormDialog(parent, title, fields, submit, {"amount": most}, text=text, verb=title, grave=True).ask()


def _unassigned(desk: Desk, issuer: Issuer) -> tuple[Decimal, str]:
    if (amount := issuers_money.unassigned(desk, issuer.id)) <= 0:
        message = _("{name} has no unassigned money. It comes from a statement: match the credit on the Bank page.")
        raise InputError(message.format(name=issuer.name))
    return amount, _("Unassigned: {amount}", amount=wording.roubles(amount))


def _assign(parent: QWidget, desk: Desk, issuer: Issuer) -> None:
    amount, text = _unassigned(desk, issuer)
    split_money(parent, desk, issuer, desk.today, amount, text, partial(issuers_money.assign, desk, issuer.id))


def _unassign(parent: QWidget, desk: Desk, chosen: PaymentRef | None) -> None:
    if not (chosen and all(chosen)):
        raise InputError(_("Choose a payment."))
    unassign(parent, desk, *ledger.payment_in(desk, *chosen))


def _charge_fee(parent: QWidget, desk: Desk, issuer: Issuer, rest: Credit | None = None) -> None:
    def submit(typed: Plain) -> None:
        fee = decode(_Fee, typed)
        run(parent, _("Saving…"), lambda: issuers_money.charge_fee(desk, issuer.id, fee.day, fee.amount, fee.note))

    text, fields = (
        f"{issuer.name} · {_unassigned(desk, issuer)[1]}",
        [DAY, _AMOUNT, Field("note", N_("Note"), "text", 6)],
    )
    came = rest.day if rest else max(credit.day for credit in issuers_money.money_of(desk, issuer.id).left())
    values: Plain = {"day": came if (closed_through(desk) or date.min) < came <= desk.today else desk.today}
    values |= {"amount": rest.rest} if rest else {}
    FormDialog(parent, _("Our fee"), fields, submit, values, text=text, verb=_("Record it")).ask()


def _take_back_fee(parent: QWidget, desk: Desk, issuer: Issuer) -> None:
    choices = {
        str(fee.id): " · ".join(filter(None, (wording.day(fee.day), wording.roubles(fee.amount), fee.note)))
        for fee in reversed(issuers_money.fees_of(desk, issuer.id))
    }
    if not choices:
        raise InputError(_("No fee has been charged to {name}.", name=issuer.name))

    def submit(typed: Plain) -> None:
        asked = decode(_FeeTakenBack, typed)
        run(parent, _("Saving…"), lambda: issuers_money.take_back_fee(desk, issuer.id, asked.fee, asked.reason))

    fields, title = [Field("fee", N_("Our fee"), "choice", 6, choices=choices), REASON], _("Take back a fee")
    FormDialog(parent, title, fields, submit, text=issuer.name, verb=title, grave=True).ask()


def _source_text(desk: Desk, source: Returnable) -> str:
    amount = wording.roubles(source.amount)
    if not source.obligation_id:
        return _("Unassigned: {amount}", amount=amount)
    text = _("{amount} not paid to {name}") if source.holder_id else _("{amount} left over")
    if source.tax:
        amount = _("{amount} (with tax of {tax})", amount=amount, tax=wording.roubles(source.tax))
    title = ledger.titles_of(desk, [source.obligation_id])[source.obligation_id]
    return f"{text.format(amount=amount, name=source.holder)} · {title}"


def _their_accounts(parent: QWidget, desk: Desk, issuer_id: int) -> dict[str, str]:
    while True:
        issuer = get_issuer(desk, issuer_id)
        used = returns.paid_from(desk, issuer)
        if issuer.accounts:
            if all(barred := [own_account(desk, item.account) for item in issuer.accounts]):
                raise InputError(barred[0])
            mark = f" · {_('its money came from this account')}"
            accounts = sorted(issuer.accounts, key=lambda item: item.account not in used)
            return {i.account: f"{i.account}, {i.bank}{mark if i.account in used else ''}" for i in accounts}
        text = _("The order needs the account of {name}. Enter it in the issuer's details.", name=issuer.name)
        if latest := next(iter(used.values()), None):
            text += "\n\n" + _("Its money came from account {account}, which is filled in.", account=latest.account)
        if not (confirm(parent, text, _("Edit details…")) and edit_issuer(parent, desk, issuer_id, latest)):
            raise Cancelled


def _return_fields(desk: Desk, theirs: dict[str, str], sources: list[Returnable]) -> list[Field]:
    ours = settings(desk, Profile).accounts
    if not ours:
        raise needs_setting(
            _("Orders need our name, INN and bank account. Enter them under Reference."), "profile/accounts"
        )
    is_claim = is_one_of("source", *(str(place) for place, source in enumerate(sources) if source.holder_id))
    named = {str(place): _source_text(desk, source) for place, source in enumerate(sources)}
    return [
        Field("source", N_("What goes back"), "choice", 6, choices=named),
        Field("amount", N_("Amount, ₽"), span=6, hint=N_("all of it"), when=lambda form: not is_claim(form)),
        Field("reason", N_("Reason"), "text", 6, when=is_claim),
        Field("to", N_("To the issuer's account"), "choice", 6, choices=theirs),
        Field(
            "account", N_("From the account"), "choice", 6, choices={i.account: f"{i.account}, {i.bank}" for i in ours}
        ),
        DAY,
        Field("first_number", N_("Order's number")),
        Field("purpose", N_("Purpose"), "long", 6),
        medium_field(),
    ]


def _return(parent: QWidget, desk: Desk, issuer: Issuer, rest: Credit | None = None) -> None:
    sources = run(parent, _("Working…"), lambda: returns.returnable(desk, issuer.id))
    if not sources:
        raise InputError(_("We hold nothing of {name} that is left over or could not be paid.", name=issuer.name))
    theirs = _their_accounts(parent, desk, issuer.id)
    usual = usual_options(desk, desk.reference.calendar.following(desk.today))

    done: list[tuple[PaymentOrder, Path]] = []

    def submit(typed: Plain) -> None:
        asked = decode(_Return, {key: value for key, value in typed.items() if key != "medium"})
        number = None if asked.first_number == usual.first_number else asked.first_number
        what = desk, issuer.id, sources[asked.source], OrderOptions(asked.day, asked.account, number, asked.purpose)
        check = partial(returns.prepare_return, *what, to=asked.to, amount=asked.amount, reason=asked.reason)
        (order,), _file = run(parent, _("Working…"), check)
        if (path := ask_where(dialog, typed["medium"], asked.day, order.number)) is None:
            raise Cancelled
        sent = run(parent, _("Saving…"), partial(returns.return_to_issuer, *what, path, **check.keywords))
        done.append((sent, path))

    def describe() -> None:
        source = sources[int(dialog.form.input("source").value())]
        effect.setVisible(bool(source.holder_id))
        dialog.form.input("purpose").set_value(returns.usual_purpose(desk, issuer.id, source))
        dialog.grow()

    effect = label(_("The sum due will be reversed; the holder then claims it from the issuer."), wrap=True)
    fields, title = _return_fields(desk, theirs, sources), _("Return to the issuer")
    values: Plain = {"day": usual.day, "first_number": usual.first_number}
    values |= {"amount": rest.rest} if rest else {}
    dialog = FormDialog(
        parent, title, fields, submit, values, text=issuer.name, verb=_("Save the file…"), extra=[effect]
    )
    dialog.resize(780, dialog.height())
    dialog.form.input("source").currentIndexChanged.connect(describe)
    describe()
    dialog.take_as_unedited()
    dialog.ask()
    for order, path in done:
        hand_over(parent, desk, [order], path)


def offer_rest(parent: QWidget, desk: Desk, issuer: Issuer, line_id: int) -> None:
    """Just after a credit is split."""
    rest = next((item for item in issuers_money.money_of(desk, issuer.id).left() if item.line_id == line_id), None)
    if rest is None:
        return
    text = _("{amount} from {name} stays unassigned. You will find it under Accounts → Issuers → Unassigned money.")
    box = message_box(parent, text.format(amount=wording.roubles(rest.rest), name=issuer.name))
    ways: dict[str, Callable[..., None]] = {_("Take it as our fee…"): _charge_fee, _("Return it…"): _return}
    chosen: list[str] = []
    for title in ways:
        box.addButton(title, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(_("Leave it unassigned"), QMessageBox.ButtonRole.RejectRole))
    box.buttonClicked.connect(lambda clicked: chosen.append(clicked.text()))
    box.exec()
    if chosen and chosen[0] in ways:
        ways[chosen[0]](parent, desk, issuer, rest)


def money_entries(
    parent: QWidget, desk: Desk, issuer: Issuer | None, payment: Callable[[], PaymentRef | None]
) -> list[MenuEntry]:
    if issuer is None:
        return []
    return [
        (_("Assign to payments…"), partial(_assign, parent, desk, issuer)),
        (_("Our fee") + "…", partial(_charge_fee, parent, desk, issuer)),
        (_("Return to the issuer") + "…", partial(_return, parent, desk, issuer)),
        None,
        (_("Unassign money") + "…", lambda: _unassign(parent, desk, payment())),
        (_("Take back a fee") + "…", partial(_take_back_fee, parent, desk, issuer)),
    ]
