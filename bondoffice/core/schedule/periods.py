"""Terms and reference data resolved into coupon periods."""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, rounded, share, total
from bondoffice.core.common.problems import InputError, refusal
from bondoffice.core.market.reference import Reference
from bondoffice.core.schedule.interest import Interest, Stretch, interest
from bondoffice.core.terms.issue_terms import CouponRule, Terms
from bondoffice.i18n import N_, _

CouponStatus = Literal["final", "estimate", "unset"]
STATUSES: dict[CouponStatus, str] = {"final": N_("Final"), "estimate": N_("Estimate"), "unset": N_("Rate not set")}


class Period(NamedTuple):
    """Amounts are per bond. `face` is before this period's repayment; `coupon` is None while unset."""

    number: int
    start: date
    end: date
    record_date: date
    payment_date: date
    face: Decimal
    coupon: Decimal | None
    principal: Decimal
    status: CouponStatus
    provisional: bool
    rule: CouponRule | None
    stretches: tuple[Stretch, ...]

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def rate(self) -> Decimal | None:
        """The period's rate, if it has just one."""
        rates = {stretch.rate for stretch in self.stretches}
        return rates.pop() if len(rates) == 1 else None


class Leaving(NamedTuple):
    """What a bond is still owed when it leaves circulation; `coupon` is the period it leaves in."""

    face: Decimal
    accrued: Decimal | None
    status: CouponStatus
    coupon: int


@dataclass(frozen=True)
class Schedule:
    terms: Terms
    reference: Reference
    periods: tuple[Period, ...]
    uncalled: "Schedule | None" = None  # as it stood before a call cut it short

    @property
    def maturity(self) -> date:
        return self.periods[-1].end

    def period(self, number: int) -> Period:
        if not 1 <= number <= len(self.periods):
            message = _("There is no coupon {number}: choose one from 1 to {count}.")
            raise refusal(message.format(number=number, count=len(self.periods)), "coupon")
        return self.periods[number - 1]

    def period_on(self, day: date) -> Period:
        """The period that owns a day; the start of placement goes with the first."""
        if not self.terms.start <= day <= self.maturity:
            raise InputError(
                _(
                    "{day} is outside the issue's life. Choose a date within {span}.",
                    day=wording.day(day),
                    span=wording.span(self.terms.start, self.maturity),
                )
            )
        return self.periods[bisect_left(self.periods, day, key=lambda period: period.end)]

    def face_on(self, day: date) -> Decimal:
        """The face left once that day's repayment, if any, is made."""
        period = self.period_on(min(max(day, self.terms.start), self.maturity))
        return period.face - period.principal if day >= period.end else period.face

    def accrual(self, day: date) -> Interest:
        """Accrued interest (НКД) per bond, with its steps."""
        period = self.period_on(day)
        if day in (period.start, period.end):
            return Interest(ZERO, (), False)
        if self.uncalled:
            return self.uncalled.accrual(day)
        if period.rule is None or period.coupon is None:
            raise InputError(_("Coupon {number} has no rate yet. Set its rate first.", number=period.number))
        if self.terms.accrued_method == "coupon":
            return Interest(share(period.coupon, (day - period.start).days, period.days), (), period.status != "final")
        return interest(period.rule, period.face, period.start, period.end, day, self.reference)

    def accrued(self, day: date) -> Decimal:
        return self.accrual(day).amount

    def is_live(self, day: date) -> bool:
        """Whether bonds can still change hands: after the last record date they can only be redeemed."""
        return self.terms.start <= day <= self.periods[-1].record_date and day < self.maturity

    def leaving(self, day: date) -> Leaving:
        """What a past record date gave the holder is paid with that coupon, so it is not paid again here."""
        period = self.period_on(day)
        face = total(item.principal for item in self.periods if item.record_date >= day)
        if day > period.record_date or day in (period.start, period.end):
            return Leaving(face, ZERO, "final", period.number)
        if period.coupon is None:
            return Leaving(face, None, "unset", period.number)
        accrual = self.accrual(day)
        return Leaving(face, accrual.amount, "estimate" if accrual.estimate else "final", period.number)


def called(schedule: Schedule, day: date) -> Schedule:
    """The schedule ending on a call. Inside a period, accrued interest takes the coupon's place."""
    last = schedule.period_on(day)
    last = last._replace(principal=last.face)
    if day < last.end:
        record, payment, provisional = schedule.reference.calendar.settlement(day, schedule.terms.record_days)
        if last.number > 1:  # the list for the call is never older than the one for the coupon before
            record = max(record, schedule.periods[last.number - 2].record_date)
        last = last._replace(end=day, record_date=record, payment_date=payment, provisional=provisional)
        if last.coupon is not None:
            coupon, stretches, estimate = schedule.accrual(day)
            last = last._replace(coupon=coupon, stretches=stretches, status="estimate" if estimate else "final")
    return Schedule(schedule.terms, schedule.reference, (*schedule.periods[: last.number - 1], last), schedule)


def build_schedule(terms: Terms, reference: Reference) -> Schedule:
    ends = terms.ends
    rules: list[CouponRule | None] = [None] * len(ends)
    for given in terms.coupons:
        rules[given.first - 1 : given.last] = [given] * (given.last - given.first + 1)
    face = rounded(terms.face)
    repayments = {part.coupon: part.per_bond(face) for part in terms.amortisations}
    overrides = {override.coupon: override for override in terms.overrides}
    settlement = reference.calendar.settlement

    periods = []
    start = terms.start
    for number, (end, rule) in enumerate(zip(ends, rules, strict=True), 1):
        record, payment, provisional = settlement(end, terms.record_days)
        if override := overrides.get(number):
            record, payment = override.record_date or record, override.payment_date or payment
            if record > payment:
                key = f"overrides[{terms.overrides.index(override) + 1}].record_date"
                raise refusal(_("The record date would come after the payment date. Change one of them."), key)
        principal = face if number == len(ends) else repayments.get(number, ZERO)
        status: CouponStatus
        stretches: tuple[Stretch, ...]
        if rule is None:
            coupon, stretches, status = None, (), "unset"
        else:
            try:
                coupon, stretches, estimate = interest(rule, face, start, end, end, reference)
            except InputError as error:
                raise refusal(str(error), "start") from None
            status = "estimate" if estimate else "final"
        periods.append(
            Period(number, start, end, record, payment, face, coupon, principal, status, provisional, rule, stretches)
        )
        start = end
        if principal:
            face -= principal
    return Schedule(terms, reference, tuple(periods))
