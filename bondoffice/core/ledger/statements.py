"""Matching a bank statement's lines to our orders. Only a certain match is made; the user settles the rest."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property, partial
from itertools import combinations
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from bondoffice.core.common.money import total
from bondoffice.core.common.problems import Problem
from bondoffice.core.ledger.facts import BankFact, PaymentOrder, StatementSpan
from bondoffice.core.ledger.orders import credited, debited, progress_of
from bondoffice.core.ledger.purposes import comparable, purpose_of
from bondoffice.core.life.keys import PaymentKey
from bondoffice.core.parties.holders import HolderRef
from bondoffice.core.parties.payees import Payee

Verdict = Literal[
    "paid", "paid-twice", "returned", "refund", "money-in", "deal", "set-aside", "struck", "other", "known", "unmatched"
]

T = TypeVar("T")

LOOK_BACK = timedelta(120)  # an order older than this is matched by hand
FUNDED_AHEAD = timedelta(20)
_CONFIRMS_WITHIN = timedelta(5)  # of the day that was entered by hand
_COMBINED = 14  # of more sums than this, some would add up by chance
_CITED = re.compile(r"(?:№|\bN|\bп/п|\bпп|\bп\.п\.|поручени\w+)\s*(?:№|N)?\s*0*(\d{1,6})\b", re.IGNORECASE)
_EXCESS = re.compile(r"излишн|переплат", re.IGNORECASE)
_ACCOUNT = re.compile(r"(?=(\d{20}))")


class BankLine(NamedTuple):
    """`party` is the other side. `fingerprint` is the same in every file that shows the line."""

    day: date
    debit: bool
    amount: Decimal
    number: str
    party: Payee
    purpose: str
    fingerprint: int
    our_account: str = ""
    in_part: bool = False  # the bank calls it a part payment
    id: int = 0


class Statement(NamedTuple):
    spans: list[StatementSpan]  # one for each account in the file
    lines: list[BankLine]
    warnings: list[Problem]


class Match(NamedTuple):
    line: BankLine
    verdict: Verdict
    order: PaymentOrder | None = None
    note: str = ""


IsFor = Callable[[BankLine, PaymentOrder], bool]  # whether the line's purpose names the order's payment
Unsent = Callable[[Sequence[BankLine]], Iterable[PaymentOrder]]  # sums with no order that these debits may have paid


def cited_numbers(line: BankLine) -> set[int]:
    return {int(number) for number in _CITED.findall(line.purpose)}


def speaks_of_excess(line: BankLine) -> bool:
    return bool(_EXCESS.search(line.purpose))


def _has_number(line: BankLine, order: PaymentOrder) -> bool:
    return order.number is not None and line.number.lstrip("0") == str(order.number)


def _has_purpose(line: BankLine, order: PaymentOrder) -> bool:
    ours, theirs = comparable(purpose_of(order)), comparable(line.purpose)
    return bool(ours and theirs) and (ours in theirs or f"{ours} ".startswith(f"{theirs} "))


def _only(orders: list[PaymentOrder], *tests: Callable[[PaymentOrder], bool]) -> PaymentOrder | None:
    """The one order left once each test that any of them passes has been applied."""
    for test in tests:
        if len(orders) > 1:
            orders = list(filter(test, orders)) or orders
    return orders[0] if len(orders) == 1 else None


def _by_number(line: BankLine, orders: list[PaymentOrder]) -> PaymentOrder | None:
    """A number and a payee can recur by chance, so a sum other than the order's needs its purpose as well."""

    def is_part(order: PaymentOrder) -> bool:
        return line.amount < order.amount and (line.in_part or _has_purpose(line, order))

    cited = cited_numbers(line) if line.in_part else set()
    numbered = [order for order in orders if _has_number(line, order) or order.number in cited]
    return _only([order for order in numbered if line.amount == order.amount or is_part(order)])


def _renumbered(line: BankLine, orders: list[PaymentOrder], is_for: IsFor) -> PaymentOrder | None:
    """The bank gave the order a number of its own, or it was typed into the bank's program.

    A payee and a sum recur from issue to issue, so the purpose must say which payment it is.
    """

    def is_awaited(order: PaymentOrder) -> bool:
        progress = progress_of(order)
        return not debited(order) and bool(progress.with_bank or progress.gone or order.id < 0)

    def repeats_purpose(order: PaymentOrder) -> bool:
        ours = comparable(purpose_of(order))
        return bool(ours) and f" {ours} " in f" {comparable(line.purpose)} "

    def bears_out_mark(order: PaymentOrder) -> bool:
        near = any(mark.kind == "paid" and abs(mark.day - line.day) <= _CONFIRMS_WITHIN for mark in order.marks)
        return near and order.number is None and not debited(order)

    equal = [order for order in orders if order.amount == line.amount]
    meant = [order for order in equal if repeats_purpose(order) or is_for(line, order)]
    # One that has room for the sum went after all, in full or in part, whatever was marked.
    if any(repeats_purpose(order) and debited(order) + line.amount <= order.amount for order in orders):
        meant = [order for order in meant if order.id > 0]
    return _only(meant or list(filter(bears_out_mark, equal)), is_awaited, repeats_purpose)


def _returned(line: BankLine, orders: list[PaymentOrder]) -> PaymentOrder | None:
    purpose, cited = comparable(line.purpose), cited_numbers(line)
    says_return = "возвр" in purpose

    def from_payee(order: PaymentOrder) -> bool:
        return bool(order.payee.account) and line.party.account == order.payee.account

    def names_account(order: PaymentOrder) -> bool:
        return from_payee(order) or (bool(order.payee.account) and order.payee.account in purpose)

    def names_payee(order: PaymentOrder) -> bool:
        name = comparable(order.payee.name)
        return names_account(order) or f" {name} " in f" {purpose} " or name == comparable(line.party.name)

    def can_return(order: PaymentOrder) -> bool:
        return credited(order) + line.amount <= max(order.amount, debited(order))

    def is_marked(order: PaymentOrder) -> bool:
        # An earlier mark may stand for a refusal, and this line for the order that was sent in its place.
        return not credited(order) and any(mark.kind == "returned" and mark.day == line.day for mark in order.marks)

    possible = [order for order in orders if can_return(order) and (says_return or from_payee(order))]
    if named := [order for order in orders if order.number in cited]:
        return _only([order for order in named if order in possible], names_payee)
    return _only(
        list(filter(names_payee, possible)),
        lambda order: _has_number(line, order),
        names_account,
        is_marked,
    )


class _Orders:
    """The orders in question, with each match added as it is made."""

    def __init__(self, orders: Iterable[PaymentOrder]) -> None:
        self._orders: dict[int, PaymentOrder] = {}
        self._by_account: dict[str, list[int]] = defaultdict(list)
        self._by_number: dict[int | None, list[int]] = defaultdict(list)
        self.add(orders)

    def add(self, orders: Iterable[PaymentOrder]) -> None:
        for order in orders:
            self._orders[order.id] = order
            self._by_account[order.payee.account].append(order.id)
            self._by_number[order.number].append(order.id)

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        """Only credits need it, and they are matched once every order has been added."""
        found = defaultdict(list)
        for order in self._orders.values():
            found[comparable(order.payee.name)].append(order.id)
        return found

    def _named_in(self, line: BankLine) -> list[int]:
        """By a number, an account or a name. Thousands of orders may have the sum of a credit, and few any of these."""
        words = comparable(line.purpose).split()
        phrases = (" ".join(words[start:end]) for start, end in combinations(range(len(words) + 1), 2))
        accounts = line.party.account, *_ACCOUNT.findall(" ".join(words))
        keys: list[tuple[Mapping[Any, list[int]], Iterable[object]]] = [
            (self._by_number, cited_numbers(line)),
            (self._by_account, accounts),
            (self._by_name, (comparable(line.party.name), *phrases)),
        ]
        return sorted({key for index, values in keys for value in values for key in index.get(value, ())})

    def for_line(self, line: BankLine) -> list[PaymentOrder]:
        ids = self._by_account[line.party.account] if line.debit else self._named_in(line)
        orders = (self._orders[order_id] for order_id in ids)
        return [order for order in orders if _could_be(line, order)]

    def take(self, line: BankLine, order: PaymentOrder) -> Match:
        match = matched(line, order)
        self._orders[order.id] = order._replace(bank=(*order.bank, BankFact(*line[:3], line.our_account)))
        return match


def _could_be(line: BankLine, order: PaymentOrder) -> bool:
    same_account = line.our_account == order.our_account or not (line.our_account and order.our_account)
    if not (line.debit or line.amount in (order.amount, *(fact.amount for fact in order.bank if fact.debit))):
        return False
    if order.id < 0:  # an unsent sum does not age, and cannot come back
        return same_account and order.day <= line.day and (line.debit or bool(debited(order)))
    return same_account and order.day <= line.day <= order.day + LOOK_BACK


def matched(line: BankLine, order: PaymentOrder) -> Match:
    if not line.debit:
        return Match(line, "returned", order)
    return Match(line, "paid-twice" if debited(order) + line.amount > order.amount else "paid", order)


def match_lines(
    lines: Sequence[BankLine], orders: Iterable[PaymentOrder], is_for: IsFor, unsent: Unsent
) -> list[Match]:
    """In the lines' order. The surest matches are made first, and debits before the returns that follow them.

    The orders that `unsent` gives have negative ids.
    """
    known, matches = _Orders(orders), [Match(line, "unmatched") for line in lines]
    by_day = sorted(range(len(lines)), key=lambda place: lines[place].day)

    def try_each(debit: bool, find: Callable[[BankLine, list[PaymentOrder]], PaymentOrder | None]) -> None:
        for place in by_day:
            line = lines[place]
            if line.debit == debit and not matches[place].order and (order := find(line, known.for_line(line))):
                matches[place] = known.take(line, order)

    try_each(True, _by_number)
    known.add(unsent([match.line for match in matches if match.line.debit and not match.order]))
    try_each(True, partial(_renumbered, is_for=is_for))
    try_each(False, lambda line, own: _returned(line, own) if cited_numbers(line) else None)
    try_each(False, _returned)
    return matches


def is_to(line: BankLine, payee: Payee) -> bool:
    same_account = bool(payee.account) and payee.account == line.party.account
    return line.debit and (same_account or (bool(payee.inn) and payee.inn == line.party.inn))


class Expected(NamedTuple):
    """A credit that we are waiting for, or have recorded by hand: a holder's refund, or the issuer's money."""

    verdict: Literal["refund", "money-in"]
    issue_id: int
    key: PaymentKey
    amount: Decimal
    payer: Payee
    ref: HolderRef | None = None  # who refunds
    recorded: int = 0  # the id of the record that it would confirm
    day: date | None = None  # and its day


def is_from(line: BankLine, payer: Payee) -> bool:
    if payer.account and payer.account == line.party.account:
        return True
    if payer.inn and line.party.inn:
        return payer.inn == line.party.inn
    return comparable(payer.name) == comparable(line.party.name)


class Payers(Generic[T]):
    """Whatever each payer stands for, found from a line without trying them all."""

    def __init__(self, payers: Iterable[tuple[Payee, T]]) -> None:
        self._by_key: dict[str, list[tuple[Payee, T]]] = defaultdict(list)
        for payer, value in payers:
            for key in self._keys(payer):
                self._by_key[key].append((payer, value))

    @staticmethod
    def _keys(party: Payee) -> set[str]:
        return {comparable(party.name), *filter(None, (party.account, party.inn))}

    def of(self, line: BankLine) -> set[T]:
        alike = (item for key in self._keys(line.party) for item in self._by_key.get(key, ()))
        return {value for payer, value in alike if is_from(line, payer)}


def expected_by(line: BankLine, expected: Iterable[Expected]) -> Expected | None:
    """The one credit of that very sum from that very payer."""
    found = [item for item in expected if not line.debit and item.amount == line.amount and is_from(line, item.payer)]
    if confirmed := [item for item in found if item.day and abs(item.day - line.day) <= _CONFIRMS_WITHIN]:
        payments = {(item.issue_id, item.key) for item in found if item in confirmed or not item.recorded}
        return confirmed[0] if len(payments) == 1 else None
    return found[0] if len(found) == 1 and not found[0].recorded else None


def adding_up(amount: Decimal, sums: Sequence[Decimal]) -> list[tuple[int, ...]]:
    """The places of each combination that comes to exactly that amount."""
    sizes = range(1, len(sums) + 1 if len(sums) <= _COMBINED else 2)
    groups = (group for size in sizes for group in combinations(range(len(sums)), size))
    return [group for group in groups if total(sums[place] for place in group) == amount]


def expected_together(line: BankLine, expected: Sequence[Expected]) -> list[Expected]:
    """What the credit is for, if only one sum or one combination of an issuer's sums fits it."""
    fitting = [item for item in expected if 0 < item.amount <= line.amount and is_from(line, item.payer)]
    near = [i for i in fitting if not i.ref and i.amount < line.amount and is_near(i.day or line.day, line.day)]
    groups = [[near[place] for place in places] for places in adding_up(line.amount, [item.amount for item in near])]
    # A late payment is expected either in full or in part, and not as both.
    groups = [group for group in groups if len({(i.issue_id, i.key, i.recorded) for i in group}) == len(group)]
    if not groups:
        return list(filter(None, [expected_by(line, expected)]))
    return groups[0] if len(groups) == 1 and all(item.amount < line.amount for item in fitting) else []


def is_near(day: date, other: date) -> bool:
    return abs(day - other) <= _CONFIRMS_WITHIN


def may_repeat(day: date, amount: Decimal, came: date, rest: Decimal) -> bool:
    """Whether a receipt by hand may be in what is left of a credit. Its day is often only the day that it was due."""
    return (amount <= rest and is_near(day, came)) or (amount == rest and abs(day - came) <= LOOK_BACK)


def could_return(line: BankLine, order: PaymentOrder) -> bool:
    return _could_be(line, order) and _returned(line, [order]) is not None
