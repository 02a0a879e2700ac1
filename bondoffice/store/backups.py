"""Copies of a book, in a folder beside it. Each is a whole book that opens by itself."""

import shutil
import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import Literal

from bondoffice.core.common.problems import InputError
from bondoffice.files import replacing, write_failure
from bondoffice.store import faults

BackupKind = Literal["daily", "before-upgrade", "before-restore"]
KEPT: dict[BackupKind, int] = {"daily": 14, "before-upgrade": 5, "before-restore": 5}


def folder_of(book: Path) -> Path:
    return book.with_name(f"{book.name}.backups")


def backups_of(book: Path) -> list[Path]:
    """Newest first."""
    return sorted(
        folder_of(book).glob("*.bondoffice"), key=lambda path: (path.stat().st_mtime_ns, path.name), reverse=True
    )


def copy_to(connection: sqlite3.Connection, target: Path) -> None:
    try:
        with replacing(target) as scratch, closing(sqlite3.connect(scratch)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")
            connection.backup(copy)
    except sqlite3.Error as error:
        raise faults.explained(error, target) or error from None


def make_folder(book: Path) -> Path:
    folder = folder_of(book)
    try:
        # As open as the book itself: private by default, shared if the book has been shared.
        mode = (book.stat().st_mode if book.exists() else 0o600) & 0o666
        folder.mkdir(mode | (mode & 0o444) >> 2, exist_ok=True)
    except OSError as error:
        raise InputError(write_failure(error)).within(folder) from None
    return folder


def place_for(book: Path, kind: BackupKind, stamp: object = None) -> Path:
    return make_folder(book) / f"{kind}-{stamp or f'{datetime.now():%Y-%m-%d-%H%M%S-%f}'}.bondoffice"


def rotate(book: Path, kind: BackupKind) -> None:
    old = [path for path in backups_of(book) if path.name.startswith(kind)][KEPT[kind] :]
    for path in (*old, *folder_of(book).glob("~bondoffice-*")):
        with suppress(OSError):
            path.unlink()


def keep(connection: sqlite3.Connection, book: Path, kind: BackupKind, stamp: object = None) -> None:
    copy_to(connection, place_for(book, kind, stamp))
    rotate(book, kind)


def require_good(backup: Path) -> None:
    if not backup.is_file():
        raise faults.not_a_book(backup)
    with closing(sqlite3.connect(backup)) as connection:
        if not faults.version_of(connection, backup):
            raise faults.not_a_book(backup)
        faults.require_sound(connection, backup)


def last_good(book: Path) -> Path | None:
    for backup in backups_of(book):
        with suppress(InputError, sqlite3.Error):
            require_good(backup)
            return backup
    return None


def restore(book: Path, backup: Path) -> None:
    """The caller holds the book's lock. What is replaced is kept, damaged or not."""
    require_good(backup)
    if book.exists():
        with replacing(place_for(book, "before-restore")) as scratch:
            shutil.copyfile(book, scratch)
    with replacing(book) as scratch:
        shutil.copyfile(backup, scratch)
        if book.exists():
            shutil.copymode(book, scratch)
        book.with_name(f"{book.name}-journal").unlink(missing_ok=True)  # it would be played back into the copy
    rotate(book, "before-restore")


def batches_in(backup: Path) -> set[str]:
    """Their uids. A book of an older format has none until it is upgraded."""
    with closing(sqlite3.connect(backup)) as connection, suppress(sqlite3.OperationalError):
        return {uid for (uid,) in connection.execute("SELECT uid FROM batches")}
    return set()
