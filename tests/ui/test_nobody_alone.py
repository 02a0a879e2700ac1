"""With the second pair of eyes, nobody frees or redirects money and sends it alone. All data is made up."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal as D

import pytest
from PySide6.QtWidgets import QPushButton

from bondoffice.api import open_book
from bondoffice.demo.book import US
from bondoffice.services.accounts import returns
from bondoffice.services.approval.settle_tax import settle_tax
from bondoffice.services.bank.orders import usual_options
from bondoffice.services.book.settings import save_settings
from bondoffice.services.ledger import holds
from bondoffice.services.tax.differences import mend_status
from tests.guards import refused
from tests.office import A, B, C, Office
from tests.services.ledger.test_issuers_money import THEIRS, Agent
from tests.ui.payments.test_payment_run import open_payment
from tests.ui.test_what_goes_and_waits import on_today


def four_eyes(desk):
    save_settings(desk, replace(US, four_eyes=True))


def buttons(user):
    return [item.text() for item in user.page.findChildren(QPushButton) if item.isVisible()]


def arrested(desk):
    office = Office(desk)
    office.hold(B)
    office.pay()
    four_eyes(desk)
    return office


def test_an_arrest_is_released_by_two(user):
    office = arrested(user.desk)
    open_payment(user, office.id)
    user.click("Show them")
    release = user.submit("Release the hold", {"reason": "Постановление 5"})
    user.click("Release the hold…", lambda: (user.expect("until a colleague releases it too"), release()))
    user.expect("A release waits for a second pair of eyes.")
    assert "a release waits" in on_today(user.desk)
    assert office.export() == []
    with refused(user.desk, "a colleague must confirm it"):
        office.release(B)
    user.desk.book.user = "colleague"
    user.click("Show them")
    user.click("Release the hold…", lambda: (user.expect("released it (Постановление 5)"), release()))
    assert [order.amount for order in office.export()] == [17_952]


def test_a_script_is_told_that_its_release_waits(desk, monkeypatch):
    office = arrested(desk)
    monkeypatch.setattr("getpass.getuser", lambda: "first")
    with open_book(desk.book.path, desk.today) as book, pytest.warns(UserWarning, match="a colleague must confirm"):
        book.release(B.inn, "Постановление 5")
    assert office.export() == []
    monkeypatch.setattr("getpass.getuser", lambda: "second")
    with open_book(desk.book.path, desk.today) as book:
        book.release(B.inn, "Постановление 5")
    assert [order.amount for order in office.export()] == [17_952]


def test_a_later_hold_is_not_covered_by_an_earlier_release(desk):
    office = arrested(desk)
    office.release(B)
    office.hold(B, "залог")
    desk.book.user = "colleague"
    office.release(B)
    assert office.export() == []


def test_a_waiting_release_is_no_dead_end_once_the_setting_is_off(desk):
    office = arrested(desk)
    office.release(B)
    save_settings(desk, US)
    office.release(B)
    assert holds.held(desk) == {}


def test_whoever_entered_an_issuers_account_does_not_return_money_to_it(desk, tmp_path):
    agent = Agent(desk)
    agent.split(500)
    four_eyes(desk)
    what = desk, agent.id, returns.Returnable(D(500)), replace(usual_options(desk, desk.today), purpose="")
    with refused(desk, f"You entered account {THEIRS}"):
        returns.return_to_issuer(*what, tmp_path / "orders.txt")
    desk.book.user = "colleague"
    assert returns.return_to_issuer(*what, tmp_path / "orders.txt").payee.account == THEIRS


@pytest.mark.parametrize("is_correction", [False, True])
def test_whoever_loaded_the_list_has_no_button_to_approve_it(user, is_correction):
    office = Office(user.desk, start=user.desk.today - timedelta(90))
    if is_correction:
        office.approve()
        office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    four_eyes(user.desk)
    for name in (user.desk.book.user, "colleague"):
        user.desk.book.user = name
        user.click("Today")
        open_payment(user, office.id)
        assert any(text.startswith("Approve") for text in buttons(user)) == (name == "colleague")


def test_whoever_set_a_tax_status_does_not_refund_on_it(desk):
    office = Office(desk, tax_agent=True)
    office.list(A._replace(tax_status="foreign-person"), B, C)
    office.pay()
    four_eyes(desk)
    mend_status(desk, office.holder_id(A), 2026, "resident-person", "made up")
    with refused(desk, "You set this tax status"):
        settle_tax(desk, office.holder_id(A), 2026)
    desk.book.user = "colleague"
    assert [line.tax for line in settle_tax(desk, office.holder_id(A), 2026)] == [389 - 898]
