"""Saying what an unmatched statement line is, setting it aside, or taking a match back."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta
from typing import NamedTuple

from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.history import Change
from bondoffice.core.common.money import apportion, total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.accounts import Account
from bondoffice.core.ledger.deal_money import DealDay, DealMoney
from bondoffice.core.ledger.facts import OtherSettlement, PaymentOrder
from bondoffice.core.ledger.funding import Share
from bondoffice.core.ledger.orders import credited, debited
from bondoffice.core.ledger.statements import (
    LOOK_BACK,
    BankLine,
    Match,
    adding_up,
    is_to,
    matched,
)
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.issuers import Issuer
from bondoffice.i18n import N_, _
from bondoffice.services.bank.orders import orders_by_id
from bondoffice.services.bank.statements import candidate_orders, line_by_id, record_refund
from bondoffice.services.bank.tax_at_bank import covered_by
from bondoffice.services.book.desk import Action, Desk, changes_book
from bondoffice.services.issues.issuers import get_issuer, served_issuers
from bondoffice.services.ledger import issuers_money, ledger
from bondoffice.services.ledger.deal_money import confirm, deal_title, deals_money
from bondoffice.services.ledger.money_in import is_from_issuer, take_credit
from bondoffice.services.ledger.unsent import tax_orders, unsent_orders
from bondoffice.services.registers.overpayments import overpaid_account
from bondoffice.store.ledger import bank_lines, orders

_BY_HAND = timedelta(3 * 366)


_MATCHED = N_("Matched the statement's line of {day}, {amount} ₽, {name}, by hand")


def _credit(desk: Desk, line_id: int) -> BankLine:
    if (line := _unmatched(desk, line_id)).debit:
        raise InputError(_("This line is a debit, so no money came with it."))
    return line


def _unmatched(desk: Desk, line_id: int) -> BankLine:
    match = line_by_id(desk, line_id)
    if match.verdict not in ("unmatched", "other"):
        raise InputError(_("This line is already matched. Take that back first."))
    return match.line


class Choices(NamedTuple):
    """What an unmatched line could be, the likeliest first."""

    orders: list[PaymentOrder]
    unsent: list[PaymentOrder]  # owed with no order: the debit may have been typed into the bank's program
    overpaid: list[tuple[int, Account]]  # each with its obligation
    issuers: list[Issuer]  # whose money it may be
    deals: list[DealMoney]
    together: list[PaymentOrder]  # several of those, to the debit's own payee, that alone come to its sum


def choices_for(desk: Desk, line_id: int) -> Choices:
    line = _unmatched(desk, line_id)
    recent = orders.dated(desk.book, line.day - LOOK_BACK, line.day + LOOK_BACK)
    pool = {order.id: order for order in (*recent, *candidate_orders(desk, [line], _BY_HAND))}.values()
    found = Choices([order for order in pool if _fits(line, order)], [], [], [], [], [])
    found.deals.extend(sorted((i for i in deals_money(desk) if i.takes(line)), key=lambda i: abs(i.key.day - line.day)))
    found.orders.sort(
        key=lambda o: (
            o.payee.account != line.party.account,
            abs(o.amount - line.amount),
            bool(debited(o)) == line.debit,
            -o.id,
        )
    )
    for issue, standing in ledger.recorded_standings(desk):
        key, summary = ledger.obligation_ids(desk, issue.id)[standing.payment.key], standing.record.summary
        if line.debit:
            owed = [a.ref.holder_id for a in ledger.open_ledger(desk, key).accounts] if summary.unsent else []
            unsent = unsent_orders(desk, key, owed, line.day) if owed else []
            found.unsent.extend(o for o in unsent + tax_orders(desk, key, line.day) if _could_pay(line, o))
        elif summary.overpaid or summary.refunded:
            known = ledger.open_ledger(desk, key)
            by_hand = _refunds_by_hand(known, line)
            found.overpaid.extend(
                (key, a) for a in known.accounts if a.paid - a.due + a.tax >= line.amount or a.ref.holder_id in by_hand
            )
    found.unsent.sort(key=lambda o: (o.payee.account != line.party.account, abs(o.amount - line.amount)))
    own = [order for order in found.unsent if order.parts and order.amount < line.amount]
    if len(groups := adding_up(line.amount, [order.amount for order in own])) == 1:
        found.together.extend(own[place] for place in groups[0])
    if not line.debit:
        payers = payers_of(desk, line)
        found.issuers.extend(sorted(served_issuers(desk), key=lambda issuer: issuer.id not in payers))
    return found


def payers_of(desk: Desk, line: BankLine) -> set[int]:
    """The issuer that sent it, if it is one that we serve. Only namesakes make more than one."""
    served = (issue for issue in desk.issues() if issue.terms.role != "issuer")
    return {issue.issuer_id for issue in served if is_from_issuer(desk, line, issue)}


def _refunds_by_hand(known: ledger.Ledger, line: BankLine) -> dict[int, OtherSettlement]:
    """By holder, those of this line's sum that no statement has shown."""
    refunds = (item for item in known.facts.settlements if item.kind == "refund" and not item.confirmed)
    return {item.ref.holder_id: item for item in refunds if item.amount == -line.amount}


def _could_pay(line: BankLine, owed: PaymentOrder) -> bool:
    """Only its own payee can have had more than the sum, and is then overpaid."""
    return line.debit and (line.amount <= owed.amount or (bool(owed.parts) and is_to(line, owed.payee)))


def _fits(line: BankLine, order: PaymentOrder) -> bool:
    if line.debit:
        return line.amount <= order.amount
    return credited(order) + line.amount <= max(order.amount, debited(order))


def _action(desk: Desk, line: BankLine, message: str, **values: object) -> AbstractContextManager[Action]:
    return desk.action(message, day=line.day, amount=line.amount, name=line.party.name, **values)


@contextmanager
def _matching(desk: Desk, line: BankLine, issue: Issue, payment: Payment) -> Iterator[None]:
    with _action(desk, line, _MATCHED) as action:
        action.changes = [Change(N_("Matched to"), None, issue.title_of(payment))]
        yield


@changes_book
def match_to_order(desk: Desk, line_id: int, order_id: int) -> None:
    line, (order,) = _unmatched(desk, line_id), orders_by_id(desk, [order_id])
    if not _fits(line, order):
        raise InputError(_("The line is larger than that order. Choose another."))
    with _matching(desk, line, *ledger.payment_of(desk, order.obligation_id)):
        bank_lines.add_matches(desk.book, [matched(line, order)])


@changes_book
def match_to_unsent(desk: Desk, line_id: int, order: PaymentOrder) -> None:
    """The debit paid, in full, in part or in excess, a sum that had no order."""
    line, key, holders = _unmatched(desk, line_id), order.obligation_id, [part.ref.holder_id for part in order.parts]
    owed = unsent_orders(desk, key, holders, line.day) + tax_orders(desk, key, line.day)
    if not (order in owed and _could_pay(line, order)):
        raise InputError(_("This line cannot have paid that sum. Choose another."))
    shares = apportion(line.amount, [part.amount for part in order.parts]) if order.parts else []
    parts = tuple(part._replace(amount=share) for part, share in zip(order.parts, shares, strict=True))
    with _matching(desk, line, *ledger.payment_of(desk, order.obligation_id)):
        (saved,) = orders.add(
            desk.book, orders.new_batch(line.day, line.our_account), [order._replace(amount=line.amount, parts=parts)]
        )
        bank_lines.add_matches(desk.book, [matched(line, saved)])


@changes_book
def match_to_several(desk: Desk, line_id: int, owed: Sequence[PaymentOrder]) -> None:
    """One debit paid these sums, none of which had an order."""
    line = _unmatched(desk, line_id)
    if not owed or list(owed) != choices_for(desk, line_id).together:
        raise InputError(_("This line cannot have paid that sum. Choose another."))
    with _action(desk, line, _MATCHED) as action:
        titles = ledger.titles_of(desk, (order.obligation_id for order in owed))
        action.changes = [Change(N_("Matched to"), None, titles[order.obligation_id]) for order in owed]
        made = orders.add(desk.book, orders.new_batch(line.day, line.our_account), owed)
        bank_lines.share_out(desk.book, line, [(order, order.amount) for order in made])


@changes_book
def match_to_deal(desk: Desk, line_id: int, key: DealDay) -> None:
    """The line is all or part of the cash of that day's deals, or of the placement's costs."""
    line = _unmatched(desk, line_id)
    if not any(money.key == key and money.takes(line) for money in deals_money(desk)):
        raise InputError(_("This line cannot have paid that sum. Choose another."))
    with _action(desk, line, _MATCHED) as action:
        action.changes = [Change(N_("Matched to"), None, deal_title(desk, key))]
        confirm(desk, line, key)


@changes_book
def match_as_tax(desk: Desk, line_id: int) -> None:
    """What the debit has beyond our tax is other business."""
    line = _unmatched(desk, line_id)
    if not (covered := covered_by(desk, line)):
        raise InputError(_("This line cannot have paid that sum. Choose another."))
    with _action(desk, line, _MATCHED) as action:
        titles = ledger.titles_of(desk, (item.order.obligation_id for item in covered))
        action.changes = [Change(f"{titles[o.obligation_id]}\t{N_('Tax, ₽')}", None, part) for o, part in covered]
        new = [item.order for item in covered if not item.order.id]
        made = iter(orders.add(desk.book, orders.new_batch(line.day, line.our_account), new) if new else ())
        bank_lines.share_out(desk.book, line, [(order if order.id else next(made), part) for order, part in covered])


@changes_book
def match_as_refund(desk: Desk, line_id: int, obligation_id: int, holder_id: int) -> None:
    line = _credit(desk, line_id)
    if by_hand := _refunds_by_hand(ledger.ledger_by_id(desk, obligation_id), line).get(holder_id):
        ref, recorded = by_hand.ref, by_hand.id
    else:
        ref, recorded = overpaid_account(desk, obligation_id, holder_id, line.amount)[0].ref, 0
    issue, payment = ledger.payment_of(desk, obligation_id)
    with _matching(desk, line, issue, payment):
        record_refund(desk, line, obligation_id, ref, recorded)


@changes_book
def match_to_issuer(desk: Desk, line_id: int, issuer_id: int, shares: Sequence[Share], reason: str = "") -> None:
    """What the shares leave of the credit stays that issuer's, unassigned."""
    line, issuer_id = _credit(desk, line_id), get_issuer(desk, issuer_id).id
    if all(issuer.id != issuer_id for issuer in served_issuers(desk)):
        raise InputError(_("An issuer pays from its own money, so none comes in."))
    changes, payers = issuers_money.check_shares(desk, shares, line.amount), payers_of(desk, line)
    payer_id = min(payers) if payers and issuer_id not in payers else issuer_id
    taking = [issuer_id, *(desk.issue(item.issue_id).issuer_id for item in shares)]
    rest = line.amount - total(item.amount for item in shares)
    twice = issuers_money.counted_twice(desk, issuer_id, line.day, shares, rest)
    changes += issuers_money.explained(reason, *issuers_money.to_another_issuer(desk, payer_id, taking), *twice)
    with _action(desk, line, _MATCHED) as action:
        action.changes = [Change(N_("Matched to"), None, get_issuer(desk, issuer_id).name), *changes]
        take_credit(desk, line, issuer_id, shares, reason.strip())


@changes_book
def match_as_money_in(desk: Desk, line_id: int, issue: Issue, payment: Payment, reason: str = "") -> None:
    """The payment takes as much of the credit as it can."""
    line, (issue, payment) = _credit(desk, line_id), desk.as_it_stands(issue, payment)
    payers, shares = payers_of(desk, line), issuers_money.shares_for(desk, issue, payment, line.amount)
    issuer_id = min(payers) if payers and issue.issuer_id not in payers else issue.issuer_id
    match_to_issuer(desk, line_id, issuer_id, shares, reason)


@changes_book
def set_aside(desk: Desk, line_ids: Sequence[int], reason: str) -> None:
    """They have nothing to do with our bonds."""
    lines = [_unmatched(desk, line_id) for line_id in line_ids]
    if not lines:
        raise InputError(_("Choose a row in the table first."))
    require_reason(reason)
    with desk.action(N_("Set aside statement lines ({count}): {reason}"), count=len(lines), reason=reason):
        bank_lines.add_matches(desk.book, [Match(line, "set-aside", note=reason) for line in lines])


@changes_book
def strike_out(desk: Desk, line_id: int, reason: str) -> None:
    """A faulty file brought it, and the bank never had it. If the bank did, its balances will show the gap."""
    line = _unmatched(desk, line_id)
    require_reason(reason)
    message = N_("Struck out the statement's line of {day}, {amount} ₽, {name} ({reason})")
    with _action(desk, line, message, reason=reason):
        bank_lines.add_matches(desk.book, [Match(line, "struck", note=reason)])


@changes_book
def take_back_match(desk: Desk, line_id: int, reason: str) -> None:
    match = line_by_id(desk, line_id)
    if match.verdict == "unmatched":
        raise InputError(_("This line is not matched."))
    issuers_money.require_unspent(desk, line_id)
    require_reason(reason)
    message = N_("Took back the match of the statement's line of {day}, {amount} ₽, {name} ({reason})")
    with _action(desk, match.line, message, reason=reason):
        bank_lines.unmatch(desk.book, match, reason)
