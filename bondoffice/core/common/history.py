"""An entry of the book's history."""

from datetime import datetime
from typing import Any, NamedTuple

Change = tuple[str, Any, Any]  # what, before, after


class Entry(NamedTuple):
    """`message` is kept untranslated, so the history reads in whichever language is chosen later."""

    at: datetime
    user: str
    issue_id: int | None
    message: str
    values: dict[str, Any]
    changes: list[Change]
