"""A sum that falls due on an issue. Every kind takes the same path from here: list, register, bank."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.life.keys import PaymentKey, coupon_key
from bondoffice.core.parties.holders import Holder
from bondoffice.core.schedule.explanation import Step, explain_accrued, explain_period
from bondoffice.core.schedule.periods import CouponStatus, Period, Schedule
from bondoffice.i18n import N_, _

PaymentKind = Literal["coupon", "amortisation", "redemption", "call", "put", "buyback", "demand", "guarantee"]

_TITLES: dict[PaymentKind, str] = {
    "coupon": N_("Coupon {number}"),
    "amortisation": N_("Coupon {number} and part repayment"),
    "redemption": N_("Coupon {number} and redemption"),
    "call": N_("Coupon {number} and call"),
    "put": N_("Put purchase"),
    "buyback": N_("Buyback by agreement"),
    "demand": N_("Redemption on demand"),
    "guarantee": N_("Guarantor's payment"),
}


class Payment(NamedTuple):
    """`income` and `principal` are per bond; `key` names the obligation within its issue for good."""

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

    @property
    def to_all(self) -> bool:
        """Paid to every holder on the record date, not only to those who asked."""
        return self.kind in ("coupon", "amortisation", "redemption", "call")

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


def period_payment(period: Period, bonds: int) -> Payment:
    kind: PaymentKind = "coupon"
    if period.principal:
        kind = "redemption" if period.principal == period.face else "amortisation"
    return Payment(
        coupon_key(period.number),
        kind,
        period.number,
        period.record_date,
        period.payment_date,
        period.coupon,
        period.principal,
        bonds,
        period.status,
        period.provisional,
    )


def explain_payment(schedule: Schedule, payment: Payment) -> list[Step]:
    if payment.to_all:
        return explain_period(schedule, schedule.period(payment.coupon))
    if payment.kind == "guarantee":
        return [Step(payment.title, (_("Claims are met from what is left of the cap, principal first."),))]
    face = payment.principal - payment.premium
    lines = [
        _(
            "Outstanding face {face}, price {price}",
            face=wording.roubles(face),
            price=wording.roubles(payment.principal),
        )
    ]
    if payment.income is None:
        lines.append(_("Coupon {number} has no rate yet. Set its rate first.", number=payment.coupon))
    else:
        parts = f"{wording.money(payment.principal)} + {wording.money(payment.income)}"
        lines.append(f"{_('Per bond')}: {parts} = {wording.roubles(payment.principal + payment.income)}")
    period = schedule.period(payment.coupon)
    if period.record_date < payment.payment_date <= period.end:
        lines.append(_("Coupon {number} is paid separately, to the holders on its record date.", number=period.number))
    steps = [Step(f"{payment.title}, {wording.day(payment.payment_date)}", tuple(lines))]
    return steps + (explain_accrued(schedule, payment.payment_date) if payment.income else [])
