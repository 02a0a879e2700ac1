"""Tax due and tax withheld, kept apart. A resident's 50,000 bonds earn 1,496,000 on 21.09 and 21.12.2026."""

from decimal import Decimal as D

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.tax.deadlines import HalfMonth
from bondoffice.services.approval import approval
from bondoffice.services.approval.settle_tax import settle_tax
from bondoffice.services.bank import hand_marks
from bondoffice.services.duties import agenda
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.services.tax import tax_filings, tax_year
from bondoffice.services.tax.differences import mend_status
from bondoffice.services.upkeep import book_check
from tests.office import A, B, Office, credit, debit
from tests.support import day

SEPTEMBER, DECEMBER = "2026-09-21", "2026-12-21"


def issue(desk, **terms):
    return Office(desk, (), **{"tax_agent": True, "quantity": 100_000} | terms)


def on(office, text):
    office.desk.today = day(text)
    office.desk.forget()


def listed(office, coupon, bonds, **changes):
    own = [A._replace(quantity=bonds, **changes)] if bonds else []
    office.list(*own, B._replace(quantity=100_000 - bonds), key=f"coupon:{coupon}")


def send(office, text):
    on(office, text)
    orders = office.export(text, with_tax=False)
    office.load(*(debit(order, f"{day(text):%d.%m.%Y}") for order in orders))
    return sum(order.amount for order in orders if order.payee.account == A.account)


def pay(office, coupon, text, bonds=50_000, **changes):
    on(office, text)
    listed(office, coupon, bonds, **changes)
    office.approve(f"coupon:{coupon}")
    return send(office, text)


def year(desk, number=2026):
    return next((item[2:] for item in tax_year.holders_tax(desk, number) if item.inn == A.inn), None)


def notice(desk, text):
    return [line.amount for line in tax_year.right_notice(desk, HalfMonth.of(day(text)))]


def to_settle(desk):
    return {
        duty.kind: duty.amount for duty, _state in agenda.to_do(desk) if duty.kind.startswith(("tax-in", "tax-not-"))
    }


@pytest.fixture
def paid(desk):
    office = issue(desk)
    assert [pay(office, 1, SEPTEMBER), pay(office, 2, DECEMBER)] == [1_496_000 - 194_480, 1_496_000 - 206_320]
    assert (notice(desk, DECEMBER), to_settle(desk)) == ([117_520, 88_800], {})
    on(office, "2026-12-22")
    return office


@pytest.mark.parametrize(("bonds", "september", "due"), [(0, 0, 194_480), (5000, 19_448, 213_928)])
def test_a_lowered_holding_restates_its_own_payment_and_leaves_the_excess_in_view(desk, paid, bonds, september, due):
    listed(paid, 1, bonds)
    assert any("11,840.00" in item.message for item in paid.approve("coupon:1").problems)
    assert year(desk) == (1_496_000 + D("29.92") * bonds, due, due + 11_840)
    assert (sum(notice(desk, SEPTEMBER)), sum(notice(desk, DECEMBER))) == (september, 206_320)
    assert to_settle(desk) == {"tax-in-excess": 11_840}
    settle_tax(desk, paid.holder_id(A), 2026)
    assert (to_settle(desk), year(desk)[2]) == ({}, due + 11_840)
    assert send(paid, "2026-12-24") == 11_840
    assert (year(desk)[1:], sum(notice(desk, DECEMBER))) == ((due, due), 206_320)
    assert not any(item.faults for item in book_check.checks(desk))


def test_a_payment_taxed_on_top_of_one_that_is_cancelled(desk):
    one, other = issue(desk), issue(desk, series="02")
    listed(one, 1, 50_000)
    one.approve()
    listed(other, 1, 50_000)
    other.approve()
    hand_marks.mark_holders_paid(desk, other.obligation(), [other.holder_id(A)], day(SEPTEMBER))
    assert to_settle(desk) == {}
    approval.cancel_register(desk, ledger.active_registers(desk, one.id)[-1], "made up")
    assert (year(desk), to_settle(desk)) == ((1_496_000, 194_480, 206_320), {"tax-in-excess": 11_840})


def test_settling_a_year_leaves_the_next_untouched(desk, paid):
    listed(paid, 1, 0)
    paid.approve("coupon:1")
    late = issue(desk, series="02")
    on(late, DECEMBER)
    listed(late, 2, 1000)
    late.approve("coupon:2")  # it withholds nothing: the year already has too much
    send(late, "2027-01-11")
    assert [(item.year, item.amount) for item in differences(desk)] == [(2026, -11_840), (2027, 3890)]
    settle_tax(desk, paid.holder_id(A), 2026)
    assert send(paid, "2027-01-12") == 11_840
    assert (year(desk), year(desk, 2027)) == ((1_496_000, 194_480, 194_480), (29_920, 3890, 0))


def test_an_order_with_the_bank_counts_on_its_own_date(desk):
    office = issue(desk)
    on(office, "2026-12-30")
    listed(office, 2, 50_000)
    office.approve("coupon:2", pay_on=day("2026-12-30"))
    office.export("2026-12-30", with_tax=False)
    on(office, "2027-01-02")
    overdue = {duty.kind: duty.amount for duty, state in agenda.to_do(desk) if state == "overdue"}
    assert (overdue["personal-tax"], overdue["tax-notice"], year(desk)[2]) == (194_480,) * 3


def test_a_non_residents_tax_is_rounded_on_the_year(desk):
    office = issue(desk, start="2025-12-22", days=28, count=12, rate="13.1")
    for coupon in range(1, 13):
        listed(office, coupon, 100, tax_status="foreign-person")
        office.approve(f"coupon:{coupon}", already_paid=True)
    assert year(desk) == (12 * 1005, 3618, 3618)  # rounded one by one, 301.50 would give 3,624


def test_a_wrong_status_is_mended_once_and_the_claim_counts_when_it_is_paid(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000)
    mend_status(desk, office.holder_id(A), 2026, "foreign-person", "made up")
    assert (year(desk), to_settle(desk)) == ((29_920, 8976, 3890), {"tax-not-withheld": 5086})
    settle_tax(desk, office.holder_id(A), 2026)
    with pytest.raises(InputError, match="nothing to settle"):
        settle_tax(desk, office.holder_id(A), 2026)
    on(office, "2026-10-05")
    assert office.load(credit(5086, "05.10.2026", "НДФЛ", A.account)) == ["refund"]
    assert (notice(desk, SEPTEMBER), notice(desk, "2026-10-05")) == ([3890], [5086])
    assert pay(office, 2, DECEMBER, 1000) == 29_920 - 8976  # the list still calls them a resident
    assert year(desk) == (59_840, 17_952, 17_952)


def test_the_latest_list_gives_the_status_for_the_year(desk):
    office = issue(desk)
    pay(office, 1, SEPTEMBER, 1000, tax_status="resident-company")
    assert pay(office, 2, DECEMBER, 1000) == 29_920 - 7779
    assert (year(desk), to_settle(desk)) == ((59_840, 7779, 7779), {})


def test_today_asks_to_correct_a_notice_whose_tax_has_only_changed_its_code(desk, paid):
    def to_correct():
        return [duty.amount for duty, _state in agenda.to_do(desk) if "corrected" in duty.period]

    tax_filings.mark_filed(desk, "tax-notice", HalfMonth.of(day(DECEMBER)).key, desk.today)
    assert to_correct() == []
    listed(paid, 1, 45_000)  # 149,600 less, so 19,448 more of December's tax is at 13%
    paid.approve("coupon:1")
    assert (notice(desk, DECEMBER), to_correct()) == ([117_520 + 19_448, 88_800 - 19_448], [206_320])
