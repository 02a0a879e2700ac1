"""Sending what is ready to the bank, across the book, in one file."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError, needs_setting, refusal, refuse_errors
from bondoffice.core.ledger.accounts import Sendable
from bondoffice.core.ledger.batching import orders_for
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.ledger.payment_doubts import Doubt
from bondoffice.core.ledger.purposes import comparable, refund_wording, tax_refunds, with_numbers_of, wording_for
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.issue import Issue
from bondoffice.core.parties.banking import MAX_ORDER_NUMBER, Banking, check_banking
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.i18n import N_, _
from bondoffice.progress import collector_paused
from bondoffice.services.bank import lost_orders
from bondoffice.services.bank.bank_files import write_bank_file
from bondoffice.services.bank.before_money_leaves import Evidence
from bondoffice.services.book.desk import Desk, changes_book, reads_book
from bondoffice.services.book.edits import changed_meanwhile
from bondoffice.services.book.settings import put_settings, settings
from bondoffice.services.ledger import holds, ledger
from bondoffice.services.ledger.unsent import tax_orders
from bondoffice.store.ledger import orders as stored
from bondoffice.writers.bank_orders import orders_file

_ANY_PURPOSE = "{payment}"


class Ready(NamedTuple):
    """What one payment has to send, less any sums that are stopped."""

    obligation_id: int
    issue: Issue
    standing: Standing
    amount: Decimal
    tax: Decimal
    pay_on: date
    evidence: Evidence

    @property
    def stopped(self) -> bool:
        return bool(self.evidence.stopped) or not (self.amount or self.tax)


@dataclass(frozen=True)
class OrderOptions:
    day: date
    account: str
    first_number: int | None  # none for the next that is free
    purpose: str
    with_tax: bool = False


def usual_options(desk: Desk, day: date) -> OrderOptions:
    accounts, banking = settings(desk, Profile).accounts, settings(desk, Banking)
    return OrderOptions(day, accounts[0].account if accounts else "", banking.next_number, banking.purpose)


@reads_book
def ready_to_send(desk: Desk) -> list[Ready]:
    debts, found = ledger.tax_owed(desk).debts, []
    for issue, standing in ledger.recorded_standings(desk):
        record = standing.record
        if not record.registers:
            continue
        latest = record.registers[-1]
        tax = total(debt.ready for debt in debts if debt.register.obligation_id == latest.obligation_id)
        if not (record.summary.ready or tax):
            continue
        evidence = Evidence(desk, issue, standing)
        amount = record.summary.ready - total(order.amount for order in evidence.stopped_orders if order.parts)
        tax -= total(order.amount for order in evidence.stopped_orders if order.tax_kind)
        found.append(Ready(latest.obligation_id, issue, standing, amount, tax, latest.frozen.pay_on, evidence))
    return sorted(found, key=lambda item: item.pay_on)


def _payer(desk: Desk, number: str) -> Payee:
    profile = settings(desk, Profile)
    account = next((item for item in profile.accounts if item.account == number), None)
    if account is None:
        raise needs_setting(
            _("Orders need our name, INN and bank account. Enter them under Reference."), "profile/accounts"
        )
    return profile.payer(account)


def _to_holders(desk: Desk, item: Ready, options: OrderOptions) -> list[PaymentOrder]:
    if not item.amount:
        return []
    latest = item.standing.record.registers[-1]
    first: list[Sendable] = []
    further: list[Sendable] = []
    refunds: list[Sendable] = []
    found = ledger.open_ledger(desk, item.obligation_id)
    set_off: dict[int, Decimal] = defaultdict(Decimal)
    for settlement in found.facts.settlements:
        if settlement.kind == "set-off":
            set_off[settlement.ref.holder_id] += settlement.amount
    stopped = {part.ref for order in item.evidence.stopped_orders for part in order.parts}
    taken_off = tax_refunds(found.facts.entitlements) if len(item.standing.record.registers) > 1 else {}
    for account in found.accounts:
        had_money = account.with_bank or account.paid != set_off.get(account.ref.holder_id, 0)
        later = refunds if account.owed <= taken_off.get(account.ref.holder_id, 0) else further
        (later if had_money else first).extend(s for s in account.sendable if not s.hold and s.ref not in stopped)
    orders, terms = [], with_numbers_of(latest.frozen.terms, item.issue.terms)
    for sendable, words in (
        (first, wording_for(options.purpose, terms, latest.payment)),
        (further, wording_for(options.purpose, terms, latest.payment, top_up=True)),
        (refunds, refund_wording(terms, latest.payment)),
    ):
        orders += orders_for(sendable, item.obligation_id, options.day, words, found.facts.currency_code)
    whole, less = (wording_for(options.purpose, terms, latest.payment, set_off=flag) for flag in (False, True))
    reduced = {holder_id for holder_id, amount in set_off.items() if amount > 0}
    return [
        order._replace(wording=order.wording.replace(whole, less))
        if reduced and any(part.ref.holder_id in reduced for part in order.parts)
        else order
        for order in orders
    ]


def _banking(desk: Desk, options: OrderOptions) -> Banking:
    first = settings(desk, Banking).next_number if options.first_number is None else options.first_number
    banking = replace(settings(desk, Banking), purpose=options.purpose, next_number=first)
    refuse_errors(replace(p, key=p.key.replace("next_", "first_")) for p in check_banking(banking))
    return banking


@collector_paused()
def prepare_orders(
    desk: Desk, options: OrderOptions, only: Collection[int] | None = None
) -> tuple[list[PaymentOrder], bytes]:
    """The orders and their file, for the obligations named or else for all that are not stopped."""
    _payer(desk, options.account)
    _banking(desk, options)
    wanted = [item for item in ready_to_send(desk) if item.standing.record.summary.ready or options.with_tax]
    wanted = [item for item in wanted if only is None or item.obligation_id in only]
    stopped = [item for item in wanted if item.stopped]
    if stopped and (only is not None or all(item.evidence.stopped for item in wanted)):
        raise InputError(*stops_of(stopped))
    orders: list[PaymentOrder] = []
    for item in (item for item in wanted if not item.stopped):
        orders += _to_holders(desk, item, options)
        if options.with_tax:
            stopped_taxes = {order.tax_kind for order in item.evidence.stopped_orders}
            orders += (o for o in tax_orders(desk, item.obligation_id, options.day) if o.tax_kind not in stopped_taxes)
    return numbered(desk, orders, options) if orders else ([], b"")


def numbered(desk: Desk, orders: Sequence[PaymentOrder], options: OrderOptions) -> tuple[list[PaymentOrder], bytes]:
    """With their file."""
    payer, banking = _payer(desk, options.account), _banking(desk, options)
    numbers = [(banking.next_number + offset - 1) % MAX_ORDER_NUMBER + 1 for offset in range(len(orders))]
    taken = stored.numbers_taken(desk.book, stored.Batch("", options.day, options.account), numbers)
    if taken := taken or sorted(lost_orders.numbers(desk) & set(numbers)):
        message = _("Order number {number} has already been used this year. Start from a higher one.", number=taken[-1])
        raise refusal(message, "first_number")
    orders = [order._replace(number=number) for order, number in zip(orders, numbers, strict=True)]
    return orders, orders_file(orders, payer, banking, datetime.now())


def title_of(item: Ready) -> str:
    return item.issue.title_of(item.standing.payment)


def said_once(said: Iterable[tuple[str, str]]) -> list[str]:
    """Of titles and texts: each text once, after the payments that it is about."""
    titles: dict[str, list[str]] = defaultdict(list)
    for title, text in said:
        titles[text].append(title)
    return [f"{'; '.join(own)}: {text}" for text, own in titles.items()]


def stops_of(items: Iterable[Ready]) -> list[str]:
    return said_once((title_of(item), text) for item in items for text in item.evidence.stops)


def ticks_of(items: Iterable[Ready], *, with_tax: bool) -> list[str]:
    def doubts(item: Ready) -> Iterator[Doubt]:
        yield from item.evidence.at_export() if item.amount else ()
        yield from item.evidence.tax_doubts if item.tax and with_tax else ()

    return said_once((title_of(item), str(doubt)) for item in items for doubt in doubts(item))


def notes_of(items: Iterable[Ready], day: date) -> list[str]:
    going = [item for item in items if item.amount]
    notes = said_once((title_of(item), text) for item in going for text in item.evidence.export_notes(day))
    return notes + list(dict.fromkeys(text for item in going for text in item.evidence.bank_doubts))


class Shown(NamedTuple):
    """One payment as the export dialog showed it."""

    ready: Ready
    ticks: list[str]
    orders: list[PaymentOrder]
    tax_set_off: Decimal = ZERO  # of all its tax, what an earlier excess has covered

    def first_order(self, purpose: str) -> PaymentOrder:
        """As it will be worded."""
        order, latest = self.orders[0], self.ready.standing.record.registers[-1]
        terms = with_numbers_of(latest.frozen.terms, self.ready.issue.terms)
        for way in ({}, {"top_up": True}, {"set_off": True}):
            code = order.wording.removesuffix(wording_for(_ANY_PURPOSE, terms, latest.payment, **way))
            if not comparable(code):  # nothing is left but a non-resident's currency code
                return order._replace(wording=code + wording_for(purpose, terms, latest.payment, **way))
        return order  # a refund of tax has its own words


@reads_book
def to_export(desk: Desk) -> list[Shown]:
    return [_shown(desk, item) for item in ready_to_send(desk)]


def _shown(desk: Desk, item: Ready) -> Shown:
    sent = [] if item.stopped else _to_holders(desk, item, OrderOptions(date.min, "", 0, _ANY_PURPOSE))
    notes_of([item], desk.today)  # worked out now, so that typing in the dialog never waits for them
    debts = (debt for debt in ledger.tax_owed(desk).debts if debt.register.obligation_id == item.obligation_id)
    return Shown(
        item,
        ticks_of([item], with_tax=True),
        sent,
        total(debt.set_off for debt in debts),
    )


def _require_as_shown(desk: Desk, shown: Sequence[Shown]) -> None:
    if not (shown and desk.colleagues_changes):
        return
    ready, changes = {item.obligation_id: item for item in ready_to_send(desk)}, []
    for was in shown:
        item = ready.get(was.ready.obligation_id)
        now = _shown(desk, item) if item else Shown(was.ready._replace(amount=ZERO, tax=ZERO), [], [])
        if (now.orders, now.ready.tax) != (was.orders, was.ready.tax) or not set(now.ticks) <= set(was.ticks):
            sums = (wording.roubles(side.ready.amount + side.ready.tax) for side in (was, now))
            changes += [f"{title_of(was.ready)}: {' → '.join(sums)}", *stops_of([item] if item else [])]
            changes += [text for text in now.ticks if text not in was.ticks]
    if changes:
        raise changed_meanwhile(changes)


@reads_book
def try_out(desk: Desk, options: OrderOptions, shown: Sequence[Shown]) -> list[PaymentOrder]:
    """Every check of an export, before the user is asked where to save it."""
    _require_as_shown(desk, shown)
    return prepare_orders(desk, options, [item.ready.obligation_id for item in shown])[0]


@changes_book
def export_orders(
    desk: Desk, options: OrderOptions, path: Path, only: Collection[int] | None = None, shown: Sequence[Shown] = ()
) -> list[PaymentOrder]:
    """With nothing to send, no file is written."""
    _require_as_shown(desk, shown)
    orders, data = prepare_orders(desk, options, only)
    return send(desk, orders, data, options, path) if orders else []


def send(desk: Desk, orders: list[PaymentOrder], data: bytes, options: OrderOptions, path: Path) -> list[PaymentOrder]:
    """Inside a change. The orders go into the book, and their file to the path."""
    batch = stored.new_batch(options.day, options.account)
    issues = {ledger.all_obligations(desk)[order.obligation_id].issue_id for order in orders}
    following = (orders[-1].number or 0) % MAX_ORDER_NUMBER + 1
    values = {"count": len(orders), "amount": total(order.amount for order in orders), "file": path.name}
    lost_orders.keep_copy_of_new(desk, batch, orders)
    message = N_("Exported payment orders ({count}) for {amount} ₽ to {file}")
    with desk.action(message, issues.pop() if len(issues) == 1 else None, **values):
        orders = stored.add(desk.book, batch, orders)
        put_settings(desk, replace(settings(desk, Banking), next_number=following, purpose=options.purpose))
    desk.on_failure(write_bank_file(desk, path, data))  # a file that the book knows nothing of could be paid twice
    return orders


def orders_between(desk: Desk, first: date, last: date) -> list[PaymentOrder]:
    return stored.dated(desk.book, first, last)


def orders_by_id(desk: Desk, ids: Sequence[int]) -> list[PaymentOrder]:
    if not (found := stored.by_ids(desk.book, ids)):
        raise InputError(_("Choose a row in the table first."))
    return found


@changes_book
def write_again(desk: Desk, ids: Sequence[int], path: Path) -> None:
    """For a file that was lost on its way: the same orders under the same numbers, which are no new facts."""
    orders = orders_by_id(desk, ids)
    for order in orders:
        if progress_of(order).with_bank != order.amount:
            message = _("The order to {name} for {amount} is no longer waiting for the bank. Leave it out.")
            raise InputError(message.format(name=order.payee.name, amount=wording.roubles(order.amount)))
        held = holds.held(desk, order.obligation_id)
        if why := next((held[part.ref.holder_id] for part in order.parts if part.ref.holder_id in held), ""):
            raise InputError(_("{name} is held ({reason}). Leave that order out.", name=order.payee.name, reason=why))
    if len({order.our_account for order in orders}) > 1:
        raise InputError(_("These orders go from different accounts. Choose those of one."))
    payer = _payer(desk, orders[0].our_account or usual_options(desk, desk.today).account)
    data = orders_file(orders, payer, settings(desk, Banking), datetime.now())
    with desk.action(N_("Wrote payment orders ({count}) again to {file}"), count=len(orders), file=path.name):
        desk.on_failure(write_bank_file(desk, path, data, again=True))
