"""The law of withholding, written apart from the program and importing nothing of it."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal as D
from typing import NamedTuple

from tests.tax_model.account import Account, Approved, roubles

LOWER, UPPER, TRADED, COMPANIES = (f"1821010{part}011000110" for part in ("2010", "2180", "2070", "1030"))
THRESHOLD = 2_400_000
RESIDENT, AWAY, COMPANY, ABROAD = "resident-person", "foreign-person", "resident-company", "foreign-company"


def bands(status, income):
    """{rate: (income, tax)}. The year's tax is rounded once, so the top band takes the odd rouble."""
    name, own_rate = status
    if name == RESIDENT and own_rate is None:
        below = min(income, THRESHOLD)
        found = {13: (below, roubles(below * D("0.13")))}
        return found | ({15: (income - below, roubles((income - below) * D("0.15")))} if income > below else {})
    rate = {AWAY: 30, COMPANY: 0}[name] if own_rate is None else own_rate
    return {rate: (income, roubles(income * D(rate) / 100))}


def tax_on(status, income):
    return sum(tax for _income, tax in bands(status, income).values())


def profit_tax(payment, status, income):
    """A company's is on each payment, under that payment's list. Its own rate is a treaty's."""
    name, own_rate = status
    return roubles(income * {ABROAD: payment.company_rate if own_rate is None else own_rate, COMPANY: 0}[name] / 100)


def within(amount, least, most):
    return max(min(amount, most), least)


class Row(NamedTuple):
    """A sum of one band. A negative `tax` is a refund."""

    who: object
    day: date
    year: int
    rate: int
    kbk: str
    income: D
    due: D
    tax: D
    is_foreign: bool = False  # of a company


class Law:
    def __init__(self):
        self.accounts, self.openings, self.mended, self.today, self.count = {}, {}, {}, date.min, 0
        self.order = {}  # of the payments

    def account(self, payment, who):
        return self.accounts.setdefault((payment, who), Account(payment, who))

    def of(self, who):
        return [account for account in self.accounts.values() if account.who is who and account.lines]

    def sums(self, who, year):
        """(Account, sum) by date, and within a day as their payments were first approved."""
        found = [(own, item) for own in self.of(who) for item in own.sums(self.today) if item.year == year]
        return sorted(found, key=lambda pair: (pair[1].day, self.order[pair[0].payment]))

    def as_mended(self, who, year, status):
        return self.mended.get((who, year), {}).get(status[0], status)

    def status(self, who, year):
        said = []
        for account in {account for account, _sum in self.sums(who, year)}:
            said += [(line.number, line.listed) for line in account.lines if line.speaks]
        return self.as_mended(who, year, max(said)[1]) if said else None

    def mend(self, who, year, name):
        listed = {account.lines[-1].listed[0] for account, _sum in self.sums(who, year)}
        mended = self.mended.setdefault((who, year), {})
        mended.update(dict.fromkeys({name, *listed}, (name, None)))
        del mended[name]  # a list that agrees with the card may still give an own rate

    def totals(self, who, year, keep=lambda account, item: True):
        income, tax = self.openings.get((who, year), (D(0), D(0)))
        own = [item for account, item in self.sums(who, year) if keep(account, item)]
        return income + sum(item.income for item in own), tax + sum(item.tax for item in own)

    def short(self, who, year, status, more=0, keep=lambda account, item: True):
        income, tax = self.totals(who, year, keep)
        return tax_on(status, income + more) - tax

    def difference(self, who, year):
        status = None if who.tax_status == ABROAD else self.status(who, year)
        return self.short(who, year, status) if status else 0

    def add(self, account, day, income, tax, listed, speaks=False, recorded=False, year=None):
        self.count += 1
        line = Approved(self.count, day, year or day.year, income, tax, listed, speaks, recorded)
        line.principal = income * account.payment.face // account.payment.coupon
        account.events.append(line)
        return account, line

    def approve(self, account, income, listed, day, recorded):
        """The list gives the holder `income` in all. Returns the lines that this adds."""
        self.order.setdefault(account.payment, len(self.order))
        who, more, lines = account.who, income - account.income, account.lines
        speaks = bool(income) and (not account.income or lines[-1].listed != listed)
        if not (more or speaks):
            return []
        listed = listed if income else lines[-1].listed
        if who.tax_status == ABROAD:
            return self.approve_company(account, income, listed, speaks, day, recorded)
        if account.income:
            return self.correct(account, more, listed, speaks, day, recorded)
        status = self.as_mended(who, day.year, listed)
        is_past = recorded and account.payment.is_new
        tax = within(
            self.short(who, day.year, status, more, lambda _a, it: it.day <= day or not recorded), 0, more // 1
        )
        added = [self.add(account, day, more, tax, listed, speaks, recorded)]
        return added + (self.reckon_later(who, day) if is_past and status[0] != COMPANY else [])

    def approve_company(self, account, income, listed, speaks, day, recorded):
        """The same three steps as in correcting a person's, but no other payment bears on them."""

        def step(whole, status, year=None):
            tax = profit_tax(account.payment, status, whole) - account.tax
            added.append(self.add(account, day, whole - account.income, tax, status, False, recorded, year))

        added = []
        if income < account.income or (recorded and 0 < account.income < income):
            step(income, account.lines[-1].listed)
        if speaks and account.income:
            step(account.income, listed, max(item.year for item in account.sums(self.today) if item.income))
        if income > account.income:
            step(income, listed)
        for _account, line in added[:-1]:
            line.is_last = False
        return added

    def correct(self, account, more, listed, speaks, day, recorded):
        """Less income restates the payment, another status settles its year, and more income is a new payment."""
        who, added, was = account.who, [], account.lines[-1].listed
        year = max(item.year for item in account.sums(self.today) if item.income)
        if more < 0 or (more and recorded):
            tax = self.restated(account, account.income + more, recorded)
            added.append(self.add(account, day, more, tax, was, False, recorded))
        if speaks:
            year = max(item.year for item in account.sums(self.today) if item.income)
            own = [item for item in account.sums(self.today) if item.year == year]
            income, tax = sum(item.income for item in own), sum(item.tax for item in own)
            change = within(self.short(who, year, self.as_mended(who, year, listed)), -tax, income // 1 - tax)
            added.append(self.add(account, day, D(0), change, listed, True, recorded, year))
            added[-1][1].restates = COMPANY in (was[0], listed[0]) and change < 0
        if more > 0 and not recorded:
            status = self.as_mended(who, day.year, listed)
            status = status if speaks else self.status(who, day.year) or status
            tax = within(self.short(who, day.year, status, more), 0, more // 1)
            added.append(self.add(account, day, more, tax, listed))
        for _account, line in added[:-1]:
            line.is_last = False
        return added

    def restated(self, account, income, may_rise):
        """The change in its tax, had the payment been of that income from the start."""
        who = account.who
        own = [
            (it, year, place)
            for year in (2026, 2027)
            for place, (a, it) in enumerate(self.sums(who, year))
            if a is account
        ]
        last = [item for item, *_where in own if item.income][-1]
        for index, (item, year, place) in enumerate(own):
            if not item.income or (income > item.income and item is not last):
                income -= item.income
                continue
            earlier = [it for _other, it in self.sums(who, year)[:place]]
            opening = self.openings.get((who, year), (0, 0))
            due = tax_on(self.status(who, year), opening[0] + sum(it.income for it in earlier) + income)
            right = within(due - opening[1] - sum(it.tax for it in earlier), 0, income // 1)
            later = [it for it, *_where in own[index + 1 :]]
            had = item.tax + sum(it.tax for it in later if not it.income and it.year == year)
            change = (right if may_rise else within(had, 0, right)) - item.tax - sum(it.tax for it in later)
            return change if may_rise else min(change, 0)
        raise AssertionError("there is no income to restate")

    def reckon_later(self, who, day):
        added, status = [], self.status(who, day.year)
        for account in dict.fromkeys(account for account, item in self.sums(who, day.year) if item.day > day):
            lines = [
                line for other in self.accounts.values() if other.payment is account.payment for line in other.lines
            ]
            own = [item for item in account.sums(self.today) if item.year == day.year]
            recorded = all(line.recorded for line in lines)
            if not (recorded or all(item.planned for item in own)):
                continue
            place = (own[-1].day, self.order[account.payment])
            short = self.short(who, day.year, status, 0, lambda a, it, p=place: (it.day, self.order[a.payment]) <= p)
            had = sum(item.tax for item in own)
            if tax := within(short, -had, sum(item.income for item in own) // 1 - had):
                added.append(
                    self.add(account, own[-1].day, D(0), tax, account.lines[-1].listed, False, recorded, day.year)
                )
        return added

    def settlement(self, who, year):
        """{account: change in tax}, from the latest payment back."""
        left, found, sums = self.difference(who, year), {}, self.sums(who, year)
        for account in dict.fromkeys(account for account, _sum in reversed(sums)):
            own = [item for other, item in sums if other is account]
            tax, income = sum(item.tax for item in own), sum(item.income for item in own)
            if part := within(left, -tax, income // 1 - tax):
                found[account], left = part, left - part
        return found

    def rows(self, who, year):
        """What has happened, without what is planned."""
        sums = [(account, item) for account, item in self.sums(who, year) if not item.planned]
        if who.tax_status == ABROAD:
            for account, item in sums:
                status = account.lines[-1].listed
                rate, due = (profit_tax(account.payment, status, income) for income in (D(100), item.income))
                yield Row(who, item.day, year, int(rate), COMPANIES, item.income, due, item.tax, status[0] == ABROAD)
            return
        status = self.status(who, year)
        income, tax = self.openings.get((who, year), (D(0), D(0)))
        # What was withheld before the book was also reported as calculated. The book's figures make up any gap.
        withheld = Counter(self.share(bands(status, income), Counter(), tax)) if sums else Counter()
        calculated, of_payment = Counter(withheld), defaultdict(Counter)
        to_come = Counter()
        for account, item in self.sums(who, year):
            to_come[account] += item.income
        for account, item in sums:
            to_come[account] -= item.income
            before, after = bands(status, income), bands(status, income + item.income)
            income += item.income
            # A part bears its share of its payment's tax, which may be more than the lower band holds.
            reached = bands(status, income + to_come[account]) if item.tax > 0 else after
            after = dict.fromkeys(reached, (0, 0)) | after
            shares = (
                self.share(reached, withheld, item.tax) if item.tax >= 0 else self.refund(of_payment[account], item.tax)
            )
            withheld.update(shares)
            of_payment[account].update(shares)
            for rate, (so_far, whole) in after.items():
                due = max(whole - calculated[rate], 0) if item.income else 0
                calculated[rate] += due
                kbk = TRADED if account.payment.traded else UPPER if rate == 15 and len(after) > 1 else LOWER
                if rate or shares[rate]:
                    yield Row(who, item.day, year, rate, kbk, so_far - before.get(rate, (0,))[0], due, shares[rate])

    @staticmethod
    def share(due, withheld, tax):
        """Lower bands get their due, and the top one the rest."""
        lower = within(due[13][1] - withheld[13], 0, tax) if len(due) > 1 else 0
        return Counter({13: lower} | {max(due): tax - lower})

    @staticmethod
    def refund(withheld, tax):
        """It comes off what that payment withheld, from the top band down."""
        shares = Counter()
        for rate in sorted(withheld, reverse=True):
            shares[rate] = max(tax, -withheld[rate])
            tax -= shares[rate]
        assert not tax, "more was refunded than withheld"
        return shares
