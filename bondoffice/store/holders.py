"""Holder lists. A set of lines is stored once and never changed; lists and registers point at it."""

import hashlib
import sys
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from bondoffice.core.parties.holders import Holder, HolderList
from bondoffice.progress import tracked
from bondoffice.store.book import Book, now

_COLUMNS = ", ".join(Holder._fields)
_TEXTS = Holder._fields.index("tax_rate")


def digest(holders: Sequence[Holder]) -> str:
    result = hashlib.sha256()
    for holder in tracked(holders, len(holders)):
        result.update(repr(tuple(holder)).encode())
    return result.hexdigest()


def store_set(book: Book, holders: Sequence[Holder]) -> int:
    fingerprint = digest(holders)
    set_id: int | None = book.one("SELECT id FROM holder_sets WHERE digest = ?", fingerprint)
    if set_id is None:
        bonds = sum(holder.quantity for holder in holders)
        set_id = book.insert("holder_sets", digest=fingerprint, holders=len(holders), bonds=bonds)
        book.db.conn.executemany(
            f"INSERT INTO holders (set_id, position, {_COLUMNS}) VALUES (?, ?{', ?' * len(Holder._fields)})",
            (
                (set_id, at, *h[:_TEXTS], None if h.tax_rate is None else str(h.tax_rate), h.type_c, h.own, h.qualified)
                for at, h in enumerate(tracked(holders, len(holders)))
            ),
        )
    return set_id


def load_set(book: Book, set_id: int) -> list[Holder]:
    cursor = book.db.execute(f"SELECT {_COLUMNS} FROM holders WHERE set_id = ? ORDER BY position", [set_id])
    return [_holder(*row) for row in tracked(cursor, book.one("SELECT holders FROM holder_sets WHERE id = ?", set_id))]


def _holder(*row: Any) -> Holder:
    rate, type_c, own, qualified = row[_TEXTS:]
    # A bank's details repeat down a list; sharing the strings halves the memory.
    return Holder._make(
        (
            *row[:5],
            *map(sys.intern, row[5:9]),
            *row[9:_TEXTS],
            None if rate is None else Decimal(rate),
            bool(type_c),
            bool(own),
            None if qualified is None else bool(qualified),
        )
    )


def add_list(book: Book, issue_id: int, payment: str, as_of: date, source: str, set_id: int) -> None:
    values = {"issue_id": issue_id, "payment": payment, "as_of": str(as_of), "source": source, "set_id": set_id}
    book.insert("holder_lists", loaded_at=now(), **values)


def lists(book: Book) -> list[HolderList]:
    """Every list, in the order loaded."""
    rows = book.rows(
        "SELECT as_of, l.id, issue_id, payment, source, loaded_at, set_id, digest, holders, bonds "
        "FROM holder_lists l JOIN holder_sets s ON s.id = set_id ORDER BY l.id"
    )
    return [HolderList(date.fromisoformat(row[0]), *row[1:]) for row in rows]
