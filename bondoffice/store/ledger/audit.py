"""Re-adding what the book has stored."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from bondoffice.store.book.book import Book
from bondoffice.store.holders import holders
from bondoffice.store.holders.rows import digest_of
from bondoffice.store.upgrades import funding_tables, ledger_tables

# The triggers that keep the history, filings and the ledger from being changed.
_GUARDS = 6 + ledger_tables.GUARDS + funding_tables.GUARDS

_REGISTERS = """
    SELECT r.id, gross, personal_tax + company_tax, lines = count(position),
        coalesce(sum(income + principal), 0), coalesce(sum(tax), 0)
    FROM registers r LEFT JOIN entitlements ON register_id = r.id GROUP BY r.id
"""


class RegisterSums(NamedTuple):
    """In kopecks."""

    gross: int
    tax: int
    complete: bool
    lines_gross: int
    lines_tax: int


class UpgradeDoubt(NamedTuple):
    """Where the records of an older format contradicted each other. `message` is untranslated."""

    id: int
    obligation_id: int
    message: str
    values: dict[str, Any]


def file_faults(book: Book) -> list[str]:
    found = [text for (text,) in book.rows("PRAGMA integrity_check(5)") if text != "ok"]
    found += [f"foreign key: {row[0]}" for row in book.rows("PRAGMA foreign_key_check")[:5]]
    if book.one("SELECT count(*) FROM sqlite_master WHERE type = 'trigger'") < _GUARDS:
        found.append("triggers")
    return found


def register_sums(book: Book) -> dict[int, RegisterSums]:
    return {key: RegisterSums(*sums) for key, *sums in book.rows(_REGISTERS)}


def altered_sets(book: Book) -> Iterator[int]:
    for set_id, digest in book.rows("SELECT id, digest FROM holder_sets WHERE id IN (SELECT set_id FROM holder_lists)"):
        if digest_of(holders.load_set(book, set_id).lines) != digest:
            yield set_id


def upgrade_doubts(book: Book) -> list[UpgradeDoubt]:
    rows = book.rows("SELECT id, obligation_id, message, details FROM live_upgrade_doubts ORDER BY id")
    return [
        UpgradeDoubt(key, obligation_id, message, json.loads(details)) for key, obligation_id, message, details in rows
    ]


def has_odd_lines(book: Book) -> bool:
    return bool(book.one("SELECT 1 FROM odd_lines LIMIT 1"))
