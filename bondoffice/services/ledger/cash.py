"""How much must leave, and when: the one source of the sums on Today, in the calendar and in the cash reports."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from bondoffice.core.common.money import ZERO
from bondoffice.core.duties.duty import Duty, duty_to_pay_tax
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
    return min(issue.pay_day(payment), payment.payment_date)


def _outlook(desk: Desk, issue: Issue) -> Issue:
    return desk.memo("outlook", lambda: projected(issue, issue.reference), issue.id)


def _dated(desk: Desk, line: CashLine, unpaid: Decimal, not_late: Decimal = ZERO) -> CashLine:
    arrears = max(unpaid - not_late, ZERO) if line.day < desk.today else ZERO
    return line._replace(paid=max((line.whole or ZERO) - unpaid, ZERO), left=unpaid - arrears, arrears=arrears)


def _line(desk: Desk, issue: Issue, day: date, standing: Standing) -> CashLine:
    payment, record, unpaid = standing.payment, standing.record, standing.left
    whole = issue.cash(payment) - guaranteed(issue, payment)
    if record.registers:
        unlisted = record.registers[-1].frozen.unlisted
        whole = record.summary.due - record.summary.tax + unlisted + max(standing.unapproved, ZERO)
    coupon = payment.coupon if payment.to_all else None
    if day == payment.payment_date:
        duty = Duty(day, "payment", issue, payment.key, coupon, payment, standing=standing)
    else:
        duty = Duty(day, "pay-holders" if issue.terms.pays_holders else "funding", issue, payment.key, coupon, payment)
    estimate = payment.status != "final" and not standing.is_paid
    line = CashLine(day, duty, payment.title, standing_tag(standing), max(whole, unpaid), estimate=estimate)
    if payment.income is None and not record.registers and issue.serviced(payment):
        assumed = _outlook(desk, issue).payment(payment.key)
        if assumed.income is None:
            line = line._replace(whole=whole or None, coupon="unknown")
        else:
            more = issue.cash(assumed) - issue.cash(payment)
            unpaid += ZERO if standing.is_paid else more
            line = line._replace(whole=whole + more, estimate=True, coupon="assumed")
    # Nobody has said whether an unconfirmed payment was made, so it is neither paid nor owed.
    return line if standing.state == "unconfirmed" else _dated(desk, line, unpaid, record.tax_going_back)


def _puts(desk: Desk, issue: Issue, first: date, last: date) -> Iterator[CashLine]:
    """On the bonds that are not yet known to be tendered."""
    for offer in issue.offers.values() if issue.terms.puts and not is_archived(desk, issue.id) else ():
        if offer.kind == "put" and offer.is_open(desk.today):
            payment = settle_offer(_outlook(desk, issue).schedule, offer).payment
            bonds = issue.our_part(issue.bonds_outstanding(offer.purchase), offer.purchase)
            day = max(_needed_on(issue, payment), desk.today)
            if (amount := (payment.principal + (payment.income or ZERO)) * bonds) and first <= day <= last:
                duty = Duty(offer.purchase, "put-purchase", issue, offer.key, offer.coupon)
                yield CashLine(day, duty, payment.title, Tag(_("If tendered"), "warn"), ZERO, may_be_called=amount)


def _tax_line(desk: Desk, debt: TaxDebt) -> CashLine:
    state = WORDS["paid"] if not debt.left else WORDS["to-send"] if debt.ready else WORDS["with-bank"]
    if debt.planned and debt.left and not debt.ready:
        state = StatusWord(N_("Planned"))
    title = f"{debt.register.payment.title}: {_(TAXES[debt.kind])}"
    duty = duty_to_pay_tax(desk.issue(debt.register.issue_id), debt)
    return _dated(desk, CashLine(debt.due, duty, title, state.tag(), debt.amount), debt.left)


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
    """Dates that take in today also bring forward the arrears from before them."""
    lines = [_line(desk, issue, *item) for issue in issues for item in _of_issue(desk, issue, first, last)]
    lines += (line for issue in issues for line in _puts(desk, issue, first, last))
    lines += (_tax_line(desk, debt) for debt in _tax_debts(desk, issues, first, last))
    return [line if line.day >= first else line._replace(whole=line.left + line.arrears, paid=ZERO) for line in lines]


def next_payments(desk: Desk, near: Sequence[CashLine] = ()) -> list[CashLine]:
    """All those of the first day that has any, however far off. `near` are the first months' lines, if known."""

    def coming(lines: Sequence[CashLine]) -> list[CashLine]:
        to_holders = (line for line in lines if line.duty.kind not in TAXES and line.day >= desk.today)
        return [line for line in to_holders if line.left or line.estimate]

    found = coming(near) or coming(cash_lines(desk, desk.issues(), desk.today, date.max))
    first = min((line.day for line in found), default=None)
    return [line for line in found if line.day == first]
