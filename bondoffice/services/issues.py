"""Adding, changing and removing issues."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import differences
from bondoffice.core.common.history import Change
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.life.event_conflicts import require_consistent
from bondoffice.core.life.issue import Issue
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.core.terms.validation import check_terms
from bondoffice.files import write_bytes
from bondoffice.i18n import N_, _
from bondoffice.readers.issue_file import issue_text
from bondoffice.services.desk import Desk
from bondoffice.services.ledger import active_registers, standings_of
from bondoffice.services.past import ADDED, keep_settled_figures
from bondoffice.store import documents, events, issues


def preview_issue(desk: Desk, terms: Terms, issue_id: int | None = None) -> Issue:
    """The issue as these terms would make it, or InputError."""
    refuse_errors(check_terms(terms))
    issue = replace(desk.issue(issue_id), terms=terms) if issue_id else Issue(terms, desk.reference)
    require_consistent(issue)
    return issue


def rewritten_past(desk: Desk, before: Issue, after: Issue) -> str:
    """A warning, if final payments that are past or approved come out differently."""
    now = {payment.key: payment for payment in after.payments}
    approved = {register.payment.key for register in active_registers(desk, before.id)}
    past = [p for p in before.payments if p.payment_date < desk.today or p.key in approved]
    past = [p for p in past if p.status == "final" and p != now.get(p.key)]
    past = [p for p in past if p.key not in now or p.figures() != now[p.key].figures()]
    if not past:
        return ""
    return _(
        "This also changes payments that are past or approved: {payments}. "
        "Together they were {old} and become {new}. Each will show the difference, to be paid or recovered.",
        payments=wording.first_few([p.title.lower() for p in past], 4),
        old=wording.roubles(total(p.amount or ZERO for p in past)),
        new=wording.roubles(total(now[p.key].amount or ZERO for p in past if p.key in now)),
    )


def require_new(desk: Desk, terms: Terms, issue_id: int | None = None) -> None:
    for other in (other for other in desk.issues() if other.id != issue_id):
        if other.terms.name.casefold() == terms.name.casefold():
            message = _("The book already has this issuer's series {series}. Use another.", series=terms.series)
            raise refusal(message, "series")
        if terms.isin and other.terms.isin == terms.isin:
            raise refusal(_("{issue} already has this ISIN. Correct it.", issue=other.terms.name), "isin")


def add_issue(desk: Desk, terms: Terms) -> int:
    """Inside an action."""
    issue_id = issues.add(desk.book, terms)
    events.mark(desk.book, issue_id, ADDED, desk.today)
    return issue_id


def save_issue(
    desk: Desk, terms: Terms, issue_id: int | None = None, files: Sequence[tuple[str, bytes, str]] = ()
) -> int:
    after = preview_issue(desk, terms, issue_id)
    require_new(desk, terms, issue_id)
    if issue_id is None:
        with desk.action(N_("Added the issue {issue}"), issue=terms.name) as action:
            action.issue_id = add_issue(desk, terms)
            for file in files:
                documents.add(desk.book, action.issue_id, *file)
        return action.issue_id
    new = [(name, data, text) for name, data, text in files if not documents.has(desk.book, issue_id, data)]
    changes = differences(desk.issue(issue_id).terms, terms)
    changes += [Change(N_("Document"), None, name) for name, _data, _text in new]
    if changes:
        with desk.action(N_("Changed the terms of {issue}"), issue_id, issue=terms.name) as action:
            action.changes = changes
            keep_settled_figures(desk, desk.issue(issue_id), after)
            issues.update(desk.book, issue_id, terms)
            for file in new:
                documents.add(desk.book, issue_id, *file)
    return issue_id


def delete_issue(desk: Desk, issue_id: int) -> None:
    overpaid = any(item.record.summary.overpaid for item in standings_of(desk, desk.issue(issue_id)))
    if active_registers(desk, issue_id) or overpaid:
        raise InputError(
            _("This issue has approved registers, which must be kept. Cancel them first if they are a mistake.")
        )
    with desk.action(N_("Deleted the issue {issue}"), issue_id, issue=desk.issue(issue_id).terms.name):
        issues.delete(desk.book, issue_id)


def export_issue(terms: Terms, path: Path) -> None:
    write_bytes(path, issue_text(terms).encode())


def kept_documents(desk: Desk, issue_id: int) -> dict[int, str]:
    return documents.names(desk.book, issue_id)


def kept_document(desk: Desk, document_id: int) -> tuple[str, bytes, str]:
    """Its name, its file and its text."""
    return documents.load(desk.book, document_id)
