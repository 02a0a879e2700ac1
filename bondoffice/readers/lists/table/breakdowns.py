"""Rows that have a name and a quantity, and only count again bonds that other rows hold."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from bondoffice.core.common import wording
from bondoffice.core.common.problems import Problem
from bondoffice.i18n import _
from bondoffice.readers.lists.model import LEAVE, Reading
from bondoffice.readers.lists.table.asking import Asker
from bondoffice.readers.lists.table.layout import row_texts
from bondoffice.readers.lists.table.rows import label_of
from bondoffice.readers.lists.values.cells import Column
from bondoffice.readers.lists.words import vocabulary as says
from bondoffice.readers.lists.words.texts import quoted, trim
from bondoffice.readers.tables import cell_text

_KEEP, _UPPER, _LOWER = "keep", "upper", "lower"
_ONE_IN = 100  # nominees; where fewer add up, it is chance
_SUBNUMBER = re.compile(r"\d+\.\d+\.?")
_MARKED = re.compile(says.OF_WHICH.pattern + r"|\0(?:\s{2}|[-–—•] )")
_SIGNS = ("ч.", "ч ", "числе", "них", "которых", "which", "ncl")
_OPENS_WITH_A_SIGN = re.compile("\0[ \u00a0\t–—•-]")
_NOT_OUTSTANDING = re.compile(r"(эмиссионн|казначейск)\w+ сч|не ?размещ|выкуплен|погашен|unplaced", re.IGNORECASE)
_INDENTED = re.compile(r"\s{2}|\s*[-–—•] ")


class Breakdowns:
    """`details` are the columns in which a holder's row has more to say than its name and quantity."""

    def __init__(
        self,
        reading: Reading[Any],
        columns: Mapping[str, Column],
        details: Sequence[int],
        asker: Asker,
        fixed: frozenset[int],
    ) -> None:
        self.reading, self.sheet, self.skipped, self.asker = reading, reading.sheet, reading.skipped, asker
        self.fixed = fixed  # the user has said that these are records
        self.bonds = columns["quantity"].values
        self.statuses = columns["tax_status"].values if "tax_status" in columns else []
        self.names = self.sheet.columns[reading.layout.columns["name"]]
        self.start = reading.layout.header.stop
        self.details = [self.sheet.columns[at] for at in details]
        self.merged = {row for merge in self.sheet.merges for row in merge.rows[1:]}

    def sort(self) -> None:
        self._after_totals()
        for row in sorted(row for row in self._marked_heads() | self._nominee_heads() if row >= self.start):
            if self._is_open(row):
                self._under(row)
        for row in self._bare_rows():
            if self._is_open(row):
                self._bare(row)

    def _is_open(self, row: int) -> bool:
        return row < len(self.bonds) and row not in self.skipped and row not in self.fixed and bool(self.bonds[row])

    def _label(self, row: int) -> str:
        return label_of(row_texts(self.sheet, row))

    def _is_bare(self, row: int) -> bool:
        return row not in self.merged and all(trim(cells[row]) in ("", "x", "X", "х", "Х") for cells in self.details)

    def _is_label(self, row: int) -> bool:
        label = self._label(row)
        return says.is_group(label) or says.is_total(label, bare=True) or bool(_NOT_OUTSTANDING.match(label))

    def _after_totals(self) -> None:
        """«в т. ч. физические лица» under a total."""
        for total in sorted(row for row, why in self.skipped.items() if why == "total"):
            opened = False
            for row in range(total + 1, self.sheet.height):
                label = self._label(row)
                opened |= bool(says.OPENS_OF_WHICH.match(label) or says.ENDS_OF_WHICH.search(self._label(total)))
                if self.skipped.get(row) in ("empty", "note") or (
                    row in self.skipped and says.OPENS_OF_WHICH.fullmatch(label)
                ):
                    continue
                if not self._is_open(row) or not self._is_bare(row):
                    break
                if not (opened or says.is_group(label) or says.FACT.match(label)):
                    break
                self.skipped[row] = "part"

    def _nominee_heads(self) -> set[int]:
        """With no mark, only the sum tells. Among thousands of nominees, a few add up by chance."""
        nominees = [row for row, status in enumerate(self.statuses) if status == "nominee"]
        if len(nominees) <= _ONE_IN:
            return set(nominees)
        through = list(accumulate([bonds or 0 for bonds in self.bonds]))
        sums = set(through)
        rows = {row for row in nominees if through[row] + (self.bonds[row] or 0) in sums}
        return rows if len(rows) * _ONE_IN >= len(nominees) else set()

    def _marked_heads(self) -> set[int]:
        """Rows under which others may be listed."""
        rows: set[int] = set()
        numbers = self.sheet.columns[0]
        names = "\0" + "\0".join([name for name in self.names[self.start :] if type(name) is str])
        if _OPENS_WITH_A_SIGN.search(names) or any(sign in names for sign in _SIGNS):
            for row in range(self.start, self.sheet.height):
                if _MARKED.search("\0" + cell_text(self.names[row])):
                    rows.update((row - 1, row))
        if numbers is not self.names and any(_SUBNUMBER.fullmatch(cell_text(cell)) for cell in numbers[:1000]):
            rows.update(row - 1 for row, cell in enumerate(numbers) if _SUBNUMBER.fullmatch(cell_text(cell)))
        return rows

    def _is_lower(self, row: int, head: int) -> bool:
        name, head_name = cell_text(self.names[row]), cell_text(self.names[head])
        number, head_number = (cell_text(self.sheet.columns[0][at]).rstrip(".") for at in (row, head))
        indented = _INDENTED.match(name) and not _INDENTED.match(head_name)
        numbered = _SUBNUMBER.fullmatch(number) and number.partition(".")[0] == head_number
        return bool(indented or numbered or says.OPENS_OF_WHICH.match(name))

    def _below(self, head: int) -> Iterator[int]:
        for row in range(head + 1, self.sheet.height):
            if self._is_open(row):
                yield row
            elif self.skipped.get(row) != "continued" and not says.OPENS_OF_WHICH.fullmatch(self._label(row)):
                return

    def _adding_up(self, rows: Iterator[int], bonds: int) -> list[int]:
        found: list[int] = []
        for row in rows:
            found.append(row)
            bonds -= self.bonds[row]
            if bonds <= 0:
                break
        return found if bonds == 0 else []

    def _under(self, head: int) -> None:
        marked: list[int] = []
        for row in self._below(head):
            if not self._is_lower(row, head):
                break
            marked.append(row)
        whole = self._adding_up(self._below(head), self.bonds[head])
        announced = says.ENDS_OF_WHICH.search(cell_text(self.names[head])) or (
            head + 1 < self.sheet.height and says.OPENS_OF_WHICH.fullmatch(self._label(head + 1))
        )
        opens = marked and says.OPENS_OF_WHICH.match(cell_text(self.names[marked[0]])) and not self._is_bare(marked[0])
        if whole and (announced or opens) and len(whole) > len(marked):
            marked = whole
        if marked and sum(self.bonds[row] for row in marked) <= self.bonds[head]:
            self._ask_whom(head, marked, _UPPER)
        elif marked or announced:
            message = _(
                "Rows are listed as a part of this one, but do not add up to it. Leave out those not to be paid."
            )
            self._ask(head, Problem(message, row=head + 1), {_KEEP: _("Each row is a holder")})
        elif len(whole) > 1 and self._is_nominee(head) and not any(map(self._is_nominee, whole)):
            self._ask_whom(head, whole, _KEEP)

    def _is_nominee(self, row: int) -> bool:
        return bool(self.statuses) and self.statuses[row] == "nominee"

    def _ask(self, row: int, problem: Problem, options: Mapping[str, str]) -> str:
        return self.asker.ask((problem.message, *row_texts(self.sheet, row)), problem, options)

    def _ask_whom(self, head: int, lower: Sequence[int], usual: str) -> None:
        if all(map(self._is_bare, lower)) and all(says.OPENS_OF_WHICH.match(cell_text(self.names[r])) for r in lower):
            self.skipped.update(dict.fromkeys(lower, "part"))  # «в т. ч. в залоге»
            return
        whole = sum(self.bonds[row] for row in lower) == self.bonds[head]
        if whole and self.details and self._is_bare(head) and not any(map(self._is_bare, lower)):
            usual = _LOWER
        name = quoted(says.ENDS_OF_WHICH.sub("", self._label(head)))
        outcomes = {
            _UPPER: _("Only this row is read."),
            _LOWER: _("Only the rows under it are read."),
            _KEEP: _("All are read, each as a holder."),
        }
        message = _(
            "The rows under “{name}” seem to list again {bonds} of its bonds. Say whom to pay.",
            name=name,
            bonds=wording.count(sum(self.bonds[row] for row in lower)),
        )
        options = {_UPPER: _("This row"), _LOWER: _("The rows under it"), _KEEP: _("Each row is a holder")}
        if not whole:
            del options[_LOWER]
        problem = Problem(f"{message} {outcomes[usual]}", severity="warning", row=head + 1)
        answer = self._ask(head, problem, options) or usual
        if answer != _KEEP:
            self.skipped.update(dict.fromkeys(lower if answer == _UPPER else [head], "part"))

    def _bare_rows(self) -> list[int]:
        """Those that stand out in a list whose rows have details."""
        if not self.details:
            names = enumerate(self.names)
            return [
                row for row, name in names if type(name) is str and says.NO_HOLDER.match(name) and self._is_label(row)
            ]
        full = (cells for cells in self.details if "" not in cells)
        fullest = next(full, None) or min(self.details, key=lambda cells: cells.count(""))
        rows = [row for row, cell in enumerate(fullest) if type(cell) is str and len(cell) < 2]
        rows = [row for row in rows if row >= self.start and self._is_open(row) and self._is_bare(row)]
        return rows if len(rows) <= self.sheet.height - len(self.skipped) - len(rows) else []

    def _run(self, row: int, step: int) -> Iterator[int]:
        row += step
        while self.start <= row < self.sheet.height and self.skipped.get(row) in (None, "continued", "header"):
            if row not in self.skipped:
                if not self.bonds[row] or (self._is_bare(row) if self.details else self._is_label(row)):
                    return
                yield row
            row += step

    def _follows_a_total(self, row: int) -> bool:
        above = (self.skipped.get(at) for at in range(row - 1, self.start, -1))
        return next((why for why in above if why not in ("empty", "note", "part")), None) == "total"

    def _bare(self, row: int) -> None:
        label = self._label(row)
        if says.is_total(label, bare=True):
            self.skipped[row] = "total"
            return
        runs = [list(self._run(row, step)) for step in (1, -1)]
        if not self.details:  # nothing but the sum tells where its rows end
            runs = [self._adding_up(iter(run), self.bonds[row]) for run in runs]
        covered = max((len(run) for run in runs if sum(self.bonds[at] for at in run) == self.bonds[row]), default=0)
        if covered and says.is_group(label):
            self.skipped[row] = "section" if sum(self.bonds[at] for at in runs[0]) == self.bonds[row] else "part"
            return
        is_last = bool(self.details) and all(
            at in self.skipped or self._is_bare(at) for at in range(row, self.sheet.height)
        )
        is_label = bool(says.is_group(label) or says.FACT.match(label) or says.OPENS_OF_WHICH.match(label))
        if covered > 1 or _NOT_OUTSTANDING.match(label) or (is_last and (is_label or self._follows_a_total(row))):
            message, usual = (
                _("“{name}” has only a quantity, seems to be no holder, and is left out. Check that this is right."),
                LEAVE,
            )
        elif covered or is_label or (is_last and row - 1 in self.skipped):
            message, usual = _("“{name}” has only a quantity, and is read as a holder. Check that it is one."), _KEEP
        else:
            return
        problem = Problem(message.format(name=quoted(label)), severity="warning", row=row + 1)
        if (self._ask(row, problem, {LEAVE: _("Leave out"), _KEEP: _("It is a holder")}) or usual) == LEAVE:
            self.skipped[row] = "part"
