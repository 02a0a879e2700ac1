"""One holder's money under one payment, told as a story: when each rouble of income arose and of tax was withheld."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal as D
from itertools import pairwise


def roubles(amount):
    return D(amount).quantize(D(1), "ROUND_HALF_UP")


@dataclass(eq=False)
class Approved:
    """A register's line, as the change from the one before. It `speaks` if it gives the status for the year."""

    number: int
    day: date
    year: int
    income: D
    tax: D
    listed: tuple
    speaks: bool
    recorded: bool = False
    restates: bool = False
    is_last: bool = True  # of its register
    principal: D = D(0)  # which bears no tax


@dataclass(eq=False)
class Moved:
    """Money "left" for the holder, "bounced" from their bank, was "repaid" by them or "written off"."""

    kind: str
    day: date
    amount: D
    order: int = 0
    stated: tuple = ()  # the order's sum, and the tax that it names


@dataclass(eq=False)
class Sum:
    day: date
    year: int
    income: D
    tax: D
    planned: bool = False


@dataclass(eq=False)
class Story:
    today: date
    sums: list = field(default_factory=list)
    income: D = D(0)  # approved, and waiting for its money to leave
    tax: D = D(0)  # on that income
    principal: D = D(0)  # waiting too
    first_left: date | None = None
    alone: Counter = field(default_factory=Counter)  # by year: waiting to be recovered or, if negative, refunded
    surplus: list = field(default_factory=list)  # [day, amount] that the holder has beyond their income
    bounced: D = D(0)
    owed: D = D(0)
    marks: dict = field(default_factory=dict)  # net money: its tax, where one register ends and the next begins
    pay_on: date = date.min
    changed_on: date = date.min
    stated: tuple = ()

    def gone(self, waiting=False):
        own = [(item.income, item.tax) for item in self.sums] + [(self.income, self.tax)] * waiting
        return sum(income - tax for income, tax in own if income), sum(tax for income, tax in own if income)

    def share(self, part):
        """The tax on a part payment: read off the line that joins the registers, less what has been withheld."""
        (net, tax), end = self.gone(), self.gone(waiting=True)
        points = sorted({mark: own for mark, own in ({0: 0} | self.marks).items() if mark < end[0]}.items())
        for (x0, y0), (x1, y1) in pairwise([*points, end]):
            if x0 < net + part <= x1:
                y = y0 + roubles(max(y1 - y0, 0) * (net + part - x0) / (x1 - x0))
                y = next((own for own in self.stated if own < end[1] and abs(own - y) <= 1), y)
                return sorted((0, y - tax, self.tax))[1]
        raise AssertionError("more has gone than was approved")

    def approve(self, line):
        if line.recorded and line.income > 0 and line.tax:  # a record's tax is of its own day, whatever its size
            self.approve(replace(line, tax=D(0)))
            line = replace(line, income=D(0), principal=D(0))
        self.owed += line.income - line.tax + line.principal
        self.changed_on = line.day
        if line.income > 0:
            self.pay_on = line.day
        if line.income < 0 or line.restates or (line.recorded and self.sums and not line.income):
            had = self.gone()
            self.restate(line)
            below = {net: tax for net, tax in self.marks.items() if net < self.gone(waiting=True)[0]}
            self.marks = below | dict([had]) if line.income < 0 else {}
        elif line.income > 0:
            self.marks.update([self.gone(waiting=True)])
            self.income, self.tax = self.income + line.income, self.tax + line.tax
        else:
            self.marks = dict([self.gone()]) if line.tax else self.marks
            years = [item.year for item in self.sums if item.income]
            if self.income and line.year not in years:
                self.tax += line.tax
            else:  # the bank may have paid it in another year than was meant
                self.alone[line.year if line.year in years else max(years, default=line.year)] += line.tax
        if self.income and (over := self.tax - min(max(self.tax, 0), self.income // 1)):
            self.tax -= over
            self.alone[max(item.year for item in self.sums if item.income)] += over
        self.take_up(line)
        for one, other in ((2026, 2027), (2027, 2026)):  # no year refunds more than it withheld, or is to withhold
            kept = {year: self.alone[year] + sum(i.tax for i in self.sums if i.year == year) for year in (one, other)}
            coming = self.tax if max(self.pay_on, line.day).year == other else 0
            if (beyond := min(-kept[one], kept[other] + coming)) > 0:
                self.alone.update({one: beyond, other: -beyond})
                if beyond > kept[other]:
                    self.take_up(line)
        self.principal += line.principal
        if self.principal < 0:  # the holder has had it
            self.surplus.append([self.first_left or line.day, -self.principal])
            self.principal = D(0)
        if line.recorded:
            net = line.income - line.tax + line.principal
            self.move(Moved("left" if net > 0 else "repaid", line.day, abs(net)))
        elif line.is_last:
            self.come_to_terms(line.day)

    def take_up(self, line):
        if self.income:  # a payment that has yet to go takes up its year's change, as far as it can
            year = max(self.pay_on, line.day).year
            taken = min(max(self.tax + self.alone[year], 0), self.income // 1) - self.tax
            self.tax, self.alone[year] = self.tax + taken, self.alone[year] - taken

    def restate(self, line):
        """Income comes off the latest sums, and their tax with it."""
        waiting = [Sum(date.max, 9999, self.income, self.tax, True)]
        waiting += [Sum(date.max, year, D(0), tax, True) for year, tax in self.alone.items()]
        had = {item: item.income - item.tax for item in self.sums}
        every = sorted([*self.sums, *waiting], key=lambda item: (item.year, item.day))[::-1]
        income, tax = -line.income, -line.tax
        for item in every:
            of_year = sum(other.tax for other in every if other.year == item.year)
            less_income, less_tax = min(item.income, income), max(min(item.tax, tax, of_year), 0)
            item.income, item.tax, income, tax = (
                item.income - less_income,
                item.tax - less_tax,
                income - less_income,
                tax - less_tax,
            )
        if tax:  # only a record's tax can rise
            next(item for item in every if item.income).tax -= tax
        for year in {item.year for item in every}:
            own = [item for item in every if item.year == year]
            if not sum(item.income for item in own) and not sum(item.tax for item in own):
                for item in own:
                    item.tax = D(0)
        freed = [[item.day, was - item.income + item.tax] for item, was in had.items()]
        self.bounced -= sum(amount for _day, amount in freed if amount < 0)
        self.surplus = sorted([item for item in freed if item[1] > 0] + self.surplus, key=lambda item: item[0])
        self.sums = [item for item in self.sums if item.income or item.tax]
        self.income, self.tax = waiting[0].income, waiting[0].tax
        self.alone = Counter({item.year: item.tax for item in waiting[1:]})
        if self.tax and not self.income:
            self.alone[self.sums[-1].year if self.sums else line.year] += self.tax
            self.tax = D(0)

    def move(self, item):
        if item.kind == "left":
            self.surplus.append([item.day, item.amount])
            self.owed -= item.amount
            self.first_left = self.first_left or item.day
        else:
            self.bounced += item.amount
            self.owed += item.amount
        self.stated = item.stated[1:] if item.amount in item.stated[:1] else ()
        self.come_to_terms(item.day)
        self.stated = ()

    def come_to_terms(self, today):
        while self.bounced and self.surplus:
            part = min(self.bounced, self.surplus[-1][1])
            self.bounced, self.surplus[-1][1] = self.bounced - part, self.surplus[-1][1] - part
            self.surplus = [item for item in self.surplus if item[1]]
        self.surplus = [[day, left] for day, amount in self.surplus if (left := self.pay(day, amount, today))]
        if self.owed <= 0:  # so whatever was waiting is paid out of the tax that was to be recovered
            self.pay(today, D("Infinity"), today)
            self.bounced, claims = D(0), sum(self.alone.values())
            recovered = max(claims - math.ceil(-self.owed), 0)
            for year in sorted(self.alone):
                if part := min(self.alone[year], recovered):
                    on = max([today, *(item.day for item in self.sums if item.year == year)])
                    self.sums.append(Sum(min(on, date(year, 12, 31)), year, D(0), part))
                    self.alone[year], recovered, claims = self.alone[year] - part, recovered - part, claims - part
            room = max(-self.owed - claims, 0)
            for item in self.surplus:
                item[1], room = min(item[1], room), max(room - item[1], 0)
            if not any(amount for _day, amount in self.surplus):
                self.marks = {}

    def pay(self, day, amount, today):
        """Returns what is left of the money. A part of a payment bears that part of its tax."""
        net = self.income - self.tax
        if self.income and amount:
            part = min(amount, net)
            tax = self.share(part) if part < net else self.tax
            if not (same_day := [item for item in self.sums if item.income and item.day == day]):
                self.sums += (same_day := [Sum(day, day.year, D(0), D(0))])
            same_day[0].income += part + tax
            same_day[0].tax += tax
            self.income, self.tax, amount = self.income - part - tax, self.tax - tax, amount - part
        repaid = min(amount, self.principal)
        self.principal, amount = self.principal - repaid, amount - repaid
        for year in sorted(self.alone):
            if part := min(amount, max(-self.alone[year], 0)) // 1:
                on = max([today, *(item.day for item in self.sums)])
                self.sums.append(Sum(on, year, D(0), -part))
                self.alone[year], amount = self.alone[year] + part, amount - part
        return amount

    def told(self):
        day = max(self.pay_on, self.today)
        later = max(self.changed_on, self.today, *(item.day for item in self.sums if item.income))
        waiting = [Sum(day, day.year, self.income, self.tax, True)] if self.income else []
        waiting += [Sum(later, year, D(0), tax, True) for year, tax in sorted(self.alone.items()) if tax]
        return [*self.sums, *waiting]


def owed_after(events):
    owed = D(0)
    for item in events:
        if isinstance(item, Moved):
            owed += -item.amount if item.kind == "left" else item.amount
        elif not item.recorded:
            owed += item.income - item.tax + item.principal
    return owed


@dataclass(eq=False)
class Account:
    payment: object
    who: object
    events: list = field(default_factory=list)

    @property
    def lines(self):
        return [item for item in self.events if isinstance(item, Approved)]

    @property
    def income(self):
        return sum(item.income for item in self.lines)

    @property
    def principal(self):
        return sum(item.principal for item in self.lines)

    @property
    def tax(self):
        return sum(item.tax for item in self.lines)

    def standing(self):
        """Nothing is written off beyond what the holder is overpaid by."""
        over = max(-owed_after(item for item in self.events if getattr(item, "kind", "") != "written off"), 0)
        for item in self.events:
            if getattr(item, "kind", "") != "written off":
                yield item
            elif part := min(item.amount, over):
                over -= part
                yield Moved("repaid", item.day, part)

    @property
    def owed(self):
        return owed_after(self.standing())

    def owed_with(self, with_bank):
        """In the ledger a write-off stands only against money that has reached the holder."""
        others = [item for item in self.events if getattr(item, "kind", "") != "written off"]
        owed = owed_after(others)
        return owed + min(owed_after(self.events) - owed, max(-owed - with_bank, 0))

    def in_order(self):
        """Money follows the registers that it was made after, by its day. A return counts from its day's start."""
        places, sent, found, days = [], {}, [], [line.day for line in self.lines]
        for item in self.standing():
            if isinstance(item, Approved):
                places.append(item.day)
                found.append(((len(places), date.min, 0), item))
                continue
            place = sent.setdefault(item.order, len(places)) if item.kind == "left" and item.order else len(places)
            while item.kind == "bounced" and place > sent[item.order] and places[place - 1] >= item.day:
                place -= 1
            while item.kind == "bounced" and place < len(days) and days[place] < item.day:  # a record of an earlier day
                place += 1
            found.append(((place, item.day, item.order, item.kind == "bounced"), item))
        return [item for _key, item in sorted(found, key=lambda pair: pair[0])]

    def sums(self, today):
        story = Story(today)
        for item in self.in_order():
            (story.approve if isinstance(item, Approved) else story.move)(item)
        return story.told()
