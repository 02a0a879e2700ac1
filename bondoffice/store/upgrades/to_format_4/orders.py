"""Transfers become batches of orders, with their marks and bank lines."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from sqlite_utils import Database

from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.store.upgrades.to_format_4.batches import Batches, OldBatch, uid_of
from bondoffice.store.upgrades.to_format_4.doubts import LINES_DISAGREE, TAX_HELD, Doubt, Doubts
from bondoffice.store.upgrades.to_format_4.money import from_kopecks, split
from bondoffice.store.upgrades.to_format_4.old_book import Payee, Run, Transfer, transfers_of
from bondoffice.store.upgrades.to_format_4.purposes import USUAL, USUAL_FOR_TAX, wording_for
from bondoffice.store.upgrades.to_format_4.replay import Line, Order, Replay
from bondoffice.store.upgrades.to_format_4.writing import insert, payee_ids, text_id

# In the order in which they refer to each other.
_COLUMNS = {
    "batches": "id, uid, day, our_account, entry",
    "orders": "id, batch_id, obligation_id, number, payee_id, amount, tax_kind, quantity, tax, wording_id",
    "order_parts": "order_id, details_id, amount",
    "hand_marks": "order_id, kind, day, amount, note",
    "bank_lines": "id, statement_id, day, debit, amount, number, party_id, purpose, in_part, fingerprint",
    "matches": "line_id, verdict, order_id, made",
    "settlements": "obligation_id, details_id, kind, day, amount, note",
}
_STATEMENT = 1  # format 3 kept neither a statement's account nor its days, so one stands for them all


class Hold(NamedTuple):
    obligation_id: int
    holder_id: int


def _due_by_details(transfer: Transfer) -> dict[int, int]:
    due: dict[int, int] = defaultdict(int)
    for share in transfer.shares:
        due[share.details_id] += share.net
    return dict(sorted(due.items()))


def _parts(replay: Replay) -> Iterator[dict[int, int]]:
    """For each order. It is shared by what the earlier ones left owing, so rounding overpays nobody."""
    owed = _due_by_details(replay.transfer)
    for order in replay.orders:
        amounts = split(order.amount, [max(left, 0) for left in owed.values()]) if owed else []
        parts = {key: amount for key, amount in zip(owed, amounts, strict=True) if amount}
        yield parts
        for key, paid in zip(parts, split(order.paid, list(parts.values())), strict=False):
            owed[key] -= paid


class _Writer:
    """Orders and bank lines take the ids of the movements that made them, and so keep their order in time."""

    def __init__(self, db: Database) -> None:
        self._db, self._batches = db, Batches(db)
        self._batch_ids: set[int] = set()
        self._spare_ids = count(db.execute("SELECT coalesce(max(id), 0) + 1 FROM movements").fetchone()[0])
        self._issue_uids = dict(db.execute("SELECT id, uid FROM issues").fetchall())
        stored = db.execute("SELECT value FROM settings WHERE key = 'banking'").fetchone()
        banking = json.loads(stored[0]) if stored else {}
        self._purpose = banking.get("purpose") or USUAL
        self._tax_purpose = banking.get("tax_purpose") or USUAL_FOR_TAX
        self._rows: dict[str, list[tuple[object, ...]]] = defaultdict(list)
        self._payees: dict[Payee, int] = {}
        self._wordings: dict[str, int] = {}

    def write(self, run: Run, replays: Sequence[Replay]) -> None:
        payees = [order.payee for replay in replays for order in replay.orders]
        self._payees = payee_ids(self._db, payees + [replay.transfer.payee for replay in replays if replay.set_aside])
        wording = wording_for(self._purpose, run)
        for replay in replays:
            for order, parts in zip(replay.orders, _parts(replay), strict=True):
                self._add_order(run, replay.transfer, order, parts, wording)
            for line in replay.set_aside:
                self._add_line(line, replay.transfer.payee, "")
                self._rows["matches"].append((line.movement.id, "set-aside", None, False))
            if replay.without_order:
                self._add_settlement(run, replay)
        if self._rows["bank_lines"]:
            self._db.execute("INSERT OR IGNORE INTO statements (id, account, source) VALUES (?, '', '')", [_STATEMENT])
        for table, columns in _COLUMNS.items():
            insert(self._db, table, columns, self._rows.pop(table, ()))

    def _batch_of(self, run: Run, transfer: Transfer, order: Order, order_id: int) -> int:
        source, issue_uid = order.source, self._issue_uids[run.issue_id]
        if source is None:
            batch = OldBatch(order_id, uid_of(issue_uid, run.key, transfer.id, order.number, order.amount))
        elif source.kind == "sent":
            batch = self._batches.of_export(source.id)
        elif source.fingerprint:
            batch = OldBatch(order_id, uid_of(issue_uid, run.key, source.id, source.fingerprint))
        else:
            batch = self._batches.of_marking(source.id)
        if batch.id not in self._batch_ids:
            self._batch_ids.add(batch.id)
            self._rows["batches"].append((batch.id, batch.uid, order.day.toordinal(), "", batch.entry))
        return batch.id

    def _wording_id(self, wording: str) -> int:
        if wording not in self._wordings:
            self._wordings[wording] = text_id(self._db, wording)
        return self._wordings[wording]

    def _add_order(self, run: Run, transfer: Transfer, order: Order, parts: dict[int, int], wording: str) -> None:
        key = order.source.id if order.source else next(self._spare_ids)
        tax_kind = None if transfer.kind == "holder" else transfer.kind
        if tax_kind:
            wording = self._tax_purpose
        elif order.number is None:
            wording = ""
        self._rows["orders"].append(
            (
                *(key, self._batch_of(run, transfer, order, key), run.obligation_id, order.number),
                *(self._payees[order.payee], order.amount, tax_kind, transfer.quantity, transfer.tax),
                self._wording_id(wording),
            )
        )
        self._rows["order_parts"] += [(key, details_id, amount) for details_id, amount in parts.items()]
        self._rows["hand_marks"] += [
            (key, mark.kind, mark.day.toordinal(), mark.amount, mark.note) for mark in order.marks
        ]
        for line in order.lines:
            self._add_line(line, order.payee, str(order.number or "") if line.debit else "")
            self._rows["matches"].append((line.movement.id, "paid" if line.debit else "returned", key, False))

    def _add_line(self, line: Line, party: Payee, number: str) -> None:
        """The fingerprint is the start of format 3's, so the same statement loaded again adds nothing."""
        movement = line.movement
        self._rows["bank_lines"].append(
            (
                *(movement.id, _STATEMENT, movement.day.toordinal(), line.debit, line.amount, number),
                *(self._payees[party], movement.note, False, int((movement.fingerprint or "0")[:15], 16)),
            )
        )

    def _add_settlement(self, run: Run, replay: Replay) -> None:
        due, day = _due_by_details(replay.transfer), replay.last_day.toordinal()
        for details_id, amount in zip(due, split(replay.without_order, list(due.values())), strict=True):
            if amount:
                self._rows["settlements"].append((run.obligation_id, details_id, "without-order", day, amount, ""))


def _hold_reason(replay: Replay) -> str | None:
    """Type "С", faulty details and an order that came back hold money by themselves."""
    transfer = replay.transfer
    if transfer.hold == "by-hand":
        return next((item.note for item in reversed(transfer.movements) if item.kind == "held"), "")
    if transfer.hold != "returned":
        return None
    if any(order.has_bounced and order.payee.account == transfer.payee.account for order in replay.orders):
        return None
    return _("Money came back from this account.")


def _doubts_of(run: Run, replay: Replay) -> Iterator[Doubt]:
    yield from replay.doubts
    transfer = replay.transfer
    due = sum(share.net for share in transfer.shares)
    if transfer.kind == "holder" and due != transfer.amount:
        sums = {"due": from_kopecks(due), "amount": from_kopecks(transfer.amount)}
        yield Doubt(LINES_DISAGREE, {"name": transfer.name, **sums})
    if transfer.kind != "holder" and transfer.hold and transfer.unsent > 0 and not run.cancelled:
        yield Doubt(TAX_HELD, {"amount": from_kopecks(transfer.unsent)})


def move_transfers(db: Database, runs: Sequence[Run], doubts: Doubts) -> dict[Hold, str]:
    """The holds that need a flag, with their reasons."""
    writer = _Writer(db)
    holds: dict[Hold, str] = {}
    for run in tracked(runs, len(runs), 1):
        for transfers in transfers_of(db, run):
            replays = [Replay(transfer, run.pay_on) for transfer in transfers]
            for replay in replays:
                shares = replay.transfer.shares
                for doubt in _doubts_of(run, replay):
                    doubts.add(run.obligation_id, doubt)
                    doubts.hold(run.obligation_id, (share.holder_id for share in shares))
                if run.cancelled:
                    replay.cancel(run.cancelled)
                elif replay.transfer.unsent > 0 and (reason := _hold_reason(replay)) is not None:
                    holds.update((Hold(run.obligation_id, share.holder_id), reason) for share in shares)
            writer.write(run, replays)
    return holds
