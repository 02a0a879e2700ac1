"""What an issue has to disclose, and by when in each channel."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from bondoffice.core.life import events as ev
from bondoffice.core.life.covenants import quarter_ends
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.life.placement import fixing_deadline, last_day, sales
from bondoffice.core.terms.option_dates import call_date, call_deadline
from bondoffice.core.terms.provisions import Disclosure, Occasion

_PRESS = ("newspaper", "bulletin")


class Notice(NamedTuple):
    """One that is `listed_only` is due only where the table names its event: "any" does not cover it."""

    occasion: Occasion
    subject: str
    day: date
    payment: Payment | None = None
    event_id: int = 0
    listed_only: bool = False
    latest: date = date.max  # a limit counted back from the operation; `deadlines` says which channels it binds
    ahead_of: date | None = None  # the day that the table's own limits for it are counted back from

    @property
    def key(self) -> str:
        return f"{self.occasion}/{self.subject}"


def placement_end(issue: Issue) -> date | None:
    sold_out = max(move.day for move in issue.moves if move.source == "unplaced") if sales(issue.log) else None
    days = [event.day for event in issue.events(ev.PlacementResults).values()]
    days += [sold_out] if sold_out and not issue.balance(sold_out).unplaced else []
    return min(filter(None, (*days, last_day(issue.terms, issue.reference.calendar))), default=None)


def _of_fact(issue: Issue, fact: ev.Fact, number: int) -> Notice:
    notice, terms = Notice(fact.occasion, str(number), fact.day, event_id=number), issue.terms
    if fact.occasion == "start-changed":
        return notice._replace(ahead_of=min(terms.start, fact.was or terms.start))
    if fact.occasion == "first-terms":
        return notice._replace(latest=fixing_deadline(terms, issue.reference.calendar))
    return notice._replace(listed_only=fact.occasion == "copies")


def _of_events(issue: Issue) -> Iterator[Notice]:
    terms = issue.terms
    for number, event in issue.events(ev.Event).items():
        occasion: Occasion
        latest = date.max
        match event:
            case ev.Auction() | ev.RatesSet():
                occasion = "rate-set"
                if event.day < terms.start:
                    latest = terms.start
            case ev.PartRepayment():
                occasion, latest = "first-terms", fixing_deadline(terms, issue.reference.calendar)
            case ev.Call(on=on):
                occasion = "call"
                latest = min(
                    [
                        latest,
                        *(call_deadline(terms, c, issue.reference) for c in terms.calls if call_date(terms, c) == on),
                    ]
                )
            case ev.Buyback():
                occasion, rules = "buyback", terms.buyback
                anchor = event.opens if rules.notice_before == "window" else event.purchase
                latest = issue.reference.calendar.shift(anchor, -rules.notice_days, rules.notice_unit)
            case ev.DemandRight():
                occasion, latest = "demand-right", issue.rights[number].disclose_by
            case ev.Fact():
                yield _of_fact(issue, event, number)
                continue
            case ev.Voided():
                occasion = "void"
            case ev.Waiver():
                occasion = "demand-ended"
            case _:
                continue
        yield Notice(occasion, str(number), event.day, event_id=number, latest=latest)


def _of_payments(issue: Issue) -> Iterator[Notice]:
    for payment in issue.payments:
        key, due, late = payment.key, payment.payment_date, issue.missed.get(payment.key)
        if late:
            yield Notice("missed-payment", key, due, payment)
            yield Notice("default", f"{key}/technical", due, payment, listed_only=True)
            if late.default_day:
                yield Notice("default", key, late.default_day, payment)
        if payment.bonds and payment.kind != "guarantee" and (paid := late.cured if late else due):
            yield Notice("buyback-results" if payment.kind in ("put", "buyback") else "income-paid", key, paid, payment)


def notices(issue: Issue) -> Iterator[Notice]:
    terms = issue.terms
    yield from _of_events(issue)
    if terms.disclosures:
        yield Notice("placement-start", "", terms.start, listed_only=True, ahead_of=terms.start)
        if ended := placement_end(issue):
            yield Notice("placement-results", "", ended)
        yield from _of_payments(issue)
        if any(row.event == "quarterly-report" for row in terms.disclosures):
            ends = quarter_ends(min(terms.placement.registered or terms.start, terms.start), issue.schedule.maturity)
            yield from (Notice("quarterly-report", str(end), end, listed_only=True) for end in ends)


def deadlines(issue: Issue, notice: Notice) -> list[tuple[date, Disclosure | None]]:
    """Earliest first. A limit that the terms set for the operation itself stands even with no table."""
    table = issue.terms.disclosures
    rows = [row for row in table if row.event == notice.occasion]
    if not (rows or notice.listed_only):
        rows = [row for row in table if row.event == "any"]
    shift, found = issue.reference.calendar.shift, list[tuple[date, Disclosure | None]]()
    for row in rows:
        ahead_of = notice.ahead_of if row.event == notice.occasion else None
        found.append((shift(ahead_of, -row.days, row.unit) if ahead_of else shift(notice.day, row.days, row.unit), row))
    found.sort(key=lambda item: item[0])
    if notice.latest == date.max:
        return found
    if not found:
        return [(notice.latest, None)]
    # Where the terms put a buyback in the press, that is the announcement. Otherwise the quickest channel is.
    press: list[Disclosure | None] = [row for row in rows if row.event == "buyback" and row.channel in _PRESS]
    bound = press or [found[0][1]]
    limited = [(min(day, notice.latest) if row in bound else day, row) for day, row in found]
    return sorted(limited, key=lambda item: item[0])


def months_kept(issue: Issue, row: Disclosure | None) -> int | None:
    """How long a text must stay available in that channel. The `any` row serves where its own does not say."""
    if row is None:
        return None
    return row.keep_months or next(
        (r.keep_months for r in issue.terms.disclosures if (r.event, r.channel) == ("any", row.channel)), None
    )


def kept_until(issue: Issue, notice: Notice, row: Disclosure | None, published: date) -> date | None:
    """The prospectus, published on registration, stays as long as the report on results. None until that is known."""
    months = months_kept(issue, row)
    if notice.occasion == "registration":
        reports = (n for n in _of_events(issue) if n.occasion == "results-report")
        days = [
            day
            for report in reports
            for day, its in deadlines(issue, report)
            if its and row and its.channel == row.channel
        ]
        if not days:
            return None
        published = max(published, *days)
    return published + relativedelta(months=months) if months else None
