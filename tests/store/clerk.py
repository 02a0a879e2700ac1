"""A clerk who makes random moves on a book until killed: python -m tests.store.clerk BOOK SEED."""

import random
import sys
import time
import warnings
from contextlib import suppress
from itertools import count
from pathlib import Path

from bondoffice import api
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_holders
from bondoffice.services.bank import bank_view, lost_orders, orders, recover_orders
from bondoffice.services.duties import agenda
from tests.office import debit, statement
from tests.support import TODAY

COUPONS, HOLDERS = 100, made_up_holders(6, 1000)


def work(path, seed):
    """Prints each move once the book has taken it."""
    chance, folder = random.Random(seed), path.parent
    book = api.open_book(path, TODAY)
    desk, listed = book._desk, folder / f"{seed}.csv"
    rows = (f"{h.name};{h.quantity};{h.inn};{h.account};{BIC};{BANK};{CORR_ACCOUNT};{h.tax_status}" for h in HOLDERS)
    listed.write_text("\n".join(["ФИО;Кол-во;ИНН;Счёт;БИК;Банк;Корсчёт;Налоговый статус", *rows]), "utf-8")

    def approve(_step):
        coupon = min(desk.book.one("SELECT count(*) FROM registers") + chance.choice((0, 1, 1)), COUPONS) or 1
        book.load_list(1, coupon, listed)
        book.approve(1, coupon, pay_on=TODAY, confirm=True)
        print("approved", coupon, flush=True)

    def export(step):
        for order in book.export_orders(folder / f"{seed}-{step}.1c", TODAY):
            print("sent", order.number, flush=True)

    def load_statement(_step):
        sent = orders.orders_between(desk, TODAY, TODAY)[-12:]
        (folder / f"{seed}.txt").write_bytes(statement(*(debit(order, f"{TODAY:%d.%m.%Y}") for order in sent)))
        book.load_statement(folder / f"{seed}.txt")

    def hold(_step):
        chance.choice((book.hold, book.release, book.release))(chance.choice(HOLDERS[:2]).inn, "arrest")

    def read(_step):
        bank_view.orders_of_dates(desk, TODAY, TODAY), agenda.to_do(desk)
        assert all(item.owed >= 0 for item in book.balances())

    def recover(_step):
        with desk.changing():
            settle_lost_orders(desk, folder)

    print("ready", flush=True)
    for step in count():
        with suppress(api.InputError):
            chance.choice((approve, approve, export, export, load_statement, hold, read, recover))(step)
        time.sleep(chance.uniform(0, 0.03))


def settle_lost_orders(desk, folder):
    """Every file that was written counts as gone to the bank."""
    for sent in lost_orders.lost_batches(desk):
        texts = (file.read_text("cp1251") for file in folder.glob("*.1c"))
        if any(f"Номер={sent.orders[0].order.number}\n" in text for text in texts):
            recover_orders.take_in(desk, sent)
        else:
            recover_orders.dismiss(desk, sent, "no file was written")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    work(Path(sys.argv[1]), sys.argv[2])
