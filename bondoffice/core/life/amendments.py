"""The terms as later decisions leave them."""

from dataclasses import replace

from bondoffice.core.life.events import Auction, Log, PartRepayment, RatesSet, standing
from bondoffice.core.terms.issue_terms import Amortisation, CouponRule, Terms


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
    parts = (Amortisation(event.coupon, event.percent) for event in standing(log, PartRepayment).values())
    return replace(terms, coupons=tuple(rules), amortisations=(*terms.amortisations, *parts))
