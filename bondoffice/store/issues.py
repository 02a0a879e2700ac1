"""Issues in the book. Terms are kept as the issue file's keys, in JSON."""

import json
import uuid

from bondoffice.core.common.decoding import decode, encode
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.store.book import Book
from bondoffice.store.sql import to_json


def ids(book: Book) -> list[int]:
    return [row[0] for row in book.rows("SELECT id FROM issues WHERE NOT deleted ORDER BY id")]


def load(book: Book, issue_id: int) -> tuple[str, Terms]:
    ((uid, terms),) = book.rows("SELECT uid, terms FROM issues WHERE id = ?", issue_id)
    return uid, decode(Terms, json.loads(terms))


def add(book: Book, terms: Terms) -> int:
    return book.insert("issues", uid=uuid.uuid4().hex, terms=to_json(encode(terms)), deleted=0)


def update(book: Book, issue_id: int, terms: Terms) -> None:
    book.db.table("issues").update(issue_id, {"terms": to_json(encode(terms))})


def delete(book: Book, issue_id: int) -> None:
    """The row stays, so that its id is never reused and the history still points at it."""
    book.db.table("issues").update(issue_id, {"deleted": 1})
