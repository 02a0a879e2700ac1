"""Every problem of the list, on screen and as a report to send back."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QHeaderView

from bondoffice.core.common.problems import Problem
from bondoffice.i18n import _, ngettext
from bondoffice.reports.common.model import Column, Report, Tag
from bondoffice.ui.widgets.basics import button, column, label, row
from bondoffice.ui.widgets.output import export
from bondoffice.ui.widgets.table_view import ROW_HEIGHT, ReportView

_ROWS_SHOWN = 4


def problem_report(problems: Sequence[Problem], source: str) -> Report:
    tags = {"error": Tag(_("Error"), "bad"), "warning": Tag(_("Warning"), "warn")}
    columns = (Column(_("Severity")), Column(_("Where")), Column(_("What is wrong")))
    rows = [(tags[problem.severity], problem.place, problem.message) for problem in problems]
    return Report(_("Problems in the list"), columns, rows, subject=source)


class ProblemPanel(QFrame):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.problems: list[Problem] = []
        self._source = ""
        self.counts = label()
        # A line of the table cuts a long message short, and its end is the cure.
        self.detail = label(role="muted", wrap=True)
        self.view = ReportView()
        self.view.setAccessibleName(_("Problems in the list"))
        self.view.setSelectionMode(ReportView.SelectionMode.SingleSelection)
        self.view.horizontalHeader().hide()
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.view.clicked.connect(self._pick)
        self.view.activated.connect(self._pick)
        self.export = button(_("Save problems…"), self._export, "link")
        self.setLayout(
            column(row(self.counts, None, self.export), self.view, self.detail, spacing=4, margins=(12, 6, 12, 8))
        )

    def show_problems(self, problems: Sequence[Problem], source: str) -> None:
        self.problems, self._source = sorted(problems, key=lambda problem: problem.severity != "error"), source
        errors = sum(problem.severity == "error" for problem in problems)
        warnings = len(problems) - errors
        counts = [
            ngettext("{n} error", "{n} errors", errors) if errors else "",
            ngettext("{n} warning", "{n} warnings", warnings) if warnings else "",
        ]
        self.counts.setText(", ".join(filter(None, counts)))
        self.view.source.show(problem_report(self.problems, source), range(len(problems)))
        self.view.measure()
        self.view.setFixedHeight(ROW_HEIGHT * min(len(problems), _ROWS_SHOWN) + 2)
        self.detail.hide()
        self.setVisible(bool(problems))

    def _pick(self, index: Any) -> None:
        problem = self.problems[index.row()]
        self.detail.setText(problem.message)
        self.detail.setVisible(self.fontMetrics().horizontalAdvance(problem.message) > self.view.columnWidth(2) - 16)
        self.picked.emit(problem)

    def _export(self) -> None:
        export(self, ".xlsx", problem_report(self.problems, self._source))
