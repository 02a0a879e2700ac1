"""Loading a payment's holder list, and entering our position."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.ledger.register import reconcile
from bondoffice.core.life.events import Position
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.i18n import _
from bondoffice.readers.lists import HOLDERS
from bondoffice.services.desk import Desk
from bondoffice.services.holders import holders_of, list_for, previous_list, reuse_previous, save_list
from bondoffice.ui.importing import import_list
from bondoffice.ui.operations.dialog import record_operation
from bondoffice.ui.widgets.basics import Handler
from bondoffice.ui.widgets.messages import confirm, toast
from bondoffice.ui.widgets.runner import run as slowly


def load_list(
    parent: QWidget, desk: Desk, issue: Issue, payment: Payment, *, edit: bool = False, path: Path | None = None
) -> None:
    current = list_for(desk, issue, payment)
    records = None
    if edit:
        records = slowly(parent, _("Working…"), lambda: holders_of(desk, current.set_id)) if current else []
    title = _("Holders of {issue} on {day}", issue=issue.terms.short_name, day=wording.day(payment.record_date))
    found = import_list(
        parent,
        desk,
        HOLDERS,
        title=title,
        path=path,
        records=records,
        check=lambda holders: reconcile(issue, payment, holders),
    )
    if found and found.as_of and found.as_of != payment.record_date:
        text = _("The list's title says it is of {listed}, but the record date is {day}.")
        if not confirm(
            parent,
            text.format(listed=wording.day(found.as_of), day=wording.day(payment.record_date)),
            _("Accept the list"),
        ):
            return
    if found and not slowly(parent, _("Saving…"), lambda: save_list(desk, issue, payment, found.records, found.source)):
        toast(parent, _("This list is already loaded. Nothing was changed."))


def set_position(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> None:
    record_operation(parent, desk, issue.id, Position, day=payment.record_date, bonds=issue.serviced(payment))


def list_actions(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> list[tuple[str, Handler]]:
    typed = _("Edit the list…") if list_for(desk, issue, payment) else _("Type it in…")
    actions: list[tuple[str, Handler]] = [
        (_("Load a list…"), lambda: load_list(parent, desk, issue, payment)),
        (typed, lambda: load_list(parent, desk, issue, payment, edit=True)),
    ]
    if previous_list(desk, issue, payment):
        reuse = partial(reuse_previous, desk, issue, payment)
        actions.append((_("Use the previous list"), lambda: slowly(parent, _("Saving…"), reuse)))
    return actions
