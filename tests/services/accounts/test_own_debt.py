"""An issuer's own postings: 1,000 bonds at 12% from 22.06.2026, whose first coupon is 29.92 a bond on 21.09."""

from decimal import Decimal as D

import pytest

from bondoffice.core.life import events as ev
from bondoffice.services.duties import agenda
from bondoffice.services.ledger.coverage import Query
from tests.office import DUE, KEY, A, B, Office, debit, tender
from tests.support import day

SINCE_DUE = Query(DUE, day("2026-10-30"))
FALLS_DUE = [("21.09", "expense", "interest", 6910), ("21.09", "interest", "holders", 29_920)]
MONTH_END = ("30.09", "expense", "interest", 2960)  # 1,000 × 12% × 9 / 365 a bond
MISSED = ev.Missed(DUE, KEY, "made up")


def issuer(desk, **changes):
    return Office(desk, role="issuer", **changes)


def rows(office, query=SINCE_DUE):
    return [(f"{on:%d.%m}", *rest) for on, *rest in office.posted(query)]


def test_placement_and_accruals_until_the_coupon_is_owed_though_it_has_no_register(desk):
    office = issuer(desk)
    # A bond has earned 2.63 in 8 days, 12.82 in 39 and 23.01 in 70.
    assert rows(office, Query(day("2026-01-01"), DUE)) == [
        ("22.06", "bank", "debt", 1_000_000),
        ("30.06", "expense", "interest", 2630),
        ("31.07", "expense", "interest", 10_190),
        ("31.08", "expense", "interest", 10_190),
        *FALLS_DUE,
    ]
    assert (office.debts(day("2026-09-20")), office.debts(DUE)) == ([], [("", "Not paid", 29_920)])


def test_a_register_posts_nothing_twice(desk):
    office = issuer(desk)
    office.approve()
    assert rows(office) == [*FALLS_DUE, MONTH_END]
    office.load(*(debit(order, "22.09.2026") for order in office.export("2026-09-22")))
    assert rows(office) == [*FALLS_DUE, ("22.09", "holders", "bank", 29_920), MONTH_END]


@pytest.mark.parametrize("with_register", [False, True])
def test_a_coupon_paid_before_the_book_never_touches_the_bank(desk, with_register):
    office = issuer(desk)
    if with_register:
        office.approve(already_paid=True)
    else:
        agenda.settle_before(desk, office.id, day("2026-10-01"))
    assert rows(office) == [*FALLS_DUE, ("21.09", "holders", "other", 29_920), MONTH_END]


def test_a_coupon_that_ends_on_a_day_off_is_owed_from_that_day(desk):
    office = issuer(desk, start="2026-06-20")
    office.pay()
    assert [office.closing(on).get("holders") for on in ("2026-09-18", "2026-09-19", "2026-09-21")] == [
        None,
        -29_920,
        None,
    ]


def test_late_money_is_posted_on_its_days_and_the_rest_goes_by_a_register(desk):
    office = issuer(desk)
    office.record(MISSED)
    office.record(ev.LatePayment(day("2026-09-23"), KEY, D(10_000)))
    late = ("23.09", "holders", "bank", 10_000)
    assert rows(office) == [*FALLS_DUE, late, MONTH_END]
    office.pay(on="2026-10-20")
    assert rows(office) == [*FALLS_DUE, late, MONTH_END, ("20.10", "holders", "bank", 19_920)]
    assert [sum(amount for *_about, amount in office.debts(day(on))) for on in ("2026-09-23", "2026-10-20")] == [
        19_920,
        0,
    ]


def test_a_put_takes_its_face_from_the_debt_and_stops_its_interest(desk):
    office = issuer(desk, puts=[{"coupon": 1, "window_days": 5, "purchase_day": 3}])
    office.record(ev.Tenders(day("2026-09-18"), "put:1", (tender(A),)))
    office.pay()
    office.pay("put:1", "2026-09-24")
    # 100 bonds go at 1,000 + 0.99, and 900 have earned 2.96 each by the month's end.
    assert office.closing("2026-09-30") == {
        "bank": 1_000_000 - 29_920 - 100_099,
        "debt": -900_000,
        "interest": -2664,
        "expense": 29_920 + 99 + 2664,
    }


def test_what_the_guarantor_pays_is_then_owed_to_the_guarantor(desk):
    office = issuer(desk, guarantee={"cap": 1_000_000})
    office.record(MISSED)
    office.approve(f"guarantee:{office.record(ev.Claims(day('2026-09-25'), KEY, (tender(B),)))}")
    office.pay(on="2026-10-20")
    found = office.closing("2026-12-20")
    assert (found["bank"], found["holders"], "other" in found) == (1_000_000 - 11_968, -17_952, False)
    assert sum(amount for *_about, amount in office.debts(desk.today)) == 17_952


def test_only_outstanding_bonds_accrue(desk):
    office = issuer(desk, start="2026-09-21")
    office.record(ev.OwnPurchase(day("2026-10-21"), 400, D(98)))
    found = office.closing("2026-10-31")
    assert (found["debt"], found["interest"]) == (-600_000, -7890)


def test_own_bonds_cancelled_after_a_call_post_nothing(desk):
    office = issuer(desk, calls=[{"coupon": 1, "notice_days": 0}])
    for event in (ev.OwnPurchase(day("2026-06-22"), 100), ev.Cancellation(day("2026-09-22"), 100)):
        office.record(event)
    office.record(ev.Call(day("2026-09-01"), DUE))
    assert office.closing("2026-12-31") == {
        "bank": 900_000,
        "holders": -900 * D("1029.92"),
        "expense": 900 * D("29.92"),
    }


def test_a_whole_life_costs_its_coupons_and_leaves_no_debt(desk):
    office = issuer(desk, start="2025-09-22")
    for number in range(1, 5):
        office.pay(f"coupon:{number}", str(office.issue.payment(f"coupon:{number}").payment_date))
    assert office.closing("2026-12-20") == {"bank": -4 * 29_920, "expense": 4 * 29_920}


@pytest.mark.parametrize(("count", "codes"), [(4, {"66.03", "66.04"}), (5, {"67.03", "67.04"})])
def test_a_debt_for_up_to_a_year_is_short_term(desk, count, codes):
    found = {code for row in issuer(desk, count=count).report("postings").rows for code in row[5:7]}
    assert found == {"51", "76.09", "91.02", *codes}
