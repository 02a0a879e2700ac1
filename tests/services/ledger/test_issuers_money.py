"""A made-up issuer's two issues pay 29,920 and 14,960 on 21.09.2026. Another issuer's pays 7,480."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from bondoffice.core.ledger.funding import Share
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_account, made_up_inn
from bondoffice.reports.common.states import funding_tag
from bondoffice.services.accounts.closing import close_period
from bondoffice.services.bank import matching_by_hand as by_hand
from bondoffice.services.bank import statements
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.issuers import get_issuer, save_issuer
from bondoffice.services.ledger import issuers_money as money
from bondoffice.services.ledger import journal
from bondoffice.services.ledger.money_in import record_money_in
from bondoffice.services.upkeep.book_check import checks
from tests.guards import BAD_SUMS, NO_REASON, TOMORROW, refused
from tests.office import DUE, KEY, C, Office, credit
from tests.support import TODAY, day

CAME, INN, THEIRS = day("2026-09-18"), made_up_inn(101), made_up_account("40702", 555)


class Agent:
    def __init__(self, desk, **changes):
        self.desk, self.loaded = desk, 0
        self.one = Office(desk, issuer_inn=INN, **changes)
        self.two = Office(desk, issuer_inn=INN, series="02", rate="6")
        self.other = Office(desk, issuer="АО «Другой»", issuer_inn=made_up_inn(102), series="09", rate="3")
        self.id = self.one.issue.issuer_id
        account = BankAccount(THEIRS, BIC, BANK, CORR_ACCOUNT)
        save_issuer(desk, replace(get_issuer(desk, self.id), accounts=(account,)))

    def comes(self, amount, on="18.09.2026", **payer):
        self.loaded += 1
        keys = (payer or {"ПлательщикИНН": INN}) | {"Номер": self.loaded}
        return self.one.load(credit(D(amount), on, "Для выплаты купона", **keys))[0]

    def waiting(self):
        return statements.exceptions(self.desk)[-1].line.id

    def split(self, amount, *shares, on="18.09.2026", reason=""):
        assert self.comes(amount, on) == "unmatched"
        by_hand.match_to_issuer(self.desk, line := self.waiting(), self.id, shares, reason)
        return line

    @property
    def unassigned(self):
        return money.unassigned(self.desk, self.id)

    def funds(self):
        return [office.standing().record.summary.money_in for office in (self.one, self.two, self.other)]

    def balance(self, account, through=TODAY, **whose):
        """Debit less credit, in a book that Check book finds sound."""
        assert [fault for item in checks(self.desk) for fault in item.faults] == []
        own = (i for i in journal.kept(self.desk) if all(getattr(i.entry.whose, k) == v for k, v in whose.items()))
        return sum(item.amount * item.entry.sign(account) for item in own if item.entry.day <= through)


def part(office, amount, recorded=0):
    return Share(office.id, KEY, D(amount), recorded)


def coupon(office):
    return office.desk, office.issue, office.issue.payment(KEY)


def word(office):
    tag = funding_tag(office.issue, office.standing())
    return tag and tag.replace("\u00a0", " ")


@pytest.fixture
def agent(desk):
    return Agent(desk)


def test_one_credit_funds_two_payments_and_our_fee(agent, desk):
    agent.split(40_000, part(agent.one, 29_920), part(agent.two, 9_000))
    money.charge_fee(desk, agent.id, DUE, D(1000), "made up")
    assert (agent.funds(), agent.unassigned) == ([29_920, 9_000, 0], 80)
    assert word(agent.other) is None  # it fell due before the issue was entered
    agent.other.approve()
    assert [word(agent.one), word(agent.two), word(agent.other)] == ["Funded", "Short by 5,960.00 ₽", "Not funded"]
    assert [agent.balance(name) for name in ("bank", "issuers", "income", "unexplained")] == [40_000, -31_520, -1000, 0]
    assert agent.balance("issuers", issue_id=0) == -80
    again = Desk(desk.book.path, TODAY)
    assert money.unassigned(again, agent.id) == 80
    again.close()


def test_an_issuer_is_told_nothing_of_funding(desk):
    assert word(Office(desk, role="issuer")) is None


def test_a_larger_sum_leaves_a_rest_that_is_assigned_later(agent, desk):
    agent.comes(35_000)
    by_hand.match_as_money_in(desk, agent.waiting(), *coupon(agent.one)[1:])
    agent.split(10_000, on="19.09.2026")
    assert (agent.funds(), agent.unassigned) == ([29_920, 0, 0], 15_080)
    money.assign(desk, agent.id, [part(agent.two, 14_960)])
    assert (agent.funds(), agent.unassigned, agent.balance("bank")) == ([29_920, 14_960, 0], 120, 45_000)
    assert agent.balance("issuers", CAME, issue_id=agent.two.id) == -5080


def test_shares_must_fit_the_payments_and_the_money(agent, desk):
    agent.split(20_000)
    for shares, why in (
        ([], "Choose a payment"),
        ([part(agent.two, "14960.01")], "no more than 14"),
        ([part(agent.two, 8000), part(agent.two, 8000)], "no more than 14"),
        ([part(agent.one, 6000), part(agent.two, 14_960)], "there is only 20"),
        ([part(agent.one, 1, recorded=77)], "no more than 0"),
        ([part(agent.other, 100)], "say why"),
        *(([part(agent.one, amount)], why) for amount, why in BAD_SUMS),
    ):
        with refused(desk, why):
            money.assign(desk, agent.id, shares)


def test_another_issuers_payment_needs_a_reason_which_is_kept(agent, desk):
    assert agent.comes(7480) == "unmatched"
    line, other = agent.waiting(), agent.other.issue.issuer_id
    assert [item.id for item in by_hand.choices_for(desk, line).issuers] == [agent.id, other]
    assert money.wanting(desk, other, CAME)[0].issue.id == agent.other.id
    with refused(desk, "say why"):
        by_hand.match_as_money_in(desk, line, *coupon(agent.other)[1:])
    with refused(desk, "say why"):
        by_hand.match_to_issuer(desk, line, other, [])
    by_hand.match_as_money_in(desk, line, *coupon(agent.other)[1:], "pays for its subsidiary")
    assert agent.funds() == [0, 0, 7480]
    assert "pays for its subsidiary" in [change[2] for change in desk.history()[0].changes]
    money.unassign(*coupon(agent.other), D(7480), "mistake")
    assert (agent.unassigned, money.unassigned(desk, other)) == (7480, 0)


def test_an_assignment_is_lowered_only_as_far_as_its_money_has_not_gone(desk):
    agent = Agent(desk, tax_agent=True)
    assert agent.comes(29_920) == "money-in"
    agent.one.approve()
    agent.one.hold(C)
    agent.one.export()  # A's 2,992 with its tax, and B's 17,952
    with refused(desk, "No more than 8"):
        money.unassign(*coupon(agent.one), D("8976.01"), "mistake")
    with refused(desk, NO_REASON):
        money.unassign(*coupon(agent.one), D(8976), " ")
    money.unassign(*coupon(agent.one), D(8976), "mistake")
    assert (agent.funds(), agent.unassigned, agent.balance("bank")) == ([20_944, 0, 0], 8976, 29_920)
    agent.one.release(C)
    assert agent.one.export() == []


def test_a_fee_comes_only_out_of_unassigned_money(agent, desk):
    line = agent.split(30_420, part(agent.one, 29_920))
    for issuer_id, on, amount, why in (
        (agent.id, DUE, D("500.01"), "is 500"),
        (agent.id, day("2026-09-17"), D(1), "is 0"),
        (agent.other.issue.issuer_id, DUE, D(1), "is 0"),
        (agent.id, TOMORROW, D(1), "not come yet"),
        (99, DUE, D(1), "no such issuer"),
        *((agent.id, DUE, amount, why) for amount, why in BAD_SUMS),
    ):
        with refused(desk, why):
            money.charge_fee(desk, issuer_id, on, amount)
    fee = money.charge_fee(desk, agent.id, DUE, D(500))
    with refused(desk, "there is only 0"):
        money.assign(desk, agent.id, [part(agent.two, 1)])
    with refused(desk, "A fee or a return"):
        by_hand.take_back_match(desk, line, "mistake")
    with refused(desk, NO_REASON):
        money.take_back_fee(desk, agent.id, fee, "")
    money.take_back_fee(desk, agent.id, fee, "mistake")
    with refused(desk, "no such fee"):
        money.take_back_fee(desk, agent.id, fee, "mistake")
    assert (agent.unassigned, agent.balance("income")) == (500, 0)
    by_hand.take_back_match(desk, line, "mistake")
    assert (agent.funds(), agent.unassigned, agent.balance("unexplained")) == ([0, 0, 0], 0, -30_420)


@pytest.mark.parametrize("payer", [{"ПлательщикИНН": INN}, {"ПлательщикСчет": THEIRS}])
def test_the_one_combination_matches_itself(agent, payer):
    assert (agent.comes(44_880, **payer), agent.funds()) == ("money-in", [29_920, 14_960, 0])


@pytest.mark.parametrize("amount", [29_920, 44_880, 37_400])
def test_a_sum_that_fits_two_ways_or_two_issuers_waits(agent, desk, amount):
    Office(desk, issuer_inn=INN, series="03", rate="6")
    assert (agent.comes(amount), agent.funds()) == ("unmatched", [0, 0, 0])


@pytest.mark.parametrize("lines", [[44_880], [29_920, 14_960]])
@pytest.mark.parametrize("hand_first", [True, False])
def test_money_recorded_by_hand_counts_once(agent, lines, hand_first):
    def record():
        for office, amount in ((agent.one, 29_920), (agent.two, 14_960)):
            assert record_money_in(*coupon(office), DUE, D(amount)) == hand_first

    def load():
        assert {agent.comes(amount) for amount in lines} == {"money-in"}

    for step in (record, load) if hand_first else (load, record):
        step()
    assert (agent.funds(), agent.unassigned, agent.balance("bank")) == ([29_920, 14_960, 0], 0, 44_880)


def test_money_recorded_by_hand_is_found_in_a_rest_or_a_waiting_line(agent):
    agent.split(1000)
    agent.comes(5000)
    record_money_in(*coupon(agent.one), CAME, D(5000))
    record_money_in(*coupon(agent.two), CAME, D(700))
    assert (agent.funds(), agent.unassigned, agent.balance("bank")) == ([5000, 700, 0], 300, 6000)
    with refused(agent.desk, "already show 5"):
        record_money_in(*coupon(agent.one), CAME, D(29_920))


def test_a_rest_cannot_be_what_was_recorded_by_hand(agent, desk):
    record_money_in(*coupon(agent.one), CAME, D(29_920))
    assert agent.comes(30_420) == "unmatched"
    with refused(desk, "would count twice"):
        by_hand.match_to_issuer(desk, agent.waiting(), agent.id, [])
    by_hand.match_as_money_in(desk, agent.waiting(), *coupon(agent.one)[1:])
    assert (agent.funds(), agent.unassigned, agent.balance("bank")) == ([29_920, 0, 0], 500, 30_420)


def test_a_receipt_by_hand_can_come_in_two_lines(agent, desk):
    record_money_in(*coupon(agent.one), CAME, D(29_920))
    agent.comes(10_000)
    by_hand.match_as_money_in(desk, line := agent.waiting(), *coupon(agent.one)[1:])
    assert (agent.comes(19_920), agent.funds(), agent.balance("bank")) == ("money-in", [29_920, 0, 0], 29_920)
    by_hand.take_back_match(desk, line, "mistake")
    assert agent.funds() == [29_920, 0, 0]


def test_paying_with_no_money_leaves_the_issuers_debt(agent):
    agent.split(50_000)
    agent.other.pay()
    assert agent.balance("issuers", issuer_id=agent.other.issue.issuer_id) == 7480
    assert (word(agent.other), agent.unassigned) == ("Not funded", 50_000)


def test_a_closed_period_does_not_move(agent, desk):
    agent.split(20_000)
    close_period(desk, DUE)
    frozen = [item for item in journal.kept(desk) if item.entry.day <= DUE]
    money.assign(desk, agent.id, [part(agent.two, 14_960)])
    money.charge_fee(desk, agent.id, CAME, D(40))
    assert [item for item in journal.kept(desk) if item.entry.day <= DUE] == frozen
    assert [agent.balance("issuers", on, issue_id=0) for on in (DUE, TODAY)] == [-20_000, -5000]
    assert agent.balance("bank") == 20_000


def test_an_issue_with_part_of_a_credit_stays_with_its_issuer(agent, desk):
    agent.split(31_000, part(agent.one, 29_920))
    with refused(desk, "shares a credit"):
        agent.one.change(issuer="АО «Третий»", issuer_inn=made_up_inn(103))


def test_merged_records_share_their_money(agent, desk):
    other = get_issuer(desk, agent.other.issue.issuer_id)
    agent.comes(700, ПлательщикИНН=other.inn)
    by_hand.match_to_issuer(desk, agent.waiting(), other.id, [])
    save_issuer(desk, replace(other, inn=INN), merge=True)
    money.charge_fee(desk, other.id, DUE, D(200))
    assert (agent.unassigned, agent.balance("issuers", issuer_id=agent.id)) == (500, -500)


@pytest.mark.parametrize(("on", "funded"), [("02.11.2026", [29_920, 0]), ("18.12.2026", [0, 29_920])])
def test_late_money_funds_the_coupon_that_we_paid_unless_the_next_is_near(agent, desk, on, funded):
    agent.one.pay()
    agent.comes(29_920, on=on)
    assert [agent.one.standing(key).record.summary.money_in for key in ("coupon:1", "coupon:2")] == funded


def test_a_receipt_dated_on_its_due_day_is_not_counted_again_a_week_later(agent, desk):
    record_money_in(*coupon(agent.one), CAME, D(29_920))
    assert agent.comes(29_920, "25.09.2026") == "unmatched"
    with refused(desk, "would count twice"):
        by_hand.match_to_issuer(desk, agent.waiting(), agent.id, [])
    by_hand.match_as_money_in(desk, agent.waiting(), *coupon(agent.one)[1:])
    assert (agent.funds(), agent.unassigned, agent.balance("bank")) == ([29_920, 0, 0], 0, 29_920)


def test_nor_is_it_if_the_line_came_first(agent):
    agent.split(7000, on="25.09.2026")
    record_money_in(*coupon(agent.one), CAME, D(7000))
    assert (agent.funds(), agent.unassigned, agent.balance("bank")) == ([7000, 0, 0], 0, 7000)
