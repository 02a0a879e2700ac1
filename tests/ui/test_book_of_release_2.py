"""Holds and deleted issues in a book that release 2 wrote. store/books/make_format_7.py says what happened in it."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from bondoffice.demo.made_up import made_up_account
from bondoffice.services.bank import orders
from bondoffice.services.duties import agenda
from bondoffice.services.ledger.past import is_archived
from bondoffice.services.upkeep import book_check
from tests.office import DUE, KEY, A, B, C

BOOK = Path(__file__).parents[1] / "store/books/format-7-held-and-deleted.bondoffice"
HELD = 4  # the issue's id


@pytest.fixture
def opened(user, tmp_path):
    user.start(Path(shutil.copy(BOOK, tmp_path)), date(2026, 12, 20))
    return user


def exported(user):
    desk = user.desk
    options = orders.usual_options(desk, DUE)
    sent = orders.export_orders(desk, options, desk.book.path.with_name(f"orders-{options.first_number}.txt"))
    return [(order.amount, order.payee.account) for order in sent]


def choose(user, holder):
    user.window.workspace.open_payment(HELD, KEY)
    user.settle()
    user.tab("Settlements")
    user.pick(holder.name)


def test_a_deleted_issue_with_orders_or_tax_comes_back_archived(opened):
    desk = opened.desk
    found = {issue.terms.series: is_archived(desk, issue.id) for issue in desk.issues()}
    assert found == {"exported": True, "taxed": True, "held": False}
    assert {duty.issue.id for duty, _state in agenda.to_do(desk) if duty.kind == "payment"} == {HELD}
    assert not [item for item in book_check.checks(desk) if item.faults]


def test_a_hold_made_by_hand_can_be_released(opened):
    assert exported(opened) == [(2992, A.account)]
    choose(opened, B)
    opened.expect("Письмо пристава")
    for name in ("one clerk", "another"):  # the book has the second pair of eyes on
        assert exported(opened) == []
        opened.desk.book.user = name
        choose(opened, B)
        opened.click("Release the hold…", opened.submit("Release the hold", {"reason": "lifted"}))
    assert exported(opened) == [(17952, B.account)]


def test_a_changed_account_still_waits_for_a_colleague(opened):
    def refused():
        opened.click("Confirm")
        opened.expect("a colleague must confirm it, under their own login")
        opened.top.reject()

    opened.desk.book.user = "accountant"
    choose(opened, C)
    opened.click("Bank details…", refused)
    assert exported(opened) == [(2992, A.account)]
    opened.desk.book.user = "colleague"
    choose(opened, C)
    opened.click("Bank details…", opened.submit("Confirm"))
    assert exported(opened) == [(8976, made_up_account(C.account[:5], 77))]
