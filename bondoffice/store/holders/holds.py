"""Holds on holders. A release is a reversing fact."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bondoffice.core.parties.holders import HolderRef
from bondoffice.core.parties.holds import Hold
from bondoffice.store.book.book import Book
from bondoffice.store.issues import obligations


class StoredHold(NamedTuple):
    id: int
    holder_id: int
    obligation_id: int | None  # none if it is on all their payments
    hold: Hold


def standing(book: Book) -> list[StoredHold]:
    rows = book.rows(
        "SELECT h.id, holder_id, obligation_id, reason, note FROM live_holds h "
        "JOIN holder_details d ON d.id = details_id ORDER BY h.id"
    )
    return [StoredHold(key, holder, obligation, Hold(reason, note)) for key, holder, obligation, reason, note in rows]


def by_holder(holds: Iterable[StoredHold], obligation_id: int | None = None) -> dict[int, list[Hold]]:
    """Those that bear on the obligation, or with none named, all."""
    found: dict[int, list[Hold]] = {}
    for item in holds:
        if obligation_id is None or item.obligation_id in (None, obligation_id):
            own = found.setdefault(item.holder_id, [])
            own += [] if item.hold in own else [item.hold]
    return found


def add(book: Book, holds: Sequence[tuple[HolderRef, Hold]], obligation_id: int | None = None) -> None:
    entry = book.entry
    rows = ((ref.details_id, obligation_id, *hold, entry) for ref, hold in holds)
    book.insert_many("holds", "details_id, obligation_id, reason, note, entry", rows)
    obligations.touch_unsent(book, (ref.holder_id for ref, _hold in holds))


def lift(book: Book, holds: Sequence[StoredHold], reason: str) -> None:
    book.reverse("holds", (item.id for item in holds), reason)
    obligations.touch_unsent(book, (item.holder_id for item in holds))
