"""The public Python API. Everything else in the package may change between releases."""

import warnings
from os import PathLike
from pathlib import Path

from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.register import Register
from bondoffice.core.schedule.periods import Schedule
from bondoffice.services import commands

__all__ = ["InputError", "register", "schedule"]


def schedule(issue: str | PathLike[str]) -> Schedule:
    """An issue file's coupon periods, on the shipped calendar and key rate."""
    return commands.load_issue(Path(issue)).schedule


def register(
    issue: str | PathLike[str], coupon: int, holders: str | PathLike[str], *, withhold: bool = False
) -> Register:
    """What each holder on a list is owed for one coupon. Doubts about the list are raised as warnings."""
    _issue, result, doubts = commands.load_register(Path(issue), coupon, Path(holders), withhold)
    for doubt in doubts:
        warnings.warn(str(doubt), stacklevel=2)
    return result
