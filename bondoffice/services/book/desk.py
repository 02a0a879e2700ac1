"""An open book, today's date, and what has been worked out from them so far."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from bondoffice.core.common.history import Change, Entry
from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.duty import Mark
from bondoffice.core.life.issue import Issue
from bondoffice.core.market.reference import Reference
from bondoffice.i18n import N_
from bondoffice.progress import collector_paused
from bondoffice.readers.shipped import shipped_reference
from bondoffice.store.book import backups
from bondoffice.store.book.backups import is_in_a_backups_folder
from bondoffice.store.book.book import Book
from bondoffice.store.book.faults import Damaged
from bondoffice.store.issues import events, issues, obligations
from bondoffice.store.ledger import ledger, registers, sent_orders
from bondoffice.store.reference import reference

__all__ = ["Damaged", "Desk", "is_in_a_backups_folder"]

T = TypeVar("T")


@dataclass
class Action:
    """The history entry of a change under way; a service may fill it in as it learns more."""

    message: str
    issue_id: int | None
    values: dict[str, Any]
    changes: Sequence[Change] = field(default_factory=list)


class Desk:
    def __init__(self, path: Path, today: date, *, check_later: bool = False) -> None:
        self.book = Book(path, check_later=check_later)
        self.today = today
        self.revision = 0
        self.on_change: Callable[[], None] = lambda: None
        self._memo: dict[int | None, dict[Hashable, Any]] = {}
        self._reference: Reference | None = None
        self._backed_up = self._version = 0
        try:
            if not reference.is_seeded(self.book):
                with self.action(N_("Created the book")):
                    reference.save(self.book, shipped_reference())
                # These are of a book that was here before.
                sent_orders.drop(self.book.path, sent_orders.uids(self.book.path))
            elif not self.book.read_only:
                self._catch_up_with_upgrade()
            self.book.seal_backup()
        except InputError:
            self.close()
            raise

    def _catch_up_with_upgrade(self) -> None:
        known = reference.series_names(self.book)
        new = [series for name, series in shipped_reference().series.items() if name not in known]
        if (stale := obligations.stale(self.book)) or new:
            with self.book.transaction():
                reference.add_series(self.book, new)
                ledger.refresh_copies(self.book, stale)

    def back_up_daily(self, *, closing: bool = False) -> None:
        """Once a day, and again on closing after a change, so the day's copy ends as the day's last state."""
        book, changes = self.book, self.book.connection.total_changes
        if book.read_only or not issues.ids(book):
            return
        if (closing and changes != self._backed_up) or not backups.place_for(book.path, "daily", self.today).exists():
            book.require_sound()  # or a damaged copy would replace a good one
            backups.keep(book.connection, book.path, "daily", self.today)
            self._backed_up = changes

    def follow_others(self) -> None:
        """Catch up with a colleague's changes to a book that we only read."""
        replaced = self.book.follow_replacement()
        version, seen = self.book.one("PRAGMA data_version"), self._version
        self._version = version
        if replaced or version != seen:
            self.forget()

    def close(self) -> None:
        self.book.close()

    @contextmanager
    def action(self, message: str, issue_id: int | None = None, /, **values: Any) -> Iterator[Action]:
        """One transaction and one history entry. Name the issue if the change touches no other."""
        action = Action(message, issue_id, values)
        touched: list[int] = []
        try:
            with collector_paused(), self.book.transaction():
                yield action
                touched = obligations.stale(self.book)
                ledger.refresh_copies(self.book, touched)
                self.book.note(action.message, action.issue_id, action.values, action.changes)
        finally:
            # A holder's account may serve several issues.
            for issue_id in (
                {item.issue_id for item in obligations.every(self.book) if item.id in touched} if touched else ()
            ):
                self._memo.pop(issue_id, None)
            self.forget(action.issue_id)

    def forget(self, issue_id: int | None = None) -> None:
        self.drop_cached(issue_id)
        self.revision += 1
        self.on_change()

    def drop_cached(self, issue_id: int | None = None) -> None:
        """So that an action can read what it has just written."""
        if issue_id is None:
            self._memo.clear()
            self._reference = None
        else:
            self._memo.pop(issue_id, None)
            self._memo.pop(None, None)

    def memo(self, key: Hashable, compute: Callable[[], T], issue_id: int | None = None) -> T:
        """Keep a result until the book changes or, if an issue is named, until that issue does."""
        kept = self._memo.get(issue_id)
        if kept is not None and key in kept:
            result: T = kept[key]
        else:
            result = compute()
            self._memo.setdefault(issue_id, {})[key] = result
        return result

    @property
    def reference(self) -> Reference:
        if self._reference is None:
            self._reference = reference.load(self.book)
        return self._reference

    def _resolved(self, stored: issues.StoredIssue) -> Issue:
        log = events.load(self.book, stored.id) if stored.has_events else ()
        approved = registers.approvals(self.book, stored.id) if log else {}
        return Issue(stored.terms, self.reference, log, stored.id, stored.uid, approved)

    def issue(self, issue_id: int) -> Issue:
        return self.memo("issue", lambda: self._resolved(issues.load(self.book, issue_id)), issue_id)

    def issues(self) -> list[Issue]:
        def load() -> list[Issue]:
            return [self.memo("issue", partial(self._resolved, item), item.id) for item in issues.every(self.book)]

        return self.memo("issues", load)

    def marks(self, issue_id: int) -> dict[str, Mark]:
        return self.memo("marks", lambda: events.marks(self.book)).get(issue_id, {})

    def setting(self, key: str, default: Any = None) -> Any:
        return self.book.setting(key, default)

    def history(self, issue_id: int | None = None) -> list[Entry]:
        return self.book.history(issue_id)
