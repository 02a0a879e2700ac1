"""The purpose of a made-up order."""

from decimal import Decimal as D

import pytest

from bondoffice.core.ledger.purposes import comparable, one_line, purpose_of, unnamed_issue, wording_for
from tests.ledger_facts import COUPON, order
from tests.office import terms

NUMBER = "4-01-00000-R"
AS_ISSUER = {"role": "issuer", "registration_number": NUMBER}


@pytest.mark.parametrize(
    ("template", "changes", "purpose"),
    [
        ("{payment}, {issuer} {series}", {}, 'Купон 1, ООО "Условный эмитент" 01'),
        ("{серия} {номер}, {количество} шт.", {}, "01, 100 шт."),
        ("на {дата_фиксации}, налог {tax}", {}, "на 18.09.2026, налог 389.00"),
        ("{выплата}", {"registration_number": NUMBER}, "Купон 1"),
        ("{выплата}", AS_ISSUER, f"{NUMBER} Купон 1"),
        ("{выплата} {номер}", AS_ISSUER, f"Купон 1 {NUMBER}"),
        ("{серия}", {"series": "{tax}"}, "{tax}"),
    ],
)
def test_a_template_is_filled_in_russian(template, changes, purpose):
    words = wording_for(template, terms(**changes), COUPON)
    assert purpose_of(order(1, 2603, wording=words, quantity=100, tax=D(389))) == purpose


def test_only_an_order_to_the_depository_needs_the_issues_number():
    assert [bool(unnamed_issue(terms(**c), COUPON)) for c in ({}, {"role": "issuer"}, AS_ISSUER)] == [0, 1, 0]


def test_text_cannot_start_a_line_of_the_bank_file():
    assert one_line(" Имя\r\nСумма=1\x00\u2028и\u0306 ") == "Имя Сумма=1 й"


@pytest.mark.parametrize("text", ["КУПОН  1,СЧЁТ.", "{VO55310}Купон 1 счет", " (vo55310) купон-1 «счет»"])
def test_what_banks_change_is_not_compared(text):
    assert comparable(text) == "купон 1 счет"
