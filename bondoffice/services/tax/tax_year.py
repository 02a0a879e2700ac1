"""A year's tax holder by holder, and how each half-month stands."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.parties.identity import valid_inn
from bondoffice.core.parties.particulars import particulars_of
from bondoffice.core.tax.certificates import Certificate, with_codes
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.lots import Lot, Source, TaxLine, tax_lines
from bondoffice.core.tax.notices import NoticeLine, Withheld, notice_lines, notice_state, notified
from bondoffice.core.tax.rates import CodeGroup, TaxTable
from bondoffice.core.tax.returns import PersonsYear, peoples_years
from bondoffice.progress import collector_paused, tracked
from bondoffice.reports.tax.tax_year import HalfStanding
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import journal, ledger
from bondoffice.services.tax.tax_duties import filings, forecasts, last_filing
from bondoffice.store.book.sql import AMONG, among
from bondoffice.store.holders import holder_records, holders


def tax_years(desk: Desk) -> list[int]:
    years = {debt.half.year for debt in ledger.tax_owed(desk).debts}
    return sorted(years | {desk.today.year, desk.today.year + 1})


def _lots(desk: Desk, year: int) -> Iterator[tuple[Source, list[Lot]]]:
    standings = ledger.recorded_standings(desk)
    for issue, standing in tracked(standings, len(standings), 1):
        record, payment, terms = standing.record, standing.payment, issue.terms
        days = [*(item.day for item in record.summary.tax_days), *(r.frozen.pay_on for r in record.registers)]
        days += [item.entry.day for item in journal.of_payment(desk, issue.id, payment.key)]
        withheld = any(register.frozen.inputs.withheld or register.tax for register in record.registers)
        if withheld and any(
            year in (day.year, max(day, desk.today).year if record.summary.unpaid else None) for day in days
        ):
            obligation_id = ledger.obligation_ids(desk, issue.id)[payment.key]
            source = Source(obligation_id, issue.id, terms.short_name, payment.title, terms.traded, terms.income_code)
            lots = ledger.lots_in(desk, obligation_id)
            lots = [lot._replace(day=max(lot.day, desk.today)) if lot.planned else lot for lot in lots]
            yield source, [lot for lot in lots if lot.day.year == year]


def lines_in(desk: Desk, year: int) -> list[TaxLine]:
    def find() -> list[TaxLine]:
        with collector_paused():
            return tax_lines(
                _lots(desk, year), holder_records.opening_incomes(desk.book, year), settings(desk, TaxTable)
            )

    return desk.memo(("tax-lines", year), find)


def with_refunds_in(desk: Desk, year: int) -> list[TaxLine]:
    """The year's lines, and those of earlier years whose tax was refunded in it."""
    earlier = {
        other.day.year
        for _issue, standing in ledger.recorded_standings(desk)
        if any(item.refunded and item.day.year == year for item in standing.record.summary.tax_days)
        for other in standing.record.summary.tax_days
        if other.day.year < year
    }
    lines = (line for before in sorted(earlier) for line in lines_in(desk, before))
    return [
        *(line for line in lines if any(day.year == year for day, _amount in line.lot.refunds)),
        *lines_in(desk, year),
    ]


def lines_of_half(desk: Desk, half: HalfMonth) -> list[TaxLine]:
    """What it withheld, and what it refunded of earlier days' tax. Those days' income and tax are not its own."""
    first, last, found = half.first, half.last, []
    for line in with_refunds_in(desk, half.year):
        lot = line.lot
        if first <= lot.day <= last:
            found.append(line)
        elif lot.refunds and (refunds := tuple(item for item in lot.refunds if first <= item.day <= last)):
            found.append(line._replace(lot=lot._replace(income=ZERO, tax=ZERO, excess=ZERO, refunds=refunds)))
    return found


def _withheld(desk: Desk, year: int) -> list[Withheld]:
    def find() -> list[Withheld]:
        sums: dict[tuple[date, CodeGroup, str], Decimal] = defaultdict(lambda: ZERO)
        for line in lines_in(desk, year):
            if not line.lot.planned:
                sums[line.lot.day, line.group, line.kbk] += line.lot.tax
        return [Withheld(*key, amount) for key, amount in sums.items()]

    return desk.memo(("withheld", year), find)


def right_notice(desk: Desk, half: HalfMonth) -> list[NoticeLine]:
    return notice_lines(half, _withheld(desk, half.year), notified(filings(desk).values()))


def halves_of(desk: Desk, year: int) -> list[HalfStanding]:
    """Those that have any tax, a refund, a notice or a forecast."""
    said, calendar, found = notified(filings(desk).values()), desk.reference.calendar, []
    coming = [item for issue in desk.issues() for item in forecasts(desk, issue)]
    days = [item for _issue, standing in ledger.recorded_standings(desk) for item in standing.record.summary.tax_days]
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
    lines = [line for year in years for line in lines_in(desk, year) if first <= line.lot.day <= last]
    return [line for line in lines if not line.lot.planned and issue_id in (None, line.source.issue_id)]


def people_in(desk: Desk, year: int) -> list[PersonsYear]:
    return desk.memo(("people", year), lambda: peoples_years(lines_in(desk, year), year))


def certificates_of(desk: Desk, year: int) -> list[Certificate]:
    def find() -> list[Certificate]:
        people = people_in(desk, year)
        listed = holders.lines_by_holder(desk.book, f"holder_id {AMONG}", among(person.holder_id for person in people))
        entered, openings = (
            holder_records.entered_particulars(desk.book),
            holder_records.opening_incomes(desk.book, year),
        )
        found = []
        for person in people:
            lines = listed[person.holder_id]
            particulars = with_codes(particulars_of(lines, entered.get(person.holder_id)))
            inn = next(filter(None, map(valid_inn, reversed(lines))), particulars.inn or person.holder.inn)
            if (inn, lines[-1].name) != (person.holder.inn, person.holder.name):
                person = person._replace(holder=person.holder._replace(inn=inn, name=lines[-1].name))
            found.append(Certificate(year, person, particulars, bool(openings.get(person.holder_id))))
        return found

    return desk.memo(("certificates", year), find)
