"""Statuses mended on a card, and each person's difference between the tax that is due and that withheld."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import from_kopecks, to_kopecks
from bondoffice.core.parties.holders import TaxStatus
from bondoffice.core.tax.rates import TaxTable, YearToDate
from bondoffice.core.tax.year import ListedStatus, Taxpayers, TaxYear
from bondoffice.store.book import history
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import AMONG, among
from bondoffice.store.ledger.tax_lots import TaxLots

_WHOSE = "JOIN holder_details d ON d.id = details_id"


class Difference(NamedTuple):
    """Not withheld or, if negative, withheld in excess. `obligation_id` is the year's latest payment."""

    holder_id: int
    year: int
    amount: Decimal
    obligation_id: int
    found: date


def load(book: Book, table: TaxTable, today: date) -> Taxpayers:
    openings = book.rows(f"SELECT holder_id, year, sum(income), sum(tax) FROM live_openings {_WHOSE} GROUP BY 1, 2")
    mended = book.rows(f"SELECT holder_id, year, listed, status FROM tax_statuses s {_WHOSE} ORDER BY s.id")
    latest = {ListedStatus(*key): status for *key, status in mended}
    return Taxpayers(
        table,
        today,
        {(key, year): YearToDate(from_kopecks(income), from_kopecks(tax)) for key, year, income, tax in openings},
        {key: status for key, status in latest.items() if status != key.status},
        dict(book.rows("SELECT obligation_id, min(id) FROM registers GROUP BY obligation_id")),
    )


def mend_status(book: Book, details_id: int, year: int, listed: Iterable[TaxStatus], status: TaxStatus) -> None:
    rows = ((details_id, year, was, status, book.entry) for was in listed)
    book.insert_many("tax_statuses", "details_id, year, listed, status, entry", rows)


def note_for_recount(book: Book, holder_ids: Iterable[int] | None = None) -> None:
    """Every year of these holders, or of everyone."""
    theirs, parameters = ("", []) if holder_ids is None else (f"WHERE holder_id {AMONG}", [among(holder_ids)])
    for years in (f"tax_lots {_WHOSE}", "tax_differences"):
        book.db.execute(f"INSERT OR IGNORE INTO tax_recounts SELECT holder_id, year FROM {years} {theirs}", parameters)


def need_recount(book: Book) -> bool:
    return bool(book.one("SELECT 1 FROM tax_recounts LIMIT 1"))


def differences_in(years: Mapping[tuple[int, int], TaxYear], found: date) -> Iterator[Difference]:
    for (holder_id, number), year in years.items():
        if amount := year.difference:
            yield Difference(holder_id, number, amount, year.lots[-1].obligation_id, found)


def recount(book: Book, taxpayers: Taxpayers) -> None:
    """A difference keeps the day that it was found on, for as long as it is on the same side."""
    known = {(item.holder_id, item.year, item.amount > 0): item.found for item in differences(book)}
    since: dict[int, list[int]] = defaultdict(list)
    for holder_id, year in book.rows("SELECT holder_id, min(year) FROM tax_recounts GROUP BY holder_id"):
        since[year].append(holder_id)
    for year, ids in since.items():
        for table in ("tax_differences", "tax_upper_bands"):
            book.db.execute(f"DELETE FROM {table} WHERE year >= ? AND holder_id {AMONG}", [year, among(ids)])
        years = {
            key: own for key, own in taxpayers.years(TaxLots(book).of_holders(ids, year)).items() if key[1] >= year
        }
        upper = (key for key, own in years.items() if own.rule.threshold and own.so_far.income > own.rule.threshold)
        book.insert_many("tax_upper_bands", "holder_id, year", upper)
        rows = (
            (key, number, to_kopecks(amount), latest, known.get((key, number, amount > 0), today).toordinal())
            for key, number, amount, latest, today in differences_in(years, taxpayers.today)
        )
        book.insert_many("tax_differences", "holder_id, year, amount, obligation_id, found", rows)
    book.db.execute("DELETE FROM tax_recounts")


def in_upper_bands(book: Book, since: int) -> list[int]:
    """The few whose tax may go under a budget code of its own."""
    return [key for (key,) in book.rows("SELECT DISTINCT holder_id FROM tax_upper_bands WHERE year >= ?", since)]


def differences(book: Book) -> list[Difference]:
    return [
        Difference(holder_id, year, from_kopecks(amount), obligation_id, date.fromordinal(found))
        for holder_id, year, amount, obligation_id, found in book.rows("SELECT * FROM tax_differences")
    ]


def leave(book: Book, items: Iterable[Difference], reason: str) -> None:
    """With no reason, they are open again."""
    first = "SELECT min(id) FROM holder_details WHERE holder_id = ?"
    rows = [(book.one(first, i.holder_id), i.year, to_kopecks(i.amount), reason, book.entry) for i in items]
    book.insert_many("tax_left", "details_id, year, amount, reason, entry", rows)


def left(book: Book) -> dict[tuple[int, int], tuple[Decimal, str]]:
    """By holder and year, the difference that was last left, and why."""
    rows = book.rows(f"SELECT holder_id, year, amount, reason FROM tax_left t {_WHOSE} ORDER BY t.id")
    return {(key, year): (from_kopecks(amount), reason) for key, year, amount, reason in rows}


def taxed_apart(book: Book, obligation_id: int, least: Decimal, since: int) -> list[int]:
    """The details in a payment whose next tax may not be the same share of their income.

    They have at least that income, have been over a threshold, have a difference or a mended status, or caught up here.
    """
    lots = TaxLots(book)
    known = (f"SELECT holder_id FROM {table} WHERE year >= ?" for table in ("tax_upper_bands", "tax_differences"))
    mended = f"SELECT holder_id FROM tax_statuses {_WHOSE} WHERE year >= ?"
    unusual = f"SELECT id FROM holder_details WHERE holder_id IN ({' UNION '.join((*known, mended))})"
    caught_up = "abs(tax - income * ? / 100) > 100"
    where = f"obligation_id = ? AND rule_id = ? AND (income >= ? OR {caught_up} OR +details_id IN ({unusual}))"
    sql, found = f"SELECT +details_id FROM tax_lots WHERE {where}", set[int]()
    for (key,) in list(book.rows("SELECT DISTINCT rule_id FROM tax_lots WHERE obligation_id = ?", obligation_id)):
        values = obligation_id, key, to_kopecks(least), float(lots.rule(key).rate), since, since, since
        found.update(details_id for (details_id,) in book.rows(sql, *values))
    return sorted(found)


def who_mended(book: Book, holder_id: int, year: int) -> str:
    """The last to set that status, if anyone has."""
    key = book.one(f"SELECT max(s.id) FROM tax_statuses s {_WHOSE} WHERE holder_id = ? AND year = ?", holder_id, year)
    return history.author(book, "tax_statuses", key) if key else ""
