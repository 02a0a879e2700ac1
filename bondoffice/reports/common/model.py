"""A report, defined once: the window's tables, the printouts and the files all show one of these."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import Any, Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.i18n import _

Cell = str | int | Decimal | date | None
Row = tuple[Cell, ...]
Tone = Literal["plain", "good", "info", "warn", "bad", "link"]
Kind = Literal["text", "id", "number", "count", "money", "rate", "date"]
Medium = Literal["screen", "paper", "file"]

EVERYWHERE: tuple[Medium, ...] = ("screen", "paper", "file")
OFF_SCREEN: tuple[Medium, ...] = ("paper", "file")
FILE_ONLY: tuple[Medium, ...] = ("file",)
SCREEN_ONLY: tuple[Medium, ...] = ("screen",)

_SAMPLE = 200


class Tag(str):
    """A status: a word everywhere, and a colour as well in the window."""

    tone: Tone

    def __new__(cls, text: str, tone: Tone = "plain") -> "Tag":
        tag = super().__new__(cls, text)
        tag.tone = tone
        return tag


class Heading(str):
    """A fact's label, or a row's first cell, that stands out on paper."""


class StatusWord(NamedTuple):
    """A tag before it is translated."""

    text: str
    tone: Tone = "plain"

    def tag(self) -> Tag:
        return Tag(_(self.text), self.tone)


@dataclass(frozen=True)
class Column:
    """An `id` is text that never wraps. Any column may hold text in place of a missing value."""

    title: str
    kind: Kind = "text"
    total: bool = False
    media: tuple[Medium, ...] = EVERYWHERE

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "count", "money", "rate")

    def text(self, cell: Cell) -> str:
        if cell is None:
            return ""
        return cell if isinstance(cell, str) else _TEXT[self.kind](cell)


def money_columns(*titles: str) -> list[Column]:
    return [Column(title, "money", total=True) for title in titles]


_TEXT: dict[Kind, Callable[[Any], str]] = {
    "text": str,
    "id": str,
    "number": str,
    "count": wording.count,
    "money": wording.money,
    "rate": wording.rate,
    "date": wording.day,
}


@dataclass(frozen=True)
class Report:
    """`keys` tell the window what each row stands for. `in_words` is the column whose total is also written out."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    facts: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()
    in_words: Column | None = None
    signatures: Sequence[tuple[str, str]] = ()
    keys: Sequence[Any] = ()
    subject: str = ""
    tab: str = ""  # its sheet's name, if not the title
    grid: bool = False  # equal, ruled boxes on paper
    sealed: bool = False  # each signature has a place for a seal
    preamble: str = ""  # a paragraph before the table
    language: str = ""  # of its digits, totals and page numbers, if not the window's

    def shown(self, medium: Medium) -> list[tuple[int, Column]]:
        return [(index, column) for index, column in enumerate(self.columns) if medium in column.media]

    def total(self, index: int) -> Decimal | int:
        start: Any = ZERO if self.columns[index].kind == "money" else 0
        try:
            result: Decimal | int = sum(map(itemgetter(index), self.rows), start)
        except TypeError:  # some cells are empty, or text
            cells: list[Any] = [row[index] for row in self.rows if isinstance(row[index], Decimal | int)]
            result = sum(cells, start)
        return result

    def totals(self, medium: Medium) -> list[Cell]:
        """The totals row for the shown columns, labelled in the first text column; empty if nothing adds up."""
        shown = self.shown(medium)
        if not any(column.total for _index, column in shown):
            return []
        cells: list[Cell] = [self.total(index) if column.total else None for index, column in shown]
        free = [place for place, (_index, column) in enumerate(shown) if not (column.total or column.numeric)]
        if free:
            cells[free[0]] = _("Total")
        return cells

    def closing_lines(self) -> list[str]:
        if self.in_words is None:
            return list(self.notes)
        from bondoffice.reports.common.sum_in_words import in_words

        amount = Decimal(self.total(list(self.columns).index(self.in_words)))
        return [
            f"{self.in_words.title.removesuffix(', ₽')}: {wording.roubles(amount)} ({in_words(amount)})",
            *self.notes,
        ]

    def signature_lines(self) -> list[str]:
        blank, seal = "_" * 20, f"      {_('Seal')}" if self.sealed else ""
        return [f"{post}  {blank} / {name or blank} /{seal}" for post, name in self.signatures]

    def sample(self, index: int) -> list[str]:
        """Texts from all over a column, enough to choose its width."""
        column, rows = self.columns[index], self.rows
        return list({column.text(row[index]) for row in (*rows[:: max(1, len(rows) // _SAMPLE)], *rows[-1:])})

    def only(self, order: Sequence[int]) -> "Report":
        keys = [self.keys[index] for index in order] if self.keys else ()
        return replace(self, rows=[self.rows[index] for index in order], keys=keys)
