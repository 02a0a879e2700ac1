"""The right value for each fault that the model has found. All the data is made up."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from bondoffice.core.accounts.turnover import Slice
from bondoffice.core.life import events as ev
from bondoffice.core.parties.holds import Hold
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT
from bondoffice.readers.statement import read_statement
from bondoffice.services.accounts import closing, journal_reports, returns
from bondoffice.services.accounts.debts import debts_on
from bondoffice.services.approval import approval
from bondoffice.services.bank import hand_marks, matching_by_hand, orders, statements
from bondoffice.services.issues import issuers, operations
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.ledger import holds, ledger, money_in
from bondoffice.services.ledger.holder_lists import save_list
from bondoffice.services.registers import overpayments
from tests.ledger_model import journal, user
from tests.ledger_model.due import BUDGET, DEPOSITORY, ENDS, START
from tests.ledger_model.life import tender
from tests.ledger_model.office import HOLDERS, ISSUER, Office

FIRST, SECOND = "coupon:1", "coupon:2"


class Book(Office):
    """1,000 bonds that pay 29.92, on the day of the first coupon."""

    def __init__(self, folder, role):
        super().__init__(role, folder)
        self.taxed = self.role != "issuer"
        self.set_rate(12, *ENDS)
        self.go_to(1)

    def go_to(self, coupon):
        self.wait((ENDS[coupon] - self.today).days)

    def set_rate(self, rate, *coupons):
        self.due.rates |= dict.fromkeys(coupons, Decimal(rate))
        save_issue(self.desk, self.terms(), self.issue_id)

    def approve(self, key=FIRST, already_paid=False, **bonds):
        if self.role != "issuer":
            lines = [HOLDERS[who]._replace(quantity=n) for who, n in (bonds or {"A": 100, "B": 600, "C": 300}).items()]
            save_list(self.desk, self.issue, self.issue.payment(key), lines)
        approval.approve(self.desk, self.issue_id, key, self.today, already_paid=already_paid, confirm=True)

    def record(self, event):
        return operations.record(self.desk, self.issue_id, event)

    def receive(self, amount, key=FIRST):
        money_in.record_money_in(self.desk, self.issue, self.issue.payment(key), self.today, Decimal(amount))

    def send(self, with_tax=False):
        self.bank.accept(sent := user.write_orders(self, with_tax))
        return {order.who: order for order in sent}

    def post(self, amount, party, purpose, number=None):
        self.bank.post(self.today, amount < 0, abs(Decimal(amount)), party, purpose, "other", number=number)

    def debit(self, order, number=None):
        self.post(-order.amount, order.party, order.purpose, number or order.number)

    def load(self):
        """The new lines."""
        path = self.folder / "statement.txt"
        path.write_bytes(self.bank.statement(START, self.today, self.today))
        return [match for match in statements.load_statement(self.desk, path).matches if match.verdict != "known"]

    def verdicts(self):
        return [match.verdict for match in self.load()]

    def id_of(self, order):
        return self.book_orders()[order.number].id

    def debts(self, day, **whose):
        return [(debt.account, debt.amount) for debt in debts_on(self.desk, Slice(START, day, **whose))]

    def cancel(self, key=FIRST, **options):
        approval.cancel_register(self.desk, ledger.active_registers(self.desk, self.issue_id, key)[-1], "x", **options)

    def summary(self, key=FIRST):
        return ledger.summary_of(self.desk, self.issue, key)


def opened(folder, role):
    book = Book(folder, role)
    yield book
    book.desk.close()


@pytest.fixture
def agent(tmp_path):
    yield from opened(tmp_path, 0)


@pytest.fixture
def issuer(tmp_path):
    yield from opened(tmp_path, 2)


def test_money_for_a_top_up_is_not_shared_with_what_was_paid_before_the_book(agent):
    agent.approve(already_paid=True)
    agent.set_rate(13, 1)
    agent.approve()
    agent.receive(2490)
    assert (agent.summary().unfunded, agent.send()["B"].amount) == (0, 1494)


def test_tax_on_a_part_payment_stays_within_what_has_come(agent):
    agent.receive(14960)
    agent.approve(B=1000)
    agent.send()
    agent.approve(B=500, C=500)
    assert not agent.send(with_tax=True)


def test_tax_already_sent_counts_against_a_part_payment(agent):
    agent.receive(14960)
    agent.approve(C=1000)
    sent = agent.send(with_tax=True)
    hand_marks.mark_refused(agent.desk, [agent.id_of(sent["C"])], agent.today, "closed")
    agent.approve(B=1000)
    assert agent.send()["B"].amount == 14960 - 4488


def test_a_top_up_that_is_taken_back_comes_off_its_own_year(agent):
    agent.approve()
    agent.go_to(3)
    agent.approve(A=150, B=550, C=300)
    agent.approve()
    own = [item for item in agent.ledgers()[FIRST].facts.entitlements if item.line.holder.inn == HOLDERS["A"].inn]
    assert [(i.year, i.line.income, i.line.tax) for i in own] == [
        (2025, 2992, 389),
        (2026, 1496, 194),
        (2026, -1496, -194),
    ]


def test_the_rest_of_a_late_payment_can_go_on_the_day_of_the_first_part(issuer):
    issuer.approve()
    issuer.record(ev.Missed(issuer.today, FIRST, "no money"))
    issuer.record(ev.LatePayment(issuer.today, FIRST, Decimal(10000)))
    assert issuer.send()[DEPOSITORY].amount == 19920
    assert issuer.summary().ready == 0


def test_a_late_payment_whose_order_fails_is_owed_again(issuer):
    issuer.approve()
    issuer.record(ev.Missed(issuer.today, FIRST, "no money"))
    order = issuer.send()[DEPOSITORY]
    issuer.record(ev.LatePayment(issuer.today, FIRST))
    issuer.wait(1)
    hand_marks.mark_returned(issuer.desk, issuer.id_of(order), issuer.today, "closed")
    assert issuer.summary().unpaid == 29920


def test_a_set_off_is_part_of_a_late_payment_and_not_added_to_it(issuer):
    issuer.approve(already_paid=True)
    issuer.set_rate(11, 1)
    issuer.approve()
    overpayments.set_off(issuer.desk, issuer.obligation(FIRST), issuer.accounts()[FIRST, DEPOSITORY].ref.holder_id)
    issuer.go_to(2)
    issuer.approve(SECOND)
    issuer.record(ev.Missed(issuer.today, SECOND, "no money"))
    assert issuer.send()[DEPOSITORY].amount == 27420
    issuer.record(ev.LatePayment(issuer.today, SECOND))
    assert issuer.summary(SECOND).overpaid == 0


def send_twice(book):
    """B's first order is turned down, and another goes the next day."""
    book.approve(B=1000)
    first = book.send()["B"]
    hand_marks.mark_returned(book.desk, book.id_of(first), book.today, "turned down")
    book.wait(1)
    holds.hold(book.desk, book.accounts()[FIRST, "B"].ref.holder_id, Hold("other", "checking"))
    book.told.held.add("B")
    book.new_payee = lambda who: HOLDERS[who].recipient
    user.free(book, everyone=True)
    user.free(book, everyone=True)
    return book.send()["B"]


def test_a_return_is_not_put_down_to_an_order_that_was_turned_down_earlier(agent):
    second = send_twice(agent)
    agent.debit(second)
    agent.post(second.amount, second.party, "Возврат")
    assert agent.verdicts() == ["paid", "unmatched"]


def test_a_second_debit_is_not_put_down_to_an_order_that_was_turned_down(agent):
    second = send_twice(agent)
    agent.debit(second)
    agent.debit(second, number=777)
    assert agent.verdicts() == ["paid", "unmatched"]


def test_a_return_is_not_put_down_to_an_older_order_just_because_that_was_paid_twice(agent):
    agent.approve(B=1000)
    first = agent.send()["B"]
    agent.debit(first)
    agent.debit(first)
    agent.go_to(2)
    agent.approve(SECOND, B=1000)
    agent.debit(agent.send()["B"])
    agent.post(first.amount, first.party, "Возврат")
    assert agent.verdicts() == ["paid", "paid-twice", "paid", "unmatched"]


def test_a_refund_of_one_coupon_is_not_taken_as_the_return_of_the_next(agent):
    agent.approve(B=1000)
    agent.debit(agent.send()["B"])
    agent.go_to(2)
    agent.approve(SECOND, B=1000)
    agent.debit(agent.send()["B"])
    agent.load()
    agent.approve(D=1000)
    agent.post(29920, agent.party("B"), "Возврат излишне полученных средств")
    assert agent.verdicts() == ["unmatched"]


def test_a_refund_recorded_by_hand_can_be_confirmed_by_hand(agent):
    agent.approve(already_paid=True)
    agent.approve(A=100, B=550, C=350)
    whose = agent.obligation(FIRST), agent.accounts()[FIRST, "B"].ref.holder_id
    overpayments.record_refund(agent.desk, *whose, agent.today)
    agent.post(1496, ISSUER, "За владельца B")
    (match,) = agent.load()
    assert [key for key, _account in matching_by_hand.choices_for(agent.desk, match.line.id).overpaid] == [whose[0]]
    matching_by_hand.match_as_refund(agent.desk, match.line.id, *whose)
    assert agent.accounts()[FIRST, "B"].owed == 0


def test_a_credit_does_not_confirm_money_recorded_months_from_it(agent):
    agent.post(10000, ISSUER, "Купон")
    agent.go_to(2)
    agent.receive(10000, SECOND)
    assert agent.verdicts() == ["unmatched"]


def test_late_money_is_matched_to_one_credit_only(agent):
    agent.approve()
    agent.record(ev.Missed(agent.today, FIRST, "no money"))
    agent.record(ev.LatePayment(agent.today, FIRST, Decimal(10000)))
    agent.post(10000, ISSUER, "Купон")
    agent.post(10000, ISSUER, "Вознаграждение агента")
    assert agent.verdicts() == ["money-in", "unmatched"]


def claim(book, who, bonds):
    book.wait(1)
    key = f"guarantee:{book.record(ev.Claims(book.today, FIRST, (tender(who, bonds),)))}"
    approval.approve(book.desk, book.issue_id, key, book.today, confirm=True)
    return key


def test_the_issuers_money_does_not_confirm_the_guarantors(agent):
    agent.approve(A=500, B=500)
    agent.record(ev.Missed(agent.today, FIRST, "no money"))
    key = claim(agent, "B", 500)
    agent.receive(14960, key)
    agent.post(14960, ISSUER, "Купон")
    agent.load()
    assert (agent.summary().money_in, agent.summary(key).money_in) == (14960, 14960)


def test_a_cancelled_correction_does_not_live_on_in_the_guarantors_move(agent):
    agent.approve()
    agent.approve(A=50, B=600, C=350)
    correction = ledger.active_registers(agent.desk, agent.issue_id, FIRST)[-1]
    agent.record(ev.Missed(agent.today, FIRST, "no money"))
    claim(agent, "B", 600)
    approval.cancel_register(agent.desk, correction, "a mistake")
    assert ledger.standing_of(agent.desk, agent.issue, agent.issue.payment(FIRST)).state == "changed"
    assert agent.accounts()[FIRST, "B"].due == 0


def test_debts_list_money_that_came_for_a_payment_with_no_register(agent):
    agent.receive(29920)
    agent.approve()
    agent.send()
    agent.cancel(recalled=True)
    assert agent.debts(agent.today) == [("", 29920), ("issuers", 29920)]


def test_debts_of_a_day_before_the_register_was_posted(agent):
    agent.receive(29920)
    agent.wait(2)
    before = agent.debts(ENDS[1])
    agent.approve()
    assert agent.debts(ENDS[1]) == before == [("", 29920), ("issuers", 29920)]


def test_a_register_cancelled_after_closing_is_not_owed_twice_on_the_closed_day(agent):
    agent.approve()
    closing.close_period(agent.desk, agent.today)
    before = agent.debts(ENDS[1])
    agent.wait(1)
    agent.cancel()
    assert agent.debts(ENDS[1]) == before
    assert agent.debts(agent.today) == [("", 29920)]


def test_one_issuers_debts_leave_out_anothers_payment_with_no_register(agent):
    assert agent.debts(agent.today, issuer_id=agent.issue.issuer_id) == [("", 29920)]
    assert agent.debts(agent.today, issuer_id=agent.issue.issuer_id + 1) == []


def test_a_refund_is_recorded_though_late_money_has_moved_the_record_date_past_today(agent):
    agent.approve()
    agent.record(ev.Missed(agent.today, FIRST, "made up"))
    agent.record(ev.LatePayment(agent.today, FIRST, Decimal(14960)))
    hand_marks.mark_paid(agent.desk, [agent.id_of(agent.send()["B"])], agent.today)
    agent.approve(A=100, C=900)
    agent.wait(3)
    agent.record(ev.LatePayment(agent.today, FIRST, None))
    assert agent.issue.payment(FIRST).record_date > agent.today
    holder_id = agent.accounts()[FIRST, "B"].ref.holder_id
    overpayments.record_refund(agent.desk, agent.obligation(FIRST), holder_id, agent.today)
    assert agent.accounts()[FIRST, "B"].paid == 0


def test_a_part_of_our_tax_order_under_the_banks_number_is_not_other_business(agent):
    agent.approve()
    order = agent.send(with_tax=True)[BUDGET]
    agent.post(-1000, order.party, order.purpose)
    assert agent.verdicts() == ["unmatched"]


def test_the_companys_own_tax_is_other_business_once_ours_has_gone(agent):
    agent.approve()
    order = agent.send(with_tax=True)[BUDGET]
    agent.debit(order)
    agent.post(-1000, order.party, order.purpose)
    assert agent.verdicts() == ["paid", "other"]


def test_a_part_that_was_marked_as_returned_makes_no_order_of_its_own(issuer):
    issuer.approve()
    order = issuer.send()[DEPOSITORY]
    hand_marks.mark_returned(issuer.desk, issuer.id_of(order), issuer.today, "made up", Decimal(10000))
    issuer.post(-10000, order.party, order.purpose)
    issuer.post(10000, order.party, "Неверные реквизиты получателя")
    issuer.post(-19920, order.party, order.purpose, order.number)
    assert issuer.verdicts() == ["unmatched", "unmatched", "paid"]
    assert len(issuer.book_orders()) == 1


def test_a_coupon_typed_into_the_bank_half_a_year_late_is_matched(agent):
    agent.approve()
    agent.wait(180)
    agent.post(-17952, agent.party("B"), "Купон 1 по облигациям 4-01-00000-R")
    assert agent.verdicts() == ["paid"]
    assert "B" not in agent.send()


def test_a_voided_redemption_leaves_the_principal_in_the_debt(issuer):
    issuer.go_to(3)
    issuer.approve("coupon:3")
    holder_id = issuer.accounts()["coupon:3", DEPOSITORY].ref.holder_id
    approval.void_line(issuer.desk, issuer.obligation("coupon:3"), holder_id, "made up")
    ends = journal.balances_on(issuer.desk, issuer.today + timedelta(1))
    assert (ends["debt"], ends["interest"], ends["expense"]) == (-1_000_000, 0, 2 * 29920)


def test_a_statement_whose_keys_look_like_noise_is_read(tmp_path):
    kept, path = Path(__file__).with_name("made_up_statement.txt"), tmp_path / "statement.txt"
    path.write_bytes(kept.read_text("cp1251").replace("\n", "\r\n").encode("cp1251"))
    assert len(read_statement(path).lines) == 27


def test_debts_and_payments_made_show_a_return_of_unassigned_money(agent):
    issuer_id, account = agent.issue.issuer_id, BankAccount(ISSUER.account, BIC, BANK, CORR_ACCOUNT)
    issuers.save_issuer(agent.desk, replace(issuers.get_issuer(agent.desk, issuer_id), accounts=(account,)))
    agent.post(500, ISSUER, "Аванс")
    matching_by_hand.match_to_issuer(agent.desk, agent.load()[0].line.id, issuer_id, [])
    options = replace(orders.usual_options(agent.desk, agent.today), purpose="")
    source = returns.Returnable(Decimal(300))
    order = returns.return_to_issuer(agent.desk, issuer_id, source, options, agent.folder / "orders.txt")
    hand_marks.mark_paid(agent.desk, [order.id], agent.today)
    assert sorted(agent.debts(agent.today)) == [("", 29920), ("issuers", 200)]
    assert [row[5] for row in journal_reports.payments_made(agent.desk, Slice(START, agent.today)).rows] == [300]
