"""A sum that falls due on an issue. Every kind takes the same path from here: list, register, bank."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.life.keys import PaymentKey, coupon_key
from bondoffice.core.parties.holders import Holder
from bondoffice.core.schedule.exchange import ExchangeRate, official_rate
from bondoffice.core.schedule.explanation import explain_accrued, explain_exchange, explain_period
from bondoffice.core.schedule.periods import CouponStatus, Period, Schedule
from bondoffice.core.schedule.steps import Step
from bondoffice.i18n import N_, _

PaymentKind = Literal["coupon", "amortisation", "redemption", "call", "put", "buyback", "demand", "guarantee", "return"]

_TITLES: dict[PaymentKind, str] = {
    "coupon": N_("Coupon {number}"),
    "amortisation": N_("Coupon {number} and part repayment"),
    "redemption": N_("Coupon {number} and redemption"),
    "call": N_("Coupon {number} and call"),
    "put": N_("Put purchase"),
    "buyback": N_("Buyback by agreement"),
    "demand": N_("Redemption on demand"),
    "guarantee": N_("Guarantor's payment"),
    "return": N_("Return of what buyers paid"),
}
_OF_PERIOD = attrgetter("number", "record_date", "payment_date", "principal", "status", "provisional")


class Converted(NamedTuple):
    """What a payment on an issue in another currency is for one bond, before it is turned into roubles."""

    exchange: ExchangeRate
    income: Decimal | None = None
    principal: Decimal = ZERO
    premium: Decimal = ZERO


class Payment(NamedTuple):
    """`income` and `principal` are roubles per bond; `key` names the obligation within its issue for good."""

    key: PaymentKey
    kind: PaymentKind
    coupon: int
    record_date: date
    payment_date: date
    income: Decimal | None
    principal: Decimal
    bonds: int
    status: CouponStatus
    provisional: bool
    premium: Decimal = ZERO  # the part of `principal` that is paid above the face
    lump: Decimal | None = None  # the whole sum, where it is not so much a bond
    converted: Converted | None = None

    @property
    def to_all(self) -> bool:
        """Paid to every holder on the record date, not only to those who asked."""
        return self.kind in ("coupon", "amortisation", "redemption", "call")

    @property
    def is_purchase(self) -> bool:
        return self.kind in ("put", "buyback")

    @property
    def untranslated_title(self) -> tuple[str, dict[str, object]]:
        """For the history to keep."""
        return _TITLES[self.kind], {"number": self.coupon}

    @property
    def title(self) -> str:
        return _(_TITLES[self.kind], number=self.coupon)

    @property
    def per_bond(self) -> Decimal | None:
        return None if self.income is None else self.income + self.principal

    @property
    def amount(self) -> Decimal | None:
        if self.lump is not None:
            return self.lump
        return None if self.income is None else (self.income + self.principal) * self.bonds

    @property
    def payable_on(self) -> date:
        """Late money has a new record date, and cannot go out before it."""
        return max(self.payment_date, self.record_date)

    def figures(self) -> dict[str, str]:
        """In words, for showing what has changed."""
        return {
            _("Record date"): wording.day(self.record_date),
            _("Payment date"): wording.day(self.payment_date),
            _("Coupon, ₽"): _("not set") if self.income is None else wording.money(self.income),
            _("Principal, ₽"): wording.money(self.principal),
            _("Guarantor's payment"): wording.money(self.lump or ZERO),
            _("Bonds"): wording.count(self.bonds),
            _("Exchange rate"): wording.rate(rate)
            if self.converted and (rate := self.converted.exchange.rate)
            else "—",
        }


class Settlement(NamedTuple):
    """A payment to those who asked for it. A guarantor's has each one's income and principal, and what it covers."""

    payment: Payment
    holders: Sequence[Holder]
    sums: Sequence[tuple[Decimal, Decimal]] = ()
    covers: PaymentKey | None = None


class Approval(NamedTuple):
    """What an approved demand or guarantor's payment keeps, whatever later happens to the calendar or the receipts."""

    payment_date: date
    pay_on: date
    gross: Decimal
    received: Decimal | None  # of the issuer's late money by then; None if the register did not record it


Approvals = Mapping[PaymentKey, Approval]


def _kind_of(period: Period) -> PaymentKind:
    if not period.principal:
        return "coupon"
    return "redemption" if period.principal == period.face else "amortisation"


def period_payments(periods: Sequence[Period], bonds: Iterable[int]) -> Iterator[Payment]:
    numbers, records, dues, principals, statuses, provisional = zip(*map(_OF_PERIOD, periods), strict=True)
    keys, kinds, incomes = map(coupon_key, numbers), map(_kind_of, periods), [period.income for period in periods]
    return map(Payment, keys, kinds, numbers, records, dues, incomes, principals, bonds, statuses, provisional)


def exchange_for(schedule: Schedule, key: PaymentKey, payment_date: date) -> ExchangeRate:
    official = official_rate(schedule.terms, schedule.reference, payment_date)
    if key not in schedule.rates_by_hand:
        return official
    rate, reason = schedule.rates_by_hand[key]
    return official._replace(rate=rate, known=True, reason=reason)


def with_exchange(schedule: Schedule, by_hand: Mapping[str, tuple[Decimal, str]]) -> Schedule:
    schedule = replace(schedule, rates_by_hand=by_hand)
    periods = (
        p._replace(exchange=exchange_for(schedule, coupon_key(p.number), p.payment_date)) for p in schedule.periods
    )
    return replace(schedule, periods=tuple(periods))


def in_roubles(schedule: Schedule, payment: Payment) -> Payment:
    """With no rate at all it has no sum, and with one that is not known yet it is an estimate."""
    if not schedule.terms.is_foreign:
        return payment
    exchange, status = exchange_for(schedule, payment.key, payment.payment_date), payment.status
    if exchange.rate is None:
        status = "unset"
    elif status == "final" and not exchange.known:
        status = "estimate"
    principal = exchange.roubles(payment.principal) or ZERO
    return payment._replace(
        income=exchange.roubles(payment.income),
        principal=principal,
        premium=principal - (exchange.roubles(payment.principal - payment.premium) or ZERO),
        status=status,
        converted=Converted(exchange, payment.income, payment.principal, payment.premium),
    )


def explain_payment(schedule: Schedule, payment: Payment) -> list[Step]:
    if payment.to_all:
        return explain_period(schedule, schedule.period(payment.coupon))
    if payment.kind == "guarantee":
        return [Step(payment.title, (_("Claims are met from what is left of the cap, principal first."),))]
    own, currency = payment.converted or payment, schedule.terms.currency
    face, price = (wording.in_currency(amount, currency) for amount in (own.principal - own.premium, own.principal))
    lines = [_("Outstanding face {face}, price {price}", face=face, price=price)]
    if own.income is None:
        lines.append(_("Coupon {number} has no rate yet. Set its rate first.", number=payment.coupon))
    else:
        parts = f"{wording.figure(own.principal)} + {wording.figure(own.income)}"
        lines.append(f"{_('Per bond')}: {parts} = {wording.in_currency(own.principal + own.income, currency)}")
    if payment.kind == "return":
        paid = _(
            "The price is what was paid on {day}, with accrued interest, less any face already repaid.",
            day=wording.day(payment.record_date),
        )
        steps = [
            Step(payment.title, (lines[0], paid)),
            *explain_accrued(schedule.uncalled or schedule, payment.record_date),
        ]
        return (
            [*steps, explain_exchange(payment.converted.exchange, ZERO, own.principal)] if payment.converted else steps
        )
    period = schedule.period(payment.coupon)
    if period.record_date < payment.payment_date <= period.end:
        lines.append(_("Coupon {number} is paid separately, to the holders on its record date.", number=period.number))
    steps = [Step(f"{payment.title}, {wording.day(payment.payment_date)}", tuple(lines))]
    if own.income:
        steps += explain_accrued(schedule, payment.payment_date)
    if payment.converted:
        steps.append(explain_exchange(payment.converted.exchange, own.income, own.principal))
    return steps
