"""Each holder's income and tax on the days that the law gives them, so that no filing replays a ledger."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from operator import attrgetter

from bondoffice.core.common.decoding import encode, recall
from bondoffice.core.common.money import from_kopecks, to_kopecks
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.tax.lots import Lot, TaxOfDay, by_day
from bondoffice.core.tax.rates import TaxRule
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import AMONG, among, to_json
from bondoffice.store.holders import holders, interned

_COLUMNS = "day, planned, details_id, rule_id, income, tax, year, said_in, obligation_id, cost"
_OF_DAYS = "obligation_id, day, kind, monthly, to_recover, lots, withheld, planned, refunded, to_refund"
_day = cache(date.fromordinal)


def _note_for_recount(book: Book, rows: Iterable[Sequence[int]]) -> None:
    by_year: dict[int, set[int]] = defaultdict(set)
    for row in rows:
        by_year[row[6]].add(row[2])
    sql = f"INSERT OR IGNORE INTO tax_recounts SELECT holder_id, ? FROM holder_details WHERE id {AMONG}"
    book.db.conn.executemany(sql, [(year, among(details)) for year, details in by_year.items()])


def keep(book: Book, obligation_id: int, lots: Sequence[Lot], details: Collection[int] | None = None) -> None:
    """All of them, or those with these details. Holders whose lots have changed are noted for a recount."""
    texts = {rule: to_json(encode(rule)) for rule in {lot.rule for lot in lots}}
    ids, kopecks = interned.text_ids(book, texts.values()), cache(to_kopecks)
    rows = [
        (
            *(lot.day.toordinal(), lot.planned, lot.ref.details_id, ids[texts[lot.rule]]),
            *(kopecks(lot.income), kopecks(lot.tax), lot.year, lot.said_in, obligation_id, kopecks(lot.cost)),
        )
        for lot in lots
    ]
    where = "obligation_id = ?" if details is None else f"+obligation_id = ? AND details_id {AMONG}"
    values = [obligation_id] if details is None else [obligation_id, among(details)]
    old = book.rows(f"SELECT {_COLUMNS} FROM tax_lots WHERE {where} ORDER BY position", *values)
    if old == rows:
        return
    _note_for_recount(book, [row for row, _count in Counter(old).items() ^ Counter(rows).items()] if old else rows)
    kept, gone = ([], []) if details is None else (_days_of(book, obligation_id), TaxLots(book).where(where, *values))
    book.db.execute(f"DELETE FROM tax_lots WHERE {where}", values)
    book.db.execute("DELETE FROM tax_days WHERE obligation_id = ?", [obligation_id])
    first = book.one("SELECT coalesce(max(position) + 1, 0) FROM tax_lots WHERE obligation_id = ?", obligation_id)
    book.insert_many("tax_lots", f"position, {_COLUMNS}", ((place, *row) for place, row in enumerate(rows, first)))
    sums = by_day(lots, kept, gone)
    days = (
        (obligation_id, i.day.toordinal(), i.kind, i.monthly, i.to_recover, i.lots, *map(to_kopecks, i[2:6]))
        for i in sums
    )
    book.insert_many("tax_days", _OF_DAYS, days)


def is_right(book: Book, obligation_id: int, lots: Sequence[Lot]) -> bool:
    """Only each holder's own order of lots matters."""
    right = [lot._replace(holder=lot.holder._replace(quantity=0), obligation_id=obligation_id) for lot in lots]
    kept, whose = TaxLots(book).of(obligation_id), attrgetter("ref.holder_id")
    return sorted(kept, key=whose) == sorted(right, key=whose) and _days_of(book, obligation_id) == by_day(lots)


def _days_of(book: Book, obligation_id: int) -> list[TaxOfDay]:
    return days(book, f"obligation_id = {obligation_id:d}").get(obligation_id, [])


def days(book: Book, where: str = "TRUE") -> dict[int, list[TaxOfDay]]:
    """By obligation."""
    found: dict[int, list[TaxOfDay]] = defaultdict(list)
    rows = book.rows(f"SELECT {_OF_DAYS} FROM tax_days WHERE {where}")
    for key, day, kind, monthly, to_recover, lots, *sums in rows:
        amounts = map(from_kopecks, sums)
        found[key].append(TaxOfDay._make((_day(day), kind, *amounts, bool(monthly), lots, bool(to_recover))))
    return dict(found)


def sums_by_holder(
    book: Book, first: date, last: date, obligation_ids: Iterable[int] | None
) -> list[tuple[str, str, Decimal, Decimal, Decimal]]:
    """Of those who bore tax on these days: the latest name, the ИНН, income, tax withheld and tax refunded."""
    days = first.toordinal(), last.toordinal()
    ids = {key for (key,) in book.rows("SELECT obligation_id FROM tax_days WHERE day BETWEEN ? AND ?", *days)}
    rows = book.rows(
        "SELECT name, inn, max(d.id), sum(income), sum(withheld), sum(refunded) FROM "
        "(SELECT details_id, sum(income) income, sum(max(tax, 0)) withheld, sum(max(-tax, 0)) refunded FROM tax_lots "
        f"WHERE obligation_id {AMONG} AND NOT planned AND day BETWEEN ? AND ? GROUP BY +details_id) "
        "JOIN holder_details d ON d.id = details_id GROUP BY holder_id HAVING sum(withheld + refunded) ORDER BY 3",
        among(ids if obligation_ids is None else ids.intersection(obligation_ids)),
        *days,
    )
    money = cache(from_kopecks)
    return [(name, inn, money(income), money(tax), money(back)) for name, inn, _latest, income, tax, back in rows]


def with_planned(book: Book) -> list[int]:
    return [
        key
        for (key,) in book.rows("SELECT DISTINCT obligation_id FROM tax_lots INDEXED BY tax_lots_planned WHERE planned")
    ]


def left_unpaid(book: Book, year: int) -> list[int]:
    """The holders with income that was approved for an earlier year, and has not gone."""
    sql = (
        "SELECT DISTINCT holder_id FROM tax_lots JOIN holder_details d ON d.id = details_id WHERE planned AND year < ?"
    )
    return [key for (key,) in book.rows(sql + " AND income", year)]


class TaxLots:
    """Its readings share their holders and equal sums. The holders have no quantity."""

    def __init__(self, book: Book) -> None:
        self._book, self._money = book, cache(from_kopecks)
        self.rule = cache(lambda key: recall(TaxRule, json.loads(interned.texts_by_id(book, [key])[key])))
        self._holders: dict[int, tuple[HolderRef, Holder]] = {}

    def where(self, where: str, *parameters: object) -> list[Lot]:
        rows = self._book.rows(f"SELECT {_COLUMNS} FROM tax_lots WHERE {where}", *parameters)
        new = holders.details_by_id(self._book, {row[2] for row in rows}.difference(self._holders))
        self._holders |= {ref.details_id: (ref, holder) for ref, holder in new.items()}
        money, known, rule = self._money, self._holders, self.rule
        return [
            Lot(
                _day(day),
                bool(planned),
                *known[key],
                rule(by),
                money(income),
                money(tax),
                year,
                said_in,
                of,
                money(cost),
            )
            for day, planned, key, by, income, tax, year, said_in, of, cost in rows
        ]

    def of(self, obligation_id: int) -> list[Lot]:
        return self.where("obligation_id = ?", obligation_id)

    def of_payments(self, obligation_ids: Iterable[int]) -> list[Lot]:
        return self.where(f"obligation_id {AMONG}", among(obligation_ids))

    def of_holders(self, holder_ids: Collection[int], since: int = 0) -> list[Lot]:
        """From that year on, with whatever is still planned from before it."""
        theirs = f"details_id IN (SELECT id FROM holder_details WHERE holder_id {AMONG})"
        found = self.where(f"{theirs} AND year >= ?", among(holder_ids), since)
        return found + self.where(f"planned AND year < ? AND +{theirs}", since, among(holder_ids))
