import sqlite3
from decimal import Decimal as D

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.life.events import Claims, LatePayment, Missed, Tender
from bondoffice.core.parties.holders import Holder
from bondoffice.core.tax.rates import Opening
from bondoffice.demo.book import US
from bondoffice.demo.made_up import made_up_account
from bondoffice.services.approval import approval
from bondoffice.services.bank import hand_marks
from bondoffice.services.holders.holder_identity import save_openings
from bondoffice.services.issues.issues import delete_issue
from bondoffice.services.ledger import ledger
from bondoffice.services.registers import overpayments
from bondoffice.services.registers.register_preview import preview_register
from tests.office import DUE, KEY, A, B, C, Office, credit, debit
from tests.support import day


def previewed(office, key=KEY):
    return preview_register(office.desk, office.issue, office.issue.payment(key)).register


def cancel(office, **options):
    approval.cancel_register(office.desk, office.standing().record.registers[-1], "made up", **options)


def test_an_approved_register_is_frozen_flagged_and_corrected(desk):
    office = Office(desk, tax_agent=True)
    office.approve()
    office.change("13")
    assert (office.standing().record.summary.due, office.standing().record.changes) == (
        29920,
        ["Coupon, ₽: 29.92 → 32.41"],
    )
    extra = office.approve().register
    # 3,241.00 × 13% is 421, of which 389 was withheld from the first register.
    assert (extra.totals.income, extra.lines[0].tax, office.standing().record.changes) == (2490, 32, [])
    with pytest.raises(InputError, match="nothing left to pay"):
        office.approve()
    with pytest.raises(sqlite3.IntegrityError):
        desk.book.db.execute("UPDATE entitlements SET tax = 0")
    with pytest.raises(InputError, match="archive"):
        delete_issue(desk, office.id)


@pytest.mark.parametrize("paid", [False, True])
def test_a_new_account_in_a_corrected_list_takes_only_what_is_unsent(desk, paid):
    office, moved = Office(desk, tax_agent=True), A._replace(account=made_up_account("40817", 77))
    office.pay() if paid else office.approve()
    office.list(moved, B, C)
    sent = [(order.payee.account, order.amount) for order in office.send() if order.payee.inn == A.inn]
    assert (sent, office.balance(A).tax) == ([] if paid else [(moved.account, 2603)], 389)


def test_money_that_moves_to_a_namesake_needs_a_tick(desk):
    office = Office(desk)
    office.pay()
    office.list(A._replace(inn="", account=made_up_account("40817", 77)), B, C)
    with pytest.raises(InputError, match="are paid twice"):
        office.approve(confirm=False)
    approval.leave_as_approved(desk, office.issue, office.issue.payment(KEY), "same person")
    assert (office.standing().state, office.export()) == ("paid", [])


def test_a_payment_dropped_from_the_terms_stays_in_view_and_is_taken_back(desk):
    office = Office(desk, holders=())
    office.list(A._replace(quantity=1000), key="coupon:4")
    office.pay("coupon:4")
    office.change(count=3)
    assert office.standing("coupon:4").record.changes == ["the payment is no longer in the schedule"]
    office.approve("coupon:4")
    assert (office.owed(), office.standing("coupon:4").state) == ([-1029920], "overpaid")


def test_tax_is_cumulative_across_the_book_and_forgets_cancelled_registers(desk):
    first, second = Office(desk, tax_agent=True), Office(desk, tax_agent=True, series="02")
    save_openings(desk, first.holder_id(A), [Opening(2026, D(2397008), D(311611))])
    assert first.approve().register.lines[0].tax == 389
    assert previewed(second).lines[0].tax == 449  # 15% of 2,992
    cancel(first)
    assert previewed(second).lines[0].tax == 389


def test_a_late_payments_register_is_taxed_in_the_year_it_will_be_paid(desk):
    office = Office(desk, tax_agent=True, start="2025-09-26")
    save_openings(desk, office.holder_id(A), [Opening(2025, D(2400000), D(312000))])
    office.record(Missed(day("2025-12-26"), KEY, "made up"))
    office.record(LatePayment(day("2026-01-13"), KEY))
    assert previewed(office).lines[0].tax == 389  # 13% of 2,992, not 2025's 15%


def test_less_income_stays_in_its_own_year_and_more_belongs_to_the_year_it_is_paid(desk):
    office = Office(desk, tax_agent=True, start="2025-06-23")
    save_openings(desk, office.holder_id(C), [Opening(2026, D(2400000), D(312000))])
    office.pay(on="2025-09-22")
    office.list(A._replace(quantity=50), B, C._replace(quantity=350))
    # 15% of C's further 1,496 is 224.
    assert [(item.year, item.line.tax) for item in office.approve().lines] == [(2025, -195), (2026, 224)]


def test_roles(desk):
    with pytest.raises(InputError, match="leaves out 900"):
        Office(desk, [A]).approve(confirm=False)
    assert [o.amount for o in Office(desk, [A], series="02", role="depository", position=100).send()] == [2992]
    sent = Office(desk, series="03", role="issuer").send(first_number=10)
    assert [(order.payee[:5], order.amount) for order in sent] == [(US.counterparties[0].payee[:5], 29920)]


def test_one_payee_gets_one_payment_and_own_bonds_earn_nothing(desk):
    agent = {"payee": "Broker", "account": B.account}
    office = Office(desk, [A._replace(**agent), B._replace(**agent), C], issuer_inn=C.inn)
    (order,) = office.send()
    assert (order.payee.name, order.amount) == ("Broker", 20944)
    office.load(debit(order, Сумма=7000))
    assert [office.balance(holder).paid for holder in (A, B)] == [1000, 6000]


def test_a_register_is_cancelled_only_while_no_money_is_out(desk):
    office = Office(desk)
    a, _b, _c = office.send()
    with pytest.raises(InputError, match="Recall"):
        cancel(office)
    cancel(office, recalled=True)
    assert (office.standing().state, office.load(debit(a)), office.owed()) == ("overdue", ["paid"], [-2992, 0, 0])
    assert [order.amount for order in office.pay()] == [17952, 8976]
    with pytest.raises(InputError, match="has been paid"):
        cancel(office, recalled=True)


def test_a_voided_line_stays_out_of_corrections_until_its_register_is_cancelled(desk):
    office = Office(desk)
    office.approve()
    approval.void_line(*office.line(A), "made up")
    cancel(office)
    assert office.balance(A).owed == 2992
    approval.void_line(*office.line(A), "made up")
    office.change("13")
    office.approve()
    assert office.owed() == [0, 19446, 9723]


def test_what_the_guarantor_pays_comes_off_the_holders_line(desk):
    office = Office(desk, [Holder("A", 400), Holder("B", 600)], guarantee={"cap": 1000})
    office.record(Missed(DUE, KEY, "made up"))
    office.approve(f"guarantee:{office.record(Claims(day('2026-10-01'), KEY, (Tender('A', 400),)))}")
    assert [line.gross for line in previewed(office).lines] == [10968, 17952]


@pytest.fixture
def overpaid(desk):
    """A has had 1,301 too much, and 195 too much of their tax has gone to the budget."""
    office = Office(desk, tax_agent=True)
    office.pay(with_tax=True)
    office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    office.pay(on="2026-10-01")
    return office


@pytest.mark.parametrize("by_hand", ["never", "before"])
def test_a_refund_is_matched_from_a_statement_and_counted_once(overpaid, by_hand):
    if by_hand == "before":
        overpayments.record_refund(*overpaid.line(A), day("2026-10-05"))
    assert overpaid.load(credit(1301, "06.10.2026", "Возврат переплаты", A.account)) == ["refund"]
    assert (overpaid.owed(), overpaid.today()) == ([0, 0, 0], {})
    assert (day("2026-10-06"), "bank", "holders", 1301) in overpaid.posted()


def test_a_set_off_waits_for_the_next_payment_and_excess_tax_reduces_the_next_remittance(overpaid):
    overpayments.set_off(*overpaid.line(A))
    assert overpaid.today() == {"overpaid": 1301}
    overpaid.list(A, B, C, key="coupon:2")
    # A's year: 4,488 × 13% is 583, less 194. C's: 17,952 × 13% is 2,334, less 1,167.
    sent = overpaid.send("coupon:2", "2026-12-21", with_tax=True)
    assert [order.amount for order in sent] == [2992 - 389 - 1301, 17952, 8976 - 1167, 389 + 1167 - 195]
    assert (overpaid.today(), ledger.tax_owed(overpaid.desk).in_excess) == ({}, 0)


def test_a_write_off_needs_a_reason_is_an_expense_and_can_be_taken_back(overpaid):
    with pytest.raises(InputError, match="Fill this in"):
        overpayments.write_off(*overpaid.line(A), " ")
    overpayments.write_off(*overpaid.line(A), "too small to chase")
    assert (overpaid.today(), overpaid.turnover("expense")) == ({}, 1301)
    overpayments.take_back_settlement(*overpaid.line(A), "mistake")
    assert overpaid.today() == {"overpaid": 1301}


def test_money_that_is_still_with_the_bank_cannot_be_written_off(desk):
    office = Office(desk)
    a, _b, _c = office.send()
    office.list(B._replace(quantity=700), C)
    office.approve()
    with pytest.raises(InputError, match="still with the bank"):
        overpayments.write_off(*office.line(A), "made up")
    hand_marks.mark_refused(desk, [a.id], DUE, "recalled")
    assert office.balance(A).owed == 0


@pytest.mark.parametrize("undo", ["cancel", "correct again"])
def test_a_write_off_never_leaves_the_holder_owed_or_hides_a_later_excess(desk, undo):
    overpaid = Office(desk, tax_agent=True)
    overpaid.pay()
    overpaid.list(A._replace(quantity=50), B._replace(quantity=650), C)
    overpaid.send()
    overpayments.write_off(*overpaid.line(A), "made up")
    if undo == "cancel":
        cancel(overpaid, recalled=True)
    overpaid.list(A, B, C)
    if undo != "cancel":
        overpaid.approve()
    assert (overpaid.balance(A).owed, overpaid.turnover("expense")) == (0, 0)
    overpaid.list(A._replace(quantity=50), B._replace(quantity=650), C)
    overpaid.approve()
    assert overpaid.balance(A).owed == -1301


def test_a_register_with_a_set_off_names_it_when_it_cannot_be_cancelled(overpaid):
    overpayments.set_off(*overpaid.line(A))
    overpaid.list(A, B, C, key="coupon:2")
    overpaid.approve("coupon:2")
    with pytest.raises(InputError, match="set off against this register"):
        approval.cancel_register(overpaid.desk, overpaid.standing("coupon:2").record.registers[-1], "made up")


def test_an_issuers_late_money_recorded_a_day_before_its_order_counts_once(desk):
    office = Office(desk, role="issuer")
    office.record(Missed(DUE, KEY, "made up"))
    office.pay(on="2026-09-25")
    office.record(LatePayment(day("2026-09-24"), KEY))
    assert (office.standing().record.summary.paid, office.standing().state) == (29920, "paid")
