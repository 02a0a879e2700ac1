"""When each holder's income arose and its tax was withheld: on the day the money first left our account.

An order that is with the bank counts on its own date. Money that comes back and goes again is no new income. More
income arises with the money that pays it, and less restates the payment as if it had been right on its day. Tax that
changes alone, after money has gone, is a fact of the day on which it is refunded or recovered.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import ROUND_UP, Decimal
from itertools import accumulate, groupby
from operator import attrgetter
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, apportion, divide, to_kopecks, total
from bondoffice.core.ledger.corrections import reversed_lines
from bondoffice.core.ledger.facts import Entitlement, Facts
from bondoffice.core.ledger.orders import Move, money_moved, progress_of, shares_moved
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.withholding import is_on_the_year, tax_kind_of


class _Money(NamedTuple):
    """`undoes` is an overpayment put right, which unlike a bank's return takes the income back."""

    day: date
    amount: Decimal
    undoes: bool = False


class _Stage(NamedTuple):
    """With this much paid to the holder, this income has arisen and this tax is withheld. It began at `start`."""

    paid: Decimal = ZERO
    income: Decimal = ZERO
    tax: Decimal = ZERO
    start: Decimal = ZERO


class _Change(NamedTuple):
    """What one register adds to the holder's money, and to a year's tax alone."""

    day: date
    net: Decimal
    tax: Decimal = ZERO
    year: int = 0


def _money_by_holder(facts: Facts) -> dict[int, list[_Money]]:
    money: dict[int, list[_Money]] = defaultdict(list)
    recorded: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
    for item in (item for item in facts.entitlements if item.already_paid):
        recorded[item.ref.holder_id, item.register_id] += item.line.net
    for (holder_id, register_id), net in recorded.items():
        money[holder_id].append(_Money(facts.pay_days[register_id], net, net < 0))
    for order in (order for order in facts.orders if order.parts):
        moves = money_moved(order, facts.statements)
        if waiting := progress_of(order).with_bank:
            moves.append(Move(max((order.day, *(move.day for move in moves))), waiting))
        for move, ref, amount in shares_moved(order, moves):
            money[ref.holder_id].append(_Money(move.day, amount))
    for other in facts.settlements:
        money[other.ref.holder_id].append(_Money(other.day, other.amount, other.amount < 0))
    return money


def _levels(money: Sequence[_Money]) -> dict[date, Decimal]:
    """By day, the most that the holder has had, less what they gave back."""
    levels, level, most = {}, ZERO, ZERO
    for day, amount, undoes in sorted(money, key=attrgetter("day")):
        level += amount
        levels[day] = most = most + amount if undoes else max(most, level)
    return levels


def _kept(levels: Mapping[date, Decimal]) -> list[tuple[date, Decimal]]:
    """What was given back never counted."""
    found: list[tuple[date, Decimal]] = []
    for day, level in sorted(levels.items(), reverse=True):
        found.append((day, min(level, found[-1][1]) if found else level))
    return found[::-1]


def _came_first(
    levels: Mapping[date, Decimal], day: date, earlier: Sequence[Decimal], later: Sequence[Decimal]
) -> bool:
    """Whether money left before a register. The sum tells which register it was paid on, or else the day."""
    return any(level in earlier or (level > 0 and on < day and level not in later) for on, level in levels.items())


def _tax_apart(own: Sequence[Entitlement]) -> Decimal:
    """What a register changes in the tax alone. Tax of the other kind was never due at all, so that is restated."""
    tax = total(item.line.tax for item in own)
    if own[0].already_paid or (tax < 0 and len({tax_kind_of(item.line.holder) for item in own}) > 1):
        return ZERO
    return total(item.line.tax for item in own if not item.line.gross) if total(i.line.income for i in own) else tax


def _stages(
    lines: Sequence[Entitlement], levels: Mapping[date, Decimal], days: Mapping[int, date]
) -> tuple[list[_Stage], list[_Change]]:
    registers = [list(own) for _key, own in groupby(lines, attrgetter("register_id"))]
    nets = [ZERO, *accumulate(total(item.line.net for item in own) for own in registers)]
    stages, changes = [_Stage()], list[_Change]()
    for place, own in enumerate(registers, 1):
        last, day, earlier = stages[-1], days[own[0].register_id], total(change.tax for change in changes)
        has_gone = _came_first(levels, day, nets[1:place], nets[place:])
        apart = _tax_apart(own) if has_gone else ZERO
        income = last.income + total(item.line.income for item in own)
        tax = last.tax + total(item.line.tax for item in own) - apart
        if income < last.income:
            # A fall comes first off what was claimed since. Release 2 could also take a payment's tax below zero.
            off = min(max(tax - last.tax, -max(earlier, ZERO)), ZERO)
            off += min(tax - off, ZERO)
            tax, apart = tax - off, apart + off
            if tax > income:
                tax, earlier, changes = tax + earlier, ZERO, [change._replace(tax=ZERO) for change in changes]
        paid, start = nets[place] + min(apart, ZERO), nets[place - 1]
        if income <= last.income:
            cut = next(stage for stage in stages if stage.income >= income)
            paid, start = min(nets[place], cut.paid) if has_gone else nets[place], cut.start
            paid = min(paid, nets[place] + min(earlier + apart, ZERO)) if income < last.income else paid
        stages = [*(i for i in stages if i.income < income and i.paid < paid), _Stage(paid, income, tax, start)]
        changes.append(_Change(day, nets[place] - nets[place - 1], apart, own[-1].year))
    return [_Stage(), *(stage for stage in stages if stage.income)], changes


def _stage_at(stages: Sequence[_Stage], paid: Decimal) -> _Stage:
    """A part payment covers the coupon first, and bears that share of the tax."""
    high = next((stage for stage in stages if stage.paid > paid), None)
    if high is None or paid >= stages[-1].paid:
        return stages[-1]
    low = stages[stages.index(high) - 1]
    more, income, tax = (
        max(paid - max(low.paid, high.start), ZERO),
        high.income - low.income,
        max(high.tax - low.tax, ZERO),
    )
    if not more or more >= income - tax:
        return high if more else low
    tax = divide(to_kopecks(tax) * to_kopecks(more), to_kopecks(income - tax) * 100, 0) + ZERO
    return _Stage(paid, low.income + min(more + tax, income), low.tax + tax)


def _incomes(like: Lot, stages: Sequence[_Stage], levels: Mapping[date, Decimal], first_day: date) -> Iterator[Lot]:
    steps = [(day, False, _stage_at(stages, max(paid, ZERO))) for day, paid in _kept(levels) if paid > 0]
    if stages[-1].paid <= 0:  # the tax takes it all, so no money will ever leave
        steps = [(min(levels, default=first_day), False, stages[-1])]
    before = stages[0]
    for day, planned, stage in (*steps, (like.day, True, stages[-1])):
        income, tax = stage.income - before.income, stage.tax - before.tax
        if income or tax:
            yield like._replace(day=day, planned=planned, income=income, tax=tax, year=day.year)
        before = stage


def _tax_alone(like: Lot, changes: Sequence[_Change], levels: Mapping[date, Decimal]) -> Iterator[Lot]:
    """A refund is the last money that the holder gets, and a claim the last that they give back."""
    level = net = waiting = ZERO
    for day in sorted({*levels, *(change.day for change in changes)}):
        level = levels.get(day, level)
        net += total(change.net for change in changes if change.day == day)
        waiting += total(change.tax for change in changes if change.day == day and change.year == like.year)
        owed = (net - level).quantize(Decimal(1), ROUND_UP) + ZERO
        left = max(waiting, -max(owed, ZERO)) if waiting < 0 else waiting if owed > 0 else min(waiting, -owed)
        if left != waiting:
            on = min(day, date(like.year, 12, 31)) if waiting > 0 else day  # a year's return has no later days
            yield like._replace(day=on, planned=False, tax=waiting - left)
        waiting = left
    if waiting:
        yield like._replace(tax=waiting)


def _by_status(lots: Sequence[Lot], lines: Sequence[Entitlement]) -> Iterator[Lot]:
    """A holder with lines of several statuses has each one's share of every lot."""
    groups: dict[object, Lot] = {}
    for ref, line, *_rest in (item for item in reversed_lines(lines) if item.line.rule):
        key = is_on_the_year(line.holder, line.rule) or (line.holder.tax_status, line.rule)
        was = groups.get(key) or lots[0]._replace(income=ZERO, tax=ZERO)
        own = was._replace(ref=ref, holder=line.holder, rule=line.rule or was.rule) if line.income < 0 else was
        groups[key] = own._replace(income=was.income - line.income, tax=was.tax - line.tax)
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


def _of_holder(lines: Sequence[Entitlement], money: Sequence[_Money], days: Mapping[int, date]) -> list[Lot]:
    taxed, levels = [item for item in lines if item.line.rule], _levels(money)
    listed = [item for item in taxed if item.line.holder.quantity] or taxed
    ref, line, *_rest = listed[-1]
    status = attrgetter("line.holder.tax_status", "line.holder.tax_rate")
    *_earlier, said_in = (next(own).register_id for _status, own in groupby(listed, status))
    assert line.rule is not None
    like = Lot(days[lines[-1].register_id], True, ref, line.holder, line.rule, ZERO, ZERO, 0, said_in)
    if len(lines) == 1 and line.net > 0 and set(levels.values()) <= {line.net}:  # as nearly all are
        day = min(levels, default=like.day)
        return [Lot(day, not levels, ref, line.holder, line.rule, line.income, line.tax, day.year, said_in)]
    stages, changes = _stages(lines, levels, days)
    lots = list(_incomes(like, stages, levels, days[lines[0].register_id]))
    years = [lot.year for lot in lots] or [lines[0].year]
    changes = [change if change.year in years else change._replace(year=years[-1]) for change in changes]
    for year in sorted({change.year for change in changes if change.tax}):
        lots += _tax_alone(like._replace(year=year), changes, levels)
    return list(_by_status(lots, lines)) if lots else []


def lots_of(facts: Facts) -> list[Lot]:
    taxed = {item.ref.holder_id for item in facts.entitlements if item.line.rule}
    lines: dict[int, list[Entitlement]] = defaultdict(list)
    for item in facts.entitlements if taxed else ():
        if item.ref.holder_id in taxed:
            lines[item.ref.holder_id].append(item)
    money = _money_by_holder(facts) if taxed else {}
    return [lot for key, own in lines.items() for lot in _of_holder(own, money.get(key, ()), facts.pay_days)]
