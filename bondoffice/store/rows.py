"""A holder's details and a payee as rows of the book, and their digests."""

import hashlib
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from bondoffice.core.parties.holders import Holder
from bondoffice.core.parties.payees import Payee
from bondoffice.progress import tracked

PAYEE = ", ".join(Payee._fields)
_TEXTS = ("inn", "kpp", "account", "bic", "bank", "corr_account", "tax_status", "address", "depo_account", "payee")
_PERSONAL = ("document", "birth_date", "citizenship")
_IN_FORMAT_3 = len(Holder._fields) - len(_PERSONAL)
DETAILS = ", ".join(("name", *_TEXTS, "payee_inn", "tax_rate", "type_c", "own", "qualified", *_PERSONAL))


def digest_of(holders: Sequence[Holder]) -> str:
    result = hashlib.sha256()
    for holder in tracked(holders, len(holders)):
        # A list with none of the newer fields keeps the digest that its approved registers hold.
        result.update(repr(holder[: None if any(holder[_IN_FORMAT_3:]) else _IN_FORMAT_3]).encode())
    return result.hexdigest()


def details_row(line: Holder) -> tuple[Any, ...]:
    """In the order of DETAILS."""
    rate = None if line.tax_rate is None else str(line.tax_rate)
    return line.name, *line[2:13], rate, line.type_c, line.own, line.qualified, *line[_IN_FORMAT_3:]


def details_digest(row: tuple[Any, ...]) -> int:
    return int.from_bytes(hashlib.blake2b(repr(row).encode(), digest_size=8).digest(), "big", signed=True)


def holder_from(quantity: int, name: str, inn: str, kpp: str, account: str, *row: Any) -> Holder:
    *texts, rate, type_c, own, qualified, document, born, citizenship = row
    # A bank's details repeat down a list; sharing the strings halves the memory.
    flags = bool(type_c), bool(own), None if qualified is None else bool(qualified)
    rate = None if rate is None else Decimal(rate)
    rest = *map(sys.intern, texts[:4]), *texts[4:], rate, *flags, document, born, citizenship
    return Holder._make((name, quantity, inn, kpp, account, *rest))
