"""Starting the window."""

import sys
import time
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from bondoffice.ui.crash import on_error
from bondoffice.ui.window import MainWindow

_EXPOSURE = 0.5  # seconds to wait for the window to reach the screen
_LATER = (
    "sqlite_utils",
    ".readers.tables",
    ".readers.lists",
    ".ui.widgets.form_dialog",
    ".ui.importing",
    ".reports.issues.operations",
    ".services.approval.approval",
    ".ui.operations.dialog",
    *(
        f".ui.{page}.page"
        for page in ("issues", "calendar", "payments", "holders", "bank", "accounts", "reference", "tax")
    ),
)


def open_window(book: Path | None, *, demo: bool = False) -> int:
    application = QApplication.instance() or QApplication(["bondoffice"])
    application.setApplicationName("BondOffice")
    sys.excepthook = on_error
    window = MainWindow()
    window.show()
    deadline = time.monotonic() + _EXPOSURE
    while not window.windowHandle().isExposed() and time.monotonic() < deadline:
        application.processEvents()
    application.processEvents()
    if not (window.isVisible() and window.start(book, demo=demo)):
        return 2 if window.isVisible() else 0
    preload(window)
    return application.exec()


def preload(window: MainWindow, step: int = 0) -> None:
    """Load the other pages' code a little at a time, so that none of them keeps the user waiting."""

    def load() -> None:
        import_module(_LATER[step], "bondoffice")
        preload(window, step + 1)

    if step < len(_LATER):
        QTimer.singleShot(100, window, load)
