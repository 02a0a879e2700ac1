"""Small checks that yield a problem under its key, for any form or file to share."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.money import is_whole_kopecks
from bondoffice.core.common.problems import Problem, refusal, warning
from bondoffice.i18n import _, localise_digits

Problems = Iterator[Problem]

MAX_DAYS = 3660
MAX_RATE = 1000


def between(value: int | Decimal | None, low: int, high: int, key: str) -> Problems:
    if value is not None and not low <= value <= high:
        bounds = {"low": localise_digits(f"{low:,}"), "high": localise_digits(f"{high:,}")}
        yield Problem(_("Enter a number from {low} to {high}.", **bounds), key)


def day_count(value: int | None, key: str, least: int = 0) -> Problems:
    return between(value, least, MAX_DAYS, key)


def positive(value: Decimal | None, key: str) -> Problems:
    if value is not None and value <= 0:
        yield Problem(_("Enter a number above zero."), key)


def amount(value: Decimal | None, key: str, *, zero: bool = False) -> Problems:
    if value is None or (zero and not value):
        return
    yield from positive(value, key)
    if not is_whole_kopecks(value):
        yield Problem(_("Enter roubles and kopecks: two decimals at most."), key)


def doubt(message: str | None, key: str) -> Problems:
    if message:
        yield warning(message, key)


def too_many(listed: int, outstanding: int, key: str = "") -> Problems:
    if listed > outstanding:
        message = _("The list has {listed} bonds, {gap} more than the {expected} outstanding. Correct it.")
        sizes = {"listed": listed, "gap": listed - outstanding, "expected": outstanding}
        yield Problem(message.format(**{name: wording.count(size) for name, size in sizes.items()}), key)


def not_future(day: date, today: date) -> Problems:
    if day > today:
        yield Problem(_("That day has not come yet. Enter {day} or earlier.", day=wording.day(today)), "day")


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise refusal(_("Fill this in."), "reason")
