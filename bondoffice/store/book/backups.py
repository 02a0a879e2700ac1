"""Copies of a book, in a folder beside it. Each is a whole book, with a mark inside that says it is a copy."""

import json
import shutil
import sqlite3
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
    return sorted(
        folder_of(book).glob("*.bondoffice"), key=lambda path: (path.stat().st_mtime_ns, path.name), reverse=True
    )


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


def restore(book: Path, backup: Path) -> None:
    """The caller holds the book's lock. What is replaced is kept, damaged or not."""
    require_good(backup)
    if book.exists():
        with replacing(place_for(book, "before-restore")) as scratch:
            shutil.copyfile(book, scratch)
            with suppress(InputError):  # a damaged file is kept just as it was
                require_good(scratch)
                with _opened(scratch, book) as copy:
                    _mark(copy, book)
    with overwriting(book) as scratch:
        shutil.copyfile(backup, scratch)
        with _opened(scratch, book) as copy, copy:
            copy.execute("DELETE FROM settings WHERE key = ?", [_MARK])
        if book.exists():
            shutil.copymode(book, scratch)
        book.with_name(f"{book.name}-journal").unlink(missing_ok=True)  # it would be played back into the copy
    rotate(book, "before-restore")


def batches_in(backup: Path) -> set[str]:
    """Their uids. A book of an older format has none until it is upgraded."""
    with closing(sqlite3.connect(backup)) as connection, suppress(sqlite3.OperationalError):
        return {uid for (uid,) in connection.execute("SELECT uid FROM batches")}
    return set()
