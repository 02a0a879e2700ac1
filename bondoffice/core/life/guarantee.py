"""Claims on the guarantor: their deadlines, and how what is left of the cap is shared."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, from_kopecks, pro_rata, to_kopecks, total
from bondoffice.core.life.events import Claims, Log, Outcome, Tender, decision_on, decisions, standing
from bondoffice.core.life.keys import ListLine, PaymentKey, guarantee_key
from bondoffice.core.life.lateness import Lateness
from bondoffice.core.life.payments import Approvals, Payment, Settlement
from bondoffice.core.market.workdays import DAY, WorkCalendar
from bondoffice.core.terms.issue_terms import Terms


class Claim(NamedTuple):
    """`income` and `principal` are what the guarantor pays of the sum `claimed`."""

    line: ListLine
    tender: Tender
    claimed: Decimal
    income: Decimal
    principal: Decimal
    outcome: Outcome | None


class ClaimRound(NamedTuple):
    """Claims that came together, and so share what was left of the cap."""

    id: int
    covers: PaymentKey
    received: date
    review_by: date
    pay_by: date
    cap_before: Decimal
    claims: Sequence[Claim]

    @property
    def paid(self) -> Decimal:
        return total(claim.income + claim.principal for claim in self.claims)


def cap_of(terms: Terms, payments: Sequence[Payment]) -> Decimal:
    coupons = total((p.income or ZERO) * p.bonds for p in payments if p.to_all and terms.guarantee.plus_coupons)
    return (terms.guarantee.cap or ZERO) + coupons


def claims_close(terms: Terms, payment: Payment) -> date:
    return payment.payment_date + DAY * terms.guarantee.claim_days


def is_covered(terms: Terms, payment: Payment) -> bool:
    return terms.guarantee.cap is not None and (payment.to_all or payment.kind == "put")


class _Unpaid(NamedTuple):
    """In kopecks, rounded down."""

    income: int
    principal: int


def _received_per_bond(late: Lateness, received: Decimal, met: Sequence[Claim]) -> Fraction:
    """The issuer's money is shared by all bonds, but those that the guarantor has met take no more than they lack."""
    each, money, bonds = Fraction(late.amount) / late.payment.bonds, Fraction(received), late.payment.bonds
    lacking = [(each - Fraction(c.income + c.principal) / c.tender.quantity, c.tender.quantity) for c in met]
    for lack, quantity in sorted(lacking):
        if quantity >= bonds or money / bonds <= lack:
            break
        money, bonds = money - lack * quantity, bonds - quantity
    return min(each, money / bonds)


def _unpaid(late: Lateness, received_per_bond: Fraction, bonds: int) -> _Unpaid:
    owed = Fraction(late.amount) / late.payment.bonds - received_per_bond
    principal = min(owed, Fraction(late.payment.principal))
    return _Unpaid(floor((owed - principal) * bonds * 100), floor(principal * bonds * 100))


def rounds(
    terms: Terms, log: Log, missed: Mapping[PaymentKey, Lateness], cap: Decimal, approved: Approvals
) -> Iterator[ClaimRound]:
    """Until its register is approved, a claim shrinks with each sum that the issuer sends."""
    made, rules = decisions(log), terms.guarantee
    met: dict[PaymentKey, list[Claim]] = {key: [] for key in missed}
    for number, event in sorted(standing(log, Claims).items(), key=lambda item: item[1].day):
        if (late := missed.get(event.payment)) is None or not late.payment.bonds:
            continue
        came = min((tender.day or event.day for tender in event.tenders), default=event.day)
        review_by = came + DAY * rules.review_days
        received = late.from_issuer()
        if approval := approved.get(guarantee_key(number)):
            received = late.from_issuer(came) if approval.received is None else approval.received
        per_bond = _received_per_bond(late, received, met[event.payment])
        claims = []
        for line, tender in enumerate(event.tenders, 1):
            unpaid, decision = _unpaid(late, per_bond, tender.quantity), decision_on(made, ListLine(number, line))
            income, principal = from_kopecks(unpaid.income), from_kopecks(unpaid.principal)
            outcome = decision.outcome if decision else None
            claims.append(Claim(ListLine(number, line), tender, income + principal, income, principal, outcome))
        claims = _within_cap(claims, cap)
        result = ClaimRound(number, event.payment, came, review_by, review_by + DAY * rules.payment_days, cap, claims)
        met[event.payment] += [claim for claim in claims if claim.income or claim.principal]
        cap -= result.paid
        yield result


def _within_cap(claims: Sequence[Claim], cap: Decimal) -> list[Claim]:
    asked = [to_kopecks(claim.claimed) if claim.outcome in (None, "accepted") else 0 for claim in claims]
    cut = []
    for claim, kopecks in zip(claims, pro_rata(asked, to_kopecks(cap), largest=True), strict=True):
        principal = min(from_kopecks(kopecks), claim.principal)
        cut.append(claim._replace(income=from_kopecks(kopecks) - principal, principal=principal))
    return cut


def settle_round(claims: ClaimRound, coupon: int, calendar: WorkCalendar) -> Settlement:
    met = [claim for claim in claims.claims if claim.income or claim.principal]
    day, bonds = calendar.following(claims.pay_by), sum(claim.tender.quantity for claim in met)
    key, provisional = guarantee_key(claims.id), not calendar.is_known(day)
    payment = Payment(
        key, "guarantee", coupon, claims.received, day, ZERO, ZERO, bonds, "final", provisional, lump=claims.paid
    )
    return Settlement(payment, [c.tender.holder for c in met], [(c.income, c.principal) for c in met], claims.covers)
