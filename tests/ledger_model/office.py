"""One made-up book, the bank, and the truth about both."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from random import Random

from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.banking import Banking
from bondoffice.core.parties.holders import Holder
from bondoffice.core.parties.own_details import BankAccount, Counterparty, Profile
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_account, made_up_inn
from bondoffice.services.bank import orders
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import save_settings
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.ledger import ledger
from tests.ledger_model.bank import US, Bank, Party
from tests.ledger_model.due import BUDGET, DAYS, DEPOSITORY, ENDS, START, Due
from tests.support import fixed

ROLES = ("paying-agent", "depository", "issuer")
ISSUER = Party("ООО «Условный эмитент»", made_up_inn(903), made_up_account("40702", 903))
GUARANTOR = Party("ООО «Условный поручитель»", made_up_inn(904), made_up_account("40702", 904))
RATES = [Decimal(rate) for rate in ("12", "13", "7.75", "18.33")]
_STATUSES = {"A": "resident-person", "B": "resident-company", "C": "foreign-person", "D": "resident-person"}


def _holder(number, name, status):
    person = status.endswith("person")
    inn, account = made_up_inn(number, person=person), made_up_account("40817" if person else "40702", number)
    return Holder(name, 0, inn, "" if person else "000001001", account, BIC, BANK, CORR_ACCOUNT, status)


HOLDERS = {who: _holder(n, f"Условный владелец {who}", _STATUSES[who]) for n, who in enumerate(_STATUSES, 1)}
HOLDERS[DEPOSITORY] = _holder(9, "АО Условный депозитарий", "nominee")
WHOSE_INN = {holder.inn: who for who, holder in HOLDERS.items()} | {Banking().treasury.inn: BUDGET}


@dataclass
class Told:
    """What the book has been told, beside its registers. A restore takes it back."""

    matched: set = field(default_factory=set)  # the bank's lines, by id
    by_hand: set = field(default_factory=set)  # refunds and money in, recorded ahead of their lines
    held: set = field(default_factory=set)  # payees under a hold
    marks: dict = field(default_factory=dict)  # by order: whether all its marks were true
    settled: dict = field(default_factory=lambda: defaultdict(int))  # written off, by payment and payee
    closed: tuple = ()  # the last closed day, and the figures through it


class Office:
    def __init__(self, seed, folder):
        self.random, self.folder, self.log = Random(seed), folder, []
        self.role = ROLES[seed % len(ROLES)]
        self.taxed = self.role != "issuer" and self.random.random() < 0.7
        self.bank, self.told = Bank(self.random), Told()
        self.due = Due(self.role, _STATUSES, self.random.choice(RATES), self.taxes)
        self.holdings = self.random.choice(({"A": 100, "B": 600, "C": 300}, {"A": 333, "B": 333, "C": 334})).copy()
        self.scale = 2 if self.role == "depository" else 1  # our clients hold half of the issue
        self.misled = set()  # the payments and payees that a false mark was ever made about
        self.unsent = []  # the numbers of orders in files that never reached the bank
        self.typed = {}  # the bank's numbers for orders made without a file, by day, payment, account and sum
        self.paid_elsewhere = defaultdict(int)  # an issuer's late money from another account, by payment
        self.backup, self.to_enter_again = None, []
        self.use(Desk(folder / "model.bondoffice", START))
        depository = Counterparty("depository", HOLDERS[DEPOSITORY].recipient)
        account = BankAccount(US.account, BIC, BANK, CORR_ACCOUNT)
        save_settings(self.desk, Profile(US.name, US.inn, "000001001", (account,), counterparties=(depository,)))
        self.issue_id = save_issue(self.desk, self.terms())

    def use(self, desk):
        self.desk = desk
        for pragma in ("synchronous = OFF", "journal_mode = MEMORY", "locking_mode = EXCLUSIVE"):  # for speed alone
            desk.book.db.conn.execute(f"PRAGMA {pragma}")

    def terms(self):
        return fixed(
            count=len(ENDS),
            days=DAYS,
            start=str(START),
            quantity=1000 * self.scale,
            role=self.role,
            registration_number="4-01-00000-R",
            issuer_inn=ISSUER.inn,
            tax_agent=self.taxed,
            withhold_on_purchase="no",
            coupons=[{"first": n, "last": n, "kind": "fixed", "rate": str(r)} for n, r in self.due.rates.items()],
            puts=[{"coupon": 1, "window_days": 5, "purchase_day": 3}],
            guarantee={"cap": 5_000_000},
            **({"position": 1000} if self.role == "depository" else {}),
        )

    @property
    def today(self):
        return self.desk.today

    def wait(self, days):
        if days > 0:
            self.desk.today += timedelta(days)
            self.desk.forget()

    @property
    def issue(self):
        return self.desk.issue(self.issue_id)

    def note(self, *words):
        self.log.append(f"{self.today} " + " ".join(map(str, words)))

    def pick(self, items):
        items = list(items)
        return self.random.choice(items) if items else None

    def chance(self, share):
        return self.random.random() < share

    def taxes(self):
        def find():
            found = defaultdict(int)
            for key, known in self.ledgers().items():
                for item in known.facts.entitlements:
                    found[key, WHOSE_INN[item.line.holder.inn], bool(item.already_paid)] += item.line.tax
            return found

        return self.desk.memo("model-taxes", find)

    def attempt(self, action, *args, **options):
        """The refusal, if there is one. It must leave the book as it was."""
        before = self.desk.book.db.conn.serialize()
        try:
            action(self.desk, *args, **options)
        except InputError as error:
            assert self.desk.book.db.conn.serialize() == before, f"a refusal changed the book: {error}"
            self.note("  refused:", error)
            return error
        return None

    def enter(self, action):
        """Something that the user has on paper, and enters again after a restore."""
        self.to_enter_again.append(action)
        return action()

    def obligation(self, key):
        return ledger.obligation_ids(self.desk, self.issue_id).get(key)

    def ledgers(self):
        def find():
            keys = ledger.obligation_ids(self.desk, self.issue_id)
            return {key: ledger.ledger_of(self.desk, self.issue, key) for key in keys}

        return self.desk.memo("model-ledgers", find)

    def accounts(self):
        def find():
            found = {}
            for key, known in self.ledgers().items():
                for account in known.accounts:
                    assert (key, WHOSE_INN[account.holder.inn]) not in found, "one holder has two accounts"
                    found[key, WHOSE_INN[account.holder.inn]] = account
            return found

        return self.desk.memo("model-accounts", find)

    def number_of(self, order):
        key = ledger.all_obligations(self.desk)[order.obligation_id].key
        return order.number or self.typed[order.day, key, order.payee.account, order.amount]

    def book_orders(self):
        def find():
            return {self.number_of(order): order for order in orders.orders_between(self.desk, START, self.today)}

        return self.desk.memo("model-orders", find)

    def orders_to(self, key, who):
        return [order for order in self.bank.orders.values() if (order.key, order.who) == (key, who)]

    def lines_of(self, key, who):
        return [line for line in self.bank.lines if (line.key, line.who) == (key, who)]

    def funding(self, key):
        return [line for line in self.bank.lines if (line.kind, line.key) == ("funding", key)]

    def off_the_bank(self, key, who):
        """What counts as paid, and is in no statement."""
        found = self.ledgers()[key].facts.settlements if key in self.ledgers() else ()
        account = self.accounts().get((key, who))
        own = (item for item in found if account and item.ref.holder_id == account.ref.holder_id)
        set_off = sum(item.amount for item in own if item.kind == "set-off")  # `invariants` sees that they cancel
        elsewhere = self.paid_elsewhere[key] if who == DEPOSITORY else 0
        return self.due.paid_outside(key, who) + self.told.settled[key, who] + set_off + elsewhere

    def review_write_offs(self):
        """Nobody is paid again what was written off: it stands only for as much as they have had in excess."""
        for (key, who), written in self.told.settled.items():
            short = self.due.gross(key, who) - self.due.tax(key, who) - self.received(key, who)
            self.told.settled[key, who] = min(written + max(short, 0), 0)

    def received(self, key, who):
        return self.off_the_bank(key, who) - sum(line.signed for line in self.lines_of(key, who))

    def on_the_way(self, key, who):
        return sum(order.waiting for order in self.orders_to(key, who))

    def is_excused(self, key, who):
        return (key, who) in self.misled or any(order.repeated for order in self.orders_to(key, who))

    def has_false_marks(self, key, who):
        return not all(self.told.marks.get(order.number, True) for order in self.orders_to(key, who))

    def is_known(self, line):
        return line.id in self.told.matched or line.id in self.told.by_hand

    def party(self, who):
        return Party(HOLDERS[who].name, HOLDERS[who].inn, HOLDERS[who].account)

    def new_payee(self, who):
        account = made_up_account(HOLDERS[who].account[:5], self.random.randrange(1000, 10**6))
        return HOLDERS[who].recipient._replace(account=account)
