"""The public Python API. Everything else in the package may change between releases."""

import warnings
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.register import Register
from bondoffice.core.schedule.periods import Schedule
from bondoffice.services.commands.answers import load_issue
from bondoffice.services.commands.registers import load_register

if TYPE_CHECKING:
    from bondoffice.services.commands.open_book import OpenBook

__all__ = ["InputError", "open_book", "register", "schedule"]


def schedule(issue: str | PathLike[str]) -> Schedule:
    """An issue file's coupon periods, on the shipped calendar and key rate."""
    return load_issue(Path(issue)).schedule


def register(
    issue: str | PathLike[str],
    coupon: int,
    holders: str | PathLike[str],
    *,
    withhold: bool = False,
    confirm: bool = False,
) -> Register:
    """What each holder on a list is owed for one coupon. Doubts about the list are raised as warnings."""
    _issue, result, doubts = load_register(Path(issue), coupon, Path(holders), withhold, confirm)
    for doubt in doubts:
        warnings.warn(str(doubt), stacklevel=2)
    return result


def open_book(path: str | PathLike[str], today: date | None = None) -> "OpenBook":
    """Open or create a book, with the same checks and history as the window. Use it in a `with`."""
    from bondoffice.services.commands.open_book import OpenBook

    return OpenBook(path, today)
