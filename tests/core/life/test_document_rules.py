"""Clauses of the example issues' documents. The orders, tenders and decisions are made up."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.disclosure import deadlines, notices
from bondoffice.core.life import events as ev
from bondoffice.core.life.event_checks import check_event
from bondoffice.core.life.event_conflicts import require_consistent
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.reports.issues.notices import draft_notice
from bondoffice.reports.issues.operations import balances_report
from bondoffice.reports.issues.terms import terms_report
from tests.support import TODAY, day, example, lived

M, K, N = example("M"), example("K"), example("N")
EXACT = replace(M, placement=replace(M.placement, approximate=False))


def opening(*orders):
    return ev.OrderBook(M.start, orders)


def later(*orders):
    return ev.LaterOrders(day("2025-12-08"), orders)


def filled(issue, number):
    return [fill.bonds for fill in issue.fills[number]]


def test_magnit_4_2_1_the_issuer_fills_cuts_or_declines_later_orders():
    orders = ev.Order("A", 500_000, fill=0), ev.Order("B", 500_000), ev.Order("C", 500_000, fill=400_000)
    issue = lived(M, opening(ev.Order("First", 26_000_000)), later(*orders))
    assert filled(issue, 2) == [0, 250_000, 400_000]


def test_top_kniga_8_3_later_orders_go_by_arrival_alone():
    auction = ev.Auction(K.start, (ev.Order("A", 600_000, D(12)),), D(12))
    with pytest.raises(InputError, match="order of arrival"):
        lived(K, auction, ev.LaterOrders(day("2006-03-01"), (ev.Order("B", 500, fill=100),)))


def test_magnit_2_the_issuer_may_sell_more_than_the_approximate_quantity():
    book = opening(ev.Order("A", 20_000_000, preliminary=True), ev.Order("B", 9_000_000, fill=7_000_000))
    assert [problem.severity for problem in check_event(book, lived(M))] == ["warning"]
    issue = lived(M, book, later(ev.Order("C", 1000), ev.Order("D", 2000, fill=1000)))
    assert (filled(issue, 1), filled(issue, 2)) == ([20_000_000, 7_000_000], [0, 1000])
    assert issue.balance(day("2025-12-08")) == (0, 27_001_000, 0, 0)
    assert issue.payment("coupon:1").amount == D("14.62") * 27_001_000
    assert balances_report(issue).rows[-1][-4:] == (0, 0, 0, 27_001_000)


def test_an_order_with_no_fill_stops_at_the_approximate_quantity():
    assert filled(lived(M, opening(ev.Order("A", 30_000_000))), 1) == [26_650_000]


def test_fills_stay_within_an_exact_quantity():
    with pytest.raises(InputError, match=r"650.001 bonds, but 650.000 are left"):
        lived(EXACT, opening(ev.Order("A", 26_000_000)), later(ev.Order("B", 700_000, fill=650_001)))


def due(issue, number=1):
    notice = next(notice for notice in notices(issue) if notice.event_id == number)
    return [(row.channel, str(on)) for on, row in deadlines(issue, notice)]


@pytest.mark.parametrize(
    ("decided", "days"),
    [
        ("2006-05-31", {"newspaper": "05-31", "bulletin": "05-31", "feed": "06-01", "web": "06-03"}),
        ("2006-05-29", {"feed": "05-30", "newspaper": "05-31", "bulletin": "05-31", "web": "06-01"}),
        ("2006-05-15", {"feed": "05-16", "web": "05-18", "newspaper": "05-22", "bulletin": "05-22"}),
    ],
)
def test_top_kniga_11_17_the_press_has_a_buyback_in_7_days_and_30_before_the_purchase(decided, days):
    buyback = ev.Buyback(day(decided), day("2006-06-19"), day("2006-06-23"), day("2006-06-30"), 1000)
    assert due(lived(K, buyback)) == [(channel, f"2006-{on}") for channel, on in days.items()]


PUT = replace(K, coupons=(CouponRule(1, 2, "fixed", D(12)), CouponRule(3, 6, "fixed", D("11.5"))))
TENDERS = ev.Tenders(day("2007-02-20"), "put:2", (ev.Tender("A", 700), ev.Tender("B", 500), ev.Tender("C", 301)))


def cut(line, bonds, on="2007-03-02"):
    return ev.TenderCut(day(on), f"1.{line}", bonds)


def test_top_kniga_10_a_holder_sells_fewer_bonds_than_tendered_or_none():
    issue = lived(PUT, TENDERS, cut(1, 400), cut(2, 0))
    assert [(h.name, h.quantity) for h in issue.settlements["put:2"].holders] == [("A", 400), ("C", 301)]
    assert issue.payment("put:2").amount == D("1000.95") * 701
    assert issue.balance(day("2007-03-02")).own == 701


@pytest.mark.parametrize(
    ("cuts", "message"),
    [
        ([cut(1, 701)], "fewer than the 700"),
        ([cut(1, -1)], "fewer than the 700"),
        ([cut(1, 400), cut(1, 500)], "fewer than the 400"),
        ([cut(1, 0), cut(1, 0)], "already recorded"),
        ([cut(1, 1, "2007-03-05")], "last day is 02.03.2007"),
        ([cut(1, 1, "2007-02-19")], "first day is 20.02.2007"),
        ([cut(4, 1)], "Choose a tender"),
    ],
)
def test_a_cut_only_lowers_a_tender_between_its_receipt_and_the_purchase(cuts, message):
    with pytest.raises(InputError, match=message):
        lived(PUT, TENDERS, *cuts)


def test_tenders_are_not_reversed_from_under_a_cut():
    issue = lived(PUT, TENDERS, cut(1, 400))
    with pytest.raises(InputError, match="depends on this"):
        require_consistent(replace(issue, log=(issue.log[0]._replace(reversed="wrong file"), issue.log[1])))


def test_a_buyback_is_shared_by_what_is_left_of_each_tender():
    buyback = ev.Buyback(day("2006-05-15"), day("2006-06-19"), day("2006-06-23"), day("2006-06-30"), 600)
    tenders = replace(TENDERS, day=day("2006-06-20"), offer="buyback:1")
    issue = lived(K, buyback, tenders, ev.TenderCut(day("2006-06-26"), "2.3", 0))
    assert issue.offers["buyback:1"].taken() == [350, 250, 0]


def text(issue, wanted):
    return draft_notice(issue, next(filter(wanted, notices(issue))), TODAY).replace("\u00a0", " ")


@pytest.mark.parametrize(("decided", "by"), [("2025-05-26", "2025-05-28"), ("2025-06-02", "2025-06-02")])
def test_top_nutrition_5_6_2_3_a_part_repayment_is_disclosed_in_2_days_and_before_the_start(decided, by):
    issue = lived(N, ev.PartRepayment(day(decided), 12, D(10)))
    assert due(issue) == [("web", by)]
    said = text(issue, lambda notice: notice.event_id == 1)
    assert "29.05.2026, дата окончания купонного периода № 12: 10,00% первоначального номинала, 100,00 ₽" in said


def test_top_nutrition_5_4_a_rate_set_before_placement_is_disclosed_by_the_start():
    issue = lived(replace(N, coupons=()), ev.RatesSet(day("2025-06-02"), CouponRule(1, 24, "fixed", D(26))))
    assert due(issue) == [("web", "2025-06-03")]


def test_top_nutrition_5_6_2_3_the_first_terms_give_the_rate_calls_and_repayments():
    said = text(lived(N, ev.Fact(day("2025-05-30"), "first-terms")), lambda notice: notice.event_id == 1)
    for part in (
        "1–24: 26,00%",
        "24.01.2027, дата окончания купонного периода № 20",
        "25.11.2026, дата окончания купонного периода № 18: 25,00%",
        "23.02.2027, дата окончания купонного периода № 21: 25,00%",
    ):
        assert part in said


def test_top_nutrition_5_6_2_3_the_result_gives_the_part_of_the_face_repaid():
    said = text(lived(N), lambda notice: notice.key == "income-paid/coupon:21")
    assert "25,00% первоначального номинала, 250,00 ₽" in said
    assert "Непогашенный номинал одной облигации: 500,00 ₽" in said


@pytest.mark.parametrize(
    ("changes", "whom", "withholds", "counterparty"),
    [
        ({"pays_to": "depository"}, None, "No", None),
        ({"role": "issuer"}, "Its paying agent", "No", "Агент"),
        ({"role": "issuer", "pays_to": "holders"}, "The holders, from a list", "Yes", None),
    ],
)
def test_the_printed_terms_say_whom_the_issuer_pays(changes, whom, withholds, counterparty):
    printed = {row[1]: row[2] for row in terms_report(replace(K, paying_agent="Агент", **changes)).rows}
    assert printed.get("The issuer pays") == whom
    assert (printed["We withhold tax"], printed.get("Counterparty paid")) == (withholds, counterparty)
