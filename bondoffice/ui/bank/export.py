"""The dialog that writes one bank file for whatever is ready."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, needs_setting
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.purposes import purpose_of
from bondoffice.core.parties.own_details import Profile
from bondoffice.forms.fields import Field, is_one_of
from bondoffice.forms.settings import PURPOSE, purpose_help
from bondoffice.i18n import N_, _
from bondoffice.progress import Cancelled
from bondoffice.reports.common.states import funding_tag
from bondoffice.services.bank import orders
from bondoffice.services.bank.orders import OrderOptions, Ready, Shown
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.ui.bank.paper import ask_where, hand_over, medium_field
from bondoffice.ui.widgets.basics import Banner, label
from bondoffice.ui.widgets.form import LAYOUT_MS
from bondoffice.ui.widgets.form_dialog import FormDialog, asking_again
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.ticks import TickList

_LONGEST = 44  # a tick's text does not wrap


def _tick(item: Ready, ticked: bool) -> Field:
    title = orders.title_of(item)
    if len(title) > _LONGEST:
        title = title[: _LONGEST // 4] + "…" + title[-_LONGEST * 3 // 4 :]  # the series and the payment come last
    amount = wording.roubles(item.amount) if item.amount else _("tax only")
    funding = funding_tag(item.issue, item.standing)
    text = " · ".join(filter(None, (wording.day(item.pay_on), title, amount, funding and funding.lower())))
    return Field(f"send.{item.obligation_id}", text, "flag", 6, default=ticked)


def _usual_day(desk: Desk, chosen: Sequence[Ready]) -> date:
    return desk.reference.calendar.following(max(desk.today, min(item.pay_on for item in chosen)))


def _tax_in_words(shown: Sequence[Shown]) -> list[str]:
    items = [item.ready for item in shown]
    lines = []
    if tax := total(item.tax for item in items):
        lines.append(_("Tax to the budget: {amount}.", amount=wording.roubles(tax)))
    if sum(bool(item.tax) for item in items) > 1:
        lines.append(_("Each payment's tax is an order of its own."))
    if set_off := total(item.tax_set_off for item in shown if item.ready.tax):
        lines.append(
            _("Tax that was paid in excess before has covered another {amount}.", amount=wording.roubles(set_off))
        )
    return lines


def export_orders(parent: QWidget, desk: Desk, only: Collection[int] | None = None) -> bool:
    """`only` names the obligations to start with. Otherwise it is all that are due by the orders' date."""
    return asking_again(parent, lambda: _ask(parent, desk, only))


def _ask(parent: QWidget, desk: Desk, only: Collection[int] | None) -> bool:
    shown = run(parent, _("Working…"), lambda: orders.to_export(desk))
    if not settings(desk, Profile).accounts:
        raise needs_setting(
            _("Orders need our name, INN and bank account. Enter them under Reference."), "profile/accounts"
        )
    asked = [item.ready for item in shown if only is None or item.ready.obligation_id in only]
    stopped, chosen = orders.stops_of(asked), [item for item in asked if not item.stopped]
    if not chosen:
        raise InputError(*stopped or [_("There is nothing to send: the rest is paid, held or already with the bank.")])
    dialog = ExportDialog(parent, desk, [item for item in shown if not item.ready.stopped], chosen)
    dialog.explain(["\n".join([_("Left out:"), *stopped])] if stopped else [])
    return dialog.ask()


class ExportDialog(FormDialog):
    """`chosen` start ticked. With none, there is no choice and all go."""

    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        shown: Sequence[Shown],
        chosen: Sequence[Ready] = (),
        *,
        title: str = "",
        verb: str = "",
        more: Sequence[Field] = (),
        extra: Sequence[QWidget] = (),
    ) -> None:
        self._owner, self._desk, self._shown, self._has_choice = parent, desk, shown, bool(chosen)
        ready, accounts = [item.ready for item in shown], settings(desk, Profile).accounts
        self._usual = usual = orders.usual_options(desk, _usual_day(desk, chosen or ready))
        self._sent: tuple[list[PaymentOrder], Path] | None = None
        fields = [_tick(item, item in chosen and item.pay_on <= usual.day) for item in ready if chosen]
        if any(item.tax for item in ready):
            fields.append(Field("with_tax", N_("Include the order for the tax"), "flag", 6, default=True))
        choices = {item.account: f"{item.account}, {item.bank}" for item in accounts}
        fields += [
            Field("account", N_("From the account"), "choice", 4, choices=choices),
            Field("day", N_("Orders dated"), "date", 2),
            replace(medium_field(), span=4),
            Field("first_number", N_("First order's number"), span=2),
            *more,
            Field("reword", N_("Change the wording of the purpose"), "flag"),
            replace(PURPOSE, when=is_one_of("reword", True)),
        ]
        self._summary, self._ticks, self._notes = label(wrap=True), TickList({}, "warn"), Banner()
        super().__init__(
            parent,
            title or _("Payment orders for the bank"),
            fields,
            self._export,
            vars(usual) | {"with_tax": None},
            verb=verb or _("Save the file…"),
            extra=[self._summary, self._notes, self._ticks, *extra],
            grave=not chosen,
        )
        self.form.input("purpose").setToolTip(purpose_help())
        self.resize(900, self.height())
        self.form.changed.connect(self._describe)
        self._describe()
        self.lead.show()

    def explain(self, paragraphs: Sequence[str]) -> None:
        self.intro.setText("\n".join(paragraphs))
        self.intro.setVisible(bool(paragraphs))

    def points(self, seen: Sequence[Shown]) -> list[str]:
        return orders.ticks_of((item.ready for item in seen), with_tax=bool(self.form.values().get("with_tax")))

    def notes(self, seen: Sequence[Shown], day: date) -> list[str]:
        return [wording.first_few(orders.notes_of([item.ready for item in seen], day), 5, "\n")]

    def try_out(self, options: OrderOptions, seen: Sequence[Shown]) -> list[PaymentOrder]:
        return orders.try_out(self._desk, options, seen)

    def send(self, options: OrderOptions, path: Path, seen: Sequence[Shown]) -> list[PaymentOrder]:
        return orders.export_orders(self._desk, options, path, [item.ready.obligation_id for item in seen], seen)

    def _seen(self, typed: Plain) -> list[Shown]:
        return [i for i in self._shown if not self._has_choice or typed["send"].get(str(i.ready.obligation_id))]

    def _purpose(self, typed: Plain) -> str:
        return str(typed.get("purpose", "")) if typed.get("reword") else self._usual.purpose

    def _export(self, typed: Plain) -> None:
        given = {key: value for key, value in typed.items() if key in vars(self._usual)}
        options = decode(OrderOptions, given if typed.get("reword") else given | {"purpose": self._usual.purpose})
        if options.first_number == self._usual.first_number:  # a colleague may have used it meanwhile
            options = replace(options, first_number=None)
        seen = self._seen(typed)
        prepared = run(self._owner, _("Working…"), lambda: self.try_out(options, seen))
        if not prepared:
            raise InputError(_("Tick at least one payment."))
        if len(self._ticks.ticked()) < len(self._ticks.boxes):
            QTimer.singleShot(LAYOUT_MS, self, lambda: self._inputs.ensureWidgetVisible(self._ticks))
            raise InputError(_("Tick each point above to show that you have checked it."))
        path = ask_where(self, typed["medium"], options.day, prepared[0].number)
        if path is None:
            raise Cancelled
        self._sent = run(self._owner, _("Saving…"), lambda: self.send(options, path, seen)), path

    def _describe(self) -> None:
        typed = self.form.values()
        seen = self._seen(typed)
        amount, lines = total(item.ready.amount for item in seen), []
        if typed.get("with_tax") and (tax := total(item.ready.tax for item in seen)):
            sums = _("To the holders: {amount}.", amount=wording.roubles(amount))
            lines.append(" ".join([sums, *_tax_in_words(seen)]))
            amount += tax
        if order := next((item.first_order(self._purpose(typed)) for item in seen if item.orders), None):
            text = _("The order to {name} will read: {purpose}")
            lines.append(text.format(name=order.payee.name, purpose=purpose_of(order)))
        self.lead.setText(_("Payment orders for {amount}", amount=wording.roubles(amount)))
        self._ticks.show_points({text: text for text in self.points(seen)})
        self._notes.say("\n".join(filter(None, self.notes(seen, self.form.input("day").day() or self._usual.day))))
        self._summary.setText("\n".join(lines))
        self.grow()

    def hand_over(self, sent: list[PaymentOrder], path: Path) -> None:
        hand_over(self._owner, self._desk, sent, path)

    def ask(self) -> bool:
        accepted = super().ask()
        if self._sent:
            self.hand_over(*self._sent)
        return accepted
