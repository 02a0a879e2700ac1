"""The lines of format 3's lists become holders, their details, and lines that point at those."""

import hashlib
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from sqlite_utils import Database

from bondoffice.store.upgrades.to_format_4.writing import insert

_OLD_DETAILS = (
    "name, inn, kpp, account, bic, bank, corr_account, tax_status, address, depo_account, payee, payee_inn, "
    "tax_rate, type_c, own, qualified"
)
DETAILS = f"{_OLD_DETAILS}, document, birth_date, citizenship"
_AT_A_TIME = 20_000


def folded_name(name: str) -> str:
    return " ".join(re.sub('[«»"“”„]', " ", name.casefold().replace("ё", "е")).split())


def details_row(old: Sequence[Any]) -> tuple[Any, ...]:
    """From the order of _OLD_DETAILS to that of DETAILS. The types matter to the digest."""
    *texts, rate, type_c, own, qualified = old
    rate = None if rate is None else str(Decimal(rate))
    return *texts, rate, bool(type_c), bool(own), None if qualified is None else bool(qualified), "", "", ""


def details_digest(row: tuple[Any, ...]) -> int:
    return int.from_bytes(hashlib.blake2b(repr(row).encode(), digest_size=8).digest(), "big", signed=True)


def move_holders(db: Database) -> None:
    """Format 3 taxed lines of one ИНН, or else of one name, as one person. They stay one, so the year's tax does."""
    holder_ids: dict[str, int] = {}
    details_ids: dict[int, int] = {}
    cursor = db.execute(f"SELECT set_id, position, quantity, {_OLD_DETAILS} FROM old_holders ORDER BY 1, 2")
    while rows := cursor.fetchmany(_AT_A_TIME):
        known_holders, details, lines = len(holder_ids), [], []
        for set_id, position, quantity, *row in rows:
            stored = details_row(row)
            digest = details_digest(stored)
            if digest not in details_ids:
                details_ids[digest] = len(details_ids) + 1
                name_key, inn = folded_name(row[0]), row[1]
                holder_id = holder_ids.setdefault(inn or name_key, len(holder_ids) + 1)
                details.append((details_ids[digest], holder_id, digest, name_key, *stored))
            lines.append((set_id, position, details_ids[digest], quantity))
        insert(db, "holders", "id", ((key + 1,) for key in range(known_holders, len(holder_ids))))
        insert(db, "holder_details", f"id, holder_id, digest, name_key, {DETAILS}", details)
        insert(db, "list_lines", "set_id, position, details_id, quantity", lines)


def name_who_loaded_lists(db: Database) -> None:
    db.execute("ALTER TABLE holder_lists ADD COLUMN user TEXT NOT NULL DEFAULT ''")
    db.execute(
        "UPDATE holder_lists SET user = coalesce((SELECT user FROM history h WHERE h.issue_id = holder_lists.issue_id "
        "AND at >= loaded_at ORDER BY h.id LIMIT 1), '')"
    )
