"""Obligations, and the copy of each one's summary. Whatever appends a fact marks the copy stale."""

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
    book.db.execute(
        "UPDATE obligations SET summary = NULL WHERE "
        "coalesce(json_extract(summary, '$.ready'), json_extract(summary, '$.held')) IS NOT NULL AND id IN "
        "(SELECT obligation_id FROM registers r JOIN entitlements ON register_id = r.id WHERE details_id IN "
        f"(SELECT id FROM holder_details WHERE holder_id {AMONG}))",
        [among(set(holder_ids))],
    )


def touch_missed(book: Book, issue_id: int | None) -> None:
    """The issue's events, terms and guarantor all bear on a payment that is, or once was, recorded as missed."""
    book.db.execute(
        "UPDATE obligations SET summary = NULL WHERE (issue_id, key) IN (SELECT issue_id, "
        "json_extract(data, '$.payment') FROM events WHERE kind = 'missed' AND coalesce(?, issue_id) = issue_id)",
        [issue_id],
    )


def stale(book: Book) -> list[int]:
    return [key for (key,) in book.rows("SELECT id FROM obligations WHERE summary IS NULL")]


def summary_of(book: Book, obligation_id: int) -> Summary | None:
    text = book.one("SELECT summary FROM obligations WHERE id = ?", obligation_id)
    return None if text is None else recall(Summary, json.loads(text))


def keep_summary(book: Book, obligation_id: int, summary: Summary) -> None:
    book.db.execute("UPDATE obligations SET summary = ? WHERE id = ?", [to_json(encode(summary)), obligation_id])
