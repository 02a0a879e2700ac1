"""Changing the key rate and the calendar. A change is first a proposal, so its effects can be shown."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import between
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.life.payment_changes import PaymentChange, payment_changes
from bondoffice.core.market.key_rate import KeyRates, RateChange, first_gap, merged
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.workdays import DayKind, WorkCalendar
from bondoffice.i18n import N_, _
from bondoffice.progress import tracked
from bondoffice.readers import key_rate_service
from bondoffice.readers.calendar_file import read_calendar
from bondoffice.readers.shipped import shipped_reference
from bondoffice.services.desk import Desk
from bondoffice.services.past import keep_settled_figures
from bondoffice.store import reference as stored


@dataclass(frozen=True)
class RateEntry:
    effective: date
    rate: Decimal


@dataclass(frozen=True)
class DayEntry:
    day: date
    kind: DayKind
    depository_open: bool = False


@dataclass(frozen=True)
class OneDay:
    day: date


@dataclass(frozen=True)
class LoadedYear:
    """`rewritten` are the days that change in a year the book already knows."""

    year: int
    proposal: Reference
    rewritten: list[Change]


def _with_rates(desk: Desk, changes: dict[date, Decimal], known_through: date) -> Reference:
    if not changes:
        raise InputError(_("The key rate needs at least one row. Change this one instead."))
    return Reference(
        desk.reference.calendar, KeyRates(tuple(RateChange(*item) for item in sorted(changes.items())), known_through)
    )


def with_rate(desk: Desk, entry: RateEntry, replacing: date | None = None) -> Reference:
    """Adding a change says nothing of the days before it, so it leaves "known through" where it is."""
    refuse_errors(between(entry.rate, 0, 100, "rate"))
    rates = desk.reference.key_rates
    kept = {day: rate for day, rate in rates.changes if day != replacing}
    return _with_rates(desk, kept | {entry.effective: entry.rate}, rates.known_through)


def without_rate(desk: Desk, effective: date) -> Reference:
    rates = desk.reference.key_rates
    return _with_rates(desk, {day: rate for day, rate in rates.changes if day != effective}, rates.known_through)


def confirmed_through(desk: Desk, day: date) -> Reference:
    if day > desk.today:
        raise refusal(
            _("Nobody can confirm a future rate. Enter {day} or earlier.", day=wording.day(desk.today)), "day"
        )
    return _with_rates(desk, dict(desk.reference.key_rates.changes), day)


def with_day(desk: Desk, entry: DayEntry) -> Reference:
    calendar = desk.reference.calendar.with_day(entry.day, entry.kind, entry.depository_open)
    return Reference(calendar, desk.reference.key_rates)


def with_year_confirmed(desk: Desk, year: int) -> Reference:
    calendar = desk.reference.calendar
    return Reference(calendar.with_year(year, calendar.exceptions(year)), desk.reference.key_rates)


def with_rate_table(desk: Desk, rows: Sequence[tuple[date, Decimal]]) -> tuple[Reference, str]:
    """The proposal, and remarks if the table leaves a gap or ends at odds with the book."""
    calendar, rates, daily = desk.reference.calendar, desk.reference.key_rates, dict(rows)
    proposed = merged(rates, daily, calendar, desk.today)
    remarks = (_gap_remark(desk, daily), _ending_remark(rates, proposed, max(daily)))
    return Reference(calendar, proposed), "\n\n".join(filter(None, remarks))


def _gap_remark(desk: Desk, daily: dict[date, Decimal]) -> str:
    rates = desk.reference.key_rates
    gap = first_gap(rates, daily, desk.reference.calendar)
    if gap is None:
        return ""
    if gap <= rates.known_through:
        return _(
            "The table has no row for {gap}, so it would erase the book's change of that day. "
            "Load a table with every business day in it.",
            gap=wording.day(gap),
        )
    return _(
        "There is no rate for {gap}, so the rate stays known only through {known}. Load a table from that day on.",
        gap=wording.day(gap),
        known=wording.day(rates.known_through),
    )


def _ending_remark(before: KeyRates, after: KeyRates, last: date) -> str:
    """A table's last rate runs on past its end, over days that the book counts as known."""
    next_day = last + timedelta(1)
    if not before.dates[0] <= next_day <= before.known_through or before.on(next_day) == after.on(next_day):
        return ""
    return _(
        "The table ends on {last} at {new}, and that will replace the book's {old} on the days after it too. "
        "To be sure of them, load a table that reaches {known}.",
        last=wording.day(last),
        new=wording.percent(after.on(next_day)),
        old=wording.percent(before.on(next_day)),
        known=wording.day(before.known_through),
    )


def service_address(desk: Desk) -> str:
    return str(desk.setting("key_rate_address", key_rate_service.ADDRESS))


def set_service_address(desk: Desk, address: str) -> None:
    address = address or key_rate_service.ADDRESS
    key_rate_service.check_address(address)
    with desk.action(N_("Changed the key-rate service's address")) as action:
        action.changes = [Change(N_("Address"), service_address(desk), address)]
        desk.book.put_setting("key_rate_address", address)


def with_service_rates(desk: Desk) -> Reference:
    # Reaching back past the longest holiday means a good reply is never empty.
    first = min(desk.reference.key_rates.known_through, desk.today) - timedelta(14)
    rows = key_rate_service.fetch_key_rates(service_address(desk), first, desk.today)
    if gap := _gap_remark(desk, dict(rows)):
        raise InputError(_("The service's reply has a gap. Nothing was changed."), gap)
    proposal, _remarks = with_rate_table(desk, rows)
    return proposal


def with_calendar_file(desk: Desk, path: Path) -> LoadedYear:
    year, days = read_calendar(path)
    # The format has no word for the decree days of 2020–2021. It calls them days off, but payments were due on them.
    for source in (shipped_reference().calendar, desk.reference.calendar):
        days |= {day: kind for day, kind in source.exceptions(year).items() if kind == "decree"}
    proposal = Reference(desk.reference.calendar.with_year(year, days), desk.reference.key_rates)
    rewritten = changes_of(desk.reference, proposal) if year in desk.reference.calendar.years else []
    return LoadedYear(year, proposal, rewritten)


def effects_of(desk: Desk, proposal: Reference) -> list[PaymentChange]:
    found: list[PaymentChange] = []
    for issue in tracked(desk.issues(), len(desk.issues()), step=20):
        try:
            found += payment_changes(issue, replace(issue, reference=proposal))
        except InputError as error:
            raise error.within(issue.terms.name) from None
    return found


def _day_word(calendar: WorkCalendar, day: date) -> str:
    if calendar.days.get(day) == "decree":
        return N_("Non-working by decree")
    if calendar.is_working(day):
        return N_("Working day")
    return N_("Day off (the depository is open)") if day in calendar.depository_open else N_("Day off")


def changes_of(before: Reference, after: Reference) -> list[Change]:
    old, new = dict(before.key_rates.changes), dict(after.key_rates.changes)
    changes: list[Change] = [Change(str(day), old.get(day), new.get(day)) for day in sorted(old | new)]
    changes.append(Change(N_("Known through"), before.key_rates.known_through, after.key_rates.known_through))
    calendars = before.calendar, after.calendar
    years = after.calendar.years - before.calendar.years
    days = {day for c in calendars for day in (*c.days, *c.depository_open)}
    days |= {day for year in years for day in before.calendar.exceptions(year)}
    changes += [Change(str(day), _day_word(calendars[0], day), _day_word(calendars[1], day)) for day in sorted(days)]
    changes += [Change(N_("Calendar confirmed for"), None, str(year)) for year in sorted(years)]
    return [change for change in changes if change.before != change.after]


def save_reference(desk: Desk, proposal: Reference) -> None:
    if proposal == desk.reference:
        return
    effects_of(desk, proposal)
    rates = proposal.key_rates != desk.reference.key_rates
    with desk.action(N_("Changed the key rate") if rates else N_("Changed the production calendar")) as action:
        action.changes = changes_of(desk.reference, proposal)
        for issue in desk.issues():
            keep_settled_figures(desk, issue, replace(issue, reference=proposal))
        stored.save(desk.book, proposal)
