"""When each issue last agreed with the exchange."""

import hashlib
from collections.abc import Sequence

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import encode
from bondoffice.core.life.issue import Issue
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import Tag
from bondoffice.reports.issues.comparison import Compared
from bondoffice.services.book.desk import Desk
from bondoffice.store.book.sql import to_json
from bondoffice.store.issues import events

_AGREED, _DIFFERED = "exchange-agreed", "exchange-differed"


def _digest(issue: Issue) -> str:
    """Of all in the terms and operations that shapes the schedule."""
    terms, schedule = issue.schedule.terms, issue.schedule
    shape = (terms.face, terms.coupons, terms.amortisations, terms.record_days, terms.overrides, terms.rounding)
    text = to_json(encode([*shape, terms.coupon_places, terms.start, [period.end for period in schedule.periods]]))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def last_comparison(desk: Desk, issue: Issue) -> Tag | None:
    marks = desk.marks(issue.id)
    if differed := marks.get(_DIFFERED):
        text = _("Differed from the exchange on {day}", day=wording.day(differed.day))
        if agreed := marks.get(_AGREED):
            text += " · " + _("last agreed on {day}", day=wording.day(agreed.day))
        return Tag(text, "warn")
    if agreed := marks.get(_AGREED):
        text = _("Agreed with the exchange on {day}", day=wording.day(agreed.day))
        return Tag(text, "good") if agreed.note == _digest(issue) else Tag(f"{text} · {_('changed since')}")
    return None


def remember(desk: Desk, results: Sequence[Compared]) -> None:
    done = [(issue, found) for issue, found, _failure in results if found and (found.agrees or found.differences)]
    if not done or desk.book.read_only:
        return
    values = {"count": len(done), "differing": sum(not found.agrees for _issue, found in done)}
    only = done[0][0].id if len(done) == 1 else None
    with (
        desk.changing(),
        desk.action(N_("Compared with the exchange: {count}, differing: {differing}"), only, **values),
    ):
        for issue, found in done:
            events.unmark(desk.book, issue.id, _DIFFERED)
            events.mark(desk.book, issue.id, _AGREED if found.agrees else _DIFFERED, desk.today, _digest(issue))
