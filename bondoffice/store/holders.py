"""Holders and their lists. Each set of details is stored once; lists and registers point at it."""

import hashlib
import sys
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from bondoffice.core.parties.holders import Holder, HolderList, HolderRef, folded_name
from bondoffice.core.parties.identity import Directory
from bondoffice.progress import tracked
from bondoffice.store.book import AMONG, Book, among, now

_TEXTS = ("inn", "kpp", "account", "bic", "bank", "corr_account", "tax_status", "address", "depo_account", "payee")
DETAILS = ", ".join(("name", *_TEXTS, "payee_inn", "tax_rate", "type_c", "own", "qualified"))
_OF_D = ", ".join(f"d.{name}" for name in DETAILS.split(", "))


class ListedHolders(NamedTuple):
    lines: list[Holder]
    refs: list[HolderRef]


def digest(holders: Sequence[Holder]) -> str:
    result = hashlib.sha256()
    for holder in tracked(holders, len(holders)):
        result.update(repr(tuple(holder)).encode())
    return result.hexdigest()


def details_row(line: Holder) -> tuple[Any, ...]:
    """In the order of DETAILS."""
    rate = None if line.tax_rate is None else str(line.tax_rate)
    return line.name, *line[2:13], rate, line.type_c, line.own, line.qualified


def details_digest(row: tuple[Any, ...]) -> int:
    return int.from_bytes(hashlib.blake2b(repr(row).encode(), digest_size=8).digest(), "big", signed=True)


def _holder(quantity: int, name: str, inn: str, kpp: str, account: str, *row: Any) -> Holder:
    *texts, rate, type_c, own, qualified = row
    # A bank's details repeat down a list; sharing the strings halves the memory.
    flags = bool(type_c), bool(own), None if qualified is None else bool(qualified)
    rate = None if rate is None else Decimal(rate)
    return Holder._make((name, quantity, inn, kpp, account, *map(sys.intern, texts[:4]), *texts[4:], rate, *flags))


def details_where(book: Book, where: str, *parameters: object) -> dict[HolderRef, Holder]:
    rows = book.rows(f"SELECT holder_id, id, {DETAILS} FROM holder_details WHERE {where} ORDER BY id", *parameters)
    return {HolderRef(holder_id, key): _holder(0, *row) for holder_id, key, *row in tracked(rows, len(rows))}


def details_by_id(book: Book, ids: Iterable[int]) -> dict[HolderRef, Holder]:
    return details_where(book, f"id {AMONG}", among(ids))


def details_of(book: Book, holder_id: int) -> dict[HolderRef, Holder]:
    return details_where(book, "holder_id = ?", holder_id)


def _directory(book: Book, lines: Sequence[Holder]) -> Directory:
    alike = f"holder_id IN (SELECT holder_id FROM holder_details WHERE inn {AMONG} OR name_key {AMONG})"
    inns, names = {line.inn for line in lines if line.inn}, {folded_name(line.name) for line in lines}
    directory = Directory()
    for ref, known in details_where(book, alike, among(inns), among(names)).items():
        directory.add(ref.holder_id, known)
    return directory


def identify(book: Book, lines: Sequence[Holder], *, save: bool, same_as: int | None = None) -> list[HolderRef]:
    """Whose each line is. Unless they are saved, new holders and details get ids that only tell them apart.

    `same_as` is the holder that new details belong to, where the caller knows.
    """
    rows = [details_row(line) for line in tracked(lines, len(lines))]
    digests = list(map(details_digest, rows))
    found = book.rows(f"SELECT digest, holder_id, id FROM holder_details WHERE digest {AMONG}", among(digests))
    refs = {key: HolderRef(holder_id, details_id) for key, holder_id, details_id in found}
    new = {key: place for place, key in enumerate(digests) if key not in refs}
    if new:
        directory, step = _directory(book, [lines[place] for place in new.values()]), 1 if save else -1
        first_holder = next_holder = book.next_id("holders") * step
        next_details = book.next_id("holder_details") * step
        for key, place in tracked(new.items(), len(new)):
            holder_id = same_as or directory.find(lines[place])
            if holder_id is None:
                holder_id, next_holder = next_holder, next_holder + step
            directory.add(holder_id, lines[place])
            refs[key], next_details = HolderRef(holder_id, next_details), next_details + step
        if save:
            book.insert_many("holders", "id", ((key,) for key in range(first_holder, next_holder)))
            book.insert_many(
                "holder_details",
                f"holder_id, id, digest, name_key, {DETAILS}",
                (
                    (*refs[key], key, folded_name(lines[at].name), *rows[at])
                    for key, at in tracked(new.items(), len(new))
                ),
            )
    return [refs[key] for key in digests]


def store_set(book: Book, holders: Sequence[Holder]) -> int:
    fingerprint = digest(holders)
    set_id: int | None = book.one("SELECT id FROM holder_sets WHERE digest = ?", fingerprint)
    if set_id is None:
        bonds = sum(holder.quantity for holder in holders)
        set_id = book.insert("holder_sets", digest=fingerprint, holders=len(holders), bonds=bonds)
        refs = identify(book, holders, save=True)
        rows = ((set_id, at, ref.details_id, holders[at].quantity) for at, ref in enumerate(tracked(refs, len(refs))))
        book.insert_many("list_lines", "set_id, position, details_id, quantity", rows)
    return set_id


def load_set(book: Book, set_id: int) -> ListedHolders:
    rows = book.rows(
        f"SELECT d.holder_id, d.id, quantity, {_OF_D} FROM list_lines JOIN holder_details d ON d.id = details_id "
        "WHERE set_id = ? ORDER BY position",
        set_id,
    )
    lines = [_holder(*row[2:]) for row in tracked(rows, len(rows))]
    return ListedHolders(lines, [HolderRef(*row[:2]) for row in rows])


def set_has_inn(book: Book, set_id: int, inns: Iterable[str]) -> bool:
    sql = (
        f"SELECT 1 FROM list_lines WHERE set_id = ? AND details_id IN (SELECT id FROM holder_details WHERE inn {AMONG})"
    )
    return bool(book.one(sql + " LIMIT 1", set_id, among(filter(None, inns))))


def add_list(book: Book, issue_id: int, payment: str, as_of: date, source: str, set_id: int) -> None:
    values = {"issue_id": issue_id, "payment": payment, "as_of": str(as_of), "source": source, "set_id": set_id}
    book.insert("holder_lists", loaded_at=now(), **values)


def lists(book: Book) -> list[HolderList]:
    """Every list, in the order loaded."""
    rows = book.rows(
        "SELECT as_of, l.id, issue_id, payment, source, loaded_at, set_id, digest, holders, bonds "
        "FROM holder_lists l JOIN holder_sets s ON s.id = set_id ORDER BY l.id"
    )
    return [HolderList(date.fromisoformat(row[0]), *row[1:]) for row in rows]
