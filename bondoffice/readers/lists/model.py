"""How a kind of list is declared, what the user may decide about a file, and what a reading gives back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from bondoffice.core.common.problems import Problem, Severity
from bondoffice.i18n import _
from bondoffice.readers.tables import Cell, Sheet, column_letter

T = TypeVar("T")

NO_HEADER = -1

# Why a row is not a record.
Skip = Literal["title", "header", "empty", "total", "note", "user"]


@dataclass(frozen=True, slots=True)
class Finding:
    """What a value type returns for a cell that needs a remark. `value` stands in if it is only a warning."""

    message: str
    severity: Severity = "error"
    value: Any = None
    whole_column: bool = False  # said once for the column, not for each cell
    options: tuple[tuple[str, str], ...] = ()  # (answer, label): the cell can be read in more than one way


@dataclass(frozen=True)
class ValueType:
    """`parse(cell, answer)` gives a value or a Finding; the cell is trimmed and not empty."""

    parse: Callable[[Cell, str], Any]
    show: Callable[[Any], str] = str  # the reverse of `parse`
    empty: Any = None
    numeric: bool = False
    # Reads the answer to an ambiguous cell off the rest of its column; "" if that proves nothing.
    infer: Callable[[Iterable[Cell]], str] | None = None
    # True for text that is its own value, which spares a clean file the parsing.
    clean: Callable[[str], bool] | None = None
    suggestions: Callable[[], Sequence[str]] | None = None


@dataclass(frozen=True)
class ListField:
    """A column. `title` is marked with N_ and is recognised as a header in every language.

    A wording in `headers` matches a header that has all of its words, in any order and case; `word*` matches any
    ending. `=wording` allows no other word but units and the like; `~wording` does the same and is a last resort.
    """

    key: str
    title: str
    type: ValueType
    headers: tuple[str, ...] = ()
    required: bool = False
    summed: bool = False  # a total row is checked against this column
    unless: str = ""  # words that rule a header out
    needs: str = ""  # the key of a field without whose column this one is not looked for
    default: Any = None  # for an empty cell, if not the type's own
    parts: tuple[str, ...] = ()  # headers of columns to join when there is no single one, each as `this|that`

    @property
    def empty(self) -> Any:
        return self.type.empty if self.default is None else self.default


@dataclass(frozen=True)
class ListKind(Generic[T]):
    """`build` takes the fields' values in order.

    `check` gets the records and their row numbers, and returns problems with `row` and `key` set.
    """

    key: str
    title: str
    fields: tuple[ListField, ...]
    build: Callable[..., T]
    check: Callable[[Sequence[T], Sequence[int]], Iterable[Problem]] | None = None
    headless: bool = False  # a table with no header is read in the order of the fields

    def values(self, record: T) -> Sequence[Any]:
        """The reverse of `build`, for a plain tuple or a record whose attributes are the fields' keys."""
        if isinstance(record, tuple) and not hasattr(record, "_fields"):
            return record
        return [getattr(record, item.key) for item in self.fields]


@dataclass(frozen=True)
class Choices:
    """What the user decided. Sheets, rows and columns count from 0."""

    sheet: int | None = None
    header_row: int | None = None  # or NO_HEADER
    columns: Mapping[str, int | None] = field(default_factory=dict)  # by field; None leaves the field out
    edits: Mapping[tuple[int, int], str] = field(default_factory=dict)  # by (row, column); may add rows
    left_out: frozenset[int] = frozenset()
    put_back: frozenset[int] = frozenset()
    answers: Mapping[str, str] = field(default_factory=dict)  # by field


class Question(NamedTuple):
    key: str
    text: str
    options: tuple[tuple[str, str], ...]  # (answer, label)
    answer: str  # "" while it is open


@dataclass(frozen=True)
class Layout:
    """Where the table is in its sheet."""

    header: range  # its rows; empty if there is none
    headings: tuple[str, ...]  # of every column
    columns: Mapping[str, int]  # by field
    rivals: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # columns that fit a field equally well
    joined: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # columns that make up one field

    def column_name(self, column: int) -> str:
        heading = self.headings[column]
        heading = heading if len(heading) <= 40 else heading[:39] + "…"
        return f"{column_letter(column)} ({heading})" if heading else column_letter(column)

    def place(self, row: int | None, key: str = "") -> str:
        """In words; `row` counts from 1, as in a Problem."""
        if key not in self.columns:
            return _("Row {row}", row=row) if row else ""
        column = self.column_name(self.columns[key])
        return _("Row {row}, column {column}", row=row, column=column) if row else _("Column {column}", column=column)


@dataclass
class Reading(Generic[T]):
    """`records` leaves out rows with errors, so it is the whole list only if `problems` has none."""

    sheet: Sheet  # with the user's edits
    sheet_index: int
    layout: Layout
    records: list[T] = field(default_factory=list)
    rows: Sequence[int] = ()  # the row number of each record, from 1 like a problem's
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    skipped: dict[int, Skip] = field(default_factory=dict)  # by row, from 0
    findings: dict[str, dict[int, Finding]] = field(default_factory=dict)  # by field, then by row from 0
    totals: dict[str, Any] = field(default_factory=dict)  # of each summed field
