"""An open book, today's date, and what has been worked out from them so far."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import partial, wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from bondoffice.core.common.decoding import recall
from bondoffice.core.common.history import Change, Entry
from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.duty import Mark
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.series import Series
from bondoffice.core.tax.rates import TaxTable
from bondoffice.core.tax.year import Taxpayers
from bondoffice.i18n import N_
from bondoffice.progress import collector_paused
from bondoffice.readers.shipped import shipped_reference, shipped_tax_table
from bondoffice.store.book import backups
from bondoffice.store.book.backups import is_in_a_backups_folder
from bondoffice.store.book.book import Book
from bondoffice.store.book.faults import Damaged
from bondoffice.store.issues import events, issues, obligations
from bondoffice.store.ledger import derived, registers, sent_orders, taxpayers
from bondoffice.store.reference import reference

__all__ = ["Damaged", "Desk", "changes_book", "is_in_a_backups_folder", "reads_book"]

T = TypeVar("T")
P = ParamSpec("P")
_OF_TERMS = 0  # in the cache, where no issue has this id


@dataclass
class Action:
    """The history entry of a change under way; a service may fill it in as it learns more."""

    message: str
    issue_id: int | None
    values: dict[str, Any]
    changes: Sequence[Change] = field(default_factory=list)
    ledger_only: bool = False  # it changes no terms, events, issuers or reference data


class Desk:
    def __init__(self, path: Path, today: date, *, check_later: bool = False, as_copy: bool = False) -> None:
        self.book = Book(path, check_later=check_later, as_copy=as_copy)
        self.today = today
        self.revision = 0
        self.colleagues_changes = 0  # how many have been noticed
        self.on_change: Callable[[], None] = lambda: None
        self._memo: dict[int | None, dict[Hashable, Any]] = {}
        self._reference: Reference | None = None
        self._backed_up = self._caught_up = 0
        self._order_copies = sent_orders.uids(self.book.path)
        self._undo: ExitStack | None = None
        self.book.on_colleagues_change = self._note_colleagues_change
        try:
            self._fill_in()
            if not as_copy:
                self.book.seal_backup()
        except InputError:
            self.close()
            raise

    def _new_series(self) -> list[Series]:
        known = reference.series_names(self.book)
        return [series for name, series in shipped_reference().series.items() if name not in known]

    def _fill_in(self) -> None:
        """What a new or an upgraded book lacks."""
        if (self.book.read_only and not self.book.is_copy) or not (derived.is_stale(self.book) or self._new_series()):
            return
        with self.book.writable_copy(), self.changing():
            if not reference.is_seeded(self.book):
                with self.action(N_("Created the book")):
                    reference.save(self.book, shipped_reference())
                # These are of a book that was here before.
                sent_orders.drop(self.book.path, sent_orders.uids(self.book.path))
            reference.add_series(self.book, self._new_series())
            self._derive()

    def back_up_daily(self, *, closing: bool = False) -> None:
        """Once a day, and again on closing after a change, so the day's copy ends as the day's last state."""
        book, changes = self.book, self.book.connection.total_changes
        if book.read_only or not issues.ids(book):
            return
        if (closing and changes != self._backed_up) or not backups.place_for(book.path, "daily", self.today).exists():
            book.require_sound()  # or a damaged copy would replace a good one
            backups.keep(book.connection, book.path, "daily", self.today)
            self._backed_up = changes

    def close(self) -> None:
        self.book.close()

    def _note_colleagues_change(self) -> None:
        self.colleagues_changes += 1
        self.drop_cached()

    def catch_up(self) -> None:
        """With what colleagues have done. One who was stopped during an export leaves only its copy of the orders."""
        self.book.notice_colleagues()
        if (copies := sent_orders.uids(self.book.path)) != self._order_copies:
            self._order_copies = copies
            self.colleagues_changes += 1
        if self._caught_up != self.colleagues_changes:
            self._caught_up = self.colleagues_changes
            self.forget()

    @contextmanager
    def changing(self) -> Iterator[None]:
        """One transaction, which holds the book from its first read to its last write."""
        if self._undo:
            yield
            return
        written, self._undo = self.book.connection.total_changes, ExitStack()
        try:
            with collector_paused(), self.book.transaction():
                self.catch_up()
                if self.colleagues_changes:  # work that was under way may have cached older figures since
                    self.drop_cached()
                yield
                self._order_copies = sent_orders.uids(self.book.path)
        except BaseException:
            self._undo.close()
            if self.book.connection.total_changes != written:
                self.forget()
            raise
        finally:
            self._undo = None

    def on_failure(self, undo: Callable[[], object]) -> None:
        """For a file written during the change, which must not outlive it if nothing is saved."""
        assert self._undo
        self._undo.callback(undo)

    @contextmanager
    def action(self, message: str, issue_id: int | None = None, /, **values: Any) -> Iterator[Action]:
        """One history entry, inside `changing`. Name the issue if the change touches no other."""
        assert self._undo, "a service that changes the book is marked with @changes_book"
        action = Action(message, issue_id, values)
        yield action
        drop = self.drop_all_but_terms if action.ledger_only else partial(self.drop_cached, action.issue_id)
        drop()
        obligations.touch_missed(self.book, action.issue_id)
        self.book.note(action.message, action.issue_id, action.values, action.changes)
        latest = self._derive()
        drop()
        if latest:  # the next step nearly always starts from it
            self.latest_ledger[latest.obligation_id] = latest
        self._announce()

    def _derive(self) -> derived.Ledger | None:
        refreshed = derived.refresh(self.book, self.issue)
        for issue_id in refreshed.issue_ids:  # a holder's account may serve several issues
            self.drop_cached(issue_id)
        if taxpayers.need_recount(self.book):
            taxpayers.recount(self.book, self.taxpayers)
        return refreshed.latest

    @property
    def latest_ledger(self) -> dict[int, derived.Ledger]:
        """By obligation. Only one is kept: a large one takes hundreds of megabytes."""
        return self.memo("ledger", dict)

    def derive_now(self) -> None:
        """So that an action can read the journal and the tax years with what it has just written."""
        if self._undo and derived.is_stale(self.book):
            self._derive()

    @property
    def tax_table(self) -> TaxTable:
        def load() -> TaxTable:
            if (stored := self.setting("tax")) is None:
                return shipped_tax_table()
            return recall(TaxTable, {"codes": shipped_tax_table().codes} | stored)  # release 1 had no codes

        return self.memo("tax-table", load)

    @property
    def taxpayers(self) -> Taxpayers:
        return self.memo("taxpayers", lambda: taxpayers.load(self.book, self.tax_table, self.today))

    def forget(self, issue_id: int | None = None) -> None:
        self.drop_cached(issue_id)
        self._announce()

    def _announce(self) -> None:
        self.revision += 1
        self.on_change()

    def drop_cached(self, issue_id: int | None = None) -> None:
        """So that an action can read what it has just written."""
        if issue_id is None:
            self._memo.clear()
            self._reference = None
        else:
            for scope in (issue_id, _OF_TERMS, None):
                self._memo.pop(scope, None)

    def drop_all_but_terms(self) -> None:
        """The issues stay resolved, but for those with an obligation that is stale."""
        self.drop_stale()
        self._memo = {
            scope: kept if scope == _OF_TERMS else {"issue": kept["issue"]}
            for scope, kept in self._memo.items()
            if scope == _OF_TERMS or "issue" in kept
        }

    def drop_stale(self) -> None:
        """The same after facts of the ledger alone, which bear only on their obligations' issues."""
        self._memo.pop(None, None)
        for obligation in obligations.by_ids(self.book, obligations.stale(self.book)):
            self.drop_cached(obligation.issue_id)

    def memo(self, key: Hashable, compute: Callable[[], T], issue_id: int | None = None) -> T:
        """Keep a result until the book changes or, if an issue is named, until that issue does."""
        kept = self._memo.get(issue_id)
        if kept is not None and key in kept:
            result: T = kept[key]
        else:
            with self.book.snapshot():
                result = compute()
            self._memo.setdefault(issue_id, {})[key] = result
        return result

    def memo_of_terms(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The same for what follows from the issues and issuers alone, whatever the ledger says."""
        return self.memo(key, compute, _OF_TERMS)

    @property
    def reference(self) -> Reference:
        if self._reference is None:
            self._reference = reference.load(self.book)
        return self._reference

    def _resolved(self, stored: issues.StoredIssue) -> Issue:
        log = events.load(self.book, stored.id) if stored.has_events else ()
        approved = registers.approvals(self.book, stored.id) if log else {}
        return Issue(stored.terms, self.reference, log, stored.id, stored.uid, approved, stored.issuer_id)

    def issue(self, issue_id: int) -> Issue:
        return self.memo("issue", lambda: self._resolved(issues.load(self.book, issue_id)), issue_id)

    def as_it_stands(self, issue: Issue, payment: Payment) -> tuple[Issue, Payment]:
        """For a service that is handed them from a page, which may have read them before a colleague's change."""
        now = self.issue(issue.id)
        return now, next((item for item in now.payments if item.key == payment.key), payment)

    def issues(self) -> list[Issue]:
        return self.memo("issues", lambda: list(map(self.issue, issues.ids(self.book))))

    def marks(self, issue_id: int) -> dict[str, Mark]:
        return self.memo("marks", lambda: events.marks(self.book)).get(issue_id, {})

    def setting(self, key: str, default: Any = None) -> Any:
        return self.book.setting(key, default)

    def history(self, issue_id: int | None = None) -> list[Entry]:
        return self.book.history(issue_id)


def changes_book(service: Callable[Concatenate[Desk, P], T]) -> Callable[Concatenate[Desk, P], T]:
    """The whole service is one transaction, so what it checks still holds when it writes."""

    @wraps(service)
    def in_transaction(desk: Desk, /, *arguments: P.args, **options: P.kwargs) -> T:
        with desk.changing():
            return service(desk, *arguments, **options)

    return in_transaction


def reads_book(service: Callable[Concatenate[Desk, P], T]) -> Callable[Concatenate[Desk, P], T]:
    """All its figures are of one moment, whatever colleagues do meanwhile."""

    @wraps(service)
    def in_snapshot(desk: Desk, /, *arguments: P.args, **options: P.kwargs) -> T:
        with desk.book.snapshot():
            return service(desk, *arguments, **options)

    return in_snapshot
