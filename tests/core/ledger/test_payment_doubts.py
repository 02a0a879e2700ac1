"""What needs a tick before a made-up payment leaves."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from bondoffice.core.ledger import payment_doubts as doubts
from bondoffice.core.parties.holders import Holder
from bondoffice.core.tax.rates import TaxRule
from bondoffice.demo.book import US
from tests.ledger_facts import COUPON, ISSUE, entitled, ref, sep
from tests.office import A, B, C, terms


def going(*holders):
    return [doubts.Destination(ref(key), holder, holder.recipient) for key, holder in enumerate(holders, 1)]


@pytest.mark.parametrize(
    ("newcomer", "alike"),
    [
        (Holder('ооо "условная компания 2"', 1), True),
        (Holder("Иначе", 1, account=B.account), True),
        (Holder("Иначе", 1, account=B.account, payee="Брокер"), False),
        (Holder("Иначе", 600), True),
        (Holder("Иначе", 600, inn=C.inn), False),
        (Holder("Иначе", 599), False),
    ],
)
def test_who_may_be_another_spelling(newcomer, alike):
    assert doubts.successors([B], {9: newcomer}) == ({9: B} if alike else {})


def test_money_that_moves_to_a_look_alike_newcomer():
    """A's and C's names start with the same word, as a surname would."""
    first, move = [entitled(1, 2992)], [entitled(1, -2992), entitled(3, 2992)]
    assert [doubt.details for doubt in doubts.paid_twice(first, move)] == [(f"{A.name} → {C.name}",)]
    assert doubts.paid_twice([*first, entitled(3, 1)], move) == doubts.paid_twice(first, move[1:]) == []


@pytest.mark.parametrize(
    ("before", "change"),
    [
        ([], None),
        ([(C.account, A.bic), (A.account, A.bic)], None),
        ([(C.account, A.bic)], f"{C.account} → {A.account}"),
        ([(A.account, "047003997")], f"BIC 047003997 → {A.bic}"),
    ],
)
def test_a_changed_account(before, change):
    found = doubts.changed_accounts(doubts.moved_accounts(going(A), {1: before}), {1: before})
    assert [doubt.details for doubt in found] == ([(f"{A.name}: {change}",)] if change else [])


@pytest.mark.parametrize(
    ("payees", "groups"), [(("", ""), 1), (("", A.name), 0), (("Брокер", "брокер"), 0), (("Брокер", ""), 1)]
)
def test_holders_share_an_account_unless_its_owner_receives_for_them_all(payees, groups):
    holders = (holder._replace(account=A.account, payee=payee) for holder, payee in zip((A, C), payees, strict=True))
    assert len(doubts.sharing(going(*holders))) == groups


def test_only_a_payment_to_all_waits_for_its_record_date():
    cases = (("coupon", 17), ("coupon", 18), ("put", 17))
    assert [len(doubts.too_early(COUPON._replace(kind=kind), sep(today))) for kind, today in cases] == [1, 0, 0]


@pytest.mark.parametrize(
    ("item", "kind", "withheld", "count"),
    [
        (entitled(1, 2992), "coupon", False, 1),
        (entitled(1, 2992, rule=TaxRule(D(0))), "coupon", True, 1),
        (entitled(1, 3, rule=TaxRule(D(13))), "coupon", True, 0),
        (entitled(1, 0, principal=1000), "coupon", False, 0),
        (entitled(1, 2992), "put", False, 1),
        (entitled(2, 17952), "coupon", False, 0),
    ],
)
def test_a_persons_income_with_no_tax(item, kind, withheld, count):
    assert len(doubts.untaxed([item.line], COUPON._replace(kind=kind), withheld)) == count


@pytest.mark.parametrize(
    ("changes", "count"),
    [({}, 1), ({"issuer": US.name}, 0), ({"issuer_inn": US.inn}, 0), ({"issuer": US.name, "issuer_inn": B.inn}, 1)],
)
def test_an_issuer_pays_in_its_own_name(changes, count):
    own = terms(role="issuer", **changes)
    assert [len(doubts.another_payer(t, US)) for t in (own, replace(own, role="paying-agent"))] == [count, 0]


def test_what_is_short_is_named():
    assert "20,920.00" in doubts.short_funds(D(9000), D(29920)).text
    assert "300 of the 1,000 bonds. Their 8,976.00" in doubts.short_list(ISSUE, COUPON, 300).text
