"""The operations on offer: what each dialog says, the list it takes and the values it starts with."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from bondoffice.core.common.decoding import Plain, encode
from bondoffice.core.life import events as ev
from bondoffice.core.life.covenants import quarter_ends
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.operation_rules import rate_deadline
from bondoffice.core.life.placement import fixing_deadline, last_day, sales
from bondoffice.core.market.workdays import DAY
from bondoffice.forms.coupon_rule import rule_for_form
from bondoffice.i18n import N_, _
from bondoffice.readers.lists import ListKind
from bondoffice.readers.lists.kinds.orders import BIDS, BUYERS, ORDERS, TENDERS


class Entry(NamedTuple):
    """`needs` says what to do first when the form's choice has nothing to offer."""

    text: str = ""
    lines: ListKind[Any] | None = None
    needs: str = ""


_NO_RIGHT = N_("Record the right to demand redemption first.")
_NOT_MISSED = N_("Record the missed payment first.")
_NO_OFFER = N_("There is no put in the terms and no buyback. Add a put, or announce a buyback first.")
_NO_DEMANDS = N_("There are no demands yet. Record them first.")

CATALOGUE: Mapping[type[ev.Event], Entry] = {
    ev.Auction: Entry(N_("Bids at or under the rate are filled, lowest first, then earliest first."), BIDS),
    ev.OrderBook: Entry(
        N_("Preliminary contracts come first. To cut or decline an order, enter its fill in the list."), ORDERS
    ),
    ev.LaterOrders: Entry(
        N_("The issuer's fills in the list come first, then orders as they arrived. Accrued interest is added."), ORDERS
    ),
    ev.PlacementResults: Entry(N_("This ends the placement. Bonds left unplaced earn nothing.")),
    ev.Fact: Entry(
        N_("Its deadlines come from the terms, and run from the minutes, the notice received or the event.")
    ),
    ev.Reminder: Entry(N_("It stays on Today and the calendar until it is marked as done.")),
    ev.Voided: Entry(
        N_(
            "Later coupons disappear. Those on the list get back what was paid for their bonds on the day of placement."
        ),
        BUYERS,
    ),
    ev.RatesSet: Entry(
        N_("For coupons that have no rate yet. A rate decided out of time is entered in the terms instead.")
    ),
    ev.DisclosedRate: Entry(N_("For a floating coupon: the rate that the issuer disclosed takes the place of ours.")),
    ev.PeriodSums: Entry(N_("For one bond, as the calculation agent gives them. Fill in those that are known.")),
    ev.RateByHand: Entry(
        N_("It takes the place of the official rate, for this payment alone."),
        needs=N_("This issue is in roubles, so it has no exchange rate."),
    ),
    ev.PartRepayment: Entry(N_("A share of the initial face, paid at a period's end.")),
    ev.Call: Entry(
        N_("All bonds are redeemed, and later periods disappear."),
        needs=N_("A call is only possible on dates fixed before placement, and the terms have none."),
    ),
    ev.Buyback: Entry(N_("Announce the offer here, then record its tenders as they come.")),
    ev.Tenders: Entry(
        N_("Tenders are checked against the window and the latest holder list, which also gives missing bank details."),
        TENDERS,
        _NO_OFFER,
    ),
    ev.OfferResult: Entry(
        N_("The bonds bought in all, with no list of sellers. They are paid as one sum."), needs=_NO_OFFER
    ),
    ev.TenderCut: Entry(
        N_("Up to the day of purchase, a holder may sell fewer bonds than they tendered, or none."),
        needs=N_("There are no tenders yet. Record them first."),
    ),
    ev.Tranche: Entry(N_("A day's sales at one price, with no list of buyers. Only placed bonds are outstanding.")),
    ev.OwnPurchase: Entry(N_("A deal settled on the exchange. The bonds earn nothing until they are resold.")),
    ev.Resale: Entry(),
    ev.Cancellation: Entry(N_("Cancelled bonds never return.")),
    ev.DemandRight: Entry(N_("Holders may demand the face and accrued interest.")),
    ev.RightDisclosed: Entry(N_("The window for demands is counted from this day."), needs=_NO_RIGHT),
    ev.Demands: Entry(N_("The bonds are blocked until each demand is paid, refused or withdrawn."), TENDERS, _NO_RIGHT),
    ev.Decision: Entry(needs=_NO_DEMANDS),
    ev.DemandsPaid: Entry(N_("Accrued interest runs to the day of payment."), needs=_NO_DEMANDS),
    ev.Waiver: Entry(N_("Demands not yet paid fall away."), needs=_NO_RIGHT),
    ev.Accounts: Entry(
        N_("Annual accounts count as published only with the audit report. Give all lines in one unit.")
    ),
    ev.Ownership: Entry(N_("The shares of the owners that the terms name, from this day on.")),
    ev.OtherDebt: Entry(N_("Another debt of the issuer that was not paid in time.")),
    ev.OtherDebtPaid: Entry(needs=N_("No other debt is recorded as overdue.")),
    ev.Missed: Entry(
        N_("The issuer did not pay in full on the day. Record what it did pay as late money received."),
        needs=N_("No payments are left"),
    ),
    ev.LatePayment: Entry(
        N_(
            "The issuer's own money. It covers the coupon first, is shared pro rata, and sets a new record date. "
            "What the guarantor pays is counted from its approved register."
        ),
        needs=_NOT_MISSED,
    ),
    ev.Claims: Entry(N_("Claims in one list share what is left of the cap pro rata."), TENDERS, _NOT_MISSED),
    ev.Position: Entry(N_("The bonds on our account at the central depository, by its statement.")),
}

MENU: Mapping[str, tuple[type[ev.Event], ...]] = {
    N_("Placement"): (ev.Auction, ev.OrderBook, ev.LaterOrders, ev.Tranche, ev.PlacementResults, ev.Voided),
    N_("Disclosure and reminders"): (ev.Fact, ev.Reminder),
    N_("Rates and early repayment"): (ev.RatesSet, ev.PartRepayment, ev.Call),
    N_("Figures from outside"): (ev.DisclosedRate, ev.PeriodSums, ev.RateByHand),
    N_("Put and buyback"): (ev.Buyback, ev.Tenders, ev.TenderCut, ev.OfferResult),
    N_("Redemption on demand"): (ev.DemandRight, ev.RightDisclosed, ev.Demands, ev.Decision, ev.DemandsPaid, ev.Waiver),
    N_("Issuer's own"): (ev.Tranche, ev.OwnPurchase, ev.Resale, ev.Cancellation),
    N_("Covenants"): (ev.Accounts, ev.Ownership, ev.OtherDebt, ev.OtherDebtPaid),
    N_("Late payment and guarantee"): (ev.Missed, ev.LatePayment, ev.Claims, ev.Decision),
}


def _rates(issue: Issue, today: date) -> Plain:
    unset = [period.number for period in issue.schedule.periods if period.rule is None]
    if not unset:
        return {"day": today}
    last = next((reset.last for reset in issue.terms.resets if reset.first <= unset[0] <= reset.last), unset[-1])
    rule: Plain = {"first": unset[0], "last": last}
    before = issue.schedule.periods[unset[0] - 2].rule if unset[0] > 1 else None
    if before and before.day_count:  # a new rate seldom changes the day count
        rule = rule_for_form(rule | {"kind": "fixed", "day_count": before.day_count})
    return {"day": min(today, rate_deadline(issue, unset[0])), "rule": rule}


def _buyback(issue: Issue, today: date) -> Plain:
    rules, calendar = issue.terms.buyback, issue.reference.calendar
    earliest = calendar.following(calendar.shift(today, rules.notice_days, rules.notice_unit))
    opens = earliest if rules.notice_before == "window" else calendar.shift(today, 1)
    closes = calendar.shift(opens - DAY, max(rules.window_days, 1))
    purchase = max(earliest, calendar.shift(closes, 1))
    return {"day": today, "opens": opens, "closes": closes, "purchase": purchase, "accrued": rules.accrued}


def starting_lines(issue: Issue, kind: type[ev.Event]) -> list[ev.Tender]:
    """Those to be repaid on voiding are first taken to be the buyers at placement."""
    if kind is not ev.Voided:
        return []
    if not sales(issue.log) and issue.terms.role == "issuer":  # it pays the depository one sum
        return [ev.Tender(_("All holders"), issue.bonds_outstanding(issue.terms.start), issue.terms.start)]
    days = issue.events(ev.Allotment)
    return [ev.Tender(_("All holders"), item.bonds, item.day) for item in issue.events(ev.Tranche).values()] + [
        ev.Tender(fill.order.name, fill.bonds, days[number].day, fill.order.inn)
        for number, fills in issue.fills.items()
        for fill in fills
        if fill.bonds
    ]


def starting_values(issue: Issue, kind: type[ev.Event], today: date) -> Plain:
    terms, calendar = issue.terms, issue.reference.calendar
    if kind in (ev.Auction, ev.OrderBook):
        return {"day": terms.start}
    if kind is ev.Tranche and not sales(issue.log):
        return {"day": terms.start}
    if kind in (ev.LaterOrders, ev.Tranche, ev.PlacementResults):
        return {"day": max(terms.start, min(today, last_day(terms, calendar) or today))}
    if kind is ev.RatesSet:
        return _rates(issue, today)
    if kind in (ev.DisclosedRate, ev.PeriodSums, ev.RateByHand) and (coming := issue.next_payment(today)):
        return {"day": today, "coupon": coming.coupon, "payment": coming.key}
    if kind is ev.PartRepayment:
        return {"day": min(today, fixing_deadline(terms, calendar))}
    if kind is ev.Buyback:
        return _buyback(issue, today)
    if kind is ev.Missed:
        due = [payment.key for payment in issue.payments if payment.payment_date <= today]
        return {"day": today, "payment": due[-1] if due else None}
    if kind is ev.Accounts:
        entered = {event.period_end for event in issue.events(ev.Accounts).values()}
        ends = [end for end in quarter_ends(terms.start, today - DAY) if end not in entered]
        return {"day": today, "period_end": ends[-1] if ends else None}
    if kind is ev.Ownership:
        earlier = [encode(event.shares) for event in issue.events(ev.Ownership).values()]
        return {"day": today, "shares": earlier[-1] if earlier else [{}]}
    if kind in (ev.Tenders, ev.OfferResult) and issue.offers:
        offer = min(issue.offers.values(), key=lambda offer: abs(offer.closes - today))
        return {"day": today, "offer": offer.key}
    return {"day": today}
