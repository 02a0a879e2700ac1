"""Duties across the book: how each stands, and marking them done."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from operator import attrgetter

from bondoffice.core.common.field_checks import not_future
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.duties.agenda import agenda
from bondoffice.core.duties.disclosure import Notice
from bondoffice.core.duties.duty import KINDS, Duty, DutyKind, DutyState, duty_to_pay
from bondoffice.core.life import events as ev
from bondoffice.core.life.issue import Issue
from bondoffice.core.tax.deadlines import tax_due
from bondoffice.i18n import N_, _
from bondoffice.progress import tracked
from bondoffice.services.desk import Desk
from bondoffice.services.holders import list_for
from bondoffice.services.registers import SETTLED, active_runs, is_unconfirmed, settled_before
from bondoffice.store import events

_DATE = attrgetter("date")
_OF_RUNS = ("personal-tax", "company-tax", "held", "changed")
AHEAD = timedelta(30)


def _of_runs(desk: Desk, issue: Issue) -> Iterator[Duty]:
    if not (runs := active_runs(desk, issue.id)):
        return
    from bondoffice.services.runs import drift_of

    for run in runs:
        sums, day, payment = run.progress, run.frozen.pay_on, run.payment
        kind: DutyKind
        for kind, tax, owed in (
            ("personal-tax", sums.personal_tax, sums.personal_tax_owed),
            ("company-tax", sums.company_tax, sums.company_tax_owed),
        ):
            if tax:
                due = tax_due(day, desk.reference.calendar, personal=kind == "personal-tax")
                yield Duty(due, kind, issue, str(run.id), None, payment, not owed, sum=owed or tax)
        if sums.held and run.step == "paid":
            yield Duty(day, "held", issue, str(run.id), None, payment, sum=sums.held)
    for run in {run.payment.key: run for run in runs}.values():
        if drift_of(desk, issue, run.payment):
            yield Duty(min(run.frozen.pay_on, desk.today), "changed", issue, str(run.id), None, run.payment)


def duties_of(desk: Desk, issue: Issue) -> list[Duty]:
    return desk.memo("agenda", lambda: sorted([*agenda(issue), *_of_runs(desk, issue)], key=_DATE), issue.id)


def duties_between(desk: Desk, first: date, last: date, issue_id: int | None = None) -> list[Duty]:
    found: list[Duty] = []
    issues = [desk.issue(issue_id)] if issue_id else desk.issues()
    for issue in tracked(issues, len(issues), 20):
        duties = duties_of(desk, issue)
        found += duties[bisect_left(duties, first, key=_DATE) : bisect_right(duties, last, key=_DATE)]
    return sorted(found, key=_DATE)


def _is_done(desk: Desk, duty: Duty) -> bool:
    issue, marks, kind = duty.issue, desk.marks(duty.issue.id), duty.kind
    if duty.done or duty.key in marks:
        return True
    if kind == "rate-disclosure" and duty.notice:
        return any(
            other.key in marks
            for other in duties_of(desk, issue)
            if other.kind == "disclosure" and other.notice == duty.notice
        )
    if duty.payment is None or kind not in (
        "nominee-lists",
        "list",
        "funding",
        "payment",
        "pass-nominees",
        "pass-others",
    ):
        return False
    steps = {run.step for run in active_runs(desk, issue.id, duty.payment.key)}
    if duty_to_pay(issue, duty.payment).key in marks and kind not in ("pass-nominees", "pass-others"):
        return True
    if kind in ("nominee-lists", "list"):
        return bool(steps or list_for(desk, issue, duty.payment))
    return bool(steps) and steps <= ({"paid", "sent"} if kind == "funding" else {"paid"})


def state_of(desk: Desk, duty: Duty) -> DutyState:
    issue, today = duty.issue, desk.today
    if duty.kind == "history":
        return "unconfirmed"
    if _is_done(desk, duty):
        return "done"
    if duty.date >= today:
        return "due" if duty.act_by <= issue.reference.calendar.following(today) else "coming"
    if KINDS[duty.kind].passive:
        return "past"
    # What the book itself shows as under way or missed is never swept up with the history.
    payment = duty.payment
    live = duty.kind in _OF_RUNS or bool(
        payment and duty.kind == "payment" and (payment.key in issue.missed or active_runs(desk, issue.id, payment.key))
    )
    if not live and duty.date < settled_before(desk, issue.id):
        return "done"
    return "unconfirmed" if not live and is_unconfirmed(desk, issue.id, duty.date) else "overdue"


def _open_duties(desk: Desk, issue: Issue) -> list[tuple[Duty, DutyState]]:
    duties = duties_of(desk, issue)
    since = date.min if issue.log or active_runs(desk, issue.id) else settled_before(desk, issue.id)
    near = duties[
        bisect_left(duties, min(since, desk.today), key=_DATE) : bisect_right(duties, desk.today + AHEAD, key=_DATE)
    ]
    found: list[tuple[Duty, DutyState]] = []
    asked = False
    for duty in near:
        state = state_of(desk, duty)
        if state in ("overdue", "due", "coming"):
            found.append((duty, state))
        elif state == "unconfirmed" and not asked:
            found.append((Duty(desk.today, "history", issue), state))
            asked = True
    return found


def to_do(desk: Desk) -> list[tuple[Duty, DutyState]]:
    """What is open, most pressing first. An issue's unconfirmed past takes one line."""
    order = ("overdue", "due", "unconfirmed", "coming")
    found: list[tuple[Duty, DutyState]] = []
    for issue in tracked(desk.issues(), len(desk.issues()), 20):
        found += desk.memo("open", lambda: _open_duties(desk, issue), issue.id)  # noqa: B023 - called at once

    def urgency(item: tuple[Duty, DutyState]) -> tuple[int, date, bool]:
        duty, state = item
        return order.index(state), duty.date, duty.kind != "payment"

    return sorted(found, key=urgency)


def mark_done(desk: Desk, duties: Sequence[Duty], day: date, note: str = "") -> None:
    refuse_errors(not_future(day, desk.today))
    added: dict[tuple[int, int], ev.Event] = {}
    for duty in duties:
        issue, notice = duty.issue, duty.notice
        in_register = duty.kind == "payment" and duty.payment and active_runs(desk, issue.id, duty.payment.key)
        if in_register or duty.kind in (*_OF_RUNS, "history"):
            raise InputError(_("“{what}” cannot be ticked off. Open it, and settle it there.", what=duty.title))
        if notice and notice.occasion == "demand-right" and not issue.rights[notice.event_id].disclosed:
            if day < notice.day:
                raise refusal(_("The right has not arisen yet."), "day")
            added[issue.id, notice.event_id] = ev.RightDisclosed(day, notice.event_id)
    issues = {duty.issue.id for duty in duties}
    with desk.action(N_("Marked as done on {day}"), issues.pop() if len(issues) == 1 else None, day=day) as action:
        action.changes = [Change(duty.title, None, note or N_("Done")) for duty in duties]
        for duty in duties:
            events.mark(desk.book, duty.issue.id, duty.key, day, note)
        if added:
            from bondoffice.services.operations import propose

            for (issue_id, _right), event in added.items():
                events.add(desk.book, issue_id, propose(desk, issue_id, event).added[0])


def reopen(desk: Desk, duty: Duty) -> None:
    if duty.key not in desk.marks(duty.issue.id):
        raise InputError(
            _("This was not marked by hand. Reverse its operation, or change the date the past is settled to.")
        )
    with desk.action(N_("Took back the mark: {duty}"), duty.issue.id, duty=duty.title):
        events.unmark(desk.book, duty.issue.id, duty.key)


def settle_before(desk: Desk, issue_id: int, day: date) -> None:
    refuse_errors(not_future(day, desk.today))
    with desk.action(N_("Marked everything before {day} as settled"), issue_id, day=day):
        events.mark(desk.book, issue_id, SETTLED, day)


def _text_key(notice: Notice) -> str:
    return f"notice/{notice.key}"


def saved_notice(desk: Desk, duty: Duty) -> str:
    mark = desk.marks(duty.issue.id).get(_text_key(duty.notice)) if duty.notice else None
    return mark.note if mark else ""


def save_notice(desk: Desk, duty: Duty, text: str) -> None:
    if duty.notice and text != saved_notice(desk, duty):
        with desk.action(N_("Saved the text of a notice: {duty}"), duty.issue.id, duty=duty.title):
            events.mark(desk.book, duty.issue.id, _text_key(duty.notice), desk.today, text)
