"""Looking up approved registers."""

from datetime import date

from bondoffice.core.duties.duty import Mark, duty_to_pay
from bondoffice.core.ledger.register import Register
from bondoffice.core.ledger.runs import Run
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.services.desk import Desk
from bondoffice.store import runs as stored

ADDED, SETTLED = "added", "settled-before"  # marks on an issue as a whole


def runs_of(desk: Desk, issue_id: int) -> list[Run]:
    if issue_id not in desk.memo("with-runs", lambda: stored.issues_with_runs(desk.book)):
        return []
    return desk.memo("runs", lambda: stored.of_issue(desk.book, issue_id), issue_id)


def active_runs(desk: Desk, issue_id: int, key: str = "") -> list[Run]:
    """Those not cancelled, for one payment or for all."""
    return [run for run in runs_of(desk, issue_id) if not run.cancelled and key in ("", run.payment.key)]


def all_active_runs(desk: Desk) -> dict[int, Run]:
    return {run.id: run for issue in desk.issues() for run in active_runs(desk, issue.id)}


def frozen_register(desk: Desk, run: Run) -> Register:
    return Register(run.payment, stored.lines_of(desk.book, run), run.frozen.inputs.withheld, run.frozen.supplementary)


def payments_of(desk: Desk, issue: Issue) -> list[Payment]:
    """The schedule's payments, and any approved one that a change of terms has since dropped from it."""
    frozen = {run.payment.key: run.payment for run in active_runs(desk, issue.id)}
    for payment in issue.payments if frozen else ():
        frozen.pop(payment.key, None)
    return [*issue.payments, *frozen.values()]


def settled_before(desk: Desk, issue_id: int) -> date:
    return desk.marks(issue_id).get(SETTLED, Mark(date.min)).day


def is_unconfirmed(desk: Desk, issue_id: int, day: date) -> bool:
    """From before the issue was entered, while nobody has yet said how that past stands."""
    marks = desk.marks(issue_id)
    return SETTLED not in marks and day < marks.get(ADDED, Mark(date.min)).day


def is_settled_by_hand(desk: Desk, issue: Issue, payment: Payment) -> bool:
    swept = payment.payment_date < settled_before(desk, issue.id) and payment.key not in issue.missed
    return swept or duty_to_pay(issue, payment).key in desk.marks(issue.id)
