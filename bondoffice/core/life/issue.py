"""An issue as it stands: its terms and recorded events, resolved against the reference data."""

from bisect import bisect_left
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Literal

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.common.problems import InputError, Problem
from bondoffice.core.life import bond_moves, demands, guarantee, lateness, offers, placement
from bondoffice.core.life.amendments import amended
from bondoffice.core.life.events import Call, E, Log, Position, standing
from bondoffice.core.life.keys import PaymentKey
from bondoffice.core.life.payments import Approvals, Payment, Settlement, period_payment
from bondoffice.core.market.reference import Reference
from bondoffice.core.parties.holders import Holder
from bondoffice.core.schedule.periods import Schedule, build_schedule, called
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _

Stage = Literal["planned", "circulating", "redeemed"]
_DUE = attrgetter("payment_date")


@dataclass(frozen=True, eq=False)
class Issue:
    """`terms` are as entered; `schedule.terms` has the later decisions in them too."""

    terms: Terms
    reference: Reference
    log: Log = ()
    id: int = 0
    uid: str = ""
    approved: Approvals = field(default_factory=dict)

    def events(self, kind: type[E]) -> dict[int, E]:
        return standing(self.log, kind)

    @cached_property
    def schedule(self) -> Schedule:
        schedule = build_schedule(amended(self.terms, self.log) if self.log else self.terms, self.reference)
        for call in self.events(Call).values():
            schedule = called(schedule, call.on)
        return schedule

    @cached_property
    def fills(self) -> dict[int, list[placement.Fill]]:
        return placement.allotments(self.terms, self.log)

    @cached_property
    def offers(self) -> dict[PaymentKey, offers.Offer]:
        return offers.offers(self.schedule, self.log)

    @cached_property
    def rights(self) -> dict[int, demands.Right]:
        return demands.rights(self.schedule, self.log)

    @cached_property
    def demands(self) -> list[demands.Demand]:
        return list(demands.demands(self.schedule, self.log, self.rights, self.approved))

    @cached_property
    def purchases(self) -> list[Settlement]:
        """The payments that take bonds out of circulation before maturity."""
        if not self.log:
            return []
        bought = [offers.settle_offer(self.schedule, offer) for offer in self.offers.values() if any(offer.taken())]
        return [*bought, *demands.settle_demands(self.schedule, self.demands)]

    @cached_property
    def deliveries(self) -> list[tuple[Settlement, date]]:
        """Each purchase with the day its bonds leave. A holder who is not paid keeps them."""
        payments = [item.payment for item in self.purchases]
        late = lateness.missed_payments(self.terms, self.reference, self.log, payments, self.approved)
        found = []
        for item in self.purchases:
            if item.payment.key not in late:
                found.append((item, item.payment.payment_date))
            elif cured := late[item.payment.key].cured:
                found.append((item, max(cured, item.payment.payment_date)))
        return found

    @cached_property
    def moves(self) -> list[bond_moves.BondMove]:
        made = bond_moves.moves(
            self.terms, self.log, self.fills, ((item.payment, day) for item, day in self.deliveries)
        )
        return sorted(made, key=lambda move: move.day)

    @cached_property
    def missed(self) -> dict[PaymentKey, lateness.Lateness]:
        return (
            lateness.missed_payments(self.terms, self.reference, self.log, self._obligations, self.approved)
            if self.log
            else {}
        )

    @cached_property
    def claims(self) -> dict[int, guarantee.ClaimRound]:
        if not self.missed:
            return {}
        cap = guarantee.cap_of(self.terms, self._obligations)
        return {claims.id: claims for claims in guarantee.rounds(self.terms, self.log, self.missed, cap, self.approved)}

    @cached_property
    def settlements(self) -> dict[PaymentKey, Settlement]:
        """The payments whose payees come from an operation, not from a holder list."""
        guaranteed = (
            guarantee.settle_round(claims, self.missed[claims.covers].payment.coupon, self.reference.calendar)
            for claims in self.claims.values()
            if claims.paid
        )
        return {item.payment.key: item for item in (*self.purchases, *guaranteed)}

    @cached_property
    def payments(self) -> tuple[Payment, ...]:
        if not self.missed:
            return self._obligations
        own = (lateness.with_new_record_date(payment, self.reference, self.log) for payment in self._obligations)
        return tuple(sorted([*own, *(item.payment for item in self.settlements.values() if item.covers)], key=_DUE))

    @cached_property
    def _obligations(self) -> tuple[Payment, ...]:
        """The issuer's own payments, as they fall due."""
        quantity, periods = self.terms.quantity, self.schedule.periods
        if not self.log:
            return tuple(sorted([period_payment(period, quantity) for period in periods], key=_DUE))
        days = (max(period.record_date, self.terms.start) for period in periods)
        bonds = (bond_moves.balance_after(quantity, self.moves, day).outstanding for day in days)
        coupons = list(map(period_payment, periods, bonds))
        if self.schedule.uncalled:
            coupons[-1] = coupons[-1]._replace(kind="call")
        return tuple(sorted([*coupons, *(item.payment for item in self.purchases)], key=_DUE))

    def payment(self, key: str) -> Payment:
        for payment in self.payments:
            if payment.key == key:
                return payment
        raise InputError(_("This payment is no longer in the schedule. Choose another."))

    def next_payment(self, today: date) -> Payment | None:
        place = bisect_left(self.payments, today, key=_DUE)
        return self.payments[place] if place < len(self.payments) else None

    def stage(self, today: date) -> Stage:
        if today < self.terms.start:
            return "planned"
        return "circulating" if self.next_payment(today) else "redeemed"

    def balance(self, day: date) -> bond_moves.BondBalance:
        balance = bond_moves.balance_after(self.terms.quantity, self.moves, day)
        return balance.matured() if day >= self.schedule.maturity else balance

    def bonds_outstanding(self, day: date) -> int:
        return self.balance(day).outstanding

    def face_outstanding(self, day: date) -> Decimal:
        return self.schedule.face_on(day) * self.bonds_outstanding(day)

    def funding_date(self, payment: Payment) -> date:
        return self.reference.calendar.shift(payment.payment_date, -(self.terms.funding_days or 0))

    def serviced(self, payment: Payment) -> int:
        """The bonds that we pay on: a depository's own position, and otherwise all of them."""
        if self.terms.role != "depository" or not payment.to_all:
            return payment.bonds
        known = [event for event in self.events(Position).values() if event.day <= self._first_record_date(payment)]
        position = sorted(known, key=lambda event: event.day)[-1].bonds if known else self.terms.position
        return payment.bonds if position is None else min(position, payment.bonds)

    def _first_record_date(self, payment: Payment) -> date:
        late = self.missed.get(payment.key)
        return late.payment.record_date if late else payment.record_date

    def gone_while_late(self, payment: Payment) -> list[Holder]:
        """Those who sold to the issuer before a missed coupon's new record date. It is still theirs."""
        first = self._first_record_date(payment)
        return [h for item, day in self.deliveries if first < day <= payment.record_date for h in item.holders]

    def cash(self, payment: Payment) -> Decimal:
        """What we must have for it. An unset coupon adds nothing, but its principal does."""
        return payment.lump or ((payment.income or ZERO) + payment.principal) * self.serviced(payment)

    def needs_list(self, payment: Payment) -> bool:
        return self.terms.role != "issuer" and payment.to_all

    def withholds(self, payment: Payment) -> bool:
        """Accrued interest in a purchase price is part of a gain on sale, which is not ours to tax."""
        return self.terms.tax_agent and self.terms.role != "issuer" and payment.kind not in ("put", "buyback")


def check_payable(issue: Issue, payment: Payment) -> list[Problem]:
    if payment.status == "unset":
        return [Problem(_("Coupon {number} has no rate yet. Set its rate first.", number=payment.coupon), "rate")]
    if payment.status == "estimate":
        message = _(
            "Coupon {number} is only an estimate: the key rate is known through {day}. Bring it up to date first.",
            number=payment.coupon,
            day=wording.day(issue.reference.key_rates.known_through),
        )
        return [Problem(message, "key-rate")]
    return []
