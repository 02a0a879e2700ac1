"""One writer to a book at a time.

The lock is a write transaction held open on a small SQLite file beside the book. So it works wherever the book's own
locking does, colleagues can still read who holds it, and the system frees it when its process dies.
"""

import os
import platform
import sqlite3
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from bondoffice.i18n import _
from bondoffice.paths import home


class Lock:
    """`refusal` says why the book may only be read, and is empty while the lock is ours."""

    def __init__(self, book: Path, user: str, path: Path | None = None) -> None:
        self._connection: sqlite3.Connection | None = None
        self.refusal, self.is_busy = "", False
        self._by_file: Lock | None = None
        path = path or book.with_name(f".{book.name}.lock")
        try:
            if not all(os.access(place, os.W_OK) for place in (book, book.parent)):
                raise PermissionError
            self._take(path, book, user)
        except (OSError, sqlite3.Error) as error:
            self.is_busy = getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
            self.refusal = (
                self._holder() if self.is_busy else _("The book or its folder is read-only, or the disk is full.")
            )
            self.release()

    @classmethod
    def on_book(cls, book: Path, user: str) -> "Lock":
        """A hard link gives the book another name, so on this computer the file itself is locked as well."""
        lock = cls(book, user)
        with suppress(OSError):
            if not lock.refusal and (info := book.stat()).st_ino:
                folder = home() / "locks"
                folder.mkdir(0o700, parents=True, exist_ok=True)
                lock._by_file = cls(book, user, folder / f"{info.st_dev}-{info.st_ino}")
                if lock._by_file.is_busy:
                    lock.refusal = lock._by_file.refusal
                    lock.release()
        return lock

    def _take(self, path: Path, book: Path, user: str, again: bool = True) -> None:
        with suppress(FileExistsError):
            path.touch(0o600, exist_ok=False)
            path.chmod(book.stat().st_mode & 0o666)  # whoever may write the book may take the lock
        self._connection = connection = sqlite3.connect(
            path, timeout=0.2, isolation_level=None, check_same_thread=False
        )
        try:
            connection.execute("BEGIN IMMEDIATE")
            connection.execute("CREATE TABLE IF NOT EXISTS holder (id INTEGER PRIMARY KEY, user, computer, since)")
            connection.execute(
                "REPLACE INTO holder VALUES (1, ?, ?, ?)", (user, platform.node(), f"{datetime.now():%d.%m.%Y %H:%M}")
            )
            connection.execute("COMMIT")
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.DatabaseError as error:
            if not again or error.sqlite_errorcode & 0xFF not in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
                raise
            self.release()
            path.unlink()
            self._take(path, book, user, again=False)

    def _holder(self) -> str:
        user = computer = since = "?"
        with suppress(sqlite3.Error, TypeError):
            assert self._connection is not None
            user, computer, since = self._connection.execute("SELECT user, computer, since FROM holder").fetchone()
        return _("{user} on {computer} has had the book open since {since}.", user=user, computer=computer, since=since)

    def release(self) -> None:
        if self._by_file:
            self._by_file.release()
        if self._connection:
            self._connection.close()
            self._connection = None
