"""Format 8's rates for foreign companies, and its columns for the tax on a sale."""

from __future__ import annotations

import json
from decimal import Decimal
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database

_STATEMENTS = (
    "ALTER TABLE list_lines ADD COLUMN cost INT",
    "ALTER TABLE entitlements ADD COLUMN gain INT NOT NULL DEFAULT 0",
    "ALTER TABLE entitlements ADD COLUMN cost INT NOT NULL DEFAULT 0",
    "CREATE TABLE refund_requests (id INTEGER PRIMARY KEY, details_id INT NOT NULL REFERENCES holder_details, "
    "year INT NOT NULL, day INT, entry INT) STRICT",
)
_OLD_RATES = [("2021-01-01", Decimal(20), None), ("2025-01-01", Decimal(25), None)]
_NEW_RATES = (
    {"bonds": "traded", "since": "2021-01-01", "rate": "15", "unconfirmed": True},
    {"bonds": "traded", "since": "2025-01-01", "rate": "20", "unconfirmed": True},
    {"bonds": "state", "since": "2021-01-01", "rate": "0"},
)


def add_tax_rules(db: Database) -> None:
    """A book with no rates of its own reads the shipped ones. One whose user has set foreign companies' keeps them."""
    for statement in _STATEMENTS:
        db.execute(statement)
    for (text,) in db.execute("SELECT value FROM settings WHERE key = 'tax'").fetchall():
        table = json.loads(text)
        rows = (row for row in table.get("rates", ()) if row["status"] == "foreign-company")
        if sorted((row["since"], Decimal(str(row["rate"])), row.get("upper_rate")) for row in rows) == _OLD_RATES:
            table["rates"] += [{"status": "foreign-company", **row} for row in _NEW_RATES]
            db.execute("UPDATE settings SET value = ? WHERE key = 'tax'", [json.dumps(table, ensure_ascii=False)])
