"""A made-up agent with several issuers and two bank accounts, over a year's end, and the truth about it."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import NamedTuple

from bondoffice.core.parties.own_details import BankAccount, Counterparty, Profile
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_account, made_up_inn
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import save_settings
from bondoffice.services.issues.issuers import get_issuer, save_issuer
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.ledger import ledger
from tests.ledger_model.bank import US, Bank, Party
from tests.ledger_model.due import DEPOSITORY, FACE, ZERO
from tests.ledger_model.office import HOLDERS
from tests.support import fixed

DAY = timedelta(1)
FIRST, LAST = date(2025, 12, 1), date(2026, 1, 29)  # of the bank's lines, until the user puts everything in order
MAIN, SECOND = US.account, made_up_account("40701", 905)
ISSUERS = [
    Party(f"ООО «Условный {name}»", made_up_inn(number), made_up_account("40702", number))
    for number, name in enumerate(("завод", "порт", "карьер"), 910)
]
PERIOD = 28
# A bond earns 1 rouble a day at 36.5% and 50 kopecks at 18.25%. Holdings are in hundreds, so 13% needs no rounding.
A_DAY = {1: Decimal(1), 2: Decimal("0.5"), 3: Decimal("0.2")}
# One issuer's coupons differ, so that a credit's sum tells what it is for.
_RATES = [(1, 1, "36.5"), (2, 2, "18.25"), (3, 4, "7.3")]
_STARTS = date(2025, 11, 12), date(2025, 11, 19), date(2025, 12, 1), date(2025, 12, 3)
_HOLDINGS = {"A": 100, "B": 600, "D": 300}, {"A": 500, "B": 1200}
_PEOPLE = "AD"


def is_working(day):
    return day.weekday() < 5 and not date(2025, 12, 31) <= day <= date(2026, 1, 11)


def days(first, last):
    return [first + DAY * step for step in range((last - first).days + 1)]


@dataclass(eq=False)
class Purse:
    """An issuer's money that is no payment's."""

    issuer: Party
    issuer_id: int
    fees: dict = field(default_factory=dict)  # the day and the sum, by the book's id
    id, key, is_ours = 0, "", False

    def __repr__(self):
        return self.issuer.name


@dataclass(eq=False)
class Transfer:
    """What one credit from an issuer is for."""

    purse: Purse
    shares: dict  # by coupon
    rest: Decimal = ZERO


@dataclass(eq=False)
class Bonds:
    """One issue. Different issuers' may have the same holders, days and sums."""

    issuer: Party
    number: str
    start: date
    holdings: dict
    taxed: bool
    id: int = 0
    issuer_id: int = 0

    @property
    def is_ours(self):
        return self.issuer == US

    @property
    def quantity(self):
        return sum(self.holdings.values())

    def terms(self):
        return fixed(
            days=PERIOD,
            issuer=self.issuer.name,
            issuer_inn=self.issuer.inn,
            series=self.number[2:4],
            registration_number=self.number,
            start=str(self.start),
            face=int(FACE),
            quantity=self.quantity,
            role="issuer" if self.is_ours else "paying-agent",
            tax_agent=self.taxed,
            coupons=[{"first": first, "last": last, "kind": "fixed", "rate": rate} for first, last, rate in _RATES],
        )


@dataclass(eq=False)
class Coupon:
    bonds: Bonds
    number: int
    approved: date | None = None
    taxes: dict = field(default_factory=dict)  # as approved
    on_credit: bool = False  # the user chose to pay it before any money came

    def __repr__(self):
        return f"{self.bonds.number}/{self.number}"

    @property
    def key(self):
        return f"coupon:{self.number}"

    @property
    def end(self):
        return self.bonds.start + DAY * PERIOD * self.number

    @property
    def pay_day(self):
        return next(filter(is_working, days(self.end, self.end + DAY * 14)))

    def gross(self, who=None):
        return A_DAY[self.number] * PERIOD * (self.bonds.holdings[who] if who else self.bonds.quantity)

    def tax(self, who):
        return self.taxes[who]

    def flat_tax(self, who):
        return self.gross(who) * Decimal("0.13") if self.bonds.taxed and who in _PEOPLE else ZERO


class Loaded(NamedTuple):
    """`lines` is how many the bank had for those days at the time, so one taken at noon can be told."""

    first: date
    last: date
    balances: bool
    lines: int


@dataclass
class Told:
    """What the book has been told of one account."""

    statements: list = field(default_factory=list)
    files: list = field(default_factory=list)
    verdicts: dict = field(default_factory=dict)  # of the loaded lines, by the bank's id
    book_ids: dict = field(default_factory=dict)
    by_hand: dict = field(default_factory=dict)  # the day that the user gave a line before any statement showed it
    orders: dict = field(default_factory=dict)  # the book's ids, by number
    refusals: set = field(default_factory=set)


class Office:
    def __init__(self, seed, folder):
        self.random, self.folder, self.log = Random(seed), folder, []
        self.banks = {account: Bank(self.random) for account in (MAIN, SECOND)}
        self.told = {account: Told() for account in self.banks}
        self.closed, self.frozen, self.printed = None, {}, None
        self.desk = Desk(folder / "office.bondoffice", _STARTS[-1])
        for pragma in ("synchronous = OFF", "journal_mode = MEMORY", "locking_mode = EXCLUSIVE"):  # for speed alone
            self.desk.book.db.conn.execute(f"PRAGMA {pragma}")
        accounts = tuple(BankAccount(account, BIC, BANK, CORR_ACCOUNT) for account in self.banks)
        depository = Counterparty("depository", HOLDERS[DEPOSITORY].recipient)
        save_settings(self.desk, Profile(US.name, US.inn, "000001001", accounts, counterparties=(depository,)))
        self.issues = list(self._issues())
        self.coupons = [Coupon(bonds, number) for bonds in self.issues for number in (1, 2)]
        self.accruing = [Coupon(bonds, 3) for bonds in self.issues]  # due after the last day
        for bonds in self.issues:
            bonds.id = save_issue(self.desk, bonds.terms())
            bonds.issuer_id = self.desk.issue(bonds.id).issuer_id
            if bonds.is_ours and bonds.start >= FIRST:
                broker = Party('ООО "Условный брокер"', made_up_inn(906), made_up_account("40701", 906))
                self.banks[MAIN].post(bonds.start, False, FACE * bonds.quantity, broker, "Вывод средств", "deal", bonds)
        self.purses = {item.issuer: Purse(item.issuer, item.issuer_id) for item in self.issues if not item.is_ours}
        for purse in self.purses.values():
            account = BankAccount(purse.issuer.account, BIC, BANK, CORR_ACCOUNT)
            save_issuer(self.desk, replace(get_issuer(self.desk, purse.issuer_id), accounts=(account,)))

    def _issues(self):
        usual = self.pick(_STARTS)
        for place, issuer in enumerate(ISSUERS[: self.pick((2, 2, 3))], 1):
            for series, holdings in enumerate(_HOLDINGS[: 2 if place == 1 and self.chance(0.5) else 1], 1):
                start = usual if self.chance(0.6) else self.pick(_STARTS)
                yield Bonds(issuer, f"4-0{series}-0000{place}-R", start, holdings, self.chance(0.7))
        if self.chance(0.3):
            yield Bonds(US, "4-01-00009-R", self.pick(_STARTS), {DEPOSITORY: 1000}, False)

    @property
    def today(self):
        return self.desk.today

    def go_to(self, day):
        if day > self.today:
            self.desk.today = day
            self.desk.forget()

    def note(self, *words):
        self.log.append(f"{self.today} " + " ".join(map(str, words)))

    def pick(self, items):
        items = list(items)
        return self.random.choice(items) if items else None

    def chance(self, share):
        return self.random.random() < share

    def payment(self, coupon):
        issue = self.desk.issue(coupon.bonds.id)
        return issue, issue.payment(coupon.key)

    def coupon_of(self, obligation_id):
        own = ledger.all_obligations(self.desk)[obligation_id]
        return next(item for item in self.coupons if (item.bonds.id, item.key) == (own.issue_id, own.key))

    def lines(self):
        return [(account, line) for account, bank in self.banks.items() for line in bank.lines]

    def orders(self):
        return [(account, order) for account, bank in self.banks.items() for order in bank.orders.values()]

    def is_matched(self, account, line):
        return self.told[account].verdicts.get(line.id, "unmatched") != "unmatched"

    def is_known(self, account, line):
        return self.is_matched(account, line) or line.id in self.told[account].by_hand

    def transfers(self):
        return [(account, line) for account, line in self.lines() if line.kind == "funding"]

    def funded(self, coupon):
        """By what has truly come, whether or not the book knows."""
        return sum(line.key.shares.get(coupon, ZERO) for _account, line in self.transfers())

    def spare(self, purse):
        """The lines that the book knows to have brought more than their shares."""
        own = (line for account, line in self.transfers() if self.is_matched(account, line))
        return [line for line in own if line.key.purse is purse and line.key.rest]

    def returns(self, purse):
        return [(account, order) for account, order in self.orders() if order.key is purse]

    def unassigned(self, purse):
        """As far as the book has been told."""
        left = sum(line.key.rest for line in self.spare(purse)) - sum(amount for _day, amount in purse.fees.values())
        for account, order in self.returns(purse):
            back = sum(line.amount for line in order.lines if not line.debit and self.is_known(account, line))
            left -= order.amount - back - order.refused * (order.number in self.told[account].refusals)
        return left
