"""Terms and reference data resolved into coupon periods."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, percent_of, rounded, total
from bondoffice.core.common.problems import InputError, refusal
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.series import KEY_RATE, BeforeHistory
from bondoffice.core.schedule.exchange import ExchangeRate
from bondoffice.core.schedule.interest import Interest, Part, Rounding, interest, parts_of
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.core.terms.option_dates import call_date
from bondoffice.i18n import N_, _

CouponStatus = Literal["final", "estimate", "unset"]
STATUSES: dict[CouponStatus, str] = {"final": N_("Final"), "estimate": N_("Estimate"), "unset": N_("Rate not set")}


class Period(NamedTuple):
    """Amounts are per bond, in the issue's currency. `face` is before the repayment; an unset `coupon` is None."""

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
    awaits: str = ""  # the series that it is an estimate, or unset, for want of
    extra: Decimal = ZERO  # additional income
    premium: Decimal = ZERO  # for a call; it is income too
    exchange: ExchangeRate | None = None  # for an issue in another currency

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def income(self) -> Decimal | None:
        if self.coupon is None or not (self.extra or self.premium):
            return self.coupon
        return self.coupon + self.extra + self.premium

    @property
    def coupon_rub(self) -> Decimal | None:
        return self._in_roubles(self.coupon)

    @property
    def principal_rub(self) -> Decimal | None:
        return self._in_roubles(self.principal)

    def _in_roubles(self, amount: Decimal | None) -> Decimal | None:
        if self.exchange is None:
            return amount
        return self.exchange.roubles(amount) if self.exchange.known else None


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
    uncalled: "Schedule | None" = None  # as it stood before a call, or voiding, cut it short
    rates_by_hand: Mapping[str, tuple[Decimal, str]] = field(default_factory=dict)  # with the reason, by payment
    is_void: bool = False

    @property
    def is_open_ended(self) -> bool:
        """A perpetual that has not been called: its last listed period is no maturity."""
        return self.terms.perpetual and self.uncalled is None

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
        """Accrued interest (НКД) per bond."""
        period = self.period_on(day)
        if day in (period.start, period.end) or (self.is_void and (self.maturity - day).days == 1):
            return Interest(ZERO)
        if self.uncalled:
            return self.uncalled.accrual(day)
        if period.rule is None or period.coupon is None:
            raise InputError(_("Coupon {number} has no rate yet. Set its rate first.", number=period.number))
        rounding = Rounding.of(self.terms)
        if self.terms.accrued_method == "coupon":
            return Interest(
                rounding.applied(Fraction(period.coupon) * (day - period.start).days / period.days), period.awaits
            )
        return interest(period.rule, period.face, period.start, period.end, day, self.reference, rounding)

    def parts(self, period: Period, until: date | None = None) -> list[Part]:
        """What the coupon, or the interest through a day, is made of."""
        if period.rule is None or period.coupon is None:
            return []
        return parts_of(period.rule, period.start, until or period.end, self.reference)

    def accrued(self, day: date) -> Decimal:
        return self.accrual(day).amount

    def is_live(self, day: date) -> bool:
        """Whether bonds can still change hands: after the last record date they can only be redeemed."""
        return self.terms.start <= day <= self.periods[-1].record_date and day < self.maturity

    def leaving(self, day: date) -> Leaving:
        """What a past record date gave the holder is paid with that coupon, so it is not paid again here."""
        period = self.period_on(day)
        face = total(item.principal for item in self.periods if item.record_date >= day)
        face += self.periods[-1].face - self.periods[-1].principal  # what a perpetual never repays
        if day > period.record_date or day in (period.start, period.end):
            return Leaving(face, ZERO, "final", period.number)
        if period.coupon is None:
            return Leaving(face, None, "unset", period.number)
        accrual = self.accrual(day)
        return Leaving(face, accrual.amount, "estimate" if accrual.estimate else "final", period.number)


def called(schedule: Schedule, day: date) -> Schedule:
    """The schedule ending on a call. Inside a period, accrued interest takes the coupon's place."""
    terms, last = schedule.terms, schedule.period_on(day)
    premium = next((call.premium for call in terms.calls if call_date(terms, call) == day), None)
    last = last._replace(principal=last.face, premium=percent_of(last.face, premium or ZERO))
    if day < last.end:
        record, payment, provisional = schedule.reference.calendar.settlement(day, terms.record_days)
        if last.number > 1:  # the list for the call is never older than the one for the coupon before
            record = max(record, schedule.periods[last.number - 2].record_date)
        last = last._replace(end=day, record_date=record, payment_date=payment, provisional=provisional, extra=ZERO)
        if last.coupon is not None:
            coupon, awaits = schedule.accrual(day)
            last = last._replace(coupon=coupon, awaits=awaits, status="estimate" if awaits else "final")
    return Schedule(terms, schedule.reference, (*schedule.periods[: last.number - 1], last), schedule)


def _rules_by_period(terms: Terms, count: int, reference: Reference) -> list[CouponRule | None]:
    rules: list[CouponRule | None] = [None] * count
    for number, rule in enumerate(terms.coupons, 1):
        rules[rule.first - 1 : rule.last] = [rule] * (rule.last - rule.first + 1)
        if unknown := [name for name in rule.series_used if name not in reference.series]:
            message = _("There is no series “{name}”. Add it under Reference, or use one of: {names}.")
            raise refusal(
                message.format(name=unknown[0], names=", ".join(reference.series)), f"coupons[{number}].index"
            )
    return rules


def _with_extras(periods: list[Period], terms: Terms) -> None:
    for extra in terms.extras:
        period = periods[extra.coupon - 1]
        amount = extra.amount
        if amount is None:
            amount = Rounding.of(terms).applied(Fraction(period.face) * Fraction(extra.percent or 0) / 100)
        periods[extra.coupon - 1] = period._replace(extra=period.extra + amount)


def build_schedule(terms: Terms, reference: Reference) -> Schedule:
    ends = terms.ends
    face = rounded(terms.face)
    repayments = {part.coupon: part.per_bond(face) for part in terms.amortisations}
    overrides = {override.coupon: override for override in terms.overrides}
    settlement, rounding = reference.calendar.settlement, Rounding.of(terms)
    redemption = 0 if terms.perpetual else len(ends)

    periods = []
    start = terms.periods.first_start or terms.start
    for number, (end, rule) in enumerate(zip(ends, _rules_by_period(terms, len(ends), reference), strict=True), 1):
        record, payment, provisional = settlement(end, terms.record_days)
        if override := overrides.get(number):
            record, payment = override.record_date or record, override.payment_date or payment
            if record > payment:
                key = f"overrides[{terms.overrides.index(override) + 1}].record_date"
                raise refusal(_("The record date would come after the payment date. Change one of them."), key)
        principal = face if number == redemption else repayments.get(number, ZERO)
        status: CouponStatus = "unset"
        coupon, awaits = None, ""
        if rule is not None:
            try:
                coupon, awaits = interest(rule, face, start, end, end, reference, rounding)
                status = "estimate" if awaits else "final"
            except BeforeHistory as error:
                if error.series.name == KEY_RATE:  # there was none earlier, so the terms are wrong
                    raise refusal(str(error), "start") from None
                awaits = error.series.name
        periods.append(
            Period(number, start, end, record, payment, face, coupon, principal, status, provisional, rule, awaits)
        )
        start = end
        if principal:
            face -= principal
    _with_extras(periods, terms)
    return Schedule(terms, reference, tuple(periods))
