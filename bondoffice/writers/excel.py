"""Reports as workbooks. openpyxl lays out each sheet; excel_body then streams the rows in."""

import errno
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from bondoffice.i18n import _, in_language
from bondoffice.reports.common.model import Cell, Column, Kind, Report, Row
from bondoffice.writers.excel_body import Body, fill_in, first_units, fitted, printable

ROWS_PER_SHEET = 1_048_000  # Excel stops at 1,048,576; the rest is room for the title and the totals

_FORMATS: dict[Kind, str] = {
    "text": "@",
    "id": "@",
    "number": "0",
    "count": "#,##0",
    "money": "#,##0.00",
    "rate": "0.00############",
    "date": r"dd\.mm\.yyyy",
}
_LINE = Side(style="thin", color="C9CED6")
_BOX = Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE)
_SHADE = PatternFill("solid", fgColor="E8EDF5")
_WIDEST = 48
_NAME_UNITS = 31


def write(reports: Sequence[Report], path: Path) -> None:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "BondOffice"
    bodies = []
    for report in reports:
        for start in range(0, max(len(report.rows), 1), ROWS_PER_SHEET):
            sheet = workbook.create_sheet(_sheet_name(report.tab or report.title, workbook.sheetnames))
            last = start + ROWS_PER_SHEET >= len(report.rows)
            with in_language(report.language):
                bodies.append(_lay_out(sheet, report, report.rows[start : start + ROWS_PER_SHEET], last))
    frame = io.BytesIO()
    try:
        workbook.save(frame)
    except SerialisationError as error:  # openpyxl goes through temporary files, and lxml hides why one failed
        raise OSError(errno.ENOSPC, str(error)) from None
    fill_in(frame, bodies, path)


def _sheet_name(title: str, taken: list[str]) -> str:
    base = re.sub(r"[\\/*?:\[\]']", " ", printable(title)).strip() or "1"
    if first_units(base, _NAME_UNITS) != base:
        whole_words = first_units(base, _NAME_UNITS + 1).rsplit(" ", 1)[0]
        base = first_units(whole_words, _NAME_UNITS).rstrip()
    name, number = base, 1
    if name.lower() == "history":  # Excel keeps this name for itself
        name = f"{base} 1"
    while name.lower() in map(str.lower, taken):
        number += 1
        name = f"{first_units(base, _NAME_UNITS - 1 - len(str(number)))} {number}"
    return name


def _put(sheet: Worksheet, row: int, column: int, value: Cell, *, bold: bool = False, size: int = 10) -> Any:
    cell: Any = sheet.cell(row, column)
    cell.value = fitted(value) if isinstance(value, str) else value
    if isinstance(value, str):
        cell.data_type = "s"  # openpyxl would make a formula of text that starts with "="
    cell.font = Font(name="Arial", size=size, bold=bold)
    return cell


def _boxed(sheet: Worksheet, row: int, place: int, column: Column, value: Cell, *, strong: bool = False) -> Any:
    cell = _put(sheet, row, place, value, bold=strong)
    cell.border, cell.number_format = _BOX, _FORMATS[column.kind]
    side = "right" if column.numeric else "left"
    cell.alignment = Alignment(
        horizontal=side, vertical="top", wrap_text=column.kind == "text", indent=int(not column.numeric)
    )
    if strong:
        cell.fill = _SHADE
    return cell


def _paragraph(sheet: Worksheet, row: int, text: str, widths: list[int], *, bold: bool = False, size: int = 10) -> None:
    _put(sheet, row, 1, text, bold=bold, size=size).alignment = Alignment(wrap_text=True, vertical="top")
    sheet.merge_cells(start_row=row, start_column=1, end_row=row, end_column=len(widths))
    # Merged cells do not grow by themselves.
    lines = sum(1 + len(line) * size // (10 * sum(widths)) for line in text.split("\n"))
    sheet.row_dimensions[row].height = min(409, lines * size * 1.35 + 1)


def _lay_out(sheet: Worksheet, report: Report, rows: Sequence[Row], last: bool) -> Body:
    shown, totals = report.shown("file"), report.totals("file")
    widths = []
    for place, (index, column) in enumerate(shown):
        texts = [*report.sample(index), column.text(totals[place]) if totals else ""]
        heading = max(len(column.title) // 2, *map(len, column.title.split() or [""])) + 2
        widths.append(min(_WIDEST, round(max(heading, *map(len, texts)) * 1.08) + 3))
        sheet.column_dimensions[get_column_letter(place + 1)].width = widths[-1]

    # Columns that only the file has come last and stay off the paper, or the print would be too small to read.
    del widths[max(place for place, (_index, column) in enumerate(shown, 1) if "paper" in column.media) :]
    _paragraph(sheet, 1, report.title, widths, bold=True, size=14)
    for row, (label, value) in enumerate(report.facts, 2):
        _paragraph(sheet, row, f"{label}: {value}", widths)
    header = len(report.facts) + 3
    if report.preamble:
        _paragraph(sheet, header, report.preamble, widths)
        header += 2
    styles = []
    for place, (_index, column) in enumerate(shown, 1):
        cell = _boxed(sheet, header, place, column, column.title, strong=True)
        cell.alignment = Alignment(horizontal="center", vertical="center", wrap_text=True)
        styles.append(_boxed(sheet, header + 1, place, column, None).style_id)
    sheet.row_dimensions[header].height = 40
    end = header + max(len(rows), 1)
    if last:
        _close(sheet, report, totals, end + 1, widths)

    if len(widths) < len(shown):
        sheet.print_area = f"A1:{get_column_letter(len(widths))}{max(end, sheet.max_row)}"
    sheet.freeze_panes = f"A{header + 1}"
    sheet.auto_filter.ref = f"A{header}:{get_column_letter(len(shown))}{end}"
    sheet.sheet_view.showGridLines = False
    _set_up_print(sheet, header, landscape=sum(widths) > 105)
    return Body(header + 1, shown, styles, rows, widths)


def _close(sheet: Worksheet, report: Report, totals: list[Cell], row: int, widths: list[int]) -> None:
    # Totals are values, not formulas: they show in any viewer, and stay those that were signed.
    for place, ((_index, column), value) in enumerate(zip(report.shown("file"), totals, strict=False), 1):
        _boxed(sheet, row, place, column, value, strong=True)
    row += 1
    for line in report.closing_lines():
        row += 1
        _paragraph(sheet, row, line, widths)
    for line in report.signature_lines():
        row += 2
        _paragraph(sheet, row, line, widths)


def _set_up_print(sheet: Worksheet, header: int, landscape: bool) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.paperSize = 9  # A4
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_margins.left = sheet.page_margins.right = 0.45
    sheet.page_margins.top, sheet.page_margins.bottom = 0.55, 0.8
    sheet.print_title_rows = f"{header}:{header}"
    if sheet.oddFooter is not None:
        sheet.oddFooter.right.text = _("Page {page} of {pages}", page="&P", pages="&N")
