"""The sheet as it is in the file, with problem cells tinted and rows that are left out greyed."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QStyle, QStyledItemDelegate, QTableView, QWidget

from bondoffice.core.common.problems import Problem
from bondoffice.i18n import _
from bondoffice.readers.lists import ListField
from bondoffice.readers.lists.model import Finding
from bondoffice.readers.tables import cell_text, column_letter
from bondoffice.ui import theme
from bondoffice.ui.importing.left_unused import SKIPS
from bondoffice.ui.importing.pending_list import PendingList
from bondoffice.ui.widgets.basics import tooltip
from bondoffice.ui.widgets.table_view import draw_text

Index = QModelIndex | QPersistentModelIndex
Edits = dict[tuple[int, int], str]
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_PAD = 8


class SheetModel(QAbstractTableModel):
    """One row longer than the sheet, so that there is always a row to type in."""

    def __init__(self, edit: Callable[[Edits], object]) -> None:
        super().__init__()
        self.edit = edit
        self.pending: PendingList[Any] | None = None
        self._marks: dict[tuple[int, str], Problem] = {}
        self._fields: dict[int, ListField] = {}
        self._asked: dict[int, Problem] = {}

    def show_pending(self, pending: PendingList[Any], *, fresh: bool) -> None:
        rows, sheet = self.rowCount(), pending.reading.sheet
        reset = fresh or sheet.height + 1 < rows or len(sheet.columns) != self.columnCount()
        grown = not reset and sheet.height + 1 > rows
        if reset:
            self.beginResetModel()
        elif grown:
            self.beginInsertRows(_ROOT, rows, sheet.height)
        self.pending = pending
        fields = pending.kind.readable
        self._fields = {at: fields[key] for at, key in pending.reading.layout.keys.items()}
        self._asked = {q.column: q.problem for q in pending.reading.open_questions if q.column is not None}
        self._marks = {}
        for problem in pending.reading.problems:
            place = (problem.row or 0) - 1, problem.key if problem.key in pending.reading.layout.columns else ""
            if problem.severity == "error" or place not in self._marks:
                self._marks[place] = problem
        if reset:
            self.endResetModel()
        elif grown:
            self.endInsertRows()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, sheet.height)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.pending.reading.sheet.height + 1 if self.pending and not parent.isValid() else 0

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.pending.reading.sheet.columns) if self.pending and not parent.isValid() else 0

    def field(self, column: int) -> ListField | None:
        return self._fields.get(column)

    def text(self, row: int, column: int) -> str:
        cells = self.pending.reading.sheet.columns[column] if self.pending else []
        return cell_text(cells[row]) if row < len(cells) else ""

    def skip(self, row: int) -> str:
        return self.pending.reading.skipped.get(row, "") if self.pending else ""

    def mark(self, row: int, column: int) -> Problem | Finding | None:
        field = self.field(column)
        if column in self._asked and self.text(row, column) and self.skip(row) in ("", "header"):
            return self._asked[column]
        if not (field and self.pending):
            return self._marks.get((row, ""))
        marks: tuple[Problem | Finding | None, ...] = (
            self.pending.reading.findings.get(field.key, {}).get(row),
            self._marks.get((row, field.key)),
            self._marks.get((row, "")),
        )
        return min((mark for mark in marks if mark), key=lambda mark: mark.severity != "error", default=None)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            return self.text(index.row(), index.column())
        if role == Role.ToolTipRole:
            mark, text = self.mark(index.row(), index.column()), self.text(index.row(), index.column())
            return tooltip(mark.message if mark else text[:1000] if len(text) > 30 else "")
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.text(index.row(), index.column()):
            self.edit({(index.row(), index.column()): value})
        return True

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole or not self.pending:
            return None
        if orientation == Qt.Orientation.Vertical:
            if section == self.rowCount() - 1:
                return "+"
            reason = SKIPS.get(self.pending.reading.skipped.get(section, "empty"))
            number = self.pending.reading.layout.row_number(section)
            return f"{number}  {_(reason)}" if reason else str(number)
        field = self.field(section)
        title = _(field.title) if field else "?" if section in self._asked else _("not read")
        if self.pending.typed:
            return f"{title} *" if field and field.required else title
        return f"{column_letter(section)}  {title} ▾"


class _Cells(QStyledItemDelegate):
    def __init__(self, view: "Grid") -> None:
        super().__init__(view)
        self._model = view.source

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        model, row, column = self._model, index.row(), index.column()
        field, mark, skip = model.field(column), model.mark(row, column), model.skip(row)
        ink, back = "text" if field else "faint", ""
        if skip not in ("", "empty"):
            ink, back = "muted", "window"
        if option.state & QStyle.StateFlag.State_Selected:
            back = "selection"
        if mark:
            ink = "bad" if mark.severity == "error" else "warn"
            back = f"{ink}_back"
        painter.save()
        if back:
            painter.fillRect(option.rect, theme.colour(back))
        font = painter.font()
        font.setStrikeOut(skip == "user")
        painter.setFont(font)
        side = Qt.AlignmentFlag.AlignRight if field and field.type.numeric else Qt.AlignmentFlag.AlignLeft
        area = option.rect.adjusted(_PAD, 0, -_PAD, 0)
        draw_text(painter, area, model.text(row, column)[:500], ink, side | Qt.AlignmentFlag.AlignVCenter)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(theme.colour("link"))
            painter.drawRect(option.rect.adjusted(0, 0, -1, -1))
        painter.restore()

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        editor, field = QLineEdit(parent), self._model.field(index.column())
        if field and field.type.suggestions:
            completer = QCompleter(list(field.type.suggestions()), editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            editor.setCompleter(completer)
        return editor


class Grid(QTableView):
    """Keys work as in a spreadsheet: typing edits, Tab moves along while editing, Delete clears."""

    paste_asked = Signal()

    def __init__(self, edit: Callable[[Edits], object]) -> None:
        super().__init__()
        self.source = SheetModel(edit)
        self.setModel(self.source)
        self.setItemDelegate(_Cells(self))
        self.setAccessibleName(_("List"))
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setStyleSheet("QTableCornerButton::section { background: transparent; border: none; }")
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(28)
        self.verticalHeader().setStyleSheet("QHeaderView::section { border: none; padding: 0 8px; }")
        self.verticalHeader().setHighlightSections(False)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    def show_pending(self, pending: PendingList[Any], *, fresh: bool) -> None:
        current = self.currentIndex()
        row, column = (pending.reading.layout.header.stop, 0) if fresh else (current.row(), current.column())
        self.source.show_pending(pending, fresh=fresh)
        self._fit(pending, fresh)
        if not self.currentIndex().isValid():
            self.setCurrentIndex(self.source.index(max(0, min(row, self.source.rowCount() - 1)), max(column, 0)))
        self.viewport().update()

    def _fit(self, pending: PendingList[Any], fresh: bool) -> None:
        """Wide enough for the values; a long title or signature must not stretch its column."""
        model, width = self.source, self.fontMetrics().horizontalAdvance
        start = pending.reading.layout.header.stop
        rows = [row for row in range(start, min(start + 100, model.rowCount())) if not model.skip(row)]
        for column in range(model.columnCount()):
            field = model.field(column)
            least = 220 if pending.typed and field and field.required and field.type.clean else 60
            texts = [model.headerData(column, Qt.Orientation.Horizontal), *(model.text(row, column) for row in rows)]
            wanted = min(280, max(least, *(width(text[:60]) for text in texts)) + 2 * _PAD + 4)
            self.setColumnWidth(column, wanted if fresh else max(wanted, self.columnWidth(column)))
        reasons = {pending.reading.skipped[row] for row in pending.reading.skipped}
        longest = max((width(f"  {_(SKIPS[reason])}") for reason in reasons if reason in SKIPS), default=0)
        self.verticalHeader().setFixedWidth(width(str(model.rowCount())) + longest + 2 * _PAD + 6)

    def selected_rows(self) -> frozenset[int]:
        last = self.source.rowCount() - 1
        spans = (range(part.top(), min(part.bottom() + 1, last)) for part in self.selectionModel().selection().toList())
        return frozenset(row for span in spans for row in span)

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self.source.index(row, column))
        self.scrollTo(self.currentIndex())

    def finish_editing(self) -> None:
        index = self.currentIndex()
        if self.state() == self.State.EditingState and isinstance(editor := self.indexWidget(index), QLineEdit):
            # Closed first: a slow check lets events through, and Qt may delete the editor meanwhile.
            text = editor.text()
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)
            self.source.setData(index, text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        model, parts = self.source, self.selectionModel().selection().toList()
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste_asked.emit()
        elif event.matches(QKeySequence.StandardKey.Copy) and parts:
            columns = range(parts[0].left(), parts[0].right() + 1)
            lines = (
                "\t".join(" ".join(model.text(r, c).split()) for c in columns) for r in sorted(self.selected_rows())
            )
            QApplication.clipboard().setText("\n".join(lines))
        elif event.key() == Qt.Key.Key_Delete:
            cells = (
                (row, column)
                for part in parts
                for row in range(part.top(), part.bottom() + 1)
                for column in range(part.left(), part.right() + 1)
            )
            if edits := {cell: "" for cell in cells if model.text(*cell)}:
                model.edit(edits)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finish_editing()
            self.go_to(min(self.currentIndex().row() + 1, model.rowCount() - 1), self.currentIndex().column())
        else:
            super().keyPressEvent(event)
