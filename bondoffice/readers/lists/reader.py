"""From sheets and the user's choices to records and problems."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import compress, repeat
from pathlib import Path
from typing import Any, TypeVar

from bondoffice.core.common.decoding import to_date
from bondoffice.core.common.problems import InputError, Problem, errors
from bondoffice.i18n import _, ngettext
from bondoffice.progress import collector_paused, tracked
from bondoffice.readers.lists.cells import Column, read_column
from bondoffice.readers.lists.layout import find_layout, is_complete, merit, with_choices
from bondoffice.readers.lists.model import Choices, Finding, Layout, ListField, ListKind, Question, Reading
from bondoffice.readers.lists.rows import RowSorter
from bondoffice.readers.lists.texts import TEXT, trim
from bondoffice.readers.lists.totals import check_totals
from bondoffice.readers.tables import Cell, Sheet, cell_text, read_file

T = TypeVar("T")

_NO_CHOICES = Choices()


def load_list(path: Path | str, kind: ListKind[T]) -> Reading[T]:
    """The list in a file, with only warnings left in its problems."""
    reading = read_list(read_file(path), kind)
    if found := errors(reading.problems):
        raise InputError(*found).within(path)
    return reading


def read_list(sheets: Sequence[Sheet], kind: ListKind[T], choices: Choices = _NO_CHOICES) -> Reading[T]:
    with collector_paused():
        index, problems = (choices.sheet, []) if choices.sheet is not None else _find_sheet(sheets, kind)
        sheet = _edited(sheets[index], choices.edits)
        layout = with_choices(find_layout(sheet, kind, choices.header_row), choices)
        if not layout.header:
            titles = {layout.columns.get(field.key): _(field.title) for field in kind.fields}
            layout = replace(layout, headings=tuple(titles.get(at, "") for at in range(len(sheet.columns))))
        reading: Reading[T] = Reading(sheet, index, layout, problems=problems)
        reading.problems += _mapping_problems(sheet, kind, layout)
        if is_complete(layout, kind):
            _read_rows(reading, kind, choices)
        else:
            reading.skipped.update(dict.fromkeys(range(layout.header.start), "title"))
            reading.skipped.update(dict.fromkeys(layout.header, "header"))
        reading.problems = placed(reading.problems, layout)
        return reading


def placed(problems: Iterable[Problem], layout: Layout) -> list[Problem]:
    """In the order of the rows, each with its place in words."""
    return sorted(
        (p if p.place else Problem(p.message, p.key, p.severity, layout.place(p.row, p.key), p.row) for p in problems),
        key=lambda problem: problem.row or 0,
    )


def _find_sheet(sheets: Sequence[Sheet], kind: ListKind[Any]) -> tuple[int, list[Problem]]:
    if len(sheets) == 1:
        return 0, []
    ranks = []
    for sheet in sheets:
        layout = find_layout(sheet, kind)
        complete, found = merit(layout, kind)
        ranks.append((complete and sheet.height > layout.header.stop, not sheet.hidden, found))
    best = ranks.index(max(ranks))
    problems = []
    for sheet, rank in zip(sheets, ranks, strict=True):
        if rank[0] and sheet.columns != sheets[best].columns:
            names = {"one": sheets[best].name, "other": sheet.name}
            if rank == ranks[best]:
                message = _("Sheets “{one}” and “{other}” both hold such a list. Choose one, or join them.", **names)
                problems.append(Problem(message, "sheet", place=_("Sheet")))
            else:
                message = _("Sheet “{one}” is read. Sheet “{other}” also looks like such a list and is not.", **names)
                problems.append(Problem(message, severity="warning", place=_("Sheet")))
    return best, problems


def _edited(sheet: Sheet, edits: Mapping[tuple[int, int], str]) -> Sheet:
    if not edits:
        return sheet
    extra = max(0, max(row for row, _column in edits) + 1 - sheet.height)
    changed = {column for _row, column in edits}
    columns = [cells + [""] * extra if extra or at in changed else cells for at, cells in enumerate(sheet.columns)]
    columns += [[""] * (sheet.height + extra) for _new in range(len(columns), max(changed) + 1)]
    for (row, column), text in edits.items():
        columns[column][row] = text
    return replace(sheet, columns=tuple(columns))


def _mapping_problems(sheet: Sheet, kind: ListKind[Any], layout: Layout) -> Iterator[Problem]:
    for field in kind.fields:
        title = _(field.title)
        if field.required and field.key not in layout.columns:
            message = _("No column is headed “{title}”. Add that header, or say which column it is.", title=title)
            yield Problem(message, field.key, place=_("Header"))
        elif rivals := layout.rivals.get(field.key):
            first, *others = (sheet.columns[column][layout.header.stop :] for column in rivals)
            if any(other != first and other.count("") < len(other) for other in others):
                message = _(
                    "Columns {columns} could each be “{title}”. Say which it is, or rename the others.",
                    columns=", ".join(map(layout.column_name, rivals)),
                    title=title,
                )
                # The first of two addresses will do; the first of two quantities or accounts will not.
                harmless = field.type is TEXT and not field.required
                yield Problem(message, field.key, "warning" if harmless else "error", _("Header"))


def _cells(sheet: Sheet, layout: Layout, key: str) -> Sequence[Cell]:
    if key not in layout.joined:
        return sheet.columns[layout.columns[key]]
    parts = zip(*(sheet.columns[column] for column in layout.joined[key]), strict=True)
    return [" ".join(cell_text(trim(cell)) for cell in cells) for cells in parts]


def _read_rows(reading: Reading[T], kind: ListKind[T], choices: Choices) -> None:
    sheet, layout = reading.sheet, reading.layout
    fields = [field for field in kind.fields if field.key in layout.columns]
    columns = {
        f.key: read_column(_cells(sheet, layout, f.key), f, layout.header.stop, choices.answers.get(f.key, ""))
        for f in fields
    }
    RowSorter(reading, kind, columns).sort(choices)
    keep = bytearray([True]) * sheet.height
    for row in reading.skipped:
        keep[row] = False
    if not any(keep):
        reading.problems.append(Problem(_("The list has no rows. Add some, or check that it is the right file.")))
    reading.problems += _overflows(sheet, layout, keep)
    for field in fields:
        if field.summed:
            reading.totals[field.key] = sum(filter(None, compress(columns[field.key].values, keep)))
            reading.problems += check_totals(reading, field, columns)
    for field in fields:
        _report(reading, field, columns[field.key], keep)
    values = (compress(columns[f.key].values, keep) if f.key in columns else repeat(f.empty) for f in kind.fields)
    reading.rows = list(compress(range(1, sheet.height + 1), keep))
    reading.records = list(tracked(map(kind.build, *values), len(reading.rows)))
    columns.clear()
    if kind.check:
        reading.problems += kind.check(reading.records, reading.rows)


def _report(reading: Reading[Any], field: ListField, column: Column, keep: bytearray) -> None:
    """Turn a column's findings into problems, and stop rows with errors from becoming records."""
    findings = {row: finding for row, finding in column.findings.items() if row not in reading.skipped}
    reading.findings[field.key] = findings
    together: defaultdict[str, list[tuple[int, Finding]]] = defaultdict(list)
    for row, finding in findings.items():
        if finding.severity == "error":
            keep[row] = False
        if finding.whole_column or finding.options:
            together[finding.message if finding.whole_column else ""].append((row, finding))
        else:
            reading.problems.append(Problem(finding.message, field.key, finding.severity, row=row + 1))
    for (row, finding), *others in together.values():
        message = finding.message
        if others:
            message += " " + ngettext(
                "The same goes for {n} more row.", "The same goes for {n} more rows.", len(others)
            )
        reading.problems.append(Problem(message, field.key, finding.severity, row=row + 1))
    if column.doubt:
        row, doubt = column.doubt
        reading.questions.append(Question(field.key, doubt.message, doubt.options, column.answer))
        if column.inferred:
            chosen = dict(doubt.options)[column.answer]
            message = _(
                "“{value}” and the like are read as the rest of the column suggests ({chosen}). "
                "Check that this is right.",
                value=cell_text(reading.sheet.columns[reading.layout.columns[field.key]][row]),
                chosen=chosen,
            )
            reading.problems.append(Problem(message, field.key, "warning", row=row + 1))


def _overflows(sheet: Sheet, layout: Layout, keep: bytearray) -> Iterator[Problem]:
    """In text, a separator inside a value pushes the rest of its row past the header: 1,5 would be read as 1."""
    if not sheet.separator or not layout.header:
        return
    width = max((column + 1 for column, heading in enumerate(layout.headings) if heading), default=len(sheet.columns))
    rows = {
        row for cells in sheet.columns[width:] for row, cell in enumerate(cells) if cell and keep[row] and trim(cell)
    }
    message = _(
        "The row has more cells than the header, so a value may be split in two. "
        "Put that value in quotation marks, or give the last column a header."
    )
    for row in sorted(rows):
        yield Problem(message, severity="error" if sheet.separator in ", " else "warning", row=row + 1)


def stated_day(reading: Reading[T]) -> date | None:
    """The day that the title says the list is of."""
    titles = (row for row, why in reading.skipped.items() if why == "title")
    text = " ".join(cell_text(column[row]) for row in titles for column in reading.sheet.columns)
    match = re.search(
        r"(?:\bна|фиксации|as of|record date)[:\s]+(\d\d\.\d\d\.\d{4}|\d{4}-\d\d-\d\d)", text, re.IGNORECASE
    )
    with suppress(ValueError):
        return to_date(match[1]) if match else None
    return None
