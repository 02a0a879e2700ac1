"""What a period's end must not pass over. All data is made up."""

from contextlib import closing
from decimal import Decimal as D

import pytest

from bondoffice.core.accounts.turnover import Slice
from bondoffice.core.life import events as ev
from bondoffice.demo.book import fill_demo
from bondoffice.services.accounts import journal_reports
from bondoffice.services.accounts.agreement import reconcile
from bondoffice.services.accounts.closing import not_in_order
from bondoffice.services.bank import matching_by_hand
from bondoffice.services.bank.statements import exceptions
from bondoffice.services.book.desk import Desk
from bondoffice.services.duties.agenda import settle_before
from bondoffice.services.ledger.money_in import record_money_in
from bondoffice.services.registers import overpayments
from tests.guards import refused
from tests.office import DUE, KEY, A, B, C, Office
from tests.services.accounts.test_workbook import SEPTEMBER, summary
from tests.services.ledger.test_issuers_money import CAME, Agent, coupon
from tests.support import day


def test_an_open_overpayment_is_not_in_order(desk):
    def overpaid():
        return [text for text in not_in_order(desk, SEPTEMBER.last) if text.startswith("Overpaid")]

    office = Office(desk)
    office.pay()
    office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    office.approve()
    assert ["coupon 1, 1,496.00" in text for text in overpaid()] == [True]  # 50 × 29.92
    overpayments.record_refund(*office.line(A), desk.today, D(1496))
    assert overpaid() == []


def test_an_issuer_owes_its_bonds_and_their_interest(desk):
    Office(desk, role="issuer")
    figures = {name: row[0] for name, row in summary(desk, SEPTEMBER).items() if "owe" in name or "of which" in name}
    # Nine days at 12% are 2.96 a bond, and coupon 1 is unpaid.
    assert list(figures.values()) == [1_032_880, 1_000_000, 2_960, 29_920]


@pytest.mark.parametrize(("settled", "bank"), [("2026-09-25", [-10_000]), ("2026-09-26", [])])
def test_late_money_of_the_settled_past_is_not_taken_from_the_bank(desk, settled, bank):
    office = Office(desk, role="issuer")
    office.record(ev.Missed(DUE, KEY, "made up"))
    office.record(ev.LatePayment(day("2026-09-25"), KEY, D(10_000)))
    settle_before(desk, office.id, day(settled))
    assert [item.book for item in reconcile(desk, SEPTEMBER.last) if item.book] == bank


@pytest.mark.parametrize("today", ["2027-01-02", "2026-10-14"])
def test_the_demos_bank_is_never_overdrawn_and_agrees_with_its_statement(tmp_path, today):
    with closing(Desk(tmp_path / "demo.bondoffice", day(today))) as desk:
        fill_demo(desk)
        card = journal_reports.card(desk, Slice(day("2020-01-01"), desk.today, account="bank"))
        assert min(row[-1] for row in card.rows) >= 0
        assert [(item.book - item.bank, item.gaps) for item in reconcile(desk, desk.today)] == [(0, [])]
        assert exceptions(desk) == []


def test_a_rest_that_only_resembles_a_receipt_by_hand_passes_with_a_reason(desk):
    agent = Agent(desk)
    record_money_in(*coupon(agent.one), CAME, D(1000))
    assert agent.comes(1500) == "unmatched"
    with refused(desk, "if that was another transfer"):
        matching_by_hand.match_to_issuer(desk, agent.waiting(), agent.id, [])
    matching_by_hand.match_to_issuer(desk, agent.waiting(), agent.id, [], "the 1,000 came to our other account")
    assert (agent.funds(), agent.unassigned, agent.balance("bank")) == ([1000, 0, 0], 1500, 2500)
