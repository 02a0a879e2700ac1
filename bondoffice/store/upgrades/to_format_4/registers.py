"""Runs become registers under the same ids, and their lines entitlements."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlite_utils import Database

from bondoffice.store.upgrades.to_format_4.old_book import PAYEE, RUN_LINES, Payee, Run
from bondoffice.store.upgrades.to_format_4.writing import AMONG, among, insert, text_id, to_json

_PERSONAL = ("resident-person", "foreign-person", "undisclosed", "foreign-agent")
_UNTAXED_COMPANIES = ("resident-company", "foreign-establishment")


class _Taxed(NamedTuple):
    rule_id: int | None
    in_year: bool


def _taxed(db: Database, text: str, status: str) -> _Taxed:
    if not text:
        return _Taxed(None, False)
    rule = json.loads(text)
    return _Taxed(text_id(db, to_json(rule)), rule.get("cumulative", False) or status in _UNTAXED_COMPANIES)


def _entitlements(db: Database, run: Run) -> Iterator[tuple[object, ...]]:
    kinds = db.execute(f"SELECT DISTINCT rule, tax_status FROM {RUN_LINES} WHERE r.id = ?", [run.id]).fetchall()
    taxed = {(rule, status): _taxed(db, rule, status) for rule, status in kinds}
    rows = db.execute(
        "SELECT rule, tax_status, l.position, d.id, s.quantity, income, principal, l.tax, prior_income, prior_tax "
        f"FROM {RUN_LINES} WHERE r.id = ? ORDER BY l.position",
        [run.id],
    )
    return ((run.id, *line, run.pay_on.year, *taxed[rule, status]) for rule, status, *line in rows)


def _frozen(db: Database, run: Run) -> str:
    """An issuer's register now keeps the depository's details, which were only on its one line."""
    if not run.by_issuer or run.payment["kind"] == "guarantee":
        return to_json(run.frozen)
    line = db.execute(f"SELECT {PAYEE} FROM old_holders WHERE set_id = ? ORDER BY position", [run.set_id]).fetchone()
    depository = {name: value for name, value in Payee(*line)._asdict().items() if value}
    return to_json(run.frozen | {"inputs": run.frozen["inputs"] | {"depository": depository}})


def _register(db: Database, run: Run) -> tuple[object, ...]:
    """Its totals are the run's own and not added up anew, so Check book still sees a line that was altered."""
    (lines,) = db.execute("SELECT holders FROM holder_sets WHERE id = ?", [run.set_id]).fetchone()
    (personal,) = db.execute(
        f"SELECT coalesce(sum(l.tax), 0) FROM {RUN_LINES} WHERE r.id = ? AND tax_status {AMONG}",
        [run.id, among(_PERSONAL)],
    ).fetchone()
    kind = "supplement" if run.supplementary else "first"
    return (
        *(run.id, run.obligation_id, kind, False, run.pay_on.toordinal(), lines),
        *(run.gross, personal, run.tax - personal, run.user, run.approved_at, _frozen(db, run)),
    )


def move_runs(db: Database, runs: Sequence[Run]) -> None:
    insert(db, "obligations", "id, issue_id, key", sorted({(run.obligation_id, run.issue_id, run.key) for run in runs}))
    insert(
        db,
        "registers",
        "id, obligation_id, kind, already_paid, pay_on, lines, gross, personal_tax, company_tax, user, approved_at, "
        "frozen",
        [_register(db, run) for run in runs],
    )
    for run in runs:
        insert(
            db,
            "entitlements",
            "register_id, position, details_id, quantity, income, principal, tax, prior_income, prior_tax, year, "
            "rule_id, in_year",
            _entitlements(db, run),
        )
    cancelled = (("registers", run.id, run.cancelled) for run in runs if run.cancelled)
    insert(db, "reversals", "fact, fact_id, reason", cancelled)
