"""When each holder's income arose and its tax was withheld: on the day the money first left our account.

An order that is with the bank counts on its own date. Registers and money are taken in the order they were made.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, apportion, total
from bondoffice.core.ledger.arising import Arising
from bondoffice.core.ledger.corrections import reversed_lines
from bondoffice.core.ledger.facts import Entitlement, Facts
from bondoffice.core.ledger.orders import Move, money_moved, progress_of, shares_moved
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.rates import TaxRule
from bondoffice.core.tax.withholding import is_on_the_year, tax_kind_of, tax_on_year

_ORDER, _SETTLEMENT = 0, 1  # their places in `Facts.after`


class _Money(NamedTuple):
    """To the holder or, if negative, back from them."""

    day: date
    amount: Decimal
    kind: int
    fact_id: int
    is_write_off: bool = False
    tax: Decimal | None = None  # an order's own, if this is the whole of it


def _money_by_holder(facts: Facts) -> dict[int, list[_Money]]:
    money: dict[int, list[_Money]] = defaultdict(list)
    for other in facts.settlements:
        money[other.ref.holder_id].append(
            _Money(other.day, other.amount, _SETTLEMENT, other.id, other.kind == "write-off")
        )
    for order in (order for order in facts.orders if order.parts):
        moves = money_moved(order, facts.statements)
        if waiting := progress_of(order).with_bank:  # it goes with the last part paid, whatever has come back since
            rest = Move(max((order.day, *(move.day for move in moves if move.amount > 0))), waiting)
            moves = sorted([*moves, rest], key=lambda move: (move.day, move.amount < 0))
        for move, ref, amount in shares_moved(order, moves):
            tax = order.tax if amount == order.amount else None
            money[ref.holder_id].append(_Money(move.day, amount, _ORDER, order.id, tax=tax))
    return money


def _as_settled(money: Sequence[_Money], lines: Sequence[Entitlement]) -> Iterator[_Money]:
    """A write-off counts only as far as the holder is still overpaid, as in their account."""
    paid = total(item.amount for item in money if not item.is_write_off)
    overpaid = max(paid - total(item.line.net for item in lines if not item.already_paid), ZERO)
    for item in money:
        if item.is_write_off:
            item = item._replace(amount=max(item.amount, -overpaid))
            overpaid += item.amount
        if item.amount:
            yield item


def _came_before(money: _Money, register_id: int, facts: Facts, owed: Decimal, *, is_next: bool) -> bool:
    """A bank's return counts from the start of its day.

    An older book's register does not say what preceded it, but no money went before it was owed.
    """
    day = facts.pay_days[register_id]
    if not (after := facts.after.get(register_id)):
        return is_next and money.amount <= max(owed, ZERO) and (money.day < day or money.amount == owed)
    is_return = money.kind == _ORDER and money.amount < 0
    return money.fact_id <= after[money.kind] and not (is_return and money.day > day)


def _for_the_new_rate(own: Sequence[Entitlement]) -> Decimal:
    """Of a company's change in tax, the part that another rate makes on the income that stays."""
    incomes, taxes = defaultdict[TaxRule, Decimal](Decimal), defaultdict[TaxRule, Decimal](Decimal)
    for line in (item.line for item in own):
        if line.rule and not is_on_the_year(line.holder, line.rule):
            incomes[line.rule] += line.taxable
            taxes[line.rule] += line.tax
    sides = [{rule: sign * income for rule, income in incomes.items() if sign * income > 0} for sign in (-1, 1)]
    if not (kept := min(total(side.values()) for side in sides)):
        return ZERO
    was, now = (
        total(
            abs(taxes[rule]) if part == side[rule] else tax_on_year(rule, part)
            for rule, part in zip(side, apportion(kept, list(side.values())), strict=True)
        )
        for side in sides
    )
    return now - was


def _approve(account: Arising, own: Sequence[Entitlement], day: date) -> None:
    """One register's lines. Those that settle the year have its working, and no sum but the tax."""
    income, tax = total(item.line.taxable for item in own), total(item.line.tax for item in own)
    gross, is_record = total(item.line.gross for item in own), own[0].already_paid
    apart = [item for item in own if item.line.prior_income and not (item.line.has_sums or is_record)]
    alone = total(item.line.tax for item in apart) + _for_the_new_rate(own) if income else tax
    if income < 0:
        account.restate(income, tax - alone, day)
    # Tax of the other kind was never due at all, so that is restated too.
    if is_record or (alone < 0 and len({tax_kind_of(item.line.holder) for item in own}) > 1):
        account.restate(ZERO, alone, day)
    else:
        account.change_tax(alone, (apart or own)[-1].year, day)
    # A record's tax is of its own day. Where more of the same money is taxed, it has yet to be recovered.
    later = tax - alone if income > 0 and (is_record or not gross) else ZERO
    if income > 0:
        account.add_income(income, tax - alone - later, day)
    account.add_untaxed(gross - income)
    if later and is_record:
        account.move(day, gross)
        account.restate(ZERO, later, day)
        gross = ZERO
    elif later:
        account.move(day, ZERO)
        account.change_tax(later, own[-1].year, day)
    account.move(day, gross - tax if is_record else ZERO)


def _walk(
    account: Arising, lines: Sequence[Entitlement], money: Sequence[_Money], facts: Facts
) -> Iterator[_Money | list[Entitlement]]:
    """Each sum of money and each register's lines, once the account has taken them in."""
    later = sorted(_as_settled(money, lines), key=attrgetter("day"))
    for register_id, group in groupby(lines, attrgetter("register_id")):
        moves, later = later, []
        for item in moves:
            if _came_before(item, register_id, facts, account.owed, is_next=not later):
                account.move(item.day, item.amount, item.tax)
                yield item
            else:
                later.append(item)
        _approve(account, own := list(group), facts.pay_days[register_id])
        yield own
    for item in later:
        account.move(item.day, item.amount, item.tax)
        yield item


def _said_in(lines: Sequence[Entitlement]) -> int:
    """The register that last changed the holder's listed status, or brought them into the payment."""
    said_in, status, income = 0, None, ZERO
    for register_id, group in groupby(lines, attrgetter("register_id")):
        own = list(group)
        listed = [item.line.holder for item in own if item.line.holder.quantity]
        now = (listed[-1].tax_status, listed[-1].tax_rate) if listed else status
        if now != status or not income:
            said_in, status = register_id, now
        income += total(item.line.taxable for item in own)
    return said_in


def _by_status(lots: Sequence[Lot], lines: Sequence[Entitlement]) -> Iterator[Lot]:
    """A holder with lines of several statuses has each one's share of every lot."""
    groups: dict[object, Lot] = {}
    for ref, line, *_rest in (item for item in reversed_lines(lines) if item.line.rule):
        key = is_on_the_year(line.holder, line.rule) or (line.holder.tax_status, line.rule)
        was = groups.get(key) or lots[0]._replace(income=ZERO, tax=ZERO)
        own = was._replace(ref=ref, holder=line.holder, rule=line.rule or was.rule) if line.taxable < 0 else was
        groups[key] = own._replace(income=was.income - line.taxable, tax=was.tax - line.tax)
    wholes = [lot for lot in groups.values() if lot.income > 0]
    if len(wholes) < 2:  # with none, we no longer tax this income
        yield from (lot if wholes else lot._replace(income=ZERO) for lot in lots if wholes or lot.tax)
        return
    incomes, taxes = [lot.income for lot in wholes], [max(lot.tax, ZERO) for lot in wholes]
    for lot in lots:
        roubles = apportion(abs(lot.tax).scaleb(-2), taxes if any(taxes) else incomes)
        for whole, income, tax in zip(wholes, apportion(lot.income, incomes), roubles, strict=True):
            if income or tax:
                tax = (tax.scaleb(2) + ZERO) * (-1 if lot.tax < 0 else 1) + ZERO
                yield lot._replace(ref=whole.ref, holder=whole.holder, rule=whole.rule, income=income, tax=tax)


def _of_holder(lines: Sequence[Entitlement], money: Sequence[_Money], facts: Facts) -> list[Lot]:
    taxed = [item for item in lines if item.line.rule]
    ref, line, _year, register_id, is_record = ([item for item in taxed if item.line.holder.quantity] or taxed)[-1]
    assert line.rule is not None
    cost = total(item.line.cost for item in lines)
    if len(lines) == 1 and line.net > 0 and [item.amount for item in money] in ([], [line.net]):  # as nearly all are
        day, planned = (
            money[0].day if money and not is_record else facts.pay_days[register_id],
            not (money or is_record),
        )
        return [Lot(day, planned, ref, line.holder, line.rule, line.taxable, line.tax, day.year, register_id, 0, cost)]
    deque(_walk(account := Arising(), lines, money, facts), 0)
    day = account.left_on or facts.pay_days[lines[-1].register_id]
    like = Lot(day, not account.left_on, ref, line.holder, line.rule, ZERO, ZERO, day.year, _said_in(taxed))
    lots = [like._replace(**vars(part)) for part in account.parts]
    lots = list(_by_status(lots, lines)) if lots else []
    # A sale's cost goes with its first income. One that leaves nothing to tax is reported all the same.
    if first := next((lot for lot in lots if lot.income), None):
        return [lot._replace(cost=cost) if lot is first else lot for lot in lots]
    return [like._replace(cost=cost), *lots] if cost else lots


def _by_holder(facts: Facts, ids: Collection[int]) -> Iterator[tuple[list[Entitlement], Sequence[_Money]]]:
    lines: dict[int, list[Entitlement]] = defaultdict(list)
    for item in facts.entitlements if ids else ():
        if item.ref.holder_id in ids:
            lines[item.ref.holder_id].append(item)
    money = _money_by_holder(facts) if ids else {}
    return ((own, money.get(key, ())) for key, own in lines.items())


def lots_of(facts: Facts) -> list[Lot]:
    taxed = {item.ref.holder_id for item in facts.entitlements if item.line.rule}
    return [lot for lines, money in _by_holder(facts, taxed) for lot in _of_holder(lines, money, facts)]


class Claim(NamedTuple):
    """A change in the tax that a holder has yet to give back: by a register or, with `is_recovered`, by money."""

    day: date
    cause: Entitlement
    amount: Decimal
    is_recovered: bool


def claims_of(facts: Facts) -> Iterator[Claim]:
    later = (item for item in facts.entitlements if item.register_id != facts.entitlements[0].register_id)
    for lines, money in _by_holder(facts, {item.ref.holder_id for item in later if item.line.rule}):
        account, claimed, cause, since = Arising(), ZERO, lines[0], date.min
        for step in _walk(account, lines, money, facts):
            if change := account.claimed - claimed:
                if isinstance(step, _Money):
                    yield Claim(max(step.day, since), cause, change, True)
                else:
                    cause = max(step, key=lambda item: item.line.tax) if change > 0 else cause
                    yield Claim(since := facts.pay_days[step[0].register_id], cause, change, False)
                claimed += change
