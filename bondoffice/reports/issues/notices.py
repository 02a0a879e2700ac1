"""Drafts of disclosure notices, from the book's figures. They are Russian whatever the window speaks."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, share, to_kopecks
from bondoffice.core.duties.disclosure import Notice
from bondoffice.core.life import events as ev
from bondoffice.core.life.amendments import amended
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.schedule.rule_wording import rule_in_words
from bondoffice.core.terms.issue_terms import Amortisation, Terms
from bondoffice.core.terms.option_dates import call_date
from bondoffice.core.terms.provisions import OCCASIONS, Occasion, Party
from bondoffice.i18n import N_, _, in_language
from bondoffice.reports.common.model import Report
from bondoffice.reports.issues.breaches import LATE_STATES
from bondoffice.reports.issues.issues import exchange_facts
from bondoffice.reports.issues.operations import entered, outcome
from bondoffice.reports.issues.outcomes import Facts, money_or_unset

_BLANK = "________________"
_ISSUER_CODE = re.compile(r"^\w+-\d+-(\d{5}-[A-Z])\b")  # inside a registration number
_LEGAL_FORMS = {
    "ООО": "Общество с ограниченной ответственностью",
    "ПАО": "Публичное акционерное общество",
    "АО": "Акционерное общество",
}
_LEGAL_FORM = re.compile(f'^(?:{"|".join(_LEGAL_FORMS)})(?= [«"])')
_HEADINGS: dict[Occasion, str] = {
    "placement-start": N_("Notice of the start of placement"),
    "placement-results": N_("Notice of the placement's results"),
    "first-terms": N_("Notice of the terms set before placement"),
    "rate-set": N_("Notice of the coupon rate"),
    "income-paid": N_("Notice of income and other sums paid"),
    "call": N_("Notice of a call by the issuer"),
    "buyback": N_("Notice of a buyback by agreement"),
    "buyback-results": N_("Notice of a purchase's results"),
    "demand-right": N_("Notice of the right to demand redemption"),
    "demand-ended": N_("Notice that the right to demand has ended"),
    "missed-payment": N_("Notice of an obligation not met"),
    "copies": N_("Cover note for the copies requested"),
    "default": N_("Notice of default or technical default"),
}


def _parts(payment: Payment) -> Facts:
    if not payment.principal:
        return []
    parts = (
        (_("Of this, face") if payment.to_all else _("Of this, face or price"), payment.principal),
        (_("Of this, income"), payment.income),
    )
    line = _("{each} a bond, {whole} in all")
    return [
        (name, line.format(each=wording.roubles(each), whole=wording.roubles(each * payment.bonds)))
        for name, each in parts
        if each
    ]


def _of_face(terms: Terms, each: Decimal) -> str:
    percent = share(Decimal(100), to_kopecks(each), to_kopecks(terms.face))
    return _(
        "{percent} of the initial face, {each} a bond",
        percent=wording.percent(percent),
        each=wording.in_currency(each, terms.currency),
    )


def _part_repaid(issue: Issue, payment: Payment) -> Facts:
    period = issue.schedule.period(payment.coupon)
    if not (payment.to_all and 0 < period.principal < period.face):
        return []
    return [
        (_("Part repayment"), _of_face(issue.terms, period.principal)),
        (_("Face left, per bond"), wording.in_currency(period.face - period.principal, issue.terms.currency)),
    ]


def _payment(issue: Issue, notice: Notice, payment: Payment) -> Facts:
    late, whole = issue.missed.get(payment.key), payment.amount
    facts = [(_("Kind of payment"), payment.title)]
    if payment.to_all:
        period = issue.schedule.period(payment.coupon)
        facts.append((_("Coupon period"), f"№ {period.number}, {wording.span(period.start, period.end)}"))
        facts.append((_("Record date"), wording.day(payment.record_date)))
    facts += [
        (_("Total due"), money_or_unset(whole)),
        (_("Per bond"), money_or_unset(payment.per_bond)),
        *_parts(payment),
        *_part_repaid(issue, payment),
        *exchange_facts(payment),
        (_("Number of bonds"), wording.count(payment.bonds)),
        (_("Due date"), wording.day(payment.payment_date)),
    ]
    paid = late.paid(notice.day) if late else whole or ZERO
    part = share(Decimal(100), to_kopecks(paid), to_kopecks(whole)) if whole else ZERO
    # A shortfall must never round up to the whole.
    part = min(part, Decimal("99.99")) if paid != whole else part
    facts.append((_("Paid, and its share"), f"{wording.roubles(paid)} ({wording.percent(part)})"))
    if late and (owed := late.owed(notice.day)):
        facts += [(_("Still owed"), wording.roubles(owed)), (_("Reason for the shortfall"), late.reason)]
    elif late:
        facts.append((_("Paid on"), wording.day(notice.day)))
    if late and notice.occasion == "default":
        facts.append((_("Status"), _(LATE_STATES["technical-default" if notice.listed_only else "default"].text)))
        steps = _(
            "Holders may claim the debt and interest under Civil Code {articles} from the issuer, from any guarantor, "
            "and in court.",
            articles=_("arts. 395 and 811") if issue.terms.default.art_811 else _("art. 395"),
        )
        facts.append((_("What holders can do"), steps))
    return facts


def _rates(issue: Issue, event: ev.Event) -> Facts:
    rule = event.rule if isinstance(event, ev.RatesSet) else (issue.schedule.uncalled or issue.schedule).periods[0].rule
    assert rule is not None
    facts = [(_("Decided on"), wording.day(event.day)), (_("Rate"), rule_in_words(rule, issue.terms.currency))]
    line = _("{each} a bond, {whole} in all, payable on {day}")
    for payment in issue.payments:
        period, currency = issue.schedule.period(payment.coupon), issue.terms.currency
        if payment.to_all and rule.first <= payment.coupon <= rule.last and period.status == "final":
            each = period.coupon or ZERO
            text = line.format(
                each=wording.in_currency(each, currency),
                whole=wording.in_currency(each * payment.bonds, currency),
                day=wording.day(payment.payment_date),
            )
            facts.append((_("Coupon {number}", number=payment.coupon), text))
    if puts := [str(put.coupon) for put in issue.terms.puts if rule.first - 1 <= put.coupon <= rule.last]:
        facts.append((_("Periods in which holders may demand a purchase"), ", ".join(puts)))
    return facts


def _period_end(terms: Terms, coupon: int) -> str:
    return _("{day}, the end of coupon period {number}", day=wording.day(terms.ends[coupon - 1]), number=coupon)


def _repayment(terms: Terms, part: Amortisation) -> tuple[str, str]:
    return _("Part repayment"), f"{_period_end(terms, part.coupon)}: {_of_face(terms, part.per_bond(terms.face))}"


def _first_terms(issue: Issue, day: date) -> Facts:
    """The rates, call dates and part repayments that were fixed by that day."""
    terms = amended(issue.terms, tuple(item for item in issue.log if item.event.day <= day))
    facts = []
    for rule in sorted(terms.coupons, key=lambda rule: rule.first):
        numbers = f"{rule.first}–{rule.last}" if rule.last > rule.first else str(rule.first)
        facts.append((_("Rate of coupons {numbers}", numbers=numbers), rule_in_words(rule, terms.currency)))
    for call in sorted(terms.calls, key=lambda call: call_date(terms, call)):
        when = _period_end(terms, call.coupon) if call.coupon else wording.day(call_date(terms, call))
        if call.premium:
            when += "; " + _("premium: {percent} of the face", percent=wording.percent(call.premium))
        facts.append((_("The issuer may call the bonds on"), when))
    return facts + [_repayment(terms, part) for part in sorted(terms.amortisations, key=lambda part: part.coupon)]


def _facts(issue: Issue, notice: Notice, today: date) -> Facts:
    if notice.payment:
        return _payment(issue, notice, notice.payment)
    event = issue.events(ev.Event).get(notice.event_id)
    if notice.occasion == "placement-results":
        internal = _("Arranger's fee"), _("Proceeds less the fee")
        return [
            fact for fact in outcome(ev.PlacementResults(notice.day), issue, 0, today).facts if fact[0] not in internal
        ]
    if event is None:
        return [(_(OCCASIONS[notice.occasion]), wording.day(notice.day))]
    if notice.occasion == "rate-set":
        return _rates(issue, event)
    if isinstance(event, ev.PartRepayment):
        part = Amortisation(event.coupon, event.percent)
        return [(_("Decided on"), wording.day(event.day)), _repayment(issue.terms, part)]
    facts = list(entered(issue, event))
    if notice.occasion == "first-terms":
        return facts + _first_terms(issue, event.day)
    if isinstance(event, ev.Fact) and event.was:
        facts.append((_("New start of placement"), wording.day(issue.terms.start)))
    if isinstance(event, ev.Call | ev.Voided):
        return facts + outcome(event, issue, notice.event_id, today).facts
    if isinstance(event, ev.DemandRight):
        rules = issue.terms.demand
        window = _(
            "{window} working days after this disclosure; payment within {payment} working days more",
            window=rules.window_days,
            payment=rules.payment_days,
        )
        facts.append((_("Price"), _("the outstanding face and accrued interest")))
        facts += [] if event.material else [(_("Time for demands"), window)]
    return facts


def _as_it_stood(issue: Issue, notice: Notice) -> Issue:
    """Without the later events that would move a record date, or cut coupons from the schedule."""
    later = ev.LatePayment | ev.Call | ev.Voided if notice.payment is None or notice.payment.key in issue.missed else ()
    log = tuple(item for item in issue.log if not (isinstance(item.event, later) and item.event.day > notice.day))
    return replace(issue, log=log) if len(log) < len(issue.log) else issue


def _general(terms: Terms, day: date) -> Facts:
    party = next((party for party in terms.parties if party.kind == "issuer"), Party("issuer", terms.issuer))
    in_number = _ISSUER_CODE.search(terms.registration_number)
    return [
        (_("The issuer's full name"), _LEGAL_FORM.sub(lambda found: _LEGAL_FORMS[found[0]], party.name)),
        (_("The issuer's address"), party.address),
        (_("OGRN"), party.ogrn),
        (_("INN"), party.inn or terms.issuer_inn),
        (_("The issuer's code"), party.code or (in_number[1] if in_number else "")),
        (_("Disclosure page"), party.page),
        (_("Date of the event"), wording.day(day)),
    ]


def lacks(terms: Terms) -> list[str]:
    """What a notice's general section has no value for."""
    return [name for name, value in _general(terms, terms.start) if not value]


def draft_notice(issue: Issue, notice: Notice, today: date) -> str:
    then, terms = _as_it_stood(issue, notice), issue.terms
    if notice.payment:
        notice = notice._replace(
            payment=next((p for p in then.payments if p.key == notice.payment.key), notice.payment)
        )
    with in_language("ru"):
        numbers = (terms.series, terms.registration_number, terms.isin and f"ISIN {terms.isin}")
        content = [(_("Bonds of series"), ", ".join(filter(None, numbers))), *_facts(then, notice, today)]
        heading = _HEADINGS.get(notice.occasion)
        lines = [_(heading) if heading else _("Notice: {what}", what=_(OCCASIONS[notice.occasion]).lower())]
        if terms.qualified_only:
            lines += ["", _("This information is addressed to qualified investors.")]
        sections = (_("General information"), _general(terms, notice.day)), (_("Content of the notice"), content)
        for part, (title, facts) in enumerate(sections, 1):
            lines += ["", f"{part}. {title}"]
            lines += [f"{part}.{number}. {name}: {value or _BLANK}" for number, (name, value) in enumerate(facts, 1)]
        return "\n".join(lines)


def notice_report(issue: Issue, text: str) -> Report:
    heading, _break, body = text.strip().partition("\n")
    with in_language("ru"):
        return Report(heading, (), (), notes=[body], signatures=[(_("Head"), "")], subject=issue.terms.name)
