"""What we have told the tax office."""

import json

from bondoffice.core.common.decoding import encode, recall
from bondoffice.core.tax.notices import Filing
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import to_json


def add(book: Book, filing: Filing) -> None:
    book.insert("filings", data=to_json(encode(filing)), entry=book.entry)


def standing(book: Book) -> dict[int, Filing]:
    """By id, oldest first, without those that were taken back."""
    taken_back = "SELECT fact_id FROM reversals WHERE fact = 'filings'"
    rows = book.rows(f"SELECT id, data FROM filings WHERE id NOT IN ({taken_back}) ORDER BY id")
    return {key: recall(Filing, json.loads(data)) for key, data in rows}
