"""Telling a sound book from a damaged or foreign file, and SQLite's failures in the user's words."""

import sqlite3
from contextlib import suppress
from pathlib import Path

from bondoffice.core.common.problems import InputError, Problem
from bondoffice.file_kinds import kind_of_file
from bondoffice.file_uses import misplaced
from bondoffice.i18n import _
from bondoffice.store.upgrades import schema

_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_SIGNATURE = b"SQLite format 3\0"
_ID_AT = 68  # in the header


class Damaged(InputError):
    """The book cannot be trusted, and a backup should take its place."""


def damaged(path: Path) -> Damaged:
    return Damaged(Problem(_("The book is damaged. Restore it from a backup."), place=str(path)))


def not_a_book(path: Path) -> InputError:
    kind = kind_of_file(path)
    if kind in ("book", "unknown"):
        return InputError(_("This is not a BondOffice book. Choose a .bondoffice file.")).within(path)
    return misplaced(kind, "book").within(path)


def _unreadable(path: Path) -> InputError:
    """A book cut short still begins as a book does, for as far as it goes."""
    with suppress(OSError), path.open("rb") as file:
        head = file.read(_ID_AT + 4)
        if _SIGNATURE.startswith(head[: len(_SIGNATURE)]) and schema.APPLICATION_ID.to_bytes(4).startswith(
            head[_ID_AT:]
        ):
            return damaged(path)
    return not_a_book(path)


def explained(error: BaseException, path: Path) -> InputError | None:
    """None for a fault of the program's own."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in _DAMAGE:
        return damaged(path)
    if isinstance(error, OverflowError) or (code and "overflow" in str(error)):
        return InputError(_("The sums are too large to keep. Check the face, the quantity and the rate."))
    if isinstance(error, UnicodeEncodeError):
        return InputError(_("A text or a file's name has a broken character, so nothing was saved. Type it again."))
    message = {
        sqlite3.SQLITE_FULL: _("The disk is full, so nothing was saved. Free some space or choose another disk."),
        sqlite3.SQLITE_BUSY: _("Another program is using the book, so nothing was saved. Wait a moment and try again."),
    }.get(code)
    if code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
        message = _(
            "The book's drive is full, read-only or disconnected, so nothing was saved. Check it and try again."
        )
    return InputError(message).within(path) if message else None


def version_of(connection: sqlite3.Connection, path: Path) -> int:
    """The schema's version, 0 for a book just begun. It changes nothing, so a file that is refused stays untouched."""
    try:
        connection.execute("BEGIN")  # so that a colleague's save does not change the size meanwhile
        pages, page_size, application, version = (
            connection.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("page_count", "page_size", "application_id", "user_version")
        )
        size = path.stat().st_size
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF in _DAMAGE:
            raise _unreadable(path) from None
        raise explained(error, path) or error from None
    finally:
        connection.rollback()
    if application != schema.APPLICATION_ID:
        raise _unreadable(path)
    if size < pages * page_size:  # SQLite would read the rest of the last page as zeros
        raise damaged(path)
    if version > len(schema.STEPS):
        raise InputError(_("A newer BondOffice saved this book. Update the program to open it.")).within(path)
    return int(version)


def is_sound(connection: sqlite3.Connection) -> bool:
    return connection.execute("PRAGMA quick_check(1)").fetchall() == [("ok",)]


def require_sound(connection: sqlite3.Connection, path: Path) -> None:
    try:
        if not is_sound(connection):
            raise damaged(path)
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        raise explained(error, path) or damaged(path) from None
