"""Re-adding what the book has stored."""

from collections.abc import Iterator
from typing import NamedTuple

from bondoffice.store import holders
from bondoffice.store.book import Book

_GUARDS = 9  # the triggers that keep the history, the lists and approved registers from being changed

_RUNS = """
    SELECT r.id, r.gross, r.tax,
        (SELECT count(*) FROM run_lines WHERE run_id = r.id)
            = (SELECT holders FROM holder_sets WHERE id = r.set_id),
        (SELECT coalesce(sum(income + principal), 0) FROM run_lines WHERE run_id = r.id),
        (SELECT coalesce(sum(tax), 0) FROM run_lines WHERE run_id = r.id),
        (SELECT coalesce(sum(amount), 0) FROM transfers WHERE run_id = r.id),
        (SELECT coalesce(sum(paid), 0) FROM transfers WHERE run_id = r.id),
        (SELECT coalesce(sum(m.amount), 0) FROM transfers t JOIN movements m ON m.transfer_id = t.id
            WHERE run_id = r.id)
    FROM runs r
"""


class RunSums(NamedTuple):
    """In kopecks."""

    gross: int
    tax: int
    complete: bool
    lines_gross: int
    lines_tax: int
    transfers: int
    paid: int
    moved: int


def file_faults(book: Book) -> list[str]:
    found = [text for (text,) in book.rows("PRAGMA integrity_check(5)") if text != "ok"]
    found += [f"foreign key: {row[0]}" for row in book.rows("PRAGMA foreign_key_check")[:5]]
    if book.one("SELECT count(*) FROM sqlite_master WHERE type = 'trigger'") < _GUARDS:
        found.append("triggers")
    return found


def run_sums(book: Book) -> dict[int, RunSums]:
    return {run_id: RunSums(*sums) for run_id, *sums in book.rows(_RUNS)}


def altered_sets(book: Book) -> Iterator[int]:
    for set_id, digest in book.rows("SELECT id, digest FROM holder_sets"):
        if holders.digest(holders.load_set(book, set_id)) != digest:
            yield set_id
