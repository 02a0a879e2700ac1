import pytest

from bondoffice import api
from bondoffice.demo.book import US
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_account
from tests.office import DUE, OURS, A, B, C, statement
from tests.support import day

AT_THE_BANK = {"bic": BIC, "bank": BANK, "corr_account": CORR_ACCOUNT}
TERMS = """format = 1
issuer = "Made up"
series = "01"
face = 1000
quantity = 1000
start = 2026-06-22
tax_agent = true
periods = {{count = 4, days = 91}}
coupons = [{{first = 1, last = 4, kind = "fixed", rate = {}}}]
"""


def written(path, text):
    path.write_text(text, "utf-8")
    return path


def listed(folder, *holders):
    rows = (f"{h.name};{h.quantity};{h.inn};{h.account};{BIC};{BANK};{CORR_ACCOUNT};{h.tax_status}" for h in holders)
    return written(folder / "list.csv", "\n".join(["ФИО;Кол-во;ИНН;Счёт;БИК;Банк;Корсчёт;Налоговый статус", *rows]))


def debit(order, on="21.09.2026"):
    keys = {"Номер": order.number, "Сумма": order.amount, "ДатаСписано": on}
    return keys | {"ПлательщикСчет": OURS, "ПолучательСчет": order.account}


@pytest.fixture
def book(tmp_path):
    with api.open_book(tmp_path / "b.bondoffice", day("2026-09-25")) as opened:
        opened.set_details(name=US.name, inn=US.inn, kpp=US.kpp, account=OURS, **AT_THE_BANK)
        opened.load_list(
            opened.save_issue(written(tmp_path / "i.toml", TERMS.format(12))), 1, listed(tmp_path, A, B, C)
        )
        yield opened


def test_a_return_marked_by_hand_is_sent_again_once(book, tmp_path):
    book.approve(1, 1, confirm=True)
    a, b, c = book.export_orders(tmp_path / "1.txt", DUE)
    book.mark_returned(b.number, day("2026-09-23"), "closed")
    assert (book.export_orders(tmp_path / "2.txt", DUE), (tmp_path / "2.txt").exists()) == ([], False)
    book.set_account(B.inn, account=made_up_account("40702", 55), **AT_THE_BANK)
    (again,) = book.export_orders(tmp_path / "2.txt", day("2026-09-24"))
    back = {"Номер": 900, "Сумма": b.amount, "ДатаПоступило": "23.09.2026", "ПолучательСчет": OURS}
    back |= {"ПлательщикСчет": b.account, "НазначениеПлатежа": "Возврат"}
    path = tmp_path / "in.txt"
    path.write_bytes(statement(debit(a), debit(b), debit(c), back, debit(again, "24.09.2026")))
    assert [line.verdict for line in book.load_statement(path)] == ["paid", "paid", "paid", "returned", "paid"]
    assert {line.verdict for line in book.load_statement(path)} == {"known"}
    assert [(holder.paid, holder.owed) for holder in book.balances(1)] == [(2603, 0), (17952, 0), (7809, 0)]
    assert (book.export_orders(tmp_path / "3.txt", DUE), book.check()) == ([], [])


def test_a_past_payment_is_never_sent_but_its_correction_is(book, tmp_path):
    book.approve(1, 1, already_paid=True)
    assert book.export_orders(tmp_path / "1.txt", DUE) == []
    book.save_issue(written(tmp_path / "i.toml", TERMS.format(13)), 1)
    book.approve(1, 1)
    # 2.49 more a bond. The year's tax goes from 389 to 421, and from 1,167 to 1,264.
    assert [order.amount for order in book.export_orders(tmp_path / "1.txt", DUE)] == [249 - 32, 1494, 747 - 97]


def test_refusals_change_nothing_and_a_second_opening_works_too(book, tmp_path):
    for call in (lambda: book.approve(7, 1), lambda: book.approve(1, 9), lambda: book.mark_paid(5, DUE)):
        with pytest.raises(api.InputError):
            call()
    assert book.balances() == []
    with api.open_book(tmp_path / "b.bondoffice") as second:
        second.approve(1, 1, confirm=True)
    assert len(book.balances()) == 3


def test_a_question_about_a_list_is_a_refusal_and_a_contradicted_status_needs_a_tick(book, tmp_path):
    with pytest.raises(api.InputError, match=r"Column C \(Отметка\)"):
        book.load_list(1, 2, written(tmp_path / "odd.csv", "ФИО;Кол-во;Отметка\nАстров;1000;позвонить"))
    with pytest.warns(UserWarning, match="is a company's"):
        book.load_list(1, 1, listed(tmp_path, A, B._replace(tax_status="resident-person"), C))
    with pytest.raises(api.InputError, match="the INN contradicts"):
        book.approve(1, 1)
