"""Who has the book open matters only to an upgrade, which must be alone with it.

Everyone keeps a read transaction open on an empty SQLite file beside the book. So it works wherever the book's own
locking does, and the system ends it when its process dies. Release 2 held a write transaction on the same file.
"""

import sqlite3
from contextlib import suppress
from pathlib import Path


class Presence:
    def __init__(self, book: Path) -> None:
        path = book.with_name(f".{book.name}.lock")
        with suppress(OSError):
            path.touch(0o600, exist_ok=False)
            path.chmod(book.stat().st_mode & 0o666)  # whoever may write the book may use it
        try:
            self._connection = sqlite3.connect(path, timeout=0.2, isolation_level=None, check_same_thread=False)
        except sqlite3.Error:  # a folder that we cannot write to
            self._connection = sqlite3.connect("", isolation_level=None, check_same_thread=False)

    def _begin(self, how: str) -> bool:
        """False if someone is in the way. A garbled file stops nobody."""
        self._connection.rollback()
        try:
            self._connection.execute(f"BEGIN {how}")
            self._connection.execute("SELECT count(*) FROM sqlite_master").fetchall()
        except sqlite3.Error as error:
            return error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY
        return True

    def join(self) -> bool:
        return self._begin("DEFERRED")

    def be_alone(self) -> bool:
        return self._begin("EXCLUSIVE")

    def leave(self) -> None:
        self._connection.close()
