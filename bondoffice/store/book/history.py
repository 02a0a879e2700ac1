"""Searching the history. An entry's day is that of the clock where it was made, as it is shown."""

import json
from datetime import date, datetime

from bondoffice.core.common.history import Change, Entry, HistoryFilter, kind_of_action
from bondoffice.progress import tracked
from bondoffice.store.book.book import Book

_DAY = "substr(at, 1, 10)"
_OF_ISSUE = "(?1 IS NULL OR issue_id = ?1)"


def users(book: Book) -> list[str]:
    return sorted((user for (user,) in book.rows("SELECT DISTINCT user FROM history")), key=str.casefold)


def author(book: Book, table: str, fact_id: int) -> str:
    return str(book.one(f"SELECT user FROM history WHERE id = (SELECT entry FROM {table} WHERE id = ?)", fact_id))


def days_of_latest(book: Book, count: int, issue_id: int | None) -> list[date]:
    """Those of the latest entries, earliest first."""
    latest = f"SELECT at FROM history WHERE {_OF_ISSUE} ORDER BY id DESC LIMIT ?2"
    rows = book.rows(f"SELECT DISTINCT {_DAY} FROM ({latest}) ORDER BY 1", issue_id, count)
    return [date.fromisoformat(day) for (day,) in rows]


def entries(book: Book, wanted: HistoryFilter) -> list[Entry]:
    """The latest first."""
    messages = None
    if wanted.kind:
        known = book.rows("SELECT DISTINCT message FROM history")
        messages = json.dumps([message for (message,) in known if kind_of_action(message) == wanted.kind])
    rows = book.rows(
        f"SELECT at, user, issue_id, message, details FROM history WHERE {_OF_ISSUE} AND {_DAY} BETWEEN ?2 AND ?3 "
        "AND (?4 IS NULL OR user = ?4) AND (?5 IS NULL OR message IN (SELECT value FROM json_each(?5))) "
        "ORDER BY id DESC",
        *(wanted.issue_id, wanted.first.isoformat(), wanted.last.isoformat(), wanted.user, messages),
    )
    found = []
    for at, user, issue_id, message, text in tracked(rows, len(rows)):
        details = json.loads(text)
        changes = [Change(*change) for change in details["changes"]]
        found.append(Entry(datetime.fromisoformat(at), user, issue_id, message, details["values"], changes))
    return found
