"""What a register and a schedule say on paper, and the fields of a purpose. All data is made up."""

from bondoffice.core.ledger.purposes import wording_for
from bondoffice.core.ledger.register import Register
from bondoffice.reports.issues.issues import schedule_report
from bondoffice.reports.payments.register import register_report
from bondoffice.services.accounts.accounting import approved_report
from bondoffice.services.ledger.ledger import active_registers
from bondoffice.services.registers.register_preview import preview_register
from bondoffice.writers.paper_layout import Layout
from tests.office import KEY, A, C, Office
from tests.services.reference.test_reference import type_in


def test_a_register_names_its_period_and_rate_and_a_part_of_one_is_not_for_signing(desk):
    office = Office(desk)
    office.approve()
    register, whole = approved_report(desk, active_registers(desk, office.id)[0])
    assert dict(whole.facts)["Coupon period"].split() == [
        "22.06.2026",
        "–",
        "21.09.2026,",
        "91",
        "days",
        "·",
        "12.00%",
        "a",
        "year",
    ]
    assert whole.signatures
    part = register_report(office.issue, Register(register.payment, register.lines[:1]))
    assert (dict(part.facts)["Warning"], part.signatures) == ("Only a part of the list: 100 of 1,000 bonds", [])


def test_twenty_four_coupons_fit_one_page(desk, qapp):
    office = Office(desk, (), count=24, periods={"count": 24, "days": 30})
    assert len(Layout(schedule_report(office.issue)).pages) == 1


def test_a_purposes_fields_have_russian_and_english_names(desk):
    issue = Office(desk).issue
    assert (
        wording_for("{выплата}, {series}, {дата_фиксации}", issue.terms, issue.payment(KEY))
        == "Купон 1, 01, 18.09.2026"
    )


def test_a_depositorys_list_of_its_whole_position_is_no_part(desk):
    office = Office(desk, (A, C), role="depository", position=400)
    preview = preview_register(desk, office.issue, office.issue.payment(KEY))
    report = register_report(office.issue, preview.register)
    assert "Warning" not in dict(report.facts)
    assert report.signatures


def test_a_register_keeps_its_period_when_the_key_rate_is_corrected(desk):
    rule = {"first": 1, "last": 4, "kind": "key-rate-daily", "spread": "2", "lag": 7, "lag_unit": "calendar"}
    Office(desk, coupons=[rule]).approve()
    type_in(desk, "2026-08-10", "13")
    facts = dict(approved_report(desk, active_registers(desk, 1)[0])[1].facts)
    assert facts["Coupon period"].split() == ["22.06.2026", "–", "21.09.2026,", "91", "days"]
