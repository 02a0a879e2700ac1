"""The book's tables. Each step takes a book one version up; a released step is never edited."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sqlite_utils import Database

APPLICATION_ID = 0x424F4646  # "BOFF"


def _table(db: Database, name: str, columns: dict[str, Any], pk: Any = "id", **references: str) -> None:
    keys = [(column, table, "id") for column, table in references.items()]
    db.table(name).create(columns, pk=pk, foreign_keys=keys, strict=True)


def _append_only(db: Database, table: str) -> None:
    for verb in ("UPDATE", "DELETE"):
        db.execute(
            f"CREATE TRIGGER {table}_no_{verb.lower()} BEFORE {verb} ON {table} "
            f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        )


_HOLDER = {"name": str, "quantity": int} | dict.fromkeys(
    ("inn", "kpp", "account", "bic", "bank", "corr_account", "tax_status", "address", "depo_account", "payee"), str
)
_HOLDER |= {"payee_inn": str, "tax_rate": str, "type_c": int, "own": int, "qualified": int}


def _issues_and_holders(db: Database) -> None:
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    _table(db, "settings", {"key": str, "value": str}, pk="key")
    _table(db, "history", {"id": int, "at": str, "user": str, "issue_id": int, "message": str, "details": str})
    _append_only(db, "history")
    db.table("history").create_index(["issue_id"])
    _table(db, "issues", {"id": int, "uid": str, "terms": str, "deleted": int})
    _table(db, "key_rates", {"effective": str, "rate": str}, pk="effective")
    _table(db, "calendar_days", {"day": str, "kind": str}, pk="day")
    _table(db, "depository_days", {"day": str}, pk="day")
    _table(db, "holder_sets", {"id": int, "digest": str, "holders": int, "bonds": int})
    db.table("holder_sets").create_index(["digest"], unique=True)
    _table(db, "holders", {"set_id": int, "position": int} | _HOLDER, ("set_id", "position"), set_id="holder_sets")
    _append_only(db, "holders")
    lists = {"id": int, "issue_id": int, "payment": str, "as_of": str, "source": str, "loaded_at": str, "set_id": int}
    _table(db, "holder_lists", lists, issue_id="issues", set_id="holder_sets")


def _events_and_runs(db: Database) -> None:
    event = {"id": int, "issue_id": int, "kind": str, "data": str, "user": str, "at": str, "reversed": str}
    _table(db, "events", event, issue_id="issues")
    _table(db, "marks", {"issue_id": int, "key": str, "day": str, "note": str}, ("issue_id", "key"), issue_id="issues")
    run = {"id": int, "issue_id": int, "payment": str, "pay_on": str, "frozen": str, "set_id": int, "gross": int}
    run |= {"tax": int, "user": str, "approved_at": str, "cancelled": str}
    _table(db, "runs", run, issue_id="issues", set_id="holder_sets")
    db.execute(
        "CREATE TRIGGER runs_frozen BEFORE UPDATE OF issue_id, payment, pay_on, frozen, set_id, gross, tax, user, "
        "approved_at ON runs BEGIN SELECT RAISE(ABORT, 'an approved register is frozen'); END"
    )
    transfer: dict[str, type] = {"id": int, "run_id": int}
    transfer |= dict.fromkeys(("name", "inn", "kpp", "account", "bic", "bank", "corr_account"), str)
    transfer |= dict.fromkeys(("amount", "quantity", "tax", "type_c", "paid", "pending", "number"), int)
    transfer |= dict.fromkeys(("kind", "hold", "sent_on", "paid_on"), str)
    _table(db, "transfers", transfer, run_id="runs")
    line: dict[str, type] = {"run_id": int, "position": int, "identity": str}
    line |= dict.fromkeys(("income", "principal", "tax", "prior_income", "prior_tax"), int)
    line |= {"rule": str, "cumulative": int, "transfer_id": int, "quantity": int}
    _table(db, "run_lines", line, ("run_id", "position"), run_id="runs", transfer_id="transfers")
    movement = {"id": int, "transfer_id": int, "kind": str, "day": str, "amount": int, "note": str, "fingerprint": str}
    _table(db, "movements", movement, transfer_id="transfers")
    for table in ("run_lines", "movements"):
        _append_only(db, table)
    for table, column in (
        ("events", "issue_id"),
        ("runs", "issue_id"),
        ("transfers", "run_id"),
        ("movements", "transfer_id"),
    ):
        db.table(table).create_index([column])


def _documents_and_indexes(db: Database) -> None:
    document = {"id": int, "issue_id": int, "name": str, "added_at": str, "text": str, "data": bytes}
    _table(db, "documents", document, issue_id="issues")
    db.table("documents").create_index(["issue_id"])
    db.table("run_lines").create_index(["transfer_id"])
    db.execute("CREATE INDEX troubled ON movements (transfer_id) WHERE kind IN ('returned', 'released')")


def _ledger(db: Database) -> None:
    from bondoffice.store.upgrades.to_format_4 import upgrade

    upgrade(db)


def _filings(db: Database) -> None:
    _table(db, "filings", {"id": int, "data": str, "entry": int})
    _append_only(db, "filings")
    db.execute("UPDATE obligations SET summary = NULL")  # they now say when tax was withheld


def _series(db: Database) -> None:
    """The key rate becomes one series among others. The shipped ones are added when the book is opened."""
    _table(db, "series", {"name": str, "lines": str, "known_through": str}, pk="name")
    rows = db.execute("SELECT effective || ',' || rate FROM key_rates ORDER BY effective").fetchall()
    for (known,) in db.execute("SELECT value FROM settings WHERE key = 'key_rate_known_through'").fetchall():
        lines = "\n".join(line for (line,) in rows)
        db.execute("INSERT INTO series VALUES ('key-rate', ?, ?)", [lines, json.loads(known)])
    db.execute("DELETE FROM settings WHERE key = 'key_rate_known_through'")
    db.execute("DROP TABLE key_rates")


def _kept_lines(db: Database) -> None:
    _table(db, "kept_lines", {"obligation_id": int, "transfers": bytes, "lots": bytes}, pk="obligation_id")
    db.execute("CREATE TABLE kept_names (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE) STRICT")
    db.execute("UPDATE obligations SET summary = NULL")


def _holds(db: Database) -> None:
    """A hold belongs to the holder. Those that were put on one payment stay on that payment."""
    hold = {"id": int, "details_id": int, "obligation_id": int, "reason": str, "note": str, "entry": int}
    _table(db, "holds", hold, details_id="holder_details", obligation_id="obligations")
    _append_only(db, "holds")
    db.execute(
        "CREATE VIEW live_holds AS SELECT * FROM holds f "
        "WHERE NOT EXISTS (SELECT 1 FROM reversals WHERE fact = 'holds' AND fact_id = f.id)"
    )
    db.execute(
        "INSERT INTO holds SELECT f.id, details_id, obligation_id, "
        "iif(h.message LIKE 'Changed the bank details of%', 'new-account', 'other'), coalesce(note, ''), entry "
        "FROM live_flags f LEFT JOIN history h ON h.id = entry WHERE kind = 'hold'"
    )
    db.execute("UPDATE obligations SET summary = NULL")


def _deleted_to_archive(db: Database) -> None:
    """An issue with any order or tax could once be deleted. It comes back, archived on the day it went."""
    db.execute(
        "INSERT INTO marks SELECT i.id, 'archived', "
        "(SELECT coalesce(substr(max(at), 1, 10), date()) FROM history WHERE issue_id = i.id), '' "
        "FROM issues i WHERE deleted AND i.id IN (SELECT issue_id FROM obligations WHERE id IN ("
        "SELECT obligation_id FROM orders "
        "UNION SELECT obligation_id FROM registers WHERE personal_tax + company_tax != 0))"
    )
    db.execute("UPDATE issues SET deleted = 0 WHERE id IN (SELECT issue_id FROM marks WHERE key = 'archived')")


def _format_8(db: Database) -> None:
    from bondoffice.store.upgrades.funding_tables import add_funding
    from bondoffice.store.upgrades.issuer_records import add_issuers
    from bondoffice.store.upgrades.journal_tables import add_journal
    from bondoffice.store.upgrades.tax_rules import add_tax_rules
    from bondoffice.store.upgrades.to_format_8 import keep_banks

    _holds(db)
    keep_banks(db)
    _deleted_to_archive(db)
    add_issuers(db)
    add_journal(db)
    add_tax_rules(db)
    add_funding(db)


STEPS: list[Callable[[Database], None]] = [
    _issues_and_holders,
    _events_and_runs,
    _documents_and_indexes,
    _ledger,
    _filings,
    _series,
    _kept_lines,
    _format_8,
]
