"""Format 8: a credit comes to an issuer, and may stand for any number of its payments' receipts."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database

_TABLES = {
    "credits": "match_id INTEGER PRIMARY KEY REFERENCES matches, issuer_id INT NOT NULL REFERENCES issuers",
    # The credit `made` that receipt, or else confirms one made by hand.
    "assignments": """id INTEGER PRIMARY KEY, match_id INT NOT NULL REFERENCES credits,
        money_in_id INT NOT NULL REFERENCES money_in, made INT NOT NULL""",
    "fees": """id INTEGER PRIMARY KEY, issuer_id INT NOT NULL REFERENCES issuers, day INT NOT NULL, amount INT NOT NULL,
        note TEXT NOT NULL, entry INT""",
}
_THEN = (
    "ALTER TABLE matches ADD COLUMN share INT",  # of a debit that pays several orders
    "CREATE INDEX assignments_by_match ON assignments (match_id)",
    "CREATE INDEX assignments_by_receipt ON assignments (money_in_id)",
    "CREATE INDEX orders_with_no_bonds ON orders (obligation_id) WHERE quantity = 0",
    "CREATE VIEW live_fees AS SELECT * FROM fees f "
    "WHERE NOT EXISTS (SELECT 1 FROM reversals WHERE fact = 'fees' AND fact_id = f.id)",
    "CREATE VIEW live_assignments AS SELECT match_id, line_id, a.money_in_id, a.made, obligation_id, amount "
    "FROM assignments a JOIN live_matches m ON m.id = match_id JOIN live_money_in f ON f.id = a.money_in_id",
    "INSERT INTO credits SELECT m.id, issuer_id FROM live_matches m JOIN money_in f ON f.id = money_in_id "
    "JOIN obligations o ON o.id = obligation_id JOIN issues i ON i.id = issue_id",
    "INSERT INTO assignments SELECT NULL, id, money_in_id, coalesce(made, 0) FROM live_matches WHERE money_in_id",
)
GUARDS = 2 * len(_TABLES)


def add_funding(db: Database) -> None:
    for name, columns in _TABLES.items():
        db.execute(f"CREATE TABLE {name} ({columns}) STRICT")
        for verb in ("UPDATE", "DELETE"):
            db.execute(
                f"CREATE TRIGGER {name}_no_{verb.lower()} BEFORE {verb} ON {name} "
                f"BEGIN SELECT RAISE(ABORT, '{name} is append-only'); END"
            )
    for statement in _THEN:
        db.execute(statement)
