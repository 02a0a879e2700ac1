"""Tax that is filed, sent and reported is the tax that the money bore. All data is made up."""

from decimal import Decimal as D

import pytest

from bondoffice.core.parties.banking import Banking
from bondoffice.services.bank import matching_by_hand, orders, statements
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.money_in import record_money_in
from tests.office import DUE, KEY, A, Office, debit

TAX = 389 + 1167  # 13% of 2,992 and of 8,976


@pytest.mark.parametrize("share", range(1000, 1016))
def test_a_part_payment_is_filed_as_it_was_shared(desk, share):
    """One holder is due 29,920 less 3,890. Eight shares in a row meet every way that the tax can round."""
    office = Office(desk, [A._replace(quantity=1000)], tax_agent=True)
    record_money_in(desk, office.issue, office.issue.payment(KEY), DUE, D(share))
    tax = (D(3890) * share / 29_920).quantize(D(1), "ROUND_HALF_UP")
    assert [order.amount for order in office.pay(with_tax=True)] == [share - tax, tax]
    (lot,) = (lot for lot in ledger.tax_lots(desk).of(office.obligation()) if not lot.planned)
    assert (lot.income, lot.tax) == (share, tax)


def ticks(desk, with_tax=True):
    return orders.ticks_of(orders.ready_to_send(desk), with_tax=with_tax)


@pytest.mark.parametrize(
    ("on", "amount", "asks"),
    [("28.09.2026", 96_500 + TAX, True), ("18.09.2026", 96_500, False), ("28.09.2026", 900, False)],
)
def test_tax_that_may_have_gone_with_the_payrolls_needs_a_tick(desk, on, amount, asks):
    office = Office(desk, tax_agent=True)
    (order, *_rest) = office.pay()
    together = order._replace(number=777, payee=Banking().treasury, amount=D(amount), wording="ЕНП")
    assert office.load(debit(together, on)) == ["other"]
    assert (bool(ticks(desk)), ticks(desk, with_tax=False)) == (asks, [])
    if asks:
        assert "98,056.00" in ticks(desk)[0]
        matching_by_hand.match_as_tax(desk, statements.lines_between(desk, DUE, desk.today)[-1].line.id)
        assert office.export(with_tax=True) == []


def test_payments_made_has_the_tax_of_a_recorded_payment(desk):
    office = Office(desk, tax_agent=True)
    office.approve(already_paid=True)
    amounts = [row[5] for row in office.report("paid").rows]
    assert (sum(amounts), amounts[-1]) == (29_920, TAX)
