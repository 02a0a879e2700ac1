"""Which of our made-up orders a statement's line is. Order 2 is to B for 17,952, dated 21.09.2026."""

from datetime import timedelta
from decimal import Decimal as D

import pytest

from bondoffice.core.ledger.statements import BankLine, Expected, cited_numbers, expected_by, match_lines
from bondoffice.core.parties.payees import Payee
from tests.ledger_facts import back, mark, order, out, sep
from tests.office import KEY, OURS, A, B

PURPOSE, BANK = "Купон 1 по облигациям 01", Payee("Банк", account="30232810000000000001")
DEBIT = BankLine(sep(21), True, D(17952), "2", B.recipient, PURPOSE, 0, OURS)
RETURN = DEBIT._replace(day=sep(23), debit=False, number="7001", party=BANK, purpose=f"Возврат, {B.name}")


def to_b(*known, **changes):
    return order(2, 17952, *known, wording=PURPOSE, **changes)


def matches(lines, *orders):
    found = match_lines(lines, orders, lambda _line, _order: False, lambda _lines: ())
    return [(match.verdict, match.order and match.order.number) for match in found]


@pytest.mark.parametrize(
    ("changes", "fits"),
    [
        ({"number": "002", "purpose": "Оплата"}, True),
        ({"number": "77", "purpose": "КУПОН 1, по облигациям 01. Без НДС"}, True),
        ({"number": "77", "purpose": "Аренда"}, False),
        ({"number": "77", "purpose": f"{PURPOSE}1"}, False),
        ({"number": "77", "amount": D(10000)}, False),
        ({"amount": D(10000)}, True),
        ({"amount": D(1000), "purpose": "Оплата по счету 15"}, False),
        ({"amount": D(1000), "number": "77", "purpose": "Частично по п/п 2", "in_part": True}, True),
        ({"amount": D("17952.01")}, False),
        ({"party": A.recipient}, False),
        ({"our_account": "another"}, False),
        ({"day": sep(20)}, False),
        ({"day": sep(21) + timedelta(120)}, True),
        ({"day": sep(21) + timedelta(121)}, False),
    ],
)
def test_a_debit(changes, fits):
    assert matches([DEBIT._replace(**changes)], to_b()) == [("paid", 2) if fits else ("unmatched", None)]


@pytest.mark.parametrize(
    ("changes", "others", "number"),
    [
        ({}, [], 2),
        ({"party": B.recipient, "purpose": "Счет закрыт"}, [], 2),
        ({"purpose": "Возврат"}, [], None),
        ({"purpose": f"Оплата за {B.name}"}, [], None),
        ({"amount": D(17951)}, [], None),
        ({}, [to_b(out(17952), id=5, number=5)], None),
        ({}, [to_b(out(17952), back(17952), id=5, number=5)], 2),
        ({"purpose": "Возврат п/п № 005"}, [to_b(out(17952), id=5, number=5)], 5),
        ({"purpose": f"Возврат п/п 5, {B.name}"}, [to_b(out(17952), back(17952), id=5, number=5)], None),
    ],
)
def test_a_return_is_matched_only_if_one_order_can_be_meant(changes, others, number):
    found = matches([RETURN._replace(**changes)], to_b(out(17952)), *others)
    assert found == [("returned" if number else "unmatched", number)]


@pytest.mark.parametrize("step", [1, -1])
def test_the_order_of_the_lines_does_not_matter(step):
    lines, verdicts = [DEBIT, DEBIT._replace(day=sep(22)), RETURN], [("paid", 2), ("paid-twice", 2), ("returned", 2)]
    assert matches(lines[::step], to_b()) == verdicts[::step]


def test_cited_numbers():
    cited = {"по п/п 012 от 21.09": {12}, "поручению N 7, пп №8": {7, 8}, "счет 15": set(), "№ 1234567": set()}
    assert {text: cited_numbers(RETURN._replace(purpose=text)) for text in cited} == cited


AWAITED = Expected("money-in", 1, KEY, D(17952), B.recipient)


@pytest.mark.parametrize(
    ("expected", "fits"),
    [
        ([AWAITED], True),
        ([AWAITED._replace(amount=D("17952.01"))], False),
        ([AWAITED._replace(payer=Payee(B.name, A.inn))], False),
        ([AWAITED._replace(payer=Payee(B.name.upper()))], True),
        ([AWAITED, AWAITED._replace(issue_id=2)], False),
        ([AWAITED._replace(recorded=1, day=sep(18))], True),
        ([AWAITED._replace(recorded=1, day=sep(17))], False),
        ([AWAITED._replace(recorded=1, day=sep(23)), AWAITED._replace(issue_id=2)], False),
    ],
)
def test_an_awaited_credit(expected, fits):
    assert expected_by(RETURN._replace(party=B.recipient), expected) == (expected[0] if fits else None)
    assert expected_by(DEBIT, expected) is None


def test_a_renumbered_debit_is_the_order_that_still_waits():
    assert matches([DEBIT._replace(number="77")], to_b(out(17952)), to_b(id=5, number=5)) == [("paid", 5)]


@pytest.mark.parametrize(("marked", "verdict"), [(26, "paid"), (27, "unmatched")])
def test_a_debit_bears_out_a_payment_made_elsewhere_within_five_days(marked, verdict):
    elsewhere = to_b(mark("paid", 17952, marked), number=None)
    assert matches([DEBIT._replace(purpose="Оплата")], elsewhere) == [(verdict, None)]
