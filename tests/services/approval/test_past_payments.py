"""A first day: the year so far recorded in any order, and mistakes mended. All data is made up."""

import random
from dataclasses import replace
from decimal import ROUND_HALF_UP
from decimal import Decimal as D

import pytest

from bondoffice.core.parties.own_details import Profile
from bondoffice.core.tax.deadlines import Quarter
from bondoffice.reports.holders.holder_card import tax_story
from bondoffice.reports.payments.settlements import accounts_report
from bondoffice.services.accounts.accounting import approved_report
from bondoffice.services.approval.settle_tax import settle_tax
from bondoffice.services.bank import lost_orders, recover_orders, statements
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import save_settings, settings
from bondoffice.services.duties import agenda
from bondoffice.services.holders import holder_accounts, holder_card
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.services.registers import overpayments
from bondoffice.services.registers.register_preview import preview_register
from bondoffice.services.tax import tax_filings
from bondoffice.services.tax.tax_year import certificates_of
from bondoffice.services.upkeep import book_check, safety
from tests.office import A, B, C, Office, debit
from tests.support import TODAY, day

BONDS = 100_000


def scale(income):
    exact = min(income, 2_400_000) * D("0.13") + max(income - 2_400_000, 0) * D("0.15")
    return exact.quantize(1, ROUND_HALF_UP)


def offices(desk):
    """Each pays 29.92 a bond every 91 days: one from 23 March, and one from 20 April."""
    terms = {"tax_agent": True, "quantity": BONDS, "count": 6}
    return [Office(desk, (), series=n, start=start, **terms) for n, start in (("1", "2025-12-22"), ("2", "2026-01-19"))]


def listed(office, coupon, bonds=30_000, first=A):
    holders = first._replace(quantity=bonds), B._replace(quantity=BONDS - bonds - 777), C._replace(quantity=777)
    office.list(*holders, key=f"coupon:{coupon}")


def taxes(office, holder):
    return [row[8] for row in office.report("tax").rows if row[2] == holder.inn]


@pytest.mark.parametrize("seed", range(8))
def test_tax_follows_the_dates_whatever_the_order_of_entry(desk, seed):
    chance, both = random.Random(seed), offices(desk)
    payments = [(office, coupon, chance.randint(5000, 60_000)) for coupon in (1, 2, 3) for office in both]
    for office, coupon, bonds in chance.sample(payments, 6):
        listed(office, coupon, bonds)
        office.approve(f"coupon:{coupon}", already_paid=True)
    rows, earned = both[0].report("tax").rows, D(0)
    for office, coupon, bonds in payments:
        paid_on, before = office.issue.payment(f"coupon:{coupon}").payment_date, earned
        earned += D("29.92") * bonds
        booked = sum(row[8] for row in rows if (row[0], row[2]) == (paid_on, A.inn))
        assert booked == scale(earned) - scale(before)
        assert office.standing(f"coupon:{coupon}").state == "paid"
    assert sum(taxes(both[0], A)) == scale(earned)
    assert sum(taxes(both[0], C)) == scale(D("29.92") * 777 * 6)
    assert not any(debt.left for debt in ledger.tax_owed(desk).debts)
    assert {account for row in both[0].posted() for account in row[1:3]} == {"issuers", "holders", "tax"}
    assert [both[0].turnover(account) for account in ("issuers", "holders", "tax")] == [0, 0, 0]
    assert both[0].debts(desk.today) == []
    assert not any(item.faults for item in book_check.checks(desk))
    assert {row[1] for row in tax_filings.six_ndfl_reports(desk, Quarter(2026, 4))[1].rows} == {"Adds up"}


@pytest.mark.parametrize("seed", range(4))
def test_records_from_wrong_lists_are_corrected_and_the_year_is_then_put_right(desk, seed):
    chance, both = random.Random(seed), offices(desk)
    payments = [(office, coupon, chance.randint(5000, 60_000)) for coupon in (1, 2, 3) for office in both]
    for is_right in (False, True):
        for office, coupon, bonds in chance.sample(payments, 6):
            listed(office, coupon, bonds if is_right else chance.choice((1000, 70_000)))
            office.approve(f"coupon:{coupon}", already_paid=True)
    due = scale(D("29.92") * sum(bonds for _office, _coupon, bonds in payments))
    gaps = {item.holder_id: item.amount for item in differences(desk)}
    assert sum(taxes(both[0], A)) + gaps.get(both[0].holder_id(A), 0) == due
    for holder_id in gaps:
        settle_tax(desk, holder_id, 2026, in_the_record=True)
    assert (sum(taxes(both[0], A)), differences(desk), both[0].debts(desk.today)) == (due, [], [])
    assert not any(item.faults for item in book_check.checks(desk))


def test_a_real_payment_that_missed_earlier_income_is_short_until_the_next(desk):
    office, other = offices(desk)
    agenda.settle_before(desk, office.id, day("2026-06-01"))
    listed(office, 2, 60_000)
    (warned,) = preview_register(desk, office.issue, office.issue.payment("coupon:2")).problems
    assert f"{A.name} may owe the higher rate" in warned.message
    office.pay("coupon:2", "2026-06-22")
    listed(office, 1, 60_000)
    (warned,) = office.approve("coupon:1").problems
    # Twice 1,795,200 is 1,190,400 above the threshold, and 2% of that is 23,808.
    assert "too little" in warned.message and "23,808.00" in warned.message
    assert office.balance(A).tax == 2 * 233_376
    figures, checks = tax_filings.six_ndfl_reports(desk, Quarter(2026, 4))[:2]
    assert "23,808.00" in checks.rows[-1][2]
    assert sum(row[5] for row in figures.rows if row[3] == "170") == 23_808
    assert [duty.amount for duty, _state in agenda.to_do(desk) if duty.kind == "tax-not-withheld"] == [23_808]
    listed(other, 2, 1000)
    other.pay("coupon:2", "2026-07-20")
    assert other.balance(A).tax == 23_808 + 4488


def test_the_cash_report_counts_a_recorded_payment_with_its_tax(desk):
    office = Office(desk, tax_agent=True)
    office.approve(already_paid=True)
    rows = [row for row in office.report("cash-days").rows if row[2].startswith("Coupon 1")]
    assert [(row[3], row[4]) for row in rows] == [(29_920 - 389 - 1167, 0), (389 + 1167, 0)]


def test_a_changed_status_is_named_and_the_list_of_holders_follows_its_correction(desk):
    office = offices(desk)[0]
    listed(office, 1)
    office.approve("coupon:1", already_paid=True)
    listed(office, 2, first=A._replace(tax_status="foreign-person"))
    assert "Resident individual → Non-resident individual" in office.approve("coupon:2").problems[0].message
    listed(office, 2)
    assert (A.name, A.inn, "Resident individual", A.account) in [row[:4] for row in holder_card.directory(desk).rows]


def test_a_register_keeps_its_rate_and_a_correction_tells_both_ways(desk):
    office = Office(desk)
    office.pay()
    office.change("13")
    (first,) = ledger.active_registers(desk, office.id)
    assert "12.00% a year" in dict(approved_report(desk, first)[1].facts)["Coupon period"]
    office.change("12")
    office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    office.approve(pay_on=TODAY)
    lines = approved_report(desk, ledger.active_registers(desk, office.id)[-1])[1].closing_lines()
    assert lines[-2:] == ["To pay in addition: 1,496.00\xa0₽.", "Approved in excess: 1,496.00\xa0₽."]


def test_nominees_are_passed_on_once_they_are_paid_whoever_else_is_owed(desk):
    office = Office(desk, (A, B._replace(tax_status="nominee"), C), role="depository")
    _to_a, to_b, _to_c = office.send()

    def done():
        duties = (duty for duty in agenda.duties_of(desk, office.issue) if duty.kind.startswith("pass-"))
        return [duty.key for duty in duties if agenda.state_of(desk, duty) == "done"]

    assert done() == []
    office.load(debit(to_b))
    assert done() == ["pass-nominees/coupon:1"]


def test_an_overpayment_that_waits_to_be_set_off_is_due_with_the_next_payment(desk):
    office = Office(desk)
    office.pay()
    office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    office.approve()
    overpayments.set_off(*office.line(A))
    (duty,) = [duty for duty in agenda.duties_of(desk, office.issue) if duty.kind == "overpaid"]
    assert (duty.date, duty.amount) == (day("2026-12-21"), 1496)


def test_a_holders_statement_explains_a_refund_and_both_sides_of_a_set_off(desk):
    office = Office(desk)
    office.pay()
    office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    office.approve()
    # 50 bonds too many at 29.92 are 1,496.
    overpayments.record_refund(*office.line(A), day("2026-10-05"), D(496))
    overpayments.set_off(*office.line(A))
    office.list(A, B, C, key="coupon:2")
    office.approve("coupon:2")
    statement = holder_card.issue_statement(desk, office.holder_id(A), "1", day("2026-01-01"), day("2026-12-31"))
    assert [note.split(": ")[1].replace("\xa0", " ") for note in statement.notes[:3]] == [
        "выплаченная сумма показана за вычетом 496,00 ₽, которые владелец вернул 05.10.2026.",
        "выплаченная сумма показана за вычетом 1 000,00 ₽, зачтённых 20.12.2026 в счёт другой выплаты.",
        "в выплаченную сумму входит прежняя переплата 1 000,00 ₽, зачтённая 20.12.2026.",
    ]


def test_what_is_written_off_was_still_paid(desk):
    office = Office(desk)
    office.pay()
    office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    office.approve()
    overpayments.set_off(*office.line(A))
    overpayments.write_off(*office.line(A), "too small to chase")
    found = ledger.ledger_by_id(desk, office.obligation())
    row = next(
        row
        for row in accounts_report(office.issue.terms, office.issue.payments[0], found.accounts, {}).rows
        if A.inn in row
    )
    assert (row[4], row[5], row[9]) == (1496, 2992, 1496)
    statement = holder_card.issue_statement(desk, office.holder_id(A), "1", day("2026-01-01"), TODAY)
    assert "1\xa0496,00" in statement.notes[-1]
    assert any("Paid 29,920.00" in item.figures for item in book_check.checks(desk))
    assert "set off" not in " ".join(holder_card.holder_card(desk, office.holder_id(A)).payments[0].story)


def test_a_register_and_our_details_tell_of_an_account_that_was_replaced(desk):
    office = Office(desk, role="issuer")
    office.approve()
    depository = settings(desk, Profile).counterparties[0].payee
    new = office.set_account(depository, 77)
    (register,) = ledger.active_registers(desk, office.id)
    assert new in approved_report(desk, register)[1].notes[-1]
    assert new in holder_accounts.redirected_counterparties(desk)[0]


def test_a_statement_loaded_before_lost_orders_are_taken_in_is_matched_afterwards(tmp_path):
    path, backup = tmp_path / "a.bondoffice", tmp_path / "copy.bondoffice"
    office = Office(Desk(path, TODAY))
    office.approve()
    safety.back_up(office.desk, backup)
    sent = office.export()
    office.desk.close()
    office.desk = safety.restore(path, backup, TODAY)
    assert office.load(*map(debit, sent)) == ["unmatched"] * 3
    recover_orders.take_in(office.desk, *lost_orders.lost_batches(office.desk))
    assert (office.standing().state, statements.exceptions(office.desk)) == ("paid", [])
    office.desk.close()


def test_the_card_explains_the_tax_as_approved_and_as_it_now_stands(desk):
    office = offices(desk)[0]
    for coupon in (2, 1):
        listed(office, coupon, 60_000)
        office.approve(f"coupon:{coupon}", already_paid=True)
    approved, now = tax_story(holder_card.holder_card(desk, office.holder_id(A)).payments[-1])
    assert "233,376.00" in approved and "tax 257,184.00\xa0₽ (a change of 23,808.00" in now


def test_a_correction_names_a_changed_status_and_the_certificate_follows_it(desk):
    one, other = (Office(desk, (A._replace(tax_status="foreign-person"), B, C), tax_agent=True, series=n) for n in "12")
    for office in (one, other):
        office.approve(already_paid=True)
    one.list(A, B, C)
    assert "Non-resident individual → Resident individual" in one.approve(already_paid=True).problems[0].message
    (person,) = [item.person for item in certificates_of(desk, 2026) if item.person.holder.inn == A.inn]
    assert person.holder.tax_status == "resident-person"
    assert [(part.under.rate, part.income, part.calculated) for part in person.parts] == [(13, 5984, 778)]


def test_a_register_that_was_paid_says_nothing_of_a_later_account(desk):
    office = Office(desk)
    office.pay()
    office.set_account(A, 77)
    assert approved_report(desk, *ledger.active_registers(desk, office.id))[1].notes == []


def test_the_depositorys_account_is_shown_as_it_will_go_until_our_details_say_otherwise(desk):
    office = Office(desk, role="issuer")
    office.pay()
    ours = settings(desk, Profile)
    (party,) = ours.counterparties
    new = office.set_account(party.payee, 77)
    assert office.approve("coupon:2").payee.account == new
    for payee in (party.payee._replace(account=new), party.payee):
        save_settings(desk, replace(ours, counterparties=(replace(party, payee=payee),)))
    assert [order.payee.account for order in office.export("2026-12-18")] == [party.payee.account]
