"""The one runner for slow work: off the window's thread, with progress and Cancel."""

import gc
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication, QDialog, QProgressBar, QWidget

from bondoffice.i18n import _
from bondoffice.progress import Progress, quick_turns, watcher
from bondoffice.ui.widgets.basics import button, column, label, row

T = TypeVar("T")

_QUIET = 0.6  # seconds before the progress window appears

_running = threading.Event()


def busy() -> bool:
    """While this is true, timers must leave the book alone."""
    return _running.is_set()


class ProgressDialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str, progress: Progress) -> None:
        super().__init__(parent)
        self._progress = progress
        self.setWindowTitle("BondOffice")
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.setMinimumWidth(380)
        self._bar = QProgressBar(textVisible=False)
        self._cancel = button(_("Cancel"), self.reject)
        self.setLayout(column(label(title), self._bar, row(None, self._cancel), spacing=14, margins=20))

    def advance(self) -> None:
        self._bar.setMaximum(self._progress.total)
        self._bar.setValue(self._progress.done)

    def reject(self) -> None:
        self._progress.cancelled = True
        self._cancel.setEnabled(False)


def run(parent: QWidget | None, title: str, work: Callable[[], T]) -> T:
    """Return the work's result or raise its error, Cancelled included. The window keeps painting meanwhile."""
    if busy():
        return work()
    progress = Progress()
    outcome: Future[T] = Future()

    def perform() -> None:
        watcher.set(progress)
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    # A collection on the worker could destroy a widget off its own thread.
    was_collecting = gc.isenabled()
    gc.disable()
    _running.set()
    thread, started, dialog = threading.Thread(target=perform, daemon=True), time.monotonic(), None
    try:
        with quick_turns():
            thread.start()
            thread.join(0.05)
            while thread.is_alive():
                if dialog is None and time.monotonic() - started > _QUIET:
                    dialog = ProgressDialog(parent, title, progress)
                    dialog.show()
                if dialog:
                    dialog.advance()
                flags = QEventLoop.ProcessEventsFlag
                QApplication.processEvents(flags.AllEvents if dialog else flags.ExcludeUserInputEvents)
                thread.join(0.02)
    finally:
        _running.clear()
        if time.monotonic() - started > _QUIET / 3:
            gc.freeze()  # or the next collection would stall the window walking every new row
        if was_collecting:
            gc.enable()
        if dialog:
            dialog.hide()
            dialog.deleteLater()
    return outcome.result()
