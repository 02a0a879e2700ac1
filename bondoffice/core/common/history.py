"""An entry of the book's history."""

from datetime import datetime
from typing import Any, NamedTuple


class Change(NamedTuple):
    what: str
    before: Any
    after: Any


class Entry(NamedTuple):
    """`message` is kept untranslated, so the history reads in whichever language is chosen later."""

    at: datetime
    user: str
    issue_id: int | None
    message: str
    values: dict[str, Any]
    changes: list[Change]
