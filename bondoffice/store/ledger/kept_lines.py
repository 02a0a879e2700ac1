"""A packed copy of each obligation's transfers and tax lots, so that a year's report need not replay its ledgers.

It is written with the obligation's summary, and is stale whenever that is.
"""

import json
import zlib
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache
from itertools import repeat
from typing import Any

from bondoffice.core.common.decoding import encode, recall
from bondoffice.core.common.money import from_kopecks, to_kopecks
from bondoffice.core.ledger.transfers import Transfer
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.tax.lots import DayAmount, Lot
from bondoffice.core.tax.rates import TaxRule
from bondoffice.store.book import faults
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import AMONG, among, to_json
from bondoffice.store.holders import holders

_Columns = dict[str, list[Any]]
_day = cache(date.fromordinal)


def _packed(columns: _Columns) -> bytes:
    return zlib.compress(to_json(columns).encode(), 4)


def _name_ids(book: Book, names: Iterable[str]) -> dict[str, int]:
    wanted = dict.fromkeys(names)
    ids = dict(book.rows(f"SELECT name, id FROM kept_names WHERE name {AMONG}", among(wanted)))
    new = {name: key for key, name in enumerate((n for n in wanted if n not in ids), book.next_id("kept_names"))}
    book.insert_many("kept_names", "name, id", new.items())
    return ids | new


def _transfer_columns(book: Book, transfers: Sequence[Transfer]) -> _Columns:
    names = _name_ids(book, (item.payee for item in transfers))
    return {
        "day": [item.day.toordinal() for item in transfers],
        "kind": [item.kind for item in transfers],
        "number": [item.number for item in transfers],
        "payee": [names[item.payee] for item in transfers],
        "amount": [to_kopecks(item.amount) for item in transfers],
    }


def _lot_columns(lots: Sequence[Lot]) -> _Columns:
    rules = {rule: place for place, rule in enumerate(dict.fromkeys(lot.rule for lot in lots))}
    return {
        "rules": list(map(encode, rules)),
        "day": [lot.day.toordinal() for lot in lots],
        "planned": [lot.planned for lot in lots],
        "details": [lot.ref.details_id for lot in lots],
        "rule": [rules[lot.rule] for lot in lots],
        "income": [to_kopecks(lot.income) for lot in lots],
        "tax": [to_kopecks(lot.tax) for lot in lots],
        "in_excess": [
            (place, to_kopecks(lot.excess), [(day.toordinal(), to_kopecks(amount)) for day, amount in lot.refunds])
            for place, lot in enumerate(lots)
            if lot.excess or lot.refunds
        ],
        "unwithheld": [(place, to_kopecks(lot.unwithheld)) for place, lot in enumerate(lots) if lot.unwithheld],
    }


def keep(book: Book, obligation_id: int, transfers: Sequence[Transfer], lots: Sequence[Lot]) -> None:
    book.db.execute(
        "INSERT OR REPLACE INTO kept_lines VALUES (?, ?, ?)",
        [obligation_id, _packed(_transfer_columns(book, transfers)), _packed(_lot_columns(lots))],
    )


class KeptLines:
    """Reads many obligations, which then share their holders and equal sums. None stands for a stale copy."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._money: Callable[[int], Any] = cache(from_kopecks)
        self._names: dict[int, str] = {}
        self._refs: dict[int, HolderRef] = {}
        self._holders: dict[int, Holder] = {}

    def _columns(self, name: str, obligation_id: int) -> _Columns | None:
        packed = self._book.one(
            f"SELECT {name} FROM kept_lines JOIN obligations ON id = obligation_id WHERE id = ? AND summary IS NOT "
            f"NULL",
            obligation_id,
        )
        try:
            return None if packed is None else json.loads(zlib.decompress(packed))
        except zlib.error:
            raise faults.damaged(self._book.path) from None

    def transfers(self, obligation_id: int) -> list[Transfer] | None:
        if (kept := self._columns("transfers", obligation_id)) is None:
            return None
        if new := set(kept["payee"]).difference(self._names):
            self._names.update(self._book.rows(f"SELECT id, name FROM kept_names WHERE id {AMONG}", among(new)))
        names, amounts = map(self._names.__getitem__, kept["payee"]), map(self._money, kept["amount"])
        return list(map(Transfer, map(_day, kept["day"]), kept["kind"], kept["number"], names, amounts))

    def lots(self, obligation_id: int) -> list[Lot] | None:
        """Their holders have no quantity."""
        if (kept := self._columns("lots", obligation_id)) is None:
            return None
        details, money, rules = kept["details"], self._money, [recall(TaxRule, rule) for rule in kept["rules"]]
        if new := set(details).difference(self._refs):
            for ref, holder in holders.details_by_id(self._book, new).items():
                self._refs[ref.details_id], self._holders[ref.details_id] = ref, holder
        columns = (
            map(_day, kept["day"]),
            kept["planned"],
            map(self._refs.__getitem__, details),
            map(self._holders.__getitem__, details),
            map(rules.__getitem__, kept["rule"]),
            map(money, kept["income"]),
            map(money, kept["tax"]),
        )
        lots = list(map(Lot, *columns, repeat(money(0)), repeat(()), repeat(money(0))))
        for place, excess, refunds in kept["in_excess"]:
            refunded = tuple(DayAmount(_day(day), money(amount)) for day, amount in refunds)
            lots[place] = lots[place]._replace(excess=money(excess), refunds=refunded)
        for place, amount in kept.get("unwithheld", ()):
            lots[place] = lots[place]._replace(unwithheld=money(amount))
        return lots
