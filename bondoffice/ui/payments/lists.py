"""Loading a payment's holder list, and entering our position."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.ledger.register import reconcile
from bondoffice.core.life.events import Position
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import Holder
from bondoffice.i18n import _
from bondoffice.readers.lists import HOLDERS
from bondoffice.readers.lists.table.issue_marks import mark_of, owner_of
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger.holder_lists import (
    holders_of,
    list_for,
    payment_awaiting,
    previous_list,
    reuse_previous,
    save_list,
)
from bondoffice.ui.importing import Imported, import_list
from bondoffice.ui.importing.pending_list import PendingList
from bondoffice.ui.operations.dialog import record_operation
from bondoffice.ui.widgets.basics import Handler
from bondoffice.ui.widgets.messages import confirm, inform, toast
from bondoffice.ui.widgets.runner import run as slowly


def load_list(
    parent: QWidget, desk: Desk, issue: Issue, payment: Payment, *, edit: bool = False, path: Path | None = None
) -> None:
    current = list_for(desk, issue, payment)
    records = None
    if edit:
        records = slowly(parent, _("Working…"), lambda: holders_of(desk, current.set_id)) if current else []
    found = _load(parent, desk, issue, payment, path=path, records=records)
    if found and found.shared:
        _offer_to_others(parent, desk, found.shared, found.as_of or payment.record_date, issue.terms.issuer)


def _load(parent: QWidget, desk: Desk, issue: Issue, payment: Payment, **source: Any) -> Imported[Holder] | None:
    found = import_list(
        parent,
        desk,
        HOLDERS,
        title=_("Holders of {issue} on {day}", issue=issue.terms.short_name, day=wording.day(payment.record_date)),
        check=lambda holders: reconcile(issue, payment, holders),
        issue=mark_of(issue.terms),
        **source,
    )
    if found is None:
        return None
    arguments = desk, issue, payment, found.records, found.source, found.as_of
    if not slowly(parent, _("Saving…"), lambda: save_list(*arguments)):
        toast(parent, _("This list is already loaded. Nothing was changed."))
    return found


def _offer_to_others(parent: QWidget, desk: Desk, shared: PendingList[Holder], day: date, issuer: str) -> None:
    homeless, offered = [], set()
    for mark in shared.reading.other_issues:
        issue = owner_of(mark, desk.issues(), issuer)
        payment = payment_awaiting(issue, day) if issue else None
        if issue is None or payment is None:
            homeless.append(str(mark))
        elif issue.id not in offered:
            offered.add(issue.id)
            text = _(
                "The file also lists the holders of {issue}. Load them for “{payment}”, whose record date is {day}?",
                issue=issue.terms.short_name,
                payment=payment.title,
                day=wording.day(payment.record_date),
            )
            if confirm(parent, text, _("Load them…")):
                _load(parent, desk, issue, payment, again=shared)
    if homeless:
        text = _("Not loaded: {issues}. The book has no one such issue with a record date near {day}.")
        inform(parent, text.format(issues=", ".join(homeless), day=wording.day(day)))


def set_position(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> None:
    # The list's own total is no default: the position is there to check the list against.
    known = issue.terms.position is not None or issue.events(Position)
    bonds = issue.serviced(payment) if known else None
    record_operation(parent, desk, issue.id, Position, day=payment.record_date, bonds=bonds)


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
