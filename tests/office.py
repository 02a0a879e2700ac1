"""A made-up office: one issue of 1,000 bonds that pays 29.92 a bond on 21.09.2026, and its bank's statements."""

from bondoffice.core.accounts.postings import ACCOUNTS
from bondoffice.core.accounts.turnover import Slice, Turnover, by_day
from bondoffice.core.ledger.purposes import purpose_of
from bondoffice.core.life.events import Tender
from bondoffice.core.parties.holds import hold_for
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.demo.book import US
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_account, made_up_holders
from bondoffice.services.accounts.accounting import make_report
from bondoffice.services.accounts.turnover import by_account, posted_in
from bondoffice.services.approval.approval import approve
from bondoffice.services.bank import orders, statements
from bondoffice.services.book.settings import save_settings
from bondoffice.services.duties import agenda
from bondoffice.services.holders import holder_accounts
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.issues.operations import record
from bondoffice.services.ledger import holds, ledger
from bondoffice.services.ledger.balances import balances
from bondoffice.services.ledger.coverage import Query
from bondoffice.services.ledger.holder_lists import save_list
from tests.support import day, fixed

KEY, DUE = "coupon:1", day("2026-09-21")
OURS = US.accounts[0].account
# A resident person, a company and another resident person.
A, B, C = (h._replace(quantity=n) for h, n in zip(made_up_holders(3, 9), (100, 600, 300), strict=True))
YEAR = Query(day("2026-01-01"), day("2026-12-31"))


def terms(rate="12", **changes):
    return fixed(rate, **{"start": "2026-06-22"} | changes)


def tender(holder, quantity=None, **changes):
    known = {name: getattr(holder, name) for name in Tender._fields if name != "day"}
    return Tender(**known | {"quantity": quantity or holder.quantity} | changes)


def debit(order, on="21.09.2026", **changes):
    keys = {"Номер": order.number, "Сумма": order.amount, "ДатаСписано": on, "ПлательщикСчет": OURS}
    keys |= {"ПолучательСчет": order.payee.account, "Получатель1": order.payee.name}
    return keys | {"НазначениеПлатежа": purpose_of(order)} | changes


def credit(amount, on, purpose, account="30232810000000000001", **changes):
    keys = {"Номер": 7001, "Сумма": amount, "ДатаПоступило": on, "ПлательщикСчет": account, "ПолучательСчет": OURS}
    return keys | {"НазначениеПлатежа": purpose} | changes


def returned(order, on="23.09.2026", **changes):
    return credit(order.amount, on, f"Возврат, счет закрыт, {order.payee.name}") | changes


def statement(*documents, account=OURS, through=None, since="01.09.2026", balances=None):
    text = ["1CClientBankExchange", "ВерсияФормата=1.03", f"РасчСчет={account}"]
    if through:
        text += [f"ДатаНачала={since}", f"ДатаКонца={through}"]
    if balances:
        text += [
            "СекцияРасчСчет",
            *text[2:],
            "НачальныйОстаток={}\r\nКонечныйОстаток={}".format(*balances),
            "КонецРасчСчет",
        ]
    for keys in documents:
        text += ["СекцияДокумент=Платежное поручение", *(f"{k}={v}" for k, v in keys.items()), "КонецДокумента"]
    return "\r\n".join([*text, "КонецФайла"]).encode("cp1251")


class Office:
    def __init__(self, desk, holders=(A, B, C), **changes):
        if changes.get("role") == "issuer":
            changes.setdefault("registration_number", f"4-{len(desk.issues()) + 1:02}-00000-R")
        self.desk, self.changes = desk, changes
        save_settings(desk, US)
        self.id = save_issue(desk, terms(**changes))
        if holders and self.issue.terms.pays_holders:
            self.list(*holders)

    @property
    def issue(self):
        return self.desk.issue(self.id)

    def change(self, rate="12", **changes):
        save_issue(self.desk, terms(rate, **self.changes | changes), self.id)

    def list(self, *holders, key=KEY):
        save_list(self.desk, self.issue, self.issue.payment(key), list(holders))

    def approve(self, key=KEY, **options):
        return approve(self.desk, self.id, key, **{"confirm": True} | options)

    def record(self, event):
        return record(self.desk, self.id, event)

    def export(self, on="2026-09-21", **changes):
        options = orders.OrderOptions(**vars(orders.usual_options(self.desk, day(on))) | changes)
        path = self.desk.book.path.with_name("orders.txt")
        path.unlink(missing_ok=True)
        return orders.export_orders(self.desk, options, path)

    def send(self, key=KEY, on="2026-09-21", **changes):
        self.approve(key)
        return self.export(on, **changes)

    def pay(self, key=KEY, on="2026-09-21", **changes):
        sent = self.send(key, on, **changes)
        self.load(*(debit(order, f"{day(on):%d.%m.%Y}") for order in sent))
        return sent

    def load(self, *documents, **options):
        path = self.desk.book.path.with_name("statement.txt")
        path.write_bytes(statement(*documents, **options))
        return [match.verdict for match in statements.load_statement(self.desk, path).matches]

    def holder_id(self, holder):
        return holder_accounts.holder_with_inn(self.desk, holder.inn)

    def hold(self, holder, why="арест"):
        holds.hold(self.desk, self.holder_id(holder), hold_for(why))

    def release(self, holder):
        holds.release(self.desk, self.holder_id(holder), "made up")

    def set_account(self, holder, number=None):
        account = made_up_account(holder.account[:5], number) if number else holder.account
        holder_accounts.set_account(self.desk, self.holder_id(holder), BankAccount(account, BIC, BANK, CORR_ACCOUNT))
        return account

    def obligation(self, key=KEY):
        return ledger.obligation_ids(self.desk, self.id)[key]

    def line(self, holder, key=KEY):
        return self.desk, self.obligation(key), self.holder_id(holder)

    def standing(self, key=KEY):
        payment = next(item for item in ledger.payments_of(self.desk, self.issue) if item.key == key)
        return ledger.standing_of(self.desk, self.issue, payment)

    def balance(self, holder):
        return next(item for item in balances(self.desk, [self.issue]) if item.inn == holder.inn)

    def owed(self):
        return [item.owed for item in balances(self.desk, [self.issue])]

    def today(self, key=KEY):
        """Today's lines about the payment, with their sums."""
        duties = (duty for duty, _state in agenda.to_do(self.desk) if duty.payment and duty.payment.key == key)
        return {duty.kind: duty.amount for duty in duties}

    def report(self, name, query=YEAR):
        return make_report(self.desk, name, query)

    def posted(self, query=YEAR):
        """The journal summed by day: (day, debit, credit, sum)."""
        days = by_day(posted_in(self.desk, Slice(query.first, query.last)))
        return [(e.day, e.debit, e.credit, amount) for e, amount, _parts in days if amount and e.day >= query.first]

    def turnover(self, account, query=YEAR):
        """Debit less credit."""
        assert account in ACCOUNTS
        own = by_account(self.desk, Slice(query.first, query.last)).get(account, Turnover())
        return own.debit - own.credit

    def closing(self, on):
        """The accounts that have a balance at the end of that day."""
        found = by_account(self.desk, Slice(day(on), day(on)))
        return {account: own.closing for account, own in found.items() if own.closing and account}

    def debts(self, on=YEAR.last):
        """(With whom, what it is, the sum). What is owed to us is negative."""
        rows = self.report("debts", Query(on, on)).rows
        return [(row[4], str(row[7]), row[5] or -row[6]) for row in rows]
