"""Deals, an offer's result and the issuer's demo, from the window."""

from datetime import date, timedelta

import pytest

from bondoffice.demo.issuer import fill_issuers_demo
from bondoffice.services.accounts.agreement import reconcile
from bondoffice.services.bank.statements import exceptions, lines_between
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger.ledger import standings_of
from bondoffice.ui.bank import statements
from tests.services.treasury.test_deals import PUTS, add


def operations(user, issue_id):
    user.window.workspace.open_issue(issue_id)
    user.tab("Operations")


def test_a_tranche_below_face_shows_its_cash(user):
    operations(user, add(user.desk))

    def answer():
        user.fill({"day": "20.05.2026", "bonds": 400, "price": "99.5"})
        user.qtbot.waitUntil(lambda: "401,944.00" in user.top.working.text.toPlainText())
        user.click("Record it")

    user.menu("Record an operation", "Bonds placed…", answer)
    assert user.desk.issue(1).bonds_outstanding(user.desk.today) == 400


def test_a_puts_result_takes_it_off_the_chart(user):
    key = add(user.desk, puts=PUTS)
    user.window.workspace.open_page("today")
    user.settle()
    user.expect("Puts may call for 1,000,990.00")
    operations(user, key)
    values = {"day": "18.01.2027", "bonds": 0}
    user.menu("Record an operation", "Result of a put or buyback…", user.submit("Record it", values))
    user.window.workspace.open_page("today")
    user.settle()
    assert "Puts may" not in user.text()


def test_the_issuers_demo_opens_and_a_line_is_matched_to_its_deal(user):
    user.do(lambda: (user.click("Open the issuer's demo"), user.qtbot.waitUntil(lambda: len(user.desk.issues()) == 5)))
    user.window.workspace.open_bank("statements")
    user.settle()
    user.pick("Deal", "брокер")
    page = user.page
    line = user.table().current_key()
    user.do(
        lambda: statements.take_back_match(page, user.desk, line), user.submit("Take back the match", {"reason": "No"})
    )
    user.do(lambda: statements.match_by_hand(page, user.desk, line), user.submit("Record it", {"what": "05: deals"}))
    (bank,) = reconcile(user.desk, user.desk.today)
    assert (bank.bank, bank.marks, exceptions(user.desk)) == (bank.book, [], [])


@pytest.mark.parametrize("today", [date(2026, 11, 4) + timedelta(step) for step in (0, 46, 59, 68, 183, 400)])
def test_the_issuers_demo_is_in_order_on_any_day(tmp_path, today):
    desk = Desk(tmp_path / "demo.bondoffice", today)
    fill_issuers_demo(desk)
    assert [match.verdict for match in lines_between(desk, date.min, today)] == ["paid", "other", "deal", "other"]
    (bank,) = reconcile(desk, today)
    assert (bank.bank, bank.marks) == (bank.book, [])
    assert not [
        item for issue in desk.issues() for item in standings_of(desk, issue) if item.overdue or item.unapproved
    ]
    desk.close()


def test_the_file_menu_offers_the_issuers_demo_with_its_debt_page(user):
    user.main_menu("Open the issuer's demo")
    user.qtbot.waitUntil(lambda: len(user.desk.issues()) == 5)
    user.click("Debt")
    assert len(user.rows()) >= 5
