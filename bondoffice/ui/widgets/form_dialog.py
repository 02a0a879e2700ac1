"""A dialog around a form: it stays open, with the typing kept, until the action goes through."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QLayout, QLineEdit, QWidget

from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.problems import InputError, Problem
from bondoffice.core.schedule.steps import Step
from bondoffice.forms.fields import Field, Section
from bondoffice.i18n import N_, _
from bondoffice.progress import Cancelled
from bondoffice.reports.common.model import Report
from bondoffice.services.book.edits import ChangedMeanwhile
from bondoffice.ui.widgets.basics import Banner, button, column, label, row, scrolled
from bondoffice.ui.widgets.explanation import WorkingPanel
from bondoffice.ui.widgets.form import Form
from bondoffice.ui.widgets.messages import confirm, show_error, way_to_setting
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable

Preview = Callable[[Plain], tuple[Sequence[Step], Report | None]]


REASON = Field("reason", N_("Reason"), "text", 6)


@dataclass(frozen=True)
class Reason:
    reason: str


class FormDialog(QDialog):
    """`submit` does the work or raises InputError. `preview` says, as the user types, what it would do.

    `lead` is the sum that the step is about. It stays in view however long the rest is. The cursor starts in
    the field `focus`, or else in the first empty one.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        fields: Sequence[Field],
        submit: Callable[[Plain], object],
        values: Plain | None = None,
        *,
        text: str = "",
        verb: str = "",
        preview: Preview | None = None,
        extra: Sequence[QWidget] = (),
        grave: bool = False,
        sections: Sequence[Section] = (),
        lead: str = "",
        focus: str = "",
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._submit, self._preview = submit, preview
        self._overtaken: ChangedMeanwhile | None = None
        self.form = Form(sections or [Section("", tuple(fields))], values)
        self._initial, self._tried = self.form.values(), False
        self.banner = Banner()
        self.ok = button(verb or _("Save"), self._try, "primary")
        cancel = button(_("Cancel"), self.reject)
        (cancel if grave else self.ok).setDefault(True)

        self.intro = label(text, "muted", wrap=True)
        inputs = scrolled(column(self.intro, self.form, *extra, None, margins=(0, 0, 6, 0)))
        self.intro.setVisible(bool(text))
        body = row((inputs, 1), spacing=14)
        if preview:
            inputs.setFixedWidth(410)
            inputs.setHidden(not (fields or text or extra))
            self.working, self.table = WorkingPanel(_("What this will do")), ReportTable(toolbar=False)
            body.addLayout(column((self.working, 1), (self.table, 1)), 1)
        heading = label(title, "heading", wrap=True)
        self.lead, self.buttons = label(lead, "title", wrap=True), row(None, self.ok, cancel)
        self.setLayout(column(heading, self.lead, (body, 1), self.banner, self.buttons, spacing=12, margins=18))
        self.lead.setVisible(bool(lead))
        self._inputs, self._grave, self._focus = inputs, grave, focus
        self._least = self._grown = 0
        if preview:
            self.resize(1280 if fields or text else 820, 640)
        else:
            self.resize(580, 200)
        self.form.changed.connect(self.refresh)
        self.refresh()

    def take_as_unedited(self) -> None:
        """Cancel will not ask about what is in the form now."""
        self._initial = self.form.values()

    def grow(self) -> None:
        """To its contents and any complaint, as far as a small screen allows. It gives back what it no longer needs."""
        content, width = self._inputs.widget(), self.width() - 56
        if content and not self._preview:
            for layout in reversed(content.findChildren(QLayout)):  # or it would measure the form as it was before
                layout.activate()
            if self.height() != self._grown:  # the caller or the user has sized it
                self._least = self.height()
            tall = max(content.heightForWidth(width), self.form.sizeHint().height())
            complaint = 0 if self.banner.isHidden() else self.banner.heightForWidth(width) + 12
            lead = 0 if self.lead.isHidden() else self.lead.heightForWidth(width) + 12
            self.resize(self.width(), max(self._least, min(680, tall + complaint + lead + 148)))
            self._grown = self.height()

    def showEvent(self, event: QShowEvent) -> None:
        self.grow()
        self._least = self.height()
        super().showEvent(event)
        empty = (slot.input for slot in self.form.slots.values() if slot.active and isinstance(slot.input, QLineEdit))
        if self._focus:
            self.form.reveal(self._focus)
        elif first := next((item for item in empty if not item.text()), None):
            first.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # A grave step takes a click, and Enter must not throw away what was typed either.
        if not (self._grave and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def refresh(self) -> None:
        problems: Sequence[Problem] = ()
        if self._preview:
            values = self.form.values()
            try:
                steps, report = self._preview(values)
            except InputError as error:
                steps, report = [Step("", (_("Fill in the form to see the effect."),))], None
                # An empty field is not a mistake until the user tries to go on.
                problems = [p for p in error.problems if self._tried or p.message != _("Fill this in.")]
            self.working.show_steps(steps)
            self.table.setVisible(report is not None)
            if report is not None:
                self.table.set_report(report)
        self._complain(problems)

    def _complain(self, problems: Sequence[Problem]) -> None:
        homeless = self.form.show_problems(problems)
        text = "\n".join(str(p) if p.place else p.message for p in homeless[:4])
        self.banner.say(text, "bad", *way_to_setting(self, homeless))

    def _try(self) -> None:
        self._tried = True
        try:
            self._submit(self.form.values())
        except ChangedMeanwhile as error:
            self._overtaken = error
            super().reject()
        except InputError as error:
            self._complain(error.problems)
            self.grow()
            self.form.reveal(error.problems[0].key)
        except Cancelled:
            pass
        else:
            self.accept()

    def is_edited(self) -> bool:
        return self.form.values() != self._initial

    def reject(self) -> None:
        if not self.is_edited() or confirm(self, _("Discard what you have entered?"), _("Discard")):
            super().reject()

    def ask(self) -> bool:
        done = bool(self.exec())
        self.deleteLater()
        if self._overtaken:
            raise self._overtaken
        return done


def asking_again(parent: QWidget, ask: Callable[[], bool]) -> bool:
    """If a colleague changes what a dialog shows, the user is told what, and gets the dialog as it now is."""
    while True:
        try:
            return ask()
        except ChangedMeanwhile as error:
            show_error(parent, error)


def ask_reason(parent: QWidget, title: str, text: str, submit: Callable[[str], object]) -> bool:
    """For a step that takes something back: it lists the consequences and defaults to Cancel."""

    def save(typed: Plain) -> None:
        reason = decode(Reason, typed).reason
        run(parent, _("Saving…"), lambda: submit(reason))

    return FormDialog(parent, title, [REASON], save, text=text, verb=title, grave=True).ask()


@dataclass(frozen=True)
class DayAndAmount:
    day: date
    amount: Decimal | None = None
    reason: str = ""


DAY = Field("day", N_("Date"), "date")


def ask_day(
    parent: QWidget,
    title: str,
    text: str,
    fields: Sequence[Field],
    values: Plain,
    submit: Callable[[DayAndAmount], object],
) -> bool:
    """For recording that money moved. The fields are among `day`, `amount` and `reason`."""

    def save(typed: Plain) -> None:
        asked = decode(DayAndAmount, typed)
        run(parent, _("Saving…"), lambda: submit(asked))

    return FormDialog(parent, title, fields, save, values, text=text, verb=_("Record it")).ask()
