"""The journal's tables. An entry holds the sum of its postings, so a year's turnover reads no holder's line."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from bondoffice.core.accounts.postings import Entry, Lines, Posted, Posting, Source, Whose, gathered, still_open
from bondoffice.core.common.money import from_kopecks, to_kopecks, total
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import AMONG, among

_day = cache(date.fromordinal)
_ENTRY = (
    "day, kind, debit, credit, issuer_id, issue_id, payment, our_account, confirmed, tax_kind, estimate, belongs_to"
)


def closed_through(book: Book) -> date | None:
    day = book.one("SELECT through FROM closings ORDER BY id DESC LIMIT 1")
    return _day(day) if day else None


def close_through(book: Book, day: date | None) -> None:
    """An earlier day reopens the rest, and what was posted as a difference goes back to its own day."""
    last = day.toordinal() if day else 0
    book.insert("closings", through=last, entry=book.entry)
    _delete(book, "source IN ('debt', 'opening') AND day > ?", last)
    moved = book.rows("SELECT DISTINCT source, source_id FROM entries WHERE belongs_to AND day > ?", last)
    touch(book, map(Source._make, moved))


def touch(book: Book, sources: Iterable[Source]) -> None:
    book.db.conn.executemany("INSERT OR IGNORE INTO stale_sources VALUES (?, ?)", set(sources))


def stale(book: Book) -> list[Source]:
    return list(map(Source._make, book.rows("SELECT source, source_id FROM stale_sources")))


def _entry(row: tuple[Any, ...]) -> Entry:
    day, kind, debit, credit, issuer, issue, payment, account, confirmed, tax_kind, estimate, belongs_to = row
    whose, own_day = Whose(issuer, issue, payment), _day(belongs_to) if belongs_to else None
    return Entry(_day(day), kind, debit, credit, whose, account, bool(confirmed), tax_kind, bool(estimate), own_day)


def entries(book: Book, source: Source | None = None) -> list[Posted]:
    where = "WHERE source = ? AND source_id = ?" if source else ""
    columns = _ENTRY.replace("issuer_id", "coalesce((SELECT same_as FROM issuers WHERE id = issuer_id), 0)")
    rows = book.rows(f"SELECT {columns}, amount, source, source_id, id FROM entries {where} ORDER BY id", *source or ())
    return [Posted(_entry(row[:-4]), from_kopecks(row[-4]), Source(*row[-3:-1]), row[-1]) for row in rows]


def _among(details: Collection[int] | None) -> str:
    return "" if details is None else f" AND details_id IN ({', '.join(f'{key:d}' for key in details)})"


def postings_in(book: Book, posted: Iterable[Posted], details: Collection[int] | None = None) -> Iterator[Posting]:
    own: dict[int, Entry] = {}
    for item in posted:
        if item.id:
            own[item.id] = item.entry
        elif details is None:
            yield Posting(item.entry, item.amount)
    sql, money = (
        f"SELECT entry_id, amount, details_id, fact_id FROM postings WHERE entry_id {AMONG}",
        cache(from_kopecks),
    )
    for key, amount, details_id, fact_id in book.rows(sql + _among(details), among(own)):
        yield Posting(own[key], money(amount), details_id, fact_id)


def by_fact(book: Book, entry_ids: Iterable[int]) -> dict[int, tuple[date, Decimal]]:
    """The first day of each fact's postings in these entries, and their sum."""
    rows = book.rows(
        "SELECT fact_id, min(day), sum(p.amount) FROM entries e JOIN postings p ON entry_id = e.id "
        f"WHERE e.id {AMONG} GROUP BY fact_id",
        among(entry_ids),
    )
    return {key: (_day(day), from_kopecks(amount)) for key, day, amount in rows}


def by_order(
    book: Book, entry_ids: Iterable[int], details: Collection[int] | None
) -> list[tuple[int, int | None, str, Decimal]]:
    """Each order's id, number and payee, and its sum in these entries. What went beyond it has no number."""
    sums = f"SELECT fact_id, sum(amount) posted FROM postings WHERE entry_id {AMONG}{_among(details)} GROUP BY fact_id"
    rows = book.rows(
        f"SELECT o.id, number, name, posted, o.amount FROM ({sums}) JOIN orders o ON o.id = fact_id "
        "JOIN payees p ON p.id = payee_id WHERE posted ORDER BY o.id",
        among(entry_ids),
    )
    money = cache(from_kopecks)
    found = []
    for key, number, name, posted, most in rows:
        found.append((key, number, name, money(min(posted, most))))
        found += [(key, None, name, money(posted - most))] if posted > most else []
    return found


def seen_by_bank(book: Book) -> list[tuple[str, date, Decimal]]:
    """What the statements' lines add to each of our accounts, by day."""
    rows = book.rows(
        "SELECT our_account, coalesce(belongs_to, day), sum(iif(debit = 'bank', amount, -amount)) FROM entries "
        "WHERE confirmed GROUP BY 1, 2"
    )
    return [(account, _day(day), from_kopecks(amount)) for account, day, amount in rows]


def _delete(book: Book, where: str, *parameters: object) -> None:
    book.db.execute(f"DELETE FROM postings WHERE entry_id IN (SELECT id FROM entries WHERE {where})", parameters)
    book.db.execute(f"DELETE FROM entries WHERE {where}", parameters)


def add(book: Book, source: Source, found: Mapping[Entry, Lines]) -> None:
    for key, (entry, lines) in enumerate(found.items(), book.next_id("entries")):
        day, kind, debit, credit, whose, *rest, belongs_to = entry
        row = day.toordinal(), kind, debit, credit, *whose, *rest, belongs_to and belongs_to.toordinal()
        amount = to_kopecks(total(lines.values()))
        book.insert_many("entries", f"id, source, source_id, {_ENTRY}, amount", [(key, *source, *row, amount)])
        rows = ((key, *about, to_kopecks(amount)) for about, amount in sorted(lines.items()))
        book.insert_many("postings", "entry_id, details_id, fact_id, amount", rows)


def _within(entry: Entry, details: Collection[int] | None) -> Collection[int] | None:
    """Tax orders are read with any holders, so their postings are always worked out again."""
    return None if entry.kind in ("tax-paid", "tax-returned") else details


def to_post(
    book: Book, source: Source, right: Iterable[Posting], details: Collection[int] | None = None
) -> dict[Entry, Lines]:
    """What the open days must hold of this source, or of the holders with these details."""
    if details is not None:
        right = (item for item in right if item.details_id in details or _within(item.entry, details) is None)
    if (closed := closed_through(book)) is None:
        return gathered(right)
    frozen = (item for item in entries(book, source) if item.entry.day <= closed)
    return still_open(
        right, (i for own in frozen for i in postings_in(book, [own], _within(own.entry, details))), closed
    )


def _replace(book: Book, key: int, lines: Lines, details: Collection[int] | None) -> None:
    old = set(book.rows("SELECT details_id, fact_id, amount FROM postings WHERE entry_id = ?" + _among(details), key))
    new = {(*about, to_kopecks(amount)) for about, amount in lines.items()}
    if old == new and details is not None:
        return
    sql = f"DELETE FROM postings WHERE entry_id = {key:d} AND details_id = ? AND fact_id = ? AND amount = ?"
    book.db.conn.executemany(sql, sorted(old - new))
    book.insert_many("postings", "entry_id, details_id, fact_id, amount", ((key, *row) for row in sorted(new - old)))
    if (amount := book.one("SELECT sum(amount) FROM postings WHERE entry_id = ?", key)) is None:
        book.db.execute("DELETE FROM entries WHERE id = ?", [key])
    else:
        book.db.execute("UPDATE entries SET amount = ? WHERE id = ?", [amount, key])


def rewrite(book: Book, source: Source, right: Iterable[Posting], details: Collection[int] | None = None) -> None:
    found, closed = to_post(book, source, right, details), closed_through(book) or date.min
    for item in (item for item in entries(book, source) if item.entry.day > closed):
        _replace(book, item.id, found.pop(item.entry, {}), _within(item.entry, details))
    book.db.execute("DELETE FROM stale_sources WHERE source = ? AND source_id = ?", source)
    add(book, source, found)


def is_right(book: Book, source: Source, right: Iterable[Posting]) -> bool:
    closed, kept = closed_through(book) or date.min, entries(book, source)
    lines = gathered(postings_in(book, kept))
    sums_agree = all(item.amount == total(lines.get(item.entry, {}).values()) for item in kept)
    return sums_agree and to_post(book, source, right) == {key: own for key, own in lines.items() if key.day > closed}
