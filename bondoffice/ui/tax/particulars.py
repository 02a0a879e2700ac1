"""Filling in what the certificates lack, for everyone in one table."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QHeaderView, QStyledItemDelegate, QTableView, QWidget

from bondoffice.core.common.problems import InputError, Problem
from bondoffice.core.parties.identity import valid_inn
from bondoffice.core.parties.particulars import DOCUMENT_KINDS, birth_date_text, proposed_name, typed_birth_date
from bondoffice.core.tax.certificates import Certificate, lacks_about_person
from bondoffice.forms.holders import PARTICULARS
from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.services.holders.holder_identity import fill_in_particulars
from bondoffice.ui import theme
from bondoffice.ui.widgets.basics import Choice
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table_model import Index
from bondoffice.ui.widgets.table_view import ROW_HEIGHT

_KEYS = ("name", *(field.key for field in PARTICULARS))
_NAME = ("surname", "first_name", "patronymic")
_WIDTHS = (0, 115, 100, 120, 112, 100, 180, 150, 115)
_Role = Qt.ItemDataRole


def _kinds() -> dict[str, str]:
    return {code: _(title) if code else "" for code, title in DOCUMENT_KINDS.items()}


def _known(certificate: Certificate) -> dict[str, str]:
    holder, known = certificate.person.holder, certificate.particulars
    shown = {"name": holder.name, "inn": valid_inn(holder) or "", "birth_date": birth_date_text(known.birth_date)}
    return asdict(known) | shown


class _People(QAbstractTableModel):
    def __init__(self, certificates: Sequence[Certificate]) -> None:
        super().__init__()
        self.people, self.is_edited = certificates, False
        self._known = [_known(item) for item in certificates]
        self._rows = [
            row | ({} if row["surname"] else dict(zip(_NAME, proposed_name(row["name"]), strict=True)))
            for row in self._known
        ]

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self._rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(_KEYS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            titles = {"name": _("Holder"), "document_kind": _("Kind of document")}
            return titles.get(_KEYS[section]) or _(PARTICULARS[section - 1].label)
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        key, row = _KEYS[index.column()], index.row()
        is_listed = key == "name" or (
            key == "inn" and self._known[row][key] not in ("", self.people[row].particulars.inn)
        )
        return super().flags(index) if is_listed else super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        key, row = _KEYS[index.column()], index.row()
        value = self._rows[row][key]
        if role == _Role.BackgroundRole:
            if value != self._known[row][key]:
                return theme.colour("info_back")
            is_lacking = not value.isdigit() if key == "citizenship" else not value and key != "patronymic"
            return theme.colour("warn_back") if is_lacking else None
        if role == _Role.DisplayRole and key == "document_kind":
            return _kinds().get(value, value)
        return value if role in (_Role.DisplayRole, _Role.EditRole) else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if not (index.isValid() and self.flags(index) & Qt.ItemFlag.ItemIsEditable):
            return False
        key, text = _KEYS[index.column()], " ".join(str(value).split())
        if key == "document_kind":  # pasted, it may be the name or the code
            text = next((code for code, title in _kinds().items() if title.casefold() == text.casefold()), text)
        self.is_edited |= text != self._rows[index.row()][key]
        self._rows[index.row()][key] = text
        self.dataChanged.emit(index, index)
        return True

    def typed(self) -> dict[int, dict[str, str]]:
        """By holder, what differs from the book. A name's parts go together."""
        found, problems = {}, []
        for certificate, known, row in zip(self.people, self._known, self._rows, strict=True):
            holder_id, own = certificate.person.holder_id, {key: row[key] for key in row if row[key] != known[key]}
            if own.keys() & _NAME:
                own |= {key: row[key] for key in _NAME}
            if row["document_kind"] not in DOCUMENT_KINDS:
                message = _("Choose the kind of document from the list.")
                problems.append(Problem(message, "document_kind", place=row["name"], row=holder_id))
            try:
                own |= {"birth_date": typed_birth_date(own["birth_date"])} if "birth_date" in own else {}
            except InputError as error:
                problems.append(replace(error.problems[0], place=row["name"], row=holder_id))
            if own:
                found[holder_id] = own
        if problems:
            raise InputError(*problems)
        return found


class _KindEditor(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        editor = Choice(_("Kind of document"), _kinds())
        editor.setParent(parent)
        editor.activated.connect(lambda: self.commitData.emit(editor))
        return editor

    def setEditorData(self, editor: Any, index: Index) -> None:
        editor.set_value(index.data(_Role.EditRole))


class _Grid(QTableView):
    def __init__(self, people: _People) -> None:
        super().__init__()
        self.people = people
        self.setModel(people)
        self.setAccessibleName(_("Particulars"))
        self.setItemDelegateForColumn(_KEYS.index("document_kind"), _KindEditor(self))
        self.setEditTriggers(QTableView.EditTrigger.AllEditTriggers ^ QTableView.EditTrigger.CurrentChanged)
        self.setWordWrap(False)
        self.setMinimumHeight(400)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        for place, width in enumerate(_WIDTHS):
            self.setColumnWidth(place, max(width, header.sectionSizeHint(place)))
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        pasting = QShortcut(QKeySequence.StandardKey.Paste, self, context=Qt.ShortcutContext.WidgetShortcut)
        pasting.activated.connect(self.paste)

    def paste(self) -> None:
        """A block from a spreadsheet, or one value into every chosen cell."""
        block, at = [line.split("\t") for line in QApplication.clipboard().text().splitlines()], self.currentIndex()
        if [len(cells) for cells in block] == [1]:
            for index in self.selectedIndexes():
                self.people.setData(index, block[0][0])
            return
        for down, cells in enumerate(block):
            for across, text in enumerate(cells):
                self.people.setData(at.sibling(at.row() + down, at.column() + across), text)

    def point_at(self, problem: Problem) -> None:
        for row, certificate in enumerate(self.people.people):
            if certificate.person.holder_id == problem.row and problem.key in _KEYS:
                self.setCurrentIndex(self.people.index(row, _KEYS.index(problem.key)))
                self.setFocus()


class _Dialog(FormDialog):
    def __init__(self, parent: QWidget, grid: _Grid, submit: Callable[[], object]) -> None:
        text = _(
            "Yellow cells are missing. Blue ones will be saved: check the parts of names that are proposed there. "
            "You can paste from a spreadsheet, or one value into several cells."
        )
        title = _("What the certificates lack")
        super().__init__(parent, title, [], lambda _typed: submit(), text=text, extra=[grid], grave=True)
        self._people = grid.people
        self.resize(1300, 560)

    def is_edited(self) -> bool:
        return self._people.is_edited


def fill_in(parent: QWidget, desk: Desk, certificates: Sequence[Certificate]) -> None:
    if not (lacking := [item for item in certificates if any(lacks_about_person(item))]):
        raise InputError(_("The certificates lack nothing about these people."))
    grid = _Grid(_People(lacking))

    def save() -> None:
        grid.setCurrentIndex(QModelIndex())  # which takes in the cell that is being typed
        try:
            typed = grid.people.typed()
            run(parent, _("Saving…"), lambda: fill_in_particulars(desk, typed))
        except InputError as error:
            grid.point_at(error.problems[0])
            raise

    _Dialog(parent, grid, save).ask()
