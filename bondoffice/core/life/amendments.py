"""The terms as later decisions leave them."""

from dataclasses import replace

from bondoffice.core.common.money import ZERO
from bondoffice.core.life.events import Auction, DisclosedRate, Log, PartRepayment, PeriodSums, RatesSet, standing
from bondoffice.core.schedule.periods import Schedule
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.issue_terms import Amortisation, Extra, Terms


def _with_own_rule(rules: list[CouponRule], own: CouponRule) -> list[CouponRule]:
    """The ranges, with one coupon cut out of its own."""
    before = [replace(rule, last=min(rule.last, own.first - 1)) for rule in rules if rule.first < own.first]
    after = [replace(rule, first=max(rule.first, own.last + 1)) for rule in rules if rule.last > own.last]
    return [*before, own, *after]


def amended(terms: Terms, log: Log) -> Terms:
    rules = [*terms.coupons, *(event.rule for event in standing(log, RatesSet).values())]
    for auction in standing(log, Auction).values():
        # The auction sets the first coupon, and with it those up to the next range or reset.
        if opening := next((rule for rule in rules if rule.first == 1), None):
            rules.remove(opening)
            last = opening.last
        else:
            starts = [rule.first for rule in rules] + [reset.first for reset in terms.resets]
            last = min([first - 1 for first in starts if first > 1] or [len(terms.ends)])
        rules.insert(0, CouponRule(1, last, "fixed", auction.rate))
    parts = [Amortisation(event.coupon, event.percent) for event in standing(log, PartRepayment).values()]
    for disclosed in standing(log, DisclosedRate).values():
        number = disclosed.coupon
        day_count = next((rule.day_count for rule in rules if rule.first <= number <= rule.last), None)
        rules = _with_own_rule(rules, CouponRule(number, number, "fixed", disclosed.rate, day_count=day_count))
    extras = list(terms.extras)
    for sums in standing(log, PeriodSums).values():
        if sums.amount is not None:
            rules = _with_own_rule(rules, CouponRule(sums.coupon, sums.coupon, "amount", amount=sums.amount))
        if sums.repayment:
            parts.append(Amortisation(sums.coupon, amount=sums.repayment))
        if sums.extra:
            extras.append(Extra(sums.coupon, sums.extra))
    return replace(terms, coupons=tuple(rules), amortisations=(*terms.amortisations, *parts), extras=tuple(extras))


def with_sums_of_the_call(schedule: Schedule, log: Log, call_id: int) -> Schedule:
    """A coupon recorded after a call is for the shortened period, and recorded additional income is always paid."""
    last = schedule.periods[-1]
    if schedule.uncalled is None or last.end == schedule.uncalled.period(last.number).end:
        return schedule
    for number, sums in standing(log, PeriodSums).items():
        if sums.coupon == last.number:
            coupon = last.coupon if sums.amount is None or number < call_id else sums.amount + ZERO
            last = last._replace(coupon=coupon, extra=last.extra + (sums.extra or ZERO))
    return replace(schedule, periods=(*schedule.periods[:-1], last))
