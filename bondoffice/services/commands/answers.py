"""What the commands share: the issue file that they read, and the answer that they give."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError, Problem, located, refuse_errors, warning
from bondoffice.core.life.event_conflicts import require_consistent
from bondoffice.core.life.issue import Issue, check_payable
from bondoffice.core.life.keys import coupon_key
from bondoffice.core.life.payments import Payment
from bondoffice.i18n import _
from bondoffice.readers.issue_file import read_issue
from bondoffice.readers.shipped import shipped_reference
from bondoffice.reports.common.model import Report


class Answer(NamedTuple):
    """Only the form that is asked for gets built."""

    data: Callable[[], dict[str, Any]]
    report: Callable[[], Report]
    warnings: Sequence[Problem] = ()


@contextmanager
def about(source: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.within(source) from None


def load_issue(path: Path) -> Issue:
    issue = Issue(read_issue(path), shipped_reference())
    with about(path):
        require_consistent(issue)
    return issue


def final_payment(path: Path, issue: Issue, coupon: int) -> Payment:
    with about(path):
        payment = issue.payment(coupon_key(issue.schedule.period(coupon).number))
        refuse_errors(Problem(problem.message) for problem in check_payable(issue, payment))
    return payment


def told_of(source: Path, problems: Sequence[Problem]) -> list[Problem]:
    return [located(problem, source) for problem in problems]


def estimate_warning() -> Problem:
    return warning(_("This is an estimate: it needs a rate that is not known yet."))


def as_json(record: object, *names: str) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in names}
    return {
        name: wording.plain_rate(value)
        if isinstance(value, Decimal)
        else str(value)
        if isinstance(value, date)
        else value
        for name, value in values.items()
    }
