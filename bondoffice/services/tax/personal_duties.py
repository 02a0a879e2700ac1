"""Duties that one person's tax brings: a refund that they have asked for, and a report of their treaty relief."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import not_future
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.duties.duty import Duty
from bondoffice.core.life.issue import Issue
from bondoffice.core.tax.year import TaxYear
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.store.holders import holders
from bondoffice.store.ledger import refund_requests

_TO_REFUND, _TO_REPORT_RELIEF = relativedelta(months=3), timedelta(30)


def to_refund(year: TaxYear) -> Decimal:
    """With any refund that is approved and has not gone."""
    return max(-year.difference, ZERO) - total(lot.tax for lot in year.lots if lot.planned and lot.tax < 0)


def awaiting_refund(desk: Desk) -> dict[tuple[int, int], TaxYear]:
    """By holder and year."""
    approved = [key for key, days in ledger.tax_days(desk).items() if any(item.to_refund for item in days)]
    ids = {lot.ref.holder_id for lot in ledger.tax_lots(desk).of_payments(approved) if lot.tax < 0}
    ids |= {item.holder_id for item in differences(desk)}
    return {key: year for key, year in ledger.tax_years_of(desk, ids).items() if to_refund(year)}


@changes_book
def record_refund_request(desk: Desk, holder_id: int, year: int, day: date) -> None:
    known = ledger.tax_years_of(desk, [holder_id], year).get((holder_id, year))
    if known is None or not to_refund(known):
        raise InputError(_("This holder has no tax of {year} to be refunded.", year=year))
    refuse_errors(not_future(day, desk.today))
    if day < (first := known.lots[0].day):
        raise refusal(_("No tax was withheld before {day}. Enter a later day.", day=wording.day(first)), "day")
    message = N_("Recorded the request of {name} for a refund of tax for {year}, received on {day}")
    with desk.action(message, name=known.holder.name, year=str(year), day=day):
        refund_requests.add(desk.book, known.lots[-1].ref.details_id, year, day)


def _refunds(desk: Desk) -> Iterator[Duty]:
    asked = refund_requests.received(desk.book)
    for (holder_id, number), year in ledger.tax_years_of(desk, {key for key, _year in asked}).items():
        if day := asked.get((holder_id, number)):
            issue, amount = ledger.payment_of(desk, year.lots[-1].obligation_id)[0], to_refund(year)
            duty = Duty(day + _TO_REFUND, "tax-refund", issue, f"{number}/{holder_id}/{day}", done=not amount)
            yield duty._replace(sum=amount or None, period=f"{year.holder.name}, {number}")


def _treaty_reports(desk: Desk) -> Iterator[Duty]:
    """One for each payment and day on which a non-resident was paid at less than the usual rate."""
    names: dict[tuple[int, date], list[str]] = {}
    for lot in ledger.tax_lots(desk).of_holders(holders.with_own_rate(desk.book, "foreign-person")):
        if lot.holder.tax_status == "foreign-person" and lot.income and not lot.planned:
            usual = desk.tax_table.rules_on(lot.day).get("foreign-person")
            if usual and lot.rule.rate < usual.rate:
                names.setdefault((lot.obligation_id, lot.day), []).append(lot.holder.name)
    for (obligation_id, day), own in names.items():
        issue, payment = ledger.payment_of(desk, obligation_id)
        subject, who = f"{payment.key}/{day}", wording.first_few(own)
        yield Duty(day + _TO_REPORT_RELIEF, "treaty-report", issue, subject, payment=payment, period=who)


def personal_duties(desk: Desk, issue: Issue) -> list[Duty]:
    every = desk.memo("personal-duties", lambda: [*_refunds(desk), *_treaty_reports(desk)])
    return [duty for duty in every if duty.issue.id == issue.id]
