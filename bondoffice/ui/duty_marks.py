"""Asking when a duty was done, or up to which day an issue's past is settled."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import decode
from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.duty import Duty, Mark
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk
from bondoffice.services.duties import agenda

_RECENT = timedelta(14)  # a payment this fresh may well be still unpaid


def _ask_day(
    parent: QWidget, title: str, text: str, fields: Sequence[Field], day: date, then: Callable[[Mark], None]
) -> bool:
    from bondoffice.ui.widgets.form_dialog import FormDialog

    return FormDialog(
        parent, title, fields, lambda typed: then(decode(Mark, typed)), {"day": day}, text=text, verb=_("Confirm")
    ).ask()


def mark_done(parent: QWidget, desk: Desk, duties: Sequence[Duty]) -> bool:
    if not duties:
        raise InputError(_("Choose a row in the table first."))
    text = wording.first_few([f"{duty.whose} · {duty.title}" for duty in duties], 6, "\n")
    fields = [Field("day", N_("Done on"), "date"), Field("note", N_("Note"), "text", 6, N_("optional"))]
    return _ask_day(
        parent,
        _("Mark as done"),
        text,
        fields,
        desk.today,
        lambda mark: agenda.mark_done(desk, duties, mark.day, mark.note),
    )


def settle_history(parent: QWidget, desk: Desk, issue_id: int) -> None:
    text = _(
        "Every payment and deadline of {issue} before this day will count as met outside the book. "
        "Anything from this day on that is not done shows as overdue.",
        issue=desk.issue(issue_id).terms.name,
    )
    issue, day = desk.issue(issue_id), desk.today
    last = next((payment for payment in reversed(issue.payments) if payment.payment_date < day), None)
    if last and day - last.payment_date <= _RECENT:
        day = min(last.record_date, issue.funding_date(last))
        text += "\n\n" + _(
            "The day offered leaves “{payment}” of {day} open. If that is paid too, enter today.",
            payment=last.title,
            day=wording.day(last.payment_date),
        )
    fields = [Field("day", N_("Everything is settled before"), "date", 4)]
    _ask_day(
        parent, _("Settle the past"), text, fields, day, lambda mark: agenda.settle_before(desk, issue_id, mark.day)
    )
