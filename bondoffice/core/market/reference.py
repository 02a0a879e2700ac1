"""The reference data that every calculation takes."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from bondoffice.core.market.series import KEY_RATE, Series
from bondoffice.core.market.workdays import DAY, DayUnit, WorkCalendar


class Lag(NamedTuple):
    """So many days back and then, if `months` is given, to the 1st of that month and so many months further."""

    days: int = 0
    unit: DayUnit = "calendar"
    months: int | None = None

    def back_from(self, day: date, calendar: WorkCalendar) -> date:
        day = calendar.shift(day, -self.days, self.unit)
        return day if self.months is None else day + relativedelta(months=-self.months, day=1)

    def first_to_see(self, day: date, calendar: WorkCalendar) -> date:
        """The first day that looks back to this one or a later."""
        if self.months is not None:
            day = day - DAY + relativedelta(months=self.months + 1, day=1)
        if self.unit == "calendar" or not self.days:
            return day + DAY * self.days
        return calendar.shift(calendar.following(day), self.days - 1) + DAY


class Lagged:
    """A series as it is seen through a lag. Moving its rows forward once spares looking back from every day."""

    def __init__(self, series: Series, lag: Lag, calendar: WorkCalendar) -> None:
        self.series = series
        self.starts = [lag.first_to_see(day, calendar).toordinal() for day in series.dates]
        self.unknown_from = lag.first_to_see(series.known_through + DAY, calendar)
        self.scale: int = 10 ** max((-int(value.as_tuple().exponent) for value in series.values), default=0)
        self._units = [int(value * self.scale) for value in series.values]
        self.least = min(self._units, default=0)
        lengths = (later - start for start, later in pairwise(self.starts))
        self._sums = [0, *accumulate(days * units for days, units in zip(lengths, self._units, strict=False))]
        self.sum_through = cache(self._sum_through)

    def _sum_through(self, ordinal: int) -> int:
        """Of the values seen on every day up to this one, times `scale`."""
        index = bisect_right(self.starts, ordinal + 1) - 1
        return self._sums[index] + (ordinal + 1 - self.starts[index]) * self._units[index]


@dataclass(frozen=True)
class Reference:
    calendar: WorkCalendar
    series: Mapping[str, Series]
    _lagged: dict[tuple[str, Lag], Lagged] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def key_rates(self) -> Series:
        return self.series[KEY_RATE]

    def named(self, name: str) -> Series:
        """One that the book lacks is empty."""
        return self.series.get(name) or Series(name)

    def with_series(self, series: Series) -> "Reference":
        return Reference(self.calendar, {**self.series, series.name: series})

    def with_calendar(self, calendar: WorkCalendar) -> "Reference":
        return Reference(calendar, self.series)

    def lagged(self, name: str, lag: Lag) -> Lagged:
        found = self._lagged.get((name, lag))
        if found is None:
            found = self._lagged[name, lag] = Lagged(self.named(name), lag, self.calendar)
        return found
