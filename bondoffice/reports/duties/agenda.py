"""The calendar of duties as a list."""

from collections.abc import Collection, Sequence
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.duties.duty import Duty, DutyState
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import EVERYWHERE, OFF_SCREEN, Column, Report, Row, StatusWord, Tag
from bondoffice.reports.common.states import WORDS, funding_tag, standing_tag
from bondoffice.reports.issues.issues import or_unset, provisional_note

_STATES: dict[DutyState, StatusWord] = {
    "overdue": StatusWord(N_("Overdue"), "bad"),
    "due": StatusWord(N_("Due now"), "warn"),
    "coming": StatusWord(N_("Coming"), "info"),
    "done": StatusWord(N_("Done"), "good"),
    "past": StatusWord(N_("Passed"), "plain"),
    "unconfirmed": StatusWord(N_("Not confirmed"), "plain"),
}


def duty_tag(duty: Duty, state: DutyState) -> Tag:
    """A payment that is done says so in the word that every other page uses."""
    if duty.kind == "payment" and duty.standing and state == "done":
        return standing_tag(duty.standing)
    return _STATES[state].tag()


def duty_text(duty: Duty, *, with_sum: bool = False) -> str:
    """The title, with whatever makes its figure or its date uncertain."""
    text = duty.title
    if with_sum and duty.amount:
        text += f" — {wording.roubles(duty.amount)}"
    if duty.kind == "payment" and duty.payment and duty.payment.status == "estimate":
        text += f" ({_('Estimate').lower()})"
    if duty.kind == "payment" and duty.payment and duty.amount and not duty.issue.knows_position(duty.payment):
        text += " · " + _("on the whole issue: our position is not entered")
    if duty.with_bank:
        text += f" · {WORDS['with-bank'].tag().lower()} {wording.roubles(duty.with_bank)}"
    if duty.kind == "payment" and duty.standing and duty.standing.record.registers and duty.standing.left:
        text += f" · {standing_tag(duty.standing).lower()}"
        returned = duty.standing.record.summary.returned
        if duty.standing.state == "returned" and returned != duty.standing.left:
            text += f" {wording.roubles(returned)}"
        if duty.standing.state in ("to-send", "with-bank") and (held := duty.standing.record.summary.held):
            text += f" · {WORDS['held'].tag().lower()} {wording.roubles(held)}"
    unpaid = duty.standing if duty.kind == "payment" and duty.standing and duty.standing.left else None
    if unpaid and (funding := funding_tag(duty.issue, unpaid)):
        text += f" · {funding.lower()}"
    if duty.kind == "overpaid" and duty.standing:
        summary = duty.standing.record.summary
        if summary.overpaid_tax:
            text += " · " + _("tax in excess {amount}", amount=wording.roubles(summary.overpaid_tax))
        if summary.to_set_off == summary.overpaid:
            text += " · " + _("to be set off")
    if duty.forecast:
        text += f" ({_('forecast')})"
    if not duty.issue.reference.calendar.is_known(duty.date):
        text += " *"
    return text


def _is_ours_to_pay(duty: Duty, listed: Collection[tuple[int, str]]) -> bool:
    """Each rouble counts once: a payment's sum takes in its difference and, until it is approved, its tax."""
    if duty.kind == "changed" and duty.standing:
        return duty.standing.unapproved > 0 and (duty.issue.id, duty.subject) not in listed
    return duty.kind == "payment" or (duty.with_bank is not None and not duty.done)


def agenda_report(
    duties: Sequence[Duty], states: Sequence[DutyState] = (), dates: tuple[date, date] | None = None, subject: str = ""
) -> Report:
    """With no states there is no book to ask, so nothing is called done or overdue."""
    columns = (
        Column(_("Status"), "id", media=EVERYWHERE if states else ()),
        Column(_("Date"), "date"),
        Column(_("Issue"), media=() if subject else EVERYWHERE),
        Column(_("Event")),
        Column(_("Left to pay, ₽") if states else _("Amount, ₽"), "money", total=True),
        Column(_("Comes from"), media=OFF_SCREEN),
    )
    rows: list[Row] = []
    listed = {(duty.issue.id, duty.subject) for duty in duties if duty.kind == "payment"}
    for place, duty in enumerate(duties):
        to_pay = _is_ours_to_pay(duty, listed)
        text, amount = duty_text(duty, with_sum=not to_pay), or_unset(duty.amount) if to_pay else None
        state = duty_tag(duty, states[place]) if states else None
        rows.append((state, duty.date, duty.whose, text, amount, duty.source))
    facts = [(_("Dates"), wording.span(*dates))] if dates else []
    facts.append((_("Issue"), subject or _("All issues")))
    notes = []
    if any(not duty.issue.reference.calendar.is_known(duty.date) for duty in duties):
        notes.append(provisional_note())
    return Report(_("Calendar"), columns, rows, facts, notes, keys=duties, subject=subject or facts[0][1])
