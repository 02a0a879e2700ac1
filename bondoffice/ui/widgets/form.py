"""A form built from field declarations. It yields plain data, and shows each problem beside its field."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain
from bondoffice.core.common.problems import Problem
from bondoffice.core.parties.banks import Bank
from bondoffice.forms.fields import Field, Section, lookup
from bondoffice.i18n import _
from bondoffice.reports.common.model import Tag
from bondoffice.ui import theme
from bondoffice.ui.widgets.basics import Choice, button, column, holding, label, menu_button, restyle, row
from bondoffice.ui.widgets.form_banks import BankFiller, FindBank
from bondoffice.ui.widgets.inputs import DateInput, DatesInput, FlagInput, LongInput, TextInput
from bondoffice.ui.widgets.messages import confirm

COLUMNS = 6
_LAYOUT_MS = 50  # a new row has no place until the layout has run


class Slot(QWidget):
    """A field's caption, its input and its message."""

    def __init__(self, field: Field, form: "Form") -> None:
        super().__init__()
        self.field, self.active = field, True
        self.input: Any
        title = _(field.label)
        if field.kind == "rows":
            self.input = Rows(field)
            self.input.changed.connect(form.edited)
            self.input.grown.connect(form.grown)
        elif field.kind == "choice":
            self.input = Choice(title, {value: _(text) for value, text in field.choices.items()})
            self.input.currentIndexChanged.connect(form.edited)
        elif field.kind == "flag":
            self.input = FlagInput(title.replace("&", "&&"))
            self.input.toggled.connect(form.edited)
        else:
            self.input = {"date": DateInput, "long": LongInput, "dates": DatesInput}.get(field.kind, TextInput)()
            self.input.textChanged.connect(form.edited)
            if field.hint:
                self.input.setPlaceholderText(_(field.hint))
        self.input.setAccessibleName(title)
        self.caption = label(title, "caption", wrap=field.kind == "rows")
        self.message = label(role="error", wrap=True)
        self.setLayout(column(self.caption, self.input, self.message, spacing=3))
        if isinstance(self.input, LongInput):  # or a form that scrolls squeezes it to one line
            self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Minimum)
        if field.kind == "flag" or not title:
            self.caption.hide()
        self.message.hide()

    def fit_a_table(self) -> None:
        """Its width is its column's, whatever it holds, and its caption is the column's heading."""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.caption.setWordWrap(True)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self.caption.setFixedHeight(2 * self.caption.fontMetrics().lineSpacing())
        if isinstance(self.input, FlagInput):
            self.input.setText("")
            self.input.setMinimumHeight(30)

    def price_in(self, currency: str) -> None:
        if "₽" in self.field.label and not self.caption.toolTip():
            self.caption.setText(wording.priced(_(self.field.label), currency))

    def mark(self, tag: Tag | None) -> None:
        """Say where the value came from."""
        self.caption.setText(f"● {_(self.field.label)}" if tag else _(self.field.label))
        self.caption.setToolTip(tag or "")
        if tag and self.field.kind == "number":
            self.caption.show()
        restyle(self.caption, "origin", tag.tone if tag else "")

    def complain(self, problem: Problem | None) -> None:
        self.message.setText(problem.message if problem else "")
        self.message.setVisible(problem is not None)
        restyle(self.message, "role", problem.severity if problem else "error")
        restyle(self.input, "invalid", bool(problem and problem.severity == "error"))


class Fold(QWidget):
    """A section's fields under its heading."""

    def __init__(self, section: Section, slots: list[Slot], one_line: bool = False) -> None:
        super().__init__()
        self.slots = slots
        cells = [slot for slot in slots if slot.field.kind != "rows"] if one_line else []
        self._columns = sum(slot.field.span for slot in cells) or COLUMNS
        for slot in cells:
            slot.fit_a_table()
        self._placed: list[Slot] = []
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(8)
        for place in range(self._columns):
            self._grid.setColumnStretch(place, 1)
        self._body = holding(self._grid)
        for slot in slots:
            slot.setParent(self._body)
        self.heading = button(_(section.title), lambda: self.unfold(self._body.isHidden()), "fold")
        self.setLayout(column(self.heading, self._body, spacing=4))
        if not section.title:
            self.heading.hide()
        self.unfold(not section.folded)

    def unfold(self, shown: bool = True) -> None:
        self._body.setVisible(shown)
        self.heading.setIcon(theme.icon("down" if shown else "forward"))

    def flow(self) -> None:
        """Lay the active fields out left to right, leaving no holes for the hidden ones."""
        active = [slot for slot in self.slots if slot.active]
        if active == self._placed:
            return
        self._placed, line, place = active, 0, 0
        for slot in self.slots:
            self._grid.removeWidget(slot)
            slot.setVisible(slot.active)
        for slot in active:
            is_wide = slot.field.kind == "rows" and slot.field.span == COLUMNS
            span = self._columns if is_wide else slot.field.span
            if place + span > self._columns:
                line, place = line + 1, 0
            self._grid.addWidget(slot, line, place, 1, span, Qt.AlignmentFlag.AlignTop)
            place += span


class Form(QWidget):
    """A dotted key nests. A key that starts with _ steers other fields and is left out of the values."""

    changed = Signal()
    grown = Signal()  # a row was added, so the tab order needs redoing

    def __init__(self, sections: Sequence[Section], values: Plain | None = None, *, one_line: bool = False) -> None:
        super().__init__()
        self._filling = False
        self.folds = [Fold(section, [Slot(field, self) for field in section.fields], one_line) for section in sections]
        self.slots = {slot.field.key: slot for fold in self.folds for slot in fold.slots}
        self.setLayout(column(*self.folds, spacing=10))
        self.grown.connect(self.order_tabs)
        self.find_bank: FindBank | None = None  # it serves the rows' forms too
        self._fillers = list(self._bank_fillers())
        self.set_values(values or {})

    def _bank_fillers(self) -> Iterator[BankFiller]:
        for prefix in (key.removesuffix("corr_account") for key in self.slots if key.endswith("corr_account")):
            bic, name, corr_account = (self.slots[prefix + key].input for key in ("bic", "bank", "corr_account"))
            yield BankFiller(bic, name, corr_account, self._known_bank)

    def _known_bank(self, bic: str) -> Bank | None:
        widget: QWidget | None = self
        while widget is not None:
            if isinstance(widget, Form) and widget.find_bank:
                return widget.find_bank(bic)
            widget = widget.parentWidget()
        return None

    def edited(self) -> None:
        if not self._filling:
            self._reflow()
            self.changed.emit()

    def _reflow(self) -> None:
        raw = {key: slot.input.value() for key, slot in self.slots.items() if slot.field.kind != "rows"}
        for slot in self.slots.values():
            slot.active = slot.field.when is None or bool(slot.field.when(raw))
        for fold in self.folds:
            fold.flow()

    def set_values(self, values: Plain) -> None:
        self._filling = True
        for key, slot in self.slots.items():
            value = lookup(values, key)
            slot.input.set_value(slot.field.default if value is None or isinstance(value, dict) else value)
        for filler in self._fillers:
            filler.start_over()
        self._filling = False
        self._reflow()
        self.order_tabs()

    def values(self) -> Plain:
        result: Plain = {}
        for key, slot in self.slots.items():
            value = slot.input.value() if slot.active and not key.startswith("_") else None
            if value not in (None, "", []):
                *parents, name = key.split(".")
                target = result
                for parent in parents:
                    target = target.setdefault(parent, {})
                target[name] = value
        return result

    def walk(self, prefix: str = "") -> Iterator[tuple[str, Slot]]:
        """Every slot under its full key, those of the rows included."""
        for key, slot in self.slots.items():
            yield prefix + key, slot
            if isinstance(slot.input, Rows):
                for number, form in enumerate(slot.input.forms, 1):
                    yield from form.walk(f"{prefix}{key}[{number}].")

    def input(self, key: str) -> Any:
        return dict(self.walk())[key].input

    def show_problems(self, problems: Sequence[Problem]) -> list[Problem]:
        """Put each problem beside its field, and return those that have none."""
        slots = {key: slot for key, slot in self.walk() if slot.active}
        found: dict[Slot, Problem] = {}
        homeless = []
        for problem in problems:
            if slot := slots.get(problem.key) or slots.get(re.sub(r"\[\d+\]$", "", problem.key)):
                found.setdefault(slot, problem)
            else:
                homeless.append(problem)
        for slot in slots.values():
            if slot in found or not slot.message.isHidden():
                slot.complain(found.get(slot))
        return homeless

    def reveal(self, key: str) -> QWidget | None:
        """Unfold a field's section and put the cursor in it."""
        slot = dict(self.walk()).get(re.sub(r"\[\d+\]$", "", key))
        if slot:
            next(
                fold for fold in self.folds if any(item is slot or item.isAncestorOf(slot) for item in fold.slots)
            ).unfold()
            slot.input.setFocus()
        return slot

    def tab_stops(self) -> Iterator[QWidget]:
        for fold in self.folds:
            yield fold.heading
            for slot in fold.slots:
                yield from slot.input.tab_stops() if isinstance(slot.input, Rows) else [slot.input]

    def order_tabs(self) -> None:
        stops = list(self.tab_stops())
        for before, after in pairwise(stops):
            QWidget.setTabOrder(before, after)


class Rows(QWidget):
    """A list of small forms, with Add and Remove."""

    changed = Signal()
    grown = Signal()

    def __init__(self, field: Field) -> None:
        super().__init__()
        self._field = field
        self._entries: list[tuple[QFrame, Form, QWidget]] = []
        self._list = QVBoxLayout()
        self._list.setSpacing(0 if field.as_table else 6)
        self.add_button = button(_(field.hint), self._add_new, "link", "add")
        self._buttons = [self.add_button]
        if field.presets:
            entries = [(_(title), partial(self._use, preset)) for title, preset in field.presets.items()]
            self._buttons.append(menu_button(_("Use a preset"), lambda: entries, "link"))
        self.setLayout(column(self._list, row(*self._buttons, None), spacing=2))

    def _use(self, preset: Any) -> None:
        if not self.forms or confirm(self, _("Replace these rows with the preset?"), _("Replace")):
            self.set_value(preset)
            self.grown.emit()
            self.changed.emit()

    @property
    def forms(self) -> list[Form]:
        return [form for _frame, form, _remove in self._entries]

    def value(self) -> list[Plain]:
        return [form.values() for form in self.forms]

    def set_value(self, values: Any) -> None:
        for form in self.forms:
            self._drop(form)
        for item in values or ():
            self._add(item)

    def tab_stops(self) -> Iterator[QWidget]:
        for _frame, form, remove in self._entries:
            yield from form.tab_stops()
            yield remove
        yield from self._buttons

    def _add(self, values: Plain) -> Form:
        form = Form([Section("", self._field.fields)], values, one_line=self._field.one_line)
        form.changed.connect(self.changed)
        remove = button("", lambda: self._remove(form), "icon", "remove", _("Remove"))
        if self._field.one_line:
            frame = holding(row((form, 1), column(remove, None), spacing=2, margins=(0, 0, 4, 4)))
        elif self._field.as_table:
            frame = holding(row((form, 1), column(None, remove), spacing=2, margins=(0, 0, 4, 4)))
        else:
            frame = holding(row((form, 1), column(remove, None), spacing=2, margins=(10, 8, 4, 10)), "entry")
        self._list.addWidget(frame)
        self._entries.append((frame, form, remove))
        self._caption_the_first()
        return form

    def _caption_the_first(self) -> None:
        for place, form in enumerate(self.forms if self._field.as_table else ()):
            for slot in form.slots.values():
                slot.caption.setHidden(not slot.field.label or (place > 0 and not slot.caption.toolTip()))
        if self._field.one_line and self._entries:  # its Remove stands beside the inputs, under the captions
            _frame, form, remove = self._entries[0]
            caption = next(iter(form.slots.values())).caption
            remove.setStyleSheet(f"margin-top: {caption.maximumHeight() + 3}px")

    def _add_new(self) -> None:
        form = self._add({})
        self.grown.emit()
        self.changed.emit()
        next(iter(form.slots.values())).input.setFocus()
        QTimer.singleShot(_LAYOUT_MS, self, self._scroll_to_the_end)

    def _scroll_to_the_end(self) -> None:
        area = self.parentWidget()
        while area is not None and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if area is not None:
            area.ensureWidgetVisible(self.add_button)

    def _drop(self, form: Form) -> None:
        frame, _form, _remove = self._entries.pop(self.forms.index(form))
        frame.hide()
        frame.deleteLater()

    def _remove(self, form: Form) -> None:
        self._drop(form)
        self._caption_the_first()
        self.add_button.setFocus()
        self.changed.emit()
