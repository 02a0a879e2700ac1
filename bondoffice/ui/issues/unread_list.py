"""The passages of a document that no rule read, each to be ticked off."""

from textwrap import shorten

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from bondoffice.core.terms.document_draft import Draft
from bondoffice.i18n import _
from bondoffice.reports.issues.document_check import TOPICS
from bondoffice.ui.widgets.basics import column, label

_PREVIEW = 170  # letters: the whole passage is marked in the text below


class UnreadList(QFrame):
    chosen = Signal(object)  # a Passage
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self._draft = Draft("", ())
        self.view = QListWidget()
        self.view.setAccessibleName(_("Unread clauses"))
        self.view.setWordWrap(True)
        self.view.setSpacing(2)
        self.view.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self._hint = label(role="muted", wrap=True)
        self.setLayout(column(self._hint, (self.view, 1), spacing=4, margins=(10, 8, 6, 6)))
        self.view.currentRowChanged.connect(self._moved)
        self.view.itemChanged.connect(self._ticked)

    def set_draft(self, draft: Draft) -> None:
        """A clause stays ticked when another document is added."""
        left = self.left()
        done = {self._draft.clause(passage) for at, passage in enumerate(self._draft.unread) if at not in left}
        self.view.setCurrentRow(-1)
        self.view.clear()
        self._draft = draft
        for passage in draft.unread:
            clause = draft.clause(passage)
            item = QListWidgetItem(f"{_(TOPICS[passage.topic])}: {shorten(clause, _PREVIEW, placeholder='…')}")
            item.setCheckState(Qt.CheckState.Checked if clause in done else Qt.CheckState.Unchecked)
            self.view.addItem(item)
        self._hint.setText(
            _("These clauses are not in the draft. Read each below, enter what it changes, and tick it.")
            if draft.unread
            else _("No unread clauses were found.")
        )
        self.changed.emit()

    def left(self) -> list[int]:
        return [at for at in range(self.view.count()) if self.view.item(at).checkState() != Qt.CheckState.Checked]

    def go_to(self, at: int) -> None:
        self.view.setCurrentRow(at)
        self.view.setFocus()
        self._moved(at)

    def _moved(self, at: int) -> None:
        if at >= 0:
            self.chosen.emit(self._draft.unread[at])

    def _ticked(self, item: QListWidgetItem) -> None:
        self.view.setCurrentItem(item)  # so that nothing is ticked without being shown
        self.changed.emit()
