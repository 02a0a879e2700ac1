"""Adding rows while there is no Book yet."""

import json
from collections.abc import Iterable, Sequence
from decimal import Decimal

from sqlite_utils import Database

from bondoffice.store.upgrades.to_format_4.old_book import PAYEE, Payee

AMONG = "IN (SELECT value FROM json_each(?))"  # takes `among(values)`


def among(values: Iterable[object]) -> str:
    return to_json(list(values))


def to_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=lambda x: f"{x:f}" if isinstance(x, Decimal) else str(x))


def insert(db: Database, table: str, columns: str, rows: Iterable[Sequence[object]]) -> None:
    gaps = ", ".join("?" for _name in columns.split(","))
    db.conn.executemany(f"INSERT INTO {table} ({columns}) VALUES ({gaps})", rows)


def text_id(db: Database, text: str) -> int:
    db.execute("INSERT OR IGNORE INTO texts (text) VALUES (?)", [text])
    return int(db.execute("SELECT id FROM texts WHERE text = ?", [text]).fetchone()[0])


def payee_ids(db: Database, payees: Iterable[Payee]) -> dict[Payee, int]:
    wanted = dict.fromkeys(payees)
    rows = db.execute(f"SELECT id, {PAYEE} FROM payees WHERE account {AMONG}", [among({p.account for p in wanted})])
    known = {Payee(*row): key for key, *row in rows}
    (first,) = db.execute("SELECT coalesce(max(id), 0) + 1 FROM payees").fetchone()
    new = {payee: key for key, payee in enumerate((p for p in wanted if p not in known), first)}
    insert(db, "payees", f"id, {PAYEE}", ((key, *payee) for payee, key in new.items()))
    return known | new
