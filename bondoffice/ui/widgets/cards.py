"""A list whose entries take two lines, for the narrow side of a page."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QSize, QStringListModel, Qt, Signal
from PySide6.QtGui import QFont, QKeySequence, QPainter, QShortcut
from PySide6.QtWidgets import QListView, QStyledItemDelegate

from bondoffice.reports.common.model import Tag
from bondoffice.ui.widgets.basics import tooltip
from bondoffice.ui.widgets.table_model import Index
from bondoffice.ui.widgets.table_view import draw_empty, draw_row_back, draw_tag, draw_text
from bondoffice.writers.fonts import font

_LINE = 20


class Card(NamedTuple):
    title: str
    detail: str
    figure: str = ""
    tag: Tag | None = None
    remark: Tag | None = None  # on a line of its own, in a list that has room for it


class _Model(QStringListModel):
    """Its blank strings let Qt count the rows without calling into Python for each."""

    def __init__(self, describe: Callable[[Any], Card]) -> None:
        super().__init__()
        self.items: Sequence[Any] = ()
        self.describe = describe

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        text = "\n".join(filter(None, self.describe(self.items[index.row()])))
        return text if role == Qt.ItemDataRole.DisplayRole else tooltip(text)


class _Painter(QStyledItemDelegate):
    def __init__(self, model: _Model) -> None:
        super().__init__(model)
        self._model, self.lines = model, 3

    def sizeHint(self, option: Any, index: Index) -> QSize:
        return QSize(100, self.lines * _LINE + 12)

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        card = self._model.describe(self._model.items[index.row()])
        painter.save()
        draw_row_back(painter, option)
        line = option.rect.adjusted(10, 5, -10, 0)
        line.setHeight(_LINE)
        painter.setFont(font(13, QFont.Weight.Medium))
        draw_text(painter, line, card.title, "text")
        painter.setFont(font(12))
        draw_text(painter, line.translated(0, _LINE - 1), card.detail, "muted")
        painter.setFont(font(13))
        last = line.translated(0, 2 * _LINE)
        draw_text(painter, last, card.figure, "text")
        if card.tag:
            taken = painter.fontMetrics().horizontalAdvance(card.figure)
            draw_tag(painter, last.adjusted(taken + 6, 0, 0, 0) if taken else last, card.tag, right=bool(taken))
        if card.remark:
            painter.setFont(font(12))
            tone = "muted" if card.remark.tone == "plain" else card.remark.tone
            draw_text(painter, last.translated(0, _LINE + 1), card.remark, tone)
        painter.restore()


class CardList(QListView):
    """Entries are described only as they scroll into view."""

    chosen = Signal(object)
    opened = Signal(object)

    def __init__(self, name: str, describe: Callable[[Any], Card], empty: str = "") -> None:
        super().__init__()
        self._model, self._empty = _Model(describe), empty
        self.setAccessibleName(name)
        self.setModel(self._model)
        self._painter = _Painter(self._model)
        self.setItemDelegate(self._painter)
        self.setUniformItemSizes(True)
        self.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.selectionModel().currentRowChanged.connect(self._moved)
        self.doubleClicked.connect(self._open)
        for keys in ("Return", "Enter"):
            QShortcut(QKeySequence(keys), self, context=Qt.ShortcutContext.WidgetShortcut).activated.connect(self._open)

    @property
    def items(self) -> Sequence[Any]:
        return self._model.items

    def set_items(self, items: Sequence[Any], *, remarks: bool = False) -> None:
        self._painter.lines = 4 if remarks else 3
        self._model.items = items
        self._model.setStringList([""] * len(items))

    def current(self) -> Any:
        return self.items[self.currentIndex().row()] if self.currentIndex().isValid() else None

    def choose(self, number: int) -> None:
        self.setCurrentIndex(self._model.index(number))

    def _moved(self) -> None:
        if self.current() is not None:
            self.chosen.emit(self.current())

    def _open(self) -> None:
        if self.current() is not None:
            self.opened.emit(self.current())

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        if not self.items:
            draw_empty(self.viewport(), self._empty)
