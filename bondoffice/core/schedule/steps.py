"""A figure's working, as headed steps that the window and the printouts both show."""

from collections.abc import Sequence
from typing import NamedTuple

from bondoffice.core.market.workdays import DayUnit
from bondoffice.i18n import ngettext


class Step(NamedTuple):
    heading: str
    lines: tuple[str, ...]


def _sentence(text: str) -> str:
    return text if text.endswith((".", "…")) else f"{text}."


def lines_of(steps: Sequence[Step]) -> tuple[str, ...]:
    return tuple(" ".join(map(_sentence, (step.heading, *step.lines))) for step in steps)


def days_in_words(count: int, unit: DayUnit = "calendar") -> str:
    if unit == "working":
        return ngettext("{n} working day", "{n} working days", count)
    return ngettext("{n} day", "{n} days", count)
