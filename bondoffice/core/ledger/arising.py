"""One holder's income and tax under one payment, as registers and money follow each other.

More income arises with the money that pays it, and less restates the payment as if it had been right on its day.
Money that comes back and goes again is no new income. Tax that changes alone, after money has gone, is a fact of the
day on which it is refunded or recovered.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_UP, Decimal
from itertools import groupby
from operator import attrgetter

from bondoffice.core.common.money import ZERO, divide, to_kopecks, total
from bondoffice.core.tax.lots import recovered_on

_ALL = Decimal("Infinity")


@dataclass
class Part:
    day: date
    year: int
    income: Decimal = ZERO
    tax: Decimal = ZERO
    planned: bool = False

    @property
    def net(self) -> Decimal:
        return self.income - self.tax


def _whole(amount: Decimal) -> Decimal:
    return amount // 1 + ZERO


def _take_off(parts: Sequence[Part], income: Decimal, tax: Decimal) -> tuple[Decimal, Decimal]:
    """Negative changes, from one year's parts in turn. Returns the rest: a year's tax stays above its refunds."""
    withheld = total(part.tax for part in parts)
    for part in parts:
        less_income, less_tax = max(min(part.income, -income), ZERO), max(min(part.tax, -tax, withheld), ZERO)
        part.income, part.tax = part.income - less_income, part.tax - less_tax
        income, tax, withheld = income + less_income, tax + less_tax, withheld - less_tax
    if not (withheld or any(part.income for part in parts)):
        for part in parts:  # there was nothing to withhold, and so nothing to refund
            part.tax = ZERO
    return income, tax


class Arising:
    """Each register's changes end with a `move`, of nothing if no money went with it."""

    def __init__(self) -> None:
        self.owed = ZERO  # negative for an overpayment
        self.left_on: date | None = None  # when money first left
        self._gone: list[Part] = []
        self._waiting = Part(date.min, date.max.year, planned=True)  # income whose money has not left
        self._untaxed = ZERO  # that has not left either, such as principal
        self._alone: dict[int, Part] = {}  # by year, the tax to recover or, if negative, to refund
        self._spare: list[tuple[date, Decimal]] = []  # what the holder has had beyond their income, oldest first
        self._back = ZERO  # money that is with us again, though its income has arisen
        self._stages = {ZERO: ZERO}  # the tax that goes with so much money, as each register has left it

    @property
    def claimed(self) -> Decimal:
        """Tax that was added after the money had gone, and has not come back."""
        return total(max(part.tax, ZERO) for part in self._alone.values())

    @property
    def parts(self) -> list[Part]:
        waiting = replace(self._waiting, year=self._waiting.day.year)
        # An order may be dated ahead, and a change in its tax cannot come before it.
        alone = (replace(p, day=max((p.day, *(g.day for g in self._gone if g.income)))) for p in self._tax_alone())
        return [part for part in (*self._gone, waiting, *alone) if part.income or part.tax]

    def _tax_alone(self) -> list[Part]:
        return [self._alone[year] for year in sorted(self._alone)]

    def _paid(self, *more: Part) -> tuple[Decimal, Decimal]:
        """The money that has gone as income, and its tax."""
        parts = [part for part in (*self._gone, *more) if part.income]
        return total(part.net for part in parts), total(part.tax for part in parts)

    def _tax_with(self, net: Decimal, stated: Decimal | None) -> Decimal:
        """A part payment pays the registers in turn. Its share is rounded on all that has gone, so no error adds up.

        Two incomes a rouble apart can leave the same money after tax, so the order's own figure settles that rouble.
        """
        (paid, withheld), (whole, due) = self._paid(), self._paid(self._waiting)
        stages = [*(stage for stage in self._stages.items() if stage[0] < whole), (whole, due)]
        low, low_tax = max(stage for stage in stages if stage[0] < paid + net)
        high, high_tax = min(stage for stage in stages if stage[0] >= paid + net)
        share = to_kopecks(max(high_tax - low_tax, ZERO)) * to_kopecks(paid + net - low)
        tax = low_tax + divide(share, to_kopecks(high - low) * 100, 0)
        tax = stated if stated is not None and stated < due and abs(stated - tax) <= 1 else tax
        return max(min(tax - withheld, self._waiting.tax), ZERO)

    def _add_alone(self, tax: Decimal, year: int, day: date) -> None:
        """It is of a year in which the payment has income, though the bank may have paid in another than was meant."""
        years = [part.year for part in self._gone if part.income] or [year]
        year = year if year in years else max(years)
        part = self._alone.setdefault(year, Part(day, year, planned=True))
        part.day, part.tax = day, part.tax + tax

    def _withhold_from_waiting(self, tax: Decimal) -> Decimal:
        """Returns what it cannot bear."""
        waiting = self._waiting
        wanted = waiting.tax + tax
        waiting.tax = max(min(wanted, _whole(waiting.income)), ZERO)
        return wanted - waiting.tax

    def add_income(self, income: Decimal, tax: Decimal, day: date) -> None:
        waiting = self._waiting
        self._stages.update([self._paid(waiting)])
        waiting.day, waiting.income, waiting.tax = day, waiting.income + income, waiting.tax + tax
        self.owed += income - tax
        self.change_tax(ZERO, day.year, day)

    def add_untaxed(self, amount: Decimal) -> None:
        self._untaxed += amount
        self.owed += amount
        if self._untaxed < 0:
            self._spare.append((self.left_on or self._waiting.day, -self._untaxed))
            self._untaxed = ZERO

    def change_tax(self, tax: Decimal, year: int, day: date) -> None:
        """Income of that year which has yet to go takes it up, as far as it can."""
        self.owed -= tax
        if tax:
            self._stages = {ZERO: ZERO} | dict([self._paid()])
        waiting = self._waiting
        waiting.day = max(waiting.day, day)
        if waiting.income > 0 and not any(part.income and part.year == year for part in self._gone):
            tax = self._withhold_from_waiting(tax)
        self._add_alone(tax, year, day)
        if waiting.income > 0 and (alone := self._alone.get(waiting.day.year)):
            alone.tax = self._withhold_from_waiting(alone.tax)
        self._keep_refunds_with_their_tax(day)

    def _withheld_in(self, year: int) -> Decimal:
        return total(part.tax for part in (*self._gone, *self._tax_alone()) if part.year == year)

    def _keep_refunds_with_their_tax(self, day: date) -> None:
        """A December order that the bank pays in January takes its tax along, and so what is refunded of it."""
        for alone in self._tax_alone():
            for year in sorted({part.year for part in self._gone if part.income}):
                if (moved := min(-self._withheld_in(alone.year), self._withheld_in(year))) > 0:
                    alone.tax += moved
                    self._add_alone(-moved, year, day)

    def restate(self, income: Decimal, tax: Decimal, day: date) -> None:
        """Both changes come off the latest parts. Only a record's tax can rise."""
        self.owed += income - tax
        had, paid = [part.net for part in self._gone], self._paid()
        # Should the income be raised again, the money that the holder has kept bears the tax that it bore.
        stages = [*self._stages.items(), paid] if income < 0 else []
        parts = [*self._gone, *self._tax_alone(), self._waiting]
        parts = sorted(parts, key=lambda part: (part.year, part.planned, part.day))[::-1]
        for _year, of_year in groupby(parts, attrgetter("year")):
            income, tax = _take_off(list(of_year), income, tax)
        self._waiting.income += income  # if the guarantor paid more than was due
        if tax > 0 and (latest := next((part for part in parts if part.income), None)):
            latest.tax, tax = latest.tax + tax, ZERO
        freed = [(part.day, was - part.net) for part, was in zip(self._gone, had, strict=True)]
        self._spare = sorted([*(item for item in freed if item[1] > 0), *self._spare], key=lambda item: item[0])
        self._back -= total(amount for _day, amount in freed if amount < 0)
        self._gone = [part for part in self._gone if part.income or part.tax]
        self._add_alone(tax + self._withhold_from_waiting(ZERO), self._gone[-1].year if self._gone else day.year, day)
        whole = self._paid(self._waiting)[0]
        self._stages = {ZERO: ZERO} | dict(stage for stage in stages if stage[0] < whole or stage is paid)

    def move(self, day: date, amount: Decimal, stated: Decimal | None = None) -> None:
        """Money goes to the holder or, if negative, comes back. `stated` is the tax so far, as its order has it."""
        self.owed -= amount
        if amount > 0:
            self.left_on = self.left_on or day
            self._spare.append((day, amount))
        else:
            self._back -= amount
        spare = total(amount for _day, amount in self._spare)
        self._keep_spare(spare - self._back)
        self._back = max(self._back - spare, ZERO)
        self._spare = [(on, left) for on, amount in self._spare if (left := self._pay(on, amount, day, stated))]
        if self.owed <= 0:
            self._close(day)

    def _keep_spare(self, most: Decimal) -> None:
        """The latest goes first."""
        kept = []
        for day, amount in self._spare:
            if most > 0:
                kept.append((day, min(amount, most)))
            most -= amount
        self._spare = kept

    def _pay(self, left_on: date, amount: Decimal, today: date, stated: Decimal | None = None) -> Decimal:
        """Money covers the income first, with that share of its tax, and a refund last. Returns the rest."""
        waiting = self._waiting
        if waiting.income > 0:
            net = min(amount, waiting.net)
            tax = self._tax_with(net, stated) if net < waiting.net else waiting.tax
            part = next((part for part in self._gone if part.income and part.day == left_on), None)
            if part is None:
                self._gone.append(part := Part(left_on, left_on.year))
            part.income, part.tax = part.income + net + tax, part.tax + tax
            waiting.income, waiting.tax, amount = waiting.income - net - tax, waiting.tax - tax, amount - net
        amount, self._untaxed = max(amount - self._untaxed, ZERO), max(self._untaxed - amount, ZERO)
        for alone in self._tax_alone():
            if (refund := _whole(min(amount, -alone.tax))) > 0:
                self._gone.append(Part(max((today, *(part.day for part in self._gone))), alone.year, tax=-refund))
                alone.tax, amount = alone.tax + refund, amount - refund
        return amount

    def _close(self, day: date) -> None:
        """Nothing more will go. What is claimed has been recovered, except for what the holder is overpaid by."""
        self._pay(day, _ALL, day)
        self._back, claimed = ZERO, total(part.tax for part in self._tax_alone())
        left = min(claimed, (-self.owed).quantize(Decimal(1), ROUND_UP) + ZERO)
        for alone in self._tax_alone():
            if (tax := min(alone.tax, claimed - left)) > 0:
                on = max((day, *(part.day for part in self._gone if part.year == alone.year)))
                self._gone.append(Part(recovered_on(on, alone.year), alone.year, tax=tax))
                alone.tax, claimed = alone.tax - tax, claimed - tax
        self._keep_spare(-self.owed - left)
        if not self._spare:
            self._stages = {ZERO: ZERO}
