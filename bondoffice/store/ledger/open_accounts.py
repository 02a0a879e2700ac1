"""Each holder's account for an obligation until it is settled, so that a fact about one is worked out without the rest.

One that only waits for its order, or for the bank, is routine, and its sums are kept. Any other is worked out anew.
"""

from collections.abc import Iterable, Iterator, Sequence

from bondoffice.core.common.money import from_kopecks, to_kopecks, total
from bondoffice.core.ledger.accounts import Account
from bondoffice.core.ledger.facts import Facts
from bondoffice.core.ledger.summary import Routine
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import among

_COLUMNS = "holder_id, routine, ready, with_bank, nominee"


def _rows(facts: Facts, accounts: Sequence[Account]) -> Iterator[tuple[int, ...]]:
    settled_otherwise = {item.ref.holder_id for item in facts.settlements}
    for account in accounts:
        holder_id, ready = account.ref.holder_id, total(item.amount for item in account.sendable if not item.hold)
        if account.owed != ready or holder_id in settled_otherwise:
            yield holder_id, False, 0, 0, False
        elif ready or account.with_bank:
            is_nominee = account.holder.tax_status == "nominee"
            yield holder_id, True, to_kopecks(ready), to_kopecks(account.with_bank), is_nominee


def keep(book: Book, obligation_id: int, facts: Facts, accounts: Sequence[Account], *, whole: bool) -> None:
    """Unless `whole`, the accounts are those that were not routine."""
    book.db.execute("DELETE FROM open_accounts WHERE obligation_id = ? AND (? OR NOT routine)", [obligation_id, whole])
    rows = ((obligation_id, *row) for row in _rows(facts, accounts))
    book.insert_many("open_accounts", f"obligation_id, {_COLUMNS}", rows)


def is_right(book: Book, obligation_id: int, facts: Facts, accounts: Sequence[Account]) -> bool:
    kept = book.rows(f"SELECT {_COLUMNS} FROM open_accounts WHERE obligation_id = ? ORDER BY 1", obligation_id)
    return kept == sorted(_rows(facts, accounts))


def reopen(book: Book, obligation_id: int, holder_ids: Iterable[int]) -> None:
    sql = "INSERT OR REPLACE INTO open_accounts SELECT ?, value, FALSE, 0, 0, FALSE FROM json_each(?)"
    book.db.execute(sql, [obligation_id, among(holder_ids)])
    book.db.execute("UPDATE obligations SET reopened = 1 WHERE id = ?", [obligation_id])


def holder_ids(book: Book, obligation_id: int, most: int, *, with_ready: bool) -> set[int] | None:
    """Of those that are not routine. None if there are more."""
    sql = "SELECT holder_id FROM open_accounts WHERE obligation_id = ? AND (NOT routine OR (? AND ready)) LIMIT ?"
    rows = book.rows(sql, obligation_id, with_ready, most + 1)
    return {key for (key,) in rows} if len(rows) <= most else None


def routine(book: Book, obligation_id: int) -> Routine:
    sums = "sum(ready), sum(with_bank), sum((ready + with_bank) * nominee)"
    (row,) = book.rows(f"SELECT {sums} FROM open_accounts WHERE obligation_id = ?", obligation_id)
    return Routine(*(from_kopecks(amount or 0) for amount in row))
