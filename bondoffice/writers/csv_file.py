"""Reports as CSV, in the dialect that Excel expects in the user's language."""

import csv
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from bondoffice.core.common import wording
from bondoffice.i18n import language, localise_digits
from bondoffice.progress import tracked
from bondoffice.reports.model import Cell, Column, Report


def harmless(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; the apostrophe makes it text."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text


def cell_text(column: Column, cell: Cell) -> str:
    if isinstance(cell, str):
        return harmless(cell)
    if isinstance(cell, Decimal):
        return localise_digits(wording.plain_rate(cell))
    return str(cell) if isinstance(cell, int) else column.text(cell)


def write(reports: Sequence[Report], path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if language() == "ru" else ",")
        for report in reports:
            shown = report.shown("file")
            if len(reports) > 1:
                writer.writerow([harmless(f"{report.title} {report.subject}".strip())])
            writer.writerow([harmless(column.title) for _index, column in shown])
            for row in tracked(report.rows, len(report.rows)):
                writer.writerow([cell_text(column, row[index]) for index, column in shown])
            if totals := report.totals("file"):
                writer.writerow([cell_text(column, cell) for (_index, column), cell in zip(shown, totals, strict=True)])
