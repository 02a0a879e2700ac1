"""Each holder's income and tax on the days that the law gives them, so that a year's filings replay no ledger."""

import json
from collections.abc import Sequence
from datetime import date
from functools import cache

from bondoffice.core.common.decoding import encode, recall
from bondoffice.core.common.money import from_kopecks, to_kopecks
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.tax.lots import DayAmount, Lot
from bondoffice.core.tax.rates import TaxRule
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import to_json
from bondoffice.store.holders import holders, interned

_COLUMNS = "day, planned, details_id, rule_id, income, tax, rest"
_day = cache(date.fromordinal)


def _rest(lot: Lot) -> str | None:
    if not (lot.excess or lot.refunds or lot.unwithheld):
        return None
    refunds = [(day.toordinal(), to_kopecks(amount)) for day, amount in lot.refunds]
    return to_json([to_kopecks(lot.excess), refunds, to_kopecks(lot.unwithheld)])


def keep(book: Book, obligation_id: int, lots: Sequence[Lot]) -> None:
    texts = {rule: to_json(encode(rule)) for rule in {lot.rule for lot in lots}}
    ids = interned.text_ids(book, texts.values())
    rows = (
        (
            *(obligation_id, place, lot.day.toordinal(), lot.planned, lot.ref.details_id, ids[texts[lot.rule]]),
            *(to_kopecks(lot.income), to_kopecks(lot.tax), _rest(lot)),
        )
        for place, lot in enumerate(lots)
    )
    book.db.execute("DELETE FROM tax_lots WHERE obligation_id = ?", [obligation_id])
    book.insert_many("tax_lots", f"obligation_id, position, {_COLUMNS}", rows)


class TaxLots:
    """Reads many obligations, which then share their holders and equal sums. The holders have no quantity."""

    def __init__(self, book: Book) -> None:
        self._book, self._money = book, cache(from_kopecks)
        self._rule = cache(lambda key: recall(TaxRule, json.loads(interned.texts_by_id(book, [key])[key])))
        self._holders: dict[int, tuple[HolderRef, Holder]] = {}

    def of(self, obligation_id: int) -> list[Lot]:
        rows = self._book.rows(f"SELECT {_COLUMNS} FROM tax_lots WHERE obligation_id = ?", obligation_id)
        new = holders.details_by_id(self._book, {row[2] for row in rows}.difference(self._holders))
        self._holders |= {ref.details_id: (ref, holder) for ref, holder in new.items()}
        money, found = self._money, []
        for day, planned, details_id, rule, income, tax, rest in rows:
            lot = Lot(_day(day), bool(planned), *self._holders[details_id], self._rule(rule), money(income), money(tax))
            if rest:
                excess, refunds, unwithheld = json.loads(rest)
                refunded = tuple(DayAmount(_day(day), money(amount)) for day, amount in refunds)
                lot = lot._replace(excess=money(excess), refunds=refunded, unwithheld=money(unwithheld))
            found.append(lot)
        return found
