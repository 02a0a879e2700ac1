"""The panel that shows how a figure was made."""

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QTextBrowser

from bondoffice.core.schedule.steps import Step
from bondoffice.i18n import _
from bondoffice.reports.common.model import Column, Report
from bondoffice.ui import theme
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import button, column, label, row


class WorkingPanel(QFrame):
    def __init__(self, heading: str = "", *, closable: bool = False) -> None:
        super().__init__()
        self.setObjectName("card")
        self._heading = heading or _("How this was made")
        self._steps: Sequence[Step] = ()
        self._subject = ""
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName(self._heading)
        self.text.document().setDocumentMargin(0)
        self._print = button("", lambda: output.preview(self, self.report()), "icon", "print", _("Print"))
        top = row(label(self._heading, "heading"), None, self._print)
        if closable:
            top.addWidget(button("", self.hide, "icon", "remove", _("Close")))
        self.setLayout(column(top, (self.text, 1), spacing=6, margins=(14, 10, 8, 10)))

    def show_steps(self, steps: Sequence[Step], subject: str = "") -> None:
        self._steps, self._subject = steps, subject
        muted = theme.colour("muted").name()
        parts = []
        for step in steps:
            parts.append(f"<p style='margin: 10px 0 2px; font-weight: 500'>{html.escape(step.heading)}</p>")
            parts += [f"<p style='margin: 0 0 2px; color: {muted}'>{html.escape(line)}</p>" for line in step.lines]
        self.text.setHtml("".join(parts))
        self._print.setEnabled(bool(steps))

    def report(self) -> Report:
        rows = [(step.heading, "\n".join(step.lines)) for step in self._steps]
        facts = [(_("Issue"), self._subject)] if self._subject else []
        return Report(self._heading, (Column(_("Step")), Column(_("Working"))), rows, facts, subject=self._subject)


class FactsLabel(QLabel):
    """Names and values flowing as a paragraph, each short pair kept on one line."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True)
        self.setTextFormat(Qt.TextFormat.RichText)

    def show_facts(self, facts: Sequence[tuple[str, str]]) -> None:
        muted, parts = theme.colour("muted").name(), []
        for name, value in facts:
            space = "&nbsp;" if len(name + value) < 80 else " "
            name, value = (html.escape(text[:300]).replace(" ", space) for text in (name, value))
            parts.append(f"<span style='color: {muted}'>{name}:</span>{space}{value}")
        self.setText("&nbsp;&nbsp;&nbsp;&nbsp; ".join(parts))
        self.setVisible(bool(parts))
