"""What is left to pay, by the day on which the money is needed."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache

from dateutil.relativedelta import relativedelta

from bondoffice.core.common.money import ZERO
from bondoffice.core.ledger.standing import Standing, guaranteed
from bondoffice.core.ledger.tax_debts import TaxDebt
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.offers import settle_offer
from bondoffice.core.life.payments import Payment
from bondoffice.core.tax.rates import TAXES
from bondoffice.core.treasury.outlook import projected
from bondoffice.i18n import N_, _
from bondoffice.reports.accounts.cash import CashLine
from bondoffice.reports.common.model import StatusWord, Tag
from bondoffice.reports.common.states import WORDS, standing_tag
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.past import is_archived


def is_our_money(issue: Issue, payment: Payment) -> bool:
    """An issuer's guarantor pays the holders itself. Until a claim is approved, the sum is in the missed payment."""
    return payment.kind != "guarantee" or (issue.terms.role != "issuer" and payment.key in issue.approved)


def _needed_on(issue: Issue, payment: Payment) -> date:
    return min(issue.funding_date(payment), issue.pay_day(payment))


def _outlook(desk: Desk, issue: Issue) -> Issue:
    return desk.memo("outlook", lambda: projected(issue, issue.reference), issue.id)


def _line(desk: Desk, issue: Issue, day: date, standing: Standing) -> CashLine:
    payment, record, left = standing.payment, standing.record, standing.left
    whole = issue.cash(payment) - guaranteed(issue, payment)
    if record.registers:
        unlisted = record.registers[-1].frozen.unlisted
        whole = record.summary.due - record.summary.tax + unlisted + max(standing.unapproved, ZERO)
    estimate = payment.status == "estimate" and not standing.is_paid
    line = CashLine(day, issue, payment.title, max(whole, left), left, standing_tag(standing), estimate)
    if payment.income is not None or record.registers or not issue.serviced(payment):
        return line
    assumed = _outlook(desk, issue).payment(payment.key)
    if assumed.income is None:
        return line._replace(whole=whole or None, coupon="unknown")
    more = issue.cash(assumed) - issue.cash(payment)
    left += ZERO if standing.is_paid else more
    return line._replace(whole=whole + more, left=left, estimate=True, coupon="assumed")


def _puts(desk: Desk, issue: Issue, first: date, last: date) -> Iterator[CashLine]:
    """On the bonds that are not yet known to be tendered."""
    for offer in issue.offers.values() if issue.terms.puts and not is_archived(desk, issue.id) else ():
        if offer.kind == "put" and offer.is_open(desk.today):
            payment = settle_offer(_outlook(desk, issue).schedule, offer).payment
            bonds = issue.our_part(issue.bonds_outstanding(offer.purchase), offer.purchase)
            day, amount = _needed_on(issue, payment), (payment.principal + (payment.income or ZERO)) * bonds
            if amount and first <= (max(day, desk.today) if first <= desk.today else day) <= last:
                yield CashLine(
                    day, issue, payment.title, ZERO, ZERO, Tag(_("If tendered"), "warn"), may_be_called=amount
                )


def tax_line(desk: Desk, debt: TaxDebt) -> CashLine:
    state = WORDS["paid"] if not debt.left else WORDS["to-send"] if debt.ready else WORDS["with-bank"]
    if debt.planned and debt.left and not debt.ready:
        state = StatusWord(N_("Planned"))
    title = f"{debt.register.payment.title}: {_(TAXES[debt.kind])}"
    return CashLine(debt.due, desk.issue(debt.register.issue_id), title, debt.amount, debt.left, state.tag())


def _of_issue(desk: Desk, issue: Issue, first: date, last: date) -> Iterator[tuple[date, Standing]]:
    from_today = first <= desk.today <= last
    earliest = min(first, ledger.open_from(desk, issue)) if from_today else first
    last_due = issue.last_due(last, max(issue.terms.funding_days or 0, issue.terms.record_days))
    near = [payment for payment in ledger.payments_of(desk, issue) if earliest <= payment.payment_date <= last_due]
    for standing in ledger.standings_among(desk, issue, near):
        needed = _needed_on(issue, standing.payment)
        behind = from_today and standing.left and standing.state != "unconfirmed"
        if needed <= last and (needed >= first or behind) and is_our_money(issue, standing.payment):
            yield needed, standing


def _tax_debts(desk: Desk, issues: Sequence[Issue], first: date, last: date) -> Iterator[TaxDebt]:
    ids, from_today = {issue.id for issue in issues}, first <= desk.today <= last
    for debt in ledger.tax_owed(desk).debts:
        wanted = first <= debt.due <= last or (from_today and debt.left and debt.due < first)
        if wanted and debt.register.issue_id in ids:
            yield debt


def cash_lines(desk: Desk, issues: Sequence[Issue], first: date, last: date) -> list[CashLine]:
    """Dates that take in today also bring forward whatever is still unpaid from before them."""
    lines = [_line(desk, issue, *item) for issue in issues for item in _of_issue(desk, issue, first, last)]
    lines += (line for issue in issues for line in _puts(desk, issue, first, last))
    return lines + [tax_line(desk, debt) for debt in _tax_debts(desk, issues, first, last)]


def lines_by_month(desk: Desk, count: int) -> dict[date, list[CashLine]]:
    """From this month on, by each one's first day. What is overdue is needed this month."""
    today = desk.today
    months: dict[date, list[CashLine]] = {today + relativedelta(months=step, day=1): [] for step in range(count)}
    month_of = cache(lambda day: max(day, today).replace(day=1))
    for line in cash_lines(desk, desk.issues(), today, max(months) + relativedelta(day=31)):
        months[month_of(line.day)].append(line)
    return months
