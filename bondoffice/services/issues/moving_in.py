"""Adding a spreadsheet's issues, all or none."""

from collections.abc import Iterator, Sequence
from datetime import date

from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.field_checks import not_future
from bondoffice.core.common.problems import InputError, Problem, errors, refuse_errors
from bondoffice.core.life.issue import Issue
from bondoffice.core.terms.issue_row import IssueRow, terms_keys
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.core.terms.validation import check_terms
from bondoffice.i18n import N_
from bondoffice.progress import tracked
from bondoffice.readers.lists.kinds.issues import at_its_column, terms_of
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.issues.issues import add_issue, preview_issue, require_new
from bondoffice.services.ledger.deal_money import match_deals
from bondoffice.services.ledger.past import SETTLED
from bondoffice.store.issues import events


def preview_row(desk: Desk, row: IssueRow, servicing: Plain) -> Issue:
    """`servicing` has the role, the withholding and the disclosure limits."""
    terms = decode(Terms, terms_keys(row) | servicing)
    require_new(desk, terms)
    return preview_issue(desk, terms)


def problems_in_the_book(desk: Desk, rows: Sequence[IssueRow], numbers: Sequence[int]) -> Iterator[Problem]:
    """Those that the list alone does not show."""
    for row, number in zip(rows, numbers, strict=True):
        try:
            terms = terms_of(row)
        except InputError:
            continue
        try:
            if not errors(check_terms(terms)):
                preview_row(desk, row, {})
        except InputError as error:
            yield from (at_its_column(problem, number) for problem in error.problems)


@changes_book
def import_issues(
    desk: Desk, rows: Sequence[IssueRow], servicing: Plain, settled_before: date | None = None
) -> list[int]:
    """With no `settled_before`, each issue's past waits to be confirmed."""
    if settled_before:
        refuse_errors(not_future(settled_before, desk.today))
    issues, ids = [preview_row(desk, row, servicing) for row in rows], []
    with desk.action(N_("Added issues from a spreadsheet: {count}"), count=len(issues)):
        for issue in tracked(issues, len(issues), 10):
            ids.append(add_issue(desk, issue.terms))
            desk.book.note(N_("Added the issue {issue}"), ids[-1], {"issue": issue.terms.name}, ())
            if settled_before:
                events.mark(desk.book, ids[-1], SETTLED, settled_before)
                desk.book.note(N_("Marked everything before {day} as settled"), ids[-1], {"day": settled_before}, ())
        match_deals(desk, *issues)
    return ids
