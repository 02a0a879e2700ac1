"""What a covenant's fact, a missed payment and a claim on the guarantor must satisfy to be recorded."""

from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import MAX_RATE, Problems, amount, between, too_many
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import Problem
from bondoffice.core.life import events as ev
from bondoffice.core.life.guarantee import claims_close, is_covered
from bondoffice.core.life.issue import Issue, check_payable
from bondoffice.core.life.lateness import KEY_RATE_SINCE, rate_needed
from bondoffice.core.life.operation_rules import not_after, not_before, repeated, within_window
from bondoffice.core.life.payments import Payment
from bondoffice.core.market.workdays import DAY
from bondoffice.core.parties.holders import folded_name
from bondoffice.core.parties.identity import surely_different
from bondoffice.i18n import _


def check_accounts(event: ev.Accounts, issue: Issue) -> Problems:
    if event.period_end.month % 3 or (event.period_end + DAY).day != 1:
        yield Problem(_("Enter a quarter's last day, such as 31.12.2026."), "period_end")
    if any(other.period_end == event.period_end for other in issue.events(ev.Accounts).values()):
        yield repeated("period_end")
    yield from not_before(event.day, event.period_end + DAY, _("Accounts come out after their period ends."))
    for key in ("long_debt", "short_debt", "cash"):
        if getattr(event, key) < 0:
            yield Problem(_("This line cannot be negative. Correct it."), key)


def check_ownership(event: ev.Ownership, issue: Issue) -> Problems:
    for number, share in enumerate(event.shares, 1):
        yield from between(share.percent, 0, 100, f"shares[{number}].percent")
    if total(share.percent for share in event.shares) > 100:
        yield Problem(_("The shares add up to more than 100%. Correct them."), "shares")


def check_other_debt(event: ev.OtherDebt, issue: Issue) -> Problems:
    return not_before(event.paid or event.day, event.day, _("It was not due yet."), "paid")


def check_other_debt_paid(event: ev.OtherDebtPaid, issue: Issue) -> Problems:
    if debt := issue.events(ev.OtherDebt).get(event.debt):
        yield from not_before(event.day, debt.day, _("It was not due yet."))
        if debt.paid or any(other.debt == event.debt for other in issue.events(ev.OtherDebtPaid).values()):
            yield repeated("debt")


def check_missed(event: ev.Missed, issue: Issue) -> Problems:
    payment, earlier = issue.payment(event.payment), issue.missed.get(event.payment)
    yield from (Problem(problem.message, "payment") for problem in check_payable(issue, payment))
    if earlier and (earlier.refused or earlier.cured or not event.refused):
        yield repeated("payment")
    if not event.refused:
        yield from not_before(event.day, payment.payment_date, _("It was not due yet."))
    yield from between(event.rate, 0, MAX_RATE, "rate")
    if event.rate is None and not earlier and payment.payment_date + DAY < KEY_RATE_SINCE:
        yield rate_needed()


def _before_repayment(issue: Issue, payment: Payment, day: date) -> Problems:
    """The holder kept the bonds, so a later repayment gave them face that the price would pay again."""
    if payment.to_all:
        return
    for period in issue.schedule.periods:
        if period.principal and payment.payment_date <= period.record_date:
            rule = _("The holders kept these bonds, and coupon {number} repays their face.", number=period.number)
            yield from not_after(day, period.record_date, rule)
            return


def check_late_payment(event: ev.LatePayment, issue: Issue) -> Problems:
    yield from amount(event.amount, "amount")
    yield from not_before(event.disclosed or event.day, event.day, _("The money had not come yet."), "disclosed")
    if late := issue.missed.get(event.payment):
        yield from not_before(event.day, late.payment.payment_date, _("It was not due yet."))
        yield from _before_repayment(issue, late.payment, event.day)
        if (owed := late.owed(date.max)) < (event.amount or 0) or not owed:
            yield Problem(
                _("Only {owed} is still owed. Enter no more than that.", owed=wording.roubles(owed)), "amount"
            )
        elif event.amount is None and late.receipts:
            yield from not_before(event.day, late.receipts[-1].day, _("A later receipt is already recorded."))


def check_claims(event: ev.Claims, issue: Issue) -> Problems:
    late = issue.missed.get(event.payment)
    if late is None or not is_covered(issue.terms, late.payment):
        yield Problem(_("No guarantee covers this payment. Check the guarantee in the terms."), "payment")
        return
    yield from within_window(
        event.tenders, event.day, late.payment.payment_date + DAY, claims_close(issue.terms, late.payment)
    )
    if late.owed(event.day) <= 0:
        yield Problem(_("The issuer has paid this in full, so there is nothing to claim."), "payment")
    earlier = [
        claim.tender
        for claims in issue.claims.values()
        for claim in claims.claims
        if claims.covers == event.payment and claim.outcome in (None, "accepted")
    ]
    inns = {tender.inn for tender in earlier if tender.inn}
    named = {folded_name(tender.name): tender.holder for tender in earlier}
    for tender in event.tenders:
        namesake = named.get(folded_name(tender.name))
        if tender.inn in inns or (namesake and not surely_different(namesake, tender.holder)):
            yield Problem(_("{name} has already claimed for this payment. Leave the line out.", name=tender.name))
    yield from too_many(sum(tender.quantity for tender in (*earlier, *event.tenders)), late.payment.bonds)
