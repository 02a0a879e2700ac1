"""The dates and issues that a report covers, and the payments among them that have no register."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger


@dataclass(frozen=True)
class Query:
    first: date
    last: date
    issue_id: int | None = None

    def covers(self, day: date) -> bool:
        return self.first <= day <= self.last


def issues_in(desk: Desk, query: Query) -> list[Issue]:
    return [desk.issue(query.issue_id)] if query.issue_id else desk.issues()


def standings_in(desk: Desk, query: Query) -> list[tuple[Issue, Standing]]:
    return [(issue, standing) for issue in issues_in(desk, query) for standing in ledger.standings_of(desk, issue)]


NeedsList = Callable[[Issue, Payment], bool]  # whether a report knows nothing of a payment settled with no list


def always(_issue: Issue, _payment: Payment) -> bool:
    return True


def paid_without_list(desk: Desk, query: Query, needs_list: NeedsList = always) -> list[str]:
    return [
        issue.mention(standing.payment)
        for issue, standing in standings_in(desk, query)
        if (standing.without_list or standing.state == "unconfirmed")
        and query.covers(standing.payment.payment_date)
        and needs_list(issue, standing.payment)
    ]


def partial_warning(desk: Desk, query: Query, needs_list: NeedsList) -> list[tuple[str, str]]:
    names = paid_without_list(desk, query, needs_list)
    text = _("This report is partial. These were settled outside the book, and have no register: {payments}")
    return [(_("Warning"), text.format(payments=wording.first_few(names, 4, "; ")))] if names else []


def partial_tax_warning(desk: Desk, first: date, last: date) -> list[tuple[str, str]]:
    return partial_warning(desk, Query(first, last), Issue.withholds)
