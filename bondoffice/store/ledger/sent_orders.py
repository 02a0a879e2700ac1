"""A copy of each batch of orders outside the book, so that going back to an older book cannot send it again."""

import gzip
import json
import shutil
import zlib
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.parties.holders import Holder
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.rates import TaxKind
from bondoffice.files import write_bytes
from bondoffice.i18n import _
from bondoffice.store.book import backups
from bondoffice.store.ledger.orders import Batch

_SUFFIX = ".orders"
_KEPT = 400


class SentFor(NamedTuple):
    """The obligation, in words that outlast the book's ids."""

    issue_uid: str
    issue_name: str
    key: str
    kind: str
    title: str
    payment_date: date


class SentOrder(NamedTuple):
    sent_for: SentFor
    order: PaymentOrder  # with no parts or ids
    parts: Sequence[tuple[Holder, Decimal]]


@dataclass(frozen=True)
class SentBatch:
    batch: Batch
    orders: Sequence[SentOrder]


def _path(book: Path, uid: str) -> Path:
    return backups.folder_of(book) / f"{uid}{_SUFFIX}"


def keep(book: Path, sent: SentBatch) -> None:
    backups.make_folder(book)
    rows = [
        [
            item.sent_for,
            (o := item.order).number,
            o.payee,
            o.amount,
            o.tax_kind,
            o.quantity,
            o.tax,
            o.wording,
            item.parts,
        ]
        for item in sent.orders
    ]
    text = json.dumps(
        {"day": sent.batch.day, "account": sent.batch.our_account, "orders": rows}, default=str, ensure_ascii=False
    )
    write_bytes(_path(book, sent.batch.uid), gzip.compress(text.encode(), 1))
    with suppress(OSError):  # whoever can read the book may have to deal with it
        shutil.copymode(book, _path(book, sent.batch.uid))
    for path in sorted(_files(book), key=lambda path: path.stat().st_mtime_ns)[:-_KEPT]:
        with suppress(OSError):
            path.unlink()


def carry_over(old: Path, new: Path) -> None:
    """A book that goes on under another name must still learn what has been sent."""
    for uid in uids(old) - uids(new):
        keep(new, load(old, uid))


def drop(book: Path, uids: Collection[str]) -> None:
    for uid in uids:
        with suppress(OSError):
            _path(book, uid).unlink()


def _files(book: Path) -> list[Path]:
    return list(backups.folder_of(book).glob(f"*{_SUFFIX}"))


def uids(book: Path) -> set[str]:
    return {path.stem for path in _files(book)}


def _holder(row: list[object]) -> Holder:
    holder = Holder(*row)  # type: ignore[arg-type]
    return holder if holder.tax_rate is None else holder._replace(tax_rate=Decimal(holder.tax_rate))


def load(book: Path, uid: str) -> SentBatch:
    try:
        data = json.loads(gzip.decompress(_path(book, uid).read_bytes()))
    except (OSError, ValueError, EOFError, zlib.error):
        message = _("This record of exported orders cannot be read. Check with the bank, then remove the file.")
        raise InputError(message).within(_path(book, uid)) from None
    batch, orders = Batch(uid, date.fromisoformat(data["day"]), data["account"]), []
    tax_kind: TaxKind | None
    for (*names, due), number, payee, amount, tax_kind, bonds, tax, wording, parts in data["orders"]:
        order = PaymentOrder(
            number, batch.day, Payee(*payee), Decimal(amount), (), tax_kind, bonds, Decimal(tax), wording
        )
        sent_for = SentFor._make((*names, date.fromisoformat(due)))
        orders.append(SentOrder(sent_for, order, [(_holder(row), Decimal(part)) for row, part in parts]))
    return SentBatch(batch, orders)
