"""Transfers as they stand, and the append-only log of what happened to each."""

import json
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from bondoffice.core.common.money import from_kopecks, to_kopecks
from bondoffice.core.ledger.transfers import Transfer
from bondoffice.core.parties.payees import Payee
from bondoffice.progress import tracked
from bondoffice.store.book import Book

_COLUMNS = (*Payee._fields, *Transfer._fields[1:])
_MUTABLE = (*Payee._fields, "hold", "paid", "pending", "number", "sent_on", "paid_on")
_ACTIVE = "run_id IN (SELECT id FROM runs WHERE cancelled = '')"


class Movement(NamedTuple):
    """`transfer` is its state afterwards; `amount` is how much the paid sum moved."""

    transfer: Transfer
    kind: str
    day: date
    amount: Decimal = Decimal()
    note: str = ""
    fingerprint: str | None = None


def _text(day: date | None) -> str | None:
    return str(day) if day else None


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _state(t: Transfer) -> tuple[Any, ...]:
    return to_kopecks(t.paid), to_kopecks(t.pending), t.number, _text(t.sent_on), _text(t.paid_on)


def add(book: Book, run_id: int, transfers: Sequence[Transfer]) -> int:
    """The first one's id; the rest follow it."""
    first: int = book.one("SELECT coalesce(max(id), 0) + 1 FROM transfers")
    book.db.conn.executemany(
        f"INSERT INTO transfers ({', '.join(_COLUMNS)}) VALUES ({', '.join('?' * len(_COLUMNS))})",
        (
            (
                *t.payee,
                to_kopecks(t.amount),
                t.quantity,
                to_kopecks(t.tax),
                t.kind,
                t.hold,
                t.type_c,
                *_state(t),
                n,
                run_id,
            )
            for n, t in enumerate(tracked(transfers, len(transfers)), first)
        ),
    )
    return first


def _select(book: Book, where: str, *parameters: object) -> list[Transfer]:
    rows = book.db.execute(f"SELECT {', '.join(_COLUMNS)} FROM transfers WHERE {where} ORDER BY id", parameters)
    money, found = from_kopecks, []
    for *payee, amount, bonds, tax, kind, hold, type_c, paid, pending, number, sent, paid_on, key, run in tracked(rows):
        made = (Payee._make(payee), money(amount), bonds, money(tax), kind, hold, bool(type_c))
        found.append(Transfer(*made, money(paid), money(pending), number, _day(sent), _day(paid_on), key, run))
    return found


def of_run(book: Book, run_id: int) -> list[Transfer]:
    return _select(book, "run_id = ?", run_id)


def by_ids(book: Book, ids: Iterable[int]) -> list[Transfer]:
    return _select(book, f"id IN (SELECT value FROM json_each(?)) AND {_ACTIVE}", json.dumps(list(ids)))


def unpaid(book: Book) -> list[Transfer]:
    return _select(book, f"paid < amount AND {_ACTIVE}")


def moving_since(book: Book, day: date) -> list[Transfer]:
    """Those still owed, and those paid since a day, which a statement may show again or bring back."""
    return _select(book, f"(paid < amount OR paid_on >= ?) AND {_ACTIVE}", str(day))


def fingerprints(book: Book) -> set[str]:
    """Statement lines that are already in the book, unless their payment was taken back as a mistake."""
    sql = (
        "SELECT fingerprint FROM movements m WHERE fingerprint IS NOT NULL AND NOT EXISTS "
        "(SELECT 1 FROM movements u WHERE u.transfer_id = m.transfer_id AND u.id > m.id AND u.kind = 'undone')"
    )
    return {fingerprint for (fingerprint,) in book.rows(sql)}


def move(book: Book, movements: Sequence[Movement]) -> None:
    book.db.conn.executemany(
        f"UPDATE transfers SET {', '.join(f'{name} = ?' for name in _MUTABLE)} WHERE id = ?",
        ((*t.payee, t.hold, *_state(t), t.id) for t, *_rest in tracked(movements, len(movements))),
    )
    book.db.conn.executemany(
        "INSERT INTO movements (transfer_id, kind, day, amount, note, fingerprint) VALUES (?, ?, ?, ?, ?, ?)",
        ((m.transfer.id, m.kind, str(m.day), to_kopecks(m.amount), m.note, m.fingerprint) for m in movements),
    )


def log_of(book: Book, transfer_id: int) -> list[tuple[date, str, Decimal, str]]:
    rows = book.rows("SELECT day, kind, amount, note FROM movements WHERE transfer_id = ? ORDER BY id", transfer_id)
    return [(date.fromisoformat(day), kind, from_kopecks(amount), note) for day, kind, amount, note in rows]


def known_troubles(book: Book) -> list[tuple[str, str, bool, Payee]]:
    """For each transfer that came back or had its details confirmed, oldest first: the holder, the account on the
    register, whether it is still waiting for new details, and the details it has now."""
    rows = book.rows(
        f"SELECT l.identity, h.account, t.hold = 'returned', {', '.join(f't.{name}' for name in Payee._fields)} "
        "FROM transfers t JOIN runs r ON r.id = t.run_id "
        "JOIN run_lines l ON l.run_id = r.id AND l.transfer_id = t.id "
        "JOIN holders h ON h.set_id = r.set_id AND h.position = l.position "
        "WHERE t.id IN (SELECT transfer_id FROM movements WHERE kind IN ('returned', 'released')) ORDER BY t.id"
    )
    return [(identity, account, bool(waiting), Payee(*payee)) for identity, account, waiting, *payee in rows]


def money_moved(book: Book, first: date, last: date) -> list[tuple[date, Decimal, str, Transfer]]:
    """What was paid or came back within the dates. A mark taken back is left out, with what it marked."""
    rows = book.rows(
        "SELECT day, amount, note, transfer_id, (SELECT note FROM movements s WHERE s.transfer_id = m.transfer_id "
        "AND s.kind = 'sent' AND s.id < m.id ORDER BY s.id DESC) FROM movements m "
        "WHERE amount AND kind != 'undone' AND day BETWEEN ? AND ? AND NOT EXISTS (SELECT 1 FROM movements u "
        "WHERE u.transfer_id = m.transfer_id AND u.id > m.id AND u.kind = 'undone') ORDER BY day, id",
        str(first),
        str(last),
    )
    known = {transfer.id: transfer for transfer in by_ids(book, {row[3] for row in rows})}
    return [
        (date.fromisoformat(day), from_kopecks(amount), note, known[key]._replace(number=number and int(number)))
        for day, amount, note, key, number in rows
        if key in known
    ]
