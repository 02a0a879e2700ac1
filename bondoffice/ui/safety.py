"""The window's side of backups and the book check."""

from datetime import date, datetime
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.paths import SUFFIX
from bondoffice.progress import Cancelled
from bondoffice.services import safety
from bondoffice.services.desk import Desk
from bondoffice.ui.widgets.basics import button, column, label, row
from bondoffice.ui.widgets.messages import ask_open, ask_save, confirm, toast
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


def _made(backup: Path) -> str:
    return f"{datetime.fromtimestamp(backup.stat().st_mtime):%d.%m.%Y %H:%M}"


def back_up(parent: QWidget, desk: Desk) -> None:
    if path := ask_save(parent, _("Back up"), f"{desk.book.path.stem} {desk.today}", SUFFIX):
        run(parent, _("Saving…"), lambda: safety.back_up(desk, path))
        toast(parent, _("Saved {name}", name=path.name))


def choose_backup(parent: QWidget, desk: Desk) -> Path:
    folder = safety.folder_of(desk.book.path)
    backup = ask_open(parent, _("Restore"), f"{_('Books')} (*{SUFFIX})", folder if folder.is_dir() else None)
    if backup is None:
        raise Cancelled
    run(parent, _("Working…"), lambda: safety.require_restorable(desk, backup))
    text = _(
        "Go back to the backup of {when}? Everything entered since leaves the book, marks of payment included. "
        "The present book is kept among the backups.",
        when=_made(backup),
    )
    if not confirm(parent, text, _("Restore")):
        raise Cancelled
    return backup


def recover(parent: QWidget, book: Path, today: date, error: InputError) -> Desk:
    """Offer the last good backup of a book that would not open."""
    backup = run(parent, _("Working…"), lambda: safety.last_good(book))
    if backup is None:
        raise error
    text = _(
        "{book} is damaged. Its last good backup is of {when}. Restore that? Whatever was entered since will have to "
        "be entered again; the damaged file is kept.",
        book=book.name,
        when=_made(backup),
    )
    if not confirm(parent, text, _("Restore")):
        raise Cancelled
    return run(parent, _("Working…"), lambda: safety.restore(book, backup, today))


def check_book(parent: QWidget, desk: Desk) -> None:
    report = run(parent, _("Working…"), lambda: safety.check_book(desk))
    dialog, table = QDialog(parent), ReportTable()
    dialog.setWindowTitle(report.title)
    table.set_report(report)
    verdict = label(report.facts[0][1], "heading", wrap=True)
    dialog.setLayout(column(verdict, (table, 1), row(None, button(_("Close"), dialog.reject)), margins=18))
    dialog.resize(900, 560)
    dialog.exec()
    dialog.deleteLater()
