"""What a title, a sheet's name or a section's heading says about the rows under it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

from bondoffice.core.common.decoding import to_date
from bondoffice.readers.lists.model import UNREAD, Pieces, Reading
from bondoffice.readers.lists.table.layout import row_texts
from bondoffice.readers.lists.values.account_kinds import split_kind
from bondoffice.readers.lists.values.tax_status import is_status, is_whole_status
from bondoffice.readers.lists.words.headings import fits
from bondoffice.readers.lists.words.texts import words
from bondoffice.readers.lists.words.vocabulary import OF_WHICH, RECORD_DATE
from bondoffice.readers.tables import cell_text

_NUMBERING = re.compile(
    r"^\W*(?:(?:раздел|часть|таблица|section|part|table) ?)?(?:№ ?)?(?:\d+|[IVX]+)(?:[.):]|\s)+", re.IGNORECASE
)
_AS_OF = re.compile(r"(?:\bна|фиксации|as of|record date)[:\s]+(\d\d\.\d\d\.\d{4}|\d{4}-\d\d-\d\d)", re.IGNORECASE)
_LONGEST_HEADING = 10  # words


class Span(NamedTuple):
    rows: range
    pieces: Pieces


def said_by(heading: str) -> Pieces:
    """What it says of every holder under it, if anything."""
    text = _NUMBERING.sub("", heading)
    if len(words(text)) > _LONGEST_HEADING or OF_WHICH.search(text) or "включая" in words(text):
        return {}
    if is_status(text):
        return {"tax_status": text}
    pieces = split_kind(text)
    return {} if UNREAD in pieces else pieces


def headings_of(reading: Reading[Any]) -> dict[int, list[str]]:
    """The texts that stand over other rows, by the row from which they count."""
    found: dict[int, list[str]] = {
        table.start: [table.sheet] for table in reading.layout.tables if table.sheet and not table.first_row
    }
    for row in sorted(row for row, why in reading.skipped.items() if why in ("title", "section")):
        if text := " ".join(filter(None, row_texts(reading.sheet, row))):
            found.setdefault(row, []).append(text)
    return dict(sorted(found.items()))


def blocks(reading: Reading[Any]) -> Iterator[tuple[range, list[str]]]:
    """Each run of rows with the headings that stand right above it. Those over rows of another issue are dropped."""
    headings = headings_of(reading)
    starts = list(headings)
    texts: list[str] = []
    for start, stop in zip(starts, [*starts[1:], reading.sheet.height], strict=False):
        texts += headings[start]
        if any(row not in reading.skipped for row in range(start, stop)):
            yield range(start, stop), texts
        if any(reading.skipped.get(row, "issue") == "issue" for row in range(start, stop)):
            texts = []


def spans_of(reading: Reading[Any]) -> list[Span]:
    spans = []
    totals = sorted(row for row, why in reading.skipped.items() if why == "total")
    has_statuses = "tax_status" in reading.layout.columns
    for rows, texts in blocks(reading):
        first = next(row for row in rows if row not in reading.skipped)
        # A section ends at its total, unless that is only a page's.
        ends = (row for row in totals if row > first and not _is_a_pages(reading, row))
        rows = range(first, min(rows.stop, next(ends, rows.stop)))
        said = [pieces for text in texts if (pieces := said_by(text))]
        status = " ".join(pieces.pop("tax_status", "") for pieces in said)
        if status.strip() and (has_statuses or is_whole_status(status)):
            said.append({"tax_status": status})
        spans += [Span(rows, pieces) for pieces in said if pieces]
    return spans


def _is_a_pages(reading: Reading[Any], row: int) -> bool:
    return bool(re.search("страниц|лист|page", " ".join(row_texts(reading.sheet, row)), re.IGNORECASE))


def day_in(text: str) -> date | None:
    with suppress(ValueError):
        return to_date(found[1]) if (found := _AS_OF.search(text)) else None
    return None


def stated_day(reading: Reading[Any]) -> date | None:
    """The day that the list says it is of."""
    if not reading.rows:
        return None
    first = reading.rows[0] - 1
    for at, heading in enumerate(reading.layout.headings):
        if fits(heading, RECORD_DATE) and (day := day_in(f"as of {cell_text(reading.sheet.columns[at][first])}")):
            return day
    above = [" ".join(texts) for rows, texts in blocks(reading) if rows.start <= first]
    return next(filter(None, map(day_in, reversed(above))), None)
