"""The dates that a call, a put and a rate reset fix in advance."""

from datetime import date
from typing import NamedTuple

from bondoffice.core.market.reference import Reference
from bondoffice.core.terms.issue_terms import CallOption, PutOption, Reset, Terms


class PutDates(NamedTuple):
    opens: date
    closes: date
    purchase: date


def put_dates(terms: Terms, put: PutOption, reference: Reference) -> PutDates:
    """The window is the period's last working days, its end included."""
    calendar, end = reference.calendar, terms.ends[put.coupon - 1]
    closes = calendar.preceding(end)
    purchase = calendar.following(calendar.shift(end, put.purchase_day))
    return PutDates(calendar.shift(closes, 1 - put.window_days), closes, purchase)


def call_date(terms: Terms, call: CallOption) -> date:
    return call.date or terms.ends[(call.coupon or 0) - 1]


def call_deadline(terms: Terms, call: CallOption, reference: Reference) -> date:
    return reference.calendar.shift(call_date(terms, call), -call.notice_days, "calendar")


def reset_deadlines(terms: Terms, reset: Reset, reference: Reference) -> tuple[date, date]:
    """The last days to decide the rates and to disclose them."""
    start = (terms.start, *terms.ends)[reset.first - 1]
    calendar = reference.calendar
    return calendar.shift(start, -reset.decision_days, "calendar"), calendar.shift(start, -reset.disclosure_days)
