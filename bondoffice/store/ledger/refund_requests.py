"""People's requests for tax that was withheld in excess. A later one replaces an earlier."""

from datetime import date

from bondoffice.store.book.book import Book


def add(book: Book, details_id: int, year: int, day: date) -> None:
    book.insert("refund_requests", details_id=details_id, year=year, day=day.toordinal(), entry=book.entry)


def received(book: Book) -> dict[tuple[int, int], date]:
    """By holder and year."""
    sql = "SELECT holder_id, year, day FROM refund_requests r JOIN holder_details d ON d.id = details_id ORDER BY r.id"
    return {(holder_id, year): date.fromordinal(day) for holder_id, year, day in book.rows(sql)}
