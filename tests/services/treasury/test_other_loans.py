"""Loans of other kinds against a day-by-day model that shares no code with the program."""

from datetime import date, timedelta
from decimal import ROUND_HALF_UP
from decimal import Decimal as D

import pytest

from bondoffice.core.life import events as ev
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.validation import terms_from
from bondoffice.core.treasury.outlook import RateFrom, Scenario
from bondoffice.reports.treasury import position as at
from bondoffice.reports.treasury.budget import Span
from bondoffice.services.accounts.closing import close_period
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.issues.operations import record
from bondoffice.services.ledger import journal
from bondoffice.services.ledger.past import sweep
from bondoffice.services.reference import series
from bondoffice.services.reference.reference import save_reference
from bondoffice.services.treasury import loans, views
from tests.office import Office
from tests.support import TODAY

START, BONDS, DAYS, COUNT, COSTS = date(2025, 3, 12), 1000, 91, 12, 7000
CALL = START + timedelta(6 * DAYS)
FIXED = {"first": 1, "last": COUNT, "kind": "fixed", "rate": "14.5"}
KINDS = {
    "plain": {},
    "amortising": {"amortisations": [{"coupon": 4, "percent": "33.3"}, {"coupon": 9, "percent": 25}]},
    "called": {"calls": [{"coupon": 6}]},
    "perpetual": {"perpetual": True},
    "floating": {
        "coupons": [
            {"first": 1, "last": COUNT, "kind": "key-rate-daily", "spread": 2, "lag": 7, "lag_unit": "calendar"}
        ]
    },
    "unset": {"coupons": [FIXED | {"last": 9}]},
    "foreign": {"currency": "CNY", "placement": {}},
}


def add(desk, kind="plain", **more):
    terms = {
        **{"issuer": "Made up", "series": kind, "face": 1000, "quantity": BONDS, "start": START, "role": "issuer"},
        **{"periods": {"count": COUNT, "days": DAYS}, "coupons": [FIXED], "placement": {"costs": COSTS}},
    }
    key = save_issue(desk, terms_from(terms | KINDS.get(kind, {}) | more))
    if kind == "called":
        record(desk, key, ev.Call(CALL - timedelta(30), CALL))
    return key


def kopecks(amount):
    return D(amount).quantize(D("0.01"), ROUND_HALF_UP)


def model(kind, key_rates):
    """Each day's debt and accrued interest, and each period's coupon and repayment, for one bond."""
    face, earned, days, payments = D(1000), D(0), {START: (D(1000), 0)}, {}
    count = 6 if kind == "called" else COUNT
    repaid = {4: 333, 9: 250} if kind == "amortising" else {}
    for passed in range(1, count * DAYS + 1):
        day = START + timedelta(passed)
        rate = key_rates[max(d for d in key_rates if d <= day - timedelta(7))] + 2 if kind == "floating" else D("14.5")
        earned += face * rate
        if passed % DAYS == 0:
            principal = face if passed == count * DAYS and kind != "perpetual" else repaid.get(passed // DAYS, 0)
            payments[day] = kopecks(earned / 36500), principal
            face, earned = face - principal, D(0)
        days[day] = face, kopecks(earned / 36500)
    return days, payments


def worth(flows, rate, day):
    return sum(float(amount) / (1 + rate) ** ((on - day).days / 365) for on, amount in flows if on > day)


def by_bisection(flows, raised):
    low, high = 0.0, 1.0
    for _step in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if worth(flows, middle, START) > raised else (low, middle)
    return low


@pytest.mark.parametrize("kind", KINDS)
def test_the_position_through_a_whole_life(desk, kind):
    add(desk, kind)
    days, payments = model(kind, desk.reference.key_rates.rows)
    last, currency = max(payments), "CNY" if kind == "foreign" else "RUB"
    flows = [(on, sum(paid) * BONDS) for on, paid in payments.items()] + [(last, days[last][0] * BONDS)]
    rate = by_bisection(flows, BONDS * 1000 - (0 if kind == "foreign" else COSTS))
    assert views.position(desk, START - timedelta(1), currency).report.rows == []
    for day in (
        START,
        START + timedelta(1),
        START + timedelta(4 * DAYS),
        date(2025, 12, 31),
        TODAY,
        last - timedelta(1),
    ):
        if day < last:
            (row,) = views.position(desk, day, currency).report.rows
            assert (row[at.DEBT], row[at.ACCRUED]) == tuple(amount * BONDS for amount in days[day])
            horizon = day.replace(year=day.year + 1)
            assert row[at.SHORT_TERM] == BONDS * sum(paid[1] for on, paid in payments.items() if day < on <= horizon)
            assert float(row[at.EFFECTIVE_RATE]) == pytest.approx(rate * 100, abs=0.0001)
            assert row[at.CARRYING] == round(worth(flows, rate, day))
            if kind == "unset" and day.year == 2028:
                assert "no rate set: unset." in " ".join(views.position(desk, day).cautions)
            elif kind != "foreign":
                assert row[at.PAYABLE] == BONDS * sum(sum(paid) for on, paid in payments.items() if on <= day)
            ladder = views.maturities(desk, day, currency)[0].report
            assert ladder.total(1) == ladder.total(4) == row[at.DEBT]
            assert ladder.total(2) == BONDS * sum(paid[0] for on, paid in payments.items() if on > day)
    after = views.position(desk, last + timedelta(40), currency)
    assert after.report.total(at.DEBT) == after.report.total(at.CARRYING) == days[last][0] * BONDS
    assert any("perpetual" in text for text in after.cautions) == (kind == "perpetual")


@pytest.mark.parametrize("kind", KINDS)
def test_the_budget_and_the_note_through_a_whole_life(desk, kind):
    add(desk, kind)
    days, payments = model(kind, desk.reference.key_rates.rows)
    currency = "CNY" if kind == "foreign" else "RUB"
    coupons, principal = (BONDS * sum(paid[place] for paid in payments.values()) for place in (0, 1))
    for way in ("month", "quarter", "year", "issue"):
        report = views.budget(desk, Span(date(2024, 2, 10), date(2029, 5, 20), way, TODAY), currency).report
        assert [report.total(column) for column in (1, 2, 3, 5)] == [coupons, coupons, principal, coupons + principal]
        assert any(row[-1] for row in report.rows) == (kind in ("floating", "unset"))
    note = views.note(desk, 2026, currency)
    items = dict(
        zip(note.parts["note"].report.keys, (row[1] / BONDS for row in note.parts["note"].report.rows), strict=True)
    )
    opening, closing = days[date(2025, 12, 31)], days.get(date(2026, 12, 31), (0, 0))
    due, repaid = (sum(paid[place] for on, paid in payments.items() if on.year == 2026) for place in (0, 1))
    assert [items[f"debt.{name}"] for name in ("opening", "repaid", "closing")] == [opening[0], -repaid, closing[0]]
    assert [items[f"interest.{name}"] for name in ("opening", "fell_due", "closing")] == [opening[1], -due, closing[1]]
    assert note.verdict.tone == ("plain" if kind == "foreign" else "good")


@pytest.fixture
def mixed(desk):
    ids = {kind: add(desk, kind) for kind in KINDS}
    add(desk, "no rate", coupons=[])
    add(desk, "francs", currency="CHF")
    add(desk, "put", puts=[{"coupon": 9, "window_days": 5, "purchase_day": 3}])
    record(desk, ids["amortising"], ev.OwnPurchase(day=date(2026, 5, 14), bonds=137, price=D("97.35")))
    record(desk, ids["amortising"], ev.Resale(day=date(2026, 8, 3), bonds=50, price=D("101.1")))
    return desk


def every_report(desk, currency):
    spans = [Span(date(2026, 1, 1), date(2028, 12, 31), way, TODAY) for way in ("year", "issue")]
    scenario = Scenario("Dear", path=(RateFrom(date(2027, 1, 1), D(20)),), unset_rate=D(19))
    yield from (views.position(desk, TODAY, currency), *views.maturities(desk, TODAY, currency))
    yield from (views.budget(desk, span, currency) for span in spans)
    yield from (views.beside_base(desk, scenario, span, currency) for span in spans)
    yield from views.note(desk, 2026, currency).parts.values()


@pytest.mark.parametrize("currency", ["RUB", "CNY"])
def test_every_figure_has_a_working_that_gives_it(mixed, currency):
    for report, working, _cautions in every_report(mixed, currency):
        for key, row in zip(report.keys or range(len(report.rows)), report.rows, strict=True):
            for index, column in report.shown("screen"):
                steps = working(key, index)
                if column.kind == "money" and row[index] and index < (2 if "debt.placed" in report.keys else 99):
                    text = "\n".join(line for step in steps for line in (step.heading, *step.lines))
                    assert column.text(row[index]) in text, (report.title, row[0], column.title)


def test_what_is_left_out_is_named(mixed):
    for report, _working, cautions in every_report(mixed, "RUB"):
        said = " ".join(report.notes)
        assert set(cautions) <= set(report.notes)
        assert "francs" in said
        if report.title != "Debt over time":
            assert "principal is: no rate." in said
            assert "Exchange differences are not posted." in said


def test_another_currency_is_added_only_in_roubles(desk):
    add(desk), add(desk, "foreign")
    day, yuan = date(2026, 6, 30), desk.reference.named("cny")
    assert views.position(desk, day).report.total(at.DEBT) == 1_000_000 + 1_000_000 * yuan.on(day)
    assert views.position(desk, day, "CNY").report.total(at.DEBT) == 1_000_000
    note = views.note(desk, 2026)
    items = dict(zip(note.parts["note"].report.keys, (row[1] for row in note.parts["note"].report.rows), strict=True))
    assert items["debt.exchange"] == 1_000_000 * (yuan.on(date(2026, 12, 31)) - yuan.on(date(2025, 12, 31)))
    assert note.verdict.tone == "good"


def test_the_parts_of_the_note_add_up(mixed):
    parts = views.note(mixed, 2026).parts
    for name in ("debt", "interest"):
        assert all(sum(row[1:-1]) == row[-1] for row in parts[name].report.rows)
    closing = parts["debt"].report.total(len(parts["debt"].report.columns) - 1)
    term = [parts["term"].report.total(index) for index in range(1, 5)]
    assert closing == term[0] + term[1] == term[2] + term[3] == parts["years"].report.total(1)


def test_the_note_says_when_it_does_not_agree(desk):
    add(desk), add(desk, "late rate", coupons=[FIXED | {"last": 7}])
    note = views.note(desk, 2026)
    assert note.verdict.tone == "bad"
    assert "does not agree with the turnover sheet: late rate." in note.verdict
    days = (date(2026, 12, 31) - START).days - 7 * DAYS
    assert note.parts["note"].report.rows[-1][4] == kopecks(D(145) * days / 365) * BONDS


def test_the_payable_is_the_journal_s(desk):
    key = add(desk, "amortising")
    with desk.changing(), desk.action("Settled"):
        sweep(desk, desk.issue(key), date(2026, 1, 1))
    close_period(desk, date(2025, 12, 31))
    for day in (date(2025, 12, 31), START + timedelta(4 * DAYS - 1), START + timedelta(4 * DAYS), TODAY):
        posted = sum(i.amount * i.entry.sign("holders") for i in journal.entries(desk, day) if i.entry.day <= day)
        assert views.position(desk, day).report.total(at.PAYABLE) == -posted
    assert posted


def test_a_rate_for_unset_coupons(desk):
    add(desk, "unset"), add(desk)
    span = Span(START, date(2029, 1, 1), "issue", TODAY)
    rows = views.beside_base(desk, Scenario("Dear", unset_rate=D(20)), span).report.rows
    more = 3 * BONDS * (kopecks(D(200) * DAYS / 365) - kopecks(D(145) * DAYS / 365))
    assert {row[0]: (row[3], row[6]) for row in rows} == {"unset": (more, more), "plain": (0, 0)}


def test_a_coupon_is_payable_from_its_period_s_end_until_the_bank_pays_it(desk):
    Office(desk, role="issuer", pays_to="holders").pay(on="2026-09-23")
    payable = [views.position(desk, date(2026, 9, day)).report.total(at.PAYABLE) for day in (20, 21, 22, 23)]
    assert (payable[0], payable[3]) == (0, 0)
    assert payable[1] == payable[2] > 0
    posted = journal.entries(desk, TODAY)
    assert payable[1] == -sum(i.amount * i.entry.sign("holders") for i in posted if i.entry.day <= date(2026, 9, 21))
    assert views.note(desk, 2026).verdict.tone == "good"


@pytest.mark.parametrize("bought", [0, 300])
def test_a_put_is_apart_until_its_result_is_known(desk, bought):
    key = add(desk, puts=[{"coupon": 7, "window_days": 5, "purchase_day": 3}])
    (offer,) = desk.issue(key).offers.values()
    each = 1000 + kopecks(D(145) * ((offer.purchase - START).days - 7 * DAYS) / 365)
    span = Span(date(2026, 12, 1), date(2026, 12, 31), "month", offer.closes)
    (row,) = views.budget(desk, span).report.rows
    assert (row[4], row[6], row[7]) == (0, each * BONDS, row[5] + each * BONDS)
    record(desk, key, ev.OfferResult(offer.closes, offer.key, bought))
    (row,) = views.budget(desk, span).report.rows
    assert (row[4], row[6], row[7]) == (each * bought, 0, 36_150 + each * bought)
    assert views.note(desk, 2026).verdict.tone == "good"


def test_the_first_and_last_days_that_can_be_typed(mixed):
    first, last = date(1990, 1, 1), date(2200, 12, 31)
    assert [views.position(mixed, day).report.total(at.DEBT) for day in (first, last)] == [0, 1_000_000]
    assert views.maturities(mixed, first)[0].report.rows == []
    assert [row[:2] for row in views.maturities(mixed, last)[0].report.rows] == [("No maturity", 1_000_000)]
    assert len(views.budget(mixed, Span(first, last, "year", TODAY)).report.rows) == 211


@pytest.mark.parametrize("kind", ["plain", "floating", "unset"])
def test_a_closed_day_looks_as_it_did_then(desk, kind):
    day, key = date(2026, 6, 30), add(desk, kind, calls=[{"coupon": 8}])

    def seen():
        (item,) = loans.positions(desk, day)
        return item.position, item.loan.maturities(day)

    close_period(desk, day)
    then = seen()
    save_reference(desk, series.with_value(desk, "key-rate", series.RateEntry(date(2026, 12, 1), D(5))))
    if kind == "unset":
        record(desk, key, ev.RatesSet(TODAY, CouponRule(10, 12, "fixed", D(9))))
    else:
        record(desk, key, ev.Call(TODAY, START + timedelta(8 * DAYS)))
    assert seen() == then and then[0].short_term == 0
    (now,) = loans.positions(desk, TODAY)
    assert now.position.short_term == (0 if kind == "unset" else BONDS * 1000)
