from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bondoffice.core.common.money import pro_rata
from bondoffice.core.common.problems import InputError
from bondoffice.core.life import events as ev
from bondoffice.core.life.placement import last_day, suggested_rate
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.issue_terms import CallOption
from bondoffice.reports.issues.operations import balances_report, journal_report, operation_report, outcome_of
from tests.support import TODAY, day, example, fixed, lived, own_postings, resolved

BIDS = tuple(
    ev.Order(name, bonds, D(rate), datetime(2006, 2, 28, 11, minute))
    for name, bonds, rate, minute in (
        ("A", 300000, "11.90", 2),
        ("B", 250000, "12", 5),
        ("C", 250000, "12", 1),
        ("D", 100000, "12.10", 0),
    )
)
RATES = ev.RatesSet(day("2007-02-13"), CouponRule(3, 6, "fixed", D("11.5")))
BUYBACK = ev.Buyback(day("2026-11-23"), day("2026-12-02"), day("2026-12-08"), day("2026-12-10"), 1000, D(101))
RIGHT, DISCLOSED = ev.DemandRight(day("2025-04-25"), "made up"), ev.RightDisclosed(day("2025-04-28"), 1)


def tenders(*sizes):
    return tuple(ev.Tender(f"H{number}", size) for number, size in enumerate(sizes))


def facts(issue, number):
    return {name: value.replace("\u00a0", " ") for name, value in outcome_of(issue, issue.log[number - 1], TODAY).facts}


def test_the_auction():
    terms = example("K", coupons=())
    assert (suggested_rate(terms, BIDS), suggested_rate(terms, BIDS[:1] + BIDS[3:])) == (12, D("12.10"))
    issue = lived(terms, ev.Auction(terms.start, BIDS, D(12)))
    assert [fill.bonds for fill in issue.fills[1]] == [300000, 150000, 250000, 0]
    assert [period.coupon for period in issue.schedule.periods[:3]] == [D("59.84"), D("59.84"), None]
    assert last_day(terms, issue.reference.calendar) == day("2006-03-15")  # 8 March is a holiday


def test_the_order_book_later_orders_and_results():
    orders = (
        ev.Order("early", 26_000_000, fill=20_000_000),
        ev.Order("declined", 5, fill=0),
        ev.Order("contract", 6_000_000, preliminary=True),
        *(
            ev.Order("barred", 9, **{key: value})
            for key, value in (
                ("price", D(99)),
                ("reserved", False),
                ("at_issuers_expense", True),
                ("unfriendly", True),
            )
        ),
    )
    late = ev.LaterOrders(day("2025-12-08"), (ev.Order("late", 1000),))
    book = ev.OrderBook(day("2025-12-03"), orders)
    issue = lived(example("M"), book, late, ev.PlacementResults(late.day, D(1)))
    assert [fill.bonds for fill in issue.fills[1]] == [20_000_000, 0, 6_000_000, 0, 0, 0, 0]
    assert facts(issue, 2)["Price of a bond, with accrued interest"] == "1,002.45 ₽"
    assert (facts(issue, 3)["Proceeds"], facts(issue, 3)["Arranger's fee"]) == (
        "26,001,002,450.00 ₽",
        "260,010,000.00 ₽",
    )
    assert issue.payments[0].bonds == 26_001_000
    with pytest.raises(InputError, match=r"08\.12\.2025"):
        lived(example("M"), book, replace(late, day=day("2025-12-09")))


def test_the_put():
    issue = lived(example("K"), RATES, ev.Tenders(day("2007-02-16"), "put:2", tenders(1000)))
    put = issue.payment("put:2")
    assert (put.payment_date, put.income, put.amount) == (day("2007-03-02"), D("0.95"), 1_000_950)
    assert [p.bonds for p in issue.payments] == [700000, 700000, 1000, 699000, 699000, 699000, 699000]


def test_the_buyback():
    issue = lived(example("N"), BUYBACK, ev.Tenders(BUYBACK.opens, "buyback:1", tenders(700, 500, 301)))
    assert [holder.quantity for holder in issue.settlements["buyback:1"].holders] == [466, 333, 200]
    assert (issue.payment("buyback:1").per_bond, facts(issue, 1)["Left unbought"]) == (D("765.51"), "1")
    assert pro_rata([700, 500, 301], 1000, largest=True) == [466, 333, 201]


def test_a_call_pays_the_coupon_or_accrued_interest_never_both():
    at_end = lived(example("N"), ev.Call(day("2027-01-10"), day("2027-01-24"))).payments[-1]
    assert (at_end.key, at_end.income, at_end.principal) == ("coupon:20", D("16.03"), 750)
    terms = example("N", calls=(CallOption(date=day("2026-12-10")),))
    inside = lived(terms, ev.Call(day("2026-11-26"), day("2026-12-10"))).payments[-1]
    assert (inside.key, inside.record_date, inside.income, inside.principal) == (
        "coupon:19",
        day("2026-12-09"),
        D("8.01"),
        750,
    )


def test_redemption_on_demand():
    demands = ev.Demands(day("2025-05-05"), 1, tenders(10, 20, 30))
    decisions = (
        ev.Decision(day("2025-05-14"), "3.1", "refused", "no title"),
        ev.Decision(day("2025-05-20"), "3.2", "withdrawn"),
    )
    issue = lived(fixed(start="2025-04-01"), RIGHT, DISCLOSED, demands, *decisions)
    assert (issue.rights[1].closes, issue.rights[1].pay_by) == (day("2025-05-23"), day("2025-06-03"))
    assert issue.payment("demand:1").amount == D("1020.71") * 30  # 63 days at 12%
    assert issue.balance(day("2025-06-03")) == (0, 970, 0, 30)
    silent = lived(fixed(start="2025-04-01"), RIGHT, demands)
    assert {demand.due for demand in silent.demands} == {day("2025-05-16")}
    waived = lived(fixed(start="2025-04-01"), RIGHT, DISCLOSED, demands, ev.Waiver(day("2025-05-26"), 1, "meeting"))
    assert not waived.settlements


@pytest.mark.parametrize(
    ("letter", "events", "cure"),
    [
        ("K", [replace(RATES, day=day("2007-02-14"))], "13.02.2007"),
        ("K", [ev.RatesSet(day("2007-06-01"), CouponRule(6, 6, "fixed", D(9)))], "13.02.2007"),
        ("K", [ev.Tenders(day("2007-02-28"), "put:2", tenders(1))], "27.02.2007"),
        ("K", [ev.Tenders(day("2007-02-15"), "put:2", tenders(1))], "16.02.2007"),
        ("K", [ev.Tenders(day("2007-02-20"), "put:2", tenders(700001))], "outstanding"),
        ("N", [ev.Call(day("2027-01-11"), day("2027-01-24"))], "10.01.2027"),
        ("N", [ev.Call(day("2026-01-11"), day("2026-12-25"))], "24.01.2027"),
        ("N", [ev.PartRepayment(day("2025-06-03"), 5, D(10))], "02.06.2025"),
        ("N", [ev.PartRepayment(day("2025-06-02"), 5, D(60))], "more than 100%"),
        ("N", [replace(BUYBACK, opens=day("2026-12-01"))], "02.12.2026"),
        ("N", [replace(BUYBACK, closes=day("2026-12-07"))], "08.12.2026"),
        (
            "N",
            [
                ev.OwnPurchase(day("2026-06-01"), 5),
                ev.Cancellation(day("2026-06-02"), 5),
                ev.Resale(day("2026-06-03"), 1),
            ],
            "short",
        ),
        (
            "N",
            [
                ev.DemandRight(day("2026-04-27"), "made up"),
                ev.RightDisclosed(day("2026-04-28"), 1),
                ev.Demands(day("2026-05-22"), 1, tenders(1)),
            ],
            "21.05.2026",
        ),
        ("M", [ev.PlacementResults(day("2025-12-08"), D("1.01"))], "1.00%"),
    ],
)
def test_a_forbidden_operation_names_what_would_work(letter, events, cure):
    with pytest.raises(InputError) as refused:
        lived(example(letter), *events)
    assert cure in str(refused.value)


START = day("2026-01-12")
TERMS = fixed(
    count=6,
    days=30,
    start=START,
    role="issuer",
    record_days=7,
    amortisations=[{"coupon": 2, "percent": 30}, {"coupon": 4, "percent": 30}],
    puts=[{"coupon": 2, "window_days": 7, "purchase_day": 3}],
    calls=[{"coupon": 4, "notice_days": 0}, {"date": "2026-05-14", "notice_days": 0}],
    buyback={"notice_days": 0, "window_days": 1},
)


def steps(kind, offset, bonds, next_id):
    on = START + timedelta(offset)
    return [
        [ev.LaterOrders(on, (ev.Order("A", bonds * 3),))],
        [ev.OwnPurchase(on, bonds)],
        [ev.Resale(on, bonds // 4 + 1)],
        [ev.Cancellation(on, bonds // 4 + 1)],
        [ev.Tenders(day("2026-03-10"), "put:2", tenders(bonds))],
        [ev.Buyback(on, on, on, on, bonds), ev.Tenders(on, f"buyback:{next_id}", tenders(bonds, 7))],
        [ev.DemandRight(on, "made up", material=True), ev.Demands(on, next_id, tenders(bonds))],
        [ev.Call(START, day("2026-05-12" if bonds % 2 else "2026-05-14"))],
    ][kind]


@settings(max_examples=250)
@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 185), st.integers(1, 400)), max_size=12))
def test_bonds_are_conserved_and_no_face_is_repaid_twice(script):
    issue, kept = resolved(TERMS), []
    for step in script:
        try:
            issue = lived(TERMS, *kept, *(more := steps(*step, len(kept) + 1)))
        except InputError:
            continue
        kept += more
    for offset in range(-1, 190, 3):
        balance = issue.balance(START + timedelta(offset))
        assert (sum(balance), min(balance) >= 0) == (1000, True)
    # Followed bond by bond: each that enters or leaves circulation carries the face of the lists it has not missed.
    periods = issue.schedule.periods

    def face(on):
        return 1000 - sum(period.principal for period in periods if period.record_date < on)

    placed = [(e.day, sum(f.bonds for f in issue.fills[n])) for n, e in issue.events(ev.Allotment).items()] or [
        (START, 1000)
    ]
    raised = sum(face(on) * bonds for on, bonds in placed) + sum(
        face(e.day) * e.bonds for e in issue.events(ev.Resale).values()
    )
    bought = sum(face(e.day) * e.bonds for e in issue.events(ev.OwnPurchase).values())
    assert sum(payment.principal * payment.bonds for payment in issue.payments) == raised - bought
    entries = own_postings(issue, day("2027-01-01"))
    for account in ("debt", "interest", "holders"):
        assert sum(p.amount * p.entry.sign(account) for p in entries) == 0
    assert len(journal_report(issue, TODAY).rows) == len([operation_report(issue, item, TODAY) for item in issue.log])
    assert balances_report(issue).rows[-1][-3:-1] == (0, 0)
