"""The issues that we issued, as loans."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from bondoffice.core.accounts.of_payment import falls_due
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError, refuse_errors
from bondoffice.core.life import events as ev
from bondoffice.core.life.deals import DealKind
from bondoffice.core.life.issue import Issue
from bondoffice.core.treasury.loan import Budget, Loan, Position
from bondoffice.core.treasury.outlook import Scenario, check_scenario, projected, supposing
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.ledger import journal, ledger

DEALS: dict[DealKind, type[ev.Tranche | ev.OwnPurchase | ev.Resale]] = {
    "placed": ev.Tranche,
    "bought": ev.OwnPurchase,
    "resold": ev.Resale,
}


class LoanPosition(NamedTuple):
    """`payable` has fallen due and is not paid. It is in roubles, and the rest in the issue's currency."""

    loan: Loan
    position: Position
    payable: Decimal


def own_issues(desk: Desk) -> list[Issue]:
    return [issue for issue in desk.issues() if issue.terms.role == "issuer"]


def _base_case(issue: Issue) -> Loan:
    return Loan(projected(issue, issue.reference), issue)


def loans(desk: Desk, scenario: Scenario | None = None) -> list[Loan]:
    if scenario is None:
        return [desk.memo("loan", partial(_base_case, issue), issue.id) for issue in own_issues(desk)]
    refuse_errors(check_scenario(scenario, desk.reference))
    reference = supposing(desk.reference, scenario)
    return [Loan(projected(issue, reference, scenario.unset_rate), issue) for issue in own_issues(desk)]


def _payable(desk: Desk, issue: Issue, day: date) -> Decimal:
    """Most issues have everything settled, and need no postings."""
    if not ledger.has_records(desk, issue) and not issue.log:
        since = ledger.open_from(desk, issue)
        if not any(falls_due(issue.terms, payment) <= day for payment in issue.payments_from(since)):
            return ZERO
    return ZERO - total(item.amount * item.entry.sign("holders") for item in journal.of_own_issue(desk, issue, day))


@reads_book
def positions(desk: Desk, day: date) -> list[LoanPosition]:
    every = loans(desk)
    return [
        LoanPosition(loan, loan.position(day), max(_payable(desk, desk.issue(loan.issue.id), day), ZERO))
        for loan in tracked(every, len(every), 20)
    ]


@reads_book
def budgets(desk: Desk, first: date, last: date, scenario: Scenario | None = None) -> list[tuple[Loan, Budget]]:
    if last < first:
        raise InputError(_("The last day is before the first."))
    return [(loan, loan.budget(first, last, desk.today)) for loan in loans(desk, scenario)]
