"""The book's own copy of the calendar and the series."""

from collections.abc import Iterable
from datetime import date

from bondoffice.core.market.reference import Reference
from bondoffice.core.market.series import Series
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.store.book.book import Book

_day = date.fromisoformat


def is_seeded(book: Book) -> bool:
    return book.setting("calendar_years") is not None


def series_names(book: Book) -> set[str]:
    return {name for (name,) in book.rows("SELECT name FROM series")}


def load(book: Book) -> Reference:
    days = {_day(day): kind for day, kind in book.rows("SELECT day, kind FROM calendar_days")}
    open_days = frozenset(_day(day) for (day,) in book.rows("SELECT day FROM depository_days"))
    rows = book.rows("SELECT name, lines, known_through FROM series")
    return Reference(
        WorkCalendar(days, frozenset(book.setting("calendar_years")), open_days),
        {name: Series(name, lines, _day(known)) for name, lines, known in rows},
    )


def add_series(book: Book, series: Iterable[Series]) -> None:
    book.insert_many("series", "name, lines, known_through", ((s.name, s.lines, str(s.known_through)) for s in series))


def save(book: Book, reference: Reference) -> None:
    calendar = reference.calendar
    tables = {
        "calendar_days": [{"day": str(day), "kind": kind} for day, kind in calendar.days.items()],
        "depository_days": [{"day": str(day)} for day in calendar.depository_open],
        "series": [],
    }
    for name, rows in tables.items():
        book.db.table(name).delete_where()
        book.db.table(name).insert_all(rows)
    add_series(book, reference.series.values())
    book.put_setting("calendar_years", sorted(calendar.years))
