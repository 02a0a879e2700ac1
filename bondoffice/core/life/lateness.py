"""A late payment: technical default or default, and interest under Civil Code arts. 395 and 811."""

from calendar import isleap
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, rounded, total
from bondoffice.core.common.problems import InputError, Problem
from bondoffice.core.life.events import Claims, LatePayment, Log, Missed, standing
from bondoffice.core.life.keys import PaymentKey, guarantee_key
from bondoffice.core.life.payments import Approvals, Payment
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.workdays import DAY
from bondoffice.core.schedule.periods import Schedule
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _

KEY_RATE_SINCE = date(2016, 8, 1)  # art. 395 used other rates before
LateState = Literal["on-time", "technical-default", "default"]


def rate_needed() -> Problem:
    message = _("Before {day}, art. 395 did not use the key rate. Give the rate that applies.")
    return Problem(message.format(day=wording.day(KEY_RATE_SINCE)), "rate")


class Charge(NamedTuple):
    """Consecutive days at one debt, one rate and one length of year."""

    first: date
    last: date
    debt: Decimal
    rate: Decimal
    as_a_coupon: bool = False

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def year_days(self) -> int:
        return 366 if isleap(self.first.year) and not self.as_a_coupon else 365

    @property
    def interest(self) -> Decimal:
        return rounded(Fraction(self.debt) * Fraction(self.rate) * self.days / (100 * self.year_days))


class Receipt(NamedTuple):
    day: date
    amount: Decimal


class Lateness(NamedTuple):
    """Money received covers the coupon before the principal (Civil Code art. 319)."""

    payment: Payment
    income: Decimal
    principal: Decimal
    coupon_limit: date
    principal_limit: date
    receipts: tuple[Receipt, ...] = ()
    refused: date | None = None
    rate: Decimal | None = None
    reason: str = ""
    guaranteed: tuple[Receipt, ...] = ()  # `receipts` are the issuer's own money

    @property
    def amount(self) -> Decimal:
        return self.income + self.principal

    @property
    def from_anyone(self) -> list[Receipt]:
        return sorted((*self.receipts, *self.guaranteed))

    def from_issuer(self, day: date = date.max) -> Decimal:
        return total(receipt.amount for receipt in self.receipts if receipt.day <= day)

    def paid(self, day: date) -> Decimal:
        return min(self.amount, total(receipt.amount for receipt in self.from_anyone if receipt.day <= day))

    def owed(self, day: date) -> Decimal:
        return self.amount - self.paid(day)

    @property
    def cured(self) -> date | None:
        return next((day for day, _amount in self.from_anyone if self.owed(day) <= 0), None)

    @property
    def default_day(self) -> date | None:
        """The first day of default, given what has been received; None if everything came within the limits."""
        days = [self.refused] if self.refused else []
        if self.paid(self.coupon_limit) < self.income:
            days.append(self.coupon_limit + DAY)
        if self.principal and self.owed(self.principal_limit) > 0:
            days.append(self.principal_limit + DAY)
        return min(days, default=None)

    def state(self, day: date) -> LateState:
        if self.default_day and self.default_day <= day:
            return "default"
        due = self.payment.payment_date
        return "technical-default" if day > due and self.owed(due) > 0 else "on-time"

    def charges(self, reference: Reference, until: date) -> list[Charge]:
        """The day of a payment is still a day late."""
        first, last = self.payment.payment_date + DAY, min(until, self.cured or until)
        starts = {first, *(day + DAY for day, _amount in self.from_anyone), KEY_RATE_SINCE}
        starts |= {day for day in reference.key_rates.dates if day > KEY_RATE_SINCE}
        starts |= {date(year, 1, 1) for year in range(first.year, last.year + 1)}
        ordered = sorted(day for day in starts if first <= day <= last)
        return [
            Charge(start, following - DAY, self.owed(start - DAY), self._rate_on(start, reference))
            for start, following in zip(ordered, [*ordered[1:], last + DAY], strict=False)
        ]

    def on_the_loan(self, rate: Decimal, until: date) -> list[Charge]:
        """Art. 811 leaves the loan's own interest running on overdue principal, beside that of art. 395."""
        first, last = self.payment.payment_date + DAY, min(until, self.cured or until)
        starts = sorted(
            day for day in {first, *(day + DAY for day, _amount in self.from_anyone)} if first <= day <= last
        )
        charges = (
            Charge(start, following - DAY, self._principal_owed(start - DAY), rate, as_a_coupon=True)
            for start, following in zip(starts, [*starts[1:], last + DAY], strict=False)
        )
        return [charge for charge in charges if charge.debt]

    def _principal_owed(self, day: date) -> Decimal:
        """The issuer's money covers the coupon first, and the guarantor's the principal."""
        by_guarantor = total(receipt.amount for receipt in self.guaranteed if receipt.day <= day)
        face = self.principal - self.payment.premium * self.payment.bonds
        return max(min(self.owed(day), face - by_guarantor), ZERO)

    def _rate_on(self, day: date, reference: Reference) -> Decimal:
        if day >= KEY_RATE_SINCE:
            return reference.key_rates.on(day)
        if self.rate is None:
            raise InputError(rate_needed())
        return self.rate


def lateness(
    terms: Terms,
    reference: Reference,
    payment: Payment,
    receipts: Sequence[tuple[date, Decimal | None]] = (),
    guaranteed: Sequence[Receipt] = (),
) -> Lateness:
    """A receipt with no amount is all that was still owed."""
    limits, due = terms.default, payment.payment_date
    late = Lateness(
        payment,
        income=(payment.income or ZERO) * payment.bonds,
        principal=payment.principal * payment.bonds,
        coupon_limit=reference.calendar.shift(due, limits.coupon_days, limits.unit),
        principal_limit=reference.calendar.shift(due, limits.principal_days, limits.unit),
        guaranteed=tuple(guaranteed),
    )
    for day, amount in sorted(receipts, key=lambda receipt: receipt[0]):
        late = late._replace(receipts=(*late.receipts, Receipt(day, late.owed(day) if amount is None else amount)))
    return late


def _guaranteed(log: Log, key: PaymentKey, approved: Approvals) -> list[Receipt]:
    rounds = (guarantee_key(number) for number, claims in standing(log, Claims).items() if claims.payment == key)
    return [Receipt(approved[paid].pay_on, approved[paid].gross) for paid in rounds if paid in approved]


def missed_payments(
    terms: Terms, reference: Reference, log: Log, payments: Sequence[Payment], approved: Approvals
) -> dict[PaymentKey, Lateness]:
    by_key, found = {payment.key: payment for payment in payments}, {}
    for event in standing(log, Missed).values():
        if event.payment in by_key and event.payment not in found:
            receipts = [(e.day, e.amount) for e in standing(log, LatePayment).values() if e.payment == event.payment]
            found[event.payment] = lateness(
                terms, reference, by_key[event.payment], receipts, _guaranteed(log, event.payment, approved)
            )
        if late := found.get(event.payment):
            refused, rate = late.refused or (event.day if event.refused else None), event.rate or late.rate
            found[event.payment] = late._replace(refused=refused, rate=rate, reason=event.reason)
    return found


def with_new_record_date(payment: Payment, reference: Reference, log: Log) -> Payment:
    """Money that comes late goes to the holders of the depository day after its receipt is disclosed."""
    late = (e for e in standing(log, LatePayment).values() if e.payment == payment.key and e.day > payment.payment_date)
    disclosed = max((event.disclosed or event.day for event in late), default=None)
    if disclosed is None or not payment.to_all:
        return payment
    return payment._replace(record_date=reference.calendar.depository_day(disclosed, DAY))


def art_811_charges(schedule: Schedule, late: Lateness, until: date) -> list[Charge]:
    """At the rate on the last day of the payment's coupon period, if the terms provide for them."""
    parts = schedule.parts(schedule.period(late.payment.coupon)) if schedule.terms.default.art_811 else []
    return late.on_the_loan(rounded(parts[-1].stretch.rate, 4), until) if parts else []
