"""Tables written as markup: HTML, XML Spreadsheet 2003 and OpenDocument."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import TYPE_CHECKING

from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.readers.tables import limits
from bondoffice.readers.tables.sheet import UNSAVED_FORMULA, Cell, Merge, Sheet, make_sheet, percent_text

if TYPE_CHECKING:
    from lxml.etree import _Element

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+(?:\.\d+)?)S")


def _text(element: "_Element") -> str:
    return "".join(map(str, element.itertext())) if len(element) else element.text or ""


def _count(text: str | None, default: int = 1) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 12 else default


def _place(row: list[Cell], column: int, cell: Cell, times: int = 1) -> None:
    """Empty cells are never stored: files repeat them to the edge of the sheet."""
    if cell != "":
        limits.check_size(1, column + times)
        row.extend([""] * (column - len(row)))
        row.extend([cell] * times)


def _merge(merges: list[Merge], row: int, column: int, down: int, across: int) -> None:
    if down > 1 or across > 1:
        merges.append(Merge.at(row, column, max(down, 1), max(across, 1)))


def _spread(rows: Iterable[tuple[int, list[Cell]]]) -> Iterator[list[Cell]]:
    """Put numbered rows at their positions."""
    position = 0
    for index, row in rows:
        if row:
            limits.check_size(index + 1, 1)
            yield from ([] for _gap in range(index - position))
            yield row
            position = max(index, position) + 1


def read_html(text: str) -> tuple[Sheet, ...]:
    """One sheet for the whole page, since a printed form puts each page in a table of its own."""
    from lxml import etree

    if text.count("<") - text.count("</") > limits.MAX_HTML_TAGS:
        raise InputError(_("This HTML table is too large. Open it in Excel and save it as a workbook or as CSV."))
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True)
    root = etree.fromstring(text.encode(), parser)
    if root is None or next(root.iter("tr"), None) is None:
        raise limits.not_a_table()
    # The parser forgives everything, even a download that stopped half-way.
    if not re.search("</table", text[-200_000:], re.IGNORECASE) or any(
        entry.level_name == "FATAL" for entry in parser.error_log
    ):
        raise limits.damaged()
    etree.strip_elements(root, "script", "style", with_tail=False)
    for element in root.iter("br", "p", "div"):
        element.tail = " " + (element.tail or "")
    merges: list[Merge] = []
    return (make_sheet(_html_rows(root, merges), merges=merges),)


def _html_rows(root: "_Element", merges: list[Merge]) -> Iterator[list[Cell]]:
    covered: dict[int, int] = {}  # column: the last row that a cell above spans
    for index, line in enumerate(root.iter("tr")):
        row: list[Cell] = []
        column = 0
        for cell in line.iterchildren("td", "th"):
            while covered.get(column, -1) >= index:
                column += 1
            if not len(cell) or cell.find(".//tr") is None:  # the rows of an inner table come by themselves
                _place(row, column, " ".join(_text(cell).split()))
            across = min(max(_count(cell.get("colspan")), 1), limits.MAX_COLUMNS)
            if (down := _count(cell.get("rowspan"))) > 1:
                covered.update(dict.fromkeys(range(column, column + across), index + down - 1))
            _merge(merges, index, column, down, across)
            column += across
        if line.getnext() is None:
            covered.clear()
        yield row


def read_xml(root: "_Element") -> tuple[Sheet, ...]:
    if root.tag == f"{_SS}Workbook":
        percents = {
            style.get(f"{_SS}ID", "")
            for style in root.iter(f"{_SS}Style")
            for number in style.iter(f"{_SS}NumberFormat")
            if re.search("Percent|0%", number.get(f"{_SS}Format", ""))
        }
        return tuple(_excel_sheet(sheet, percents) for sheet in root.iter(f"{_SS}Worksheet"))
    if root.find(f"{_OFFICE}body/{_OFFICE}spreadsheet") is None:
        raise limits.not_a_table()
    hidden = {
        style.get("{urn:oasis:names:tc:opendocument:xmlns:style:1.0}name")
        for style in root.iterfind(f"{_OFFICE}automatic-styles/*")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    return tuple(
        _open_sheet(table, table.get(f"{_TABLE}style-name") in hidden)
        for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    )


def _excel_sheet(sheet: "_Element", percents: set[str]) -> Sheet:
    merges: list[Merge] = []
    hidden = "Hidden" in (sheet.findtext("{*}WorksheetOptions/{*}Visible") or "")
    rows = _spread(_excel_rows(sheet, percents, merges))
    return make_sheet(rows, sheet.get(f"{_SS}Name", ""), hidden=hidden, merges=merges)


def _excel_rows(sheet: "_Element", percents: set[str], merges: list[Merge]) -> Iterator[tuple[int, list[Cell]]]:
    number = 0
    for line in sheet.iter(f"{_SS}Row"):
        number = _count(line.get(f"{_SS}Index"), number + 1)
        row: list[Cell] = []
        column = 0
        for cell in line.iterchildren(f"{_SS}Cell"):
            column = _count(cell.get(f"{_SS}Index"), column + 1)
            for data in cell.iterchildren(f"{_SS}Data"):
                kind = data.get(f"{_SS}Type", "")
                if kind == "Number" and cell.get(f"{_SS}StyleID") in percents:
                    kind = "percentage"
                _place(row, column - 1, _typed(kind, _text(data)))
            if cell.get(f"{_SS}Formula") and not len(cell):
                _place(row, column - 1, UNSAVED_FORMULA)
            across = _count(cell.get(f"{_SS}MergeAcross"), 0)
            _merge(merges, number - 1, column - 1, _count(cell.get(f"{_SS}MergeDown"), 0) + 1, across + 1)
            column += across
        yield number - 1, row
        number += _count(line.get(f"{_SS}Span"), 0)


def _open_sheet(table: "_Element", hidden: bool) -> Sheet:
    merges: list[Merge] = []
    return make_sheet(_spread(_open_rows(table, merges)), table.get(f"{_TABLE}name", ""), hidden=hidden, merges=merges)


def _open_rows(table: "_Element", merges: list[Merge]) -> Iterator[tuple[int, list[Cell]]]:
    index = 0
    for line in table.iter(f"{_TABLE}table-row"):
        row: list[Cell] = []
        column = 0
        for cell in line:
            times = _count(cell.get(f"{_TABLE}number-columns-repeated"))
            if cell.tag == f"{_TABLE}table-cell":
                _place(row, column, _open_cell(cell), times)
                down, across = (_count(cell.get(f"{_TABLE}number-{way}-spanned")) for way in ("rows", "columns"))
                _merge(merges, index, column, down, across)
            column += times
        times = _count(line.get(f"{_TABLE}number-rows-repeated"))
        if row:
            limits.check_size(index + times, len(row))
            yield from ((index + step, row) for step in range(times))
        index += times


def _open_cell(cell: "_Element") -> Cell:
    kind = cell.get(f"{_OFFICE}value-type", "string")
    if cell.get(f"{_TABLE}formula") and not len(cell) and cell.get(f"{_OFFICE}value-type") is None:
        return UNSAVED_FORMULA
    if kind != "string":
        for name in ("value", "date-value", "time-value", "boolean-value"):
            if (value := cell.get(_OFFICE + name)) is not None:
                return _typed(kind, value)
    for gap in cell.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        gap.text = " "
    return "\n".join(map(_text, cell.iterchildren(f"{_TEXT}p")))


def _typed(kind: str, text: str) -> Cell:
    try:
        if kind in ("Number", "float", "currency"):
            return float(text)
        if kind == "percentage":
            return percent_text(float(text))
        if kind in ("DateTime", "date"):
            moment = datetime.fromisoformat(text)
            return moment.time() if moment.date() < date(1900, 1, 1) else moment
    except ValueError:
        return text
    if kind == "time" and (parts := _DURATION.fullmatch(text)):
        return ":".join(parts.groups())
    return text
