"""Opening tax figures move from the tax settings, where a text named the holder, to the holder's record."""

import json

from sqlite_utils import Database

from bondoffice.store.upgrades.to_format_4.holders import DETAILS, details_digest, details_row, folded_name
from bondoffice.store.upgrades.to_format_4.money import to_kopecks
from bondoffice.store.upgrades.to_format_4.writing import insert, to_json


def _details_id(db: Database, named: str) -> int:
    """Someone who is in no list yet gets a record, which their first line will find."""
    key = folded_name(named)
    sql = "SELECT min(id) FROM holder_details WHERE inn = ? OR (inn = '' AND name_key = ?)"
    if found := db.execute(sql, [key, key]).fetchone()[0]:
        return int(found)
    row = details_row([named, key if key.isdigit() else "", *[""] * 10, None, False, False, None])
    holder_id = db.execute("INSERT INTO holders DEFAULT VALUES").lastrowid
    insert(
        db, "holder_details", f"holder_id, digest, name_key, {DETAILS}", [(holder_id, details_digest(row), key, *row)]
    )
    return int(db.execute("SELECT max(id) FROM holder_details").fetchone()[0])


def move_openings(db: Database) -> None:
    stored = db.execute("SELECT value FROM settings WHERE key = 'tax'").fetchone()
    if stored is None:
        return
    table = json.loads(stored[0])
    # Of two spellings of one name, format 3 used the later.
    figures = {
        (_details_id(db, item["holder"]), item["year"]): [to_kopecks(item[name]) for name in ("income", "tax")]
        for item in table.pop("openings", ())
    }
    insert(db, "openings", "details_id, year, income, tax", ((*key, *sums) for key, sums in figures.items()))
    db.execute("UPDATE settings SET value = ? WHERE key = 'tax'", [to_json(table)])
