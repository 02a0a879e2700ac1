"""An error nobody foresaw: say so, log where it happened, and leave the window and its unsaved edits alone."""

import os
import platform
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from bondoffice import __version__
from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.paths import home
from bondoffice.progress import Cancelled
from bondoffice.ui.widgets.basics import button, column, label, row
from bondoffice.ui.widgets.messages import show_error

_LOG_BYTES = 1_000_000


def details_of(error: BaseException) -> str:
    """The error's kind and the code it came through. Its own text is left out: it may quote a holder's details."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f"{'/'.join(Path(frame.filename).parts[-3:])}:{frame.lineno} in {frame.name}" for frame in frames]
    system = f"Python {platform.python_version()}, {sys.platform}"
    head = f"{datetime.now():%Y-%m-%d %H:%M:%S} BondOffice {__version__}, {system}"
    return "\n".join([head, *lines, f"{type(error).__name__} {getattr(error, 'sqlite_errorname', '')}".strip()])


def _log(text: str) -> None:
    with suppress(OSError):
        home().mkdir(0o700, parents=True, exist_ok=True)
        path = home() / "errors.log"
        if path.exists() and path.stat().st_size > _LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600), "a", encoding="utf-8") as file:
            file.write(text + "\n\n")


class CrashDialog(QDialog):
    def __init__(self, parent: QWidget | None, details: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("BondOffice")
        self.details = QPlainTextEdit(details, readOnly=True)
        self.details.setAccessibleName(_("Details"))
        text = _(
            "The book is safe: each change is saved whole or not at all. What you were typing is still there. "
            "If this happens again, send these details to whoever supports the program."
        )
        buttons = row(
            button(_("Copy"), lambda: QApplication.clipboard().setText(details)), None, button(_("Close"), self.reject)
        )
        heading = label(_("Something went wrong"), "heading")
        self.setLayout(column(heading, label(text, wrap=True), (self.details, 1), buttons, margins=18))
        self.resize(640, 400)


def on_error(_kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
    from bondoffice.services.upkeep.safety import explained

    if isinstance(error, Cancelled | KeyboardInterrupt):
        return
    parent = QApplication.activeModalWidget() or QApplication.activeWindow()
    if known := error if isinstance(error, InputError) else explained(error, Path(_("Book"))):
        show_error(parent, known)
        return
    _log(details := details_of(error))
    # An error while painting comes again with every repaint.
    if not any(isinstance(widget, CrashDialog) and widget.isVisible() for widget in QApplication.topLevelWidgets()):
        dialog = CrashDialog(parent, details)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open() if parent else dialog.exec()
