"""What the model found. A resident's 1,000 bonds earn 29,920 on 21.09.2026, which bears 3,890 of tax."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from bondoffice.core.ledger.orders import money_moved
from bondoffice.core.ledger.withheld import lots_of
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.rates import Opening
from bondoffice.services.approval.settle_tax import settle_tax
from bondoffice.services.bank import hand_marks
from bondoffice.services.bank.orders import orders_by_id
from bondoffice.services.holders.holder_identity import save_openings
from bondoffice.services.ledger import ledger, money_in
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.services.registers import overpayments
from bondoffice.services.tax import tax_filings, tax_year
from bondoffice.services.tax.differences import mend_status
from bondoffice.services.upkeep import book_check
from tests.office import A, B
from tests.services.tax.test_one_rule import DECEMBER, SEPTEMBER, issue, listed, notice, on, pay, send, year
from tests.support import day
from tests.tax_year import FOREIGN

OCTOBER = "2026-10-05"
COMPANY = FOREIGN._replace(inn="9909000004", account=A.account, bic=A.bic, corr_account=A.corr_account)


def correct(office, coupon, bonds, **changes):
    listed(office, coupon, bonds, **changes)
    office.approve(f"coupon:{coupon}")


def fund(office, amount):
    money_in.record_money_in(office.desk, office.issue, office.issue.payment("coupon:1"), office.desk.today, D(amount))


def half_paid(desk):
    office = issue(desk)
    on(office, SEPTEMBER)
    correct(office, 1, 1000)
    fund(office, 1_496_000)
    assert send(office, SEPTEMBER) == 14_960 - 1945
    return office


def parts(desk):
    (certificate,) = tax_year.certificates_of(desk, 2026)
    return [(part.under.rate, part.calculated, part.withheld) for part in certificate.person.parts]


def test_a_new_status_falls_on_the_rest_of_a_part_payment_and_leaves_what_was_filed(desk):
    office = half_paid(desk)
    on(office, OCTOBER)
    correct(office, 1, 1000, tax_status="foreign-person")
    assert (notice(desk, SEPTEMBER), year(desk)) == ([1945], (14_960, 4488, 1945))
    fund(office, 1_496_000)
    assert send(office, OCTOBER) == 14_960 - 7031
    assert (notice(desk, SEPTEMBER), notice(desk, OCTOBER), year(desk)) == ([1945], [7031], (29_920, 8976, 8976))


def test_income_that_was_given_back_arises_anew_with_new_money(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000)
    on(office, OCTOBER)
    correct(office, 1, 0)
    overpayments.record_refund(*office.line(A), day(OCTOBER))
    correct(office, 1, 1000)
    assert send(office, OCTOBER) == 26_030
    assert (notice(desk, SEPTEMBER), notice(desk, OCTOBER)) == ([], [3890])


def test_a_claim_is_recovered_from_money_that_came_back_when_the_rest_goes_again(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000)
    on(office, OCTOBER)
    order = next(o for o in ledger.ledger_by_id(desk, office.obligation()).facts.orders if o.payee.inn == A.inn)
    hand_marks.mark_returned(desk, order.id, day("2026-09-23"), "made up")
    correct(office, 1, 1000, tax_status="foreign-person")
    office.set_account(A)
    assert send(office, OCTOBER) == 29_920 - 8976
    assert (notice(desk, SEPTEMBER), notice(desk, OCTOBER), year(desk)) == ([3890], [5086], (29_920, 8976, 8976))


def test_a_refund_comes_off_the_bands_that_its_payment_withheld_in(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 90_000, tax_status="foreign-person")  # 2,692,800, and 807,840 of tax
    mend_status(desk, office.holder_id(A), 2026, "resident-person", "made up")
    assert parts(desk) == [(13, 312_000, 312_000), (15, 43_920, 495_840)]
    settle_tax(desk, office.holder_id(A), 2026)
    assert send(office, OCTOBER) == 451_920
    assert parts(desk) == [(13, 312_000, 312_000), (15, 43_920, 43_920)]


def test_too_much_withheld_before_the_book_is_not_reported_as_too_little_in_it(desk):
    office = issue(desk)
    listed(office, 1, 1000)
    save_openings(desk, office.holder_id(A), [Opening(2026, D(2_500_000), D(327_500))])  # 327,000 was due
    assert pay(office, 1, SEPTEMBER, 1000) == 29_920 - (4488 - 500)
    assert (parts(desk), differences(desk)) == ([(15, 3988, 3988)], [])


def test_a_past_payment_with_a_new_status_reckons_later_ones_under_it(desk):
    office = issue(desk)
    on(office, DECEMBER)
    listed(office, 2, 1000)
    office.approve("coupon:2", already_paid=True)
    listed(office, 1, 1000, tax_status="foreign-person")
    office.approve("coupon:1", already_paid=True)
    assert (notice(desk, SEPTEMBER), notice(desk, DECEMBER), differences(desk)) == ([8976], [8976], [])


def test_a_person_whom_one_list_calls_a_company_stays_in_their_year(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000, tax_status="resident-company")
    pay(office, 2, DECEMBER, 1000)
    correct(office, 1, 500, tax_status="resident-company")
    assert (year(desk), [item.amount for item in differences(desk)]) == ((44_880, 5834, 7779), [-1945])


def test_tax_withheld_from_a_person_never_goes_under_the_companies_code(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000, tax_status="resident-company")
    pay(office, 2, DECEMBER, 1000)
    correct(office, 1, 2000, tax_status="resident-company")
    send(office, DECEMBER)
    pay(issue(desk, series="02"), 2, DECEMBER, 1000, tax_status="resident-company")
    lines = tax_year.right_notice(desk, HalfMonth.of(day(DECEMBER)))
    assert [(line.key.kbk, line.amount) for line in lines] == [("18210102010011000110", 11_669)]


def test_a_refund_of_tax_that_is_kept_against_a_write_off_is_made(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000, tax_status="foreign-person")
    on(office, OCTOBER)
    correct(office, 1, 500, tax_status="foreign-person")
    overpayments.write_off(*office.line(A), "made up")
    mend_status(desk, office.holder_id(A), 2026, "resident-person", "made up")
    settle_tax(desk, office.holder_id(A), 2026)
    assert (send(office, OCTOBER), year(desk)) == (0, (14_960, 1945, 1945))


def test_an_older_books_register_is_placed_by_its_day_and_the_sum_paid(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000)
    correct(office, 1, 1000, tax_status="foreign-person")
    facts = replace(ledger.ledger_by_id(desk, office.obligation()).facts, after={})
    lots = [(lot.planned, lot.income, lot.tax) for lot in lots_of(facts) if lot.holder.inn == A.inn]
    assert lots == [(False, 29_920, 3890), (True, 0, 5086)]


def test_a_payment_that_left_in_two_years_is_lowered_in_each(desk):
    office = half_paid(desk)
    on(office, "2027-01-11")
    fund(office, 1_496_000)
    send(office, "2027-01-11")
    correct(office, 1, 1000, tax_status="foreign-person", tax_rate=D(10))  # 449 is to be refunded for 2027
    correct(office, 1, 250, tax_status="foreign-person", tax_rate=D(10))
    assert (year(desk), year(desk, 2027)) == ((7480, 748, 748), None)


def test_a_refund_follows_a_december_order_that_the_bank_pays_in_january(desk):
    office = issue(desk)
    on(office, DECEMBER)
    correct(office, 2, 1000, tax_status="foreign-person")
    first = office.export(DECEMBER, with_tax=False)
    correct(office, 2, 1001, tax_status="foreign-person")  # 29.92 more, and 9 of tax
    send(office, DECEMBER)
    mend_status(desk, office.holder_id(A), 2026, "resident-person", "made up")
    settle_tax(desk, office.holder_id(A), 2026)
    assert send(office, DECEMBER) == 8985 - 3893
    on(office, "2027-01-11")
    hand_marks.mark_paid(desk, [order.id for order in first], day("2027-01-11"))
    assert (year(desk), year(desk, 2027)) == ((D("29.92"), 4, 0), (29_920, 8976, 3893))


def test_a_record_that_is_raised_under_a_new_status_refunds_nothing(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 10_000, tax_status="foreign-person")  # 89,760, more than a resident's whole year bears
    on(office, DECEMBER)
    for bonds, status in ((500, "foreign-person"), (600, "resident-person")):
        listed(office, 2, bonds, tax_status=status)
        office.approve("coupon:2", already_paid=True)
    assert (notice(desk, DECEMBER), year(desk)) == ([], (317_152, 41_230, 89_760))


def test_check_book_recounts_the_differences(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000)
    mend_status(desk, office.holder_id(A), 2026, "foreign-person", "made up")
    assert not any(item.faults for item in book_check.checks(desk))
    desk.book.db.execute("UPDATE tax_differences SET amount = amount + 100")
    desk.forget()
    assert [item.what for item in book_check.checks(desk) if item.faults] == ["Tax due and withheld"]


def approve_company(desk, **status):
    """A foreign company's 1,000 bonds earn 29,920, which bears 7,480 at 25%."""
    office = issue(desk)
    on(office, SEPTEMBER)
    relist_company(office, 1000, **status)
    return office


def relist_company(office, bonds, **status):
    office.list(COMPANY._replace(quantity=bonds, **status), B._replace(quantity=office.issue.terms.quantity - bonds))
    office.approve("coupon:1")


def companys_year(desk):
    (own,) = (item for item in tax_year.holders_tax(desk, 2026) if item.inn == COMPANY.inn)
    return own.income, own.due, own.withheld


def test_a_foreign_company_that_turns_out_resident_has_no_personal_tax(desk):
    office = approve_company(desk)
    assert send(office, SEPTEMBER) == 29_920 - 7480
    on(office, OCTOBER)
    relist_company(office, 1000, tax_status="resident-company")
    lines = tax_year.right_notice(desk, HalfMonth.of(day(SEPTEMBER)))
    assert [(line.key.kbk, line.amount) for line in lines] == [("18210101030011000110", 7480)]
    assert (tax_year.certificates_of(desk, 2026), companys_year(desk)) == ([], (29_920, 0, 7480))
    assert not tax_filings.foreign_report(desk, Quarter(2026, 4)).rows
    assert (send(office, OCTOBER), companys_year(desk)) == (7480, (29_920, 0, 0))


@pytest.mark.parametrize(("was", "now", "withheld", "due"), [(None, D(10), 3740, 1496), (D(10), None, 1496, 3740)])
def test_a_companys_lower_income_is_restated_at_the_rate_that_was_withheld(desk, was, now, withheld, due):
    office = approve_company(desk, tax_rate=was)
    send(office, SEPTEMBER)
    on(office, OCTOBER)
    relist_company(office, 500, tax_rate=now)
    assert notice(desk, SEPTEMBER) == [withheld]
    assert companys_year(desk)[:2] == (14_960, due)


def test_a_companys_new_rate_is_not_withheld_though_its_corrections_are_of_two_years(desk):
    office = approve_company(desk, tax_rate=D(10))
    send(office, SEPTEMBER)
    on(office, "2027-01-11")
    relist_company(office, 800, tax_rate=D(10))
    relist_company(office, 500)
    assert (notice(desk, SEPTEMBER), companys_year(desk)) == ([1496], (14_960, 3740, 1496))


def test_a_companys_new_rate_is_due_on_the_part_that_has_gone(desk):
    office = approve_company(desk, tax_rate=D(10))
    fund(office, 1_496_000)
    send(office, SEPTEMBER)
    relist_company(office, 1000)
    assert companys_year(desk) == (14_960, 3740, 1496)


def test_the_rest_of_an_order_still_counts_when_the_part_that_was_paid_comes_back(desk):
    office = issue(desk)
    on(office, SEPTEMBER)
    correct(office, 1, 1000)
    order = next(item for item in office.export(SEPTEMBER, with_tax=False) if item.payee.inn == A.inn)
    hand_marks.mark_paid(desk, [order.id], day(SEPTEMBER), D(13_015))
    on(office, OCTOBER)
    hand_marks.mark_returned(desk, order.id, day(OCTOBER), "made up", D(13_015))
    assert (notice(desk, SEPTEMBER), notice(desk, OCTOBER)) == ([3890], [])


def test_money_that_went_before_the_record_date_can_be_given_back_before_it(desk):
    office, early = issue(desk), "2026-09-01"
    on(office, early)
    correct(office, 1, 1000)
    assert send(office, early) == 26_030
    correct(office, 1, 0)
    overpayments.record_refund(*office.line(A), day(early))
    assert (office.balance(A).owed, notice(desk, early)) == (0, [])


def test_a_part_that_came_back_keeps_its_day_when_the_rest_does(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000)
    on(office, OCTOBER)
    order = next(o for o in ledger.ledger_by_id(desk, office.obligation()).facts.orders if o.payee.inn == A.inn)
    hand_marks.mark_returned(desk, order.id, day("2026-09-23"), "made up", D(6030))
    hand_marks.mark_returned(desk, order.id, day(OCTOBER), "made up")
    moves = money_moved(orders_by_id(desk, [order.id])[0])
    assert [move[:2] for move in moves[1:]] == [(day("2026-09-23"), -6030), (day(OCTOBER), -20_000)]
