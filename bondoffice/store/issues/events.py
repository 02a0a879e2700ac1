"""Recorded events, and marks that something was done or accepted by hand."""

import json
from collections import defaultdict
from datetime import date

from bondoffice.core.common.decoding import encode, recall
from bondoffice.core.duties.duty import Mark
from bondoffice.core.life.events import EVENTS, Recorded
from bondoffice.store.book.book import Book, now
from bondoffice.store.book.sql import to_json


def load(book: Book, issue_id: int) -> tuple[Recorded, ...]:
    rows = book.rows("SELECT id, kind, data, user, at, reversed FROM events WHERE issue_id = ? ORDER BY id", issue_id)
    return tuple(Recorded(number, recall(EVENTS[kind], json.loads(data)), *rest) for number, kind, data, *rest in rows)


def add(book: Book, issue_id: int, item: Recorded) -> None:
    values = {"id": item.id, "issue_id": issue_id, "kind": item.event.KIND, "data": to_json(encode(item.event))}
    book.insert("events", user=book.user, at=now(), reversed="", **values)


def reverse(book: Book, event_id: int, reason: str) -> None:
    book.db.table("events").update(event_id, {"reversed": reason})


def marks(book: Book) -> dict[int, dict[str, Mark]]:
    """By issue and key."""
    found: dict[int, dict[str, Mark]] = defaultdict(dict)
    for issue_id, key, day, note in book.rows("SELECT issue_id, key, day, note FROM marks"):
        found[issue_id][key] = Mark(date.fromisoformat(day), note)
    return found


def mark(book: Book, issue_id: int, key: str, day: date, note: str = "") -> None:
    book.db.table("marks").insert({"issue_id": issue_id, "key": key, "day": str(day), "note": note}, replace=True)


def unmark(book: Book, issue_id: int, key: str) -> None:
    book.db.table("marks").delete_where("issue_id = ? AND key = ?", [issue_id, key])
