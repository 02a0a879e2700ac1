"""Approved registers. Their lines are written once, in kopecks, and never change."""

import json
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from bondoffice.core.common.decoding import decode, encode
from bondoffice.core.common.money import from_kopecks, to_kopecks
from bondoffice.core.ledger.register import Register
from bondoffice.core.ledger.runs import Frozen, Progress, Run
from bondoffice.core.tax.rates import TaxRule, YearToDate
from bondoffice.core.tax.withholding import Line
from bondoffice.progress import tracked
from bondoffice.store import holders
from bondoffice.store.book import Book, now, to_json

_PROGRESS = """
    SELECT run_id, kind, sum(amount), sum(paid), sum(pending), sum(iif(hold = '', 0, amount - paid)), max(paid_on)
    FROM transfers WHERE run_id IN (SELECT id FROM runs WHERE issue_id = ?) GROUP BY run_id, kind
"""


@cache
def _rule_text(rule: TaxRule | None) -> str:
    return to_json(encode(rule)) if rule else ""


@cache
def _rule(text: str) -> TaxRule | None:
    return decode(TaxRule, json.loads(text)) if text else None


def add(book: Book, issue_id: int, frozen: Frozen, register: Register) -> int:
    totals = register.totals
    return book.insert(
        "runs",
        issue_id=issue_id,
        payment=frozen.inputs.payment.key,
        pay_on=str(frozen.pay_on),
        frozen=to_json(encode(frozen)),
        set_id=holders.store_set(book, [line.holder for line in register.lines]),
        gross=to_kopecks(totals.income + totals.principal),
        tax=to_kopecks(totals.tax),
        user=book.user,
        approved_at=now(),
        cancelled="",
    )


def add_lines(book: Book, run_id: int, lines: Sequence[Line], transfer_ids: Sequence[int | None]) -> None:
    book.db.conn.executemany(
        "INSERT INTO run_lines VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            (
                run_id,
                position,
                line.holder.identity,
                *map(to_kopecks, (line.income, line.principal, line.tax, line.prior_income, line.prior_tax)),
                _rule_text(line.rule),
                bool(line.rule and line.rule.cumulative),
                transfer_id,
                line.holder.quantity,
            )
            for position, (line, transfer_id) in enumerate(zip(tracked(lines, len(lines)), transfer_ids, strict=True))
        ),
    )


def cancel(book: Book, run_id: int, reason: str) -> None:
    book.db.table("runs").update(run_id, {"cancelled": reason})


def issues_with_runs(book: Book) -> set[int]:
    return {issue_id for (issue_id,) in book.rows("SELECT DISTINCT issue_id FROM runs")}


def of_issue(book: Book, issue_id: int) -> list[Run]:
    sums: dict[int, dict[str, Any]] = {}
    for run_id, kind, *kopecks, last_paid in book.rows(_PROGRESS, issue_id):
        amount, paid, pending, held = map(from_kopecks, kopecks)
        if kind == "holder":
            day = date.fromisoformat(last_paid) if last_paid else None
            values = {"amount": amount, "paid": paid, "pending": pending, "held": held, "last_paid": day}
        else:
            name = kind.replace("-", "_")
            values = {name: amount, f"{name}_owed": amount - paid, f"{name}_pending": pending}
        sums.setdefault(run_id, {}).update(values)
    sql = "SELECT id, frozen, set_id, user, approved_at, cancelled FROM runs WHERE issue_id = ? ORDER BY id"
    return [
        Run(
            run_id,
            issue_id,
            decode(Frozen, json.loads(frozen)),
            set_id,
            user,
            at,
            why,
            Progress(**sums.get(run_id, {})),
        )
        for run_id, frozen, set_id, user, at, why in book.rows(sql, issue_id)
    ]


def lines_of(book: Book, run: Run) -> list[Line]:
    sql = (
        "SELECT income, principal, tax, rule, prior_income, prior_tax FROM run_lines WHERE run_id = ? ORDER BY position"
    )
    people = holders.load_set(book, run.set_id)
    money = from_kopecks
    return [
        Line(holder, money(income), money(principal), money(tax), _rule(rule), money(earned), money(withheld))
        for holder, (income, principal, tax, rule, earned, withheld) in zip(
            tracked(people, len(people)), book.db.execute(sql, [run.id]), strict=True
        )
    ]


def year_so_far(book: Book, year: int) -> dict[str, YearToDate]:
    rows = book.rows(
        "SELECT identity, sum(l.income), sum(l.tax) FROM runs r JOIN run_lines l ON l.run_id = r.id "
        "WHERE cancelled = '' AND pay_on LIKE ? AND cumulative GROUP BY identity",
        f"{year}-%",
    )
    return {identity: YearToDate(from_kopecks(income), from_kopecks(tax)) for identity, income, tax in rows}


def find_holders(book: Book) -> list[tuple[str, str]]:
    """The identity and name of everyone in an approved register."""
    return book.rows(
        "SELECT identity, min(name) FROM runs r JOIN run_lines l ON l.run_id = r.id "
        "JOIN holders h ON h.set_id = r.set_id AND h.position = l.position WHERE cancelled = '' GROUP BY identity"
    )


def lines_for(book: Book, identity: str) -> list[tuple[int, int, Decimal, Decimal, Decimal, int | None]]:
    """One holder's lines: the run, the bonds, income, principal, tax and the transfer."""
    sql = "SELECT run_id, quantity, income, principal, tax, transfer_id FROM run_lines WHERE identity = ?"
    return [
        (run_id, quantity, from_kopecks(income), from_kopecks(principal), from_kopecks(tax), transfer_id)
        for run_id, quantity, income, principal, tax, transfer_id in book.rows(sql, identity)
    ]
