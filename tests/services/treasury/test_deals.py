"""Tranches, past deals, an offer's result as one number, and the cash that they leave to find."""

from datetime import date
from decimal import Decimal as D
from itertools import permutations

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.disclosure import placement_end
from bondoffice.core.life import events as ev
from bondoffice.core.terms.validation import terms_from
from bondoffice.demo.book import US
from bondoffice.reports.accounts.cash import cash_by_day_report, cash_by_month_report
from bondoffice.reports.issues.operations import outcome
from bondoffice.services.accounts.closing import close_period
from bondoffice.services.approval import past_year
from bondoffice.services.approval.approval import approve
from bondoffice.services.book.settings import save_settings
from bondoffice.services.duties.agenda import settle_before
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.issues.operations import record
from bondoffice.services.ledger.cash import cash_lines
from bondoffice.services.ledger.ledger import standings_of
from tests.guards import refused

START = date(2026, 1, 19)  # periods end on 20.04, 20.07, 19.10, 18.01.2027, 19.04 and 19.07; 12% is 29.92 each
PUTS = [{"coupon": number, "window_days": 5, "purchase_day": 3} for number in (2, 4)]
TRANCHES = ev.Tranche(START, 600), ev.Tranche(date(2026, 5, 20), 400, D("99.5"))


def add(desk, **more):
    terms = {"issuer": "Made up", "series": "01", "face": 1000, "quantity": 1000, "start": START, "role": "issuer"}
    terms |= {"periods": {"count": 6, "days": 91}, "coupons": [{"first": 1, "last": 4, "kind": "fixed", "rate": 12}]}
    issue_id = save_issue(desk, terms_from(terms | more))
    settle_before(desk, issue_id, desk.today)
    return issue_id


def result(desk, issue_id, coupon, bonds):
    offer = desk.issue(issue_id).offers[f"put:{coupon}"]
    return ev.OfferResult(offer.closes, offer.key, bonds)


def next_year(desk):
    return cash_lines(desk, desk.issues(), date(2027, 1, 1), date(2027, 12, 31))


@pytest.mark.parametrize("order", list(permutations(range(4))))
def test_past_deals_in_any_order_are_history(desk, order):
    key = add(desk, puts=PUTS)
    deals = *TRANCHES, ev.OwnPurchase(date(2026, 6, 1), 50, D(98)), result(desk, key, 2, 100)
    for place in order:
        record(desk, key, deals[place])
    past = [item for item in standings_of(desk, desk.issue(key)) if item.payment.payment_date < desk.today]
    assert [(item.state, item.record.settled_as.bonds) for item in past] == [("paid", n) for n in (600, 950, 100, 850)]


def test_the_placement_ends_with_its_last_tranche_and_counts_its_price(desk):
    key = add(desk)
    record(desk, key, TRANCHES[0])
    assert placement_end(desk.issue(key)) is None
    with pytest.raises(InputError, match="400"):
        record(desk, key, ev.Tranche(date(2026, 5, 20), 401))
    record(desk, key, TRANCHES[1])
    assert placement_end(desk.issue(key)) == date(2026, 5, 20)
    with pytest.raises(InputError, match="still being filled"):
        record(desk, key, ev.PlacementResults(date(2026, 5, 19)))
    rows = outcome(ev.PlacementResults(date(2026, 5, 20)), desk.issue(key), 0, desk.today).rows
    assert [row[-1] for row in rows] == [600_000, 400 * (995 + D("9.86"))]


def test_no_tranche_follows_the_results(desk):
    key = add(desk)
    record(desk, key, TRANCHES[0])
    record(desk, key, ev.PlacementResults(date(2026, 3, 2)))
    with pytest.raises(InputError, match="has ended"):
        record(desk, key, TRANCHES[1])


def test_a_void_issue_returns_each_tranches_own_price(desk):
    key, day = add(desk), date(2026, 6, 1)
    for tranche in TRANCHES:
        record(desk, key, tranche)
    buyers = tuple(ev.Tender("All", item.bonds, item.day) for item in TRANCHES)
    record(desk, key, ev.Voided(day, day, "Made up", buyers))
    assert [item.payment.principal for item in desk.issue(key).purchases] == [1000, D("1004.86")]


@pytest.mark.parametrize("bonds", [0, 300])
def test_a_put_may_be_called_for_until_its_result_is_known(desk, bonds):
    key, each = add(desk, puts=PUTS), D("1000.99")  # three days at 12%
    january = cash_by_month_report(next_year(desk)).rows[0]
    assert january[3:7] == (29_920, 29_920, 1000 * each, 29_920 + 1000 * each)
    record(desk, key, result(desk, key, 4, bonds))
    assert not any(line.may_be_called for line in next_year(desk))
    assert cash_by_month_report(next_year(desk)).rows[0][4] == 29_920 + bonds * each
    with pytest.raises(InputError):
        record(desk, key, result(desk, key, 4, 1))


def test_a_result_is_paid_to_the_depository_as_one_sum(desk):
    save_settings(desk, US)
    key = add(desk, puts=PUTS)
    record(desk, key, result(desk, key, 2, 100))
    (line,) = approve(desk, key, "put:2", already_paid=True).lines
    assert line.line.gross == 100_099


def test_whoever_pays_the_sellers_needs_their_list(desk):
    key = add(desk, puts=PUTS, role="paying-agent")
    with pytest.raises(InputError, match="list is needed"):
        record(desk, key, result(desk, key, 4, 10))


def test_unset_coupons_go_on_at_the_last_rate(desk):
    add(desk)
    report = cash_by_month_report(next_year(desk))
    assert [row[3:5] for row in report.rows] == [(29_920,) * 2, (29_920,) * 2, (1_029_920,) * 2]
    assert "estimated at the last rate: Made up 01" in report.notes[0]


def test_principal_stays_when_there_is_no_rate_to_go_by(desk):
    add(desk, coupons=[])
    assert cash_by_month_report(next_year(desk)).rows[-1][3:5] == (1_000_000, 1_000_000)
    assert "left out, but their principal is in: Made up 01" in cash_by_day_report(next_year(desk)).notes[0]


def test_a_closed_year_is_not_recorded_into_the_next_days(desk):
    add(desk)
    close_period(desk, date(2026, 11, 30))
    with refused(desk, "Reopen the period"):
        past_year.record_all(desk, past_year.unrecorded(desk, 2026).waiting)


def test_the_whole_year_names_what_it_leaves_out(desk):
    add(desk, coupons=[{"first": 1, "last": 2, "kind": "fixed", "rate": 12}])
    year = past_year.unrecorded(desk, 2026)
    assert [payment.coupon for _issue, payment in year.waiting] == [1, 2]
    assert [(payment.coupon, "not final" in why) for _issue, payment, why in year.left_out] == [(3, True)]
