"""A made-up dollar issue, 29.92 a bond, whose rate for 21.09.2026 the book does not know."""

from decimal import Decimal as D

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.life import events as ev
from bondoffice.services.issues import operations
from bondoffice.services.reference import reference, series
from tests.office import DUE, KEY, A, Office, tender
from tests.support import day


def official(desk, rate):
    reference.save_reference(desk, series.with_value(desk, "usd", series.RateEntry(DUE, D(rate))))
    reference.save_reference(desk, series.confirmed_through(desk, "usd", DUE))


def test_a_guarantor_is_not_paid_at_a_rate_that_has_been_taken_back(desk):
    office = Office(desk, currency="USD", guarantee={"cap": 1_000_000})
    by_hand = office.record(ev.RateByHand(DUE, KEY, D(90), "made up"))
    office.record(ev.Missed(DUE, KEY, "made up"))
    claims = office.record(ev.Claims(day("2026-09-25"), KEY, (tender(A),)))
    operations.reverse(desk, office.id, by_hand, "a mistake")
    with pytest.raises(InputError, match="needs the rate"):
        office.approve(f"guarantee:{claims}")


def test_an_approved_payment_that_becomes_an_estimate_stops_though_its_sum_is_the_same(desk):
    office = Office(desk, currency="USD")
    by_hand = office.record(ev.RateByHand(DUE, KEY, desk.reference.series["usd"].values[-1], "made up"))
    office.approve()
    operations.reverse(desk, office.id, by_hand, "a mistake")
    assert office.standing().record.changes == ["Status: Final → Estimate"]


def test_a_rate_by_hand_follows_neither_a_new_currency_nor_a_call(desk):
    office = Office(desk, currency="USD", calls=[{"date": "2026-11-02"}])
    office.record(ev.RateByHand(DUE, "coupon:2", D(90), "made up"))
    with pytest.raises(InputError, match="Reverse that operation first"):
        office.change(currency="CNY")
    with pytest.raises(InputError, match="set by hand for another day"):
        office.record(ev.Call(day("2026-10-05"), day("2026-11-02")))


def test_late_money_stays_the_roubles_that_came(desk):
    office = Office(desk, currency="USD")
    official(desk, 90)
    office.record(ev.Missed(DUE, KEY, "made up"))
    office.record(ev.LatePayment(day("2026-09-25"), KEY))
    official(desk, 95)
    assert office.issue.missed[KEY].owed(day("2026-09-30")) == 149_600
    with pytest.raises(InputError, match="depends on this"):
        official(desk, 89)
