"""What each operation asks for, as its form asks it and its printout names it."""

from dataclasses import replace
from typing import Any

from bondoffice.core.common import wording
from bondoffice.core.life import events as ev
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import ListLine
from bondoffice.core.life.offers import Offer
from bondoffice.core.market.series import KINDS
from bondoffice.core.terms.option_dates import call_date
from bondoffice.core.terms.provisions import FACT_KINDS, ROUNDINGS
from bondoffice.forms.coupon_rule import RULE, with_own_series
from bondoffice.forms.fields import Field, is_one_of, rows
from bondoffice.i18n import N_, _

OUTCOMES = {"accepted": N_("Accepted"), "refused": N_("Refused"), "withdrawn": N_("Withdrawn")}

_DAY = Field("day", N_("Date"), "date")
_DECIDED = Field("day", N_("Decided on"), "date")
_ANNOUNCED = Field("day", N_("Announced on"), "date")
_RECEIVED = Field("day", N_("Received, unless the list says"), "date", 4)
_BONDS = Field("bonds", N_("Number of bonds"))
_PRICE = Field("price", N_("Price, % of face"), default=100)
_RIGHT = Field("right", N_("Right"), "choice", 6)
_CHECKED = Field("holdings_checked", N_("The depository has confirmed the holdings"), "flag", 6)
_COUPON = Field("coupon", N_("Coupon number"))
_PAYMENT = Field("payment", N_("Payment"), "choice", 6)
_REASON = Field("reason", N_("Reason"), "text", 6)


def _of_rule(field: Field) -> Field:
    when = field.when
    return replace(
        field,
        key=f"rule.{field.key}",
        hint=field.hint if field.key not in ("last", "rate") else "",
        when=when and (lambda form: when({key.removeprefix("rule."): value for key, value in form.items()})),
    )


FIELDS: dict[type[ev.Event], tuple[Field, ...]] = {
    ev.Position: (_DAY, _BONDS),
    ev.Auction: (_DAY, Field("rate", N_("Rate, % a year"), hint=N_("as suggested"))),
    ev.OrderBook: (_DAY,),
    ev.LaterOrders: (_DAY,),
    ev.PlacementResults: (
        Field("day", N_("Ended on"), "date"),
        Field("fee", N_("Arranger's fee, % of face"), hint=N_("none")),
    ),
    ev.Fact: (
        Field("occasion", N_("What happened"), "choice", 6, choices=FACT_KINDS),
        _DAY,
        Field("was", N_("Start announced before"), "date", when=is_one_of("occasion", "start-changed")),
        Field("text", N_("Details"), "long", 6),
    ),
    ev.Reminder: (Field("text", N_("What to do"), "text", 6), Field("day", N_("Due by"), "date")),
    ev.Voided: (
        Field("outcome", N_("Declared"), "choice", 6, choices={"failed": N_("Failed"), "void": N_("Void")}),
        Field("day", N_("Told of it on"), "date"),
        Field("pay_on", N_("Return the money on"), "date"),
        _REASON,
    ),
    ev.RatesSet: (replace(_DECIDED, span=6), *map(_of_rule, RULE)),
    ev.DisclosedRate: (Field("day", N_("Disclosed on"), "date", 6), _COUPON, Field("rate", N_("Rate, % a year"))),
    ev.PeriodSums: (
        Field("day", N_("Received"), "date"),
        _COUPON,
        Field("amount", N_("Coupon, ₽"), span=2, hint=N_("by the terms")),
        Field("repayment", N_("Principal, ₽"), span=2, hint=N_("none")),
        Field("extra", N_("Extra income, ₽"), span=2, hint=N_("none")),
    ),
    ev.RateByHand: (_PAYMENT, _DECIDED, Field("rate", N_("Roubles for one unit")), _REASON),
    ev.PartRepayment: (_DECIDED, Field("coupon", N_("With coupon")), Field("percent", N_("% of the initial face"))),
    ev.Call: (_ANNOUNCED, Field("on", N_("Call date"), "choice")),
    ev.Buyback: (
        _ANNOUNCED,
        Field("purchase", N_("Purchase date"), "date"),
        Field("opens", N_("Window opens"), "date"),
        Field("closes", N_("Window closes"), "date"),
        Field("limit", N_("At most, bonds")),
        _PRICE,
        Field("rounding", N_("Pro-rata cuts"), "choice", 6, choices=ROUNDINGS),
        Field("accrued", N_("Accrued interest is added to the price"), "flag", 6),
    ),
    ev.Tenders: (Field("offer", N_("Offer"), "choice", 6), _RECEIVED, _CHECKED),
    ev.OfferResult: (
        Field("offer", N_("Offer"), "choice", 6),
        _DAY,
        Field("bonds", N_("Bonds bought"), hint=N_("0 if nobody tendered")),
    ),
    ev.TenderCut: (
        Field("subject", N_("Which tender"), "choice", 6),
        _DAY,
        Field("bonds", N_("Bonds still sold"), hint=N_("0 withdraws it")),
        replace(_REASON, hint=N_("optional")),
    ),
    ev.Tranche: (_DAY, _BONDS, _PRICE),
    ev.OwnPurchase: (_DAY, _BONDS, _PRICE),
    ev.Resale: (_DAY, _BONDS, _PRICE),
    ev.Cancellation: (_DAY, _BONDS),
    ev.DemandRight: (
        Field("day", N_("Arose on"), "date"),
        Field("cause", N_("Cause"), "text", 6),
        Field("material", N_("A material breach (39-FZ art. 17.1)"), "flag", 6),
    ),
    ev.RightDisclosed: (_RIGHT, _DAY),
    ev.Waiver: (_RIGHT, _DAY, replace(_REASON, hint=N_("the holders' meeting and its minutes"))),
    ev.Demands: (_RIGHT, _RECEIVED, _CHECKED),
    ev.Decision: (
        Field("subject", N_("Whose"), "choice", 6),
        _DAY,
        Field("outcome", N_("Result"), "choice", choices=OUTCOMES),
        replace(_REASON, when=is_one_of("outcome", "refused", "withdrawn")),
    ),
    ev.DemandsPaid: (_PAYMENT, Field("day", N_("Pay on"), "date")),
    ev.Accounts: (
        Field("period_end", N_("Reporting date"), "date"),
        Field("day", N_("Published on"), "date"),
        Field("equity", N_("Equity, line 1300"), hint="0"),
        Field("long_debt", N_("Long-term debt, 1410"), hint="0"),
        Field("short_debt", N_("Short-term debt, 1510"), hint="0"),
        Field("cash", N_("Cash, 1250"), hint="0"),
    ),
    ev.Ownership: (
        _DAY,
        rows(
            "shares",
            N_("Named owners"),
            N_("Add an owner"),
            Field("name", N_("Name"), "text", 4),
            Field("percent", N_("Share, %"), span=2),
        ),
    ),
    ev.OtherDebt: (
        Field("what", N_("Which debt"), "text", 6),
        Field("day", N_("Due by"), "date"),
        Field("paid", N_("Paid on"), "date"),
        Field("refused", N_("Refused on"), "date"),
    ),
    ev.OtherDebtPaid: (Field("debt", N_("Which debt"), "choice", 6), Field("day", N_("Paid on"), "date")),
    ev.Missed: (
        _PAYMENT,
        _DAY,
        _REASON,
        Field("refused", N_("The issuer has refused to pay"), "flag", 6),
        Field("rate", N_("Art. 395 rate, % (only for days before 01.08.2016)"), span=6),
    ),
    ev.LatePayment: (
        _PAYMENT,
        Field("day", N_("Received"), "date"),
        Field("amount", N_("Amount, ₽"), hint=N_("all that is owed")),
        Field("disclosed", N_("Receipt disclosed, if later"), "date"),
    ),
    ev.Claims: (_PAYMENT, _RECEIVED, _CHECKED),
}


def offer_title(offer: Offer) -> str:
    name = _("Put") if offer.kind == "put" else _("Buyback by agreement")
    return f"{name}, {wording.span(offer.opens, offer.closes)}"


def _subjects(issue: Issue) -> dict[str, str]:
    found = {}
    lists: list[tuple[int, ev.Demands | ev.Claims]] = [
        *issue.events(ev.Demands).items(),
        *issue.events(ev.Claims).items(),
    ]
    for number, event in lists:
        found[str(ListLine(number))] = _("All in “{what}” of {day}", what=_(event.TITLE), day=wording.day(event.day))
        for line, tender in enumerate(event.tenders, 1):
            found[str(ListLine(number, line))] = f"{tender.name}, {wording.count(tender.quantity)}"
    return found


def _tenders(issue: Issue) -> dict[str, str]:
    return {
        str(ListLine(number, line)): f"{t.name}, {wording.count(t.quantity)}, {wording.day(t.day or event.day)}"
        for number, event in issue.events(ev.Tenders).items()
        for line, t in enumerate(event.tenders, 1)
    }


def _choices(issue: Issue, kind: type[ev.Event], key: str) -> dict[Any, str]:
    match key:
        case "on":
            return {day: wording.day(day) for day in sorted(call_date(issue.terms, call) for call in issue.terms.calls)}
        case "offer":
            return {key: offer_title(offer) for key, offer in issue.offers.items()}
        case "right":
            return {key: f"{wording.day(r.event.day)}, {_(r.event.cause)}" for key, r in reversed(issue.rights.items())}
        case "subject":
            return _tenders(issue) if kind is ev.TenderCut else _subjects(issue)
        case "debt":
            return {
                number: f"{debt.what}, {wording.day(debt.day)}" for number, debt in issue.events(ev.OtherDebt).items()
            }
    payments = [payment for payment in issue.payments if payment.kind != "guarantee" and payment.bonds]
    if kind is ev.RateByHand:
        payments = [payment for payment in payments if payment.converted]
    elif kind is not ev.Missed:
        payments = [p for p in payments if (p.kind == "demand" if kind is ev.DemandsPaid else p.key in issue.missed)]
    return {payment.key: f"{payment.title}, {wording.day(payment.payment_date)}" for payment in payments}


def fields_of(issue: Issue, kind: type[ev.Event]) -> list[Field]:
    """With the choices that this issue offers."""
    own, fields = [name for name in issue.reference.series if name not in KINDS], []
    for field in FIELDS[kind]:
        if field.kind == "choice" and not field.choices:
            fields.append(replace(field, choices=_choices(issue, kind, field.key)))
        elif "₽" in field.label and kind in (ev.RatesSet, ev.PeriodSums):
            fields.append(replace(field, label=wording.priced(_(field.label), issue.terms.currency)))
        else:
            fields.append(with_own_series(field, own))
    return fields
