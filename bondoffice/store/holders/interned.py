"""Texts and payees that thousands of rows share."""

from collections.abc import Iterable

from bondoffice.core.parties.payees import Payee
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import AMONG, among
from bondoffice.store.holders.rows import PAYEE


def text_ids(book: Book, texts: Iterable[str]) -> dict[str, int]:
    return {
        text: book.one("SELECT id FROM texts WHERE text = ?", text) or book.insert("texts", text=text)
        for text in set(texts)
    }


def texts_by_id(book: Book, ids: Iterable[int | None]) -> dict[int | None, str]:
    return {None: ""} | dict(book.rows(f"SELECT id, text FROM texts WHERE id {AMONG}", among(set(ids))))


def payee_ids(book: Book, payees: Iterable[Payee]) -> dict[Payee, int]:
    wanted = dict.fromkeys(payees)
    rows = book.rows(f"SELECT id, {PAYEE} FROM payees WHERE account {AMONG}", among({p.account for p in wanted}))
    ids = {Payee(*row): key for key, *row in rows}
    new = {payee: key for key, payee in enumerate((p for p in wanted if p not in ids), book.next_id("payees"))}
    book.insert_many("payees", f"id, {PAYEE}", ((key, *payee) for payee, key in new.items()))
    return ids | new


def payees_by_id(book: Book, ids: Iterable[int]) -> dict[int, Payee]:
    rows = book.rows(f"SELECT id, {PAYEE} FROM payees WHERE id {AMONG}", among(set(ids)))
    return {key: Payee(*row) for key, *row in rows}
