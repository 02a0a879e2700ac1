"""Whether the reference data reaches far enough for the payments that are coming."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta

from bondoffice.core.common import wording
from bondoffice.core.common.problems import Problem, warning
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.i18n import _

_RATE_HORIZON, _CALENDAR_HORIZON = timedelta(14), timedelta(60)


def stale_reference(issues: Iterable[Issue], today: date, settled: Callable[[Issue, Payment], bool]) -> list[Problem]:
    """At most one warning keyed `key-rate` and one keyed `calendar`, each for the first payment it concerns."""
    found: dict[str, tuple[date, str]] = {}
    for issue in issues:
        rates, calendar = issue.reference.key_rates, issue.reference.calendar
        behind = calendar.shift(rates.known_through, 1) <= today
        for payment in issue.payments:
            due = payment.payment_date
            if due > today + _CALENDAR_HORIZON:
                break
            if behind and payment.status == "estimate" and due <= today + _RATE_HORIZON and not settled(issue, payment):
                found["key-rate"] = min(found.get("key-rate", (date.max, "")), (due, issue.terms.short_name))
            if payment.provisional and due >= today:
                found["calendar"] = min(found.get("calendar", (date.max, "")), (due, issue.terms.short_name))
    messages = {
        "key-rate": _("The key rate is known only through {known}, so the payment of {day} on {issue} is an estimate."),
        "calendar": _("The production calendar does not cover the payment of {day} on {issue}, so it may move."),
    }
    return [
        warning(messages[key].format(known=wording.day(rates.known_through), day=wording.day(due), issue=name), key)
        for key, (due, name) in found.items()
    ]
