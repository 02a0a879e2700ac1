"""The lines of format 3's lists become holders, their details, and lines that point at those."""

from decimal import Decimal
from typing import Any

from sqlite_utils import Database

from bondoffice.core.parties.holders import Holder, folded_name
from bondoffice.store.holders.rows import DETAILS, details_digest, details_row
from bondoffice.store.upgrades.to_format_4.writing import insert

_OLD_LINES = """
    SELECT set_id, position, name, quantity, inn, kpp, account, bic, bank, corr_account, tax_status, address,
        depo_account, payee, payee_inn, tax_rate, type_c, own, qualified
    FROM old_holders ORDER BY set_id, position
"""
_AT_A_TIME = 20_000


def _holder(row: list[Any]) -> Holder:
    *plain, rate, type_c, own, qualified = row
    rate = None if rate is None else Decimal(rate)
    values: list[Any] = [*plain, rate, bool(type_c), bool(own), None if qualified is None else bool(qualified)]
    return Holder(*values)


def move_holders(db: Database) -> None:
    """Format 3 taxed lines of one ИНН, or else of one name, as one person. They stay one, so the year's tax does."""
    holder_ids: dict[str, int] = {}
    details_ids: dict[int, int] = {}
    cursor = db.execute(_OLD_LINES)
    while rows := cursor.fetchmany(_AT_A_TIME):
        known_holders, details, lines = len(holder_ids), [], []
        for set_id, position, *row in rows:
            holder = _holder(row)
            stored = details_row(holder)
            digest = details_digest(stored)
            if digest not in details_ids:
                details_ids[digest] = len(details_ids) + 1
                name_key = folded_name(holder.name)
                holder_id = holder_ids.setdefault(holder.inn or name_key, len(holder_ids) + 1)
                details.append((details_ids[digest], holder_id, digest, name_key, *stored))
            lines.append((set_id, position, details_ids[digest], holder.quantity))
        insert(db, "holders", "id", ((key + 1,) for key in range(known_holders, len(holder_ids))))
        insert(db, "holder_details", f"id, holder_id, digest, name_key, {DETAILS}", details)
        insert(db, "list_lines", "set_id, position, details_id, quantity", lines)


def name_who_loaded_lists(db: Database) -> None:
    db.execute("ALTER TABLE holder_lists ADD COLUMN user TEXT NOT NULL DEFAULT ''")
    db.execute(
        "UPDATE holder_lists SET user = coalesce((SELECT user FROM history h WHERE h.issue_id = holder_lists.issue_id "
        "AND at >= loaded_at ORDER BY h.id LIMIT 1), '')"
    )
