"""The dialog that writes one bank file for whatever is ready."""

from collections.abc import Collection
from datetime import date

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.purposes import purpose_of, wording_for
from bondoffice.core.parties.banks import name_and_city
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.forms.fields import Field
from bondoffice.forms.settings import PURPOSE, purpose_help
from bondoffice.i18n import N_, _, ngettext
from bondoffice.progress import Cancelled
from bondoffice.services import orders
from bondoffice.services.desk import Desk
from bondoffice.services.last_look import changed_since_approval
from bondoffice.services.ledger import tax_owed
from bondoffice.services.orders import Ready
from bondoffice.services.register_tax import tax_out_of_date
from bondoffice.services.settings import settings
from bondoffice.ui.widgets.basics import Banner, label
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.messages import ask_save, confirm, toast
from bondoffice.ui.widgets.runner import run

_LONGEST = 44  # a tick's text does not wrap


def _tick(item: Ready, ticked: bool) -> Field:
    title = orders.title_of(item)
    if len(title) > _LONGEST:
        title = title[: _LONGEST // 4] + "…" + title[-_LONGEST * 3 // 4 :]  # the series and the payment come last
    amount = wording.roubles(item.amount) if item.amount else _("tax only")
    return Field(
        f"send.{item.obligation_id}", f"{wording.day(item.pay_on)} · {title} · {amount}", "flag", 6, default=ticked
    )


def _usual_day(desk: Desk, chosen: list[Ready]) -> date:
    return desk.reference.calendar.following(max(desk.today, min(item.pay_on for item in chosen)))


def _confirm_cities(parent: QWidget, payer: Payee, prepared: list[PaymentOrder]) -> None:
    """Lists seldom give a bank's city, so its absence holds no money back."""
    sides = (payer, *(order.payee for order in prepared))
    if banks := sorted({side.bank for side in sides if not name_and_city(side.bank, side.bic)[1]}):
        text = _(
            "The book knows no city for: {banks}. Your bank's program may fill it in from the BIC, or turn the order "
            "down. To give it, end the bank's name with the city, as in “АО Банк, г. Тула”, in our details or in "
            "those of any one payee at that bank.",
            banks=wording.first_few(banks),
        )
        if not confirm(parent, text, _("Go on without the city")):
            raise Cancelled


def _tax_in_words(desk: Desk, items: list[Ready]) -> list[str]:
    ids = {item.obligation_id for item in items}
    debts = [debt for debt in tax_owed(desk).debts if debt.register.obligation_id in ids and debt.ready]
    lines = []
    if tax := total(item.tax for item in items):
        lines.append(_("Tax, of people and companies together: {amount}.", amount=wording.roubles(tax)))
    if sum(bool(item.tax) for item in items) > 1:
        lines.append(_("Each payment's tax is an order of its own."))
    if set_off := total(debt.set_off for debt in debts):
        lines.append(_("It is less by {amount} that was paid in excess before.", amount=wording.roubles(set_off)))
    return lines


def _stale_tax_text(lines: list[str]) -> str:
    text = _(
        "The tax approved for the year no longer fits the year's income. {holders}. To put that right in this "
        "payment, cancel its register and approve it again."
    )
    return text.format(holders=wording.first_few(list(dict.fromkeys(lines)), 3, "; ")) if lines else ""


def export_orders(parent: QWidget, desk: Desk, only: Collection[int] | None = None) -> bool:
    """`only` names the obligations to start with. Otherwise it is all that are due by the orders' date."""
    accounts = settings(desk, Profile).accounts
    if not accounts:
        raise InputError(_("Orders need our name, INN and bank account. Enter them under Reference."))
    everything = run(parent, _("Working…"), lambda: orders.ready_to_send(desk))
    asked = [item for item in everything if only is None or item.obligation_id in only]
    stopped = [f"{orders.title_of(item)}: {item.stopped}" for item in asked if item.stopped]
    ready, chosen = [item for item in everything if not item.stopped], [item for item in asked if not item.stopped]
    if not chosen:
        raise InputError(*stopped or [_("There is nothing to send: the rest is paid, held or already with the bank.")])
    usual = orders.usual_options(desk, _usual_day(desk, chosen))
    fields = [_tick(item, item in chosen and item.pay_on <= usual.day) for item in ready]
    if any(item.tax for item in ready):
        fields.append(Field("with_tax", N_("Include the order for the tax"), "flag", 6, default=True))
    choices = {item.account: f"{item.account}, {item.bank}" for item in accounts}
    fields += [
        Field("account", N_("From the account"), "choice", 6, choices=choices),
        Field("day", N_("Orders dated"), "date"),
        Field("first_number", N_("First order's number")),
        PURPOSE,
    ]

    def ticked(typed: Plain) -> list[Ready]:
        return [item for item in ready if typed["send"].get(str(item.obligation_id))]

    def submit(typed: Plain) -> None:
        ids = [item.obligation_id for item in ticked(typed)]
        options = decode(orders.OrderOptions, {key: value for key, value in typed.items() if key != "send"})
        prepared, _data = run(parent, _("Working…"), lambda: orders.prepare_orders(desk, options, ids))
        if not prepared:
            raise InputError(_("Tick at least one payment."))
        ours = next(item for item in accounts if item.account == options.account)
        _confirm_cities(dialog, settings(desk, Profile).payer(ours), prepared)
        path = ask_save(dialog, _("Save as"), f"1c_to_kl {options.day} {options.first_number}", ".txt")
        if path is None:
            raise Cancelled
        sent = run(parent, _("Saving…"), lambda: orders.export_orders(desk, options, path, ids))
        toast(parent, ngettext("Exported {n} order", "Exported {n} orders", len(sent)))

    def describe() -> None:
        typed = dialog.form.values()
        items, day = ticked(typed), dialog.form.input("day").day()
        amount = total(item.amount for item in items)
        if typed.get("with_tax"):
            amount += total(item.tax for item in items)
        sample = (items or ready)[0]
        words = wording_for(typed.get("purpose", ""), sample.issue.terms, sample.standing.payment)
        is_whole = sample.issue.terms.role == "issuer"
        bonds = sample.standing.payment.bonds if is_whole else 100
        example = purpose_of(PaymentOrder(None, usual.day, Payee(""), ZERO, quantity=bonds, wording=words))
        lines = [_("The file will hold orders for {amount}.", amount=wording.roubles(amount))]
        if typed.get("with_tax"):
            lines += _tax_in_words(desk, items)
        if any(item.amount for item in items) or not items:
            text = _("A purpose will read: {example}") if is_whole else _("A made-up holder's purpose: {example}")
            lines.append(text.format(example=example))
        early = _("{payment} is approved for {day}, and goes out earlier.")
        lines += [
            early.format(payment=orders.title_of(i), day=wording.day(i.pay_on)) for i in items if day and day < i.pay_on
        ]
        other_year = _("{payment} is taxed as income of {year}. Paid in another year, its tax may need a correction.")
        lines += [
            other_year.format(payment=orders.title_of(i), year=i.pay_on.year)
            for i in items
            if day and day.year != i.pay_on.year and i.amount and i.standing.record.summary.tax
        ]
        changed = list(dict.fromkeys(line for item in items for line in new_accounts[item.obligation_id]))
        warning.say(wording.first_few([_("Accounts changed since approval:"), *changed], 9, "\n") if changed else "")
        tax_warning.say(_stale_tax_text([line for item in items if item.amount for line in stale[item.obligation_id]]))
        summary.setText("\n".join(lines))

    new_accounts = run(
        parent, _("Working…"), lambda: {i.obligation_id: changed_since_approval(desk, i.standing) for i in ready}
    )
    stale = run(parent, _("Working…"), lambda: {i.obligation_id: tax_out_of_date(desk, i.standing) for i in ready})
    summary, warning, tax_warning = label(wrap=True), Banner(), Banner()
    text = "\n".join([_("Left out:"), *stopped]) if stopped else ""
    title, values = _("Payment orders for the bank"), vars(usual) | {"with_tax": None}
    dialog = FormDialog(
        parent,
        title,
        fields,
        submit,
        values,
        text=text,
        verb=_("Save the file…"),
        extra=[warning, tax_warning, summary],
    )
    dialog.form.input("purpose").setToolTip(purpose_help())
    dialog.form.changed.connect(describe)
    describe()
    return dialog.ask()
