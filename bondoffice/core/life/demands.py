"""Redemption on demand: the right, its window, and each demand's review and due date."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Literal, NamedTuple

from bondoffice.core.life.events import (
    DemandRight,
    Demands,
    DemandsPaid,
    Log,
    RightDisclosed,
    Tender,
    Waiver,
    decision_on,
    decisions,
    standing,
)
from bondoffice.core.life.keys import ListLine, PaymentKey, demand_key
from bondoffice.core.life.payments import Approvals, Payment, Settlement, in_roubles
from bondoffice.core.market.workdays import DAY
from bondoffice.core.schedule.periods import Schedule

DemandState = Literal["review", "accepted", "refused", "withdrawn", "waived", "lapsed"]


class Right(NamedTuple):
    """With no `pay_by`, each demand falls due on its own, counted from its receipt."""

    id: int
    event: DemandRight
    disclose_by: date
    disclosed: date | None
    opens: date
    closes: date | None
    pay_by: date | None
    waived: date | None


class Demand(NamedTuple):
    line: ListLine
    right: int
    tender: Tender
    received: date
    review_by: date
    refuse_by: date
    due: date
    pay_on: date
    payment: PaymentKey
    state: DemandState
    decided: date | None = None
    reason: str = ""

    @property
    def stands(self) -> bool:
        return self.state in ("review", "accepted")


def rights(schedule: Schedule, log: Log) -> dict[int, Right]:
    rules, shift = schedule.terms.demand, schedule.reference.calendar.shift
    disclosures = {event.right: event.day for event in standing(log, RightDisclosed).values()}
    waivers = {event.right: event.day for event in standing(log, Waiver).values()}
    found = {}
    for number, event in standing(log, DemandRight).items():
        disclosed, silence = disclosures.get(number), shift(event.day, rules.silence_days)
        opens = event.day if event.material else min(disclosed or date.max, silence + DAY)
        closes = shift(disclosed, rules.window_days) if disclosed and not event.material else None
        pay_by = shift(closes, rules.payment_days) if closes and disclosed and disclosed <= silence else None
        disclose_by = shift(event.day, rules.disclosure_days)
        found[number] = Right(number, event, disclose_by, disclosed, opens, closes, pay_by, waivers.get(number))
    return found


def _payment_of(right: Right, received: date, approved: Approvals) -> PaymentKey:
    """Whether demands fall due together hangs on the calendar, so an approved payment keeps those it was made for."""
    together, alone = demand_key(right.id), demand_key(right.id, received)
    if alone in approved:
        return alone
    if together in approved:
        return together if received <= approved[together].payment_date else alone
    return together if right.pay_by else alone


def demands(schedule: Schedule, log: Log, known: Mapping[int, Right], approved: Approvals) -> Iterator[Demand]:
    rules, shift, made = schedule.terms.demand, schedule.reference.calendar.shift, decisions(log)
    earlier = {event.payment: event.day for event in standing(log, DemandsPaid).values()}
    for number, event in standing(log, Demands).items():
        if (right := known.get(event.right)) is None:
            continue
        for line, tender in enumerate(event.tenders, 1):
            received = tender.day or event.day
            review_by, due = shift(received, rules.review_days), right.pay_by or shift(received, rules.payment_days)
            payment = _payment_of(right, received, approved)
            if payment in approved:
                due = approved[payment].payment_date
            pay_on, decision = min(due, earlier.get(payment, due)), decision_on(made, ListLine(number, line))
            state: DemandState = decision.outcome if decision else "review"
            decided, reason = (decision.day, decision.reason) if decision else (None, "")
            if state in ("review", "accepted"):
                if right.waived and right.waived < pay_on:
                    state, decided = "waived", right.waived
                elif not schedule.is_live(pay_on):
                    state = "lapsed"
            dates = received, review_by, shift(review_by, rules.refusal_days), due, pay_on
            yield Demand(ListLine(number, line), right.id, tender, *dates, payment, state, decided, reason)


def settle_demands(schedule: Schedule, every: Sequence[Demand]) -> Iterator[Settlement]:
    """One payment for the demands that fall due together. One still under review counts, so its cash is planned."""
    groups: dict[PaymentKey, list[Demand]] = defaultdict(list)
    for demand in every:
        if demand.stands:
            groups[demand.payment].append(demand)
    for key, group in groups.items():
        day = group[0].pay_on
        value, bonds = schedule.leaving(day), sum(demand.tender.quantity for demand in group)
        dates = max(demand.received for demand in group), day
        provisional = not schedule.reference.calendar.is_known(day)
        payment = Payment(
            key, "demand", value.coupon, *dates, value.accrued, value.face, bonds, value.status, provisional
        )
        yield Settlement(in_roubles(schedule, payment), [demand.tender.holder for demand in group])
