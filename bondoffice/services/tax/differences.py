"""Deciding about a difference in tax: mending the status that causes it, or leaving it."""

from collections.abc import Collection, Sequence
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError, refusal
from bondoffice.core.parties.holders import TAX_STATUSES, TaxStatus
from bondoffice.core.tax.withholding import PEOPLE
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import Report
from bondoffice.reports.tax.differences import Unsettled, years_differences
from bondoffice.services.book.desk import Desk, changes_book, reads_book
from bondoffice.services.book.edits import changed_meanwhile
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import differences, reasons_left
from bondoffice.store.ledger import taxpayers
from bondoffice.store.ledger.taxpayers import Difference


def differences_of(desk: Desk, holder_ids: Collection[int], year: int) -> list[Difference]:
    wanted = set(holder_ids)
    return [item for item in differences(desk) if item.year == year and item.holder_id in wanted]


def _decide(desk: Desk, shown: Sequence[Difference], message: str, reason: str) -> None:
    now = {item[:3] for item in differences(desk)}
    if stale := [wording.roubles(abs(item.amount)) for item in shown if item[:3] not in now]:
        raise changed_meanwhile(stale)
    years = ledger.tax_years_of(desk, [item.holder_id for item in shown])
    names = [years[item.holder_id, item.year].holder.name for item in shown]
    with desk.action(message, names=wording.first_few(names), year=str(shown[0].year), reason=reason) as action:
        action.changes = [Change(name, None, abs(item.amount)) for name, item in zip(names, shown, strict=True)]
        taxpayers.leave(desk.book, shown, reason)


@changes_book
def leave(desk: Desk, shown: Sequence[Difference], reason: str) -> None:
    """They go off Today. No money moves, and the returns and certificates still show them."""
    require_reason(reason)
    if not shown:
        raise InputError(_("Choose a row in the table first."))
    _decide(desk, shown, N_("Left the tax difference of {names} for {year} ({reason})"), reason)


@changes_book
def take_up(desk: Desk, shown: Sequence[Difference]) -> None:
    left = reasons_left(desk)
    if not (own := [item for item in shown if item in left]):
        raise InputError(_("None of these differences has been left."))
    _decide(desk, own, N_("Put the tax difference of {names} for {year} back on Today"), "")


@changes_book
def mend_status(desk: Desk, holder_id: int, year: int, status: TaxStatus, reason: str) -> None:
    """It stands for the whole year, and for later lists of that year that repeat a wrong one."""
    known = ledger.tax_years_of(desk, [holder_id], year).get((holder_id, year))
    if known is None or known.holder.tax_status not in PEOPLE:
        raise InputError(_("This holder has no personal income in {year}.", year=year))
    if status not in PEOPLE or status not in desk.tax_table.rules_on(date(year, 12, 31)):
        raise refusal(_("No tax rate covers this status in {year}. Add one under Reference.", year=year), "status")
    require_reason(reason)
    listed = {status, *(lot.holder.tax_status for lot in known.lots)}
    message = N_("Set the tax status of {name} for {year} ({reason})")
    with desk.action(message, name=known.holder.name, year=str(year), reason=reason) as action:
        action.changes = [Change(N_("Tax status"), _(TAX_STATUSES[known.holder.tax_status]), _(TAX_STATUSES[status]))]
        taxpayers.mend_status(desk.book, known.lots[-1].ref.details_id, year, sorted(listed), status)
        taxpayers.note_for_recount(desk.book, [holder_id])


@reads_book
def differences_report(desk: Desk, year: int) -> Report:
    own, left = [item for item in differences(desk) if item.year == year], reasons_left(desk)
    years = ledger.tax_years_of(desk, [item.holder_id for item in own], year)
    rows = [Unsettled(i.holder_id, years[i.holder_id, year], i.found, left.get(i, "")) for i in own]
    return years_differences(year, rows)
