"""The book's directory of banks, and the cached summaries that rest on it."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache

from bondoffice.core.ledger.facts import Facts
from bondoffice.core.parties.bank_directory import Bank, Directory, as_table, from_table
from bondoffice.paths import DATA
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import AMONG, among

_LOADED = "bank_directory"
_UNSENT = (
    "coalesce(json_extract(summary, '$.ready'), json_extract(summary, '$.held'), "
    "json_extract(summary, '$.unfunded')) IS NOT NULL"
)


@cache
def shipped_directory() -> Directory:
    return from_table((DATA / "banks.csv").read_text("utf-8"))


def directory(book: Book) -> Directory:
    """The one that the user loaded, until the program brings a newer."""
    shipped = shipped_directory()
    loaded = from_table(table) if (table := book.setting(_LOADED)) else shipped
    return loaded if loaded.day >= shipped.day else shipped


def save_directory(book: Book, new: Directory) -> None:
    book.put_setting(_LOADED, as_table(new))
    touch_all_unsent(book)


def known(book: Book, bics: Collection[str], details: Collection[tuple[int, str]] = ()) -> dict[str, Bank]:
    """From the directory, and from what a book older than format 8 held when it was upgraded.

    The latter comes first only for the `details` (id and БИК) of that time, whose orders stay as they were.
    """
    listed = directory(book).banks
    found = {bic: listed[bic] for bic in bics if bic in listed}
    sql = f"SELECT bic, name, town, corr_account, last_details FROM kept_banks WHERE bic {AMONG}"
    kept = book.rows(sql, among(bics))
    oldest = {bic: details_id for details_id, bic in sorted(details, reverse=True)} if kept else {}
    for bic, name, town, corr_account, last_details in kept:
        if bic not in found or oldest.get(bic, last_details + 1) <= last_details:
            bank = found.get(bic, Bank())
            accounts = (corr_account,) if corr_account else bank.corr_accounts
            found[bic] = Bank(name or bank.name, (name and town) or bank.town or town, accounts)
    return found


def for_orders(book: Book, facts: Facts) -> Facts:
    """With what the rest of the book adds to these holders' orders."""
    details = [(details_id, holder.bic) for details_id, holder in facts.details.items()]
    bics = {bic for _id, bic in details} | {payee.bic for payee in facts.new_accounts.values()}
    code = book.setting("banking", {}).get("currency_code", "")
    return replace(facts, banks=known(book, bics, details), currency_code=code)


def touch_all_unsent(book: Book) -> None:
    book.db.execute(f"UPDATE obligations SET summary = NULL WHERE {_UNSENT}")
