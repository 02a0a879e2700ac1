"""Reportable facts, suspension, voiding and art. 811. The limits are Top-Kniga's; every issuer and event is made up."""

from decimal import Decimal as D

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.agenda import agenda
from bondoffice.core.duties.disclosure import deadlines, kept_until, notices
from bondoffice.core.life import events as ev
from bondoffice.core.life.lateness import art_811_charges
from bondoffice.core.terms.presets import DISCLOSURE_PRESETS
from bondoffice.reports.issues.notices import draft_notice
from tests.support import TODAY, day, example, fixed, lived

LIMITS = list(DISCLOSURE_PRESETS.values())[-1]
TERMS = fixed(disclosures=LIMITS, placement={"working_days": 20})
START = TERMS.start  # Monday 21.09.2026
OPENING = ev.OrderBook(START, (ev.Order("Первый покупатель", 600),))


def later(on, bonds=100):
    return ev.LaterOrders(day(on), (ev.Order("Второй покупатель", bonds),))


def fact(kind, on, **more):
    return ev.Fact(day(on), kind, **more)


def due(*events):
    issue = lived(TERMS, *events)
    notice = next(notice for notice in notices(issue) if notice.event_id == 1)
    return {row.channel: f"{on:%d.%m}" for on, row in deadlines(issue, notice)}


def test_the_preset_has_the_shipped_examples_limits():
    assert set(TERMS.disclosures) == set(example("K").disclosures)


@pytest.mark.parametrize(
    ("event", "days"),
    [
        (
            fact("approval", "2026-09-01"),
            {"feed": "02.09", "web": "04.09", "newspaper": "06.09", "regulator": "06.09", "bulletin": "01.10"},
        ),
        (
            fact("paying-agent", "2026-09-01", text="made up"),
            {"feed": "06.09", "web": "06.09", "newspaper": "15.09", "bulletin": "15.09"},
        ),
        (fact("guarantee-change", "2026-09-01"), {"feed": "06.09"}),
        (fact("copies", "2026-09-01"), {"copies": "08.09"}),
        (fact("start-changed", "2026-09-01", was=day("2026-09-15")), {"feed": "14.09", "web": "14.09"}),
    ],
)
def test_a_fact_gets_its_deadlines_by_channel(event, days):
    assert due(event) == days


def test_the_prospectus_stays_up_six_months_after_the_report_on_results():
    def until(*events):
        issue = lived(TERMS, fact("registration", "2026-08-03"), *events)
        notice = next(notices(issue))
        on, row = next(item for item in deadlines(issue, notice) if item[1].channel == "web")
        return kept_until(issue, notice, row, on)

    assert (until(), until(fact("results-report", "2026-11-02"))) == (None, day("2027-05-05"))


def test_a_suspended_placement_takes_no_orders_until_it_is_resumed():
    paused, resumed = fact("suspended", "2026-09-23"), fact("resumed", "2026-09-28")
    for events in ((paused, later("2026-09-30")), (paused, resumed, later("2026-09-25"))):
        with pytest.raises(InputError, match=r"suspended on 23\.09\.2026"):
            lived(TERMS, OPENING, *events)
    with pytest.raises(InputError, match="not suspended"):
        lived(TERMS, OPENING, resumed)
    with pytest.raises(InputError, match="still being filled"):
        lived(TERMS, OPENING, later("2026-09-25"), paused)
    assert lived(TERMS, OPENING, paused, resumed, later("2026-09-28")).bonds_outstanding(day("2026-09-28")) == 700


def voiding(on, *buyers):
    return ev.Voided(day(on), day("2027-01-15"), "made up", tuple(ev.Tender(*buyer) for buyer in buyers))


def test_voiding_returns_what_each_buyer_paid_and_ends_the_coupons():
    buyers = ("Первый", 600, START), ("Второй", 100, day("2026-10-01"))
    issue = lived(TERMS, OPENING, later("2026-10-01"), voiding("2026-10-05", *buyers))
    # Ten days at 12% are 3.29.
    assert [(p.kind, p.amount) for p in issue.payments if p.bonds] == [("return", 600_000), ("return", 100_329)]
    assert [issue.bonds_outstanding(day(on)) for on in ("2027-01-14", "2027-01-15")] == [700, 0]
    assert {duty.date for duty in agenda(issue) if duty.kind in ("payment", "record")} == {day("2027-01-15")}
    with pytest.raises(InputError, match="Give each line the day"):
        lived(TERMS, OPENING, later("2026-10-01"), voiding("2026-10-05", ("Все", 700)))
    with pytest.raises(InputError, match="we pay on 700"):
        lived(TERMS, OPENING, later("2026-10-01"), voiding("2026-10-05", buyers[0]))


def test_a_coupon_and_a_repayment_that_fell_due_before_voiding_stand():
    issue = lived(fixed(amortisations=[{"coupon": 1, "percent": 25}]), voiding("2026-12-21", ("Все", 1000)))
    assert [(p.kind, p.amount) for p in issue.payments if p.bonds] == [("amortisation", 279_920), ("return", 750_000)]


def test_overdue_principal_earns_the_coupon_rate_under_art_811():
    terms = fixed(count=1, default={"art_811": True})
    part = ev.LatePayment(day("2026-12-31"), "coupon:1", D(529_920))
    issue = lived(terms, ev.Missed(day("2026-12-21"), "coupon:1", "made up"), part)
    charges = art_811_charges(issue.schedule, issue.missed["coupon:1"], day("2027-01-20"))
    # 1,000,000 × 12% × 10 / 365, and then 500,000 × 12% × 20 / 365.
    assert [charge.interest for charge in charges] == [D("3287.67"), D("3287.67")]


def test_the_underwriter_owes_the_proceeds_after_the_placement():
    terms = fixed(placement={"last_day": "2026-10-01", "through_underwriter": True, "proceeds_days": 2})
    duties = [(d.date, d.amount) for d in agenda(lived(terms, OPENING, later("2026-10-01"))) if d.kind == "proceeds"]
    assert duties == [(day("2026-10-05"), 700_329)]


def test_a_notice_opens_with_the_issuer_and_gives_the_facts_of_its_own_day():
    party = {"kind": "issuer", "name": "ООО «Условный эмитент»", "address": "г. Условный", "page": "example.org"}
    terms = fixed(disclosures=LIMITS, parties=[party], registration_number="4-01-00000-R")
    issue = lived(
        terms, ev.Missed(day("2026-12-21"), "coupon:1", "made up"), ev.LatePayment(day("2026-12-24"), "coupon:1")
    )
    text = draft_notice(issue, next(n for n in notices(issue) if n.occasion == "missed-payment"), TODAY)
    values = [line.partition(": ")[2] for line in text.splitlines() if line.startswith("1.") and ": " in line]
    name, blank = "Общество с ограниченной ответственностью «Условный эмитент»", "_" * 16
    assert values == [name, "г. Условный", blank, blank, "00000-R", "example.org", "21.12.2026"]
    assert ("18.12.2026" in text, "25.12.2026" in text) == (True, False)


def test_a_notice_of_redemption_parts_the_face_from_the_income():
    terms = fixed(disclosures=LIMITS, count=1)
    issue = lived(terms, ev.Missed(day("2026-12-21"), "coupon:1", "made up"))
    text = draft_notice(issue, next(n for n in notices(issue) if n.occasion == "missed-payment"), TODAY)
    assert "В том числе номинал: 1 000,00 ₽ на облигацию, всего 1 000 000,00 ₽" in text.replace("\xa0", " ")
    assert "В том числе доход: 29,92 ₽ на облигацию, всего 29 920,00 ₽" in text.replace("\xa0", " ")
