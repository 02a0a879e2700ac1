"""6-НДФЛ by line number, the annual certificates' figures, and the checks between them and the notices."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, percent_of, total
from bondoffice.core.parties.holders import Holder, folded_name
from bondoffice.core.tax.bands import TaxLine
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.notices import NoticeKey
from bondoffice.i18n import _

_ROUNDING = 6  # roubles a person
_NAMED = 20  # people, in a check's details


class RateAndCode(NamedTuple):
    rate: Decimal
    kbk: str


class Running(NamedTuple):
    """A sum since 1 January, and its six parts in the last quarter."""

    whole: Decimal
    halves: tuple[Decimal, ...]


class Section1(NamedTuple):
    kbk: str
    withheld: Running  # 020 and 021–026
    refunded: Running  # 030 and 031–036


class Section2(NamedTuple):
    under: RateAndCode  # 100 and 105
    people: int  # 110
    income: Decimal  # 120
    calculated: Decimal  # 140
    withheld: Running  # 160 and 161–166
    not_withheld: Decimal  # 170, in the year's return
    in_excess: Decimal  # 180
    refunded: Running  # 190
    deductions: Decimal = ZERO  # 130

    @property
    def base(self) -> Decimal:
        """Line 131."""
        return self.income - self.deductions


class Return(NamedTuple):
    quarter: Quarter
    first: list[Section1]
    second: list[Section2]
    daily: Mapping[RateAndCode, Mapping[date, Decimal]]  # the tax withheld
    beyond_due: Sequence[tuple[str, Decimal]] = ()  # by name; negative where too little is withheld


class CertificatePart(NamedTuple):
    """Tax that has been refunded no longer counts as withheld."""

    under: RateAndCode
    months: Mapping[tuple[int, str], Decimal]  # income by month and code
    calculated: Decimal
    withheld: Decimal
    in_excess: Decimal
    costs: Mapping[tuple[int, str, str], Decimal] = {}  # deductions by month, their income's code and their own

    @property
    def income(self) -> Decimal:
        return total(self.months.values())

    @property
    def base(self) -> Decimal:
        return self.income - total(self.costs.values())


class PersonsYear(NamedTuple):
    holder_id: int
    holder: Holder
    parts: list[CertificatePart]

    @property
    def not_withheld(self) -> Decimal:
        return max(total(part.calculated - part.withheld for part in self.parts), ZERO)


class Check(NamedTuple):
    """`is_difference` is about tax that the return reports rightly, and that is still not what was due."""

    title: str
    faults: list[str]
    is_difference: bool = False


def _running(sums: Mapping[date, Decimal], quarter: Quarter) -> Running:
    by_half: dict[HalfMonth, Decimal] = defaultdict(lambda: ZERO)
    last = quarter.last
    for day, amount in sums.items():
        if day.year == quarter.year and day <= last:
            by_half[HalfMonth.of(day)] += amount
    return Running(total(by_half.values()), tuple(by_half[half] for half in quarter.halves))


def _added(parts: Sequence[Running]) -> Running:
    halves = zip(*(part.halves for part in parts), strict=True)
    return Running(total(part.whole for part in parts), tuple(map(total, halves)))


def _personal(lines: Iterable[TaxLine], last: date) -> dict[RateAndCode, list[TaxLine]]:
    groups: dict[tuple[Decimal, str], list[TaxLine]] = defaultdict(list)
    for line in lines:
        if line.group != "company" and not line.lot.planned and line.lot.day <= last:
            groups[line.rate, line.kbk].append(line)
    return {RateAndCode(*key): groups[key] for key in sorted(groups)}


def _beyond_due(groups: Mapping[RateAndCode, Sequence[TaxLine]]) -> dict[RateAndCode, dict[int, Decimal]]:
    """By holder: what is withheld, and not refunded, beyond their tax at all rates together.

    It is negative where too little is withheld.
    """
    over: dict[int, dict[RateAndCode, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for under, lines in groups.items():
        for line in [line for line in lines if line.lot.tax != line.due]:
            over[line.lot.ref.holder_id][under] += line.lot.tax - line.due
    found: dict[RateAndCode, dict[int, Decimal]] = defaultdict(dict)
    for holder_id, own in over.items():
        left = abs(whole := total(own.values()))
        for under, amount in own.items():
            if (part := min(amount if whole > 0 else -amount, left)) > 0:
                found[under][holder_id] = part.copy_sign(whole)
                left -= part
    return found


def six_ndfl(lines: Sequence[TaxLine], quarter: Quarter) -> Return:
    """`lines` are the year's, and those of earlier years whose tax was refunded in it."""
    groups, second, daily = _personal(lines, quarter.last), [], {}
    this_year = {under: [line for line in own if line.lot.year == quarter.year] for under, own in groups.items()}
    excess = _beyond_due(this_year)
    for under, own in this_year.items():
        withheld: dict[date, Decimal] = defaultdict(Decimal)
        refunded: dict[date, Decimal] = defaultdict(Decimal)
        for line in groups[under]:
            (refunded if line.lot.tax < 0 else withheld)[line.lot.day] += abs(line.lot.tax)
        section = Section2(
            under,
            people=len({line.lot.ref.holder_id for line in own if line.lot.income or line.lot.cost}),
            income=total([line.lot.income + line.lot.cost for line in own]),
            deductions=total([line.lot.cost for line in own]),
            calculated=total([line.due for line in own]),
            withheld=_running(withheld, quarter),
            not_withheld=total(-part for part in excess[under].values() if part < 0 and quarter.number == 4),
            in_excess=total(part for part in excess[under].values() if part > 0),
            refunded=_running(refunded, quarter),
        )
        if own or section.refunded.whole:
            second.append(section)
            daily[under] = withheld
    first = []
    for kbk in sorted({section.under.kbk for section in second}):
        rates = [section for section in second if section.under.kbk == kbk]
        first.append(
            Section1(kbk, _added([item.withheld for item in rates]), _added([item.refunded for item in rates]))
        )
    gaps: dict[int, Decimal] = defaultdict(Decimal)
    for holder_id, amount in (item for parts in excess.values() for item in parts.items()):
        gaps[holder_id] += amount
    names = {line.lot.ref.holder_id: line.lot.holder.name for line in lines} if gaps else {}
    return Return(quarter, first, second, daily, sorted((names[key], amount) for key, amount in gaps.items()))


def _part(under: RateAndCode, lines: Sequence[TaxLine], in_excess: Decimal) -> CertificatePart:
    months: dict[tuple[int, str], Decimal] = {}
    costs: dict[tuple[int, str, str], Decimal] = defaultdict(lambda: ZERO)
    for line in (line for line in lines if line.lot.income or line.lot.cost):
        key = line.lot.day.month, line.income_code
        months[key] = months.get(key, ZERO) + line.lot.income + line.lot.cost
        if line.lot.cost:
            costs[(*key, line.source.sale.cost if line.source.sale else "")] += line.lot.cost
    calculated, withheld = total(line.due for line in lines), total(line.lot.tax for line in lines)
    return CertificatePart(under, dict(sorted(months.items())), calculated, withheld, in_excess, dict(costs))


def peoples_years(lines: Iterable[TaxLine], year: int) -> list[PersonsYear]:
    people: dict[int, PersonsYear] = {}
    groups = _personal([line for line in lines if line.lot.year == year], date.max)
    excess = _beyond_due(groups)
    for under, group in groups.items():
        by_holder: dict[int, list[TaxLine]] = defaultdict(list)
        for line in group:
            by_holder[line.lot.ref.holder_id].append(line)
        for holder_id, own in by_holder.items():
            person = people.setdefault(holder_id, PersonsYear(holder_id, own[-1].lot.holder, []))
            person.parts.append(_part(under, own, max(excess[under].get(holder_id, ZERO), ZERO)))
    return sorted(people.values(), key=lambda person: folded_name(person.holder.name))


def _differs(what: str, expected: Decimal | int, found: Decimal | int, allowed: int = 0) -> Iterator[str]:
    if abs(Decimal(expected) - found) > allowed:
        message = _("{what}: expected {expected}, found {found}, a difference of {gap}.")
        expected, found = Decimal(expected), Decimal(found)
        figures = {"expected": expected, "found": found, "gap": found - expected}
        yield message.format(what=what, **{name: wording.money(value) for name, value in figures.items()})


def _name(under: RateAndCode) -> str:
    return f"{wording.percent(under.rate)}, {under.kbk}"


def _withheld_under(now: Return, kbk: str, quarter: Quarter) -> Running:
    """Line 020 and its parts, as that quarter's return has them."""
    rates = [days for under, days in now.daily.items() if under.kbk == kbk]
    return _added([_running(days, quarter) for days in rates or [{}]])


def _against_the_last(now: Return) -> Iterator[str]:
    year, number = now.quarter
    before = Quarter(year, number - 1) if number > 1 else None
    for one in now.first:
        was = _withheld_under(now, one.kbk, before).whole if before else ZERO
        yield from _differs(f"020, {one.kbk}", was + total(one.withheld.halves), one.withheld.whole)
    for two in now.second:
        was = _running(now.daily[two.under], before).whole if before else ZERO
        yield from _differs(f"160, {_name(two.under)}", was + total(two.withheld.halves), two.withheld.whole)


def _against_notices(now: Return, said: Mapping[NoticeKey, Decimal]) -> Iterator[str]:
    """Of the year so far."""
    personal = {key: amount for key, amount in said.items() if key.group != "company"}
    for quarter in (Quarter(now.quarter.year, number) for number in range(1, now.quarter.number + 1)):
        for place, half in enumerate(quarter.halves):
            for kbk in sorted({*(one.kbk for one in now.first), *(key.kbk for key in personal if key.half == half)}):
                told = total(amount for key, amount in personal.items() if (key.half, key.kbk) == (half, kbk))
                yield from _differs(f"{half}, {kbk}", _withheld_under(now, kbk, quarter).halves[place], told)


def _against_section_2(now: Return) -> Iterator[str]:
    for one in now.first:
        for place, amount in enumerate(one.withheld.halves):
            parts = (two.withheld.halves[place] for two in now.second if two.under.kbk == one.kbk)
            yield from _differs(f"02{place + 1}, {one.kbk}", total(parts), amount)


def _against_the_rate(now: Return) -> Iterator[str]:
    for two in now.second:
        expected = percent_of(two.base, two.under.rate)
        yield from _differs(f"140, {_name(two.under)}", expected, two.calculated, _ROUNDING * two.people)


def _against_certificates(now: Return, people: Sequence[PersonsYear]) -> Iterator[str]:
    for two in now.second:
        parts = [part for person in people for part in person.parts if part.under == two.under]
        yield from _differs(f"110, {_name(two.under)}", sum(1 for part in parts if part.income), two.people)
        yield from _differs(f"120, {_name(two.under)}", total(part.income for part in parts), two.income)
        yield from _differs(f"140, {_name(two.under)}", total(part.calculated for part in parts), two.calculated)


def checks_of(now: Return, said: Mapping[NoticeKey, Decimal], people: Sequence[PersonsYear]) -> list[Check]:
    """`people` are needed for the fourth quarter alone."""
    found = [
        Check(_("020 and 160 are the previous quarter's plus the six parts"), list(_against_the_last(now))),
        Check(_("The notices agree with 021–026"), list(_against_notices(now, said))),
        Check(_("021–026 agree with 161–166"), list(_against_section_2(now))),
        Check(_("140 is 131 × the rate, within 6 roubles a person"), list(_against_the_rate(now))),
    ]
    if now.quarter.number == 4:
        found.append(Check(_("110, 120 and 140 agree with the certificates"), list(_against_certificates(now, people))))
    for title, sign in ((_("Tax withheld in excess"), 1), (_("Tax not withheld"), -1)):
        if own := [(name, sign * amount) for name, amount in now.beyond_due if sign * amount > 0]:
            whole, cases = total(amount for _name, amount in own), [f"{n}, {wording.roubles(a)}" for n, a in own]
            found.append(Check(title, [f"{wording.roubles(whole)}: {wording.first_few(cases, _NAMED, '; ')}."], True))
    return found
