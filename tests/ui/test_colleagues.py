"""Two windows on one book."""

from copy import copy
from dataclasses import replace

import pytest

from bondoffice.demo.book import US
from bondoffice.services.book.settings import save_settings
from tests.office import A, B, C, Office
from tests.ui.driver import User
from tests.ui.payments.test_payment_run import choose_list, open_payment


@pytest.fixture
def second(user, qtbot, monkeypatch):
    other = User(qtbot, monkeypatch)
    other.start(user.desk.book.path)
    other.desk.book.user = "colleague"
    yield other
    other.stop()


def test_a_list_loaded_in_one_window_is_approved_in_another(user, second, tmp_path):
    office = Office(user.desk, holders=())
    save_settings(user.desk, replace(US, four_eyes=True))
    second.window.catch_up()
    for each in (user, second):
        open_payment(each, office.id)
    user.click("Load a list…", choose_list(user, tmp_path / "list.csv", A, B, C))
    user.expect("a colleague must approve it")
    second.qtbot.waitUntil(lambda: "Listed: 1,000" in second.text(), timeout=20_000)
    second.click("Approve…", second.checked("Approve"))
    user.qtbot.waitUntil(lambda: "Approved by colleague" in user.text(), timeout=20_000)


def test_an_export_that_a_colleague_changes_is_asked_again(user, second, tmp_path):
    office = Office(user.desk)
    office.approve()
    colleague = copy(office)
    colleague.desk = second.desk
    open_payment(user, office.id)
    user.file(tmp_path / "orders.txt")
    save = user.checked("Save the file…")
    user.click(
        "Export orders…",
        lambda: (user.expect("orders for 29,920.00"), colleague.hold(B), save()),
        lambda: (user.expect("29,920.00 ₽ → 11,968.00 ₽"), user.click("Close")),
        lambda: (user.expect("orders for 11,968.00"), save()),
    )
    assert office.standing().record.summary.with_bank == 11968


def test_a_register_that_a_colleague_changes_is_shown_anew(user, second):
    office = Office(user.desk)
    colleague = copy(office)
    colleague.desk = second.desk
    open_payment(user, office.id)
    user.click(
        "Approve…",
        lambda: (colleague.change("13"), user.checked("Approve")()),
        lambda: (user.expect("29.92 → 32.41"), user.click("Close")),
    )
    user.expect("32.41 ₽ a bond")
    assert not office.standing().record.registers
