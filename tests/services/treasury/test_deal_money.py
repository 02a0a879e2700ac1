"""An issuer's statement: its coupons, and the lines that are its deals' cash."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest

from bondoffice import api
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.deal_money import DealDay
from bondoffice.core.life import events as ev
from bondoffice.demo.made_up import BIC, made_up_account, made_up_inn
from bondoffice.services.accounts.agreement import reconcile
from bondoffice.services.bank.matching_by_hand import match_to_deal, take_back_match
from bondoffice.services.duties.agenda import settle_before
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.issues.operations import reverse
from tests import leasing
from tests.support import SHARED

pytestmark = pytest.mark.filterwarnings("ignore")
OURS = made_up_account("40702", 900)
START, BOUGHT, TODAY = date(2026, 9, 21), date(2026, 10, 21), date(2026, 11, 2)
PURCHASE = BOUGHT, -395_944, "Покупка облигаций"  # 400 × (980 + 9.86)
TERMS = """format = 1
issuer = "Made up"
series = "01"
face = 1000
quantity = 1000
start = 2026-09-21
role = "issuer"
placement = {costs = 12000}
periods = {count = 4, days = 91}
coupons = [{first = 1, last = 4, kind = "fixed", rate = 12}]
"""


@pytest.fixture
def book(tmp_path):
    with api.open_book(tmp_path / "a.bondoffice", today=TODAY) as opened:
        opened.set_details(name="Made up", inn=made_up_inn(900), kpp="000001001", account=OURS, bic=BIC)
        (tmp_path / "issue.toml").write_text(TERMS)
        opened.save_issue(tmp_path / "issue.toml")
        yield opened
        assert opened.check() == []


def statement(path, first, *lines):
    """From a balance of 2,000,000, through today."""
    text = "1CClientBankExchange\nСекцияРасчСчет\n"
    text += f"ДатаНачала={first:%d.%m.%Y}\nДатаКонца={TODAY:%d.%m.%Y}\nРасчСчет={OURS}\n"
    text += f"НачальныйОстаток=2000000\nКонечныйОстаток={2_000_000 + sum(i[1] for i in lines)}\nКонецРасчСчет\n"
    for number, (day, amount, purpose) in enumerate(lines, 1):
        we, they, when = (
            ("Плательщик", "Получатель", "Списано") if amount < 0 else ("Получатель", "Плательщик", "Поступило")
        )
        text += f"СекцияДокумент=Платежное поручение\nНомер={number}\nСумма={abs(amount)}\nДата{when}={day:%d.%m.%Y}\n"
        text += f"{we}Счет={OURS}\n{they}=Брокер\n{they}Счет={made_up_account('40702', 5)}\n"
        text += f"НазначениеПлатежа={purpose}\nКонецДокумента\n"
    path.write_text(text + "КонецФайла\n", "cp1251")
    return path


def load(book, first, *lines):
    return book.load_statement(statement(book._desk.book.path.with_name("statement.txt"), first, *lines))


def unconfirmed(book, day=TODAY):
    """What the book has beyond the bank, which the agreement must itemise to the kopeck."""
    (found,) = reconcile(book._desk, day)
    assert found.book - found.bank == sum(item.amount * item.entry.sign("bank") for item in found.marks)
    assert bool(found.marks) == (found.book != found.bank)
    return found.book - found.bank


def buy(book):
    book.record_deal(1, BOUGHT, "bought", 400, D(98))


@pytest.mark.parametrize("purpose", ["Покупка облигаций", "Перевод по договору 7"])
@pytest.mark.parametrize("deal_first", [True, False])
def test_a_line_confirms_its_deal_and_the_bank_moves_once(book, deal_first, purpose):
    steps = [lambda: buy(book), lambda: load(book, BOUGHT, (*PURCHASE[:2], purpose))]
    for step in steps if deal_first else reversed(steps):
        step()
    assert (book.unmatched(), unconfirmed(book)) == ([], 0)
    for issue in (None, 1):
        moved = {i.account: (i.debit, i.credit) for i in book.turnover(BOUGHT, BOUGHT, issue) if i.debit or i.credit}
        assert moved == {"bank": (0, 395_944), "debt": (400_000, 0), "interest": (3944, 0), "income": (0, 8000)}


def test_a_deal_that_the_bank_never_showed_is_itemised(book):
    buy(book)
    load(book, BOUGHT, (BOUGHT, 500, "Проценты на остаток"))
    assert unconfirmed(book) == -395_944


def test_the_user_says_which_lines_were_the_deal(book):
    buy(book)
    load(book, BOUGHT, *((BOUGHT, -amount, "Покупка облигаций") for amount in (300_000, 400_000, 95_944)))
    first, large, last = (line.id for line in book.unmatched())
    with pytest.raises(InputError):
        match_to_deal(book._desk, large, DealDay(1, BOUGHT))
    match_to_deal(book._desk, first, DealDay(1, BOUGHT))
    assert unconfirmed(book) == -95_944
    match_to_deal(book._desk, last, DealDay(1, BOUGHT))
    assert unconfirmed(book) == 0
    take_back_match(book._desk, last, "Another deal")
    book.record_deal(1, date(2026, 10, 22), "resold", 1, D(100))
    assert [line.id for line in book.unmatched()] == [large, last]


def test_two_lines_of_the_deals_sum_both_wait(book):
    buy(book)
    load(book, BOUGHT, PURCHASE, PURCHASE)
    assert len(book.unmatched()) == 2


@pytest.mark.parametrize(
    "lines",
    [
        [(START, 988_000, "Размещение облигаций за вычетом вознаграждения")],
        [(date(2026, 9, 22), 1_000_000, "Размещение"), (date(2026, 10, 9), -12_000, "Услуги организатора облигаций")],
    ],
)
def test_the_placement_and_its_costs_come_apart_or_net(book, lines):
    assert {line.verdict for line in load(book, START, *lines)} == {"paid"}
    assert unconfirmed(book) == 0


def test_a_deal_of_the_day_before_the_first_statement(book):
    buy(book)
    load(book, day := date(2026, 10, 22), (day, *PURCHASE[1:]))
    assert (book.unmatched(), unconfirmed(book)) == ([], 0)


def test_a_deal_in_a_closed_period_is_confirmed_later(book):
    load(book, date(2026, 10, 1))
    buy(book)
    book.close_period(date(2026, 10, 31))
    load(book, BOUGHT, PURCHASE)
    assert unconfirmed(book) == 0


def test_a_reversed_deal_gives_its_line_back(book):
    buy(book)
    load(book, BOUGHT, PURCHASE)
    reverse(book._desk, 1, *book._desk.issue(1).events(ev.OwnPurchase), "A mistake")
    assert ([line.amount for line in book.unmatched()], unconfirmed(book)) == ([395_944], 0)


@pytest.mark.skipif(not SHARED.exists(), reason="no reference data")
@pytest.mark.parametrize("exported", [True, False])
def test_the_companys_statement_pays_its_coupons(tmp_path, exported):
    path, due = tmp_path / "leasing.bondoffice", {"001Р-03": (14, 22), "001Р-02": (46, 23)}
    with api.open_book(path, today=date(2026, 12, 21)) as book:
        book.set_details(
            name="ООО «Условный Лизинг»", inn="0000009003", kpp="000001001", account="40702810600000000900", bic=BIC
        )
        book.set_depository(
            name="НКО АО НРД", inn="7702165310", kpp="770101001", account="30414810800000000001", bic="044525505"
        )
        ids = leasing.add_issues(book, tmp_path)
        issue = book._desk.issue(ids["001Р-02"])
        save_issue(book._desk, replace(issue.terms, isin="RU000Z900042"), issue.id)
        for key in ids.values():
            settle_before(book._desk, key, date(2026, 12, 21))
        for series, (coupon, day) in due.items() if exported else ():
            book.approve(ids[series], coupon, pay_on=date(2026, 12, day), confirm=True)
        if exported:
            assert len(book.export_orders(tmp_path / "orders.txt", date(2026, 12, 21))) == 2
    with api.open_book(path, today=date(2026, 12, 24)) as book:
        lines = book.load_statement(SHARED / "treasury" / "statement.txt")
        assert [line.amount for line in lines if line.verdict == "paid"] == [98_436_800, 42_930_000]
        assert book.unmatched() == book.check() == []
        (bank,) = book.reconcile(date(2026, 12, 23))
        assert bank.bank == bank.book == D("76994066.78")
        assert [i.payable for i in book.position(date(2026, 12, 23)) if i.issue in map(ids.get, due)] == [0, 0]
