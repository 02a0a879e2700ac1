"""Check a list against its own total rows."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import accumulate, islice
from typing import Any

from bondoffice.core.common import wording
from bondoffice.core.common.problems import Problem
from bondoffice.i18n import _
from bondoffice.readers.lists.cells import Column
from bondoffice.readers.lists.layout import row_texts
from bondoffice.readers.lists.model import Finding, ListField, Reading

_NUMBER = re.compile(r"\d{1,3}(?: \d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*")
_COUNTS_ROWS = re.compile(r"владельц|держател|записе|строк|лиц|заяв|участник|holders|rows|records", re.IGNORECASE)
_OF_A_PART = re.compile(r"\b(по|for|by|on|sub-?total|page|подытог|промежуточный)\b", re.IGNORECASE)
_OF_THE_LIST = re.compile(r"по (списку|реестру|перечню|выпуску|ведомости|отч[её]ту)", re.IGNORECASE)


def show_sum(value: int | Decimal) -> str:
    return wording.count(value) if isinstance(value, int) else wording.money(value)


def check_totals(reading: Reading[Any], field: ListField, columns: Mapping[str, Column]) -> Iterator[Problem]:
    """A total may cover the whole list, the rows so far, or those since the previous total or page header."""
    skipped, values = reading.skipped, columns[field.key].values
    totals = sorted(row for row, reason in skipped.items() if reason == "total")
    unread = any(row not in skipped and values[row] is None for row in columns[field.key].findings)
    if unread:  # such a cell has its own error, and would upset every sum
        return
    if not totals:
        yield from _disguised_total(reading, field, values)
        return
    sums = list(accumulate(0 if row in skipped else value or 0 for row, value in enumerate(values)))
    counts = list(accumulate(row not in skipped for row in range(len(values))))
    starts = [0]
    for row in sorted(row for row, reason in skipped.items() if reason in ("total", "header", "note")):
        if skipped[row] == "total":
            texts = row_texts(reading.sheet, row)
            label = " ".join(texts)
            covered = {sums[-1], sums[row], *(sums[row] - sums[start] for start in starts[-50:])} - {0}
            ends_list = counts[row] == counts[-1]
            if ends_list and len(totals) == 1 and not (_OF_A_PART.search(label) and not _OF_THE_LIST.search(label)):
                covered = {sums[-1]}
            if _COUNTS_ROWS.search(label):
                covered |= {counts[-1], counts[row] - counts[starts[-1]]}
            stated = [values[row]] if values[row] is not None else _numbers_in(texts, field)
            if stated and covered.isdisjoint(stated):
                actual = sums[-1] if ends_list or not counts[row] else sums[row] - sums[starts[-1]]
                yield _mismatch(field, row, stated[-1], actual, certain=values[row] is not None or len(stated) == 1)
            elif not ends_list and counts[row] and len(totals) == 1 and sums[-1] not in stated:
                message = _("More rows follow this total and are read too. Check that they belong to the list.")
                yield Problem(message, severity="warning", row=row + 1)
        starts.append(row)


def _disguised_total(reading: Reading[Any], field: ListField, values: Sequence[Any]) -> Iterator[Problem]:
    """The last row may be a total under a label that is not known."""
    rows = list(islice((row for row in reversed(range(len(values))) if row not in reading.skipped), 4))
    if len(rows) == 4 and values[rows[0]] and values[rows[0]] * 2 == reading.totals[field.key]:
        message = _("This equals the sum of all the rows above. If the row is a total, leave it out.")
        yield Problem(message, field.key, "warning", row=rows[0] + 1)


def _numbers_in(texts: Sequence[str], field: ListField) -> list[Any]:
    """For a total written outside its column, as in «Всего: 15 276 шт.»."""
    found = (field.type.parse(number, "grouped") for text in texts for number in _NUMBER.findall(text))
    return [value for value in found if not isinstance(value, Finding)]


def _mismatch(field: ListField, row: int, stated: Any, actual: Any, certain: bool) -> Problem:
    message = _(
        "The total says {stated}, but the rows add up to {actual}, a difference of {difference}. "
        "Look for a missing or mistyped row, or correct the total.",
        stated=show_sum(stated),
        actual=show_sum(actual),
        difference=show_sum(abs(stated - actual)),
    )
    return Problem(message, field.key, "error" if certain else "warning", row=row + 1)
