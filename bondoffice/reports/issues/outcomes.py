"""What follows from each operation: its figures, and its lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, percent_of, share, total
from bondoffice.core.life import events as ev
from bondoffice.core.life.demands import DemandState, Right
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import buyback_key, coupon_key
from bondoffice.core.life.offers import Offer, offer_with, settle_offer
from bondoffice.core.life.payments import Payment
from bondoffice.core.life.placement import Fill, last_day, sale_price, suggested_rate
from bondoffice.core.schedule.rule_wording import rule_in_words
from bondoffice.core.terms.issue_terms import ROUBLES
from bondoffice.forms.operations import OUTCOMES
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import EVERYWHERE, OFF_SCREEN, Column, Row, StatusWord, Tag
from bondoffice.reports.issues.issues import exchange_facts, or_unset, sum_column
from bondoffice.reports.issues.terms import value_text

Facts = list[tuple[str, str]]

STATES: dict[DemandState, StatusWord] = {
    "review": StatusWord(N_("Under review"), "warn"),
    "accepted": StatusWord(OUTCOMES["accepted"], "good"),
    "refused": StatusWord(OUTCOMES["refused"], "bad"),
    "withdrawn": StatusWord(OUTCOMES["withdrawn"], "plain"),
    "waived": StatusWord(N_("Right waived"), "plain"),
    "lapsed": StatusWord(N_("Paid at maturity"), "plain"),
}


@dataclass(frozen=True)
class Outcome:
    """The first fact is the one to show where there is room for only one."""

    facts: Facts
    columns: Sequence[Column] = ()
    rows: Sequence[Row] = ()
    keys: Sequence[str] = ()
    payment: str = ""
    title: str = ""  # for a calculation that stands by itself, whichever operation it is printed from
    notes: Sequence[str] = ()


def money_or_unset(amount: Decimal | None, currency: str = ROUBLES) -> str:
    return _("not set") if amount is None else wording.in_currency(amount, currency)


def _times(each: Decimal | None, bonds: int) -> Decimal | None:
    return None if each is None else each * bonds


def _fill_tag(fill: Fill) -> Tag:
    if fill.refusal:
        return Tag(fill.refusal, "bad")
    if not fill.bonds:
        return Tag(_("Not filled"))
    return Tag(_("Filled"), "good") if fill.bonds == fill.order.quantity else Tag(_("Filled in part"), "warn")


def of_allotment(event: ev.Allotment, issue: Issue, number: int, today: date) -> Outcome:
    fills, price, auction = issue.fills[number], sale_price(issue.schedule, event.day), isinstance(event, ev.Auction)
    bonds, currency = sum(fill.bonds for fill in fills), issue.terms.currency
    facts = [
        (_("Placed"), wording.count(bonds)),
        (_("Left to place"), wording.count(issue.balance(event.day).unplaced)),
        (_("Price of a bond, with accrued interest"), money_or_unset(price, currency)),
        (_("Proceeds"), money_or_unset(_times(price, bonds), currency)),
    ]
    if auction:
        facts.append((_("Suggested rate"), wording.percent(suggested_rate(issue.terms, event.orders))))
    columns = (
        Column(_("Participant")),
        Column(_("Time"), "id", media=OFF_SCREEN),
        Column(_("Rate, %"), "rate", media=EVERYWHERE if auction else ()),
        Column(_("Asked"), "count", total=True),
        Column(_("Allotted"), "count", total=True),
        sum_column(_("Amount, ₽"), issue.terms, total=True),
        Column(_("Result"), "id"),
    )
    rows: list[Row] = []
    for fill in fills:
        order, amount = fill.order, or_unset(_times(price, fill.bonds))
        at = order.at.time().isoformat() if order.at else ""
        rows.append((order.name, at, order.rate, order.quantity, fill.bonds, amount, _fill_tag(fill)))
    return Outcome(facts, columns, rows)


def of_results(event: ev.PlacementResults, issue: Issue, number: int, today: date) -> Outcome:
    terms = issue.terms
    sales = [move for move in issue.moves if move.source == "unplaced"]
    sums = [_times(sale_price(issue.schedule, move.day, move.price), move.bonds) for move in sales]
    bonds, proceeds = sum(move.bonds for move in sales), total(filter(None, sums))
    fee = percent_of(terms.face * bonds, event.fee or ZERO)
    limit = last_day(terms, issue.reference.calendar) or event.day
    ended = max(move.day for move in sales if move.bonds) if bonds >= terms.quantity else min(limit, event.day)
    size = max(bonds, terms.quantity)
    facts = [
        (_("Proceeds"), wording.in_currency(proceeds, terms.currency)),
        (_("Placed"), f"{wording.count(bonds)} ({wording.percent(share(Decimal(100), bonds, size))})"),
        (_("Unplaced"), wording.count(size - bonds)),
        (_("Placement dates"), wording.span(terms.start, ended)),
        (_("Arranger's fee"), wording.in_currency(fee, terms.currency)),
        (_("Proceeds less the fee"), wording.in_currency(proceeds - fee, terms.currency)),
    ]
    columns = [Column(_("Date"), "date"), Column(_("Operation")), Column(_("Bonds"), "count", total=True)]
    rows = [(move.day, _(move.title), move.bonds, or_unset(amount)) for move, amount in zip(sales, sums, strict=True)]
    return Outcome(facts, [*columns, sum_column(_("Amount, ₽"), terms, total=True)], rows)


def of_rates(event: ev.RatesSet, issue: Issue, number: int, today: date) -> Outcome:
    columns = (
        Column(_("Coupon"), "number"),
        Column(_("Payment date"), "date"),
        sum_column(_("Coupon, ₽"), issue.terms),
    )
    periods = issue.schedule.periods[event.rule.first - 1 : event.rule.last]
    return Outcome(
        [(_("Rate"), rule_in_words(event.rule, issue.terms.currency))],
        columns,
        [(p.number, p.payment_date, p.coupon) for p in periods],
    )


def _payment_facts(payment: Payment) -> Facts:
    return [
        (_("Amount"), money_or_unset(payment.amount)),
        (_("Payment date"), wording.day(payment.payment_date)),
        (_("Bonds"), wording.count(payment.bonds)),
        (_("Face or price, per bond"), wording.roubles(payment.principal)),
        (_("Coupon or accrued interest, per bond"), money_or_unset(payment.income)),
        *exchange_facts(payment),
    ]


def of_outside_figure(
    event: ev.DisclosedRate | ev.PeriodSums | ev.RateByHand, issue: Issue, number: int, today: date
) -> Outcome:
    key = event.payment if isinstance(event, ev.RateByHand) else coupon_key(event.coupon)
    payment = next((item for item in issue.payments if item.key == key), None)  # a call may have ended the issue
    return Outcome(_payment_facts(payment), payment=key) if payment else Outcome([])


def of_repayment(event: ev.Call | ev.PartRepayment, issue: Issue, number: int, today: date) -> Outcome:
    last = len(issue.schedule.periods)
    payment = issue.payment(coupon_key(last if isinstance(event, ev.Call) else min(event.coupon, last)))
    facts = _payment_facts(payment)
    if premium := issue.schedule.period(payment.coupon).premium:
        facts.append((_("Of the income, the call premium"), wording.in_currency(premium, issue.terms.currency)))
    return Outcome(facts, payment=payment.key)


def offer_outcome(issue: Issue, offer: Offer) -> Outcome:
    """The settlement register, with every tender to the offer."""
    payment, taken = settle_offer(issue.schedule, offer).payment, offer.taken()
    facts = [*_payment_facts(payment), (_("Window"), wording.span(offer.opens, offer.closes))]
    if offer.limit is not None:
        facts.append((_("If the whole limit is bought"), money_or_unset(_times(payment.per_bond, offer.limit))))
        facts.append((_("Left unbought"), wording.count(offer.limit - payment.bonds)))
    if offer.result is not None:
        return Outcome(facts, payment=offer.key if payment.bonds else "")
    columns = [Column(_("Holder")), Column(_("Received"), "date"), Column(_("Asked"), "count", total=True)]
    rows = [
        (tender.name, tender.day, asked, asked - tender.quantity, bonds, or_unset(_times(payment.per_bond, bonds)))
        for tender, asked, bonds in zip(offer.tenders, offer.asked, taken, strict=True)
    ]
    is_cut = sum(offer.asked) > sum(tender.quantity for tender in offer.tenders)
    columns.append(Column(_("Cut by the holder"), "count", total=True, media=EVERYWHERE if is_cut else ()))
    columns += [Column(_("Bought"), "count", total=True), Column(_("Amount, ₽"), "money", total=True)]
    return Outcome(facts, columns, rows, list(map(str, offer.lines)), offer.key if payment.bonds else "")


def of_tendering(event: ev.Buyback | ev.Tenders | ev.OfferResult, issue: Issue, number: int, today: date) -> Outcome:
    offer = issue.offers.get(buyback_key(number) if isinstance(event, ev.Buyback) else event.offer)
    return offer_outcome(issue, offer) if offer else Outcome([(_("Status"), _(STATES["lapsed"].text))])


def of_tender_cut(event: ev.TenderCut, issue: Issue, number: int, today: date) -> Outcome:
    offer = offer_with(issue.offers, event.about)
    return offer_outcome(issue, offer) if offer else Outcome([(_("Status"), _(STATES["lapsed"].text))])


def of_own_deal(event: ev.OwnDeal, issue: Issue, number: int, today: date) -> Outcome:
    facts = [(_("On the issuer's account afterwards"), wording.count(issue.balance(event.day).own))]
    if isinstance(event, ev.Tranche):
        facts = [(_("Left to place"), wording.count(issue.balance(event.day).unplaced))]
    if isinstance(event, ev.Tranche | ev.OwnPurchase | ev.Resale):
        each = sale_price(issue.schedule, event.day, event.price)
        facts[:0] = [
            (_("Amount"), money_or_unset(_times(each, event.bonds), issue.terms.currency)),
            (_("Price of a bond, with accrued interest"), money_or_unset(each, issue.terms.currency)),
        ]
    return Outcome(facts)


def right_facts(issue: Issue, right: Right) -> Facts:
    each = _("Each demand within {days} working days of receipt", days=issue.terms.demand.payment_days)
    opens = wording.day(right.opens)
    facts = [
        (_("Window"), wording.span(right.opens, right.closes) if right.closes else _("from {day}", day=opens)),
        (_("Disclose by"), wording.day(right.disclose_by)),
        (_("Disclosed"), value_text(right.disclosed)),
        (_("Pay by"), wording.day(right.pay_by) if right.pay_by else each),
    ]
    return facts + ([(_(STATES["waived"].text), wording.day(right.waived))] if right.waived else [])


def of_right(
    event: ev.DemandRight | ev.RightDisclosed | ev.Waiver | ev.Demands, issue: Issue, number: int, today: date
) -> Outcome:
    right = issue.rights[number if isinstance(event, ev.DemandRight) else event.right]
    columns = [Column(_("Holder")), Column(_("Bonds"), "count", total=True)]
    columns += [Column(_("Received"), "date"), Column(_("Review by"), "date")]
    columns += [Column(_("Refuse by"), "date", media=OFF_SCREEN), Column(_("Pay on"), "date")]
    columns += [Column(_("Amount, ₽"), "money", total=True), Column(_("Status"), "id")]
    demands = [demand for demand in issue.demands if demand.right == right.id]
    rows: list[Row] = []
    for d in demands:
        amount = (
            or_unset(_times(issue.settlements[d.payment].payment.per_bond, d.tender.quantity)) if d.stands else None
        )
        dates = d.received, d.review_by, d.refuse_by, d.pay_on if d.stands else None
        rows.append((d.tender.name, d.tender.quantity, *dates, amount, STATES[d.state].tag()))
    payment = next((demand.payment for demand in demands if demand.stands), "")
    return Outcome(right_facts(issue, right), columns if rows else (), rows, [str(d.line) for d in demands], payment)
