"""Format 8's journal. It is filled from the facts when the book is next opened."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database

_TABLES = (
    "DROP TABLE kept_lines",
    "DROP TABLE kept_names",
    "CREATE TABLE entries (id INTEGER PRIMARY KEY, source TEXT NOT NULL, source_id INT NOT NULL, day INT NOT NULL, "
    "kind TEXT NOT NULL, debit TEXT NOT NULL, credit TEXT NOT NULL, issuer_id INT, issue_id INT, payment TEXT, "
    "our_account TEXT, confirmed INT, tax_kind TEXT, estimate INT, belongs_to INT, amount INT NOT NULL) STRICT",
    "CREATE INDEX entries_by_source ON entries (source, source_id)",
    "CREATE TABLE postings (entry_id INT, details_id INT, fact_id INT, amount INT NOT NULL, "
    "PRIMARY KEY (entry_id, details_id, fact_id)) STRICT, WITHOUT ROWID",
    "CREATE TABLE stale_sources (source TEXT, source_id INT, PRIMARY KEY (source, source_id)) STRICT, WITHOUT ROWID",
    "CREATE TABLE closings (id INTEGER PRIMARY KEY, through INT, entry INT) STRICT",
    "CREATE TABLE tax_lots (obligation_id INT, position INT, day INT NOT NULL, planned INT, details_id INT NOT NULL, "
    "rule_id INT NOT NULL, income INT, tax INT, year INT, said_in INT, cost INT NOT NULL, "
    "PRIMARY KEY (obligation_id, position)) STRICT, WITHOUT ROWID",
    "CREATE INDEX tax_lots_by_holder ON tax_lots (details_id, year)",
    "CREATE INDEX tax_lots_planned ON tax_lots (year) WHERE planned",
    "CREATE TABLE tax_days (obligation_id INT, day INT, kind TEXT, withheld INT, planned INT, refunded INT, "
    "to_refund INT, monthly INT, to_recover INT, lots INT NOT NULL, "
    "PRIMARY KEY (obligation_id, day, kind, monthly, to_recover)) STRICT, WITHOUT ROWID",
    "CREATE TABLE tax_statuses (id INTEGER PRIMARY KEY, details_id INT NOT NULL REFERENCES holder_details, "
    "year INT NOT NULL, listed TEXT NOT NULL, status TEXT NOT NULL, entry INT) STRICT",
    "CREATE TABLE tax_left (id INTEGER PRIMARY KEY, details_id INT NOT NULL REFERENCES holder_details, "
    "year INT NOT NULL, amount INT NOT NULL, reason TEXT NOT NULL, entry INT) STRICT",
    "CREATE TABLE tax_differences (holder_id INT, year INT, amount INT, obligation_id INT, found INT, "
    "PRIMARY KEY (holder_id, year)) STRICT, WITHOUT ROWID",
    "CREATE TABLE tax_upper_bands (holder_id INT, year INT, PRIMARY KEY (holder_id, year)) STRICT, WITHOUT ROWID",
    "CREATE TABLE tax_recounts (holder_id INT, year INT, PRIMARY KEY (holder_id, year)) STRICT, WITHOUT ROWID",
    "INSERT INTO settings SELECT 'filed-by-release-2', max(id) FROM filings HAVING count(*)",
    "ALTER TABLE statements ADD COLUMN opening INT",
    "ALTER TABLE statements ADD COLUMN closing INT",
    "INSERT OR IGNORE INTO odd_lines SELECT id FROM bank_lines WHERE id NOT IN "
    "(SELECT line_id FROM live_matches WHERE verdict != 'set-aside')",
    "INSERT INTO stale_sources SELECT DISTINCT 'lines', day FROM bank_lines WHERE id IN (SELECT * FROM odd_lines)",
    "CREATE TABLE open_accounts (obligation_id INT, holder_id INT, routine INT NOT NULL, ready INT NOT NULL, "
    "with_bank INT NOT NULL, nominee INT NOT NULL, PRIMARY KEY (obligation_id, holder_id)) STRICT, WITHOUT ROWID",
    "CREATE INDEX order_parts_by_holder ON order_parts (details_id)",
    "CREATE INDEX orders_by_number ON orders (number)",
    "CREATE INDEX orders_by_payee ON orders (payee_id)",
    "ALTER TABLE obligations ADD COLUMN reopened INT NOT NULL DEFAULT 0",
    "CREATE INDEX obligations_reopened ON obligations (id) WHERE reopened",
    "UPDATE obligations SET summary = NULL",
)
_OLD_CODES = {
    "debt_long": "67",
    "debt_short": "66",
    "interest_long": "67.02",
    "interest_short": "66.02",
    "expense": "91.2",
    "settlements": "76",
    "tax": "68",
    "issuer": "76",
}


def _new_codes(db: Database) -> None:
    """Only those that the user has changed are kept."""
    for (text,) in db.execute("SELECT value FROM settings WHERE key = 'banking'").fetchall():
        banking = json.loads(text)
        codes = {name: code for name, code in banking.get("ledger", {}).items() if code != _OLD_CODES.get(name)}
        banking["ledger"] = codes | ({"company_tax": codes["tax"]} if "tax" in codes else {})
        db.execute("UPDATE settings SET value = ? WHERE key = 'banking'", [json.dumps(banking, ensure_ascii=False)])


def add_journal(db: Database) -> None:
    for statement in _TABLES:
        db.execute(statement)
    _new_codes(db)
