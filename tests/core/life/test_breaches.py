from dataclasses import replace
from datetime import timedelta
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.agenda import agenda
from bondoffice.core.duties.disclosure import notices
from bondoffice.core.life import events as ev
from bondoffice.core.life.covenants import covenant_checks
from bondoffice.core.life.lateness import lateness
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.reports.issues.notices import draft_notice
from tests.support import TODAY, day, example, fixed, lived, resolved


def million(due, *receipts, **changes):
    issue = resolved(fixed(**changes))
    payment = issue.payments[0]._replace(payment_date=day(due), income=D(1000))
    return lateness(
        issue.terms, issue.reference, payment, [(day(on), amount) for on, amount in receipts]
    ), issue.reference


@pytest.mark.parametrize(
    ("due", "paid", "state", "interest"),
    [
        ("2024-12-25", "2025-01-15", "technical-default", "12072.76"),
        ("2025-06-02", "2025-06-20", "default", "10027.39"),
        ("2025-06-02", "2025-06-19", "default", "9479.45"),
        ("2025-06-02", "2025-06-18", "technical-default", "8931.50"),
        ("2025-06-02", "2025-06-02", "on-time", "0"),
        ("2025-06-02", "2025-05-30", "on-time", "0"),
    ],
)
def test_state_and_interest(due, paid, state, interest):
    late, reference = million(due, (paid, None))
    assert (late.state(day(paid)), sum(c.interest for c in late.charges(reference, day(paid)))) == (state, D(interest))


def test_a_part_payment_leaves_the_rest_late():
    late, reference = million("2025-06-02", ("2025-06-04", D(600_000)))
    charges = late.charges(reference, day("2025-06-10"))
    assert [(c.days, c.debt, c.rate) for c in charges] == [(2, 1_000_000, 21), (4, 400_000, 21), (2, 400_000, 20)]
    assert late.default_day == day("2025-06-19")


def test_coupon_and_principal_have_their_own_limits():
    issue = resolved(example("K", coupons=(CouponRule(1, 6, "fixed", D(12)),)))
    last = issue.payments[-1]
    coupon_paid = lateness(issue.terms, issue.reference, last, [(day("2009-03-03"), last.income * last.bonds)])
    assert (lateness(issue.terms, issue.reference, last).default_day, coupon_paid.default_day) == (
        day("2009-03-04"),
        day("2009-03-27"),
    )


def breaches(*events):
    checks = covenant_checks(lived(fixed(start="2024-11-29", count=12, covenants=example("R").covenants), *events))
    return {check.covenant.kind: str(check.breach) for check in checks if check.source and check.breach}


def test_covenants():
    year = ev.Accounts(day("2025-04-30"), day("2024-12-31"), D(100), D(700), D(400), D(100))
    assert breaches(year) == breaches(replace(year, equity=D(-5), cash=D(1100))) == {}
    assert breaches(replace(year, equity=D("99.999"))) == {"equity-ratio": "2025-04-30"}
    assert breaches(replace(year, day=day("2025-05-01"))) == {"annual-accounts": "2025-05-05"}
    assert breaches(ev.Accounts(day("2025-05-31"), day("2025-03-31"))) == {"interim-accounts": "2025-06-02"}
    shares = [
        ev.Ownership(day(on), (ev.Share("A", D(25)), ev.Share("B", D(b))))
        for on, b in (("2025-02-03", 25), ("2025-03-03", 24))
    ]
    assert breaches(*shares) == {"ownership": "2025-03-03"}
    debt = ev.OtherDebt(day("2025-06-02"), "a loan")
    assert breaches(debt, ev.OtherDebtPaid(day("2025-06-18"), 1)) == {}
    assert breaches(debt, ev.OtherDebtPaid(day("2025-06-19"), 1)) == {"other-debt": "2025-06-19"}
    assert breaches(replace(debt, refused=day("2025-06-03"))) == {"other-debt": "2025-06-03"}


MISSED = ev.Missed(day("2026-12-21"), "coupon:1", "made up")


@given(st.lists(st.integers(1, 100), min_size=1, max_size=10), st.decimals(1, 1_200_000, places=2), st.integers(1, 9))
def test_claims_never_pass_the_cap_and_cover_principal_first(sizes, cap, cut):
    tenders = tuple(ev.Tender(f"H{number}", size) for number, size in enumerate(sizes))
    lists = [ev.Claims(day("2026-12-22"), "coupon:1", part) for part in (tenders[:cut], tenders[cut:]) if part]
    issue = lived(fixed(count=1, guarantee={"cap": cap}), MISSED, *lists)
    assert sum(claims.paid for claims in issue.claims.values()) == min(cap, D("1029.92") * sum(sizes))
    for claims in issue.claims.values():
        asked = sum(claim.claimed for claim in claims.claims)
        for claim in claims.claims:
            assert abs(claim.principal + claim.income - claims.paid * claim.claimed / asked) < D("0.01")
            assert not claim.income or claim.principal == 1000 * claim.tender.quantity


def test_claim_deadlines():
    terms, claim = fixed(guarantee={"cap": 100}), ev.Claims(day("2027-03-21"), "coupon:1", (ev.Tender("A", 1),))
    claims = lived(terms, MISSED, claim).claims[2]
    assert (claims.review_by, claims.pay_by) == (day("2027-04-04"), day("2027-04-09"))
    with pytest.raises(InputError, match=r"21\.03\.2027"):
        lived(terms, MISSED, replace(claim, day=claim.day + timedelta(1)))
    with pytest.raises(InputError, match="already claimed"):
        lived(terms, MISSED, claim, claim)


def dates(issue, prefix):
    return [str(duty.date) for duty in agenda(issue) if duty.key.startswith(prefix)]


def test_late_money_gets_a_new_record_date_and_a_depository_more_time():
    terms = fixed(role="depository")
    assert dates(resolved(terms), "pass-nominees/coupon:1") == ["2026-12-22"]
    issue = lived(terms, MISSED, ev.LatePayment(day("2026-12-23"), "coupon:1", disclosed=day("2026-12-25")))
    assert dates(issue, "record/coupon:1") == dates(issue, "pass-nominees/coupon:1") == ["2026-12-28"]


def test_top_knigas_deadlines():
    terms = example("K", issuer="ООО «Условный эмитент»")
    issue = lived(terms, ev.Missed(day("2007-02-27"), "coupon:2", "made up", rate=D(10)))
    expected = {
        "nominee-lists/coupon:2": ["2007-02-19"],
        "list/coupon:2": ["2007-02-21"],
        "funding/coupon:2": ["2007-02-22"],
        "rate-": ["2007-02-13", "2007-02-15"],
        "put-": ["2007-02-16", "2007-02-27", "2007-03-02"],
        "disclosure/placement-start": ["2006-02-23", "2006-02-24"],
        "disclosure/missed-payment": ["2007-02-28", "2007-03-02", "2007-03-04", "2007-03-04", "2007-03-29"],
        "disclosure/default/coupon:2/technical": ["2007-03-04"] + ["2007-03-09"] * 3,
        "disclosure/quarterly-report/2006-03-31/web": ["2006-05-15"],
        "default/": ["2007-03-07"],
    }
    assert {prefix: dates(issue, prefix) for prefix in expected} == expected
    assert agenda(issue)[0].act_by == day("2006-02-22")
    assert len({duty.key for duty in agenda(issue)}) == len(agenda(issue))


def test_notices_are_russian_and_carry_the_figures():
    terms = fixed(
        qualified_only=True, disclosures=example("K").disclosures, calls=[{"coupon": 3}], placement={"working_days": 3}
    )
    buyback = ev.Buyback(*map(day, ("2026-10-01", "2026-10-12", "2026-10-16", "2026-10-19")), 10)
    issue = lived(
        terms,
        ev.Auction(terms.start, (ev.Order("A", 1000, D(12)),), D(12)),
        buyback,
        MISSED,
        ev.LatePayment(MISSED.day, "coupon:1", D(7480)),
        ev.Call(MISSED.day, day("2027-06-21")),
        ev.DemandRight(MISSED.day, "просрочка"),
        ev.Waiver(day("2026-12-25"), 6, "собрание"),
    )
    texts = {notice.key: draft_notice(issue, notice, TODAY).replace("\u00a0", " ") for notice in notices(issue)}
    for part in ("29 920,00", "29,92", "1 000", "21.12.2026", "7 480,00 ₽ (25,00%)", "made up", "квалифицированным"):
        assert part in texts["missed-payment/coupon:1"]
    assert (
        "1 029 920,00" in texts["call/5"],
        "12,00%" in texts["rate-set/1"],
        "1 000 000,00" in texts["placement-results/"],
    ) == (True,) * 3
