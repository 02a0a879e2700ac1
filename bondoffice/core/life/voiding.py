"""An issue declared failed or void: nothing more accrues, and buyers get back what they paid."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from bondoffice.core.common.money import ZERO, percent_of
from bondoffice.core.life.events import Log, Tender, Tranche, Voided, standing
from bondoffice.core.life.keys import return_key
from bondoffice.core.life.payments import Payment, Settlement, in_roubles
from bondoffice.core.market.workdays import DAY
from bondoffice.core.schedule.periods import Schedule


def voided(schedule: Schedule, day: date) -> Schedule:
    """The schedule ending in an empty period. Coupons that fell due by that day stand."""
    end = min(day + DAY, schedule.maturity)
    last = schedule.period_on(end)._replace(
        end=end, record_date=end, payment_date=end, coupon=ZERO, principal=ZERO, extra=ZERO, status="final", awaits=""
    )
    periods = (*schedule.periods[: last.number - 1], last._replace(rule=None))
    return replace(schedule, periods=periods, uncalled=schedule, is_void=True)


def settle_returns(schedule: Schedule, event: Voided, log: Log) -> Iterator[Settlement]:
    """One payment for each day of placement, since later buyers also paid accrued interest."""
    terms, last, calendar = schedule.terms, schedule.periods[-1], schedule.reference.calendar
    by_day: dict[date, list[Tender]] = defaultdict(list)
    prices = {tranche.day: tranche.price for tranche in standing(log, Tranche).values()}
    for tender in event.tenders:
        by_day[tender.day or terms.start].append(tender)
    for day, buyers in sorted(by_day.items()):
        accrual = (schedule.uncalled or schedule).accrual(day)
        face = (schedule.uncalled or schedule).leaving(day).face
        paid = percent_of(face, prices.get(day, terms.placement.price)) + accrual.amount - (face - last.face)
        due = calendar.following(event.pay_on)
        payment = Payment(
            return_key(day),
            "return",
            last.number,
            record_date=day,
            payment_date=due,
            income=ZERO,
            principal=paid,
            bonds=sum(buyer.quantity for buyer in buyers),
            status="estimate" if accrual.estimate else "final",
            provisional=not calendar.is_known(due),
            premium=paid - last.face,
        )
        yield Settlement(in_roubles(schedule, payment), [buyer.holder for buyer in buyers])
