"""What is due on one made-up issue, by arithmetic that shares nothing with the program's.

Tax alone is taken from the book, and held to its rate within rounding. The tax tests have a model of their own.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from typing import NamedTuple

ZERO, KOPECK, FACE = Decimal(0), Decimal("0.01"), Decimal(1000)
START, DAYS = date(2025, 5, 21), 91
ENDS = {1: date(2025, 8, 20), 2: date(2025, 11, 19), 3: date(2026, 2, 18)}  # all working days
PUT_DAY, DEMANDED, DEMAND_DAY = date(2025, 8, 25), date(2025, 12, 2), date(2025, 12, 11)
DEPOSITORY, BUDGET = "depository", "budget"  # payees beside the holders
TAX_RATES = {"resident-person": Decimal("0.13"), "foreign-person": Decimal("0.30")}


def half_up(amount, unit=KOPECK):
    return amount.quantize(unit, ROUND_HALF_UP)


def down(amount):
    return amount.quantize(KOPECK, ROUND_DOWN)


@dataclass
class Debt:
    """One payment as it really is. A restore does not change it."""

    key: str
    day: date
    period: int
    days: int
    principal: Decimal
    bonds: dict
    taxed: bool
    outside: bool = False  # paid before the book
    short: bool = False  # we know that the issuer has not sent it all
    missed: bool = False
    late_money: Decimal = ZERO
    covers: str = ""  # of a guarantor's payment, which has `sums` in place of a formula
    sums: dict = field(default_factory=dict)

    @property
    def is_coupon(self):
        return self.key.startswith("coupon")


class Line(NamedTuple):
    who: str
    income: Decimal
    principal: Decimal


class Register(NamedTuple):
    key: str
    kind: str  # approved, void or moved
    lines: list
    already_paid: bool = False


class Due:
    def __init__(self, role, statuses, rate, taxes):
        """`taxes` gives the book's, by payment, payee and whether the register was recorded as already paid."""
        self.role, self.statuses, self._taxes = role, statuses, taxes
        self.rates = dict.fromkeys(ENDS, rate)
        self.debts = {}
        self.registers = []  # those that stand in the book

    def income_per_bond(self, debt):
        return half_up(FACE * self.rates[debt.period] * debt.days / 36500)

    def whole(self, debt):
        return (self.income_per_bond(debt) + debt.principal) * sum(debt.bonds.values())

    def of(self, key):
        return [register for register in self.registers if register.key == key]

    def lines(self, key=None, who=None):
        every = (line for register in self.registers if key in (None, register.key) for line in register.lines)
        return [line for line in every if who in (None, line.who)]

    def gross(self, key, who=None):
        return sum(line.income + line.principal for line in self.lines(key, who))

    def tax(self, key=None, who=None, already_paid=None):
        wanted = key, who, already_paid
        own = (
            tax
            for about, tax in self._taxes().items()
            if all(a in (None, b) for a, b in zip(wanted, about, strict=True))
        )
        return sum(own)

    def flat_tax(self, key, who):
        rate = TAX_RATES.get(self.statuses.get(who), 0) if key in self.debts and self.debts[key].taxed else 0
        return rate * sum(line.income for line in self.lines(key, who))

    def net(self, key, who=None):
        return self.gross(key, who) - self.tax(key, who)

    def through_the_book(self, key=None):
        """The lines of the registers that were not recorded as already paid."""
        return [line for r in self.registers if key in (None, r.key) and not r.already_paid for line in r.lines]

    def paid_outside(self, key, who=None):
        lines = (line for register in self.of(key) if register.already_paid for line in register.lines)
        gross = sum(line.income + line.principal for line in lines if who in (None, line.who))
        return gross - self.tax(key, who, already_paid=True)

    def guarantees(self, key):
        return [debt for debt in self.debts.values() if debt.covers == key and self.of(debt.key)]

    def guaranteed(self, key):
        return sum(self.gross(debt.key) for debt in self.guarantees(key))

    def _payee(self, who):
        return DEPOSITORY if self.role == "issuer" else who

    def target(self, debt):
        """Each payee's income and principal, as a register approved now would leave them."""
        if debt.covers:
            return debt.sums
        sums = defaultdict(lambda: (ZERO, ZERO))
        parts = [(who, self.income_per_bond(debt) * n, debt.principal * n) for who, n in debt.bonds.items()]
        parts += [(who, -i, -p) for other in self.guarantees(debt.key) for who, (i, p) in other.sums.items()]
        for who, income, principal in parts:
            before = sums[self._payee(who)]
            sums[self._payee(who)] = before[0] + income, before[1] + principal
        voided = {line.who for register in self.of(debt.key) if register.kind == "void" for line in register.lines}
        return {who: pair for who, pair in sums.items() if who not in voided}

    def approved(self, key):
        payees = dict.fromkeys(line.who for line in self.lines(key))
        own = {who: self.lines(key, who) for who in payees}
        return {who: (sum(i.income for i in own[who]), sum(i.principal for i in own[who])) for who in payees}

    def is_up_to_date(self, debt):
        def some(sums):
            return {who: pair for who, pair in sums.items() if any(pair)}

        return bool(self.of(debt.key)) and some(self.approved(debt.key)) == some(self.target(debt))

    def claim(self, debt, who):
        """What the issuer has left unpaid on the holder's bonds. Its money covers the coupon first."""
        bonds, own = sum(debt.bonds.values()), debt.bonds[who]
        unpaid = self.whole(debt) - debt.late_money
        principal = min(unpaid, debt.principal * bonds)
        return down((unpaid - principal) * own / bonds), down(principal * own / bonds)

    def _bring_to(self, register, target):
        approved = self.approved(register.key)
        self.registers.append(register)
        for who in approved | target:
            old, new = approved.get(who, (ZERO, ZERO)), target.get(who, (ZERO, ZERO))
            if old != new:
                register.lines.append(Line(who, new[0] - old[0], new[1] - old[1]))

    def approve(self, debt, already_paid=False):
        if debt.covers and not self.of(debt.key):  # a correction of its tax moves nothing more
            self._move(debt, 1)
        self._bring_to(Register(debt.key, "approved", [], already_paid), self.target(debt))

    def _move(self, guarantee, sign):
        changes = [(self._payee(who), -sign * i, -sign * p) for who, (i, p) in guarantee.sums.items()]
        self._shift(self.debts[guarantee.covers], changes)

    def _shift(self, covered, changes):
        if self.of(covered.key):
            target = self.approved(covered.key)
            for who, income, principal in changes:
                before = target.get(who, (ZERO, ZERO))
                target[who] = before[0] + income, before[1] + principal
            self._bring_to(Register(covered.key, "moved", []), target)

    def void(self, key, who):
        lines = [Line(who, -i.income, -i.principal) for i in self.lines(key, who)]
        self.registers.append(Register(key, "void", lines))

    def cancel(self, debt):
        by_hand = [register for register in self.of(debt.key) if register.kind != "moved"]
        own = self.of(debt.key)
        place = max(place for place, register in enumerate(own) if register.kind != "moved")
        gone = own if len(by_hand) == 1 else own[place:]
        self.registers = [register for register in self.registers if not any(register is item for item in gone)]
        if len(by_hand) > 1 and gone[1:]:  # what the guarantor has taken over since stays with it
            self._shift(debt, [(line.who, line.income, line.principal) for item in gone[1:] for line in item.lines])
        if debt.covers and len(by_hand) == 1:
            self._move(debt, -1)
