"""Book format 3 to 4: lists come to refer to holders, and transfers become the ledger.

Every sum stays as format 3 had it. Where its records contradict each other, a doubt is left for Check book.
The rules here are those of release 2, and must not follow the live ones.
"""

from sqlite_utils import Database

from bondoffice.store.upgrades import ledger_tables
from bondoffice.store.upgrades.to_format_4.contradictions import find_contradictions
from bondoffice.store.upgrades.to_format_4.doubts import Doubts
from bondoffice.store.upgrades.to_format_4.holders import move_holders, name_who_loaded_lists
from bondoffice.store.upgrades.to_format_4.old_book import read_runs
from bondoffice.store.upgrades.to_format_4.openings import move_openings
from bondoffice.store.upgrades.to_format_4.orders import move_transfers
from bondoffice.store.upgrades.to_format_4.registers import move_runs
from bondoffice.store.upgrades.to_format_4.unsent import hold_unsent, route_unsent


def upgrade(db: Database) -> None:
    db.execute("DROP TRIGGER IF EXISTS holders_no_update")
    db.execute("DROP TRIGGER IF EXISTS holders_no_delete")
    db.execute("ALTER TABLE holders RENAME TO old_holders")
    ledger_tables.create(db)
    move_holders(db)
    name_who_loaded_lists(db)
    move_openings(db)
    runs, doubts = read_runs(db), Doubts()
    move_runs(db, runs)
    holds = move_transfers(db, runs, doubts)
    find_contradictions(db, runs, doubts)
    route_unsent(db, runs, doubts)
    hold_unsent(db, runs, holds, doubts)
    doubts.save(db)
    for table in ("movements", "run_lines", "transfers", "runs", "old_holders"):
        db.execute(f"DROP TABLE {table}")
