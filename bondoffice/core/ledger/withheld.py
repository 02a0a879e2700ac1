"""When each holder's income arose and its tax was withheld: on the day the money first left our account.

A holder's registers, added up one after another, give the income and tax that stand behind each sum paid to them.
Money that comes back and goes again is no new income, so only a rise above the most yet paid counts.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import ROUND_UP, Decimal
from itertools import accumulate
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, apportion, divide, rounded, to_kopecks, total
from bondoffice.core.ledger.corrections import reversed_lines
from bondoffice.core.ledger.facts import Entitlement, Facts
from bondoffice.core.ledger.orders import money_moved, progress_of, shares_moved
from bondoffice.core.tax.lots import DayAmount, Lot
from bondoffice.core.tax.withholding import tax_kind_of


class _Stage(NamedTuple):
    """With this much paid to the holder, this income has arisen and this tax is withheld."""

    paid: Decimal
    income: Decimal
    tax: Decimal


_NOTHING = _Stage(ZERO, ZERO, ZERO)


class _Move(NamedTuple):
    """`undoes` is an overpayment put right, which unlike a bank's return takes the income back."""

    day: date
    amount: Decimal
    undoes: bool = False


def _money_by_holder(facts: Facts) -> dict[int, list[_Move]]:
    money: dict[int, list[_Move]] = defaultdict(list)
    for item in facts.entitlements:
        if item.already_paid:
            money[item.ref.holder_id].append(_Move(facts.pay_days[item.register_id], item.line.net))
    for order in facts.orders:
        for move, ref, amount in shares_moved(order, money_moved(order, facts.statements)) if order.parts else ():
            money[ref.holder_id].append(_Move(move.day, amount))
    for other in facts.settlements:
        money[other.ref.holder_id].append(_Move(other.day, other.amount, other.amount < 0))
    return money


def _peaks(money: Sequence[_Move]) -> dict[date, Decimal]:
    """The days on which the holder had more than ever before, and how much."""
    peaks: dict[date, Decimal] = {}
    level = most = ZERO
    for day, amount, undoes in sorted(money, key=lambda move: move.day):
        level += amount
        if undoes:
            most += amount
            peaks = {earlier: min(paid, most) for earlier, paid in peaks.items() if most > 0}
        elif level > most:
            peaks[day] = most = level
    return peaks


def _part(amount: Decimal, part: Decimal, whole: Decimal) -> Decimal:
    """In whole roubles."""
    return divide(to_kopecks(amount) * to_kopecks(part), to_kopecks(whole) * 100, 0) + ZERO


def _stages(lines: Sequence[Entitlement]) -> list[_Stage]:
    """Income that a correction has taken back never arose, so no stage has more than the last."""
    income, principal = total(item.line.income for item in lines), total(item.line.principal for item in lines)
    tax = total(item.line.tax for item in lines)
    last, found = _Stage(income + principal - tax, income, tax), {}
    for register_id in sorted({item.register_id for item in lines})[:-1]:
        then = [item.line for item in lines if item.register_id <= register_id]
        paid, earned = total(line.net for line in then), min(total(line.income for line in then), income)
        if not (0 < paid < last.paid and earned > 0):
            continue
        kept = rounded(earned + min(total(line.principal for line in then), principal) - paid, 0) + ZERO
        if tax_kind_of(then[-1].holder) != tax_kind_of(lines[-1].line.holder):  # that tax was never due at all
            kept = _part(tax, earned, income)
        found[paid] = _Stage(paid, earned, min(max(kept, ZERO), earned // 1))
    stages = [_NOTHING]
    for stage in sorted(found.values()):
        if stage.income >= stages[-1].income:
            stages.append(stage)
    return [*stages, last]


def _stage_at(stages: Sequence[_Stage], paid: Decimal) -> _Stage:
    """A part payment covers the coupon first, and bears that share of the tax."""
    if paid >= stages[-1].paid:
        return stages[-1]
    place = max(place for place, stage in enumerate(stages) if stage.paid <= paid)
    low, high = stages[place], stages[place + 1]
    more, income, tax = paid - low.paid, high.income - low.income, high.tax - low.tax
    if not more:
        return low
    if more >= income - tax:
        return high
    tax = _part(tax, more, income - tax)
    return _Stage(paid, low.income + min(max(more + tax, ZERO), income), low.tax + tax)


def _whole_lots(lines: Sequence[Entitlement], day: date) -> list[Lot]:
    """All that the holder is due, for each status and rule that they have."""
    rule = next(item.line.rule for item in reversed(lines) if item.line.rule)
    groups: dict[object, Lot] = {}
    for item in reversed_lines(lines):
        holder, own = item.line.holder, item.line.rule or rule
        before = groups.get((holder.tax_status, own)) or Lot(day, True, item.ref, holder, own, ZERO, ZERO)
        income, tax = before.income - item.line.income, before.tax - item.line.tax
        groups[holder.tax_status, own] = Lot(day, True, item.ref, holder, own, income, tax)
    return [lot for lot in groups.values() if lot.income or lot.tax]


def _shared(stage: _Stage, wholes: Sequence[Lot], is_last: bool) -> list[tuple[Decimal, Decimal]]:
    if is_last:
        return [(lot.income, lot.tax) for lot in wholes]
    incomes, taxes = [max(lot.income, ZERO) for lot in wholes], [max(lot.tax, ZERO) for lot in wholes]
    if not any(incomes):
        return [(ZERO, ZERO)] * len(wholes)
    roubles = apportion(stage.tax.scaleb(-2), taxes if any(taxes) else incomes)
    return list(zip(apportion(stage.income, incomes), (share.scaleb(2) + ZERO for share in roubles), strict=True))


def _give_back(lots: list[Lot], amount: Decimal, day: date | None) -> Decimal:
    """Mark that much of the lots' tax as excess, in proportion. Returns what they could not bear."""
    taxes = [max(lot.calculated, ZERO) for lot in lots]
    shares = apportion(min(amount, total(taxes)).scaleb(-2), taxes) if any(taxes) else taxes
    for place, (lot, share) in enumerate(zip(lots, shares, strict=True)):
        if (part := share.scaleb(2) + ZERO) > 0:
            refunds = (*lot.refunds, DayAmount(day, part)) if day else lot.refunds
            lots[place] = lot._replace(excess=lot.excess + part, refunds=refunds)
            amount -= part
    return amount


def _of_holder(
    lines: Sequence[Entitlement], money: Sequence[_Move], approved_for: date, planned_for: date
) -> list[Lot]:
    peaks = _peaks(money) if money else {}
    if len(lines) == 1 and (line := lines[0].line).rule and line.net > 0:
        day, paid = next(iter(peaks.items()), (planned_for, ZERO))
        if not paid or paid >= line.net:
            return [Lot(day, not paid, lines[0].ref, line.holder, line.rule, line.income, line.tax)]
    stages, wholes = _stages(lines), _whole_lots(lines, planned_for)
    if stages[-1].paid <= 0:  # the tax takes it all, so no money will ever leave
        return [lot._replace(day=min(peaks, default=approved_for), planned=False) for lot in wholes]
    steps = [(day, False, _stage_at(stages, paid)) for day, paid in peaks.items()] + [(planned_for, True, stages[-1])]
    lots: list[list[Lot]] = [[] for _whole in wholes]
    before = [(ZERO, ZERO)] * len(wholes)
    for day, planned, stage in steps:
        now = _shared(stage, wholes, stage == stages[-1])
        for whole, own, (had, had_tax), (has, has_tax) in zip(wholes, lots, before, now, strict=True):
            tax = has_tax - had_tax
            if tax < 0:
                tax = ZERO - _give_back(own, -tax, None if planned else day)
            if has != had or tax:
                own.append(whole._replace(day=day, planned=planned, income=has - had, tax=tax))
        before = now
    return [lot for own in lots for lot in own]


def _still_with_holder(lines: Sequence[Entitlement], money: Sequence[_Move]) -> Decimal:
    """The tax that a correction added after the money had gone, as far as the overpayment has not come back."""
    levels = list(accumulate(move.amount for move in sorted(money, key=lambda move: move.day)))
    if not levels or (over := levels[-1] - total(item.line.net for item in lines)) <= 0:
        return ZERO
    ids = {item.register_id for item in lines}
    stages = ([item.line for item in lines if item.register_id <= key] for key in ids)
    sums = ((total(line.net for line in then), total(line.tax for line in then)) for then in stages)
    if (paid_on := max((stage for stage in sums if stage[0] in levels), default=None)) is None:
        return ZERO
    rise = total(item.line.tax for item in lines) - paid_on[1]
    return max(min(rise, over.quantize(Decimal(1), ROUND_UP) + ZERO), ZERO)


def _less_unwithheld(lots: Sequence[Lot], amount: Decimal, day: date) -> list[Lot]:
    """That much of the tax is only planned again."""
    found = list(lots)
    for place, lot in reversed(list(enumerate(lots))):
        if not lot.planned and (part := min(amount, lot.calculated)) > 0:
            found[place] = lot._replace(tax=lot.tax - part, unwithheld=part)
            found.append(Lot(day, True, lot.ref, lot.holder, lot.rule, ZERO, part))
            amount -= part
    return found


def _taxed_lines(facts: Facts) -> dict[int, list[Entitlement]]:
    taxed = {item.ref.holder_id for item in facts.entitlements if item.line.rule}
    lines: dict[int, list[Entitlement]] = defaultdict(list)
    for item in facts.entitlements if taxed else ():
        if item.ref.holder_id in taxed:
            lines[item.ref.holder_id].append(item)
    return lines


def lots_of(facts: Facts) -> list[Lot]:
    taxed = _taxed_lines(facts)
    if not taxed:
        return []
    money, lots = _money_by_holder(facts), []
    waiting = (order for order in facts.orders if not (order.bank or order.marks) or progress_of(order).with_bank)
    sent_on = {part.ref.holder_id: order.day for order in waiting for part in order.parts}
    for holder_id, lines in taxed.items():
        own, approved_for = money.get(holder_id, ()), facts.pay_days[lines[-1].register_id]
        found = _of_holder(lines, own, approved_for, sent_on.get(holder_id, approved_for))
        corrected = lines[0].register_id != lines[-1].register_id
        lots += _less_unwithheld(found, _still_with_holder(lines, own), approved_for) if corrected else found
    return lots
