"""Settling people's tax for a year or leaving it, and mending a status for the year."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.holders import TAX_STATUSES, TaxStatus
from bondoffice.core.tax.withholding import PEOPLE
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import Column, Report, money_columns
from bondoffice.services.approval.settle_tax import (
    GapLine,
    gap_lines,
    may_have_become_resident,
    plan_for,
    settle_several,
    settle_tax,
)
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.tax.differences import differences_of, leave, mend_status
from bondoffice.ui.widgets.form_dialog import REASON, FormDialog, Reason
from bondoffice.ui.widgets.messages import choose
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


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
        effect = _("A claim is owed by the holder, and counts as withheld once they pay it in.")
        if year >= desk.today.year:
            effect += " " + _("It is not needed if they have another payment this year: that one makes it up.")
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


def _plan_report(desk: Desk, lines: Sequence[GapLine]) -> Report:
    titles = ledger.titles_of(desk, {item.obligation_id for item in lines})
    columns = [Column(_("Holder")), Column(_("Payment")), Column(_("To account"), "id")]
    rows = [
        (
            item.entitlement.line.holder.name,
            titles[item.obligation_id],
            *((item.payee.account or "—", -item.tax, None) if item.tax < 0 else (None, None, item.tax)),
        )
        for item in lines
    ]
    return Report(_("Tax to settle"), [*columns, *money_columns(_("To refund, ₽"), _("To claim, ₽"))], rows)


def ask_to_settle_several(parent: QWidget, desk: Desk, holder_ids: Sequence[int], year: int) -> None:
    lines, apart = run(parent, _("Working…"), lambda: plan_for(desk, holder_ids, year))
    texts = []
    if any(item.tax < 0 for item in lines):
        texts.append(_("Refunds go with the next orders that you export."))
    if any(item.tax > 0 for item in lines):
        texts.append(_("A claim is owed by the holder, and counts as withheld once they pay it in."))
    if apart:
        names = [own.holder.name for (_key, n), own in ledger.tax_years_of(desk, apart, year).items() if n == year]
        texts.append(
            _("These need a look of their own, so settle them one by one: {names}.", names=wording.first_few(names))
        )
    if not lines:
        raise InputError(*texts)

    def save(typed: Plain) -> None:
        run(parent, _("Saving…"), lambda: settle_several(desk, year, lines, in_the_record=bool(typed.get("record"))))

    table, record = ReportTable(toolbar=False), Field("record", N_("Only correct the record"), "flag", 6)
    table.set_report(_plan_report(desk, lines))
    table.setMinimumHeight(280)
    fields = [record] if all(item.recorded_on for item in lines) else []
    title = _("Settle the tax for {year}", year=year)
    dialog = FormDialog(parent, title, fields, save, text=" ".join(texts), verb=_("Approve"), extra=[table], grave=True)
    dialog.resize(1100, 440)
    dialog.ask()


def ask_to_leave(parent: QWidget, desk: Desk, holder_ids: Sequence[int], year: int) -> None:
    shown = differences_of(desk, holder_ids, year)
    over, short = (total(abs(item.amount) for item in shown if (item.amount > 0) == side) for side in (False, True))
    texts = [
        text.format(amount=wording.roubles(amount))
        for text, amount in (
            (_("{amount} stays withheld in excess, as when the tax office refunds it."), over),
            (_("{amount} stays not withheld, and is reported in line 170 of 6-NDFL."), short),
        )
        if amount
    ]
    texts.append(_("No money moves. It goes off Today until its sum changes."))

    def save(typed: Plain) -> None:
        reason = decode(Reason, typed).reason
        run(parent, _("Saving…"), lambda: leave(desk, shown, reason))

    FormDialog(parent, _("Leave the difference"), [REASON], save, text=" ".join(texts), verb=_("Leave it")).ask()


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
