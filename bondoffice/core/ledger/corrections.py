"""The lines that take what has been approved to what is now due, either way, with their tax."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.facts import Entitlement
from bondoffice.core.parties.holders import Holder, HolderRef, TaxStatus
from bondoffice.core.tax.rates import TaxRule, YearToDate
from bondoffice.core.tax.withholding import Line, counts_in_the_year, rule_for, tax_on, tax_on_year
from bondoffice.progress import tracked


class Due(NamedTuple):
    """A line before tax."""

    ref: HolderRef
    line: Line


class Taxing(NamedTuple):
    """More income belongs to `year`, in which it is paid. Less, or the same taxed anew, stays in its own year."""

    year: int
    rules_in: Callable[[int], Mapping[TaxStatus, TaxRule] | None]  # None where we withhold nothing
    so_far_in: Callable[[int], Mapping[int, YearToDate]]  # by holder, with everything approved

    def rule(self, holder: Holder, year: int) -> TaxRule | None:
        rules = self.rules_in(year)
        return None if rules is None else rule_for(holder, rules)


def _income(items: Iterable[Entitlement | Due]) -> Decimal:
    return total(item.line.income for item in items)


def _principal(items: Iterable[Entitlement | Due]) -> Decimal:
    return total(item.line.principal for item in items)


def reversed_lines(approved: Iterable[Entitlement]) -> list[Entitlement]:
    """The lines that cancel these exactly, year by year and rule by rule."""
    groups: dict[tuple[HolderRef, int, TaxRule | None], list[Entitlement]] = defaultdict(list)
    for item in approved:
        groups[item.ref, item.year, item.line.rule].append(item)
    found = []
    for (ref, year, rule), items in groups.items():
        holder, tax = items[0].line.holder._replace(quantity=0), total(item.line.tax for item in items)
        line = Line(holder, ZERO - _income(items), ZERO - _principal(items), ZERO - tax, rule)
        if line.income or line.principal or line.tax:
            found.append(Entitlement(ref, line, year))
    return found


def as_due(approved: Iterable[Entitlement]) -> list[Due]:
    """What has been approved in all, as a line for each set of details."""
    lines: dict[HolderRef, Line] = {}
    for item in approved:
        before = lines.get(item.ref) or Line(item.line.holder, ZERO, ZERO)
        lines[item.ref] = Line(
            item.line.holder, before.income + item.line.income, before.principal + item.line.principal
        )
    return [Due(ref, line) for ref, line in lines.items() if line.income or line.principal]


def less(due: Sequence[Due], taken: Iterable[Due]) -> list[Due]:
    """What is due once the guarantor's lines come off. Someone who was due less than that is left with a debt."""
    result = list(due)
    places: dict[int, list[int]] = defaultdict(list)
    for place, item in enumerate(due):
        places[item.ref.holder_id].append(place)
    for ref, line in taken:
        income, principal, own = line.income, line.principal, places.get(ref.holder_id, [])
        for place in own:
            was = result[place].line
            part = Line(was.holder, min(income, was.income), min(principal, was.principal))
            if place == own[-1]:
                part = Line(was.holder, income, principal)
            result[place] = Due(
                due[place].ref, Line(was.holder, was.income - part.income, was.principal - part.principal)
            )
            income, principal = income - part.income, principal - part.principal
        if not own:
            result.append(Due(ref, Line(line.holder, ZERO - income, ZERO - principal)))
    return result


def _flat_tax(rule: TaxRule | None, income: Decimal) -> Decimal:
    if rule is None or rule.cumulative:
        return ZERO
    return tax_on(rule, income, YearToDate()) if income >= 0 else ZERO - tax_on(rule, -income, YearToDate())


def _under_one_ref(old: list[Entitlement], new: list[Due], year: int, taxing: Taxing) -> list[Entitlement]:
    """A resident's tax is left to `_with_years_tax`."""
    if not new:
        return reversed_lines(old)
    ref, holder = new[0].ref, new[0].line.holder._replace(quantity=sum(item.line.holder.quantity for item in new))
    lines = []
    if any(item.line.income and item.line.rule != taxing.rule(holder, item.year) for item in reversed_lines(old)):
        lines, old = reversed_lines(old), []
    rule = taxing.rule(holder, year)
    income, principal = _income(new) - _income(old), _principal(new) - _principal(old)
    if not (income or principal):
        return lines
    if rule is None or rule.cumulative:
        tax = ZERO
    elif all(item.year == year for item in old):
        tax = total(_flat_tax(rule, item.line.income) for item in new) - total(item.line.tax for item in old)
    else:
        tax = _flat_tax(rule, _income(new)) - _flat_tax(rule, _income(old))
    return [*lines, Entitlement(ref, Line(holder, income, principal, tax, rule), year)]


def _with_years_tax(lines: list[Entitlement], year: int, taxing: Taxing) -> list[Entitlement]:
    """Bring one resident's tax to what their corrected income for the year bears."""
    own = [item for item in lines if item.year == year and item.line.rule and item.line.rule.cumulative]
    if not own:
        return lines
    # The tax goes on a line that stays, so that details which have gone are left at exactly zero.
    last = max(own, key=lambda item: (item.line.holder.quantity > 0, item.line.income))
    rule = (taxing.rules_in(year) or {}).get("resident-person") or last.line.rule
    assert rule is not None
    counted = [item for item in lines if item.year == year and counts_in_the_year(item.line)]
    before = taxing.so_far_in(year).get(last.ref.holder_id, YearToDate())
    income = before.income + _income(counted)
    withheld = before.tax + total(item.line.tax for item in counted if item not in own)
    change = tax_on_year(rule, max(income, ZERO)) - withheld
    if all(item.line.rule == rule for item in own):
        # As in a first register, tax is taken only from the income it comes with, and given back only with it.
        limit = _income(own).quantize(Decimal(1), ROUND_DOWN) + ZERO
        change = min(max(change, min(limit, ZERO)), max(limit, ZERO))
    others = total(item.line.tax for item in own if item is not last)
    line = last.line._replace(tax=change - others, prior_income=income - last.line.income, prior_tax=withheld + others)
    return [last._replace(line=line) if item is last else item for item in lines]


def _from_later_years(old: list[Entitlement], new: list[Due], first_year: int, taxing: Taxing) -> list[Entitlement]:
    """Income that falls comes first off the top-ups of later years, so that no year is left with less than it paid."""
    lines: list[Entitlement] = []
    for year in sorted({item.year for item in old if new and item.year > first_year}, reverse=True):
        so_far = [*old, *lines]
        part = min(_income(so_far) - _income(new), _income(item for item in old if item.year == year))
        if part > 0:
            lower = Due(new[0].ref, Line(new[0].line.holder, _income(so_far) - part, _principal(so_far)))
            step = _under_one_ref(so_far, [lower], year, taxing)
            if len(step) > 1:
                return []  # the rule has changed, so all of it is taxed anew
            lines += step
    return lines


def _for_holder(old: list[Entitlement], new: list[Due], taxing: Taxing) -> list[Entitlement]:
    years = {item.year for item in old}
    if len(years) > 1:  # all of a year's income may have moved to the one that it was paid in
        years = {year for year in years if _income(item for item in old if item.year == year)} or years
    first_year = min(years, default=taxing.year)
    gained = _income(new) > _income(old)
    lines: list[Entitlement] = []
    for ref in dict.fromkeys([*(item.ref for item in old), *(item.ref for item in new)]):
        was, now = [item for item in old if item.ref == ref], [item for item in new if item.ref == ref]
        year = taxing.year if gained and _income(now) > _income(was) else first_year
        if year != first_year and not was:
            # New details take over income of the earlier year; only the rest is this year's.
            moved = min(_income(now), _income(old) - _income(item for item in new if item.ref != ref))
            if moved > 0:
                was = _under_one_ref([], [Due(ref, Line(now[0].line.holder, moved, ZERO))], first_year, taxing)
                lines += was
        taken_back = _from_later_years(was, now, first_year, taxing)
        lines += [*taken_back, *_under_one_ref([*was, *taken_back], now, year, taxing)]
    for year in sorted({item.year for item in lines}):
        lines = _with_years_tax(lines, year, taxing)
    return lines


def correction(approved: Sequence[Entitlement], due: Sequence[Due], taxing: Taxing) -> list[Entitlement]:
    """A holder whose details have changed gets two lines that cancel, so that unsent money follows the new ones."""
    old: dict[int, list[Entitlement]] = defaultdict(list)
    new: dict[int, list[Due]] = defaultdict(list)
    for entitlement in approved:
        old[entitlement.ref.holder_id].append(entitlement)
    for item in due:
        new[item.ref.holder_id].append(item)
    holders = list(old | new)
    return [line for key in tracked(holders, len(holders)) for line in _for_holder(old[key], new[key], taxing)]


def added_up(approved: Sequence[Entitlement]) -> list[Line]:
    """The registers as one, with each line's tax. Its rule is the latest, and its working is not kept."""
    taxes: dict[HolderRef, Decimal] = defaultdict(lambda: ZERO)
    for item in approved:
        taxes[item.ref] += item.line.tax
    latest = {item.ref: item.line for item in approved}
    due = dict(as_due(approved))
    lines = (
        due.get(ref, Line(line.holder, ZERO, ZERO))._replace(tax=taxes[ref], rule=line.rule)
        for ref, line in latest.items()
    )
    return [line for line in lines if line.gross or line.tax]
