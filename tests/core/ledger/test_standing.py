"""How a made-up coupon of 29,920, due on 21.09.2026, stands."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from bondoffice.core.ledger.approval import ApprovedRegister, Frozen, Inputs
from bondoffice.core.ledger.standing import OnRecord, standing
from bondoffice.core.ledger.summary import Summary
from bondoffice.core.life import events as ev
from tests.ledger_facts import COUPON, ISSUE, sep
from tests.office import KEY, terms
from tests.support import lived, resolved


def approved(unlisted=0, **sums):
    frozen = Frozen(Inputs(COUPON, "paying-agent", 1000), ISSUE.terms, sep(21), "", unlisted=D(unlisted))
    register = ApprovedRegister(1, 1, 1, "first", frozen, False, D(29920), D(0), D(0), "", "", "")
    return OnRecord([register], Summary(**{name: D(amount) for name, amount in sums.items()}))


@pytest.mark.parametrize(
    ("record", "today", "state", "left", "overdue"),
    [
        (OnRecord(), 21, "to-approve", 29920, False),
        (OnRecord(), 22, "overdue", 29920, True),
        (OnRecord(unconfirmed=True), 22, "unconfirmed", 29920, False),
        (OnRecord(settled_as=COUPON), 22, "paid", 0, False),
        (approved(unpaid=9, ready=1, returned=1, with_bank=1), 21, "to-send", 9, False),
        (approved(unpaid=9, returned=1, with_bank=1), 22, "returned", 9, True),
        (approved(unpaid=9, with_bank=1, held=1), 21, "with-bank", 9, False),
        (approved(unpaid=9, held=1, unfunded=1), 21, "held", 9, False),
        (approved(unpaid=9, unfunded=9, overpaid=1), 21, "unfunded", 9, False),
        (approved(overpaid=1), 22, "overpaid", 0, False),
        (approved(), 22, "paid", 0, False),
        (approved(unlisted=8976), 22, "unclaimed", 8976, False),
    ],
)
def test_the_state_is_what_needs_doing_first(record, today, state, left, overdue):
    found = standing(ISSUE, COUPON, record, sep(today))
    assert (found.state, found.left, found.overdue, found.is_paid) == (state, left, overdue, not left)


@pytest.mark.parametrize("record", [approved(), OnRecord(settled_as=COUPON)])
@pytest.mark.parametrize(("rate", "unapproved", "left"), [("13", 2490, 2490), ("11", -2500, 0)])
def test_a_changed_rate(record, rate, unapproved, left):
    """32.41 or 27.42 a bond, against 29.92."""
    issue = resolved(terms(rate))
    found = standing(issue, issue.payment(KEY), replace(record, changes=["rate"]), sep(22))
    assert (found.state, found.unapproved, found.left) == ("changed", unapproved, left)


@pytest.mark.parametrize(("role", "left"), [("issuer", 19920), ("paying-agent", 29920)])
def test_late_money_is_paid_for_an_issuer_but_has_only_come_to_an_agent(role, left):
    issue = lived(terms(role=role), ev.Missed(sep(21), KEY, "made up"), ev.LatePayment(sep(23), KEY, D(10000)))
    assert standing(issue, issue.payment(KEY), OnRecord(), sep(24)).left == left
