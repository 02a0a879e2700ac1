"""Backing the book up and restoring it."""

from contextlib import closing, suppress
from datetime import date
from pathlib import Path

from bondoffice.core.common.problems import InputError
from bondoffice.i18n import N_, _
from bondoffice.services import lost_orders
from bondoffice.services.desk import Damaged, Desk
from bondoffice.store import backups
from bondoffice.store.backups import folder_of, last_good
from bondoffice.store.book import current_user
from bondoffice.store.faults import explained
from bondoffice.store.lock import Lock

__all__ = ["back_up", "explained", "folder_of", "last_good", "require_restorable", "restore"]


def _require_other(desk: Desk, path: Path) -> None:
    if path.exists() and path.samefile(desk.book.path):
        raise InputError(_("That is the book itself. Choose another name.")).within(path)


def back_up(desk: Desk, target: Path) -> None:
    _require_other(desk, target)
    desk.book.require_sound()
    backups.copy_to(desk.book.connection, target)


def require_restorable(desk: Desk, backup: Path) -> None:
    with suppress(Damaged):  # a restore is the cure for that
        desk.book.require_writable()
    _require_other(desk, backup)
    backups.require_good(backup)


def restore(book: Path, backup: Path, today: date) -> Desk:
    """The book must be closed. It is returned open."""
    book = book.resolve()
    backups.require_good(backup)
    if book.exists():
        with suppress(Damaged), closing(Desk(book, today)) as replaced:  # a damaged book leaves only its copies
            if not replaced.book.read_only:
                lost_orders.keep_copies_missing_from(replaced, backups.batches_in(backup))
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
