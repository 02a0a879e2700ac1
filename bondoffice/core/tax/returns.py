"""6-НДФЛ by line number, the annual certificates' figures, and the checks between them and the notices."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, percent_of, total
from bondoffice.core.parties.holders import Holder
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.lots import DayAmount, TaxLine
from bondoffice.core.tax.notices import NoticeKey
from bondoffice.i18n import _

_ROUNDING = 6  # roubles a person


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
    income: Decimal  # 120, and 131 as there are no deductions
    calculated: Decimal  # 140
    withheld: Running  # 160 and 161–166
    in_excess: Decimal  # 180
    refunded: Running  # 190


class Return(NamedTuple):
    quarter: Quarter
    first: list[Section1]
    second: list[Section2]


class CertificatePart(NamedTuple):
    """Tax that has been refunded no longer counts as withheld."""

    under: RateAndCode
    months: Mapping[tuple[int, str], Decimal]  # income by month and code
    calculated: Decimal
    withheld: Decimal
    in_excess: Decimal

    @property
    def income(self) -> Decimal:
        return total(self.months.values())


class PersonsYear(NamedTuple):
    holder_id: int
    holder: Holder
    parts: list[CertificatePart]

    @property
    def not_withheld(self) -> Decimal:
        return max(total(part.calculated - part.withheld for part in self.parts), ZERO)


class Check(NamedTuple):
    title: str
    faults: list[str]


def _running(sums: Iterable[DayAmount], quarter: Quarter) -> Running:
    by_half: dict[HalfMonth, Decimal] = defaultdict(lambda: ZERO)
    last = quarter.last
    for day, amount in sums:
        if day.year == quarter.year and day <= last:
            by_half[HalfMonth.of(day)] += amount
    return Running(total(by_half.values()), tuple(by_half[half] for half in quarter.halves))


def _withheld(lines: Iterable[TaxLine], quarter: Quarter) -> Running:
    return _running((DayAmount(line.lot.day, line.lot.tax) for line in lines), quarter)


def _refunded(lines: Iterable[TaxLine], quarter: Quarter) -> Running:
    return _running((refund for line in lines for refund in line.lot.refunds), quarter)


def _personal(lines: Iterable[TaxLine], last: date) -> dict[RateAndCode, list[TaxLine]]:
    groups: dict[RateAndCode, list[TaxLine]] = defaultdict(list)
    for line in lines:
        if line.is_personal and not line.lot.planned and line.lot.day <= last:
            groups[RateAndCode(line.rate, line.kbk)].append(line)
    return dict(sorted(groups.items()))


def _in_excess(lines: Iterable[TaxLine], until: date) -> dict[RateAndCode, dict[int, Decimal]]:
    """By holder: what is withheld beyond their tax at all rates together, and not refunded by that day."""
    over: dict[int, dict[RateAndCode, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for line in lines:
        refunded = total(amount for day, amount in line.lot.refunds if day <= until)
        if difference := line.lot.tax - refunded - line.due:
            over[line.lot.ref.holder_id][RateAndCode(line.rate, line.kbk)] += difference
    found: dict[RateAndCode, dict[int, Decimal]] = defaultdict(dict)
    for holder_id, own in over.items():
        left = total(own.values())
        for under, amount in own.items():
            if (part := min(amount, left)) > 0:
                found[under][holder_id] = part
                left -= part
    return found


def six_ndfl(lines: Sequence[TaxLine], quarter: Quarter) -> Return:
    """`lines` are the year's, and those of earlier years whose tax was refunded in it."""
    groups, second = _personal(lines, quarter.last), []
    this_year = (line for group in groups.values() for line in group if line.lot.day.year == quarter.year)
    excess = _in_excess(this_year, quarter.last)
    for under, group in groups.items():
        own = [line for line in group if line.lot.day.year == quarter.year]
        section = Section2(
            under,
            people=len({line.lot.ref.holder_id for line in own}),
            income=total(line.lot.income for line in own),
            calculated=total(line.due for line in own),
            withheld=_withheld(own, quarter),
            in_excess=total(excess[under].values()),
            refunded=_refunded(group, quarter),
        )
        if own or section.refunded.whole:
            second.append(section)
    first = []
    for kbk in sorted({section.under.kbk for section in second}):
        group = [line for under, lines in groups.items() if under.kbk == kbk for line in lines]
        first.append(Section1(kbk, _withheld(group, quarter), _refunded(group, quarter)))
    return Return(quarter, first, second)


def peoples_years(lines: Iterable[TaxLine], year: int) -> list[PersonsYear]:
    people: dict[int, PersonsYear] = {}
    latest: dict[int, date] = {}
    groups = _personal((line for line in lines if line.lot.day.year == year), date(year, 12, 31))
    excess = _in_excess((line for group in groups.values() for line in group), date.max)
    for under, group in groups.items():
        by_holder: dict[int, list[TaxLine]] = defaultdict(list)
        for line in group:
            by_holder[line.lot.ref.holder_id].append(line)
        for holder_id, own in by_holder.items():
            months: dict[tuple[int, str], Decimal] = defaultdict(lambda: ZERO)
            for line in (line for line in own if line.lot.income):
                months[line.lot.day.month, line.income_code] += line.lot.income
            calculated, taken = total(line.due for line in own), total(line.lot.tax for line in own)
            kept = total(line.lot.calculated + line.lot.to_refund for line in own)
            # A refund that would leave less than the year's tax is of another year's excess.
            sums = calculated, max(kept, min(calculated, taken)), excess[under].get(holder_id, ZERO)
            last = own[-1].lot
            person = people.setdefault(holder_id, PersonsYear(holder_id, last.holder, []))
            person.parts.append(CertificatePart(under, dict(sorted(months.items())), *sums))
            if last.day >= latest.setdefault(holder_id, last.day):
                latest[holder_id], people[holder_id] = last.day, person._replace(holder=last.holder)
    return sorted(people.values(), key=lambda person: person.holder.name.casefold())


def _differs(what: str, expected: Decimal | int, found: Decimal | int, allowed: int = 0) -> Iterator[str]:
    if abs(Decimal(expected) - found) > allowed:
        message = _("{what}: expected {expected}, found {found}, a difference of {gap}.")
        expected, found = Decimal(expected), Decimal(found)
        figures = {"expected": expected, "found": found, "gap": found - expected}
        yield message.format(what=what, **{name: wording.money(value) for name, value in figures.items()})


def _name(under: RateAndCode) -> str:
    return f"{wording.percent(under.rate)}, {under.kbk}"


def _against_the_last(now: Return, before: Return | None) -> Iterator[str]:
    was = {section.kbk: section.withheld.whole for section in before.first} if before else {}
    for one in now.first:
        yield from _differs(f"020, {one.kbk}", was.get(one.kbk, ZERO) + total(one.withheld.halves), one.withheld.whole)
    were = {section.under: section.withheld.whole for section in before.second} if before else {}
    for two in now.second:
        expected = were.get(two.under, ZERO) + total(two.withheld.halves)
        yield from _differs(f"160, {_name(two.under)}", expected, two.withheld.whole)


def _against_notices(now: Return, said: Mapping[NoticeKey, Decimal]) -> Iterator[str]:
    halves = {section.kbk: section.withheld.halves for section in now.first}
    personal = {key: amount for key, amount in said.items() if key.group != "company"}
    for place, half in enumerate(now.quarter.halves):
        for kbk in sorted({*halves, *(key.kbk for key in personal if key.half == half)}):
            told = total(amount for key, amount in personal.items() if (key.half, key.kbk) == (half, kbk))
            yield from _differs(f"{half}, {kbk}", halves[kbk][place] if kbk in halves else ZERO, told)


def _against_section_2(now: Return) -> Iterator[str]:
    for one in now.first:
        for place, amount in enumerate(one.withheld.halves):
            parts = (two.withheld.halves[place] for two in now.second if two.under.kbk == one.kbk)
            yield from _differs(f"02{place + 1}, {one.kbk}", total(parts), amount)


def _against_the_rate(now: Return) -> Iterator[str]:
    for two in now.second:
        expected = percent_of(two.income, two.under.rate)
        yield from _differs(f"140, {_name(two.under)}", expected, two.calculated, _ROUNDING * two.people)


def _against_certificates(now: Return, people: Sequence[PersonsYear]) -> Iterator[str]:
    for two in now.second:
        parts = [part for person in people for part in person.parts if part.under == two.under]
        yield from _differs(f"110, {_name(two.under)}", len(parts), two.people)
        yield from _differs(f"120, {_name(two.under)}", total(part.income for part in parts), two.income)
        yield from _differs(f"140, {_name(two.under)}", total(part.calculated for part in parts), two.calculated)


def checks_of(lines: Sequence[TaxLine], now: Return, said: Mapping[NoticeKey, Decimal]) -> list[Check]:
    year, number = now.quarter
    earlier = [six_ndfl(lines, Quarter(year, past)) for past in range(1, number)]
    before = earlier[-1] if earlier else None
    unlike_notices = [fault for figures in (*earlier, now) for fault in _against_notices(figures, said)]
    found = [
        Check(_("020 and 160 are the previous quarter's plus the six parts"), list(_against_the_last(now, before))),
        Check(_("The notices agree with 021–026"), unlike_notices),
        Check(_("021–026 agree with 161–166"), list(_against_section_2(now))),
        Check(_("140 is 120 × the rate, within 6 roubles a person"), list(_against_the_rate(now))),
    ]
    if number == 4:
        people = peoples_years(lines, year)
        found.append(Check(_("110, 120 and 140 agree with the certificates"), list(_against_certificates(now, people))))
        message = _("{name}: {amount} is not withheld. Unless a payment this year makes it up, it goes in line 170.")
        short = (person for person in people if person.not_withheld)
        if faults := [message.format(name=p.holder.name, amount=wording.roubles(p.not_withheld)) for p in short]:
            found.append(Check(_("Each person's tax is withheld in full"), faults))
    return found
