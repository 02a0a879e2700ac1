"""A list on its way in: its sheets, what the user has decided, and how it reads as a result."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

from bondoffice.core.common.problems import InputError, Problem, errors
from bondoffice.readers.lists import NO_HEADER, Choices, ListKind, Reading, read_list
from bondoffice.readers.lists.reader import placed
from bondoffice.readers.lists.texts import words
from bondoffice.readers.tables import Cell, Sheet

T = TypeVar("T")

# A problem's `row`, if it has one, is the record's position from 1.
Check = Callable[[list[T]], Sequence[Problem]]


@dataclass(frozen=True)
class PendingList(Generic[T]):
    kind: ListKind[T]
    check: Check[T] | None
    sheets: tuple[Sheet, ...]
    choices: Choices
    reading: Reading[T]
    source: str = ""
    typed: bool = False  # its columns are the kind's fields, so there is no layout to choose

    @classmethod
    def of_sheets(
        cls, kind: ListKind[T], check: Check[T] | None, sheets: tuple[Sheet, ...], source: str
    ) -> "PendingList[T]":
        return cls(kind, check, sheets, Choices(), _read(sheets, kind, Choices(), check), source)

    @classmethod
    def of_records(cls, kind: ListKind[T], check: Check[T] | None, records: Sequence[T]) -> "PendingList[T]":
        values = list(zip(*map(kind.values, records), strict=True)) or [()] * len(kind.fields)
        columns: list[list[Cell]] = [
            ["" if value is field.empty or value == "" else field.type.show(value) for value in column]
            for field, column in zip(kind.fields, values, strict=True)
        ]
        sheets = (Sheet("", tuple(columns)),)
        mapping = {field.key: at for at, field in enumerate(kind.fields)}
        # What is already a record stays one, even if it is named like a total.
        choices = Choices(0, NO_HEADER, mapping, put_back=frozenset(range(len(records))))
        return cls(kind, check, sheets, choices, _read(sheets, kind, choices, check), typed=True)

    def choosing(self, choices: Choices) -> "PendingList[T]":
        return replace(self, choices=choices, reading=_read(self.sheets, self.kind, choices, self.check))

    def with_edits(self, edits: Mapping[tuple[int, int], str]) -> Choices:
        # The sheet is pinned, or an edit could move the reading to another and land there.
        return replace(self.choices, sheet=self.reading.sheet_index, edits={**self.choices.edits, **edits})

    def with_rows(self, rows: frozenset[int], *, kept: bool) -> Choices:
        choices = replace(self.choices, sheet=self.reading.sheet_index)
        if not kept:
            return replace(choices, left_out=choices.left_out | rows)
        by_reader = {row for row in rows if self.reading.skipped.get(row) in ("total", "note", "header", "title")}
        return replace(choices, left_out=choices.left_out - rows, put_back=choices.put_back | by_reader)

    def with_column(self, column: int, key: str) -> Choices:
        """Give the column to a field, or to none if the key is empty."""
        mapping = dict(self.choices.columns)
        if old := self.keys.get(column):
            mapping[old] = None
        if key:
            mapping[key] = column
        return replace(self.choices, columns=mapping)

    @cached_property
    def keys(self) -> dict[int, str]:
        """The field of each column that is read."""
        layout = self.reading.layout
        return {at: key for key, first in layout.columns.items() for at in layout.joined.get(key, (first,))}

    @cached_property
    def errors(self) -> int:
        return len(errors(self.reading.problems))

    @property
    def is_edited(self) -> bool:
        return bool(self.choices.edits or self.choices.left_out)

    @property
    def mapping_key(self) -> str:
        """The setting that holds the user's mapping for this kind and header; empty if there is no header."""
        layout = self.reading.layout
        header = "|".join(" ".join(words(heading)) for heading in layout.headings)
        return f"columns.{self.kind.key}.{hashlib.sha256(header.encode()).hexdigest()[:16]}" if layout.header else ""


def _read(sheets: Sequence[Sheet], kind: ListKind[T], choices: Choices, check: Check[T] | None) -> Reading[T]:
    reading = read_list(sheets, kind, choices)
    # With errors the records are not the whole list, and the caller's sums would mislead.
    if check and not errors(reading.problems):
        try:
            found = check(reading.records)
        except InputError as error:
            found = error.problems
        reading.problems[:0] = placed((_on_sheet(problem, reading) for problem in found), reading.layout)
    return reading


def _on_sheet(problem: Problem, reading: Reading[Any]) -> Problem:
    known = problem.row is not None and 0 < problem.row <= len(reading.rows)
    return replace(problem, row=reading.rows[problem.row - 1] if problem.row and known else None)
