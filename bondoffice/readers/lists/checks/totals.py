"""Check a list against its own total rows."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import accumulate, islice
from typing import Any

from bondoffice.core.common import wording
from bondoffice.core.common.problems import Problem
from bondoffice.i18n import _
from bondoffice.readers.lists.model import Finding, IssueMark, ListField, Reading
from bondoffice.readers.lists.table.layout import row_texts
from bondoffice.readers.lists.values.cells import Column

_NUMBER = re.compile(r"\d{1,3}(?: \d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*")
_COUNTS_ROWS = re.compile(
    r"владельц|держател|записе|строк|лиц\b|счет|счёт|депонент|заяв|участник|holders|accounts|bids|rows|records",
    re.IGNORECASE,
)
_OF_A_PART = re.compile(r"\b(по|for|by|on|sub-?total|page|подытог|промежуточный)\b", re.IGNORECASE)
_OF_THE_LIST = re.compile(r"по (списку|реестру|перечню|выпуску|ведомости|отч[её]ту)", re.IGNORECASE)


def show_sum(value: int | Decimal) -> str:
    return wording.count(value) if isinstance(value, int) else wording.money(value)


def check_totals(
    reading: Reading[Any], field: ListField, column: Column, marks: Sequence[IssueMark]
) -> Iterator[Problem]:
    """A total may cover the whole list, one issue, the rows so far, or a section or page before or after it."""
    skipped, values = reading.skipped, column.values
    totals = sorted(row for row, reason in skipped.items() if reason == "total")
    unread = any(row not in skipped and values[row] is None for row in column.findings)
    if unread:  # such a cell has its own error, and would upset every sum
        return
    if not totals:
        yield from _disguised_total(reading, field, values)
        return
    sums = list(accumulate(0 if row in skipped else value or 0 for row, value in enumerate(values)))
    counts = list(accumulate(row not in skipped for row in range(len(values))))
    of_issues: Counter[str] = Counter()
    if len(set(marks)) > 1:
        for row, (mark, value) in enumerate(zip(marks, values, strict=True)):
            of_issues[str(mark)] += 0 if row in skipped else value or 0
    names = reading.sheet.columns[reading.layout.columns.get("name", 0)]
    starts = [0]
    breaks = sorted(row for row, reason in skipped.items() if reason in ("total", "header", "note", "section"))
    for row in breaks:
        if skipped[row] == "total":
            texts = row_texts(reading.sheet, row)
            label = " ".join(texts)
            covered = {sums[-1], sums[row], *(sums[row] - sums[start] for start in starts[-50:])} - {0}
            covered |= {*of_issues.values()}
            ends_list = counts[row] == counts[-1]
            if row - 1 in skipped and skipped[row - 1] in ("header", "section"):
                covered.add(sums[next((at for at in breaks if at > row + 1), -1)] - sums[row])
            one_table = not reading.layout.tables and not of_issues
            if (
                ends_list
                and len(totals) == 1
                and one_table
                and not (_OF_A_PART.search(label) and not _OF_THE_LIST.search(label))
            ):
                covered = {sums[-1]}
            if _COUNTS_ROWS.search(label):
                covered |= {counts[-1], *(counts[row] - counts[start] for start in starts[-50:])}
                covered.add(len({name for at, name in enumerate(names) if at not in skipped}))
            stated = [values[row]] if values[row] is not None else _numbers_in(texts, field)
            if stated and covered.isdisjoint(stated):
                actual = sums[-1] if ends_list or not counts[row] else sums[row] - sums[starts[-1]]
                yield _mismatch(field, row, stated[-1], actual, certain=values[row] is not None or len(stated) == 1)
            elif (
                not ends_list and counts[row] and len(totals) == 1 and sums[-1] not in stated and _goes_on(reading, row)
            ):
                message = _("More rows follow this total and are read too. Check that they belong to the list.")
                yield Problem(message, severity="warning", row=row + 1)
        starts.append(row)


def _goes_on(reading: Reading[Any], total: int) -> bool:
    """Whether records follow the total with no section or table of their own."""
    following = (reading.skipped.get(row) for row in range(total + 1, reading.sheet.height))
    return next((why for why in following if why in (None, "section", "header")), None) is None


def _disguised_total(reading: Reading[Any], field: ListField, values: Sequence[Any]) -> Iterator[Problem]:
    """The last row may be a total under a label that is not known."""
    rows = list(islice((row for row in reversed(range(len(values))) if row not in reading.skipped), 4))
    whole = sum(filter(None, values)) - sum(values[row] or 0 for row in reading.skipped if row < len(values))
    if len(rows) == 4 and values[rows[0]] and values[rows[0]] * 2 == whole:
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
