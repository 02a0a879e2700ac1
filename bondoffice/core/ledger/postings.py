"""Postings. They follow the money on the days it really moved, and depend on our role."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from bondoffice.core.common.money import ZERO
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.ledger.summary import MovementKind
from bondoffice.core.life.bond_moves import BondMove
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import coupon_key
from bondoffice.core.life.payments import Payment
from bondoffice.core.life.placement import sale_price
from bondoffice.core.parties.banking import PostingAccounts
from bondoffice.core.schedule.periods import CouponStatus, Period
from bondoffice.i18n import N_, _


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
    day = max(period.start, issue.terms.start) + relativedelta(days=1) + relativedelta(day=31)
    while day < period.end:
        accrual = issue.schedule.accrual(day)
        cumulative = accrual.amount * issue.bonds_outstanding(day)
        yield day, cumulative - posted, "estimate" if accrual.estimate else "final"
        posted = cumulative
        day += relativedelta(months=1, day=31)
    yield period.end, (period.income or ZERO) * issue.payment(coupon_key(period.number)).bonds - posted, period.status


def postings(
    issue: Issue, standings: Sequence[Standing], accounts: PostingAccounts, first: date, last: date
) -> list[Posting]:
    found = [posting for item in standings for posting in _of_money(item, accounts)]
    if issue.terms.role == "issuer":
        if not issue.terms.is_foreign:  # that debt would need exchange differences
            found += _of_debt(issue, accounts, first, last)
        found += (posting for item in standings for posting in _of_discharge(issue, item, accounts))
        found += (posting for item in standings for posting in _of_tax(item, accounts))
    else:
        found[:0] = (posting for item in standings for posting in _of_registers(item, accounts))  # owed, then paid
    return [posting for posting in found if first <= posting.day <= last]


def _of_money(standing: Standing, accounts: PostingAccounts) -> Iterator[Posting]:
    bank, payees = accounts.bank, accounts.settlements
    entries: dict[MovementKind, tuple[str, str, str]] = {
        "money-in": (N_("{payment}: money from the issuer"), bank, accounts.issuer),
        "payment": (N_("{payment}: paid"), payees, bank),
        "return": (N_("{payment}: returned"), bank, payees),
        "refund": (N_("{payment}: overpayment refunded"), bank, payees),
        "write-off": (N_("{payment}: overpayment written off"), accounts.expense, payees),
        "tax-paid": (N_("{payment}: tax paid"), accounts.tax, bank),
        "tax-returned": (N_("{payment}: tax returned"), bank, accounts.tax),
    }
    for movement in standing.record.summary.movements:
        text, debit, credit = entries[movement.kind]
        yield Posting(movement.day, _(text, payment=standing.payment.title), debit, credit, movement.amount)


def _of_registers(standing: Standing, accounts: PostingAccounts) -> Iterator[Posting]:
    """An agent has no debt of its own. What was paid before the book was also posted before it."""
    title = standing.payment.title
    for register in standing.record.registers:
        day = register.frozen.pay_on
        if register.gross and not register.already_paid:
            text = _("{payment}: due to the holders", payment=title)
            yield Posting(day, text, accounts.issuer, accounts.settlements, register.gross)
    yield from _of_tax(standing, accounts)


def _of_tax(standing: Standing, accounts: PostingAccounts) -> Iterator[Posting]:
    title = standing.payment.title
    for day, tax in standing.record.summary.tax_posted:
        text = _("{payment}: tax withheld", payment=title)
        if tax < 0:
            text = _("{payment}: tax refunded or corrected", payment=title)
        yield Posting(day, text, accounts.settlements, accounts.tax, tax)


def _debt_accounts(issue: Issue, accounts: PostingAccounts) -> tuple[str, str]:
    if not issue.terms.perpetual and issue.terms.ends[-1] <= issue.terms.start + relativedelta(years=1):
        return accounts.debt_short, accounts.interest_short
    return accounts.debt_long, accounts.interest_long


def _of_sale(issue: Issue, sale: BondMove, debt: str, accounts: PostingAccounts) -> Iterator[Posting]:
    """The coupon is accrued for its whole period, so what buyers paid towards it lessens the expense."""
    price, face = sale_price(issue.schedule, sale.day), issue.schedule.leaving(sale.day).face
    yield Posting(sale.day, _(sale.title), accounts.bank, debt, min(price or face, face) * sale.bonds)
    text = _("Placement: price and accrued interest less face")
    if price is None:
        yield Posting(sale.day, text, accounts.bank, accounts.expense, None, "unset")
    elif price != face:
        sides = (accounts.bank, accounts.expense) if price > face else (accounts.expense, debt)
        yield Posting(sale.day, text, *sides, abs(price - face) * sale.bonds)


def _of_debt(issue: Issue, accounts: PostingAccounts, first: date, last: date) -> Iterator[Posting]:
    debt, interest = _debt_accounts(issue, accounts)
    by_register = {item.payment.untranslated_title[0] for item in issue.purchases}
    for move in issue.moves:
        if not first <= move.day <= last:
            continue
        if move.source == "unplaced":
            yield from _of_sale(issue, move, debt, accounts)
        elif move.title not in by_register and "outstanding" in (move.source, move.target):
            sides = (accounts.bank, debt) if move.target == "outstanding" else (debt, accounts.bank)
            yield Posting(move.day, _(move.title), *sides, issue.schedule.leaving(move.day).face * move.bonds)
    for period in issue.schedule.periods:
        if period.end >= first and period.start < last:
            text = _("Accrual of coupon {number}", number=period.number)
            if period.coupon is None:
                yield Posting(min(period.end, last), text, accounts.expense, interest, None, "unset")
            for month_end, amount, status in monthly_accruals(issue, period):
                yield Posting(month_end, text, accounts.expense, interest, amount, status)


def _of_discharge(issue: Issue, standing: Standing, accounts: PostingAccounts) -> Iterator[Posting]:
    """The debt goes once the payment is made. What the guarantor paid of it stays on the settlements, owed to them."""
    record, payment = standing.record, standing.payment
    if payment.kind == "guarantee" or standing.left > max(standing.unapproved, ZERO):
        return
    late = issue.missed.get(payment.key)
    day = max(filter(None, (payment.payment_date, record.summary.last_paid, late and late.cured)))
    outside: list[tuple[date, Decimal | None]]
    if record.registers:
        payment = record.registers[-1].payment
        outside = [(item.frozen.pay_on, item.gross) for item in record.registers if item.already_paid]
    elif record.settled_as:
        payment = record.settled_as
        outside = [(issue.funding_date(payment), payment.amount)]
    elif late:
        outside = list(late.receipts)
    else:
        return
    for paid_on, amount in outside:
        text = _("{payment}: paid outside the book", payment=payment.title)
        yield Posting(paid_on, text, accounts.settlements, accounts.bank, amount, payment.status)
    yield from _discharged(issue, payment, day, accounts)


def _discharged(issue: Issue, payment: Payment, day: date, accounts: PostingAccounts) -> Iterator[Posting]:
    debt, interest = _debt_accounts(issue, accounts)
    title, status, payees = payment.title, payment.status, accounts.settlements
    income = None if payment.income is None else payment.income * payment.bonds
    if income != 0:
        if not payment.to_all:
            text = _("{payment}: accrued interest", payment=title)
            yield Posting(day, text, accounts.expense, interest, income, status)
        yield Posting(day, _("{payment}: income paid", payment=title), interest, payees, income, status)
    if payment.principal:
        face = (payment.principal - payment.premium) * payment.bonds
        yield Posting(day, _("{payment}: principal paid", payment=title), debt, payees, face)
    if payment.premium:
        text = _("{payment}: price less face", payment=title)
        yield Posting(day, text, accounts.expense, payees, payment.premium * payment.bonds)
