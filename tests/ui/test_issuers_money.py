"""An agent splits a credit, assigns the rest, takes a fee and returns money, all in the window."""

from decimal import Decimal as D

import pytest

from bondoffice.services.accounts import returns
from bondoffice.services.accounts.closing import close_period
from bondoffice.services.ledger.issuers_money import fees_of
from tests.office import DUE, credit, returned, statement
from tests.services.ledger.test_issuers_money import Agent, part


@pytest.fixture
def agent(user):
    user.start(today=DUE)
    return Agent(user.desk)


def at_the_issuer(user):
    user.click("Accounts")
    user.tab("Issuers")
    user.pick("Условный эмитент")


def test_a_credit_is_split_and_each_payment_shows_its_funding(user, agent):
    agent.comes(40_000)
    user.click("Bank")
    user.tab("Statements")
    user.pick("40,000.00")

    def split():
        user.expect("Stays unassigned: 0.00")
        user.fill({"shares[2].payment": "Другой", "shares[2].amount": "7480"})
        user.click("Record it")
        assert "say why" in user.complaint("reason")
        user.fill({"shares[2].payment": "эмитент 02", "shares[2].amount": "9 000"})
        user.expect("Stays unassigned: 1,080.00")
        user.click("Record it")

    user.click("Match by hand…", lambda: user.click("Go on", split), "Leave it unassigned")
    assert (agent.funds(), agent.unassigned) == ([29_920, 9000, 0], 1080)
    user.click("Today")
    today = " ".join(cell for row in user.rows() for cell in row).replace("\u00a0", " ")
    assert all(words in today for words in ("· funded", "short by 5,960.00", "not funded"))
    user.window.workspace.open_payment(agent.two.id, "coupon:1")
    user.expect("Short by 5,960.00")
    assert "Short by" in user.page.list.currentIndex().data()


def test_the_rest_is_assigned_charged_and_returned(user, agent, tmp_path):
    agent.split(50_000, part(agent.one, 29_920))
    at_the_issuer(user)
    user.expect("Unassigned: 20,080.00")
    user.menu("Unassigned money", "Assign to payments…", "Record it")
    user.menu("Unassigned money", "Our fee…", user.submit("Record it", {"amount": "120", "note": "September"}))
    user.expect("Unassigned: 5,000.00")
    user.pick("Series 02", "Funded", table=1)
    user.menu(
        "Unassigned money", "Unassign money…", user.submit("Unassign money", {"amount": "960", "reason": "made up"})
    )
    user.menu("Unassigned money", "Take back a fee…", user.submit("Take back a fee", {"reason": "made up"}))
    user.file(tmp_path / "back.txt")
    user.menu("Unassigned money", "Return to the issuer…", user.submit("Save the file…", {"amount": "6000"}))
    assert "Сумма=6000.00" in (tmp_path / "back.txt").read_text("cp1251")
    user.start(user.desk.book.path, today=DUE)
    at_the_issuer(user)
    user.expect("Unassigned: 80.00")
    assert not fees_of(user.desk, agent.id)


def test_what_could_not_be_paid_is_returned(user, agent, tmp_path):
    agent.comes(29_920)
    sent = {order.amount: order for order in agent.one.pay()}
    agent.one.load(returned(sent[D(17_952)], "21.09.2026"))
    at_the_issuer(user)
    user.file(tmp_path / "back.txt")
    user.menu(
        "Unassigned money", "Return to the issuer…", user.submit("Save the file…", {"reason": "the account is closed"})
    )
    assert (agent.one.standing().state, returns.returnable(user.desk, agent.id)) == ("paid", [])
    user.click("Bank")
    user.pick("Issuer's refund", "17,952.00", "With the bank")


def test_a_credits_rest_is_taken_as_our_fee_at_once(user, agent):
    agent.comes(45_000)
    user.click("Bank")
    user.tab("Statements")
    user.pick("45,000.00")
    user.click("Match by hand…", lambda: user.click("Go on", "Record it"), "Take it as our fee…", "Record it")
    assert [(fee.day.day, fee.amount) for fee in fees_of(user.desk, agent.id)] == [(18, 120)]


def test_a_statement_of_a_closed_period_says_where_it_was_posted(user, agent, tmp_path):
    close_period(user.desk, DUE.replace(day=10))
    user.file(tmp_path / "late.txt").write_bytes(statement(credit(700, "04.09.2026", "Заём")))
    user.click("Bank")
    user.click("Load a statement…", lambda: (user.expect("first open day, 11.09.2026"), user.click("Close")))
