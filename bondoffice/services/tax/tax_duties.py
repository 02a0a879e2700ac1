"""A tax agent's payments and filings as duties, from the kept totals and the forecasts."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import LAST_YEAR
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.duties.duty import Duty, DutyKind, duty_to_pay_tax
from bondoffice.core.life.issue import Issue
from bondoffice.core.tax.bands import group_of
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.notices import (
    Filing,
    FilingKind,
    Withheld,
    notice_lines,
    notice_state,
    notified,
    without_codes,
)
from bondoffice.core.tax.rates import TaxKind
from bondoffice.i18n import _
from bondoffice.reports.common.dates import quarter_name
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import Difference, open_differences
from bondoffice.services.tax.filed_figures import still_holds
from bondoffice.services.tax.forecasts import forecasts
from bondoffice.services.tax.lines import lines_of_holders, of_several_rates
from bondoffice.services.tax.personal_duties import personal_duties
from bondoffice.store.ledger import filings as stored

_TO_TELL_OF_EXCESS = 10  # working days from our finding it
_NEAR = timedelta(40)
_TO_PAY_TAX = timedelta(100)  # more than it is ever due after the payment
_YEAR_END = timedelta(10)  # the last part of December is due before it ends


class _Tax(NamedTuple):
    issue: Issue
    kind: TaxKind
    half: HalfMonth
    amount: Decimal
    planned: bool
    outside: bool = False  # it was withheld and paid before the book


def assumed_codes(issues: Iterable[Issue]) -> list[str]:
    """A warning, if nobody has said whether some of these are traded."""
    unsure = [issue.terms.short_name for issue in issues if not (issue.terms.income_code or issue.terms.traded)]
    message = _("The budget code assumes that these are not exchange-traded: {issues}. Confirm it on the Tax page.")
    return [message.format(issues=wording.first_few(unsure))] if unsure else []


def withholds_anything(desk: Desk) -> bool:
    if any(issue.terms.withholds_tax for issue in desk.issues()):
        return True
    return bool(ledger.tax_owed(desk).debts or filings(desk))


def filings(desk: Desk) -> dict[int, Filing]:
    return desk.memo("filings", lambda: stored.standing(desk.book))


def last_filing(desk: Desk, kind: FilingKind, period: str) -> Filing | None:
    return next((f for f in reversed(filings(desk).values()) if (f.kind, f.period) == (kind, period)), None)


def _horizon(desk: Desk, last: date) -> date:
    """No later payment bears on a duty up to `last`. There are few answers, so that each is worked out once."""
    if last.year > LAST_YEAR:
        return date.max
    near = desk.today + _NEAR
    return near if last <= near - _YEAR_END else Quarter.of(last + _YEAR_END).last


def payment_duties(desk: Desk, issue: Issue, first: date, last: date) -> list[Duty]:
    """Complete between those days."""
    found = []
    for item in forecasts(desk, issue, _horizon(desk, last)):
        if first - item.payment.payable_on < _TO_PAY_TAX:
            due = item.half.tax_due(desk.reference.calendar, personal=item.kind == "personal-tax")
            duty = Duty(due, item.kind, issue, item.payment.key, payment=item.payment, sum=item.amount, forecast=True)
            found.append(duty)
    return found + _recorded_duties(desk, issue)


def _to_settle(desk: Desk) -> list[Duty]:
    """A line for each year and side."""
    groups: dict[tuple[int, bool], list[Difference]] = defaultdict(list)
    for item in open_differences(desk):
        groups[item.year, item.amount < 0].append(item)
    found = []
    for (year, in_excess), own in groups.items():
        issue, amount = ledger.payment_of(desk, own[-1].obligation_id)[0], abs(total(item.amount for item in own))
        day = desk.reference.calendar.shift(min(item.found for item in own), _TO_TELL_OF_EXCESS)
        kind: DutyKind = "tax-in-excess" if in_excess else "tax-not-withheld"
        found.append(Duty(day, kind, issue, str(year), period=str(year), sum=amount))
    return found


def _recorded_duties(desk: Desk, issue: Issue) -> list[Duty]:
    def find() -> Iterator[Duty]:
        for debt in ledger.tax_owed(desk).debts:
            if debt.register.issue_id == issue.id and debt.amount > debt.outside:
                yield duty_to_pay_tax(issue, debt)
            if debt.register.issue_id == issue.id and debt.outside and debt.due >= desk.today:
                payment, subject = debt.register.payment, f"{debt.register.payment.key}/{debt.kind}/{debt.half.key}"
                yield Duty(debt.due, "recorded-tax", issue, subject, payment=payment, sum=debt.outside)
        for key, obligation_id in ledger.obligation_ids(desk, issue.id).items():
            if excess := total(item.to_refund for item in ledger.tax_days(desk).get(obligation_id, ())):
                found = ledger.active_registers(desk, issue.id, key)[-1]
                day = min(datetime.fromisoformat(found.approved_at).date(), found.frozen.pay_on)
                day = desk.reference.calendar.shift(found.frozen.excess_found or day, _TO_TELL_OF_EXCESS)
                yield Duty(day, "excess-tax", issue, str(found.id), payment=found.payment, sum=excess)
        yield from (duty for duty in desk.memo("to-settle", lambda: _to_settle(desk)) if duty.issue.id == issue.id)
        yield from personal_duties(desk, issue)

    if not ledger.obligation_ids(desk, issue.id):
        return []
    return desk.memo(("tax-duties", issue.id), lambda: list(find()))


def _taxes(desk: Desk, until: date) -> list[_Tax]:
    found = [
        _Tax(
            desk.issue(debt.register.issue_id),
            debt.kind,
            debt.half,
            debt.amount,
            debt.planned,
            debt.amount == debt.outside,
        )
        for debt in ledger.tax_owed(desk).debts
    ]
    for issue in desk.issues():
        coming = forecasts(desk, issue, until)
        found += [_Tax(issue, item.kind, item.half, item.amount or ZERO, True) for item in coming]
    return found


class FilingDuty(NamedTuple):
    duty: Duty
    issue_ids: frozenset[int]


def _filing_duty(desk: Desk, duty: Duty, taxes: Sequence[_Tax], filed: Filing | None) -> Iterator[FilingDuty]:
    if duty.date < desk.today and not filed and all(tax.outside for tax in taxes):
        return
    if filed and not duty.done and not duty.forecast:
        duty = duty._replace(period=_("{period}, corrected", period=duty.period), date=max(duty.date, desk.today))
    yield FilingDuty(duty, frozenset(tax.issue.id for tax in taxes) or frozenset({duty.issue.id}))


def _under_upper_codes(desk: Desk, codes: Collection[str], since: int) -> Iterator[Withheld]:
    """What moves out of the usual code. Only the people above a threshold are read."""
    lines = lines_of_holders(desk, of_several_rates(desk, since), since)
    for lot, _source, group, _rate, kbk, *_rest in lines:
        if kbk in codes and lot.tax > 0 and not lot.planned:
            yield from (Withheld(lot.day, group, kbk, lot.tax), Withheld(lot.day, group, "", -lot.tax))


def _notices(desk: Desk, taxes: Sequence[_Tax]) -> Iterator[FilingDuty]:
    upper, since = {code.kbk for code in desk.tax_table.codes if code.band_rate}, desk.today.year - 1
    said = without_codes(notified(filings(desk).values()), lambda key: key.kbk in upper and key.first_day.year >= since)
    by_half: dict[HalfMonth, list[_Tax]] = defaultdict(list, {key.half: [] for key in said})
    for tax in taxes:
        by_half[tax.half].append(tax)
    withheld = [
        Withheld(t.half.first, group_of(t.kind, t.issue.terms.traded), "", t.amount) for t in taxes if not t.planned
    ]
    withheld += _under_upper_codes(desk, upper, since)
    for half, own in by_half.items():
        lines, filed = notice_lines(half, withheld, said), last_filing(desk, "tax-notice", half.key)
        state = notice_state(lines, said, was_filed=filed is not None)
        waiting = state in ("none", "filed") and any(tax.planned for tax in own)
        if state != "none" or waiting:
            amount = total(line.amount for line in lines) if not waiting else total(tax.amount for tax in own)
            if waiting and filed:  # it may or may not have to be corrected
                amount = ZERO
            duty = Duty(
                half.notice_due(desk.reference.calendar),
                "tax-notice",
                own[0].issue if own else desk.issues()[0],
                half.key,
            )
            duty = duty._replace(
                period=str(half), done=state == "filed" and not waiting, forecast=waiting, sum=amount or None
            )
            yield from _filing_duty(desk, duty, own, filed)


def tax_through(desk: Desk, kind: FilingKind, quarter: Quarter) -> Decimal:
    """What a return for the quarter reports as withheld since 1 January, less what proved too much."""
    wanted, tax = "personal-tax" if kind == "tax-return" else "company-tax", ZERO
    for own in ledger.tax_days(desk).values():
        for item in own:
            if item.kind == wanted and item.day.year == quarter.year and item.day <= quarter.last:
                tax += item.withheld - item.refunded
    return tax


def _returns(desk: Desk, taxes: Sequence[_Tax], kind: FilingKind) -> Iterator[FilingDuty]:
    personal = kind == "tax-return"
    own = sorted((tax for tax in taxes if (tax.kind == "personal-tax") == personal), key=lambda tax: tax.half)
    for year in sorted({tax.half.year for tax in own}):
        for quarter in (Quarter(year, number) for number in range(1, 5)):
            if covered := [tax for tax in own if tax.half.year == year and tax.half.month <= 3 * quarter.number]:
                filed = last_filing(desk, kind, quarter.key)
                done = filed and filed.tax == tax_through(desk, kind, quarter) and still_holds(desk, filed, quarter)
                yield from _filing_duty(
                    desk,
                    Duty(
                        quarter.return_due(desk.reference.calendar, personal=personal),
                        kind,
                        covered[0].issue,
                        quarter.key,
                        done=bool(done),
                        period=quarter_name(quarter),
                        forecast=all(tax.planned for tax in covered) and not filed,
                    ),
                    covered,
                    filed,
                )


def _filing_duties(desk: Desk, until: date) -> list[FilingDuty]:
    if not (desk.issues() and withholds_anything(desk)):
        return []
    taxes = _taxes(desk, until)
    return [*_notices(desk, taxes), *_returns(desk, taxes, "tax-return"), *_returns(desk, taxes, "foreign-return")]


def filing_duties(desk: Desk, first: date, last: date, issue_id: int | None = None) -> list[Duty]:
    """Each once, for the whole book or for those that an issue has a part in."""
    until = _horizon(desk, last)
    every = desk.memo(("filing-duties", until), lambda: _filing_duties(desk, until))
    found = [item for item in every if first <= item.duty.date <= last]
    if issue_id is None:
        return [item.duty for item in found]
    return [item.duty._replace(issue=desk.issue(issue_id)) for item in found if issue_id in item.issue_ids]
