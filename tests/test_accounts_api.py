"""A made-up agent's September through the API: A is a resident person, B and C are companies."""

import warnings
from contextlib import closing
from dataclasses import replace

import pytest

from bondoffice import api
from bondoffice.demo.book import US
from bondoffice.demo.made_up import made_up_account, made_up_inn
from bondoffice.services.bank import orders
from bondoffice.services.book.desk import Desk
from tests import office
from tests.agent import OCTOBER, SEPTEMBER
from tests.office import DUE, OURS, A, B, credit, statement
from tests.support import day
from tests.test_open_book import AT_THE_BANK, TERMS, debit, listed, written

C = B._replace(name="ООО «Условная компания 3»", quantity=300, inn=made_up_inn(3), account=made_up_account("40702", 3))
ISSUER, TODAY = made_up_inn(500), day("2026-10-10")
TURNOVER = [
    ("bank", 0, 29_920 + 17_952, 2603 + 17_952 + 8976 + 389, 17_952),
    ("issuers", 0, 29_920, 29_920, 0),
    ("holders", 0, 389 + 2603 + 17_952 + 8976, 29_920 + 17_952, -17_952),
    ("tax", 0, 389, 389, 0),
]


def load(book, folder, *documents, **options):
    (path := folder / "in.txt").write_bytes(statement(*documents, **options))
    book.load_statement(path)
    assert book.unmatched() == []


@pytest.fixture
def book(tmp_path):
    path = tmp_path / "b.bondoffice"
    with api.open_book(path, TODAY) as book:
        book.set_details(name=US.name, inn=US.inn, kpp=US.kpp, account=OURS, **AT_THE_BANK)
        book.save_issue(written(tmp_path / "i.toml", f'{TERMS.format(12)}issuer_inn = "{ISSUER}"'))
        book.load_list(1, 1, listed(tmp_path, A, B, C))
        money = credit(29_920, "18.09.2026", "Купон 1", ПлательщикИНН=ISSUER)
        load(book, tmp_path, money, through="18.09.2026", balances=(0, 29_920))
        book.approve(1, 1, pay_on=DUE, confirm=True)
        sent = book.export_orders(tmp_path / "1.txt", DUE)
        with closing(Desk(path, TODAY)) as desk:  # tax orders are made in the window
            options = replace(orders.usual_options(desk, day("2026-09-28")), with_tax=True)
            (tax,) = orders.export_orders(desk, options, tmp_path / "tax.txt")
        lines = *map(debit, sent), credit(17_952, "23.09.2026", "Возврат", B.account), office.debit(tax, "28.09.2026")
        load(book, tmp_path, *lines, since="19.09.2026", through="30.09.2026", balances=(29_920, 17_952))
        yield book


def test_september_adds_up_and_agrees_with_the_bank_on_every_day(book):
    assert book.turnover(*SEPTEMBER) == book.turnover(*SEPTEMBER, issue=1) == TURNOVER
    for on, balance in ((17, 0), (18, 29_920), (21, 389), (23, 18_341), (28, 17_952), (30, 17_952)):
        assert book.reconcile(DUE.replace(day=on)) == [(OURS, balance, balance, [])]
    assert book.reconcile(day("2026-10-02")) == [(OURS, 17_952, 17_952, [(day("2026-10-01"), day("2026-10-02"))])]


def test_a_september_in_order_closes_without_a_warning_and_only_once(book):
    with warnings.catch_warnings(action="error"):
        book.close_period(SEPTEMBER[1])
    for through, says in ((SEPTEMBER[1], "already closed through 30.09.2026"), (OCTOBER[1], "has not come yet")):
        with pytest.raises(api.InputError, match=says):
            book.close_period(through)
    assert (book.turnover(*SEPTEMBER), book.check()) == (TURNOVER, [])


def test_paying_b_in_october_leaves_all_at_nothing_and_september_as_it_was(book, tmp_path):
    book.set_account(B.inn, account=made_up_account("40702", 55), **AT_THE_BANK)
    (again,) = book.export_orders(tmp_path / "2.txt", day("2026-10-05"))
    load(book, tmp_path, debit(again, "05.10.2026"), since="01.10.2026", through="05.10.2026", balances=(17_952, 0))
    assert book.turnover(*OCTOBER) == [("bank", 17_952, 0, 17_952, 0), ("holders", -17_952, 17_952, 0, 0)]
    assert book.turnover(*SEPTEMBER) == TURNOVER


def test_closing_warns_of_days_with_no_statement(book):
    with pytest.warns(UserWarning, match="no statement for 01.10.2026 – 02.10.2026"):
        book.close_period(day("2026-10-02"))


def test_turnover_refuses_dates_in_the_wrong_order_and_an_unknown_issue(book):
    with pytest.raises(api.InputError, match="before the first"):
        book.turnover(*reversed(SEPTEMBER))
    with pytest.raises(api.InputError, match="no issue 7"):
        book.turnover(*SEPTEMBER, issue=7)
