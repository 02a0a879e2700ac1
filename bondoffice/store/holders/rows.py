"""A holder's details and a payee as rows of the book, and their digests."""

import hashlib
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from bondoffice.core.parties.holders import Holder
from bondoffice.core.parties.payees import Payee
from bondoffice.progress import tracked

PAYEE = ", ".join(Payee._fields)
_TEXTS = ("inn", "kpp", "account", "bic", "bank", "corr_account", "tax_status", "address", "depo_account", "payee")
_PERSONAL = ("document", "birth_date", "citizenship")
_IN_FORMAT_3, _STORED = Holder._fields.index("document"), Holder._fields.index("hold")
DETAILS = ", ".join(("name", *_TEXTS, "payee_inn", "tax_rate", "type_c", "own", "qualified", *_PERSONAL))


def digest_of(holders: Sequence[Holder]) -> str:
    result = hashlib.sha256()
    for holder in tracked(holders, len(holders)):
        # A list with none of the newer fields keeps the digest that its approved registers hold.
        result.update(repr(holder[: _STORED if any(holder[_IN_FORMAT_3:_STORED]) else _IN_FORMAT_3]).encode())
        if holder.cost or holder.broker_withholds:
            result.update(f"{holder.cost or 0:.2f}{holder.broker_withholds}".encode())
    return result.hexdigest()


def details_row(line: Holder) -> tuple[Any, ...]:
    """In the order of DETAILS."""
    rate = None if line.tax_rate is None else str(line.tax_rate)
    return line.name, *line[2:13], rate, line.type_c, line.own, line.qualified, *line[_IN_FORMAT_3:_STORED]


def details_digest(row: tuple[Any, ...]) -> int:
    return int.from_bytes(hashlib.blake2b(repr(row).encode(), digest_size=8).digest(), "big", signed=True)


def holders_from(quantities: Iterable[int], details: Sequence[Sequence[Any]]) -> list[Holder]:
    """`details` are columns, in the order of DETAILS."""
    name, *texts, rates, type_c, own, qualified, document, born, citizenship = details
    # A bank's details repeat down a list; sharing the strings halves the memory.
    shared = [map(sys.intern, column) for column in texts[3:7]]
    treaty = [None if rate is None else Decimal(rate) for rate in rates]
    flags = map(bool, type_c), map(bool, own), [None if flag is None else bool(flag) for flag in qualified]
    rest = *texts[:3], *shared, *texts[7:], treaty, *flags, document, born, citizenship
    return list(map(Holder, name, quantities, *rest))
