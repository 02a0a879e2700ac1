"""An issue as it stands: its terms and recorded events, resolved against the reference data."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import Literal

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import LAST_YEAR
from bondoffice.core.common.money import ZERO
from bondoffice.core.common.problems import InputError, Problem
from bondoffice.core.life import bond_moves, demands, guarantee, lateness, offers, placement, voiding
from bondoffice.core.life.amendments import amended, with_sums_of_the_call
from bondoffice.core.life.events import Call, E, Log, Position, RateByHand, Voided, standing
from bondoffice.core.life.keys import PaymentKey
from bondoffice.core.life.payments import Approvals, Payment, Settlement, in_roubles, period_payments, with_exchange
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.series import Series
from bondoffice.core.parties.holders import Holder
from bondoffice.core.schedule.explanation import lacks_history
from bondoffice.core.schedule.periods import Period, Schedule, build_schedule, called
from bondoffice.core.terms.issue_terms import Answer, Terms
from bondoffice.i18n import _

Stage = Literal["planned", "circulating", "redeemed"]
_DUE = attrgetter("payment_date")
_DIRECT_PAYMENT_DAYS = 5  # working days after the record date (39-FZ art. 8.7)


@dataclass(frozen=True, eq=False)
class Issue:
    """`terms` are as entered; `schedule.terms` has the later decisions in them too."""

    terms: Terms
    reference: Reference
    log: Log = ()
    id: int = 0
    uid: str = ""
    approved: Approvals = field(default_factory=dict)
    issuer_id: int = 0  # none until it is in a book

    def events(self, kind: type[E]) -> dict[int, E]:
        return standing(self.log, kind) if self.log else {}

    def title_of(self, payment: Payment) -> str:
        return f"{self.terms.short_name}, {payment.title}"

    def mention(self, payment: Payment) -> str:
        """The same, inside a sentence."""
        return f"{self.terms.short_name}, {payment.title.lower()}"

    @cached_property
    def schedule(self) -> Schedule:
        schedule = build_schedule(amended(self.terms, self.log) if self.log else self.terms, self.reference)
        for number, call in self.events(Call).items():
            schedule = with_sums_of_the_call(called(schedule, call.on), self.log, number)
        for event in self.events(Voided).values():
            schedule = voiding.voided(schedule, event.day)
        if self.terms.is_foreign:
            by_hand: dict[str, tuple[Decimal, str]] = {
                e.payment: (e.rate, e.reason) for e in self.events(RateByHand).values()
            }
            schedule = with_exchange(schedule, by_hand)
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
        bought = [offers.settle_offer(self.schedule, offer) for offer in self.offers.values() if offer.bought]
        returns = (
            item
            for event in self.events(Voided).values()
            for item in voiding.settle_returns(self.schedule, event, self.log)
        )
        return [*bought, *demands.settle_demands(self.schedule, self.demands), *returns]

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
        terms, first = self.terms, min((late.payment for late in self.missed.values()), key=_DUE)
        if first.converted:  # claims are in roubles, so the cap is too, at the rate of the first missed payment
            terms = replace(
                terms, guarantee=replace(terms.guarantee, cap=first.converted.exchange.roubles(terms.guarantee.cap))
            )
        cap = guarantee.cap_of(terms, self._obligations)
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
        if not (self.log or self.terms.is_foreign):
            return tuple(sorted(period_payments(periods, repeat(quantity)), key=_DUE))
        days = (max(period.record_date, self.terms.start) for period in periods)
        bonds = (bond_moves.balance_after(quantity, self.moves, day).outstanding for day in days)
        coupons = [in_roubles(self.schedule, payment) for payment in period_payments(periods, bonds)]
        if self.schedule.is_void:
            coupons[-1] = coupons[-1]._replace(bonds=0, status="final", income=ZERO, converted=None)
        elif self.schedule.uncalled:
            coupons[-1] = coupons[-1]._replace(kind="call")
        return tuple(sorted([*coupons, *(item.payment for item in self.purchases)], key=_DUE))

    def payment(self, key: str) -> Payment:
        for payment in self.payments:
            if payment.key == key:
                return payment
        raise InputError(_("This payment is no longer in the schedule. Choose another."))

    def payments_from(self, day: date) -> tuple[Payment, ...]:
        return self.payments[bisect_left(self.payments, day, key=_DUE) :]

    def next_payment(self, today: date) -> Payment | None:
        return next(iter(self.payments_from(today)), None)

    def stage(self, today: date) -> Stage:
        if today < self.terms.start:
            return "planned"
        return "circulating" if self.next_payment(today) or self.schedule.is_open_ended else "redeemed"

    def balance(self, day: date) -> bond_moves.BondBalance:
        balance = bond_moves.balance_after(self.terms.quantity, self.moves, day)
        ends = not (self.schedule.is_open_ended or self.schedule.is_void)
        return balance.matured() if ends and day >= self.schedule.maturity else balance

    def bonds_outstanding(self, day: date) -> int:
        return self.balance(day).outstanding

    def face_outstanding(self, day: date) -> Decimal:
        return self.schedule.face_on(day) * self.bonds_outstanding(day)

    def funding_date(self, payment: Payment) -> date:
        days = self.terms.funding_days
        return self.reference.calendar.shift(payment.payment_date, -days) if days else payment.payment_date

    def pay_day(self, payment: Payment) -> date:
        """When our money must leave, which may be before the holders' own day."""
        terms, day = self.terms, payment.payable_on
        if terms.role != "issuer" or payment.key in self.missed:
            return day
        if self.is_one_sum(payment):
            return self.funding_date(payment)
        if payment.to_all:
            return min(day, self.reference.calendar.shift(payment.record_date, _DIRECT_PAYMENT_DAYS))
        return day

    def last_due(self, day: date, lead: int) -> date:
        """A step that comes so many working days before a later payment date falls after that day."""
        return self.reference.calendar.shift(day, lead + 1) if day.year <= LAST_YEAR else date.max

    def serviced(self, payment: Payment) -> int:
        """The bonds that we pay on: a depository's own position, and otherwise all of them."""
        if self.terms.role != "depository" or not payment.to_all:
            return payment.bonds
        return self.our_part(payment.bonds, self._first_record_date(payment))

    def knows_position(self, payment: Payment) -> bool:
        """Until a depository has said what it holds, the whole issue stands in."""
        if self.terms.role != "depository" or not payment.to_all or self.terms.position is not None:
            return True
        return any(event.day <= self._first_record_date(payment) for event in self.events(Position).values())

    def our_part(self, bonds: int, day: date) -> int:
        if self.terms.role != "depository":
            return bonds
        known = [event for event in self.events(Position).values() if event.day <= day]
        position = sorted(known, key=lambda event: event.day)[-1].bonds if known else self.terms.position
        return bonds if position is None else min(position, bonds)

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
        return self.terms.pays_holders and payment.to_all

    def withholds(self, payment: Payment) -> bool:
        """Accrued interest in a purchase price is part of the gain on the sale, and is taxed only with it."""
        if payment.is_purchase:
            return self.withholds_on_sale(payment) == "yes"
        return self.terms.withholds_tax and self.is_ours_to_send(payment)

    def withholds_on_sale(self, payment: Payment) -> Answer:
        """Whether people are taxed on the whole sum less their cost. Blank where the terms have yet to say."""
        terms = self.terms
        if not (terms.withholds_tax and payment.principal) or payment.kind in ("guarantee", "return"):
            return "no"
        if terms.role == "issuer":
            return "yes" if payment.is_purchase else terms.withhold_on_redemption
        return terms.withhold_on_purchase if terms.role == "paying-agent" and payment.is_purchase else "no"

    def is_ours_to_send(self, payment: Payment) -> bool:
        """An issuer's guarantor pays the holders itself."""
        return payment.kind != "guarantee" or self.terms.role != "issuer"

    def is_one_sum(self, payment: Payment) -> bool:
        """To the central depository or the paying agent, who pass it on."""
        return not self.terms.pays_holders and self.is_ours_to_send(payment)


def _period_of(issue: Issue, payment: Payment) -> Period:
    if payment.kind == "return" and issue.schedule.uncalled:
        return issue.schedule.uncalled.period_on(payment.record_date)
    return issue.schedule.period(payment.coupon)


def awaited_series(issue: Issue, payment: Payment) -> Series | None:
    """The one that must be known further before the payment is final."""
    if payment.status == "final":
        return None
    period = _period_of(issue, payment)
    awaits = period.awaits
    if payment.kind == "return":
        awaits = (issue.schedule.uncalled or issue.schedule).accrual(payment.record_date).awaits
    elif (
        not payment.to_all
        and period.coupon is not None
        and issue.schedule.leaving(payment.payment_date).status == "final"
    ):
        awaits = ""
    if not awaits and payment.converted and not payment.converted.exchange.known:
        awaits = issue.terms.currency.lower()
    return issue.reference.named(awaits) if awaits else None


def check_payable(issue: Issue, payment: Payment) -> list[Problem]:
    if payment.kind == "guarantee" and (claims := issue.settlements.get(payment.key)):
        return [Problem(problem.message) for problem in check_payable(issue, issue.payment(claims.covers or ""))]
    if payment.status == "final":
        return []
    period, series = _period_of(issue, payment), awaited_series(issue, payment)
    if series is None or period.rule is None:
        return [Problem(_("Coupon {number} has no rate yet. Set its rate first.", number=payment.coupon), "rate")]
    if period.coupon is None:
        return [Problem(lacks_history(period), "series")]
    if payment.converted and series.name != period.awaits:
        message = _(
            "The sum in roubles needs the rate of {day}. {reach} Update it, or set this payment's rate by hand."
        )
        return [
            Problem(message.format(day=wording.day(payment.converted.exchange.day), reach=series.reach()), "exchange")
        ]
    message = _("Coupon {number} is only an estimate. {reach} Bring it up to date first.")
    return [Problem(message.format(number=payment.coupon, reach=series.reach()), "series")]
