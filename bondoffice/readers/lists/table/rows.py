"""Tell records from what else a printed list holds: page headers, sections, totals, signatures.

A row is passed over quietly only if it cannot be a record. A doubtful one is asked about, or stays in with its errors.
"""

import re
from bisect import bisect
from collections.abc import Mapping
from itertools import compress, count
from typing import Any

from bondoffice.core.common.problems import Problem
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.readers.lists.model import LEAVE, Choices, ListKind, Reading, Skip
from bondoffice.readers.lists.table.asking import Asker
from bondoffice.readers.lists.table.issue_marks import in_headings
from bondoffice.readers.lists.table.layout import is_record, row_texts
from bondoffice.readers.lists.table.sections import said_by
from bondoffice.readers.lists.values.cells import Column
from bondoffice.readers.lists.values.details import continues_a_name
from bondoffice.readers.lists.words import vocabulary as says
from bondoffice.readers.lists.words.headings import FILLERS, score
from bondoffice.readers.lists.words.texts import TEXT, quoted, trim, words


def label_of(texts: list[str]) -> str:
    return next((text for text in texts if any(map(str.isalpha, text)) and len(text) > 1), "")


class RowSorter:
    """Fills in a reading's `skipped`, and asks about each row that is left out in doubt."""

    def __init__(self, reading: Reading[Any], kind: ListKind[Any], columns: Mapping[str, Column], asker: Asker) -> None:
        self.reading, self.kind, self.columns, self.asker = reading, kind, columns, asker
        self.sheet, self.layout, self.skipped = reading.sheet, reading.layout, reading.skipped
        self.required = [field for field in kind.fields if field.required]
        self.typed = [field for field in self.required if field.type is not TEXT]
        self.names = [at for field in self.required if field.type is TEXT for at in self.layout.sources[field.key]]
        optional = [field for field in kind.readable.values() if not field.required and field.key != "issue"]
        self.details = [at for field in optional for at in self.layout.sources.get(field.key, ())]
        self.continued: dict[int, int] = {}  # the record that each such row goes on with
        self.start = self.layout.header.stop
        self.header_rows = {*self.layout.header, *(row for table in self.layout.tables for row in table.header)}
        self.headers = [row_texts(self.sheet, row) for row in self.header_rows]
        self.title_rows = [*range(self.layout.header.start)]
        self.title_rows += [row for t in self.layout.tables[1:] for row in range(t.start, t.header.start)]
        self.titles = {row: texts for row in self.title_rows[-400:] if any(texts := row_texts(self.sheet, row))}
        self.banners = {merge.rows.start for merge in self.sheet.merges if len(merge.columns) > 2}

    def sort(self, choices: Choices) -> None:
        self.skipped.update(dict.fromkeys(self.title_rows, "title"))
        self.skipped.update(dict.fromkeys(self.header_rows, "header"))
        self._ask_about_records_above()
        broken = {
            row
            for field in self.required
            for row, finding in self.columns[field.key].findings.items()
            if finding.severity == "error" and not finding.options
        }
        doubtful = []
        suspects = sorted(broken | self._odd_rows() | choices.left_out)
        for row in tracked(suspects, len(suspects)):
            if row in self.skipped or not self.start <= row < self.sheet.height:
                continue
            texts = row_texts(self.sheet, row)
            if row in choices.left_out:
                self.skipped[row] = "user"
            elif not any(texts):
                self.skipped[row] = "empty"
            elif row not in choices.put_back:
                if reason := self._reason(texts, row in broken):
                    self.skipped[row] = reason
                elif row in broken:
                    doubtful.append(row)
        self._sort_doubtful(doubtful, broken)

    def _odd_rows(self) -> set[int]:
        """Rows that read as records and may not be: totals, and rows of column numbers."""
        rows = {header + step for header in self.header_rows for step in (1, 2)} | {0, 1}
        first = next((at for at, cells in enumerate(self.sheet.columns) if any(cell != "" for cell in cells)), 0)
        for at in {first, *self.names}:
            rows.update(compress(count(), map(says.MAY_BE_TOTAL.match, map(str, self.sheet.columns[at]))))
        for at in self.names[:1]:
            rows.update(
                row for row, cell in enumerate(self.sheet.columns[at]) if type(cell) is not str or len(cell) < 4
            )
        return rows

    def _reason(self, texts: list[str], broken: bool) -> Skip | None:
        filled = [text for text in texts if text]
        if texts in self.headers or _numbers_columns(filled):
            return "header"
        if broken and all(FILLERS.issuperset(words(text)) and words(text) for text in filled):
            return "header"
        if broken and texts in self.titles.values():
            return "title"
        if says.is_total(label_of(texts)):
            return "total"  # even with identifiers in it: people sum every column
        is_text = broken and not self._has_identifier(texts) and not self._has_number(texts)
        if is_text and (says.SIGNATURE.match(filled[0]) or says.REMARK.match(filled[0])):
            return "note"
        return None

    def _has_identifier(self, texts: list[str]) -> bool:
        return any(says.IDENTIFIER.fullmatch(texts[at]) for at in self.details)

    def _has_number(self, texts: list[str]) -> bool:
        cells = (texts[at] for field in self.typed for at in self.layout.sources[field.key])
        return any(text[:1].isdigit() and not re.fullmatch(r"\d\d\.\d\d\.\d{4}.*", text) for text in cells)

    def _sort_doubtful(self, rows: list[int], broken: set[int]) -> None:
        """Text that is set apart below the last record is a footer. Anywhere else it may be a record with gaps."""
        records = (row for row in reversed(range(self.sheet.height)) if row not in self.skipped and row not in broken)
        if (last := next(records, None)) is None:
            return
        breaks = sorted(row for row in self.skipped if row > last)
        # Where records have details, a line of text alone is none of them.
        detailed = sum(trim(self.sheet.columns[at][last]) != "" for at in self.details) > 1
        after = next((row for row in rows if row > last), None)
        for row in rows:
            texts = row_texts(self.sheet, row)
            mapped = [texts[at] for at in self.layout.keys if texts[at]]
            above = self.continued.get(row - 1, row - 1)
            if row == after and self._is_bare_total(row, mapped):
                self.skipped[row] = "total"
                message = _("The row has only a number, the sum of the rows above, and is taken as a total.")
                self.reading.problems.append(Problem(message, severity="warning", row=row + 1))
            elif self._has_number(texts):
                continue
            elif above not in self.skipped and above not in broken and self._goes_on(row, texts):
                self.skipped[row] = "continued"
                self.continued[row] = above
            elif row < last and self._is_section(row, texts):
                self.skipped[row] = "section"
            elif self._has_identifier(texts) or (mapped and any(self.columns[f.key].values[row] for f in self.typed)):
                continue
            elif not mapped or bisect(breaks, row) or (row > last and detailed and len(mapped) < 3):
                self.skipped[row] = "note"
                text = quoted(" ".join(filter(None, texts)))
                message = _("“{text}” is left out as a note. If it belongs to the list, complete it.", text=text)
                self.asker.ask(texts, Problem(message, severity="warning", row=row + 1), {LEAVE: _("Leave out")})

    def _goes_on(self, row: int, texts: list[str]) -> bool:
        if not self.names or row in self.banners or any(texts[self.layout.columns[f.key]] for f in self.typed):
            return False
        name = " ".join(filter(None, (texts[at] for at in self.names)))
        outside = any(text for at, text in enumerate(texts) if at not in self.layout.keys and at < self.names[0])
        return not outside and (continues_a_name(name) if name else any(texts[at] for at in self.details))

    def _is_section(self, row: int, texts: list[str]) -> bool:
        filled = [text for text in texts if text]
        text = " ".join(filled)
        if len(filled) > 3 or (len(filled) > 1 and self._has_identifier(texts) and not says.SECTION.match(text)):
            return False
        known = said_by(text) or says.SECTION.match(text) or says.OPENS_OF_WHICH.fullmatch(text)
        return bool(
            known
            or row in self.banners
            or row + 1 in self.header_rows
            or in_headings([text])
            or self._has_subtotal(row, text)
        )

    def _has_subtotal(self, row: int, text: str) -> bool:
        """A heading such as a broker's name stands after a break, and its name comes again in a total."""
        totals = (at for at, why in self.skipped.items() if why == "total" and at > row)
        total = min(totals, default=None)
        if total is None or row - 1 not in self.skipped:
            return False
        others = sum(why == "total" for why in self.skipped.values()) > 1
        return others or set(words(text)) <= set(words(" ".join(row_texts(self.sheet, total))))

    def _is_bare_total(self, row: int, mapped: list[str]) -> bool:
        summed = [self.columns[field.key].values for field in self.required if field.summed]
        if not summed or len(mapped) > len(summed):
            return False
        return all(
            values[row] == sum(value or 0 for at, value in enumerate(values[:row]) if at not in self.skipped)
            for values in summed
        )

    def _ask_about_records_above(self) -> None:
        for row, texts in self.titles.items():
            if says.FACT.match(label_of(texts)) or any(score(text, f) for text in texts if text for f in self.required):
                continue  # a fact about the list, such as «Количество облигаций: 500»
            if is_record(self.sheet, row, self.kind, self.layout) and not self._reason(texts, broken=False):
                message = _("The row is above the header and is left out. If it belongs to the list, move it down.")
                self.asker.ask(texts, Problem(message, severity="warning", row=row + 1), {LEAVE: _("Leave out")})


def _numbers_columns(filled: list[str]) -> bool:
    numbers = [text.strip("().") for text in filled]
    return len(numbers) > 1 and numbers == [str(number) for number in range(1, len(numbers) + 1)]
