"""Copies of a book, in a folder beside it. Each is a whole book, with a mark inside that says it is a copy."""

import json
import os
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

from bondoffice.core.common.problems import InputError
from bondoffice.files import overwriting, replacing, write_failure
from bondoffice.store.book import faults

BackupKind = Literal["daily", "before-upgrade", "before-restore"]
KEPT: dict[BackupKind, int] = {"daily": 14, "before-upgrade": 5, "before-restore": 5}
_ABANDONED = 86_400  # seconds; a younger scratch file may be a colleague's work
_MARK = "backup_of"  # a key of the settings, which every format has


class Origin(NamedTuple):
    """Of which book a backup is, and when it was made."""

    book: Path
    made: datetime


def is_in_a_backups_folder(path: Path) -> bool:
    return path.parent.suffix == ".backups" and path.name.startswith(tuple(KEPT))


def origin_of(connection: sqlite3.Connection, path: Path) -> Origin | None:
    """None for a book in use. The place comes first: the folder moves with its book, and release 2 left no mark."""
    origin = None
    for (text,) in connection.execute("SELECT value FROM settings WHERE key = ?", [_MARK]).fetchall():
        book, made = json.loads(text)
        origin = Origin(Path(book), datetime.fromisoformat(made))
    if is_in_a_backups_folder(path):
        return Origin(
            path.parent.with_suffix(""), origin.made if origin else datetime.fromtimestamp(path.stat().st_mtime)
        )
    return origin


def _mark(copy: sqlite3.Connection, book: Path) -> None:
    with copy:
        text = json.dumps([str(book), datetime.now().isoformat()])
        copy.execute("INSERT OR IGNORE INTO settings (key, value) VALUES (?, ?)", [_MARK, text])


@contextmanager
def _opened(scratch: Path, target: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(scratch)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")
            yield copy
    except sqlite3.Error as error:
        raise faults.explained(error, target) or error from None


def folder_of(book: Path) -> Path:
    return book.with_name(f"{book.name}.backups")


def backups_of(book: Path) -> list[Path]:
    """Newest first."""
    dated = []
    for path in folder_of(book).glob("*.bondoffice"):
        with suppress(FileNotFoundError):  # a colleague has just removed an old one
            dated.append((path.stat().st_mtime_ns, path))
    return [path for _made, path in sorted(dated, reverse=True)]


def copy_to(connection: sqlite3.Connection, book: Path, target: Path) -> None:
    with replacing(target) as scratch, _opened(scratch, target) as copy:
        connection.backup(copy)
        _mark(copy, book)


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
            if path in old or time.time() - path.stat().st_mtime > _ABANDONED:
                path.unlink()


def keep(connection: sqlite3.Connection, book: Path, kind: BackupKind, stamp: object = None) -> None:
    target = place_for(book, kind, stamp)
    with overwriting(target) as scratch, _opened(scratch, target) as copy:
        connection.backup(copy)
        _mark(copy, book)
    rotate(book, kind)


def require_good(backup: Path) -> None:
    if not (backup.is_file() and backup.stat().st_size):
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


def unmark(copy: sqlite3.Connection) -> None:
    copy.execute("DELETE FROM settings WHERE key = ?", [_MARK])


@contextmanager
def held(connection: sqlite3.Connection) -> Iterator[None]:
    """Nobody else reads or writes the book meanwhile. SQLite's backup cannot run inside a transaction of ours."""
    connection.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
    try:
        yield
    finally:
        connection.executescript("PRAGMA locking_mode = NORMAL; SELECT count(*) FROM sqlite_master")


def restore_over_damage(book: Path, source: sqlite3.Connection) -> None:
    """The damaged file is kept just as it was, and then emptied, since SQLite cannot write into it."""
    try:
        if book.exists():
            with replacing(place_for(book, "before-restore")) as scratch:
                shutil.copyfile(book, scratch)
        book.touch(0o600)
        os.truncate(book, 0)
        book.with_name(f"{book.name}-journal").unlink(missing_ok=True)
    except OSError as error:
        raise InputError(write_failure(error)).within(book) from None
    with closing(sqlite3.connect(book)) as connection:
        source.backup(connection)
    rotate(book, "before-restore")
