"""Made-up holders' accounts: A is due 2,992, B 17,952 and C 8,976."""

from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondoffice.core.ledger.accounts import Funds, accounts_of, excess_tax
from bondoffice.core.ledger.facts import ListedAccount, MoneyIn, OrderPart, OtherSettlement, StatementSpan
from bondoffice.core.parties.holders import HolderRef
from bondoffice.core.parties.holds import Hold
from bondoffice.demo.made_up import made_up_account
from tests.ledger_facts import APPROVED, back, entitled, facts, mark, order, out, ref, sep
from tests.office import OURS, A

PAID, BOUNCED = order(1, 2603, out(2603)), [ListedAccount(1, A.account)]
TAXED, HALVED = entitled(1, 2992, 389), entitled(1, -1496, -195, register_id=2)
ABROAD = {1: A._replace(account=made_up_account("40820", 1))}


def settled(kind, amount):
    return OtherSettlement(ref(1), kind, sep(25), D(amount))


def to_send(known, funds=None):
    return [sum(item.amount for item in account.sendable) for account in accounts_of(known, funds)]


def received(amount):
    return [MoneyIn(sep(21), D(amount))]


@pytest.mark.parametrize(
    ("lines", "orders", "settlements", "paid", "with_bank", "owed", "state"),
    [
        ([TAXED], [], [], 0, 0, 2603, "to-send"),
        ([TAXED], [order(1, 2603, out(2000))], [], 2000, 603, 0, "with-bank"),
        ([TAXED], [order(1, 2603, out(2603), back(2603)), PAID], [], 2603, 0, 0, "paid"),
        ([TAXED._replace(already_paid=True)], [], [], 2603, 0, 0, "paid"),
        ([TAXED, HALVED], [PAID], [], 2603, 0, -1301, "overpaid"),
        ([TAXED, HALVED], [PAID], [settled("refund", -1000)], 1603, 0, -301, "overpaid"),
        ([TAXED, HALVED], [PAID], [settled("write-off", -1301), settled("refund", -1000)], 1302, 0, 0, "paid"),
        ([TAXED], [PAID], [settled("write-off", -1301)], 2603, 0, 0, "paid"),
        ([TAXED], [], [settled("set-off", 603)], 603, 0, 2000, "to-send"),
    ],
)
def test_due_less_tax_is_paid_with_the_bank_or_owed(lines, orders, settlements, paid, with_bank, owed, state):
    (account,) = accounts_of(facts(lines, orders=orders, settlements=settlements))
    assert (account.paid, account.with_bank, account.owed, account.state) == (paid, with_bank, owed, state)
    assert sum(item.amount for item in account.sendable) == max(owed, 0)


def test_a_part_of_an_order_for_two_holders_is_shared():
    joint = order(1, 11968, out(1000), parts=(OrderPart(ref(1), D(2992)), OrderPart(ref(3), D(8976))))
    assert [(a.paid, a.with_bank) for a in accounts_of(facts(orders=[joint]))] == [(250, 2742), (0, 0), (750, 8226)]


def test_the_tax_that_a_correction_took_back_is_part_of_the_overpayment():
    known = facts([TAXED, HALVED, APPROVED[1]], orders=[PAID])
    assert excess_tax(known, accounts_of(known)) == {1: 195}


@pytest.mark.parametrize(
    ("amount", "more", "shares"),
    [
        (14960, {}, "1496 8976 4488"),
        (30000, {}, "2992 17952 8976"),
        ("0.01", {}, "0 0.01 0"),
        ("100.03", {}, "10.00 60.02 30.01"),  # 10.003, 60.018 and 30.009
        ("29919.99", {}, "2992 17951.99 8976"),
        (14960, {"orders": [order(1, 2992)]}, "0 7978.67 3989.33"),  # 11,968 is left, for 600 and 300 bonds
        (14960, {"unlisted": D(29920)}, "748 4488 2244"),
    ],
)
def test_too_little_money_is_shared_to_the_kopeck(amount, more, shares):
    assert to_send(facts(money_in=received(amount), **more)) == list(map(D, shares.split()))


def test_the_issuers_money_goes_to_those_whom_the_guarantor_has_not_paid():
    lines = (APPROVED[0], entitled(2, 0), APPROVED[2])
    assert to_send(facts(lines), Funds(D(5984), {2: D(17952)})) == [1496, 0, 4488]


@pytest.mark.parametrize(("amount", "net", "tax_left"), [(1496, 1301, 194), (1000, 870, 259), (3000, 2611, 0)])
def test_a_part_payment_covers_the_coupon_first_and_bears_its_tax_in_whole_roubles(amount, net, tax_left):
    """Half of 389 is 194.5, which rounds up; 1,000 of 2,992 bears 130.01."""
    known = facts([entitled(1, 2992, 389, principal=100_000)], money_in=received(amount))
    assert (to_send(known), accounts_of(known)[0].unfunded_tax) == ([net], tax_left)


@pytest.mark.parametrize(
    ("known", "obstacle"),
    [
        ({}, None),
        ({"holds": {1: [Hold("arrest")]}, "bounced": BOUNCED}, "holder"),
        ({"orders": [order(1, 1, mark("paid", 1))], "statements": [StatementSpan(OURS, sep(1), sep(30))]}, "disputed"),
        ({"details": {1: A._replace(type_c=True)}}, "type-c"),
        ({"bounced": BOUNCED, "orders": [order(1, 2992, back(2992))]}, "returned"),
        ({"bounced": BOUNCED}, "bounced-elsewhere"),
        ({"bounced": BOUNCED, "new_accounts": {BOUNCED[0]: ABROAD[1].recipient}}, "currency-code"),
        ({"details": {1: A._replace(account="")}}, "details"),
        ({"details": ABROAD, "currency_code": "55310"}, None),
    ],
)
def test_obstacles(known, obstacle):
    (account,) = accounts_of(facts(APPROVED[:1], **known))
    assert [item.hold for item in account.sendable] == [obstacle]
    assert account.state == {None: "to-send", "returned": "returned"}.get(obstacle, "held")


@given(st.integers(1, 2_992_000), st.permutations(APPROVED))
def test_shares_add_up_and_each_is_within_a_kopeck_of_exact(kopecks, lines):
    amount = D(kopecks) / 100
    shares = to_send(facts(lines, money_in=received(amount)))
    assert sum(shares) == amount
    for share, item in zip(shares, lines, strict=True):
        assert abs(share - amount * item.line.holder.quantity / 1000) < D("0.01")


def test_holders_and_the_treasury_together_get_no_more_than_has_come():
    (account,) = accounts_of(facts([TAXED], orders=[PAID], money_in=received("2700.50")))
    assert account.unfunded_tax == 389 - 97
    tax_order = order(1, 389, parts=(), tax_kind="personal-tax")
    assert to_send(facts([TAXED], orders=[tax_order], money_in=received(1496))) == [1496 - 389]


def test_each_of_a_holders_accounts_gets_its_own_sum():
    lines, other = [entitled(1, 1000), entitled(1, 1992)._replace(ref=HolderRef(1, 9))], ABROAD[1]
    (account,) = accounts_of(facts(lines, details={1: A, 9: other}))
    assert [(item.payee.account, item.amount) for item in account.sendable] == [
        (A.account, 1000),
        (other.account, 1992),
    ]
