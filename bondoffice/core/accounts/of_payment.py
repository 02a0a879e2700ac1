"""One payment's facts as postings. This is the only place that says what money moved, and when."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import ROUND_UP, Decimal
from functools import cache, partial
from itertools import groupby
from operator import attrgetter

from bondoffice.core.accounts.postings import AccountName, Entry, Posting, Whose
from bondoffice.core.common.money import ZERO
from bondoffice.core.ledger.accounts import Account
from bondoffice.core.ledger.approval import ApprovedRegister
from bondoffice.core.ledger.facts import Entitlement, Facts, PaymentOrder, StatementSpan
from bondoffice.core.ledger.orders import Move, money_moved, shares_moved
from bondoffice.core.life.payments import Payment
from bondoffice.core.tax.rates import TaxKind
from bondoffice.core.tax.withholding import tax_kind_of
from bondoffice.core.terms.issue_terms import Terms


def falls_due(terms: Terms, payment: Payment) -> date:
    """A coupon is owed from its period's end, though a day off may put the payment later."""
    end = terms.ends[payment.coupon - 1 : payment.coupon] if payment.to_all else ()
    return min((*end, payment.payment_date))


def cash_account(day: date, statements: Sequence[StatementSpan]) -> AccountName:
    """For money that no line is ever matched to. Where a statement covers the day, its own line has moved the bank."""
    return "other" if any(span.first <= day <= span.last for span in statements) else "bank"


def posting_days(registers: Sequence[ApprovedRegister], of_issue: Sequence[ApprovedRegister]) -> dict[int, date]:
    """By register. What moves to the guarantor moves on the day of the guarantor's payment that caused it."""
    guarantors = [item for item in reversed(of_issue) if item.payment.kind == "guarantee"]
    days = {}
    for register in registers:
        frozen, distance = register.frozen, partial(_apart, register)
        if register.kind == "guarantee" and guarantors:
            days[register.id] = min(guarantors, key=distance).frozen.pay_on
        elif register is registers[0] and frozen.inputs.role == "issuer" and register.payment.kind != "guarantee":
            days[register.id] = falls_due(frozen.terms, register.payment)
        else:
            days[register.id] = frozen.pay_on
    return days


def _apart(one: ApprovedRegister, other: ApprovedRegister) -> int:
    return abs(one.id - other.id)


def _of_register(
    register: ApprovedRegister, lines: Iterable[Entitlement], day: date, whose: Whose
) -> Iterator[Posting]:
    is_own, paid_on = register.frozen.inputs.role == "issuer", register.frozen.pay_on
    funds: AccountName = "other" if is_own else "issuers"
    due = Entry(day, "due", "issuers", "holders", whose)
    interest, debt = due._replace(debit="interest"), due._replace(debit="debt")
    paid = Entry(paid_on, "already-paid", "holders", funds, whose)
    withheld = cache(lambda kind: Entry(paid_on, "tax", "holders", "tax", whose, tax_kind=kind))
    remitted = cache(lambda kind: Entry(paid_on, "tax-already-paid", "tax", funds, whose, tax_kind=kind))
    for ref, line, *_rest in lines:
        about = ref.details_id, register.id
        if is_own:
            yield Posting(interest, line.income, *about)
            yield Posting(debt, line.principal, *about)
        else:
            yield Posting(due, line.gross, *about)
        if line.tax:
            yield Posting(withheld(tax_kind_of(line.holder)), line.tax, *about)
        if register.already_paid:
            yield Posting(paid, line.net, *about)
            yield Posting(remitted(tax_kind_of(line.holder)), line.tax, *about)
    if is_own and register.payment.kind == "guarantee":
        yield Posting(Entry(paid_on, "guarantor", "other", "holders", whose), register.gross, 0, register.id)


def _of_orders(facts: Facts, whose: Whose) -> Iterator[Posting]:
    @cache
    def entry(day: date, out: bool, account: str, confirmed: bool, tax: TaxKind | None) -> Entry:
        payee: AccountName = "tax" if tax else "holders"
        if out:
            return Entry(day, "tax-paid" if tax else "paid", payee, "bank", whose, account, confirmed, tax)
        return Entry(day, "tax-returned" if tax else "returned", "bank", payee, whose, account, confirmed, tax)

    for order in facts.orders:
        moves = money_moved(order, facts.statements)
        if order.is_to_issuer:
            yield from _to_issuer(order, moves, Whose(whose.issuer_id) if order.is_of_unassigned else whose)
            continue
        for move, details_id, amount in _by_holder(order, moves):
            found = entry(move.day, move.amount > 0, move.our_account, move.confirmed, order.tax_kind)
            yield Posting(found, amount if move.amount > 0 else -amount, details_id, order.id)


def _to_issuer(order: PaymentOrder, moves: Sequence[Move], whose: Whose) -> Iterator[Posting]:
    for day, amount, account, confirmed in moves:
        sides: tuple[AccountName, AccountName] = ("issuers", "bank") if amount > 0 else ("bank", "issuers")
        yield Posting(Entry(day, "to-issuer", *sides, whose, account, confirmed), abs(amount), 0, order.id)


def _by_holder(order: PaymentOrder, moves: Sequence[Move]) -> Iterator[tuple[Move, int, Decimal]]:
    if order.parts:
        return ((move, ref.details_id, amount) for move, ref, amount in shares_moved(order, moves))
    return ((move, 0, move.amount) for move in moves)


def _of_settlements(facts: Facts, accounts: Sequence[Account], whose: Whose) -> Iterator[Posting]:
    written_off = {account.ref.holder_id: account.written_off for account in accounts} if facts.settlements else {}
    for item in facts.settlements:
        amount = -item.amount
        sides: tuple[AccountName, AccountName]
        if item.kind == "write-off":  # only as much of it as the holder is still overpaid by
            amount = min(amount, written_off[item.ref.holder_id])
            written_off[item.ref.holder_id] -= amount
            sides = "expense", "holders"
        elif item.kind == "without-order":
            amount, sides = item.amount, ("holders", cash_account(item.day, facts.statements))
        elif item.kind == "refund":
            sides = "bank", "holders"
        else:
            amount, sides = abs(amount), ("holders", "") if item.amount > 0 else ("", "holders")
        entry = Entry(item.day, item.kind, sides[0], sides[1], whose, item.our_account, item.confirmed)
        yield Posting(entry, amount, item.ref.details_id, item.id)


def _to_recover(postings: Sequence[Posting], first_register: int) -> Iterator[Posting]:
    """One holder's. Tax that a correction adds to money that has gone is ours to remit only once it comes back."""
    overpaid = waiting = ZERO
    cause: Posting | None = None
    for day, of_day in groupby(sorted(postings, key=lambda item: item.entry.day), lambda item: item.entry.day):
        change = ZERO
        for item in of_day:
            overpaid += item.amount * item.entry.sign("holders")
            if item.entry.kind == "tax" and item.fact_id != first_register:
                change, cause = change + item.amount, item if item.amount > 0 else cause
        if cause is None:
            continue
        left = max(min(waiting + change, overpaid.quantize(Decimal(1), ROUND_UP) + ZERO), ZERO)
        # The correction itself raises or lowers it. Any further fall is money that has come back.
        corrected = max(left - waiting, ZERO) if change >= 0 else max(change, -waiting)
        entry = cause.entry._replace(day=day)
        yield cause._replace(entry=entry, amount=-corrected)
        yield cause._replace(entry=entry._replace(credit="tax-to-recover"), amount=corrected)
        recovered = entry._replace(kind="tax-recovered", debit="tax-to-recover")
        yield cause._replace(entry=recovered, amount=waiting + corrected - left)
        waiting = left


def _of_raised_tax(facts: Facts, postings: Sequence[Posting], first_register: int) -> Iterator[Posting]:
    raised = {e.ref.holder_id for e in facts.entitlements if e.register_id != first_register and e.line.tax > 0}
    if not raised:
        return
    parts = (part for order in facts.orders for part in order.parts)
    refs = {item.ref for items in (facts.entitlements, facts.settlements, parts) for item in items}
    holders = {ref.details_id: ref.holder_id for ref in refs if ref.holder_id in raised}
    own: dict[int, list[Posting]] = defaultdict(list)
    for item in postings:
        if item.details_id in holders:
            own[holders[item.details_id]].append(item)
    for items in own.values():
        yield from _to_recover(items, first_register)


def postings_of(
    facts: Facts,
    accounts: Sequence[Account],
    registers: Sequence[ApprovedRegister],
    days: Mapping[int, date],
    whose: Whose,
) -> list[Posting]:
    by_id, found = {register.id: register for register in registers}, list[Posting]()
    for key, lines in groupby(facts.entitlements, attrgetter("register_id")):
        found += _of_register(by_id[key], lines, days[key], whose)
    found += (*_of_orders(facts, whose), *_of_settlements(facts, accounts, whose))
    for money in facts.money_in:
        entry = Entry(money.day, "money-in", "bank", "issuers", whose, money.our_account, money.confirmed)
        found.append(Posting(entry, money.amount, 0, money.id))
    return [*found, *_of_raised_tax(facts, found, min(by_id, default=0))]
