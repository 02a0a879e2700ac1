"""Month-end accruals and the postings that go with an issue."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from bondoffice.core.common.money import ZERO
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import coupon_key
from bondoffice.core.parties.banking import PostingAccounts
from bondoffice.core.schedule.periods import CouponStatus, Period
from bondoffice.i18n import _


class Posting(NamedTuple):
    day: date
    text: str
    debit: str
    credit: str
    amount: Decimal | None
    status: CouponStatus = "final"


def monthly_accruals(issue: Issue, period: Period) -> Iterator[tuple[date, Decimal, CouponStatus]]:
    """Each is the difference between cumulative amounts, so they add up to the coupon."""
    if period.coupon is None:
        return
    posted = ZERO
    day = period.start + relativedelta(days=1) + relativedelta(day=31)
    while day < period.end:
        accrual = issue.schedule.accrual(day)
        cumulative = accrual.amount * issue.bonds_outstanding(day)
        yield day, cumulative - posted, "estimate" if accrual.estimate else "final"
        posted = cumulative
        day += relativedelta(months=1, day=31)
    yield period.end, period.coupon * issue.payment(coupon_key(period.number)).bonds - posted, period.status


def postings(
    issue: Issue, ledger: PostingAccounts, first: date, last: date, tax: Mapping[str, Decimal] | None = None
) -> list[Posting]:
    """As the issuer keeps them, on the scheduled dates. `tax`, by payment, stays behind when it is funded."""
    return [posting for posting in _postings(issue, ledger, first, last, tax or {}) if first <= posting.day <= last]


def _postings(
    issue: Issue, ledger: PostingAccounts, first: date, last: date, tax: Mapping[str, Decimal]
) -> Iterator[Posting]:
    terms = issue.terms
    short = terms.ends[-1] <= terms.start + relativedelta(years=1)
    debt, interest = (ledger.debt_short, ledger.interest_short) if short else (ledger.debt_long, ledger.interest_long)
    settled = {item.payment.untranslated_title[0] for item in issue.purchases}
    for move in issue.moves:
        if move.title not in settled and "outstanding" in (move.source, move.target) and first <= move.day <= last:
            accounts = (ledger.bank, debt) if move.target == "outstanding" else (debt, ledger.bank)
            yield Posting(move.day, _(move.title), *accounts, issue.schedule.leaving(move.day).face * move.bonds)
    for period in issue.schedule.periods:
        if period.end >= first and period.start < last:
            text = _("Accrual of coupon {number}", number=period.number)
            if period.coupon is None:
                yield Posting(min(period.end, last), text, ledger.expense, interest, None, "unset")
            for month_end, amount, status in monthly_accruals(issue, period):
                yield Posting(month_end, text, ledger.expense, interest, amount, status)
    for payment in issue.payments:
        late = issue.missed.get(payment.key)
        day = late.cured if late else payment.payment_date  # a missed payment is posted once it is made good
        if day is None or payment.kind == "guarantee":
            continue
        funded, title, status = day if late else issue.funding_date(payment), payment.title, payment.status
        if day < first or funded > last:
            continue
        yield Posting(
            funded,
            _("{payment}: funding", payment=title),
            ledger.settlements,
            ledger.bank,
            payment.amount and payment.amount - tax.get(payment.key, ZERO),
            status,
        )
        income = None if payment.income is None else payment.income * payment.bonds
        if income != 0:
            if not payment.to_all:
                yield Posting(
                    day, _("{payment}: accrued interest", payment=title), ledger.expense, interest, income, status
                )
            yield Posting(day, _("{payment}: income paid", payment=title), interest, ledger.settlements, income, status)
        if payment.principal:
            text = _("{payment}: principal paid", payment=title)
            yield Posting(day, text, debt, ledger.settlements, (payment.principal - payment.premium) * payment.bonds)
        if payment.premium:
            text = _("{payment}: price less face", payment=title)
            yield Posting(day, text, ledger.expense, ledger.settlements, payment.premium * payment.bonds)
