"""Adding postings up: what part of the journal is meant, and its turnover."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from bondoffice.core.accounts.postings import ENTRY_KINDS, AccountName, Entry, Posted
from bondoffice.core.common.money import ZERO, total

K = TypeVar("K", bound=Hashable)
_KIND_ORDER = {kind: place for place, kind in enumerate(ENTRY_KINDS)}


class Slice(NamedTuple):
    """A part of the journal. None takes in everything, and 0 only what belongs to no issuer, issue or holder."""

    first: date
    last: date
    account: AccountName | None = None
    issuer_id: int | None = None
    issue_id: int | None = None
    holder_id: int | None = None
    our_account: str | None = None

    def takes(self, entry: Entry) -> bool:
        """Its history too, which gives the opening balance."""
        return (
            entry.day <= self.last
            and self.account in (None, entry.debit, entry.credit)
            and self.issuer_id in (None, entry.whose.issuer_id)
            and self.issue_id in (None, entry.whose.issue_id)
        )


class Turnover(NamedTuple):
    """A balance is debit less credit."""

    opening: Decimal = ZERO
    debit: Decimal = ZERO
    credit: Decimal = ZERO

    @property
    def closing(self) -> Decimal:
        return self.opening + self.debit - self.credit


def turnover(sums: Iterable[tuple[K, AccountName, Entry, Decimal]], first: date) -> dict[K, Turnover]:
    """Each sum counts under its key, on the side where its entry has that account."""
    found: dict[K, list[Decimal]] = defaultdict(lambda: [ZERO, ZERO, ZERO])
    for key, account, entry, amount in sums:
        if entry.day < first:
            found[key][0] += amount * entry.sign(account)
        else:
            found[key][1 if entry.debit == account else 2] += amount
    return {key: Turnover(*own) for key, own in found.items() if any(own)}


class DayEntry(NamedTuple):
    """A day's postings of one kind for one payment, whether or not a statement has shown them yet."""

    entry: Entry
    amount: Decimal
    parts: tuple[Posted, ...]


def by_day(posted: Iterable[Posted]) -> list[DayEntry]:
    groups: dict[Entry, list[Posted]] = defaultdict(list)
    for item in posted:
        groups[item.entry._replace(our_account="", confirmed=False)].append(item)
    found = (DayEntry(entry, total(item.amount for item in own), tuple(own)) for entry, own in groups.items())
    return sorted(
        (item for item in found if item.amount or len(item.parts) == 1),
        key=lambda item: (item.entry.day, item.entry.own_day, _KIND_ORDER[item.entry.kind], item.entry.whose),
    )
