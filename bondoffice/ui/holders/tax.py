"""Settling a person's tax for a year, and mending their status for it."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.holders import TAX_STATUSES, TaxStatus
from bondoffice.core.tax.withholding import PEOPLE
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.services.approval.settle_tax import gap_lines, may_have_become_resident, settle_tax
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.tax.differences import mend_status
from bondoffice.ui.widgets.form_dialog import REASON, FormDialog
from bondoffice.ui.widgets.messages import choose
from bondoffice.ui.widgets.runner import run


@dataclass(frozen=True)
class _Mended:
    year: int
    status: TaxStatus
    reason: str


def ask_to_settle(parent: QWidget, desk: Desk, holder_id: int, year: int) -> int | None:
    """The obligation that now has money to send or to get back, unless the user thinks better of it."""
    parts = gap_lines(desk, holder_id, year)
    titles = ledger.titles_of(desk, [item.obligation_id for item in parts])
    line, verb = _("{amount} to account {account}, as a correction of {payment}."), _("Approve the refund")
    effect = _("Export its order as usual. Whatever of this tax has gone to the budget reduces the next payment there.")
    if parts[0].tax > 0:
        line, verb = _("{amount} more tax on {payment}."), _("Claim it")
        effect = _(
            "The holder will owe it as an overpayment, and it counts as withheld once they pay it in. This is not "
            "needed if they have another payment this year: that one makes it up."
        )
    lines = [
        line.format(
            amount=wording.roubles(abs(item.tax)), account=item.payee.account or "—", payment=titles[item.obligation_id]
        )
        for item in parts
    ]
    texts = (parts[0].entitlement.line.holder.name, *lines, effect, may_have_become_resident(desk, holder_id, year))
    answers = [verb, _("Only correct the record")] if all(item.recorded_on for item in parts) else [verb]
    if (answer := choose(parent, "\n\n".join(filter(None, texts)), *answers)) is None:
        return None
    run(parent, _("Saving…"), lambda: settle_tax(desk, holder_id, year, parts, in_the_record=answer == 1))
    return parts[0].obligation_id


def ask_status(parent: QWidget, desk: Desk, holder_id: int, year: int | None = None) -> None:
    years = {number: own for (_key, number), own in ledger.tax_years_of(desk, [holder_id]).items()}
    if not years:
        raise InputError(_("No tax has been worked out for this holder yet."))
    year = year or max(years)

    def save(typed: Plain) -> None:
        asked = decode(_Mended, typed)
        run(parent, _("Saving…"), lambda: mend_status(desk, holder_id, asked.year, asked.status, asked.reason))

    fields = (
        Field("year", N_("Year"), "choice", 2, choices={str(number): str(number) for number in sorted(years)}),
        Field("status", N_("Tax status"), "choice", 4, choices={status: TAX_STATUSES[status] for status in PEOPLE}),
        REASON,
    )
    text = _("The whole year's tax is worked out again. What was withheld stays, and any difference goes on Today.")
    values = {"year": str(year), "status": years[year].holder.tax_status}
    FormDialog(parent, years[year].holder.name, fields, save, values, text=text).ask()
