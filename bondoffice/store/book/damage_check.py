"""Reading a large book for damage on a thread of its own, while the user works."""

import sqlite3
import threading
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from bondoffice.store.book import faults


class DamageCheck:
    """It takes no lock, so a colleague's save may look like damage, and a doubt is checked again."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._sound = False
        self._connection: sqlite3.Connection | None = None
        self._thread = threading.Thread(target=self._read, daemon=True)
        self._thread.start()

    def _read(self) -> None:
        with suppress(sqlite3.Error, UnicodeError):
            # Not `as_uri`: SQLite refuses a server's name in a URI's authority.
            uri = f"file:///{quote(self._path.as_posix().removeprefix('/'))}?immutable=1"
            self._connection = sqlite3.connect(uri, uri=True, check_same_thread=False)
            self._sound = faults.is_sound(self._connection)

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def found_it_sound(self) -> bool:
        """Waits for the end. Call it outside a transaction: on POSIX, closing a file drops our locks on it."""
        self._thread.join()
        if self._connection:
            self._connection.close()
        return self._sound
