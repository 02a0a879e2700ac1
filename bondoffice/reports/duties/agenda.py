"""The calendar of duties as a list."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.duties.duty import Duty, DutyState
from bondoffice.i18n import N_, _
from bondoffice.reports.accounts.cash import sums_of
from bondoffice.reports.common.model import (
    EVERYWHERE,
    OFF_SCREEN,
    Cell,
    Column,
    Report,
    Row,
    StatusWord,
    Tag,
    money_columns,
)
from bondoffice.reports.common.states import WORDS, funding_tag, standing_tag
from bondoffice.reports.duties.plan import Entry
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
    """A payment that is done, or has only tax to give back, says so in the word that every other page uses."""
    if duty.kind == "payment" and duty.standing and (state == "done" or duty.standing.only_tax_goes_back):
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
    if duty.waits:
        text += f" · {duty.waits}"
    if duty.with_bank:
        text += f" · {WORDS['with-bank'].tag().lower()} {wording.roubles(duty.with_bank)}"
    if duty.kind == "payment" and duty.standing and duty.standing.record.registers and duty.standing.left:
        text += f" · {_('tax refund') if duty.standing.only_tax_goes_back else standing_tag(duty.standing).lower()}"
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
            text += " · " + _("tax lowered by {amount}", amount=wording.roubles(summary.overpaid_tax))
        if summary.to_set_off == summary.overpaid:
            text += " · " + _("to be set off")
    if duty.forecast:
        text += f" ({_('forecast')})"
    if not duty.issue.reference.calendar.is_known(duty.date):
        text += " *"
    return text


def moved_note(duty: Duty) -> str:
    return _("moved from {day}, a day off", day=wording.day(duty.moved_from)) if duty.moved_from else ""


def entry_text(entry: Entry) -> str:
    """A sum that is not our cash on that day is only mentioned."""
    text = duty_text(entry.duty, with_sum=not entry.cash)
    if entry.cash and entry.cash.may_be_called:
        text += f" — {_('up to {amount}', amount=wording.roubles(entry.cash.may_be_called))}"
    elif entry.cash and entry.cash.coupon == "assumed":
        text += f" ({_('at the last rate')})"
    elif entry.sent_on:
        text += " · " + _("counted on {day}", day=wording.day(entry.sent_on))
    return text


def _report(duties: Sequence[Duty], columns: Sequence[Column], rows: Sequence[Row], subject: str) -> Report:
    provisional = any(not duty.issue.reference.calendar.is_known(duty.date) for duty in duties)
    about = [Column(_("Date"), "date"), Column(_("Issue"), media=() if subject else EVERYWHERE), Column(_("Event"))]
    columns = [columns[0], *about, *columns[1:], Column(_("Comes from"), media=OFF_SCREEN)]
    facts, notes = [(_("Issue"), subject or _("All issues"))], [provisional_note()] if provisional else []
    return Report(_("Calendar"), columns, rows, facts, notes, keys=duties, subject=subject)


def _dated(report: Report, dates: tuple[date, date] | None) -> Report:
    facts = [*([(_("Dates"), wording.span(*dates))] if dates else []), *report.facts]
    return replace(report, facts=facts, subject=report.subject or facts[0][1])


def agenda_report(duties: Sequence[Duty], dates: tuple[date, date] | None = None, subject: str = "") -> Report:
    """From the terms alone: there is no book to ask, so nothing is called done or overdue."""
    rows: list[Row] = []
    for duty in duties:
        to_pay = duty.kind == "payment"
        amount = or_unset(duty.amount) if to_pay else None
        rows.append((None, duty.date, duty.whose, duty_text(duty, with_sum=not to_pay), amount, duty.source))
    columns = [Column(_("Status"), "id", media=()), *money_columns(_("Amount, ₽"))]
    return _dated(_report(duties, columns, rows, subject), dates)


def entries_report(entries: Sequence[Entry], dates: tuple[date, date] | None = None, subject: str = "") -> Report:
    """A list with no dates or issue of its own mixes arrears with parts of two months, so it has no total."""
    sums = sums_of([entry.cash for entry in entries if entry.cash])
    titles = {"left": _("Left to pay, ₽"), "arrears": _("Arrears, ₽"), "paid": _("Paid, ₽")}
    shown = [name for name in titles if name == "left" or getattr(sums, name)]
    rows: list[Row] = []
    for entry in entries:
        duty, line, text = entry.duty, entry.cash, entry_text(entry)
        cells: list[Cell] = [(getattr(line, name) or None) if line else None for name in shown]
        if not (dates or subject):
            cells = [(line.left + line.arrears or None) if line else None]
        elif moved := moved_note(duty):
            text += f" · {moved}"
        if line and line.whole is None:
            cells[0] = or_unset(None)
        elif line and line.whole and not any(cells):
            text += f" — {wording.roubles(line.whole)}"
        rows.append((duty_tag(duty, entry.state), duty.date, duty.whose, text, *cells, duty.source))
    money = money_columns(*map(titles.__getitem__, shown)) if dates or subject else [Column(titles["left"], "money")]
    columns = [Column(_("Status"), "id"), *money]
    return _dated(_report([entry.duty for entry in entries], columns, rows, subject), dates)
