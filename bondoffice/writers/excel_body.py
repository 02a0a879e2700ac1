"""Streams a table's rows into a workbook that openpyxl has laid out; its own row writer is many times slower."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import IO, Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.utils import get_column_letter

from bondoffice.core.common import wording
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.reports.common.model import Cell, Column, Row

_EPOCH = date(1899, 12, 30).toordinal()
_CHUNK = 400
_MEASURED = 2000  # rows; a longer table is left to the viewer, for speed
_LINE_POINTS = 13
_CELL_UNITS = 32_767
_DIMENSION = re.compile(rb'(<dimension ref="A1:[A-Z]+)(\d+)')
_GLANCE = 40  # rows enough to tell whether a column repeats itself
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SPECIAL = re.compile("[&<>_\r\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ODD = b"&<>_\xef" + bytes(range(32))  # in UTF-8, U+FFFE and U+FFFF begin with EF
_LOOKS_ESCAPED = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class Body(NamedTuple):
    """The rows that replace a sheet's one empty, styled row."""

    first_row: int
    columns: list[tuple[int, Column]]
    styles: list[int]
    rows: Sequence[Row]
    widths: list[int]


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def first_units(text: str, count: int) -> str:
    """Excel counts UTF-16 units, and an emoji takes two. Half of one is dropped."""
    return text.encode("utf-16-le")[: 2 * count].decode("utf-16-le", "ignore")


def fitted(text: str) -> str:
    """As a cell can hold it. A cut is told at the start, because the end of so long a text is out of sight."""
    text = printable(text)
    if first_units(text, _CELL_UNITS) == text:
        return text
    notice = _(
        "[Cut short: this text has {length} characters, and a cell holds {limit}. Save as CSV to have it whole.]",
        length=wording.count(len(text)),
        limit=wording.count(_CELL_UNITS),
    )
    return first_units(f"{notice} {text}", _CELL_UNITS)


def _covering(head: bytes, last_row: int) -> bytes:
    """Streaming readers stop at the sheet's stated dimension, and openpyxl stated it without the rows."""
    return _DIMENSION.sub(lambda found: b"%s%d" % (found[1], max(int(found[2]), last_row)), head, count=1)


def fill_in(frame: IO[bytes], bodies: list[Body], path: Path) -> None:
    sheets = {f"xl/worksheets/sheet{number}.xml": body for number, body in enumerate(bodies, 1)}
    with ZipFile(frame) as source, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            data, body = source.read(name), sheets.get(name)
            if body is None or not body.rows:
                target.writestr(name, data)
                continue
            start = data.index(b'<row r="%d"' % body.first_row)
            with target.open(name, "w") as part:
                part.write(_covering(data[:start], body.first_row + len(body.rows) - 1))
                part.writelines(_chunks(body))
                part.write(data[data.index(b"</row>", start) + len(b"</row>") :])


def _escape(text: str) -> str:
    text = fitted(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")
    return _LOOKS_ESCAPED.sub("_x005F_", text)


def _content(cell: Cell) -> str:
    """A cell's XML from just after its style."""
    if isinstance(cell, str) and cell:
        text = _escape(cell) if _SPECIAL.search(cell) or len(cell) > _CELL_UNITS // 2 else cell
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'
    if cell is None or cell == "":
        return "/>"
    return f"><v>{cell.toordinal() - _EPOCH if isinstance(cell, date) else cell}</v></c>"


def _narrow(text: str) -> str:
    """UTF-8 held one byte to a character. One Cyrillic letter would otherwise double the size of all the markup."""
    return text.encode().decode("latin-1")


def _as_it_is(texts: tuple[str, ...]) -> Sequence[str] | None:
    """Narrowed, unless one is empty or too long, has a space at either end, or holds anything to be escaped."""
    if not all(texts) or max(map(len, texts)) > _CELL_UNITS // 2:
        return None
    try:
        data = "\n".join(texts).encode()
    except UnicodeEncodeError:  # half of a surrogate pair
        return None
    if len(data.translate(None, _ODD)) != len(data) - (len(texts) - 1) or tuple(map(str.strip, texts)) != texts:
        return None
    return texts if data.isascii() else data.decode("latin-1").split("\n")


def _contents(cells: tuple[Any, ...]) -> tuple[str, Sequence[str], str]:
    """A column's XML: what comes before, in and after each cell. Plain numbers and text go in as they are."""
    if cells[0] is cells[-1] and cells.count(cells[0]) == len(cells):
        return _narrow(_content(cells[0])), (), ""
    kinds = set(map(type, cells))
    if kinds <= {int, Decimal}:
        return "><v>", list(map(str, cells)), "</v></c>"
    if kinds == {str} and len(set(cells[:_GLANCE])) > _GLANCE // 2 and (plain := _as_it_is(cells)):
        return ' t="inlineStr"><is><t>', plain, "</t></is></c>"
    contents = {cell: _narrow(_content(cell)) for cell in set(cells)}
    return "", list(map(contents.__getitem__, cells)), ""


def _opening(number: str, row: Row, body: Body) -> str:
    """LibreOffice does not always make a row as tall as its wrapped text."""
    cells = ((row[index], column, width) for (index, column), width in zip(body.columns, body.widths, strict=False))
    lines = [
        sum(len(textwrap.wrap(line[:_MEASURED], max(width - 3, 1))) for line in cell.split("\n"))
        for cell, column, width in cells
        if column.kind == "text" and isinstance(cell, str) and len(cell) > width - 3
    ]
    if max(lines, default=1) < 2:
        return number
    return f'{number}" ht="{min(409, max(lines) * _LINE_POINTS + 2)}" customHeight="1'


def _chunks(body: Body) -> Iterator[bytes]:
    starts, is_long = range(0, len(body.rows), _CHUNK), len(body.rows) > _MEASURED
    for start in tracked(starts, len(starts), step=1):
        rows = body.rows[start : start + _CHUNK]
        by_column = list(zip(*rows, strict=True))
        numbers = list(map(str, range(body.first_row + start, body.first_row + start + len(rows))))
        # A row is fixed pieces with a gap after each; the gaps of all rows are filled a column at a time.
        openings = numbers
        if not is_long:
            openings = [_opening(number, row, body) for number, row in zip(numbers, rows, strict=True)]
        pieces, gaps, after = ['<row r="'], list[Sequence[str]]([openings]), '">'
        for place, ((index, _column), style) in enumerate(zip(body.columns, body.styles, strict=True), 1):
            before, cells, closing = _contents(by_column[index])
            if not is_long:  # a cell's address is optional where none is skipped
                pieces.append(f'{after}<c r="{get_column_letter(place)}')
                gaps.append(numbers)
            after = f'{after}<c s="{style}"{before}' if is_long else f'" s="{style}"{before}'
            if cells:
                pieces.append(after)
                gaps.append(cells)
                after = closing
        parts = [*(part for piece in pieces for part in (piece, "")), f"{after}</row>"] * len(rows)
        for place, values in enumerate(gaps):
            parts[2 * place + 1 :: 2 * len(pieces) + 1] = values
        yield "".join(parts).encode("latin-1")
