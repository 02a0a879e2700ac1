"""Checking issues against the exchange."""

from collections.abc import Callable, Sequence

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError
from bondoffice.core.life.issue import Issue
from bondoffice.core.moex.comparison import compare
from bondoffice.core.moex.listing import Listing
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.readers.moex.service import fetch_listing
from bondoffice.readers.network import Unreachable
from bondoffice.reports.issues.comparison import Compared
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.comparison_marks import remember


def _each(desk: Desk, issues: Sequence[Issue], listing_for: Callable[[Issue], Listing]) -> list[Compared]:
    results: list[Compared] = []
    silence = ""
    for issue in tracked(issues, len(issues), 1):
        try:
            results.append(Compared(issue, None if silence else compare(issue.schedule, listing_for(issue)), silence))
        except InputError as error:
            if len(issues) == 1:
                raise
            results.append(Compared(issue, None, " ".join(problem.message for problem in error.problems)))
            silence = results[-1].failure if isinstance(error, Unreachable) else ""
    remember(desk, results)
    return results


def _isin_of(issue: Issue) -> str:
    if not issue.terms.isin:
        raise InputError(_("The issue has no ISIN. Enter it in the terms."))
    return issue.terms.isin


def compare_on_line(desk: Desk, issues: Sequence[Issue]) -> list[Compared]:
    return _each(desk, issues, lambda issue: fetch_listing(_isin_of(issue)))


def compare_with_saved(desk: Desk, issues: Sequence[Issue], listings: Sequence[Listing]) -> list[Compared]:
    by_isin = {listing.isin: listing for listing in listings}

    def listing_for(issue: Issue) -> Listing:
        if len(issues) == len(listings) == 1:
            return listings[0]
        if _isin_of(issue) not in by_isin:
            raise InputError(_("None of these files is about this issue."))
        return by_isin[issue.terms.isin]

    results = _each(desk, issues, listing_for)
    if not any(item.comparison for item in results):
        raise InputError(
            _("No issue in the book has the ISIN of these replies: {isins}.", isins=wording.first_few(list(by_isin)))
        )
    return results
