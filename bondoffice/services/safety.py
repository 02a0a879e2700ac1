"""Backing the book up, restoring it, and checking it."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

from bondoffice.core.common import wording
from bondoffice.core.common.money import from_kopecks
from bondoffice.core.common.problems import InputError
from bondoffice.core.life.event_conflicts import require_consistent
from bondoffice.core.life.issue import Issue
from bondoffice.i18n import N_, _
from bondoffice.progress import tracked
from bondoffice.reports.model import Column, Report, Row, Tag
from bondoffice.services.desk import Desk
from bondoffice.services.registers import runs_of
from bondoffice.store import audit, backups
from bondoffice.store.backups import folder_of, last_good
from bondoffice.store.book import current_user
from bondoffice.store.faults import explained
from bondoffice.store.lock import Lock

__all__ = ["back_up", "check_book", "explained", "folder_of", "last_good", "require_restorable", "restore"]


def _require_other(desk: Desk, path: Path) -> None:
    if path.exists() and path.samefile(desk.book.path):
        raise InputError(_("That is the book itself. Choose another name.")).within(path)


def back_up(desk: Desk, target: Path) -> None:
    _require_other(desk, target)
    backups.copy_to(desk.book.db.conn, target)


def require_restorable(desk: Desk, backup: Path) -> None:
    desk.book.require_writable()
    _require_other(desk, backup)
    backups.require_good(backup)


def restore(book: Path, backup: Path, today: date) -> Desk:
    """The book must be closed. It is returned open."""
    lock = Lock(book, current_user())
    try:
        if lock.refusal:
            raise InputError(lock.refusal).within(book)
        backups.restore(book, backup)
    finally:
        lock.release()
    desk = Desk(book, today)
    with desk.action(N_("Restored the book from {file}"), file=backup.name):
        pass
    return desk


def _row(issue: str, what: str, faults: list[str]) -> Row:
    return issue, what, Tag(_("Mismatch"), "bad") if faults else Tag(_("Adds up"), "good"), " ".join(faults)


def _bond_faults(issue: Issue) -> Iterator[str]:
    try:
        require_consistent(issue)
    except InputError as error:
        yield str(error)
        return
    for day in (*(move.day for move in issue.moves), issue.schedule.maturity):
        if sum(balance := issue.balance(day)) != issue.terms.quantity or min(balance) < 0:
            yield f"{wording.day(day)}: {' + '.join(map(wording.count, balance))}"


def _run_faults(sums: audit.RunSums) -> Iterator[str]:
    message = _("{what}: expected {expected}, found {found}, a difference of {gap}.")
    for what, expected, found in (
        (_("Register"), sums.gross, sums.lines_gross),
        (_("Tax"), sums.tax, sums.lines_tax),
        (_("Transfers"), sums.gross, sums.transfers),
        (_("Paid"), sums.moved, sums.paid),
    ):
        if expected != found:
            figures = {"expected": expected, "found": found, "gap": found - expected}
            yield message.format(
                what=what, **{key: wording.money(from_kopecks(value)) for key, value in figures.items()}
            )
    if not sums.complete:
        yield _("Some of its lines are missing.")


def check_book(desk: Desk) -> Report:
    """Mismatches come first."""
    book, issues = desk.book, desk.issues()
    altered = [_("List {number} was altered.", number=number) for number in audit.altered_sets(book)]
    rows = [_row("", _("The book's file"), audit.file_faults(book)), _row("", _("Holder lists"), altered)]
    sums = audit.run_sums(book)
    for issue in tracked(issues, len(issues), 10):
        name = issue.terms.short_name
        rows.append(_row(name, _("Bonds over time"), list(_bond_faults(issue))))
        rows += (
            _row(name, f"{_('Register')}: {run.payment.title}", list(_run_faults(sums[run.id])))
            for run in runs_of(desk, issue.id)
        )
    columns = (Column(_("Issue")), Column(_("What was checked")), Column(_("Result"), "id"), Column(_("Details")))
    faulty = any(row[3] for row in rows)
    verdict = _("Something does not add up. Restore a backup, and check that.") if faulty else _("Everything adds up.")
    return Report(
        _("Book check"),
        columns,
        sorted(rows, key=lambda row: not row[3]),
        [(_("Result"), verdict)],
        subject=book.path.stem,
    )
