"""The book's own copy of the calendar and the key rate."""

from datetime import date
from decimal import Decimal

from bondoffice.core.market.key_rate import KeyRates, RateChange
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.store.book import Book

_day = date.fromisoformat


def is_seeded(book: Book) -> bool:
    return book.setting("key_rate_known_through") is not None


def load(book: Book) -> Reference:
    days = {_day(day): kind for day, kind in book.rows("SELECT day, kind FROM calendar_days")}
    open_days = frozenset(_day(day) for (day,) in book.rows("SELECT day FROM depository_days"))
    rates = book.rows("SELECT effective, rate FROM key_rates ORDER BY effective")
    changes = tuple(RateChange(_day(day), Decimal(rate)) for day, rate in rates)
    return Reference(
        WorkCalendar(days, frozenset(book.setting("calendar_years")), open_days),
        KeyRates(changes, _day(book.setting("key_rate_known_through"))),
    )


def save(book: Book, reference: Reference) -> None:
    calendar, rates = reference.calendar, reference.key_rates
    tables = {
        "calendar_days": [{"day": str(day), "kind": kind} for day, kind in calendar.days.items()],
        "depository_days": [{"day": str(day)} for day in calendar.depository_open],
        "key_rates": [{"effective": str(day), "rate": f"{rate:f}"} for day, rate in rates.changes],
    }
    for name, rows in tables.items():
        book.db.table(name).delete_where()
        book.db.table(name).insert_all(rows)
    book.put_setting("calendar_years", sorted(calendar.years))
    book.put_setting("key_rate_known_through", rates.known_through)
