"""Tax that was withheld in excess or not withheld, and mending the status that causes it."""

from datetime import date

from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError, refusal
from bondoffice.core.parties.holders import TAX_STATUSES, TaxStatus
from bondoffice.core.tax.withholding import PEOPLE
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import Report
from bondoffice.reports.tax.differences import years_differences
from bondoffice.services.book.desk import Desk, changes_book, reads_book
from bondoffice.services.ledger import ledger
from bondoffice.store.ledger import tax_lots, taxpayers
from bondoffice.store.ledger.taxpayers import Difference as Difference


def differences(desk: Desk) -> list[Difference]:
    """Money that was still unpaid at a year's end has moved to the next, with no action to recount it."""

    def find() -> list[Difference]:
        kept, moved = taxpayers.differences(desk.book), set(tax_lots.left_unpaid(desk.book, desk.today.year))
        days = {(item.holder_id, item.year): item.found for item in kept}
        now = taxpayers.differences_in(ledger.tax_years_of(desk, moved), date(desk.today.year, 1, 1))
        found = [item._replace(found=days.get((item.holder_id, item.year), item.found)) for item in now]
        return sorted([*found, *(item for item in kept if item.holder_id not in moved)])

    desk.derive_now()
    return desk.memo("tax-differences", find)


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
    ids = [item.holder_id for item in differences(desk) if item.year == year]
    years = ledger.tax_years_of(desk, ids, year)
    return years_differences(year, {key: years[key, year] for key in ids})
