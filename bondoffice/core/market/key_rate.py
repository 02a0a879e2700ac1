"""The Bank of Russia's key rate over time."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError
from bondoffice.core.market.workdays import DAY, WorkCalendar
from bondoffice.i18n import _


class RateChange(NamedTuple):
    effective: date
    rate: Decimal


@dataclass(frozen=True)
class KeyRates:
    """`changes` are oldest first. After `known_through` the last rate stands in."""

    changes: tuple[RateChange, ...]
    known_through: date

    @cached_property
    def dates(self) -> tuple[date, ...]:
        return tuple(day for day, _rate in self.changes)

    def on(self, day: date) -> Decimal:
        index = bisect_right(self.dates, day) - 1
        if index < 0:
            raise self.missing(day)
        return self.changes[index].rate

    def missing(self, day: date) -> InputError:
        return InputError(
            _(
                "The key rate is needed for {day}, but its history begins on {first}. Check the start date.",
                day=wording.day(day),
                first=wording.day(self.dates[0]),
            )
        )


def only_changes(rates: Iterable[tuple[date, Decimal]]) -> tuple[RateChange, ...]:
    """Daily rates, in any order, reduced to the days on which the rate moved."""
    changes: list[RateChange] = []
    for day, rate in sorted(rates):
        if not changes or changes[-1].rate != rate:
            changes.append(RateChange(day, rate))
    return tuple(changes)


def first_gap(rates: KeyRates, daily: Mapping[date, Decimal], calendar: WorkCalendar) -> date | None:
    """The first business day that the table lacks and needs: one not known yet, or one whose change it would erase."""
    first, last = min(daily), max(daily)
    erased = [day for day in rates.dates if first <= day <= last]
    unknown = [rates.known_through + DAY * count for count in range(1, (last - rates.known_through).days + 1)]
    return min((day for day in (*erased, *unknown) if day not in daily and calendar.is_tax_day(day)), default=None)


def merged(rates: KeyRates, daily: Mapping[date, Decimal], calendar: WorkCalendar, today: date) -> KeyRates:
    """The history with a table of daily rates in place of its range. "Known through" moves only if there is no gap."""
    first, last = min(daily), max(daily)
    known = rates.known_through
    if first_gap(rates, daily, calendar) is None:
        known = max(known, min(last, today))
    # The table has no rows for days off, so a change typed on one would outlive a merge by date.
    outside = [change for change in rates.changes if not first <= change.effective <= last]
    return KeyRates(only_changes([*outside, *daily.items()]), known)
