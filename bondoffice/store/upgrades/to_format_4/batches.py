"""Which movements were made together: one bank file, or one marking as paid.

Movements do not say so, but each action's history entry has their count or their sum. Both only ever grew, so an
older copy of the book finds the same batches, under the same uids, as far as it goes.
"""

import hashlib
import json
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from sqlite_utils import Database

from bondoffice.store.upgrades.to_format_4.money import to_kopecks

# As format 3 wrote them in the history.
_EXPORTED = "{what}: exported payment orders ({count}) for {amount} ₽"
_MARKED = "{what}: marked {amount} ₽ as paid on {day}"


class OldBatch(NamedTuple):
    """Its id is that of its first movement."""

    id: int
    uid: str
    entry: int | None = None


class _Action(NamedTuple):
    entry: int | None
    at: str
    size: int | None  # orders exported, or kopecks marked


def uid_of(*facts: object) -> str:
    return hashlib.sha256(json.dumps(facts, default=str).encode()).hexdigest()[:32]


def _actions(db: Database, message: str) -> Iterator[_Action]:
    rows = db.execute("SELECT id, at, details FROM history WHERE message = ? ORDER BY id", [message]).fetchall()
    for entry, at, details in rows:
        values = json.loads(details)["values"]
        yield _Action(entry, at, values["count"] if message == _EXPORTED else to_kopecks(values["amount"]))


def _batches(db: Database, message: str, where: str) -> list[OldBatch]:
    actions, found = _actions(db, message), []
    rows = db.execute(
        "SELECT m.id, run_id, day, m.amount, transfer_id, note, uid, payment FROM movements m "
        "CROSS JOIN transfers t ON t.id = transfer_id JOIN runs r ON r.id = run_id JOIN issues i ON i.id = issue_id "
        f"WHERE {where} ORDER BY m.id"
    )
    row = rows.fetchone()
    while row:
        first, first_run, first_day, *_rest, issue_uid, key = row
        action = next(actions, _Action(None, "", None))
        digest, size = hashlib.sha256(), 0
        while row and (action.size is None or size < action.size or not size):
            movement_id, run_id, day, amount, transfer_id, note, *_names = row
            # With no history to go by, a batch is what one register had on one day.
            if run_id != first_run or (action.size is None and day != first_day):
                break
            digest.update(f"{movement_id} {transfer_id} {day} {amount} {note}\n".encode())
            size += 1 if message == _EXPORTED else amount
            row = rows.fetchone()
        found.append(OldBatch(first, uid_of(issue_uid, key, action.at, digest.hexdigest()), action.entry))
    return found


class Batches:
    def __init__(self, db: Database) -> None:
        self._exports = _batches(db, _EXPORTED, "m.kind = 'sent'")
        self._markings = _batches(db, _MARKED, "m.kind = 'paid' AND fingerprint IS NULL")

    def of_export(self, movement_id: int) -> OldBatch:
        return _holding(self._exports, movement_id)

    def of_marking(self, movement_id: int) -> OldBatch:
        return _holding(self._markings, movement_id)


def _holding(batches: list[OldBatch], movement_id: int) -> OldBatch:
    return batches[bisect_right(batches, movement_id, key=lambda batch: batch.id) - 1]
