"""Where shipped files are, installed or in a checkout, where the user's own go, and whether there is a screen."""

import os
import sys
from pathlib import Path

from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent

RESOURCES = _ROOT / "resources"
DATA = _ROOT / "data"
DOCS = _ROOT / "docs"
SUFFIX = ".bondoffice"  # of a book


def has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def home() -> Path:
    """The user's data folder; BONDOFFICE_HOME moves it."""
    if folder := os.environ.get("BONDOFFICE_HOME"):
        return Path(folder)
    return user_data_path("BondOffice", appauthor=False)
