"""Why the terms would forbid an operation: each refusal gives the rule and the date that would work."""

from collections.abc import Sequence
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import MAX_RATE, Problems, between, positive
from bondoffice.core.common.problems import Problem, warning
from bondoffice.core.life import events as ev
from bondoffice.core.life.bond_moves import issue_size
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.offers import offer_with
from bondoffice.core.life.placement import fixing_deadline, ineligible, last_day, promised, sales, suspensions
from bondoffice.core.market.workdays import DAY
from bondoffice.core.schedule.steps import days_in_words
from bondoffice.core.terms.option_dates import call_date, call_deadline, reset_deadlines
from bondoffice.core.terms.rule_checks import check_rule, per_bond_sum
from bondoffice.core.terms.validation import MAX_QUANTITY, MAX_VOLUME
from bondoffice.i18n import _


def repeated(key: str = "") -> Problem:
    return Problem(_("This is already recorded. Reverse the earlier record to change it."), key)


def not_after(day: date, limit: date, rule: str, key: str = "day") -> Problems:
    if day > limit:
        yield Problem(rule + " " + _("The last day is {day}.", day=wording.day(limit)), key)


def not_before(day: date, limit: date, rule: str, key: str = "day") -> Problems:
    if day < limit:
        yield Problem(rule + " " + _("The first day is {day}.", day=wording.day(limit)), key)


def _working_day(issue: Issue, day: date, key: str) -> Problems:
    following = issue.reference.calendar.following(day)
    if following != day:
        yield Problem(_("That is a day off. The next working day is {day}.", day=wording.day(following)), key)


def _trading_day(issue: Issue, day: date, key: str) -> Problems:
    schedule = issue.schedule
    yield from not_before(day, issue.terms.start, _("The bonds are not placed yet."), key)
    rule = _("After the last record date the bonds can only be redeemed.")
    yield from not_after(day, min(schedule.periods[-1].record_date, schedule.maturity - DAY), rule, key)
    for period in schedule.periods[:-1]:
        if period.record_date < day < period.end:
            message = _("Coupon {number} already belongs to the holders of {record}. Choose that day, or {end}.")
            end = wording.day(period.payment_date)
            yield Problem(message.format(number=period.number, record=wording.day(period.record_date), end=end), key)


def within_window(tenders: Sequence[ev.Tender], day: date, opens: date, closes: date | None) -> Problems:
    for tender in tenders:
        came = tender.day or day
        values, key = {"name": tender.name, "day": wording.day(came)}, "" if tender.day else "day"
        yield from not_before(came, opens, _("{name}: {day} is too early.", **values), key)
        yield from not_after(came, closes or came, _("{name}: {day} is too late.", **values), key)


def check_position(event: ev.Position, issue: Issue) -> Problems:
    return between(event.bonds, 0, issue_size(issue.terms.quantity, issue.moves), "bonds")


def _not_suspended(day: date, issue: Issue) -> Problems:
    for since, until in suspensions(issue.log):
        if since <= day < until:
            message = _("The placement was suspended on {day}, and takes no orders until it is resumed.")
            yield Problem(message.format(day=wording.day(since)), "day")


def _placed(issue: Issue) -> int:
    """By the sales that are recorded."""
    return sum(move.bonds for move in issue.moves if move.source == "unplaced") if sales(issue.log) else 0


def check_allotment(event: ev.Allotment, issue: Issue) -> Problems:
    terms = issue.terms
    sold_out = sales(issue.log) and not issue.balance(date.max).unplaced and not terms.placement.approximate
    if issue.events(ev.PlacementResults) or sold_out:
        yield Problem(_("The placement has ended, so no more orders are taken."))
    else:
        yield from _promises(event, issue)
    yield from _not_suspended(event.day, issue)
    if isinstance(event, ev.LaterOrders):
        yield from _trading_day(issue, event.day, "day")
        yield from _working_day(issue, event.day, "day")
        limit = last_day(terms, issue.reference.calendar) or event.day
        yield from not_after(event.day, limit, _("The placement has ended by then."))
    else:
        yield from _opening(event, issue)
    if terms.qualified_only and any(order.qualified is None for order in event.orders):
        yield warning(_("Only qualified investors may buy, and the list does not say that everyone is one."))


def _promises(event: ev.Allotment, issue: Issue) -> Problems:
    terms = issue.terms
    if terms.placement.method == "auction" and any(order.fill is not None for order in event.orders):
        yield Problem(_("Under an auction's terms, orders are filled in order of arrival. Clear the fills."))
    bonds = sum(promised(terms, event, order) or 0 for order in event.orders if not ineligible(terms, order))
    placed = _placed(issue)
    most = min(MAX_QUANTITY, int(MAX_VOLUME // terms.face)) if terms.placement.approximate else terms.quantity
    if placed + bonds > most:
        message = _(
            "Contracts and fills come to {bonds} bonds, but {left} are left to place. Cut some, or correct the "
            "quantity in the terms."
        )
        yield Problem(message.format(bonds=wording.count(bonds), left=wording.count(most - placed)))
    elif bonds and placed + bonds > terms.quantity:
        message = _("The issue will have {bonds} bonds, more than the approximate {quantity}.")
        yield warning(message.format(bonds=wording.count(placed + bonds), quantity=wording.count(terms.quantity)))


def _opening(event: ev.Allotment, issue: Issue) -> Problems:
    terms = issue.terms
    if issue.events(ev.Allotment):
        yield Problem(_("The placement has already begun. Record these as later orders."))
    if event.day != terms.start:
        yield Problem(_("This takes place on the first day of placement, {day}.", day=wording.day(terms.start)), "day")
    if terms.placement.method not in ("any", event.KIND):
        yield Problem(_("The terms set another method of placement. Use that one, or correct the terms."))
    if isinstance(event, ev.Auction):
        if issue.events(ev.DisclosedRate):
            yield Problem(_("A disclosed rate is recorded, so this issue's rate is not set by auction."))
        yield from between(event.rate, 0, MAX_RATE, "rate")
        if (rule := issue.schedule.periods[0].rule) and rule.kind != "fixed":
            yield Problem(_("The first coupon is not at a fixed rate, so there is no rate to bid. Use the order book."))


def check_results(event: ev.PlacementResults, issue: Issue) -> Problems:
    days, cap = [sale.day for sale in sales(issue.log)], issue.terms.placement.max_fee
    if issue.events(ev.PlacementResults):
        yield repeated()
    yield from not_before(event.day, max([issue.terms.start, *days]), _("Orders were still being filled."))
    yield from between(event.fee, 0, 100, "fee")
    if event.fee and cap is not None and event.fee > cap:
        yield Problem(_("The terms allow a fee of at most {cap} of the face.", cap=wording.percent(cap)), "fee")


def rate_deadline(issue: Issue, coupon: int) -> date:
    terms, calendar = issue.terms, issue.reference.calendar
    for reset in terms.resets:
        if reset.first <= coupon <= reset.last:
            return reset_deadlines(terms, reset, issue.reference)[0]
    return fixing_deadline(terms, calendar) if coupon == 1 else issue.schedule.period(coupon).start


def check_rates(event: ev.RatesSet, issue: Issue) -> Problems:
    rule, periods = event.rule, issue.schedule.periods
    yield from check_rule(rule, "rule.", issue.terms.coupon_places)
    if not 1 <= rule.first <= rule.last <= len(periods):
        yield Problem(_("Choose coupons within 1–{count}, the first one first.", count=len(periods)), "rule.last")
        return
    chosen = periods[rule.first - 1 : rule.last]
    if taken := next((period for period in chosen if period.rule), None):
        yield Problem(_("Coupon {number} already has a rate. Choose unset coupons.", number=taken.number), "rule.first")
    limit = min(rate_deadline(issue, period.number) for period in chosen)
    yield from not_after(event.day, limit, _("These rates must be decided ahead of their periods."))


def check_disclosed_rate(event: ev.DisclosedRate, issue: Issue) -> Problems:
    periods = issue.schedule.periods
    yield from between(event.rate, 0, MAX_RATE, "rate")
    if any(other.coupon == event.coupon for other in issue.events(ev.DisclosedRate).values()):
        yield repeated("coupon")
    elif not (1 <= event.coupon <= len(periods) and (rule := periods[event.coupon - 1].rule) and rule.is_floating):
        yield Problem(_("Choose a coupon with a floating rate."), "coupon")


def check_period_sums(event: ev.PeriodSums, issue: Issue) -> Problems:
    periods, places = issue.schedule.periods, issue.terms.coupon_places
    yield from per_bond_sum(event.amount, "amount", places)
    yield from per_bond_sum(event.extra, "extra", places)
    yield from per_bond_sum(event.repayment, "repayment", 2)
    if (event.amount, event.repayment, event.extra) == (None, None, None):
        yield Problem(_("Enter at least one of these sums."), "amount")
    if not 1 <= event.coupon <= len(periods):
        yield from between(event.coupon, 1, len(periods), "coupon")
        return
    period = periods[event.coupon - 1]
    earlier = [other for other in issue.events(ev.PeriodSums).values() if other.coupon == event.coupon]
    for name in ("amount", "repayment", "extra"):
        if getattr(event, name) is not None and any(getattr(other, name) is not None for other in earlier):
            yield repeated(name)
    if event.amount is not None and period.rule and not earlier:
        yield warning(_("This takes the place of the coupon that the terms give."), "amount")
    if event.repayment and period.principal and not any(other.repayment for other in earlier):
        yield Problem(_("The terms already repay something with this coupon. Change that in the terms."), "repayment")


def check_rate_by_hand(event: ev.RateByHand, issue: Issue) -> Problems:
    yield from positive(event.rate, "rate")
    yield from between(event.rate, 0, 100_000, "rate")
    if any(other.payment == event.payment for other in issue.events(ev.RateByHand).values()):
        yield repeated("payment")
    elif not (converted := issue.payment(event.payment).converted):
        yield Problem(_("This payment is in roubles, so it has no exchange rate."), "payment")
    elif (usual := converted.exchange.rate) and abs(event.rate - usual) > usual / 5:
        yield warning(_("This is far from the book's own rate, {rate}. Check it.", rate=wording.rate(usual)), "rate")


def check_part_repayment(event: ev.PartRepayment, issue: Issue) -> Problems:
    yield from positive(event.percent, "percent")
    yield from between(event.coupon, 1, len(issue.terms.ends) - 1, "coupon")
    rule = _("Part repayments are fixed before placement starts.")
    yield from not_after(event.day, fixing_deadline(issue.terms, issue.reference.calendar), rule)


def check_call(event: ev.Call, issue: Issue) -> Problems:
    terms = issue.terms
    options = {call_date(terms, call): call for call in terms.calls}
    deadlines = {day: call_deadline(terms, call, issue.reference) for day, call in sorted(options.items())}
    if issue.events(ev.Call):
        yield repeated()
    elif not options:
        yield Problem(_("A call is only possible on dates fixed before placement, and the terms have none."))
    elif event.on not in options:
        days = ", ".join(map(wording.day, deadlines))
        yield Problem(_("The terms allow a call only on: {days}.", days=days), "on")
    elif event.day > deadlines[event.on]:
        rule = _(
            "A call is announced at least {days} ahead, or the right lapses.",
            days=days_in_words(options[event.on].notice_days),
        )
        if later := next((day for day, deadline in deadlines.items() if deadline >= event.day), None):
            rule += " " + _("A call on {day} is still possible.", day=wording.day(later))
        yield from not_after(event.day, deadlines[event.on], rule)


def check_buyback(event: ev.Buyback, issue: Issue) -> Problems:
    rules, calendar = issue.terms.buyback, issue.reference.calendar
    if not rules.allowed:
        yield Problem(_("The terms allow no buyback by agreement."))
    yield from between(event.limit, 1, issue_size(issue.terms.quantity, issue.moves), "limit")
    yield from between(event.price, 1, MAX_RATE, "price")
    key, day = ("opens", event.opens) if rules.notice_before == "window" else ("purchase", event.purchase)
    rule = _("A buyback is announced at least {days} ahead.", days=days_in_words(rules.notice_days, rules.notice_unit))
    yield from not_before(day, calendar.shift(event.day, rules.notice_days, rules.notice_unit), rule, key)
    yield from not_before(event.opens, event.day, _("The window opens after the announcement."), "opens")
    rule = _("The window lasts at least {days}.", days=days_in_words(rules.window_days, "working"))
    yield from not_before(event.closes, calendar.shift(event.opens - DAY, max(rules.window_days, 1)), rule, "closes")
    yield from not_before(event.purchase, event.closes, _("The purchase follows the window."), "purchase")
    yield from _working_day(issue, event.purchase, "purchase")
    yield from _trading_day(issue, event.purchase, "purchase")


def check_tenders(event: ev.Tenders, issue: Issue) -> Problems:
    if offer := issue.offers.get(event.offer):
        yield from within_window(event.tenders, event.day, offer.opens, offer.closes)
        if offer.result is not None:
            yield Problem(_("This offer's result is recorded as one number. Reverse that first."), "offer")
    else:
        yield Problem(_("Fill this in."), "offer")


def check_offer_result(event: ev.OfferResult, issue: Issue) -> Problems:
    if not (offer := issue.offers.get(event.offer)):
        yield Problem(_("Fill this in."), "offer")
        return
    if offer.result is not None:
        yield repeated("offer")
    elif offer.tenders:
        yield Problem(_("This offer has tenders, which give its result. Reverse them first."), "offer")
    if event.bonds and issue.terms.pays_holders:
        yield Problem(_("We pay each seller ourselves, so their list is needed. Record the tenders instead."), "bonds")
    yield from between(event.bonds, 0, offer.limit or MAX_QUANTITY, "bonds")
    yield from not_before(event.day, offer.closes, _("The window is still open then."))


def check_tender_cut(event: ev.TenderCut, issue: Issue) -> Problems:
    if not (offer := offer_with(issue.offers, event.about)):
        yield Problem(_("Choose a tender to an offer that still stands."), "subject")
        return
    tender = offer.tenders[offer.lines.index(event.about)]
    if not tender.quantity:
        yield repeated("subject")
    elif not 0 <= event.bonds < tender.quantity:
        message = _("Enter fewer than the {bonds} bonds tendered, or 0 to withdraw. More bonds need a new tender.")
        yield Problem(message.format(bonds=wording.count(tender.quantity)), "bonds")
    yield from not_before(event.day, tender.day or offer.opens, _("It had not been received yet."))
    yield from not_after(event.day, offer.purchase, _("The bonds are bought by then."))


def _tranche(event: ev.Tranche, issue: Issue) -> Problems:
    terms, left = issue.terms, issue.terms.quantity - _placed(issue)
    if event.bonds > left and not terms.placement.approximate:
        yield Problem(_("Only {left} bonds are left to place. Use fewer.", left=wording.count(left)), "bonds")
    ends = [last_day(terms, issue.reference.calendar), *(e.day for e in issue.events(ev.PlacementResults).values())]
    yield from not_after(event.day, min(filter(None, ends), default=event.day), _("The placement has ended by then."))
    yield from _not_suspended(event.day, issue)


def check_own_deal(event: ev.OwnDeal, issue: Issue) -> Problems:
    yield from between(event.bonds, 1, MAX_QUANTITY, "bonds")
    if isinstance(event, ev.Tranche):
        yield from _tranche(event, issue)
    if isinstance(event, ev.Tranche | ev.OwnPurchase | ev.Resale):
        yield from between(event.price, 1, MAX_RATE, "price")
        yield from _trading_day(issue, event.day, "day")
    else:
        yield from _in_life(issue, event.day)


def _in_life(issue: Issue, day: date) -> Problems:
    yield from not_before(day, issue.terms.start, _("The bonds are not placed yet."))
    yield from not_after(day, issue.schedule.maturity - DAY, _("The issue has matured by then."))


def check_right(event: ev.DemandRight, issue: Issue) -> Problems:
    return _in_life(issue, event.day)


def check_about_right(event: ev.RightDisclosed | ev.Waiver, issue: Issue) -> Problems:
    if right := issue.rights.get(event.right):
        yield from not_before(event.day, right.event.day, _("The right has not arisen yet."))
        if right.waived if isinstance(event, ev.Waiver) else right.disclosed:
            yield repeated()
        if isinstance(event, ev.RightDisclosed) and event.day > right.disclose_by:
            yield warning(_("This is late: it was due by {day}.", day=wording.day(right.disclose_by)), "day")


def check_demands(event: ev.Demands, issue: Issue) -> Problems:
    if right := issue.rights.get(event.right):
        closes = min(filter(None, (right.closes, right.waived and right.waived - DAY, issue.schedule.maturity)))
        yield from within_window(event.tenders, event.day, right.opens, closes)
        for demand in issue.demands:
            if demand.right == right.id and right.pay_by and demand.pay_on < demand.due:
                yield from within_window(event.tenders, event.day, right.opens, demand.pay_on)
                break


def check_decision(event: ev.Decision, issue: Issue) -> Problems:
    if event.outcome == "refused" and not event.reason:
        yield Problem(_("Fill this in."), "reason")
    for claims in issue.claims.values():
        if any(event.about.covers(claim.line) for claim in claims.claims):
            yield from not_before(event.day, claims.received, _("It had not been received yet."))
    for demand in issue.demands:
        if event.about.covers(demand.line):
            yield from not_before(event.day, demand.received, _("It had not been received yet."))
            yield from not_after(event.day, demand.pay_on, _("The bonds are redeemed by then."))
            if event.outcome == "refused":
                yield from not_after(event.day, demand.refuse_by, _("The time to refuse has run out."))


def check_demands_paid(event: ev.DemandsPaid, issue: Issue) -> Problems:
    yield from _working_day(issue, event.day, "day")
    if group := [demand for demand in issue.demands if demand.payment == event.payment]:
        yield from not_before(event.day, max(demand.received for demand in group), _("It had not been received yet."))
        yield from not_after(event.day, group[0].due, _("Demands cannot be paid later than they are due."))
