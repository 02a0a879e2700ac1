"""Claims on the guarantor: their deadlines, and how what is left of the cap is shared."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, from_kopecks, pro_rata, to_kopecks, total
from bondoffice.core.life.events import Claims, Log, Outcome, Tender, decision_on, decisions, standing
from bondoffice.core.life.keys import ListLine, PaymentKey, guarantee_key
from bondoffice.core.life.lateness import Lateness
from bondoffice.core.life.payments import Payment, Settlement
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


def _unpaid(late: Lateness, day: date, bonds: int) -> tuple[int, int]:
    """The income and principal still owed on some of the bonds, in kopecks rounded down."""
    owed = max(late.owed(day), ZERO)
    principal = min(owed, late.principal)
    income, principal_kopecks = (
        to_kopecks(part) * bonds // late.payment.bonds for part in (owed - principal, principal)
    )
    return income, principal_kopecks


def rounds(terms: Terms, log: Log, missed: Mapping[PaymentKey, Lateness], cap: Decimal) -> Iterator[ClaimRound]:
    made, rules = decisions(log), terms.guarantee
    for number, event in sorted(standing(log, Claims).items(), key=lambda item: item[1].day):
        if (late := missed.get(event.payment)) is None or not late.payment.bonds:
            continue
        received = min((tender.day or event.day for tender in event.tenders), default=event.day)
        review_by = received + DAY * rules.review_days
        pay_by = review_by + DAY * rules.payment_days
        unpaid = [_unpaid(late, received, tender.quantity) for tender in event.tenders]
        verdicts = [decision_on(made, ListLine(number, line)) for line in range(1, len(unpaid) + 1)]
        asked = [0 if v and v.outcome != "accepted" else sum(parts) for parts, v in zip(unpaid, verdicts, strict=True)]
        claims = []
        for at, kopecks in enumerate(pro_rata(asked, to_kopecks(cap), largest=True)):
            principal, verdict = min(kopecks, unpaid[at][1]), verdicts[at]
            claimed, *paid = map(from_kopecks, (sum(unpaid[at]), kopecks - principal, principal))
            claims.append(
                Claim(
                    ListLine(number, at + 1),
                    event.tenders[at],
                    claimed,
                    paid[0],
                    paid[1],
                    verdict.outcome if verdict else None,
                )
            )
        result = ClaimRound(number, event.payment, received, review_by, pay_by, cap, claims)
        cap -= result.paid
        yield result


def settle_round(claims: ClaimRound, coupon: int, calendar: WorkCalendar) -> Settlement:
    met = [claim for claim in claims.claims if claim.income or claim.principal]
    day, bonds = calendar.following(claims.pay_by), sum(claim.tender.quantity for claim in met)
    key, provisional = guarantee_key(claims.id), not calendar.is_known(day)
    payment = Payment(
        key, "guarantee", coupon, claims.received, day, ZERO, ZERO, bonds, "final", provisional, lump=claims.paid
    )
    return Settlement(payment, [c.tender.holder for c in met], [(c.income, c.principal) for c in met], claims.covers)
