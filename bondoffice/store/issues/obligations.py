"""Obligations, and the copy of each one's summary. Whatever appends a fact marks the copy stale.

A fact about single holders leaves the summary in place and marks the obligation `reopened`.
"""

import json
from collections.abc import Iterable
from typing import NamedTuple

from bondoffice.core.common.decoding import encode, recall
from bondoffice.core.ledger.summary import Summary
from bondoffice.core.life.keys import PaymentKey
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import AMONG, among, to_json


class Obligation(NamedTuple):
    id: int
    issue_id: int
    key: PaymentKey


def every(book: Book) -> list[Obligation]:
    return [Obligation(*row) for row in book.rows("SELECT id, issue_id, key FROM obligations ORDER BY id")]


def by_ids(book: Book, ids: Iterable[int]) -> list[Obligation]:
    rows = book.rows(f"SELECT id, issue_id, key FROM obligations WHERE id {AMONG} ORDER BY id", among(ids))
    return list(map(Obligation._make, rows))


def id_for(book: Book, issue_id: int, key: PaymentKey) -> int:
    """Its row is added with its first fact."""
    found: int | None = book.one("SELECT id FROM obligations WHERE issue_id = ? AND key = ?", issue_id, key)
    return found or book.insert("obligations", issue_id=issue_id, key=key)


def touch(book: Book, ids: Iterable[int]) -> None:
    book.db.execute(f"UPDATE obligations SET summary = NULL WHERE id {AMONG}", [among(set(ids))])


def touch_unsent(book: Book, holder_ids: Iterable[int]) -> None:
    """An account that is corrected, or from which money comes back, bears on all that is still to go to its holder."""
    theirs, ids = f"holder_id {AMONG} AND (ready OR NOT routine)", among(set(holder_ids))
    book.db.execute(
        "UPDATE obligations SET reopened = 1 WHERE EXISTS "
        f"(SELECT 1 FROM open_accounts WHERE obligation_id = obligations.id AND {theirs})",
        [ids],
    )
    book.db.execute(
        "UPDATE open_accounts SET routine = FALSE, ready = 0, with_bank = 0 "
        f"WHERE obligation_id IN (SELECT id FROM obligations WHERE reopened) AND {theirs}",
        [ids],
    )


def touch_missed(book: Book, issue_id: int | None) -> None:
    """The issue's events, terms and guarantor all bear on a payment that is, or once was, recorded as missed."""
    book.db.execute(
        "UPDATE obligations SET summary = NULL WHERE (issue_id, key) IN (SELECT issue_id, "
        "json_extract(data, '$.payment') FROM events WHERE kind = 'missed' AND coalesce(?, issue_id) = issue_id)",
        [issue_id],
    )


def stale(book: Book) -> list[int]:
    sql = "SELECT id FROM obligations WHERE summary IS NULL UNION SELECT id FROM obligations WHERE reopened"
    return [key for (key,) in book.rows(sql)]


def summary_of(book: Book, obligation_id: int, *, even_if_reopened: bool = False) -> Summary | None:
    sql = "SELECT summary FROM obligations WHERE id = ? AND (? OR NOT reopened)"
    text = book.one(sql, obligation_id, even_if_reopened)
    return None if text is None else recall(Summary, json.loads(text))


def keep_summary(book: Book, obligation_id: int, summary: Summary) -> None:
    sql = "UPDATE obligations SET summary = ?, reopened = 0 WHERE id = ?"
    book.db.execute(sql, [to_json(encode(summary)), obligation_id])
