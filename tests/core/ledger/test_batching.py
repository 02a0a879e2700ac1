"""One order for each made-up payee."""

from decimal import Decimal as D

import pytest

from bondoffice.core.ledger.accounts import Sendable
from bondoffice.core.ledger.batching import orders_for
from tests.ledger_facts import ref, sep
from tests.office import A, B

PAYEE = B.recipient


def orders(*payees, code=""):
    sums = zip((1, 3), payees, (D(2603), D(7809)), (100, 300), (D(389), D(1167)), strict=True)
    return orders_for([Sendable(ref(holder), *rest, None) for holder, *rest in sums], 1, sep(21), "Купон", code)


@pytest.mark.parametrize(
    ("one", "other", "together"),
    [
        (PAYEE, PAYEE._replace(name="Иначе"), True),
        (PAYEE._replace(inn=""), PAYEE._replace(inn="", name='ооо "условная компания 2"'), True),
        (PAYEE._replace(inn=""), PAYEE._replace(inn="", name="Иначе"), False),
        (PAYEE, PAYEE._replace(inn=A.inn), False),
        (PAYEE, PAYEE._replace(account=A.account), False),
        (PAYEE, PAYEE._replace(bic="047003997"), False),
    ],
)
def test_sums_go_together_only_to_the_same_person_and_account(one, other, together):
    found = [(o.amount, o.quantity, o.tax, [part.amount for part in o.parts]) for o in orders(one, other)]
    apart = [(2603, 100, 389, [2603]), (7809, 300, 1167, [7809])]
    assert found == ([(10412, 400, 1556, [2603, 7809])] if together else apart)


def test_only_a_non_residents_order_has_the_currency_code():
    abroad = PAYEE._replace(account="40807810000000000001")
    assert [order.wording for order in orders(PAYEE, abroad, code="55310")] == ["Купон", "{VO55310}Купон"]
