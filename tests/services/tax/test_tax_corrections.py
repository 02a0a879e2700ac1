"""Corrections and late money in a tax year. A coupon is 29.92 a bond, so 30,000 bonds earn 897,600 (116,688 at 13%)."""

from decimal import Decimal as D

import pytest
from lxml import etree

from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.returns import six_ndfl
from bondoffice.services.approval.settle_tax import settle_tax
from bondoffice.services.bank import hand_marks
from bondoffice.services.book.settings import save_settings
from bondoffice.services.registers import overpayments
from bondoffice.services.tax import tax_year
from bondoffice.services.upkeep import book_check
from tests.office import B, Office, debit
from tests.support import day
from tests.tax_year import AWAY, MISLISTED, OURS, RICH, Year

DAYS = {1: "2026-03-23", 2: "2026-06-22", 3: "2026-09-21"}


@pytest.fixture
def year(desk):
    return Year(desk)


def listed(bonds, who=RICH, **changes):
    return [who._replace(quantity=bonds, **changes), B._replace(quantity=40000 - bonds)]


def notified(year, on):
    return sum(int(line.get("СумНалогАванс")) for line in etree.parse(year.notify(on)).iter("УвИсчСумНалог"))


def lines_140_160_180_190(year, *quarter):
    figures = six_ndfl(tax_year.with_refunds_in(year.desk, quarter[0]), Quarter(*quarter))
    return [(two.calculated, two.withheld.whole, two.in_excess, two.refunded.whole) for two in figures.second]


def send(year, on):
    orders = year.export(on)
    year.load(*(debit(order, f"{day(on):%d.%m.%Y}") for order in orders))
    return [order.amount for order in orders]


def relist(year, on, *holders):
    year.on(on)
    year.list(*holders, key="coupon:1")
    year.approve("coupon:1")


def test_held_money_that_took_a_later_coupon_over_the_threshold_is_refunded(year):
    relist(year, DAYS[1], *listed(30000))
    year.hold(RICH, "A question")
    send(year, DAYS[1])
    for number in (2, 3):  # their later coupons are paid all the same, by hand
        year.coupon(number, DAYS[number], listed(30000))
        hand_marks.mark_holders_paid(
            year.desk, year.obligation(f"coupon:{number}"), [year.holder_id(RICH)], day(DAYS[number])
        )
    year.on("2027-01-11")
    year.release(RICH)
    send(year, "2027-01-11")
    year.on("2027-01-12")
    settle_tax(year.desk, year.holder_id(RICH), 2026)
    assert send(year, "2027-01-12") == [5856]  # 2% of the 292,800 that never crossed 2,400,000
    assert lines_140_160_180_190(year, 2026, 4) == [(233376, 239232, 5856, 0)]
    assert lines_140_160_180_190(year, 2027, 1) == [(116688, 116688, 0, 5856)]
    assert not year.standing("coupon:1").record.changes
    assert [part.withheld for part in tax_year.certificates_of(year.desk, 2027)[0].person.parts] == [116688]


def test_each_of_two_payments_that_slip_has_its_own_excess(year):
    other = Office(year.desk, (), start="2025-12-22", quantity=40000, tax_agent=True, traded=True, series="02")
    save_settings(year.desk, OURS)
    for number, on in DAYS.items():
        year.coupon(number, on, listed(30000))
    year.on("2026-12-21")
    for office in (year, other):
        office.list(*listed(30000), key="coupon:4")
        office.approve("coupon:4")
        office.hold(RICH, "A question")
    send(year, "2026-12-21")
    year.on("2027-01-11")
    year.release(RICH)
    send(year, "2027-01-11")
    assert lines_140_160_180_190(year, 2027, 1) == [(116688, 134640, 17952, 0)] * 2


def test_an_early_coupon_lowered_after_the_threshold_is_still_calculated_at_13(year):
    for number, on in DAYS.items():
        year.coupon(number, on, listed(30000))
    relist(year, "2026-10-05", *listed(25000))
    assert lines_140_160_180_190(year, 2026, 1)[0][0] == 97240
    # The later two keep their 116,688 and 122,544, so 336,472 is withheld. 2,543,200 bears 333,480.
    assert lines_140_160_180_190(year, 2026, 3) == [(312000, 312000, 0, 0), (21480, 21480 + 2992, 2992, 0)]


def test_a_status_corrected_after_a_refunded_overpayment_leaves_the_notice_as_filed(year):
    year.coupon(1, DAYS[1], listed(1000, MISLISTED, tax_status="foreign-person"))
    relist(year, "2026-04-10", *listed(900, MISLISTED, tax_status="foreign-person"))
    overpayments.record_refund(*year.line(MISLISTED, "coupon:1"), day("2026-04-10"))
    relist(year, "2026-04-20", *listed(900, MISLISTED))
    year.remit("2026-04-20")
    assert (notified(year, DAYS[1]), lines_140_160_180_190(year, 2026, 2)) == (8078, [(3501, 8078, 0, 4577)])


def test_a_status_corrected_after_a_top_up_lowers_both_days_tax(year):
    year.coupon(1, DAYS[1], listed(1000, MISLISTED, tax_status="foreign-person"))
    year.coupon(1, "2026-05-12", listed(1500, MISLISTED, tax_status="foreign-person"))
    year.coupon(1, "2026-06-01", listed(1500, MISLISTED))
    assert lines_140_160_180_190(year, 2026, 1) == [(3890, 8976, 5086, 0)]


def test_income_given_back_and_paid_again_arises_again(year):
    year.coupon(1, DAYS[1], listed(1000, AWAY))
    relist(year, "2026-04-10", *listed(500, AWAY))
    overpayments.record_refund(*year.line(AWAY, "coupon:1"), day("2026-04-10"))
    year.coupon(1, "2026-07-10", listed(1000, AWAY))
    assert (notified(year, DAYS[1]), notified(year, "2026-07-10")) == (4488, 4488)


def test_a_correction_leaves_what_was_paid_to_the_budget_as_it_was(year):
    year.coupon(1, DAYS[1], listed(1000, AWAY))
    year.remit("2026-04-03")
    relist(year, "2026-04-10", *listed(500, AWAY))
    assert [(half.withheld, half.paid) for half in tax_year.halves_of(year.desk, 2026) if half.debts] == [(4488, 8976)]
    year.coupon(1, "2026-07-10", [*listed(500, AWAY)[:1], *listed(500, MISLISTED)[:1], B._replace(quantity=39000)])
    halves = [half for half in tax_year.halves_of(year.desk, 2026) if half.debts]
    assert [(half.paid, half.set_off) for half in halves] == [(8976, 0), (0, halves[1].withheld)]


def test_tax_that_a_correction_adds_is_withheld_only_as_the_holder_returns_it(year):
    # 29,920 bore 3,890 at 13%, and should have borne 8,976 at 30%.
    year.coupon(1, DAYS[1], listed(1000, MISLISTED))
    relist(year, "2026-04-10", *listed(1000, MISLISTED, tax_status="foreign-person"))
    for returned, withheld in ((None, 3890), (2000, 5890), (3086, 8976)):
        if returned:
            overpayments.record_refund(*year.line(MISLISTED, "coupon:1"), day("2026-04-10"), D(returned))
        (two,) = six_ndfl(tax_year.with_refunds_in(year.desk, 2026), Quarter(2026, 4)).second
        assert (two.calculated, two.withheld.whole, two.not_withheld) == (8976, withheld, 8976 - withheld)
        assert notified(year, DAYS[1]) == 3890
        assert not returned or notified(year, "2026-04-10") == withheld - 3890
        year.remit("2026-04-10")
        assert year.turnover("tax") == 0
        assert sum(half.paid for half in tax_year.halves_of(year.desk, 2026)) == withheld
        assert not any(item.faults for item in book_check.checks(year.desk))


def test_a_half_month_that_refunds_tax_does_not_count_that_income_again(year):
    year.coupon(1, DAYS[1], listed(1000, MISLISTED, tax_status="foreign-person"))
    year.coupon(1, DAYS[2], listed(1000, MISLISTED))
    year.coupon(2, DAYS[2], listed(1000, MISLISTED))
    lots = [line.lot for line in tax_year.lines_of_half(year.desk, HalfMonth.of(day(DAYS[2])))]
    assert (sum(lot.income for lot in lots), sorted(lot.tax for lot in lots)) == (29_920, [-5086, 7779 - 3890])
