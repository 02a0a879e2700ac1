"""Duties across the book: how each stands, and marking them done."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from operator import attrgetter

from bondoffice.core.common.field_checks import not_future
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.duties.agenda import other_duties, payment_steps
from bondoffice.core.duties.disclosure import Notice
from bondoffice.core.duties.duty import FILINGS, KINDS, MONEY, TO_SETTLE, Duty, DutyKind, DutyState
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life import events as ev
from bondoffice.core.life.issue import Issue
from bondoffice.core.parties.own_details import Profile
from bondoffice.i18n import N_, _
from bondoffice.progress import tracked
from bondoffice.services.bank.before_money_leaves import Evidence
from bondoffice.services.book.desk import Desk, changes_book, reads_book
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import ledger, past
from bondoffice.services.ledger.holder_lists import list_for
from bondoffice.services.ledger.holds import awaiting_colleague
from bondoffice.services.ledger.past import is_unconfirmed, settled_before
from bondoffice.services.registers.register_doubts import entered_by
from bondoffice.services.tax.tax_duties import filing_duties, payment_duties
from bondoffice.store.issues import events
from bondoffice.store.ledger import filings

_DATE = attrgetter("date")
AHEAD = timedelta(30)


_OF_LEDGER: tuple[DutyKind, ...] = (
    "personal-tax",
    "company-tax",
    "overpaid",
    "unapproved",
    "disputed",
    "changed",
    "stopped",
)
_STEPS: tuple[DutyKind, ...] = (
    "nominee-lists",
    "list",
    "funding",
    "pay-holders",
    "payment",
    "pass-nominees",
    "pass-others",
)


def _of_standing(desk: Desk, issue: Issue, standing: Standing) -> Iterator[Duty]:
    payment, record, today = standing.payment, standing.record, desk.today
    day = min(record.registers[-1].frozen.pay_on if record.registers else payment.payment_date, today)
    about = Duty(day, "changed", issue, payment.key, payment=payment, standing=standing)
    if record.changes:
        yield about._replace(sum=abs(standing.unapproved) or None)
    elif stopped := Evidence(desk, issue, standing).stopped_sum:
        yield about._replace(kind="stopped", sum=stopped)
    if standing.went_unapproved:
        yield about._replace(kind="unapproved", sum=record.summary.overpaid)
    elif overpaid := record.summary.overpaid:
        coming = issue.next_payment(max(today, payment.payment_date + timedelta(1)))
        if coming and record.summary.to_set_off == overpaid:  # nothing is to be done until then
            yield about._replace(date=coming.payment_date, kind="overpaid", sum=overpaid)
        else:
            yield about._replace(kind="overpaid", sum=overpaid)
    if record.summary.disputed:
        yield about._replace(kind="disputed")


def _of_ledger(desk: Desk, issue: Issue) -> list[Duty]:
    def find() -> list[Duty]:
        found: list[Duty] = []
        for standing in ledger.standings_of(desk, issue):
            found += _of_standing(desk, issue, standing)
        return found

    return desk.memo(("ledger-duties", issue.id), find) if ledger.has_records(desk, issue) else []


def _other_duties(desk: Desk, issue: Issue) -> list[Duty]:
    return desk.memo("other-duties", lambda: other_duties(issue), issue.id)


def _duties(desk: Desk, issue: Issue, first: date = date.min, last: date = date.max) -> list[Duty]:
    booked = [
        d for d in (*_of_ledger(desk, issue), *payment_duties(desk, issue, first, last)) if first <= d.date <= last
    ]
    if past.is_archived(desk, issue.id):
        return sorted(booked, key=_DATE)
    found = [
        duty._replace(standing=ledger.standing_of(desk, issue, duty.payment))
        if duty.kind == "payment" and duty.payment
        else duty
        for duty in payment_steps(issue, first, last)
        if first <= duty.date <= last
    ]
    others = _other_duties(desk, issue)
    found += others[bisect_left(others, first, key=_DATE) : bisect_right(others, last, key=_DATE)]
    return sorted(found + booked, key=_DATE)


def duties_of(desk: Desk, issue: Issue) -> list[Duty]:
    return duties_between(desk, date.min, date.max, issue.id)


def _step_is_done(desk: Desk, duty: Duty, standing: Standing) -> bool:
    record = standing.record
    if duty.kind in ("nominee-lists", "list") and (record.registers or list_for(desk, duty.issue, standing.payment)):
        return True
    if duty.kind in ("funding", "pay-holders"):
        funded = record.summary.money_in >= duty.issue.cash(standing.payment) > 0
        if funded or (record.registers and not record.summary.unsent):
            return True
    if duty.kind in ("pass-nominees", "pass-others"):
        # A depository's mark on the payment says that the money came, not that it was passed on.
        nominees = record.summary.unpaid_nominees
        left = nominees if duty.kind == "pass-nominees" else record.summary.unpaid - nominees
        return bool(record.registers) and not left and standing.unapproved <= 0
    return standing.is_paid


def _is_done(desk: Desk, duty: Duty) -> bool:
    issue, marks = duty.issue, desk.marks(duty.issue.id)
    if duty.kind != "payment" and (duty.done or duty.key in marks):
        return True
    reminder = issue.events(ev.Reminder)[duty.event_id] if duty.kind == "reminder" and duty.event_id else None
    if reminder and (reminder.short_taxed or reminder.over_taxed):
        return True  # release 2's, which the differences themselves have replaced
    if duty.kind == "rate-disclosure" and duty.notice:
        told = (
            other for other in _other_duties(desk, issue) if other.kind == "disclosure" and other.notice == duty.notice
        )
        return any(other.key in marks for other in told)
    if duty.kind == "record" and duty.date == desk.today and duty.payment:
        return bool(ledger.active_registers(desk, issue.id, duty.payment.key))
    if duty.payment and duty.kind in _STEPS:
        return _step_is_done(desk, duty, ledger.standing_of(desk, issue, duty.payment))
    return False


def state_of(desk: Desk, duty: Duty) -> DutyState:
    issue, today = duty.issue, desk.today
    if duty.kind == "history":
        return "unconfirmed"
    if _is_done(desk, duty):
        return "done"
    if duty.is_held:
        return "coming"
    if duty.date >= today or duty.forecast:
        return "due" if duty.act_by <= issue.reference.calendar.following(today) else "coming"
    if KINDS[duty.kind].passive:
        return "past"
    if duty.payment and duty.kind == "payment":
        standing = ledger.standing_of(desk, issue, duty.payment)
        return "overdue" if standing.overdue else "unconfirmed" if standing.state == "unconfirmed" else "coming"
    # What the book itself shows is never swept up with the history.
    if duty.kind in (
        *_OF_LEDGER,
        *FILINGS,
        *TO_SETTLE,
        "excess-tax",
        "tax-refund",
        "treaty-report",
        "more-periods",
        "reminder",
    ):
        return "overdue"
    if duty.date < settled_before(desk, issue.id):
        return "done"
    return "unconfirmed" if is_unconfirmed(desk, issue.id, duty.date) else "overdue"


def _open_duties(desk: Desk, issue: Issue) -> list[tuple[Duty, DutyState]]:
    since = date.min if issue.terms.perpetual else ledger.open_from(desk, issue)
    found: list[tuple[Duty, DutyState]] = []
    asked = False
    to_set_off = [duty for duty in _of_ledger(desk, issue) if duty.date > desk.today + AHEAD]  # stays in view
    for duty in _duties(desk, issue, min(since, desk.today), desk.today + AHEAD) + to_set_off:
        state = state_of(desk, duty)
        if duty.kind == "payment" and duty.standing and duty.standing.left == duty.standing.unapproved > 0:
            continue  # all that is left is the difference, which has its own line
        if duty.kind == "record" and duty.payment and issue.is_one_sum(duty.payment):
            continue  # no list is needed, so the day is only for the calendar
        if state in ("overdue", "due", "coming"):
            found.append((duty, state))
        elif state == "unconfirmed" and not asked:
            found.append((Duty(desk.today, "history", issue), state))
            asked = True
    return found


def _waits(desk: Desk, duty: Duty) -> str:
    """What a second pair of eyes has yet to see."""
    if not (standing := duty.standing) or duty.kind not in ("payment", "changed"):
        return ""
    registers = standing.record.registers
    if duty.kind == "payment" and registers:
        key = registers[-1].obligation_id
        if awaiting_colleague(desk, key):
            return _("a new account waits for a second pair of eyes")
        return _("a release waits for a second pair of eyes") if awaiting_colleague(desk, key, "release") else ""
    to_approve = registers or (standing.state == "to-approve" and not standing.planned)
    if not (to_approve and (users := entered_by(desk, duty.issue, standing.payment))):
        return ""
    return _("waits for a colleague's approval") if desk.book.user in users else _("waits for your approval")


@reads_book
def duties_between(desk: Desk, first: date, last: date, issue_id: int | None = None) -> list[Duty]:
    found: list[Duty] = []
    issues = [desk.issue(issue_id)] if issue_id else desk.issues()
    for issue in tracked(issues, len(issues), 20):
        found += _duties(desk, issue, first, last)
    return sorted(found + filing_duties(desk, first, last, issue_id), key=_DATE)


@reads_book
def to_do(desk: Desk) -> list[tuple[Duty, DutyState]]:
    """What is open, most pressing first, and money before notices. An issue's unconfirmed past takes one line."""
    order = ("overdue", "due", "unconfirmed", "coming")
    found: list[tuple[Duty, DutyState]] = []
    for issue in tracked(desk.issues(), len(desk.issues()), 20):
        kept_with = None if ledger.has_records(desk, issue) else issue.id
        found += desk.memo(("open", issue.id), partial(_open_duties, desk, issue), kept_with)
    if settings(desk, Profile).four_eyes:
        found = [(duty._replace(waits=_waits(desk, duty)), state) for duty, state in found]
    to_file = ((duty, state_of(desk, duty)) for duty in filing_duties(desk, date.min, desk.today + AHEAD))
    found += [(duty, state) for duty, state in to_file if state != "done"]

    def urgency(item: tuple[Duty, DutyState]) -> tuple[bool, int, date, bool, bool]:
        duty, state = item
        is_money = duty.kind in MONEY
        presses = is_money and state in ("overdue", "due")
        return not presses, order.index(state), duty.date, not is_money, duty.kind != "payment"

    return sorted(found, key=urgency)


def _differences_settled(desk: Desk, duties: Sequence[Duty]) -> Iterator[Change]:
    for duty in duties:
        if duty.kind == "payment" and duty.payment:
            gap = ledger.standing_of(desk, duty.issue, duty.payment).unapproved
            if gap:
                yield Change(f"{duty.title}\t{N_('Difference settled outside the book, ₽')}", None, gap)


@changes_book
def mark_done(desk: Desk, duties: Sequence[Duty], day: date, note: str = "") -> None:
    from bondoffice.services.tax.tax_filings import filing_now

    refuse_errors(not_future(day, desk.today))
    duties = [duty._replace(issue=desk.issue(duty.issue.id)) for duty in duties]
    added: dict[tuple[int, int], ev.Event] = {}
    for duty in duties:
        issue, notice = duty.issue, duty.notice
        in_register = (
            duty.kind == "payment" and duty.payment and ledger.active_registers(desk, issue.id, duty.payment.key)
        )
        if in_register or duty.kind in (*_OF_LEDGER, *TO_SETTLE, "history"):
            raise InputError(_("“{what}” cannot be ticked off. Open it, and settle it there.", what=duty.title))
        if notice and notice.occasion == "demand-right" and not issue.rights[notice.event_id].disclosed:
            if day < notice.day:
                raise refusal(_("The right has not arisen yet."), "day")
            added[issue.id, notice.event_id] = ev.RightDisclosed(day, notice.event_id)
    filed = [
        filing_now(desk, kind, duty.subject, day, note) for duty in duties for kind in FILINGS if kind == duty.kind
    ]
    issues = {duty.issue.id for duty in duties}
    with desk.action(N_("Marked as done on {day}"), issues.pop() if len(issues) == 1 else None, day=day) as action:
        action.changes = [Change(duty.title, None, note or N_("Done")) for duty in duties]
        action.changes = [*action.changes, *_differences_settled(desk, duties)]
        for filing in filed:
            filings.add(desk.book, filing)
        for duty in (duty for duty in duties if duty.kind not in FILINGS):
            events.mark(desk.book, duty.issue.id, duty.key, day, note)
            if duty.kind == "payment" and duty.payment:
                past.forget_figures(desk, duty.issue, duty.payment)  # it is settled at today's
        if added:
            from bondoffice.services.issues.operations import propose

            for (issue_id, _right), event in added.items():
                events.add(desk.book, issue_id, propose(desk, issue_id, event).added[0])


@changes_book
def reopen(desk: Desk, duty: Duty) -> None:
    from bondoffice.services.tax.tax_filings import take_back

    if filing := next((kind for kind in FILINGS if kind == duty.kind), None):
        take_back(desk, filing, duty.subject)
        return
    if duty.key not in desk.marks(duty.issue.id):
        raise InputError(
            _("This was not marked by hand. Reverse its operation, or change the date the past is settled to.")
        )
    with desk.action(N_("Took back the mark: {duty}"), duty.issue.id, duty=duty.title):
        events.unmark(desk.book, duty.issue.id, duty.key)
        if duty.kind == "payment" and duty.payment:
            past.forget_figures(desk, duty.issue, duty.payment)


@changes_book
def settle_before(desk: Desk, issue_id: int, day: date) -> None:
    refuse_errors(not_future(day, desk.today))
    with desk.action(N_("Marked everything before {day} as settled"), issue_id, day=day):
        past.sweep(desk, desk.issue(issue_id), day)


def _text_key(notice: Notice) -> str:
    return f"notice/{notice.key}"


def saved_notice(desk: Desk, duty: Duty) -> str:
    mark = desk.marks(duty.issue.id).get(_text_key(duty.notice)) if duty.notice else None
    return mark.note if mark else ""


@changes_book
def save_notice(desk: Desk, duty: Duty, text: str) -> None:
    if duty.notice and text != saved_notice(desk, duty):
        with desk.action(N_("Saved the text of a notice: {duty}"), duty.issue.id, duty=duty.title):
            events.mark(desk.book, duty.issue.id, _text_key(duty.notice), desk.today, text)


def next_to_pay(desk: Desk, issue: Issue) -> Standing | None:
    """The earliest payment that has something left, however long ago it fell due."""
    since = date.max if past.is_archived(desk, issue.id) else min(ledger.open_from(desk, issue), desk.today)
    standings = (ledger.standing_of(desk, issue, payment) for payment in issue.payments_from(since))
    return next((item for item in standings if not item.is_paid and item.state != "unconfirmed"), None)
