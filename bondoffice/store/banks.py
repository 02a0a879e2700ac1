"""The banks that the book has met, and the cached summaries that rest on them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from bondoffice.core.ledger.facts import Facts
from bondoffice.core.parties.banks import Bank, agreed, lacks_part
from bondoffice.store.book import Book
from bondoffice.store.sql import AMONG, among

_Row = tuple[str, str, str]  # БИК, name, correspondent account
_ENTERED = "account_changes c JOIN payees p ON p.id = payee_id"
_UNSENT = (
    "coalesce(json_extract(summary, '$.ready'), json_extract(summary, '$.held'), "
    "json_extract(summary, '$.unfunded')) IS NOT NULL"
)


class Extent(NamedTuple):
    """The last ids of the append-only tables that name banks."""

    details: int
    account_changes: int


def _in_settings(book: Book) -> Iterator[_Row]:
    profile = book.setting("profile", {})
    payees = [item["payee"] for item in profile.get("counterparties", ())]
    for item in (*profile.get("accounts", ()), *payees):
        yield item.get("bic", ""), item.get("bank", ""), item.get("corr_account", "")


def _by_bic(rows: Iterable[_Row]) -> dict[str, list[Bank]]:
    found: dict[str, list[Bank]] = defaultdict(list)
    for bic, name, corr_account in rows:
        found[bic].append(Bank(name, corr_account))
    return found


def known(book: Book, bics: Collection[str]) -> dict[str, Bank]:
    """What the user has typed outranks the lists, which cannot be edited: so a contradiction has a cure."""
    if not bics:
        return {}
    columns, wanted = "bic, bank, corr_account", among(bics)
    ours = _by_bic(_in_settings(book))
    entered = _by_bic(book.rows(f"SELECT {columns} FROM {_ENTERED} WHERE bic {AMONG} ORDER BY c.id", wanted))
    listed = _by_bic(book.rows(f"SELECT DISTINCT {columns} FROM holder_details WHERE bic {AMONG}", wanted))
    banks = {bic: agreed(bic, (ours[bic], entered[bic][-1:], listed[bic])) for bic in bics}
    return {bic: bank for bic, bank in banks.items() if any(bank)}


def for_orders(book: Book, facts: Facts) -> Facts:
    """With what the rest of the book adds to these holders' orders."""
    listed = {(holder.bic, holder.bank, holder.corr_account) for holder in facts.details.values()}
    listed |= {(payee.bic, payee.bank, payee.corr_account) for payee in facts.new_accounts.values()}
    lacking = {bic for bic, bank, corr_account in listed if bic and lacks_part(bic, bank, corr_account)}
    code = book.setting("banking", {}).get("currency_code", "")
    return replace(facts, banks=known(book, lacking), currency_code=code)


def extent(book: Book) -> Extent:
    return Extent(book.next_id("holder_details") - 1, book.next_id("account_changes") - 1)


def touch_since(book: Book, before: Extent) -> None:
    """A new list or a corrected account may complete, or contradict, the bank of a holder in another payment."""
    rows = book.rows(
        f"SELECT bic FROM holder_details WHERE id > ? UNION SELECT bic FROM {_ENTERED} WHERE c.id > ?", *before
    )
    if not rows:
        return
    lacking, bics = f"bic {AMONG} AND '' IN (bank, corr_account)", among(bic for (bic,) in rows)
    changed = f"SELECT holder_id FROM holder_details WHERE id IN (SELECT details_id FROM {_ENTERED} WHERE {lacking})"
    book.db.execute(
        f"UPDATE obligations SET summary = NULL WHERE {_UNSENT} AND id IN "
        "(SELECT obligation_id FROM registers r JOIN entitlements ON register_id = r.id WHERE details_id IN "
        f"(SELECT id FROM holder_details WHERE {lacking} OR holder_id IN ({changed})))",
        [bics, bics],
    )


def touch_all_unsent(book: Book) -> None:
    book.db.execute(f"UPDATE obligations SET summary = NULL WHERE {_UNSENT}")
