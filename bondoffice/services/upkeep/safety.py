"""Backing the book up and restoring it."""

import shutil
from contextlib import closing, suppress
from datetime import date
from pathlib import Path

from bondoffice.core.common.problems import InputError
from bondoffice.files import scratch_folder
from bondoffice.i18n import N_, _
from bondoffice.services.bank import lost_orders
from bondoffice.services.book.desk import Damaged, Desk
from bondoffice.services.ledger import holds
from bondoffice.store.book import backups
from bondoffice.store.book.backups import folder_of, is_in_a_backups_folder, last_good
from bondoffice.store.book.faults import explained
from bondoffice.store.ledger import orders, sent_orders

__all__ = ["back_up", "explained", "folder_of", "last_good", "require_restorable", "restore", "restore_open_backup"]


def _require_other(desk: Desk, path: Path) -> None:
    if path.exists() and path.samefile(desk.book.path):
        raise InputError(_("That is the book itself. Choose another name.")).within(path)


def back_up(desk: Desk, target: Path) -> None:
    _require_other(desk, target)
    desk.book.require_sound()
    backups.copy_to(desk.book.connection, desk.book.path, target)


def require_restorable(desk: Desk, backup: Path) -> None:
    with suppress(Damaged):  # a restore is the cure for that
        desk.book.require_writable()
    _require_other(desk, backup)
    backups.require_good(backup)


def restore(book: Path, backup: Path, today: date) -> Desk:
    """Into the book's own file, so that colleagues who have it open simply see the change. It is returned open."""
    book = book.resolve()
    backups.require_good(backup)
    with closing(Desk(backup, today, as_copy=True)) as copy:
        with copy.changing(), copy.action(N_("Restored the book from {file}"), file=backup.name):
            backups.unmark(copy.book.connection)
        try:
            if not book.exists():
                raise Damaged
            with closing(Desk(book, today)) as replaced:
                _replace(replaced, copy)
        except Damaged:  # such a book leaves only its copies of orders
            backups.restore_over_damage(book, copy.book.connection)
    return Desk(book, today)


def _replace(replaced: Desk, copy: Desk) -> None:
    book = replaced.book
    if book.origin:  # a backup was copied over the book, and is only read
        raise Damaged
    book.require_writable()
    with book.explained(), backups.held(book.connection):
        replaced.catch_up()
        lost_orders.keep_copies_missing_from(replaced, {batch.uid for batch in orders.batches(copy.book)})
        holds.carry_over(replaced, copy)
        backups.keep(book.connection, book.path, "before-restore")
        copy.book.connection.backup(book.connection)


def restore_open_backup(backup: Desk, book: Path) -> Desk:
    """Make the backup on view a book: the one it came from, or one under a new name. The book is returned open."""
    assert backup.book.origin
    book, origin = book.resolve(), backup.book.origin.book.resolve()
    if is_in_a_backups_folder(book) or (book != origin and book.exists()):
        raise InputError(_("A book is never overwritten. Choose another name, or open it.")).within(book)
    if book != origin:
        sent_orders.carry_over(origin, book)
    # What is on view, not the file: the day's backup may have been made again since it was opened.
    scratch = scratch_folder("restore")
    try:
        copy = scratch / backup.book.path.name
        backups.copy_to(backup.book.connection, origin, copy)
        return restore(book, copy, backup.today)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
