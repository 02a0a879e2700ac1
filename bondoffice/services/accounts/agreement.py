"""Each of our accounts beside its statements, on any day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from bondoffice.core.accounts.agreement import Statements
from bondoffice.core.accounts.postings import Posted
from bondoffice.core.accounts.turnover import DayEntry, by_day
from bondoffice.core.common.money import total
from bondoffice.core.parties.own_details import Profile
from bondoffice.reports.accounts.agreement import Agreement
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import journal

_OF_DEALS = "deal", "costs", "deal-shown"  # a day's are confirmed once they come to nothing


def _agreement(desk: Desk, account: str, posted: Sequence[Posted], own: Statements | None, day: date) -> Agreement:
    book = total(item.amount * item.entry.sign("bank") for item in posted if item.entry.day <= day)
    since = own.opening[0] if own and own.opening else date.min  # the opening balance takes in what came before
    marks = by_day(item for item in posted if not item.entry.confirmed and since < item.entry.own_day <= day)
    later = by_day(item for item in posted if item.entry.own_day <= day < item.entry.day)
    gaps = own.gaps(day, desk.reference.calendar) if own else []
    return Agreement(account, own.balance(day) if own else None, book, gaps, _unsettled(marks), later, bool(own))


def _unsettled(marks: Sequence[DayEntry]) -> list[DayEntry]:
    """A mark in a closed period is undone on the first open day, once a statement has confirmed it."""
    parts = (part for item in marks for part in item.parts)
    netted = by_day(part._replace(entry=part.entry._replace(day=part.entry.own_day, belongs_to=None)) for part in parts)
    of_deals: dict[date, Decimal] = defaultdict(Decimal)
    for item in (item for item in netted if item.entry.kind in _OF_DEALS):
        of_deals[item.entry.day] += item.amount * item.entry.sign("bank")
    return [item for item in netted if item.amount and (item.entry.kind not in _OF_DEALS or of_deals[item.entry.day])]


@reads_book
def reconcile(desk: Desk, day: date) -> list[Agreement]:
    posted, statements = journal.entries(desk, day), {item.account: item for item in journal.statements(desk)}

    def accounts() -> Iterator[str]:
        yield from (item.account for item in settings(desk, Profile).accounts)
        yield from statements
        yield from (i.entry.our_account or journal.main_account(desk) for i in posted if i.entry.sign("bank"))

    return [
        _agreement(desk, account, journal.on_account(desk, posted, account), statements.get(account), day)
        for account in dict.fromkeys(accounts())
    ]
