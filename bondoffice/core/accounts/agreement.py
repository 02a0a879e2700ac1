"""The book's bank account beside the statements' own balances, with every kopeck between them named."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.ledger.facts import StatementSpan
from bondoffice.core.market.workdays import DAY, WorkCalendar


class Gap(NamedTuple):
    """Days whose lines we lack. `unseen` is what the balances show to have moved in them, if they show it."""

    account: str
    first: date
    last: date
    unseen: Decimal = ZERO
    is_covered: bool = False  # every day has a statement, so one of them lacks lines

    @property
    def days(self) -> str:
        return wording.day(self.first) if self.first == self.last else wording.span(self.first, self.last)


class _Balance(NamedTuple):
    """The bank's word on the end of a day. `beyond` is that balance less all the lines that we have through it."""

    day: date
    is_opening: bool
    beyond: Decimal


class Statements:
    """Of one account, in the order they were loaded. `moved` is what their lines add to the balance, by day."""

    def __init__(self, account: str, spans: Sequence[StatementSpan], moved: Mapping[date, Decimal]) -> None:
        self.account, self._spans = account, spans
        self._days, self._levels, level = sorted(moved), [ZERO], ZERO
        for day in self._days:
            level += moved[day]
            self._levels.append(level)
        self._balances = self._standing()

    def _lines_through(self, day: date) -> Decimal:
        return self._levels[bisect_right(self._days, day)]

    def _stated(self, span: StatementSpan) -> list[_Balance]:
        stated = (span.first - DAY, True, span.opening), (span.last, False, span.closing)
        return [_Balance(day, side, sum_ - self._lines_through(day)) for day, side, sum_ in stated if sum_ is not None]

    def _standing(self) -> list[_Balance]:
        """A statement replaces what earlier ones said of its days, unless it does not add up: one taken at noon."""
        stated = [(span, balances) for span in self._spans if (balances := self._stated(span))]
        found: set[_Balance] = set()
        for span, balances in sorted(stated, key=lambda item: item[1][0].beyond == item[1][-1].beyond):
            found = {old for old in found if not span.first <= old.day + timedelta(old.is_opening) <= span.last}
            found.update(balances)
        return sorted(found)

    @property
    def opening(self) -> tuple[date, Decimal] | None:
        """The earliest balance that the bank has given, and the day whose end it is."""
        first = next(iter(self._balances), None)
        return first and (first.day, first.beyond + self._lines_through(first.day))

    def balance(self, day: date) -> Decimal | None:
        known = [item for item in self._balances if item.day == day] or [i for i in self._balances if i.day < day][-1:]
        return known[0].beyond + self._lines_through(day) if known else None

    def breaks(self) -> list[Gap]:
        """Where one balance does not follow from the last and the lines between them."""
        found = []
        for before, after in pairwise(self._balances):
            if unseen := after.beyond - before.beyond:
                first, last = sorted((before.day + DAY, after.day))
                is_covered = all(end < first for _start, end in self._uncovered(last))
                found.append(Gap(self.account, first, last, unseen, is_covered))
        return found

    def _uncovered(self, through: date) -> Iterator[tuple[date, date]]:
        covered = min(span.first for span in self._spans)
        for first, last in sorted((span.first, span.last) for span in self._spans):
            if covered + DAY < first and covered < through:
                yield covered + DAY, min(first - DAY, through)
            covered = max(covered, last)
        if covered < through:
            yield covered + DAY, through

    def gaps(self, through: date, calendar: WorkCalendar) -> list[Gap]:
        """Days off need no statement, unless the balances say that money moved."""
        breaks = [gap for gap in self.breaks() if gap.first <= through]
        quiet = [
            Gap(self.account, first, last)
            for first, last in (self._uncovered(through) if self._spans else ())
            if not any(gap.first <= first <= gap.last for gap in breaks)
            and any(calendar.is_working(first + timedelta(step)) for step in range((last - first).days + 1))
        ]
        return sorted([*breaks, *quiet])


def by_account(
    spans: Iterable[StatementSpan], moved: Iterable[tuple[str, date, Decimal]], main: str
) -> list[Statements]:
    """Whatever names no account is of the main one."""
    own_spans: dict[str, list[StatementSpan]] = defaultdict(list)
    own_moves: dict[str, dict[date, Decimal]] = defaultdict(lambda: defaultdict(lambda: ZERO))
    for span in spans:
        own_spans[span.account or main].append(span)
    for account, day, amount in moved:
        own_moves[account or main][day] += amount
    return [Statements(account, own, own_moves[account]) for account, own in own_spans.items()]
