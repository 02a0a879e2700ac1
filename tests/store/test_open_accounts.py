"""A fact about one holder is worked out without the others, and gives the sums that the whole ledger gives."""

from decimal import Decimal

from bondoffice.services.upkeep import book_check
from bondoffice.store.ledger import derived
from tests.office import A, Office


def test_holding_one_holder_before_the_export_reads_nobody_else(desk, monkeypatch):
    office = Office(desk)
    office.approve()
    whole, own, read = office.standing().record.summary.ready, Decimal("29.92") * A.quantity, []
    real = derived.accounts_of
    monkeypatch.setattr(derived, "accounts_of", lambda facts, *more: read.append(facts) or real(facts, *more))
    office.hold(A)
    assert {item.line.holder.name for facts in read for item in facts.entitlements} == {A.name}
    summary = office.standing().record.summary
    assert (summary.held, summary.ready, summary.unpaid, summary.paid) == (own, whole - own, whole, 0)
    assert not any(item.faults for item in book_check.checks(desk))
    office.release(A)
    assert sum(order.amount for order in office.export()) == whole
