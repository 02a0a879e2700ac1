"""The lines that take what has been approved to what is now due, either way, with their tax."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import date
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.facts import Entitlement
from bondoffice.core.parties.holders import Holder, HolderRef, TaxStatus
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.rates import TaxRule, YearToDate
from bondoffice.core.tax.withholding import Line, is_on_the_year, rule_for, tax_on, year_gap
from bondoffice.core.tax.year import Taxpayers, TaxYear
from bondoffice.progress import tracked

Rules = Mapping[TaxStatus, TaxRule] | None  # None where we withhold nothing


class Due(NamedTuple):
    """A line before tax."""

    ref: HolderRef
    line: Line


class Taxing(NamedTuple):
    """How one payment is taxed. More income is a payment of `day`; a correction of a record is of its own day."""

    obligation_id: int
    day: date
    approved_rules: Rules  # as frozen with the latest register
    rules: Rules  # for that same day, as they now are
    rules_of_day: Rules
    taxpayers: Taxpayers
    years_of: Callable[[Collection[int]], Mapping[tuple[int, int], TaxYear]]
    is_record: bool = False


def _rule(holder: Holder, rules: Rules) -> TaxRule | None:
    return None if rules is None else rule_for(holder, rules)


def _income(items: Iterable[Entitlement | Due]) -> Decimal:
    return total(item.line.income for item in items)


def _principal(items: Iterable[Entitlement | Due]) -> Decimal:
    return total(item.line.principal for item in items)


def _tax(items: Iterable[Entitlement]) -> Decimal:
    return total(item.line.tax for item in items)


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


def _flat_tax(rule: TaxRule, income: Decimal) -> Decimal:
    return tax_on(rule, income, YearToDate()) if income >= 0 else ZERO - tax_on(rule, -income, YearToDate())


def _under_one_ref(old: list[Entitlement], new: list[Due], taxing: Taxing, gains: bool) -> list[Entitlement]:
    """A person's tax is left to `_with_years_tax`."""
    if not new:
        return reversed_lines(old)
    ref, holder = new[0].ref, new[0].line.holder._replace(quantity=sum(item.line.holder.quantity for item in new))
    lines, rule = [], _rule(holder, taxing.rules_of_day if gains else taxing.rules)
    if _income(old) and _rule(holder, taxing.approved_rules) != _rule(holder, taxing.rules):
        lines, old, rule = reversed_lines(old), [], _rule(holder, taxing.rules)
    income, principal = _income(new) - _income(old), _principal(new) - _principal(old)
    if not (income or principal):
        return lines
    if rule is None or is_on_the_year(holder, rule):
        tax = ZERO
    elif all(item.line.rule == rule for item in reversed_lines(old)):
        tax = total(_flat_tax(rule, item.line.income) for item in new) - _tax(old)
    else:  # the rate changed between its parts
        tax = max(_flat_tax(rule, _income(new)) - _flat_tax(rule, _income(old)), -_tax(old))
    return [*lines, Entitlement(ref, Line(holder, income, principal, tax, rule), taxing.day.year)]


def _for_holder(old: list[Entitlement], new: list[Due], taxing: Taxing) -> list[Entitlement]:
    lines: list[Entitlement] = []
    for ref in dict.fromkeys([*(item.ref for item in old), *(item.ref for item in new)]):
        was, now = [item for item in old if item.ref == ref], [item for item in new if item.ref == ref]
        gains = _income(new) > _income(old) and bool(_income(was) or not _income(old))
        lines += _under_one_ref(was, now, taxing, gains)
    return lines


def _on_the_year(items: Iterable[Entitlement]) -> list[Entitlement]:
    return [item for item in items if is_on_the_year(item.line.holder, item.line.rule)]


def _restated(years: Sequence[TaxYear], income: Decimal, taxing: Taxing) -> tuple[TaxYear, YearToDate, Decimal] | None:
    """As if only this income had been paid: the year, what came before it there, and the payment's whole tax."""
    own = [
        (year, lot) for year in years for lot in year.lots if lot.obligation_id == taxing.obligation_id and lot.income
    ]
    earlier = ZERO
    for year, lot in own:
        if income <= lot.income or lot is own[-1][1]:
            before = year.through(year.lots[: year.lots.index(lot)])
            tax = tax_on(year.rule, max(income, ZERO), before)
            return year, YearToDate(before.income + income, before.tax + tax), earlier + tax
        income, earlier = income - lot.income, earlier + lot.tax
    return None


def _with_years_tax(
    old: list[Entitlement], lines: list[Entitlement], years: Mapping[int, TaxYear], taxing: Taxing, gains: bool
) -> list[Entitlement]:
    """Less income restates this payment's tax, another status settles the year, and more income is a new payment."""
    own, was = _on_the_year(lines), _on_the_year(old)
    change, income, tax = _income(own), _income(was) + _income(own), _tax(was)
    if not own or (not income and all(not item.line.holder.quantity for item in own)):
        return lines
    # The tax goes on a line that stays, so that details which have gone are left at exactly zero.
    last = max(own, key=lambda item: (item.line.holder.quantity > 0, item.line.income))
    holder_id, rule = last.ref.holder_id, last.line.rule
    paid_in = max(
        (n for n, year in years.items() if any(_is_own(lot, taxing) for lot in year.lots)),
        default=old[0].year if old else taxing.day.year,
    )
    rules = {_rule(item.line.holder, taxing.approved_rules) for item in reversed_lines(was) if item.line.income}
    is_new_status = rules != {_rule(last.line.holder, taxing.rules)}

    def year_of(number: int) -> tuple[TaxRule, YearToDate]:
        known, holder = years.get(number), taxing.taxpayers.as_mended(holder_id, number, last.line.holder)
        listed = _rule(holder, taxing.rules_of_day if number == taxing.day.year else taxing.rules) or rule
        assert listed is not None
        opening = taxing.taxpayers.openings.get((holder_id, number), YearToDate())
        return known.rule if known and not is_new_status else listed, known.so_far if known else opening

    rule, so_far = year_of(paid_in)
    after, with_income, alone = so_far, ZERO, ZERO
    if (change < 0 or (change and taxing.is_record)) and (restated := _restated(list(years.values()), income, taxing)):
        _year, after, whole = restated
        with_income = whole - tax if taxing.is_record else min(whole - tax, ZERO)
        so_far, change = YearToDate(so_far.income + change, so_far.tax + with_income), ZERO
    if is_new_status and was:
        most = (income - change).quantize(Decimal(1), ROUND_DOWN) - tax - with_income
        alone = max(min(year_gap(rule, so_far), most), -tax - with_income) + ZERO
        so_far = so_far._replace(tax=so_far.tax + alone)
        after = after if _income(own) else so_far
    if change > 0:
        number = taxing.day.year if gains else paid_in
        rule, before = (rule, so_far) if number == paid_in else year_of(number)
        with_income = tax_on(rule, change, before)
        after = YearToDate(before.income + change, before.tax + with_income)
    apart = []
    if alone and _income(own):
        only_tax = Line(
            last.line.holder._replace(quantity=0), ZERO, ZERO, alone, rule, so_far.income, so_far.tax - alone
        )
        apart, alone = [Entitlement(last.ref, only_tax, paid_in)], ZERO
    rest = with_income + alone - _tax(item for item in own if item is not last)
    line = Line(*last.line[:3], rest, rule, after.income - last.line.income, after.tax - rest)
    final = Entitlement(last.ref, line, taxing.day.year if gains else paid_in)
    return [*(item for item in lines if item is not last), *apart, final]


def _is_own(lot: Lot, taxing: Taxing) -> bool:
    return lot.obligation_id == taxing.obligation_id and bool(lot.income)


def correction(approved: Sequence[Entitlement], due: Sequence[Due], taxing: Taxing) -> list[Entitlement]:
    """A holder whose details have changed gets two lines that cancel, so that unsent money follows the new ones."""
    old: dict[int, list[Entitlement]] = defaultdict(list)
    new: dict[int, list[Due]] = defaultdict(list)
    for entitlement in approved:
        old[entitlement.ref.holder_id].append(entitlement)
    for item in due:
        new[item.ref.holder_id].append(item)
    holders = list(old | new)
    changed = {key: own for key in tracked(holders, len(holders)) if (own := _for_holder(old[key], new[key], taxing))}
    years: dict[int, dict[int, TaxYear]] = defaultdict(dict)
    for (key, number), year in sorted(taxing.years_of([key for key in changed if _on_the_year(changed[key])]).items()):
        years[key][number] = year
    return [
        line
        for key, lines in changed.items()
        for line in _with_years_tax(old[key], lines, years[key], taxing, _income(new[key]) > _income(old[key]))
    ]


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
