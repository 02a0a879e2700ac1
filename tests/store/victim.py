"""Works on a book until it is killed: python victim.py BOOK TASK. It prints a line when the work begins."""

import itertools
import sys
from pathlib import Path

from bondoffice.demo.made_up import made_up_holders
from bondoffice.services.bank import hand_marks, orders
from bondoffice.services.book.desk import Desk
from bondoffice.store.upgrades import to_format_4  # noqa: F401  (so that the time goes on the upgrade, and not on this)
from tests.office import Office, credit, debit
from tests.support import TODAY

HOLDERS, BONDS = 150, 1_000_000
PEOPLE = made_up_holders(HOLDERS, BONDS)


def export(desk, name):
    return orders.export_orders(desk, orders.usual_options(desk, TODAY), desk.book.path.with_name(f"{name}.1c"))


def pay(office, number):
    """A coupon from its list to its last order, with one return on the way."""
    key, on = f"coupon:{number}", f"{TODAY:%d.%m.%Y}"
    office.list(PEOPLE[0]._replace(address=str(number)), *PEOPLE[1:], key=key)
    office.approve(key, pay_on=TODAY)
    sent = export(office.desk, f"first-{number}")
    back = credit(sent[1].amount, on, f"Возврат п/п № {sent[1].number}, счет закрыт", Номер=number)
    office.load(*(debit(order, on) for order in sent), back)
    office.set_account(PEOPLE[1])
    hand_marks.mark_paid(office.desk, [order.id for order in export(office.desk, f"again-{number}")], TODAY)


def work(path, task):
    if task == "migration":
        print(flush=True)
        Desk(path, TODAY)
        sys.stdin.read()
    desk = Desk(path, TODAY)
    desk.book.db.execute("PRAGMA cache_size = 20")  # so that unfinished work spills into the file
    office = Office(desk, (), count=100, days=1, quantity=BONDS, tax_agent=True)
    print(flush=True)
    for number in itertools.count(1):
        pay(office, number)


if __name__ == "__main__":
    work(Path(sys.argv[1]), sys.argv[2])
