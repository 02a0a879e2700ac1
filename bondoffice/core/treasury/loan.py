"""One issue as its issuer's loan: the position on a day, and what moved or will move between two."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from bondoffice.core.common.money import ZERO, percent_of, rounded, total
from bondoffice.core.life.deals import Deal, deals_of
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import coupon_key
from bondoffice.core.market.series import BeforeHistory
from bondoffice.core.market.workdays import DAY
from bondoffice.core.schedule.periods import Period

_CLOSE_ENOUGH = 1e-13


class Flow(NamedTuple):
    """Cash that the issuer pays or, if negative, raises."""

    day: date
    amount: Decimal


class Position(NamedTuple):
    """At a day's end, in the issue's currency. The rates are in per cent a year."""

    outstanding: int = 0
    debt: Decimal = ZERO
    accrued: Decimal = ZERO
    rate: Decimal | None = None
    short_term: Decimal = ZERO
    short_term_with_puts: Decimal = ZERO
    effective_rate: Decimal | None = None
    carrying: Decimal = ZERO
    estimate: bool = False  # of the effective rate and the carrying amount


class Budget(NamedTuple):
    """`interest` is accrued in the span, and the rest is paid in it. `puts` may be called for on top of that."""

    interest: Decimal = ZERO
    coupons: Decimal = ZERO
    principal: Decimal = ZERO
    purchases: Decimal = ZERO
    puts: Decimal = ZERO
    estimate: bool = False


class Movement(NamedTuple):
    """The debt at face: opening + placed − repaid − bought + resold = closing. Repaid is what fell due."""

    opening: Decimal
    placed: Decimal
    repaid: Decimal
    bought: Decimal
    resold: Decimal
    closing: Decimal


class InterestMovement(NamedTuple):
    """opening + accrued + in_deals − fell_due = closing."""

    opening: Decimal
    accrued: Decimal
    in_deals: Decimal
    fell_due: Decimal
    closing: Decimal


class Maturing(NamedTuple):
    """`with_puts` is the principal if the next put takes every bond."""

    principal: Decimal = ZERO
    with_puts: Decimal = ZERO
    coupons: Decimal = ZERO
    estimate: bool = False


def present_value(flows: Sequence[Flow], rate: float, day: date) -> float:
    return sum(float(amount) * float((1 + rate) ** ((day - on).days / 365)) for on, amount in flows)


def effective_rate(flows: Sequence[Flow]) -> float | None:
    """At which they are worth nothing in all, by Newton's method. None if there is no such rate."""
    years = [((on - flows[0].day).days / 365, float(amount)) for on, amount in flows]
    rate = 0.1
    for _step in range(100):
        values = [(time, amount * (1 + rate) ** -time) for time, amount in years]
        if not (slope := sum(-time * value for time, value in values) / (1 + rate)):
            return None
        step = sum(value for _time, value in values) / slope
        rate = min(max(rate - step, (rate - 1) / 2), 2 * rate + 1)
        if abs(step) < _CLOSE_ENOUGH:
            return rate
    return None


class Loan:
    """`issue` is projected, and `known` is the same as the book has it, which says what is only an estimate."""

    def __init__(self, issue: Issue, known: Issue) -> None:
        self.issue, self.known, self.periods = issue, known, issue.schedule.periods
        self._ends = [period.end for period in self.periods]
        self._accrued: dict[date, Decimal] = {}  # one span's closing is the next one's opening

    @cached_property
    def deals(self) -> list[Deal]:
        return deals_of(self.issue)

    @cached_property
    def _paid_on(self) -> list[int]:
        """The bonds that each period's payment is for."""
        bonds = {payment.key: payment.bonds for payment in self.issue.payments}
        return [bonds[coupon_key(period.number)] for period in self.periods]

    @cached_property
    def _by_payment_date(self) -> tuple[list[date], list[tuple[Period, int]]]:
        payments = sorted(zip(self.periods, self._paid_on, strict=True), key=lambda item: item[0].payment_date)
        return [period.payment_date for period, _bonds in payments], payments

    def is_estimate(self, period: Period) -> bool:
        return self.known.schedule.periods[period.number - 1].status != "final"

    def running(self, day: date) -> Period | None:
        """The period that has begun and not yet ended."""
        place = bisect_right(self._ends, day)
        return self.periods[place] if day >= self.issue.terms.start and place < len(self.periods) else None

    def debt(self, day: date) -> Decimal:
        return self.issue.face_outstanding(day)

    def accrued(self, day: date) -> Decimal:
        period = self.running(day)
        if period is None or period.coupon is None:
            return ZERO
        if day not in self._accrued:
            self._accrued[day] = self.issue.schedule.accrued(day) * self.issue.bonds_outstanding(day)
        return self._accrued[day]

    def rate(self, day: date) -> Decimal | None:
        period = self.running(day)
        if period is None or period.coupon is None:
            return None
        if parts := self.issue.schedule.parts(period, max(day, period.start + DAY)):
            return rounded(parts[-1].stretch.rate, 4).normalize() + ZERO
        return rounded(period.coupon * 36_500 / (period.face * period.days))

    def flows(self, day: date) -> list[Flow]:
        """As they stand on that day: its deals so far, and the rest of the schedule on the bonds then outstanding."""
        bonds, deals = self.issue.bonds_outstanding(day), [deal for deal in self.deals if deal.day <= day]
        found = [Flow(deal.day, -deal.cash) for deal in deals]
        found += [Flow(deal.day, self.costs(deal.day)) for deal in deals[:1]]
        for period, paid_on in zip(self.periods, self._paid_on, strict=True):
            amount = (period.income or ZERO) + period.principal
            found.append(Flow(period.end, amount * (bonds if period.end > day else paid_on)))
        last = self.periods[-1]  # a perpetual is taken as repaid with its last listed period
        found.append(Flow(last.end, (last.face - last.principal) * bonds))
        return sorted(flow for flow in found if flow.amount)

    def costs(self, day: date) -> Decimal:
        terms = self.issue.terms
        if not (terms.is_foreign and terms.placement.costs):
            return terms.placement.costs
        return rounded(terms.placement.costs / self.issue.reference.named(terms.currency.lower()).on(day))

    def puts(self, first: date, last: date, today: date) -> Iterator[Flow]:
        """What the holders may yet ask for, if all of them tender. What is known to be bought is a deal."""
        for offer in self.issue.offers.values():
            if offer.kind == "put" and first <= offer.purchase <= last and offer.is_open(today):
                face, accrued, *_rest = self.issue.schedule.leaving(offer.purchase)
                each = percent_of(face, offer.price) + (accrued or ZERO)
                yield Flow(offer.purchase, each * self.issue.bonds_outstanding(offer.purchase))

    def next_put(self, day: date) -> date | None:
        offers = self.issue.offers.values()
        return min((offer.purchase for offer in offers if offer.kind == "put" and offer.purchase > day), default=None)

    def short_term(self, day: date) -> tuple[Decimal, Decimal]:
        """The principal due within 12 months: by the schedule, and if a put in them takes every bond."""
        horizon, bonds = day + relativedelta(years=1), self.issue.bonds_outstanding(day)
        scheduled = total(period.principal for period, _bonds in self.ended(day + DAY, horizon)) * bonds
        return scheduled, self.debt(day) if (self.next_put(day) or date.max) <= horizon else scheduled

    def _amortised(self, day: date) -> tuple[float, float] | None:
        """The effective rate and the carrying amount. They need every coupon, and the costs in the same currency."""
        if all(period.coupon is not None for period in self.periods):
            with suppress(BeforeHistory, OverflowError, ZeroDivisionError):
                flows = self.flows(day)
                if (rate := effective_rate(flows)) is not None:
                    return rate, present_value([flow for flow in flows if flow.day > day], rate, day)
        return None

    def position(self, day: date) -> Position:
        bonds = self.issue.bonds_outstanding(day)
        if not bonds or self.running(day) is None:
            return Position(bonds, self.debt(day), carrying=self.debt(day))
        debt = self.debt(day)
        rate, carrying = self._amortised(day) or (None, None)
        return Position(
            *(bonds, debt, self.accrued(day), self.rate(day), *self.short_term(day)),
            effective_rate=None if rate is None else rounded(Decimal(rate) * 100, 4),
            carrying=debt if carrying is None else rounded(Decimal(carrying), 0) + ZERO,
            estimate=any(map(self.is_estimate, self.periods)),
        )

    def interest_movement(self, first: date, last: date) -> InterestMovement:
        fell_due = total((period.income or ZERO) * bonds for period, bonds in self.ended(first, last))
        in_deals = total(deal.accrued * deal.added for deal in self.deals if first <= deal.day <= last)
        opening, closing = self.accrued(first - DAY), self.accrued(last)
        return InterestMovement(opening, closing - opening + fell_due - in_deals, in_deals, fell_due, closing)

    def movement(self, first: date, last: date) -> Movement:
        deals = [deal for deal in self.deals if first <= deal.day <= last]
        placed, bought, resold = (
            total(deal.face * deal.bonds for deal in deals if deal.kind == kind)
            for kind in ("placed", "bought", "resold")
        )
        opening, closing = self.debt(first - DAY), self.debt(last)
        return Movement(opening, placed, opening + placed - bought + resold - closing, bought, resold, closing)

    def ended(self, first: date, last: date) -> list[tuple[Period, int]]:
        """The periods that end in a span, each with the bonds that it pays on."""
        part = slice(bisect_left(self._ends, first), bisect_right(self._ends, last))
        return list(zip(self.periods[part], self._paid_on[part], strict=True))

    def paid(self, first: date, last: date) -> list[tuple[Period, int]]:
        """The same, by the day of payment."""
        days, payments = self._by_payment_date
        return payments[bisect_left(days, first) : bisect_right(days, last)]

    def _touched(self, first: date, last: date) -> list[Period]:
        """Those that accrue or are paid in a span."""
        if last < self.issue.terms.start:
            return []
        accruing = self.periods[bisect_left(self._ends, first) : bisect_left(self._ends, last) + 1]
        return [*accruing, *(period for period, _bonds in self.paid(first, last))]

    def is_estimated(self, first: date, last: date) -> bool:
        """A floater's accrued interest may be final before its coupon is."""
        running = self.running(last)
        guessed = [period for period in self._touched(first, last) if self.is_estimate(period)]
        if running and guessed == [running] and self.known.schedule.periods[running.number - 1].coupon is not None:
            return self.known.schedule.accrual(last).estimate
        return bool(guessed)

    def lacks_rate(self, first: date, last: date) -> bool:
        """Whether some interest of the span cannot even be estimated."""
        return any(period.coupon is None for period in self._touched(first, last))

    def outlives_schedule(self, day: date) -> bool:
        """A perpetual, past the periods that its terms list."""
        return self.issue.schedule.is_open_ended and day > self._ends[-1]

    def budget(self, first: date, last: date, today: date) -> Budget:
        paid = self.paid(first, last)
        return Budget(
            self.interest_movement(first, last).accrued,
            total((period.income or ZERO) * bonds for period, bonds in paid),
            total(period.principal * bonds for period, bonds in paid),
            total(-deal.cash for deal in self.deals if deal.kind == "bought" and first <= deal.day <= last),
            total(flow.amount for flow in self.puts(first, last, today)),
            self.is_estimated(first, last),
        )

    def maturities(self, day: date) -> dict[int | None, Maturing]:
        """That day's debt and its coupons, by the year of each period's end. None has what is never repaid."""
        bonds, put = self.issue.bonds_outstanding(day), self.next_put(day) or date.max
        found: dict[int | None, Maturing] = {}

        def add(year: int | None, more: Maturing) -> None:
            had = found.get(year, Maturing())
            found[year] = Maturing(had[0] + more[0], had[1] + more[1], had[2] + more[2], had[3] or more[3])

        rest = self.debt(day)
        for year, run in groupby(self.periods[bisect_right(self._ends, day) :] if bonds else (), lambda p: p.end.year):
            own = list(run)
            principal, coupons = total(p.principal for p in own) * bonds, total(p.income or ZERO for p in own) * bonds
            add(year, Maturing(principal, ZERO, coupons, any(map(self.is_estimate, own))))
            add(min(year, put.year), Maturing(with_puts=principal))
            rest -= principal
        if rest:
            add(None, Maturing(rest))
            add(None if put == date.max else put.year, Maturing(with_puts=rest))
        return found
