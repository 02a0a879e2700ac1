"""Random made-up tax years against a model of what left the bank. BONDOFFICE_TAX_BOOKS sets their number.

Income near the threshold is here paid in the order of approval, and never lowered: test_tax_corrections.py has those.
"""

import os
import random
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal as D
from types import SimpleNamespace

import pytest
from lxml import etree

from bondoffice.core.parties.banking import Banking
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.services.book.settings import save_settings, settings
from bondoffice.services.duties import agenda
from bondoffice.services.ledger import money_in
from bondoffice.services.ledger.coverage import Query
from bondoffice.services.registers import overpayments
from bondoffice.services.tax import tax_filings, tax_year
from tests.office import B, Office, debit, returned
from tests.tax_year import AWAY, FOREIGN, MISLISTED, OURS, RICH, SMALL, person

LOWER, UPPER, TRADED, COMPANIES = (f"1821010{part}011000110" for part in ("2010", "2180", "2070", "1030"))
DUTIES = ("tax-notice", "personal-tax", "company-tax", "excess-tax")
COUPON, BONDS, THRESHOLD, CODES = D("29.92"), 80_000, 2_400_000, {TRADED: "3023"}
ABROAD = FOREIGN._replace(inn="9909000004")
RICHER, HIDDEN = person(906, "Пробный Олег Ильич", 1), person(907, "Скрытый Лев Ильич", 1, "undisclosed")
MOST = {RICH: 30_000, RICHER: 20_000, SMALL: 200, MISLISTED: 900, AWAY: 900, HIDDEN: 900, ABROAD: 900}
FLAT = {"foreign-person": 30, "undisclosed": 30, "foreign-company": 25}


def roubles(amount):
    return D(amount).quantize(D(1), "ROUND_HALF_UP")


def scale(income):
    return roubles(D("0.13") * income + D("0.02") * max(income - THRESHOLD, 0))


def kept(line):
    return sum(tax for _day, _income, tax in line.lots) - sum(amount for _day, amount in line.refunds)


class Book:
    def __init__(self, desk, seed):
        self.desk, self.random, self.lines, self.told, self.bounced = desk, random.Random(seed), [], {}, []
        self.coupons, self.status = defaultdict(list), {w: w.tax_status for w in MOST} | {MISLISTED: "foreign-person"}
        for number in range(self.random.choice((2, 3))):
            start = date(2025, 12, self.random.randint(15, 26)) - timedelta(28 * self.random.randint(0, 1))
            more = {"series": f"0{number + 1}", "quantity": BONDS, "traded": number == 1, "count": 6}
            self.office = Office(desk, (), start=str(start), tax_agent=True, **more)
            for payment in self.office.issue.payments[:4]:
                self.coupons[payment.payable_on].append((self.office, payment.key))
        save_settings(desk, OURS)
        save_settings(desk, replace(settings(desk, Banking), currency_code="00000"))

    def on(self, day):
        self.desk.today = self.today = day
        self.desk.forget()

    def approve(self, office, key):
        own = [line for line in self.lines if (line.office, line.key) == (office, key)]
        listed = [line.who._replace(quantity=line.bonds, tax_status=line.status) for line in own]
        office.list(*listed, B._replace(quantity=BONDS - sum(line.bonds for line in own)), key=key)
        office.approve(key)

    def assess(self, line):
        """What approval does to a line. A resident's tax is the year's, less that of their other lines."""
        was, line.income = line.income, line.bonds * COUPON
        own = [o for o in self.lines if (o.who, o.status, o.year) == (line.who, line.status, line.year)]
        if line.status in FLAT:
            line.tax = roubles(line.income * FLAT[line.status] / 100)
        else:
            line.tax = max(scale(sum(o.income for o in own)) - sum(o.tax for o in own if o is not line), 0)
        if line.lots and line.income < was:
            line.lots[0][1] -= was - line.income
            line.lots[0][2] -= kept(line) - line.tax

    def coupon(self, office, key, may_hold):
        for who, most in MOST.items():
            line = SimpleNamespace(office=office, key=key, who=who, status=self.status[who], year=2026, held=False)
            vars(line).update(bonds=self.random.randint(most // 4, most), income=0, tax=0, lots=[], refunds=[])
            self.lines.append(line)
        self.approve(office, key)
        money_in.record_money_in(self.desk, office.issue, office.issue.payment(key), self.today, BONDS * COUPON)
        for line in self.lines[-len(MOST) :]:
            self.assess(line)
            if may_hold and self.random.random() < 0.12:
                office.hold(line.who, "A question about the account")
                line.held = True
            if any(other.held and other.who == line.who for other in self.lines):  # a hold is on all their money
                for own in (other for other in self.lines if other.who == line.who):
                    own.held = True

    def send(self, with_tax=False):
        if sent := self.office.export(str(self.today), with_tax=with_tax):
            self.office.load(*(debit(order, f"{self.today:%d.%m.%Y}") for order in sent))
        for line in (line for line in self.lines if not line.held and line.who not in self.bounced):
            more, tax = line.income - sum(lot[1] for lot in line.lots), line.tax - kept(line)
            if more:
                line.year = line.year if line.lots else self.today.year
                line.lots.append([self.today, more, tax])
            elif tax < 0:
                line.refunds.append((self.today, -tax))
        return sent

    def bounce(self, sent, who):
        if len(own := [order for order in sent if order.payee.inn == who.inn]) == 1 and self.random.random() < 0.4:
            self.office.load(returned(own[0], f"{self.today:%d.%m.%Y}", Номер=7000 + own[0].number))
            self.bounced.append(who)

    def release(self, *whom):
        for who in whom if self.lines else ():
            self.office.set_account(who)
            if any(line.held and line.who == who for line in self.lines):
                self.office.release(who)
        self.bounced = [who for who in self.bounced if who not in whom]
        for line in self.lines:
            line.held = line.held and line.who not in whom

    def correct_list(self, line):
        change = self.random.choice((-1, 1)) * self.random.randint(1, line.bonds // 3 + 1)
        if (
            (line.who in (RICH, RICHER) and change < 0)
            or line.refunds
            or len(line.lots) > 1
            or line.who in self.bounced
        ):
            return
        line.bonds += change
        self.approve(line.office, line.key)
        self.assess(line)
        if change > 0 or line.lots:
            overpayments.record_refund(*line.office.line(B if change > 0 else line.who, line.key), self.today)

    def correct_status(self):
        self.status[MISLISTED] = "resident-person"
        for line in (line for line in self.lines if line.who is MISLISTED and line.status in FLAT):
            line.status = "resident-person"
            self.approve(line.office, line.key)
            self.assess(line)

    def parts(self, year):
        """(line, day, rate, КБК, income, tax), with a resident's income split in the order it was paid."""
        so_far = Counter()
        lots = [(line, *lot) for line in self.lines for lot in line.lots if lot[0].year == year]
        for line, day, income, tax in sorted(lots, key=lambda lot: lot[1]):
            lower, upper = (TRADED, TRADED) if line.office.changes["traded"] else (LOWER, UPPER)
            if line.status in FLAT:
                yield line, day, FLAT[line.status], COMPANIES if line.who is ABROAD else lower, income, tax
                continue
            below = min(income, max(THRESHOLD - so_far[line.who], 0))
            so_far[line.who] += income
            above = roubles((income - below) * D("0.15")) if below else tax
            if below:
                yield line, day, 13, lower, below, tax - above
            if below < income:
                yield line, day, 15, upper, income - below, above

    def notices(self):
        sums = Counter()
        for _line, day, _rate, kbk, _income, tax in (*self.parts(2026), *self.parts(2027)):
            part = f"{int(day.day > 22 and kbk != COMPANIES)}{(day.month - 1) % 3 + 1}"
            sums[str(day.year), ("21", "31", "33", "34")[(day.month - 1) // 3], part, kbk] += tax
        return sums

    def notify(self, day):
        path = tax_filings.write_notice(self.desk, HalfMonth.of(day), self.desk.book.path.parent)
        keys, lines = ("Год", "Период", "НомерМесКварт", "КБК"), etree.parse(path).iter("УвИсчСумНалог")
        said = {tuple(map(line.get, keys)): D(line.get("СумНалогАванс")) for line in lines}
        self.told |= said
        agree(said, {key: amount for key, amount in self.notices().items() if key in said}, "notice")

    def days(self):
        return sorted({HalfMonth.of(lot[0]).first for line in self.lines for lot in line.lots})

    def live(self):
        chance, first = self.random.random, min(self.coupons)
        others = {first + timedelta(self.random.randrange((date(2026, 12, 30) - first).days)) for _ in range(12)}
        for day in sorted({*self.coupons, *(day for day in others if day.weekday() < 5)}):
            self.on(day)
            self.release(RICH, RICHER)
            for office, key in self.coupons.get(day, ()):
                self.coupon(office, key, may_hold=len(self.coupons[day]) == 1)
            if day not in self.coupons and chance() < 0.6:
                self.correct_list(self.random.choice(self.lines))
            elif day not in self.coupons and chance() < 0.4:
                self.correct_status()
            self.release(*(who for who in MOST if chance() < 0.15))
            self.bounce(self.send(with_tax=chance() < 0.4), self.random.choice(list(MOST)))
            if chance() < 0.4:
                self.notify(self.random.choice(self.days()))
        self.on(date(2027, 1, 12))
        self.release(*MOST)
        self.send()
        for line in self.lines:
            if line.office.standing(line.key).record.changes:
                line.office.approve(line.key)
            if line.year == 2027:
                self.assess(line)
            if kept(line) < line.tax:  # the new year's rounding asks for a rouble more
                overpayments.record_refund(*line.office.line(line.who, line.key), self.today)
        self.on(date(2027, 1, 25))
        self.remitted = any(order.tax_kind for order in self.send(with_tax=True))
        for day in self.days():
            self.notify(day)


def agree(found, wanted, what):
    """Within the few roubles that rounding may move between rates and payments."""
    pairs = {key: (found.get(key, 0), wanted.get(key, 0)) for key in {*found, *wanted}}
    wrong = {key: pair for key, pair in pairs.items() if abs(pair[0] - pair[1]) > (6 if "140" in key else 2)}
    assert not wrong, f"{what} (program, model): {sorted(wrong.items())}"


def check_return(book, quarter):
    wanted, people, halves = Counter(), defaultdict(set), quarter.halves
    for line, day, rate, kbk, income, tax in book.parts(quarter.year):
        if kbk != COMPANIES and day <= quarter.last:
            people[kbk, rate].add(line.who)
            wanted.update({(kbk, 0, "020"): tax, (kbk, rate, "160"): tax, (kbk, rate, "120"): income})
            wanted.update({(kbk, rate, "131"): income, (kbk, rate, "140"): income * rate / 100})
            if day >= quarter.first:
                place = halves.index(HalfMonth.of(day)) + 1
                wanted.update({(kbk, 0, f"02{place}"): tax, (kbk, rate, f"16{place}"): tax})
    figures, checks = tax_filings.six_ndfl_reports(book.desk, quarter)[:2]
    found = {(row[1], int(row[2] or 0), row[3]): D(row[5] or 0) for row in figures.rows if row[3] not in ("100", "105")}
    assert {k[:2]: n for k, n in found.items() if k[2] == "110" and n} == {k: len(own) for k, own in people.items()}
    agree({k: n for k, n in found.items() if k[2][:2] in ("02", "12", "13", "14", "16")}, wanted, quarter.key)
    refunds = sum(n for o in book.lines for day, n in o.refunds if day.year == quarter.year and day <= quarter.last)
    assert all(abs(sum(n for k, n in found.items() if k[2] == code) - refunds) <= 2 for code in ("030", "190"))
    assert [row for row in checks.rows if row[2]] == []


@pytest.mark.parametrize("seed", range(int(os.environ.get("BONDOFFICE_TAX_BOOKS", "3"))))
def test_a_random_year_agrees_with_the_model(desk, seed):
    (book := Book(desk, seed)).live()
    agree(book.told, book.notices(), "all notices")
    for quarter in (*(Quarter(2026, number) for number in range(1, 5)), Quarter(2027, 1)):
        check_return(book, quarter)
    for year in (2026, 2027):
        wanted, found, earned, taken = Counter(), Counter(), Counter(), Counter()
        for line, day, rate, kbk, income, _tax in book.parts(year):
            wanted[line.who.inn, rate, kbk, day.month, CODES.get(kbk, "1011")] += income * (kbk != COMPANIES)
            earned[line.who.inn] += income * (line.status not in FLAT)
        for own in (certificate.person for certificate in tax_year.certificates_of(desk, year)):
            for part in own.parts:
                found.update({(own.holder.inn, *part.under, *month): n for month, n in part.months.items()})
                taken[own.holder.inn] += (part.withheld - part.in_excess) * (part.under.rate != 30)
        assert +found == +wanted
        agree(taken, {inn: scale(income) for inn, income in earned.items()}, "a resident's year")
    ever = Query(date(2026, 1, 1), date(2027, 12, 31))
    budget, holders = (book.office.turnover(account, ever) for account in ("tax", "holders"))
    assert (holders, budget) == (0, 0 if book.remitted else abs(budget))  # a late refund may leave the budget owing us
    assert [duty.title for duty, _state in agenda.to_do(desk) if duty.kind in DUTIES and not duty.forecast] == []
