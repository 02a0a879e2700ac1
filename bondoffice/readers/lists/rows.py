"""Tell records from what else a printed list holds: page headers, totals, signatures.

A row is passed over quietly only if it cannot be a record. A doubtful one gets a warning, or stays in with its errors.
"""

import re
from bisect import bisect
from collections.abc import Mapping
from typing import Any

from bondoffice.core.common.problems import Problem
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.readers.lists.cells import Column
from bondoffice.readers.lists.columns import FILLERS, score
from bondoffice.readers.lists.layout import is_record, row_texts
from bondoffice.readers.lists.model import Choices, ListField, ListKind, Reading, Skip
from bondoffice.readers.lists.texts import TEXT, quoted, words

_MAY_BE_TOTAL = re.compile(
    r"\W*(?:кол|в сумме|и ?т ?о ?г|всего|общ(?:ий|ее|ая) |подытог|промежуточный|сумма"
    r"|(?:grand |sub.?|page )?total|sum\b)",
    re.IGNORECASE,
)
# "Total Energy Ltd" and «Итог-Инвест» are holders, so a label is matched whole unless it opens with «Итого» or «Всего».
_TOTAL = re.compile(
    r"(и ?т ?о ?г ?о|всего|подытог)( .*)?|(общий |промежуточный )?итоги?( по .*)?|(в )?сумм[ае]|sum"
    r"|кол(ичество| во) (.* )?(всего|итого)( .*)?"
    r"|(общее|итоговое) (количество|кол во|число)( .*)?|(общая|итоговая) сумма( .*)?"
    r"|(grand |sub ?|page )?totals?( (for|by|on|of|number) .*)?( (bonds|quantity|holders|rows|amount|pcs|\d+))*"
)
_NOTE = re.compile(
    r"\W*((генеральный|главный|ген|гл|исполнительный|финансовый|ответственн\w+|уполномоченн\w+)\W+)?"
    r"(директор|бухгалтер|руководитель|начальник|исполнитель|исп\.|подпись|м\. ?п\b|составил|проверил|сформирован\w*"
    r"|дата|примечани\w|страница|стр\.|лист \d|продолжение|конец|тел\.|телефон|источник|должность"
    r"|(физические|юридические) лица|(не)?резиденты|номинальные держатели"
    r"|page \d|signature|signed|prepared|generated|printed|exported|director|notes?:|source:|date:|end of)(?![^\W\d])"
    r"|.*_{3}|[-=_* ]+$|#\s",
    re.IGNORECASE,
)
_IDENTIFIER = re.compile(r"'?\d{8,}")


class RowSorter:
    """Fills in a reading's `skipped`, and adds a problem for each row that is left out in doubt."""

    def __init__(self, reading: Reading[Any], kind: ListKind[Any], columns: Mapping[str, Column]) -> None:
        self.reading, self.kind, self.columns = reading, kind, columns
        self.sheet, self.layout = reading.sheet, reading.layout
        self.required = [field for field in kind.fields if field.required]
        self.start = self.layout.header.stop
        self.headers = [row_texts(self.sheet, row) for row in self.layout.header]
        above = range(max(0, self.layout.header.start - 200), self.layout.header.start)
        self.titles = {row: texts for row in above if any(texts := row_texts(self.sheet, row))}

    def sort(self, choices: Choices) -> None:
        skipped = self.reading.skipped
        skipped.update(dict.fromkeys(range(self.layout.header.start), "title"))
        skipped.update(dict.fromkeys(self.layout.header, "header"))
        self._warn_of_records_above()
        broken = {
            row
            for field in self.required
            for row, finding in self.columns[field.key].findings.items()
            if finding.severity == "error" and not finding.options
        }
        doubtful = []
        suspects = sorted(broken | self._odd_rows() | choices.left_out)
        for row in tracked(suspects, len(suspects)):
            if not self.start <= row < self.sheet.height:
                continue
            texts = row_texts(self.sheet, row)
            if row in choices.left_out:
                skipped[row] = "user"
            elif not any(texts):
                skipped[row] = "empty"
            elif row not in choices.put_back:
                if reason := self._reason(texts, row in broken):
                    skipped[row] = reason
                elif row in broken:
                    doubtful.append(row)
        self._sort_doubtful(doubtful, broken)

    def _odd_rows(self) -> set[int]:
        """Rows that read as records and may not be: totals, and rows of column numbers."""
        rows = set(range(self.start, self.start + 2))
        for field in self.required:
            if field.type is TEXT:
                names = self.columns[field.key].values
                rows.update(
                    row for row, name in enumerate(names) if name and (len(name) < 4 or _MAY_BE_TOTAL.match(name))
                )
        first = next((column for column in self.sheet.columns if column.count("") < len(column)), [])
        if not any(self.sheet.columns[self.layout.columns[field.key]] is first for field in self.required):
            rows.update(row for row, cell in enumerate(first) if type(cell) is str and _MAY_BE_TOTAL.match(cell))
        return rows

    def _reason(self, texts: list[str], broken: bool) -> Skip | None:
        filled = [text for text in texts if text]
        if texts in self.headers or (
            broken and all(FILLERS.issuperset(words(text)) and words(text) for text in filled)
        ):
            return "header"
        if self._numbers_columns(texts):
            return "header"
        if broken and texts in self.titles.values():
            return "title"
        label = next((text for text in filled if any(map(str.isalpha, text)) and len(text) > 1), "")
        if _TOTAL.fullmatch(" ".join(words(label))):
            return "total"  # even with identifiers in it: people sum every column
        if any(_IDENTIFIER.fullmatch(texts[at]) for at in self._identifier_columns()):
            return None
        if broken and _NOTE.match(filled[0]) and not self._has_number(texts):
            return "note"
        return None

    def _numbers_columns(self, texts: list[str]) -> bool:
        numbers = [text.strip("().") for text in texts if text]
        if len(numbers) < 2 or not all(text.isdecimal() and len(text) < 4 for text in numbers):
            return False
        return numbers == [str(number) for number in range(1, len(numbers) + 1)]

    def _identifier_columns(self) -> list[int]:
        return [
            self.layout.columns[field.key]
            for field in self.kind.fields
            if field.key in self.layout.columns and field.type.clean and field.type is not TEXT
        ]

    def _has_number(self, texts: list[str]) -> bool:
        cells = (texts[self.layout.columns[field.key]] for field in self.required if field.type is not TEXT)
        return any(text[:1].isdigit() and not re.fullmatch(r"\d\d\.\d\d\.\d{4}.*", text) for text in cells)

    def _sort_doubtful(self, rows: list[int], broken: set[int]) -> None:
        """Text that is set apart below the last record is a footer. Anywhere else it may be a record with gaps."""
        skipped = self.reading.skipped
        last = next(
            (row for row in reversed(range(self.sheet.height)) if row not in skipped and row not in broken), None
        )
        if last is None:
            return
        breaks = sorted(row for row in skipped if row > last)
        identifiers = self._identifier_columns()
        after = next((row for row in rows if row > last), None)
        for row in rows:
            texts = row_texts(self.sheet, row)
            mapped = [texts[at] for at in self.layout.columns.values() if texts[at]]
            if row == after and self._is_bare_total(row, mapped):
                skipped[row] = "total"
                self._warn(row, _("The row has only a number, the sum of the rows above, and is taken as a total."))
            elif self._has_number(texts) or any(_IDENTIFIER.fullmatch(texts[at]) for at in identifiers):
                continue
            elif not mapped or (
                bisect(breaks, row) and not any(self.columns[f.key].values[row] for f in self._typed())
            ):
                skipped[row] = "note"
                text = quoted(" ".join(filter(None, texts)))
                self._warn(row, _("“{text}” is left out as a note. If it belongs to the list, complete it.", text=text))

    def _typed(self) -> list[ListField]:
        return [field for field in self.required if field.type is not TEXT]

    def _is_bare_total(self, row: int, mapped: list[str]) -> bool:
        summed = [self.columns[field.key].values for field in self.required if field.summed]
        if not summed or len(mapped) > len(summed):
            return False
        return all(
            values[row] == sum(value or 0 for at, value in enumerate(values[:row]) if at not in self.reading.skipped)
            for values in summed
        )

    def _warn_of_records_above(self) -> None:
        for row, texts in self.titles.items():
            if any(score(text, field) for text in texts if text for field in self.required):
                continue  # a fact about the list, such as «Количество облигаций: 500»
            if is_record(self.sheet, row, self.kind, self.layout) and not self._reason(texts, broken=False):
                self._warn(
                    row, _("The row is above the header and is left out. If it belongs to the list, move it down.")
                )

    def _warn(self, row: int, message: str) -> None:
        self.reading.problems.append(Problem(message, severity="warning", row=row + 1))
