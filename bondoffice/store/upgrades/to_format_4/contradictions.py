"""Where a payment's registers contradict its list, its marks or its events. Sums are kopecks."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from sqlite_utils import Database

from bondoffice.store.upgrades.to_format_4 import doubts as said
from bondoffice.store.upgrades.to_format_4.doubts import Doubt, Doubts
from bondoffice.store.upgrades.to_format_4.money import from_kopecks, to_kopecks
from bondoffice.store.upgrades.to_format_4.old_book import RUN_LINES, Run
from bondoffice.store.upgrades.to_format_4.writing import AMONG, among

_NAMED = 3


class _Event(NamedTuple):
    id: int
    kind: str
    data: dict[str, Any]


class _Payment(NamedTuple):
    """Its registers that stand, those of the guarantor that cover it, and the events about it."""

    issue_id: int
    key: str
    runs: Sequence[Run]
    guarantors: Sequence[Run]
    events: Sequence[_Event]

    @property
    def late_money(self) -> list[_Event]:
        return [event for event in self.events if event.kind == "late-payment"]


def _payments(db: Database, runs: Sequence[Run]) -> list[_Payment]:
    live: dict[tuple[int, str], list[Run]] = defaultdict(list)
    for run in (run for run in runs if not run.cancelled):
        live[run.issue_id, run.key].append(run)
    events: dict[tuple[int, str], list[_Event]] = defaultdict(list)
    for issue_id, number, kind, text in db.execute(
        "SELECT issue_id, id, kind, data FROM events WHERE reversed = '' AND "
        "kind IN ('missed', 'late-payment', 'claims') ORDER BY id"
    ):
        data = json.loads(text)
        events[issue_id, data["payment"]].append(_Event(number, kind, data))
    found = []
    for issue_id, key in sorted(live.keys() | events.keys()):
        own = events[issue_id, key]
        guarantors = [run for event in own for run in live[issue_id, f"guarantee:{event.id}"]]
        found.append(_Payment(issue_id, key, live[issue_id, key], guarantors, own))
    return found


def _approved(db: Database, runs: Iterable[Run]) -> Counter[int]:
    """By holder."""
    sql = f"SELECT holder_id, sum(income + principal) FROM {RUN_LINES} WHERE r.id {AMONG} GROUP BY holder_id"
    return Counter(dict(db.execute(sql, [among(run.id for run in runs)]).fetchall()))


def _names(db: Database, holder_ids: Iterable[int]) -> str:
    ids = sorted(holder_ids)
    sql = "SELECT name FROM holder_details WHERE holder_id = ? ORDER BY id DESC"
    names = [db.execute(sql, [key]).fetchone()[0] for key in ids[:_NAMED]]
    return ", ".join(names) + ("…" if len(ids) > _NAMED else "")


def _per_bond(run: Run) -> Decimal:
    return Decimal(run.payment["income"]) + Decimal(run.payment["principal"])


def _due(run: Run) -> int:
    return to_kopecks(Decimal(run.payment.get("lump", 0)) or _per_bond(run) * run.frozen["inputs"]["bonds"])


def _due_by_list(db: Database, latest: Run) -> Counter[int]:
    """By holder. It is empty where the payment had no list."""
    rows = db.execute(
        "SELECT holder_id, sum(quantity) FROM holder_sets h JOIN list_lines ON set_id = h.id JOIN holder_details d "
        "ON d.id = details_id WHERE h.digest = ? AND NOT own AND (inn = '' OR inn != ?) GROUP BY holder_id",
        [latest.frozen["inputs"].get("digest", ""), latest.frozen["terms"].get("issuer_inn", "")],
    )
    per_bond = to_kopecks(_per_bond(latest))
    return Counter({holder_id: bonds * per_bond for holder_id, bonds in rows if per_bond})


def _paid_late_without_register(payment: _Payment, short: int) -> bool:
    """An issuer's first register left out what it had already paid late."""
    first = payment.runs[0]
    if not first.by_issuer or not first.supplementary:
        return False
    if any("amount" not in event.data for event in payment.late_money):  # all that was still owed
        return True
    return short <= sum(to_kopecks(event.data["amount"]) for event in payment.late_money)


def _check_total(db: Database, payment: _Payment, doubts: Doubts) -> None:
    latest, every = payment.runs[-1], [*payment.runs, *payment.guarantors]
    whole, due = sum(run.gross for run in every), _due(latest)
    if whole == due or (
        whole < due and (not latest.supplementary or _paid_late_without_register(payment, due - whole))
    ):
        return
    approved, by_list = _approved(db, every), _due_by_list(db, latest)
    if whole > due:
        message, whose = said.APPROVED_TOO_MUCH, set(approved - by_list)
        for run in every:
            doubts.hold(run.obligation_id, whose)
    else:
        message, whose = said.APPROVED_TOO_LITTLE, set(by_list - approved or approved)
    values = {"names": _names(db, whose), "whole": from_kopecks(whole), "due": from_kopecks(due)}
    doubts.add(latest.obligation_id, Doubt(message, values))


def _settled_by(db: Database, payment: _Payment) -> date | None:
    """The last day on which, by the user's word, it may have been paid outside the book."""
    sql = "SELECT key, day FROM marks WHERE issue_id = ? AND key IN (?, 'settled-before')"
    rows = db.execute(sql, [payment.issue_id, f"payment/{payment.key}"])
    marks = {key: date.fromisoformat(day) for key, day in rows}
    swept = marks.pop("settled-before", date.min)
    if marks:
        return marks[f"payment/{payment.key}"]
    missed = any(event.kind == "missed" for event in payment.events)
    if date.fromisoformat(payment.runs[-1].payment["payment_date"]) < swept and not missed:
        return date.fromordinal(swept.toordinal() - 1)
    return None


def _check_settled(db: Database, payment: _Payment, doubts: Doubts) -> None:
    if (settled := _settled_by(db, payment)) is None:
        return
    obligation_id = payment.runs[0].obligation_id
    first_sent, paid = db.execute(
        "SELECT min((SELECT min(day) FROM movements WHERE transfer_id = t.id AND kind = 'sent')), sum(paid) "
        f"FROM transfers t WHERE run_id {AMONG} AND kind = 'holder'",
        [among(run.id for run in payment.runs)],
    ).fetchone()
    values: dict[str, object]
    if first_sent is None and not paid:
        message, values = said.SETTLED_AND_APPROVED, {"amount": from_kopecks(sum(run.gross for run in payment.runs))}
    elif first_sent is not None and date.fromisoformat(first_sent) > settled:
        message, values = said.SETTLED_AND_SENT, {"settled": settled, "day": first_sent}
    else:
        return
    doubts.add(obligation_id, Doubt(message, {"names": _names(db, _approved(db, payment.runs)), **values}))
    doubts.hold_everyone(obligation_id)


def _check_late_money(db: Database, payment: _Payment, doubts: Doubts) -> None:
    """In format 3 the guarantor's payment counted only if it was also entered as late money."""
    rounds: dict[int, list[Run]] = defaultdict(list)
    for run in payment.guarantors:
        rounds[run.obligation_id].append(run)
    candidates = list(rounds.values())
    if len(rounds) > 1:
        candidates.append(list(payment.guarantors))
    for event in (event for event in payment.late_money if event.data.get("amount")):
        amount = Decimal(event.data["amount"])
        same = next((runs for runs in candidates if sum(run.gross for run in runs) == to_kopecks(amount)), None)
        if same:
            values = {"names": _names(db, _approved(db, same)), "amount": from_kopecks(to_kopecks(amount))}
            doubts.add(same[0].obligation_id, Doubt(said.GUARANTOR_COUNTED_TWICE, values | {"day": event.data["day"]}))
            for run in payment.runs:
                doubts.hold_everyone(run.obligation_id)


def _check_issuers_guarantee(db: Database, payment: _Payment, doubts: Doubts) -> None:
    latest = payment.runs[-1]
    if not latest.by_issuer or latest.payment["kind"] != "guarantee":
        return
    sql = f"SELECT sum(amount - paid - pending) FROM transfers WHERE run_id {AMONG} AND kind = 'holder'"
    (unsent,) = db.execute(sql, [among(run.id for run in payment.runs)]).fetchone()
    if unsent:
        values = {"names": _names(db, _approved(db, payment.runs)), "amount": from_kopecks(unsent)}
        doubts.add(latest.obligation_id, Doubt(said.GUARANTOR_PAYS, values))
        doubts.hold_everyone(latest.obligation_id)


def find_contradictions(db: Database, runs: Sequence[Run], doubts: Doubts) -> None:
    for payment in _payments(db, runs):
        _check_late_money(db, payment, doubts)
        if payment.runs:
            _check_total(db, payment, doubts)
            _check_settled(db, payment, doubts)
            _check_issuers_guarantee(db, payment, doubts)
