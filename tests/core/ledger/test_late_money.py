"""Late money for a made-up coupon of 29,920 on 1,000 bonds."""

from decimal import Decimal as D

import pytest

from bondoffice.core.ledger.facts import MoneyIn
from bondoffice.core.ledger.late_money import as_agent, as_issuer
from bondoffice.core.life.lateness import lateness
from tests.ledger_facts import COUPON, ISSUE, back, entitled, facts, order, out, sep


def late(*receipts):
    return lateness(ISSUE.terms, ISSUE.reference, COUPON, [(sep(day), D(amount)) for day, amount in receipts])


@pytest.mark.parametrize(
    ("receipt", "bonds", "in_statement", "funds"),
    [
        (10000, 1000, 0, "10000"),
        (10000, 1000, 10000, "10000"),
        (10000, 1000, 12000, "12000"),
        ("100.01", 500, 0, "50.01"),
        ("100.01", 400, 0, "40.00"),
        (29920, 1000, 0, None),
    ],
)
def test_an_agent_passes_on_its_bonds_share_until_all_has_come(receipt, bonds, in_statement, funds):
    known = facts(money_in=[MoneyIn(sep(23), D(in_statement))])
    _known, found = as_agent(known, late((23, receipt)), bonds, {})
    assert found == (funds and (D(funds), {}))


@pytest.mark.parametrize(
    ("receipts", "orders", "left_out", "without_order"),
    [
        ([(23, 10000), (25, 5000)], [], 0, [10000, 5000]),
        ([(23, 10000), (25, 5000)], [], 12000, [3000]),
        ([(23, 29920)], [order(2, 29920)], 0, []),
        ([(23, 29920)], [order(2, 10000, out(10000))], 0, [19920]),
        ([(23, 29920)], [order(2, 29920, out(29920), back(29920, 22))], 0, [29920]),
        ([(23, 29920)], [order(2, 29920, out(29920), back(29920, 24))], 0, []),
        ([(23, 29920)], [order(2, 29920, day=sep(23))], 0, []),
        ([(23, 10000)], [order(2, 19920, day=sep(23))], 0, [10000]),
        ([(23, 29920)], [order(2, 29920, day=sep(24))], 0, []),
        ([(23, 14960)], [order(2, 14960, day=sep(24))], 0, [14960]),
    ],
)
def test_what_an_issuer_paid_beyond_its_orders_went_without_one(receipts, orders, left_out, without_order):
    found = as_issuer(facts([entitled(2, 29920 - left_out)], orders=orders), late(*receipts), D(left_out))
    assert [item.amount for item in found.settlements] == without_order
