"""The reference data that every calculation takes."""

from dataclasses import dataclass, field
from datetime import date

from bondoffice.core.market.key_rate import KeyRates
from bondoffice.core.market.workdays import DAY, DayUnit, WorkCalendar


@dataclass(frozen=True)
class Reference:
    calendar: WorkCalendar
    key_rates: KeyRates
    _lagged: dict[tuple[int, DayUnit], tuple[tuple[date, ...], date]] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    def lagged(self, lag: int, unit: DayUnit) -> tuple[tuple[date, ...], date]:
        """For a day that looks `lag` days back: the first day to see each rate change, and the first to see none known.

        Shifting the few changes forward gives the same answer as looking back from every day.
        """
        if (lag, unit) not in self._lagged:
            starts = tuple(self._first_to_see(day, lag, unit) for day in self.key_rates.dates)
            self._lagged[lag, unit] = starts, self._first_to_see(self.key_rates.known_through + DAY, lag, unit)
        return self._lagged[lag, unit]

    def _first_to_see(self, day: date, lag: int, unit: DayUnit) -> date:
        if unit == "calendar" or lag == 0:
            return day + DAY * lag
        return self.calendar.shift(self.calendar.following(day), lag - 1) + DAY
