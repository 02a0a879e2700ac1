"""Each example issue from an empty book to a matched statement, paid as its document has it.

The central depository's name, ИНН, БИК and correspondent account are real (Magnit 4.5.2). The rest is made up.
"""

from decimal import Decimal as D

import odin_palace_py
import pytest

from bondoffice.core.common.identifiers import account_problem
from bondoffice.services.bank import orders
from bondoffice.services.ledger import ledger
from tests.office import KEY, OURS, B, Office, debit, statement
from tests.support import EXAMPLES, day
from tests.ui.payments.test_payment_run import open_payment

DEPOSITORY = {"name": "НКО АО НРД", "inn": "7702165310", "bic": "044525505"}
AGENT = {"name": "АО «Условный агент»", "inn": "0000009010", "bic": "044525225"}
OUR_BIC = "044525187"


def account_at(bic, start):
    return next(account for key in range(10) if not account_problem(account := f"{start}810{key}00000000001", bic))


@pytest.mark.parametrize(
    ("letter", "kind", "payee", "pay_day", "amount", "named"),
    [
        # The sums are the published first coupons, or for the two illustrative issues face × rate × days / 365.
        ("M", "Central depository", DEPOSITORY, "2026-01-12", D("14.62") * 26_650_000, "4B02-05-60525-P-005P"),
        ("R", "Central depository", DEPOSITORY, "2025-01-09", D("23.84") * 50_367, "RU000A10A6V6"),
        ("N", "Central depository", DEPOSITORY, "2025-07-03", D("21.37") * 100_000, "4CDE-01-00000-R-001P"),
        ("K", "Paying agent", AGENT, "2006-08-25", D("59.84") * 700_000, "4-01-36124-R"),
    ],
)
def test_from_an_empty_book_to_a_matched_statement(user, tmp_path, letter, kind, payee, pay_day, amount, named):
    today, ours, theirs = day(pay_day), account_at(OUR_BIC, "40702"), account_at(payee["bic"], "30411")
    user.start(today=today)
    user.click("Issues")
    user.file(EXAMPLES[letter])
    user.menu("New issue", "From an issue file…")
    user.form.reveal("role")
    user.fill({"role": "Issuer"} | ({"registration_number": named} if letter == "N" else {}))
    user.click("Save")
    (issue,) = user.desk.issues()

    open_payment(user, issue.id)
    user.click("Our details")
    user.click("Add an account")
    user.click("Add a counterparty")
    user.fill(
        {"name": issue.terms.issuer, "inn": "0000009003", "accounts[1].account": ours, "accounts[1].bic": OUR_BIC}
    )
    user.fill({"counterparties[1].kind": kind})
    user.fill({f"counterparties[1].payee.{key}": value for key, value in (payee | {"account": theirs}).items()})
    user.click("Save")

    open_payment(user, issue.id)
    user.click("Approve…", user.checked("Approve"))
    target = user.file(tmp_path / "orders.txt")
    user.click("Export orders…", "Save the file…")
    (order,) = odin_palace_py.parse(target.read_bytes()).documents
    text = target.read_bytes().decode("cp1251")
    assert (order.payee_account, D(order.amount)) == (theirs, amount)
    assert f"Дата={today:%d.%m.%Y}" in text and named in text
    if payee is DEPOSITORY:
        assert "ПолучательКорсчет=30105810345250000505" in text and "ПолучательБанк2=г. Москва" in text

    (sent,) = orders.orders_between(user.desk, today, today)
    lines = statement(debit(sent, f"{today:%d.%m.%Y}", ПлательщикСчет=ours), account=ours)
    user.file(tmp_path / "statement.txt").write_bytes(lines)
    user.click("Load a statement…")
    user.expect("Paid in full.")


def test_a_hold_is_put_on_and_released_in_the_window(user):
    office = Office(user.desk)
    office.approve()
    open_payment(user, office.id)
    user.tab("Settlements")
    user.pick("компания 2")
    user.menu("Mark as", "Held…", user.submit("Hold them", {"reason": "Pledge", "note": "agreement 5"}))
    user.start()
    user.click("Holders")
    user.pick("компания 2", "Pledge: agreement 5", double=True)
    user.expect("Held: Pledge: agreement 5.")
    office.desk = user.desk
    assert [order.amount for order in office.export()] == [2992, 8976]
    user.click("Release the hold…", user.submit("Release the hold", {"reason": "repaid"}))
    assert [order.amount for order in office.export()] == [17952]


def test_the_window_stops_a_sum_that_a_debit_may_have_paid(user, tmp_path):
    office = Office(user.desk)
    office.approve()
    office.load(
        {"Номер": 77, "Сумма": 17952, "ДатаСписано": "21.09.2026", "ПолучательСчет": B.account, "ПлательщикСчет": OURS}
    )
    open_payment(user, office.id)
    user.expect("17,952.00 ₽ is stopped")
    user.file(tmp_path / "orders.txt")
    save = user.checked("Save the file…")
    user.click("Export orders…", lambda: (user.expect("orders for 11,968.00"), user.expect("No money from"), save()))
    assert ledger.summary_of(user.desk, office.issue, KEY).with_bank == 11968
