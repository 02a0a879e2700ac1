"""The periods that tax is reported by, and when each filing and payment is due."""

from calendar import monthrange
from datetime import date
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from bondoffice.core.market.workdays import DAY, WorkCalendar

_LAST_OF_FIRST_PART = 22


def _on_a_working_day(day: date, calendar: WorkCalendar, *, earlier: bool = False) -> date:
    while not calendar.is_tax_day(day):
        day += -DAY if earlier else DAY
    return day


class Quarter(NamedTuple):
    year: int
    number: int

    @classmethod
    def of(cls, day: date) -> "Quarter":
        return cls(day.year, (day.month + 2) // 3)

    @property
    def first(self) -> date:
        return date(self.year, 3 * self.number - 2, 1)

    @property
    def last(self) -> date:
        return self.first + relativedelta(months=2, day=31)

    @property
    def key(self) -> str:
        return f"{self.year}-Q{self.number}"

    @property
    def code(self) -> str:
        """The notice's «Период»."""
        return ("21", "31", "33", "34")[self.number - 1]

    @property
    def halves(self) -> list["HalfMonth"]:
        return [HalfMonth(self.year, self.first.month + step, late) for step in range(3) for late in (False, True)]

    def return_due(self, calendar: WorkCalendar, *, personal: bool = True) -> date:
        """For 6-НДФЛ, or else the return on foreign companies' tax."""
        months = 1 if self.number < 4 else 2 if personal else 3
        return _on_a_working_day(self.last + relativedelta(months=months, day=25), calendar)


class HalfMonth(NamedTuple):
    """The 1st to the 22nd, or the 23rd to the end."""

    year: int
    month: int
    late: bool

    @classmethod
    def of(cls, day: date) -> "HalfMonth":
        return cls(day.year, day.month, day.day > _LAST_OF_FIRST_PART)

    @property
    def first(self) -> date:
        return date(self.year, self.month, _LAST_OF_FIRST_PART + 1 if self.late else 1)

    @property
    def last(self) -> date:
        return date(self.year, self.month, monthrange(self.year, self.month)[1] if self.late else _LAST_OF_FIRST_PART)

    @property
    def key(self) -> str:
        return self.first.isoformat()

    @property
    def quarter(self) -> Quarter:
        return Quarter.of(self.first)

    @property
    def number(self) -> str:
        """The notice's «НомерМесКварт»."""
        return f"{int(self.late)}{(self.month - 1) % 3 + 1}"

    def __str__(self) -> str:
        return f"{self.first:%d}–{self.last:%d.%m.%Y}"

    def _due(self, calendar: WorkCalendar, this_month: int, next_month: int) -> date:
        if not self.late:
            return _on_a_working_day(self.first.replace(day=this_month), calendar)
        if self.month < 12:
            return _on_a_working_day(date(self.year, self.month + 1, next_month), calendar)
        return _on_a_working_day(self.last, calendar, earlier=True)

    def notice_due(self, calendar: WorkCalendar) -> date:
        return self._due(calendar, 25, 3)

    def tax_due(self, calendar: WorkCalendar, *, personal: bool = True) -> date:
        """A company's is due on the 28th of the next month."""
        if personal:
            return self._due(calendar, 28, 5)
        return _on_a_working_day(self.first + relativedelta(months=1, day=28), calendar)
