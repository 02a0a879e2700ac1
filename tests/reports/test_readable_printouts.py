"""Printouts say things as a person would. All data is made up."""

from decimal import Decimal as D

from bondoffice.core.schedule.steps import Step, lines_of
from bondoffice.demo.made_up import made_up_account
from bondoffice.reports.holders.holders import list_changes_report
from bondoffice.reports.issues.document_check import reading_text
from bondoffice.services.ledger.holder_lists import lists_of
from tests.office import A, B, C, Office

FLOATER = {"first": 1, "kind": "key-rate-daily", "lag": 5, "lag_unit": "working"}


def test_a_floaters_rule_is_one_phrase_and_an_unstated_spread_is_not_zero():
    words = "Key rate 5 working days before each day"
    assert reading_text("coupons", FLOATER | {"spread": D("1.4")}) == f"{words} + 1.40%"
    assert reading_text("coupons", FLOATER) == words
    assert reading_text("coupons", FLOATER | {"daily_places": 20}).endswith("places: 20")
    assert "1,4x" in reading_text("coupons", FLOATER | {"spread": "1,4x"})


def test_a_working_reads_as_sentences():
    step = Step("Per bond", ("Each day is rounded.", "1 / 3 = 0.33…", "Rounded: 0.33"))
    assert lines_of([step]) == ("Per bond. Each day is rounded. 1 / 3 = 0.33… Rounded: 0.33.",)


def test_changes_between_lists_name_the_lists_and_both_accounts(desk):
    office, number = Office(desk), made_up_account("40817", 99)
    after = A._replace(account=number), B._replace(bank="Другой банк"), C
    report = list_changes_report(office.issue, (A, B, C), after, lists_of(desk, office.id) * 2)
    assert [row[-1] for row in report.rows] == [f"Account: {A.account} → {number}", "Other details"]
    assert [name for name, _value in report.facts][-2:] == ["Was", "Now"]
