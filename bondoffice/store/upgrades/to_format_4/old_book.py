"""Reading format 3's runs, transfers and movements. Sums are kopecks."""

import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any, Literal, NamedTuple

from sqlite_utils import Database

# A run's lines with their holders' details, once the lists have been moved.
RUN_LINES = (
    "run_lines l JOIN runs r ON r.id = l.run_id JOIN list_lines s ON s.set_id = r.set_id AND s.position = l.position "
    "JOIN holder_details d ON d.id = s.details_id"
)
_AT_A_TIME = 20_000


class Payee(NamedTuple):
    name: str
    inn: str = ""
    kpp: str = ""
    account: str = ""
    bic: str = ""
    bank: str = ""
    corr_account: str = ""


PAYEE = ", ".join(Payee._fields)


class Run(NamedTuple):
    """An approved register. Its JSON, `frozen`, leaves out whatever was blank."""

    id: int
    obligation_id: int
    issue_id: int
    key: str
    set_id: int
    gross: int
    tax: int
    user: str
    approved_at: str
    cancelled: str
    supplementary: bool
    frozen: dict[str, Any]

    @property
    def payment(self) -> Any:
        return self.frozen["inputs"]["payment"]

    @property
    def by_issuer(self) -> bool:
        return bool(self.frozen["inputs"]["role"] == "issuer")

    @property
    def pay_on(self) -> date:
        return date.fromisoformat(self.frozen["pay_on"])


class Movement(NamedTuple):
    """`amount` is how far the paid sum moved. Only one that came from a statement has a `fingerprint`."""

    id: int
    kind: Literal["sent", "paid", "returned", "undone", "held", "released"]
    day: date
    amount: int
    note: str
    fingerprint: str | None


class Share(NamedTuple):
    """A register's line within a transfer. `listed` is whom the register said to pay."""

    holder_id: int
    details_id: int
    name: str
    listed: Payee
    net: int


class Transfer(NamedTuple):
    """As it stood in the end. One for tax has no shares."""

    id: int
    kind: Literal["holder", "personal-tax", "company-tax"]
    hold: Literal["", "details", "type-c", "returned", "by-hand"]
    amount: int
    quantity: int
    tax: int
    paid: int
    pending: int
    number: int | None
    payee: Payee
    shares: list[Share]
    movements: list[Movement]

    @property
    def unsent(self) -> int:
        return self.amount - self.paid - self.pending

    @property
    def name(self) -> str:
        return self.shares[0].name if len(self.shares) == 1 else self.payee.name


def read_runs(db: Database) -> list[Run]:
    """The cancelled ones too. Obligations are numbered as they first appear."""
    obligations: dict[tuple[int, str], int] = {}
    runs = []
    for run_id, text, issue_id, key, *columns in db.execute(
        "SELECT id, frozen, issue_id, payment, set_id, gross, tax, user, approved_at, cancelled FROM runs ORDER BY id"
    ):
        frozen = json.loads(text)
        supplementary = bool(frozen.pop("supplementary", False))
        obligation_id = obligations.setdefault((issue_id, key), len(obligations) + 1)
        runs.append(Run._make((run_id, obligation_id, issue_id, key, *columns, supplementary, frozen)))
    return runs


def _shares(db: Database, ids: str) -> dict[int, list[Share]]:
    found = defaultdict(list)
    for transfer_id, holder_id, details_id, net, payee, payee_inn, name, inn, kpp, *bank in db.execute(
        "SELECT transfer_id, holder_id, d.id, income + principal - l.tax, payee, payee_inn, "
        f"name, inn, kpp, account, bic, bank, corr_account FROM {RUN_LINES} "
        "WHERE transfer_id IN (SELECT value FROM json_each(?)) ORDER BY transfer_id, l.position",
        [ids],
    ):
        listed = Payee(payee, payee_inn, "", *bank) if payee else Payee(name, inn, kpp, *bank)
        found[transfer_id].append(Share(holder_id, details_id, name, listed, net))
    return found


def _movements(db: Database, ids: str) -> dict[int, list[Movement]]:
    found = defaultdict(list)
    for transfer_id, key, kind, day, amount, note, fingerprint in db.execute(
        "SELECT transfer_id, id, kind, day, amount, note, fingerprint FROM movements "
        "WHERE transfer_id IN (SELECT value FROM json_each(?)) ORDER BY transfer_id, id",
        [ids],
    ):
        found[transfer_id].append(Movement(key, kind, date.fromisoformat(day), amount, note or "", fingerprint))
    return found


def transfers_of(db: Database, run: Run, where: str = "1") -> Iterator[list[Transfer]]:
    """A few thousand at a time, so that a long register does not fill the memory."""
    cursor = db.execute(
        "SELECT id, kind, hold, amount, quantity, tax, paid, pending, number, "
        f"name, inn, kpp, account, bic, bank, corr_account FROM transfers WHERE run_id = ? AND ({where}) ORDER BY id",
        [run.id],
    )
    while rows := cursor.fetchmany(_AT_A_TIME):
        ids = json.dumps([key for key, *_rest in rows])
        shares, movements = _shares(db, ids), _movements(db, ids)
        yield [
            Transfer(
                key, kind, hold, amount, bonds, tax, paid, pending, number, Payee(*to), shares[key], movements[key]
            )
            for key, kind, hold, amount, bonds, tax, paid, pending, number, *to in rows
        ]
