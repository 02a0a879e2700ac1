"""Money that goes back to the issuer. The made-up coupon is 29,920: 2,992 to A, 17,952 to B and 8,976 to C."""

import sqlite3
from dataclasses import replace
from decimal import Decimal as D

import pytest

from bondoffice.core.parties.banking import Banking
from bondoffice.services.accounts import returns
from bondoffice.services.accounts.closing import close_period
from bondoffice.services.accounts.returns import Returnable
from bondoffice.services.approval.approval import cancel_register
from bondoffice.services.bank import hand_marks, lost_orders, orders, recover_orders, statements
from bondoffice.services.book.settings import settings
from bondoffice.services.commands.open_book import OpenBook
from bondoffice.services.ledger import journal
from bondoffice.services.ledger.money_in import record_money_in
from tests.guards import BAD_SUMS, NO_REASON, refused
from tests.office import DUE, A, B, credit, debit, returned
from tests.services.ledger.test_issuers_money import CAME, INN, THEIRS, Agent, coupon, part, word
from tests.support import TODAY, day

SEPTEMBER, NOW = day("2026-09-30"), f"{TODAY:%d.%m.%Y}"


def send_back(agent, source, **more):
    options = replace(orders.usual_options(agent.desk, agent.desk.today), purpose="")
    path = agent.desk.book.path.with_name(f"return-{options.first_number}.txt")
    return returns.return_to_issuer(agent.desk, agent.id, source, options, path, **more)


def offered(agent):
    return returns.returnable(agent.desk, agent.id)


def test_what_is_left_over_goes_back_by_an_order_which_can_come_back(desk):
    agent, wording = Agent(desk), settings(desk, Banking).purpose
    agent.split(31_000, part(agent.one, 29_920))
    assert offered(agent) == [Returnable(D(1080))]
    for amount, why in ((D("1080.01"), "No more than 1"), *BAD_SUMS):
        with refused(desk, why):
            send_back(agent, Returnable(D(1080)), amount=amount)
    with refused(desk, "needs the account"):
        send_back(agent, Returnable(D(1080)), to="1")
    order = send_back(agent, Returnable(D(1080)), amount=D(1000))
    text = desk.book.path.with_name("return-1.txt").read_text("cp1251")
    assert all(line in text for line in (f"ПолучательСчет={THEIRS}", "Сумма=1000.00", "=Возврат эмитенту"))
    assert "КБК" not in text
    assert (settings(desk, Banking).purpose, settings(desk, Banking).next_number) == (wording, 2)
    assert (agent.unassigned, agent.funds(), agent.balance("bank")) == (80, [29_920, 0, 0], 31_000)
    assert agent.one.load(debit(order, NOW)) == ["paid"]
    assert (agent.balance("bank"), agent.balance("issuers", issue_id=0)) == (30_000, -80)
    assert agent.one.load(returned(order, NOW)) == ["returned"]
    assert (agent.unassigned, agent.balance("bank"), agent.balance("issuers", issue_id=0)) == (1080, 31_000, -1080)


def test_a_return_is_marked_by_hand_but_not_with_its_payments_holders(desk):
    agent = Agent(desk)
    agent.split(31_000, part(agent.one, 29_920))
    agent.one.send()
    order = send_back(agent, Returnable(D(1080)))
    hand_marks.mark_holders_paid(desk, agent.one.obligation(), None, TODAY)
    assert agent.balance("bank") == 1080
    hand_marks.mark_paid(desk, [order.id], TODAY)
    assert [agent.balance(name) for name in ("bank", "issuers", "holders")] == [0, 0, 0]


def test_a_second_debit_of_a_return_waits(desk):
    agent = Agent(desk)
    agent.split(1000)
    order = send_back(agent, Returnable(D(1000)))
    assert agent.one.load(debit(order, NOW), debit(order, NOW)) == ["paid", "paid-twice"]
    assert (len(statements.exceptions(desk)), agent.unassigned, offered(agent)) == (1, -1000, [])


@pytest.mark.parametrize(("closed", "today"), [(False, "2026-10-06"), (True, "2026-10-06"), (False, "2027-01-15")])
def test_what_could_not_be_paid_goes_back_and_leaves_earlier_days_alone(desk, closed, today):
    desk.today, agent = day(today), Agent(desk)
    agent.comes(29_920)
    sent = {order.amount: order for order in agent.one.pay()}
    agent.one.load(returned(sent[17_952]))
    if closed:
        close_period(desk, SEPTEMBER)
    before = [item[:2] for item in journal.kept(desk)]
    (source,) = offered(agent)
    assert (source.amount, source.holder) == (17_952, B.name)
    with refused(desk, NO_REASON):
        send_back(agent, source)
    order = send_back(agent, source, reason="the account is closed")
    agent.one.load(debit(order, f"{desk.today:%d.%m.%Y}"))
    assert [item[:2] for item in journal.kept(desk) if item.entry.day <= SEPTEMBER] == before
    assert [agent.balance(name, desk.today) for name in ("bank", "issuers", "holders")] == [0, 0, 0]
    assert (agent.one.standing().state, word(agent.one), offered(agent)) == ("paid", "Funded", [])
    with refused(desk, "No more than 0"):
        send_back(agent, source, reason="again")
    cancel_register(desk, agent.one.standing().record.registers[-1], "the holder is found")
    agent.one.set_account(B, 77)
    assert (agent.one.export(today), word(agent.one)) == ([], "Short by 17,952.00 ₽")


@pytest.mark.parametrize(("remitted", "back"), [(False, 2992), (True, 2603)])
def test_tax_that_has_gone_to_the_budget_does_not_go_back(desk, remitted, back):
    agent = Agent(desk, tax_agent=True)
    agent.comes(29_920)
    sent = {order.amount: order for order in agent.one.pay(with_tax=remitted)}
    agent.one.load(returned(sent[2603]))
    (source,) = offered(agent)
    assert send_back(agent, source, reason="made up").amount == back
    assert offered(agent) == []


def test_a_short_payment_returns_only_what_the_other_holders_do_not_need(desk):
    agent = Agent(desk)
    agent.split(28_000, part(agent.one, 28_000))
    agent.one.approve()
    agent.one.hold(A)
    assert [item.amount for item in offered(agent)] == [28_000 - 17_952 - 8976]


def test_too_much_recorded_by_hand_can_go_back(desk):
    agent = Agent(desk)
    record_money_in(*coupon(agent.one), CAME, D(30_000))
    agent.one.approve()
    assert send_back(agent, *offered(agent)).amount == 80
    assert (agent.funds(), sum(order.amount for order in agent.one.export())) == ([29_920, 0, 0], 29_920)


def test_the_api_makes_the_same_steps(desk, tmp_path):
    agent = Agent(desk)
    agent.one.load(credit(D(50_000), "18.09.2026", "Купоны", ПлательщикИНН=INN))
    one, two = agent.one.id, agent.two.id
    with OpenBook(desk.book.path, TODAY) as book:
        book.match_funding(book.unmatched()[0].id, one, 1)
        for amount, why in ((D(15_000), "no more than 14"), *BAD_SUMS):
            with refused(desk, why):
                book.assign(two, 1, amount)
        book.assign(two, 1, D(14_960))
        book.unassign(two, 1, D(960), "made up")
        book.take_back_fee(one, book.charge_fee(one, D(70), DUE), "made up")
        book.charge_fee(one, D(80), DUE)
        assert book.return_unassigned(one, D(5000), tmp_path / "back.txt", TODAY)[:3] == (1, THEIRS, 5000)
        assert (book.unassigned(two), book.check()) == (1000, [])


def test_a_return_that_a_restored_book_lacks_is_taken_in_as_it_was(desk):
    agent = Agent(desk)
    agent.split(31_000, part(agent.one, 29_920))
    earlier = sqlite3.connect(":memory:")
    desk.book.connection.backup(earlier)
    send_back(agent, Returnable(D(1000)))
    earlier.backup(desk.book.connection)
    earlier.close()
    desk.forget()
    with refused(desk, "later copy"):
        send_back(agent, Returnable(D(1000)))
    recover_orders.take_in(desk, *lost_orders.lost_batches(desk))
    assert (agent.unassigned, agent.funds()) == (80, [29_920, 0, 0])
