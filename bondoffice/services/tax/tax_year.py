"""A year's tax holder by holder, and how each half-month stands."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.parties.identity import valid_inn
from bondoffice.core.parties.particulars import particulars_of
from bondoffice.core.tax.bands import TaxLine, tax_lines
from bondoffice.core.tax.certificates import Certificate, with_codes
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.lots import Lot
from bondoffice.core.tax.notices import NoticeLine, Withheld, notice_lines, notice_state, notified
from bondoffice.core.tax.rates import CodeGroup
from bondoffice.core.tax.returns import PersonsYear, peoples_years
from bondoffice.progress import collector_paused
from bondoffice.reports.tax.tax_year import HalfStanding
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.ledger import ledger
from bondoffice.services.tax.tax_duties import filings, forecasts, last_filing, source_of
from bondoffice.store.book.sql import AMONG, among
from bondoffice.store.holders import holder_records, holders
from bondoffice.store.ledger import tax_lots as stored_lots


def tax_years(desk: Desk) -> list[int]:
    years = {item.day.year for own in ledger.tax_days(desk).values() for item in own}
    return sorted(years | {desk.today.year, desk.today.year + 1})


def lots_in(desk: Desk, year: int) -> list[Lot]:
    """Of the year's income. Its tax may have been refunded later."""
    today, ids = desk.today, set(stored_lots.with_planned(desk.book))
    ids |= {key for key, own in ledger.tax_days(desk).items() if any(i.day.year == year or i.refunded for i in own)}
    return [lot for lot in ledger.tax_lots(desk).of_payments(ids) if lot.as_of(today).year == year]


def lines_in(desk: Desk, year: int) -> list[TaxLine]:
    def find() -> list[TaxLine]:
        with collector_paused():
            lots = lots_in(desk, year)
            sources = {key: source_of(desk, key) for key in {lot.obligation_id for lot in lots}}
            return tax_lines(lots, sources, desk.taxpayers)

    return desk.memo(("tax-lines", year), find)


def with_refunds_in(desk: Desk, year: int) -> list[TaxLine]:
    """The year's lines, and the refunds that were made in it of earlier years' tax."""
    refunding = [k for k, own in ledger.tax_days(desk).items() if any(i.refunded and i.day.year == year for i in own)]
    earlier = {lot.year for lot in ledger.tax_lots(desk).of_payments(refunding) if lot.year < lot.day.year == year}
    lines = (line for before in sorted(earlier) for line in lines_in(desk, before))
    return [*(line for line in lines if line.lot.day.year == year and not line.lot.planned), *lines_in(desk, year)]


def lines_of_half(desk: Desk, half: HalfMonth) -> list[TaxLine]:
    first, last = half.first, half.last
    return [line for line in with_refunds_in(desk, half.year) if first <= line.lot.day <= last]


class HoldersTax(NamedTuple):
    """Of the money that has left. `withheld` is less refunds."""

    inn: str
    name: str
    income: Decimal
    due: Decimal
    withheld: Decimal


@reads_book
def holders_tax(desk: Desk, year: int) -> list[HoldersTax]:
    dues: dict[int, Decimal] = defaultdict(lambda: ZERO)
    for line in (line for line in lines_in(desk, year) if not line.lot.planned):
        dues[line.lot.ref.holder_id] += line.due
    lots: dict[int, list[Lot]] = defaultdict(list)
    for lot in (lot for lot in lots_in(desk, year) if not lot.planned):
        lots[lot.ref.holder_id].append(lot)
    return [
        HoldersTax(
            max(lot.holder.inn for lot in own),
            own[-1].holder.name,
            *(total(lot.income for lot in own), dues[key], total(lot.tax for lot in own)),
        )
        for key, own in lots.items()
    ]


def _withheld(desk: Desk, year: int) -> list[Withheld]:
    def find() -> list[Withheld]:
        sums: dict[tuple[date, CodeGroup, str], Decimal] = defaultdict(lambda: ZERO)
        for line in lines_in(desk, year):
            if not line.lot.planned and line.lot.tax > 0:
                sums[line.lot.day, line.group, line.kbk] += line.lot.tax
        return [Withheld(*key, amount) for key, amount in sums.items()]

    return desk.memo(("withheld", year), find)


def right_notice(desk: Desk, half: HalfMonth) -> list[NoticeLine]:
    return notice_lines(half, _withheld(desk, half.year), notified(filings(desk).values()))


def halves_of(desk: Desk, year: int) -> list[HalfStanding]:
    """Those that have any tax, a refund, a notice or a forecast."""
    said, calendar, found = notified(filings(desk).values()), desk.reference.calendar, []
    coming = [item for issue in desk.issues() for item in forecasts(desk, issue)]
    days = [item for own in ledger.tax_days(desk).values() for item in own]
    for half in (half for number in range(1, 5) for half in Quarter(year, number).halves):
        debts = [debt for debt in ledger.tax_owed(desk).debts if debt.half == half]
        lines, filed = right_notice(desk, half), last_filing(desk, "tax-notice", half.key)
        expected = [item for item in coming if item.half == half]
        refunded = total(item.refunded for item in days if HalfMonth.of(item.day) == half)
        if debts or lines or filed or expected or refunded:
            told = {line.key: said.get(line.key, ZERO) for line in lines}
            dues = [debt.due for debt in debts if debt.left] or [debt.due for debt in debts]
            found.append(
                HalfStanding(
                    half,
                    debts,
                    forecast=total(item.amount or ZERO for item in expected) if expected else None,
                    refunded=refunded,
                    lines=lines,
                    told=told,
                    notice=notice_state(lines, said, was_filed=filed is not None),
                    notice_due=half.notice_due(calendar),
                    tax_due=min(dues, default=half.tax_due(calendar)),
                )
            )
    return found


def lines_between(desk: Desk, first: date, last: date, issue_id: int | None = None) -> list[TaxLine]:
    """Without what is only planned."""
    years = (year for year in tax_years(desk) if first.year <= year <= last.year)
    lines = [line for year in years for line in with_refunds_in(desk, year) if line.lot.day.year == year]
    lines = [line for line in lines if first <= line.lot.day <= last]
    return [line for line in lines if not line.lot.planned and issue_id in (None, line.source.issue_id)]


def people_in(desk: Desk, year: int) -> list[PersonsYear]:
    return desk.memo(("people", year), lambda: peoples_years(lines_in(desk, year), year))


def certificates_of(desk: Desk, year: int) -> list[Certificate]:
    def find() -> list[Certificate]:
        people = people_in(desk, year)
        listed = holders.lines_by_holder(desk.book, f"holder_id {AMONG}", among(person.holder_id for person in people))
        entered, openings = holder_records.entered_particulars(desk.book), desk.taxpayers.openings
        found = []
        for person in people:
            lines = listed[person.holder_id]
            particulars = with_codes(particulars_of(lines, entered.get(person.holder_id)))
            inn = next(filter(None, map(valid_inn, reversed(lines))), particulars.inn or person.holder.inn)
            if (inn, lines[-1].name) != (person.holder.inn, person.holder.name):
                person = person._replace(holder=person.holder._replace(inn=inn, name=lines[-1].name))
            found.append(Certificate(year, person, particulars, (person.holder_id, year) in openings))
        return found

    return desk.memo(("certificates", year), find)
