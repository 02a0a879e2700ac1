"""A rectangle of cells, held by column: lists are checked a column at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice, zip_longest
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.progress import tracked
from bondoffice.readers.tables.limits import check_size

# An empty cell is "". A number stays a number, because that tells how an identifier was damaged.
Cell = str | int | float | date | datetime | time | timedelta

UNSAVED_FORMULA = "#FORMULA!"  # stands for a formula that was saved without its value

_BATCH = 2000
_MAX_SHARED = 5000


class Merge(NamedTuple):
    """Cells shown as one. The value is in the first of them."""

    rows: range
    columns: range

    @classmethod
    def at(cls, row: int, column: int, down: int, across: int) -> "Merge":
        return cls(range(row, row + down), range(column, column + across))


class Remark(NamedTuple):
    """A cell's comment, or with no text a row in which something is struck through."""

    row: int
    comment: str = ""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows and columns count from 0 and keep the positions they have in the file."""

    name: str
    columns: tuple[list[Cell], ...]
    hidden: bool = False
    separator: str = ""  # of delimited text
    merges: Sequence[Merge] = ()
    remarks: Sequence[Remark] = ()

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[Cell]:
        return [column[index] for column in self.columns]


def make_sheet(
    rows: Iterable[Sequence[Cell]],
    name: str = "",
    *,
    hidden: bool = False,
    separator: str = "",
    expected: int = 0,
    merges: Sequence[Merge] = (),
) -> Sheet:
    """`merges` may be filled in while the rows are read."""
    source = iter(tracked(rows, expected))
    columns: list[list[Cell]] = []
    shared: list[dict[Cell, Cell]] = []  # a bank's name is kept once, not once a row
    height = filled = 0
    while batch := list(islice(source, _BATCH)):
        width = max(map(len, batch))
        filled += sum(map(len, batch))
        check_size(height + len(batch), max(width, len(columns)), filled)
        for _new in range(len(columns), width):
            columns.append([""] * height)
            shared.append({})
        for column, seen, cells in zip(columns, shared, zip_longest(*batch, fillvalue=""), strict=False):
            column.extend(map(seen.setdefault, cells, cells) if len(seen) < _MAX_SHARED else cells)
        for column in columns[width:]:
            column.extend([""] * len(batch))
        height += len(batch)
    while columns and all(cell == "" for cell in columns[-1]):
        columns.pop()
    while height and all(column[height - 1] == "" for column in columns):
        height -= 1
    for column in columns:
        del column[height:]
    return Sheet(name, tuple(columns), hidden, separator, tuple(merges))


def cell_text(cell: Cell) -> str:
    """The cell as a spreadsheet would show it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}".upper()  # a spreadsheet holds 15 digits; the rest is binary noise
    if isinstance(cell, datetime):
        return f"{wording.day(cell)} {cell.time().isoformat()}"
    if isinstance(cell, date):
        return wording.day(cell)
    return str(cell)


def percent_text(fraction: float) -> str:
    """A cell shown as 11.9% holds 0.119; it is passed on as shown."""
    return f"{Decimal(cell_text(fraction)).scaleb(2):f}%"


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
