"""Every dated duty that follows from an issue's terms and events."""

from collections.abc import Iterator
from datetime import date
from operator import attrgetter

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.duties.disclosure import deadlines, notices, placement_end
from bondoffice.core.duties.duty import Duty, DutyKind
from bondoffice.core.life import events as ev
from bondoffice.core.life.covenants import covenant_checks, opened_rights
from bondoffice.core.life.guarantee import claims_close, is_covered
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.placement import fixing_deadline, sale_price
from bondoffice.core.terms.option_dates import call_date, call_deadline, reset_deadlines

_DATE = attrgetter("date")
_OFFER_DAYS: dict[str, tuple[DutyKind, DutyKind, DutyKind]] = {
    "put": ("put-opens", "put-closes", "put-purchase"),
    "buyback": ("buyback-opens", "buyback-closes", "buyback-purchase"),
}


def agenda(issue: Issue) -> list[Duty]:
    return sorted([*_placement(issue), *payment_steps(issue), *_after_placement(issue)], key=_DATE)


def other_duties(issue: Issue) -> list[Duty]:
    """All but the steps of its payments."""
    return sorted([*_placement(issue), *_after_placement(issue)], key=_DATE)


def _after_placement(issue: Issue) -> list[Duty]:
    terms, parts = issue.terms, [_options, _demands, _covenants, _lateness, _disclosures, _reminders]
    if not (issue.log or terms.puts or terms.calls or terms.resets or terms.covenants or terms.disclosures):
        return []
    return [duty for part in parts for duty in part(issue)]


def _placement(issue: Issue) -> Iterator[Duty]:
    terms = issue.terms
    if terms.placement.method != "auction":
        told = any(fact.occasion == "first-terms" for fact in issue.events(ev.Fact).values())
        fixed = told or (
            (issue.schedule.uncalled or issue.schedule).periods[0].rule is not None and not terms.disclosures
        )
        yield Duty(fixing_deadline(terms, issue.reference.calendar), "first-terms", issue, done=fixed)
    yield Duty(terms.start, "placement-start", issue)
    if issue.schedule.is_open_ended:
        last = issue.schedule.periods[-1]
        yield Duty(max(last.start, terms.start), "more-periods", issue, str(last.number))
    if ended := placement_end(issue):
        yield Duty(ended, "placement-end", issue)
    if terms.placement.through_underwriter:
        sales = [move for move in issue.moves if move.source == "unplaced"]
        prices = [(sale_price(issue.schedule, move.day, move.price), move.bonds) for move in sales]
        known = not terms.is_foreign and all(price is not None for price, _bonds in prices)
        due = issue.reference.calendar.shift(ended or sales[-1].day, terms.placement.proceeds_days or 0)
        yield Duty(due, "proceeds", issue, sum=total((p or ZERO) * bonds for p, bonds in prices) if known else None)


def payment_steps(issue: Issue, first: date = date.min, last: date = date.max) -> Iterator[Duty]:
    """Complete between those days. Others may be left out."""
    terms, shift = issue.terms, issue.reference.calendar.shift
    leads: dict[DutyKind, int | None] = {}
    if terms.role != "depository":
        leads = {"nominee-lists": terms.nominee_list_days, "list": terms.list_days}
    leads["funding"] = terms.funding_days
    ahead = [(kind, days) for kind, days in leads.items() if days is not None]
    last_due = issue.last_due(last, max((days for _kind, days in ahead), default=0))
    if issue.missed or terms.role == "depository":
        first = date.min  # these have steps after the payment date
    for payment in issue.payments_from(first):
        if not payment.bonds or (payment.record_date > last and payment.payment_date > last_due):
            continue
        key, due = payment.key, payment.payment_date
        coupon = payment.coupon if payment.to_all else None
        if coupon:
            yield Duty(payment.record_date, "record", issue, key, coupon, payment)
            for kind, days in ahead:
                yield Duty(shift(due, -days), kind, issue, key, coupon, payment)
            if terms.pays_holders and issue.pay_day(payment) < due:
                yield Duty(issue.pay_day(payment), "pay-holders", issue, key, coupon, payment)
        elif issue.is_one_sum(payment) and issue.pay_day(payment) < due:
            yield Duty(issue.pay_day(payment), "funding", issue, key, None, payment)
        late = issue.missed.get(key)
        yield Duty(due, "payment", issue, key, coupon, payment)
        if terms.role == "depository" and coupon:
            limits = terms.pass_on
            if received := late.cured if late else due:
                nominees = limits.nominees_if_late if received > due else limits.nominees
                yield Duty(shift(received, nominees), "pass-nominees", issue, key, coupon, payment)
                yield Duty(shift(received, limits.others), "pass-others", issue, key, coupon, payment)


def _options(issue: Issue) -> Iterator[Duty]:
    terms, periods = issue.terms, issue.schedule.periods
    for offer in issue.offers.values():
        opens, closes, purchase = _OFFER_DAYS[offer.kind]
        yield Duty(offer.opens, opens, issue, offer.key, offer.coupon)
        yield Duty(offer.closes, closes, issue, offer.key, offer.coupon)
        if offer.key not in issue.settlements and offer.result is None:
            yield Duty(offer.purchase, purchase, issue, offer.key, offer.coupon)
    for call in terms.calls:
        if (day := call_date(terms, call)) <= issue.schedule.maturity:
            deadline, called = call_deadline(terms, call, issue.reference), issue.schedule.uncalled is not None
            yield Duty(
                deadline, "call-decision", issue, str(call.coupon or day), call.coupon, done=called, of=call.date
            )
    for reset in terms.resets:
        if chosen := periods[reset.first - 1 : min(reset.last, len(periods) - issue.schedule.is_void)]:
            decide, disclose = reset_deadlines(terms, reset, issue.reference)
            decided, subject = all(period.rule for period in chosen), str(reset.first)
            settings = {
                n
                for n, e in issue.events(ev.RatesSet).items()
                if reset.first <= e.rule.last and e.rule.first <= reset.last
            }
            notice = (
                next((n for n in notices(issue) if n.event_id == max(settings)), None) if settings and decided else None
            )
            yield Duty(decide, "rate-decision", issue, subject, reset.first, done=decided)
            yield Duty(disclose, "rate-disclosure", issue, subject, reset.first, notice=notice)


def _demands(issue: Issue) -> Iterator[Duty]:
    for right in issue.rights.values():
        if right.closes and not right.waived:
            yield Duty(right.closes, "demand-closes", issue, str(right.id), event_id=right.id)
    days: dict[tuple[int, date, date, date], bool] = {}
    for demand in issue.demands:
        key = demand.right, demand.received, demand.review_by, demand.refuse_by
        days[key] = days.get(key, True) and demand.state != "review"
    for (number, received, review_by, refuse_by), done in days.items():
        yield Duty(review_by, "demand-review", issue, f"{number}/{received}", done=done, of=received, event_id=number)
        yield Duty(refuse_by, "demand-refusal", issue, f"{number}/{received}", done=done, of=received, event_id=number)


def _covenants(issue: Issue) -> Iterator[Duty]:
    opened = opened_rights(issue)
    for check in covenant_checks(issue):
        if check.deadline:
            kind: DutyKind = "other-debt" if check.covenant.kind == "other-debt" else "accounts"
            yield Duty(
                check.deadline, kind, issue, check.key, done=not check.waiting, of=check.day, event_id=check.debt
            )
        if check.breach and check.source and issue.terms.start <= check.breach < issue.schedule.maturity:
            yield Duty(check.breach, "breach", issue, check.key, done=check.key in opened)


def _lateness(issue: Issue) -> Iterator[Duty]:
    for key, late in issue.missed.items():
        if late.default_day:
            yield Duty(late.default_day, "default", issue, key, None, late.payment)
        if is_covered(issue.terms, late.payment):
            closes = claims_close(issue.terms, late.payment)
            yield Duty(closes, "claims-close", issue, key, None, late.payment, done=late.cured is not None)
    for claims in issue.claims.values():
        done = all(claim.outcome for claim in claims.claims)
        yield Duty(
            claims.review_by, "claim-review", issue, str(claims.id), done=done, of=claims.received, event_id=claims.id
        )


def _disclosures(issue: Issue) -> Iterator[Duty]:
    for notice in notices(issue):
        told = notice.occasion == "demand-right" and issue.rights[notice.event_id].disclosed is not None
        for place, (day, row) in enumerate(deadlines(issue, notice)):
            subject, payment = f"{notice.key}/{row.channel if row else ''}", notice.payment
            coupon = payment.coupon if payment and payment.to_all else None
            yield Duty(day, "disclosure", issue, subject, coupon, payment, told and not place, notice, row)


def _reminders(issue: Issue) -> Iterator[Duty]:
    for number, reminder in issue.events(ev.Reminder).items():
        yield Duty(reminder.day, "reminder", issue, str(number), event_id=number, text=" ".join(reminder.text.split()))
