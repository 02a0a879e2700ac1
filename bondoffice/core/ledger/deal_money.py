"""A deal's cash is a mark by hand until statement lines confirm it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple, Self

from bondoffice.core.common.money import total
from bondoffice.core.ledger.statements import BankLine, Match, is_near
from bondoffice.core.life.deals import deals_of
from bondoffice.core.life.issue import Issue

FURTHEST = timedelta(31)  # an arranger's bill may be paid weeks later


class DealDay(NamedTuple):
    """What a line is matched to. The match's note keeps it."""

    issue_id: int
    day: date

    def __str__(self) -> str:
        return f"{self.issue_id}/{self.day}"

    @classmethod
    def of(cls, match: Match) -> Self:
        issue_id, day = match.note.split("/")
        return cls(int(issue_id), date.fromisoformat(day))


def signed(line: BankLine) -> Decimal:
    return -line.amount if line.debit else line.amount


class DealMoney(NamedTuple):
    """`sums` are that day's deals and costs, and `shown` their lines. Money that goes out is negative."""

    key: DealDay
    sums: Sequence[Decimal]
    shown: Sequence[Decimal] = ()

    @property
    def left(self) -> Decimal:
        return total(self.sums) - total(self.shown)

    def room(self, debit: bool) -> Decimal:
        """How much more may have moved that way."""
        whole, shown = (total(abs(i) for i in sums if (i < 0) == debit) for sums in (self.sums, self.shown))
        return whole - shown

    def takes(self, line: BankLine) -> bool:
        return bool(self.left) and line.amount <= self.room(line.debit)

    def awaited(self) -> set[Decimal]:
        """Each sum by itself, all that goes one way, or the net: an underwriter may keep its fee back."""
        sums = {*(Counter(self.sums) - Counter(self.shown)), self.room(False), -self.room(True), self.left}
        return set(filter(None, sums)) if self.left else set()


def deal_money(issue: Issue, matches: Iterable[Match]) -> Iterator[DealMoney]:
    """Of the deals that the journal posts: not those in another currency, or paid through a register."""
    if issue.terms.role != "issuer" or issue.terms.is_foreign:
        return
    deals, sums, shown = deals_of(issue), defaultdict[date, list[Decimal]](list), defaultdict(list)
    for deal in (deal for deal in deals if not deal.payment):
        sums[deal.day].append(deal.cash)
    if deals and issue.terms.placement.costs:
        sums[deals[0].day].append(-issue.terms.placement.costs)
    for match in matches:
        shown[DealDay.of(match)].append(signed(match.line))
    for day, own in sums.items():
        yield DealMoney(key := DealDay(issue.id, day), own, shown[key])


def certain(money: DealMoney, lines: Sequence[Match]) -> list[BankLine]:
    """Those of an awaited sum. One that does not look to be about bonds must be within a few days."""
    awaited, day = money.awaited(), money.key.day
    return [
        line
        for line, verdict, *_rest in lines
        if signed(line) in awaited and money.takes(line)
        if is_near(line.day, day) or (verdict == "unmatched" and day < line.day <= day + FURTHEST)
    ]
