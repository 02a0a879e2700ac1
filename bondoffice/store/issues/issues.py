"""Issues in the book. Terms are kept as the issue file's keys, in JSON."""

import json
import os
from typing import NamedTuple

from bondoffice.core.common.decoding import encode, recall
from bondoffice.core.common.problems import InputError
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import to_json


def ids(book: Book) -> list[int]:
    return [row[0] for row in book.rows("SELECT id FROM issues WHERE NOT deleted ORDER BY id")]


class StoredIssue(NamedTuple):
    id: int
    uid: str
    text: str
    has_events: bool
    issuer_id: int

    @property
    def terms(self) -> Terms:
        return recall(Terms, json.loads(self.text))


_STORED = "SELECT id, uid, terms, id IN (SELECT issue_id FROM events), issuer_id FROM issues"


def load(book: Book, issue_id: int) -> StoredIssue:
    if not (rows := book.rows(f"{_STORED} WHERE id = ?", issue_id)):
        raise InputError(_("This issue is no longer in the book."))
    return StoredIssue(*rows[0])


def every(book: Book) -> list[StoredIssue]:
    return [StoredIssue(*row) for row in book.rows(f"{_STORED} WHERE NOT deleted ORDER BY id")]


def add(book: Book, terms: Terms, issuer_id: int) -> int:
    return book.insert("issues", uid=os.urandom(16).hex(), terms=to_json(encode(terms)), deleted=0, issuer_id=issuer_id)


def update(book: Book, issue_id: int, terms: Terms) -> None:
    book.db.table("issues").update(issue_id, {"terms": to_json(encode(terms))})


def delete(book: Book, issue_id: int) -> None:
    """The row stays, so that its id is never reused and the history still points at it."""
    book.db.table("issues").update(issue_id, {"deleted": 1})
