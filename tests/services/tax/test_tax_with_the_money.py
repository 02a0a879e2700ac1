"""Tax that is filed, sent and reported is the tax that the money bore. All data is made up."""

from datetime import date
from decimal import Decimal as D

import pytest

from bondoffice.core.parties.banking import Banking
from bondoffice.services.accounts.returns import returnable
from bondoffice.services.approval.settle_tax import settle_tax
from bondoffice.services.bank import matching_by_hand, orders, statements
from bondoffice.services.duties import agenda
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.money_in import record_money_in
from bondoffice.services.registers import overpayments
from bondoffice.services.tax.differences import mend_status
from bondoffice.services.tax.tax_year import lines_between
from tests.office import DUE, KEY, YEAR, A, B, C, Office, debit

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


def test_a_coupon_paid_in_parts_across_the_threshold_fills_each_code_exactly(desk):
    """Two coupons of 1,496,000. The second bears 206,320, and its part of 900,000 stays under 2,400,000."""
    office = Office(desk, [A._replace(quantity=50_000)], tax_agent=True, quantity=50_000)
    office.pay()
    office.list(A._replace(quantity=50_000), key="coupon:2")
    office.approve("coupon:2")
    for on, amount in ((date(2026, 12, 18), 900_000), (date(2026, 12, 20), 596_000)):
        record_money_in(desk, office.issue, office.issue.payment("coupon:2"), on, D(amount))
        office.export(str(on))
    lines = lines_between(desk, YEAR.first, YEAR.last, None)
    by_rate = {rate: sum(i.lot.tax for i in lines if i.rate == rate) for rate in (13, 15)}
    assert by_rate == {13: 312_000, 15: 88_800}


def test_excess_tax_stays_with_its_issuer_and_then_frees_its_surplus(desk):
    """At 6% the coupon is half of what went: 779 of tax is with the budget, and the holders refund the rest."""
    one = Office(desk, tax_agent=True)
    other = Office(desk, tax_agent=True, issuer="АО «Другой»", series="09", holders=[A._replace(quantity=1000)])
    record_money_in(desk, one.issue, one.issue.payment(KEY), DUE, D(29_920))
    one.pay(with_tax=True)
    one.change(rate="6")
    one.approve()
    for holder in (A, B, C):
        overpayments.record_refund(*one.line(holder), desk.today)
    assert [item.amount for item in returnable(desk, one.issue.issuer_id)] == [14_960 - 779]
    assert other.send(on="2026-12-18", with_tax=True)[-1].amount == 3890
    one.list(A, B, C, key="coupon:2")
    assert [order.tax_kind for order in one.send("coupon:2", "2026-12-20", with_tax=True)] == [None] * 3
    assert [item.amount for item in returnable(desk, one.issue.issuer_id)] == [14_960]


def test_tax_on_held_money_is_not_urgent(desk):
    office = Office(desk, tax_agent=True)
    office.hold(A)
    office.pay(with_tax=True)
    desk.today = date(2026, 12, 30)
    desk.forget()
    ((duty, state),) = (i for i in agenda.to_do(desk) if i[0].kind == "personal-tax" and i[0].subject == KEY)
    assert (duty.amount, state, duty.title.endswith("once the holder is paid")) == (389, "coming", True)


def on_today(desk, kind):
    return [(duty.date, duty.amount, state) for duty, state in agenda.to_do(desk) if duty.kind == kind]


def test_a_recorded_payments_tax_is_remembered_until_it_is_due(desk):
    desk.today = date(2026, 9, 24)
    Office(desk, tax_agent=True).approve(already_paid=True)
    assert on_today(desk, "recorded-tax") == [(date(2026, 9, 28), TAX, "coming")]
    agenda.mark_done(desk, [duty for duty, _state in agenda.to_do(desk) if duty.kind == "recorded-tax"], desk.today)
    assert on_today(desk, "recorded-tax") == []


def test_settling_an_excess_does_not_put_off_telling_its_holder(desk):
    office = Office(desk, [A._replace(quantity=1000, tax_status="foreign-person")], tax_agent=True)
    office.pay(with_tax=True)
    mend_status(desk, office.holder_id(A), 2026, "resident-person", "made up")
    ((due, amount, _state),) = on_today(desk, "tax-in-excess")
    desk.today = date(2026, 12, 24)
    desk.forget()
    settle_tax(desk, office.holder_id(A), 2026)
    assert [row[:2] for row in on_today(desk, "excess-tax")] == [(due, 8976 - 3890)] and amount == 8976 - 3890


def test_a_refund_of_remitted_tax_is_our_own_money(desk):
    office = Office(desk, [A._replace(quantity=1000, tax_status="foreign-person")], tax_agent=True)
    record_money_in(desk, office.issue, office.issue.payment(KEY), DUE, D(29_920))
    office.pay(with_tax=True)
    office.list(A._replace(quantity=1000))
    office.approve()
    assert "5,086.00" in ticks(desk)[0] and "our own money" in ticks(desk)[0]


def test_an_order_with_the_bank_does_not_reopen_tax_that_was_set_off(desk):
    """Coupon 1 leaves 779 in excess, which covers that of another series. Its top-up has a later deadline."""
    one, two = Office(desk, tax_agent=True), Office(desk, tax_agent=True, series="02")
    two.change("3")
    one.pay(with_tax=True)
    one.change(rate="6")
    one.approve()
    two.pay(with_tax=True)
    two.change("12")
    (*_holders, tax) = two.send(on="2026-12-18", with_tax=True)
    own = [debt for debt in ledger.tax_owed(desk).debts if debt.register.issue_id == two.id]
    assert [(debt.left, debt.with_bank) for debt in own] == [(0, 0), (tax.amount, tax.amount)]


@pytest.mark.parametrize(("amount", "ours"), [(250_000 + 1167, 1167), (1167, 1167), (TAX, TAX)])
def test_a_debit_with_the_payrolls_tax_does_not_pay_tax_on_held_money(desk, amount, ours):
    office = Office(desk, tax_agent=True)
    office.hold(A)
    (order, *_rest) = office.pay()
    office.load(
        debit(order._replace(number=777, payee=Banking().treasury, amount=D(amount), wording="ЕНП"), "28.09.2026")
    )
    line = statements.lines_between(desk, DUE, desk.today)[-1].line
    matching_by_hand.match_as_tax(desk, line.id)
    assert office.closing("2026-09-30").get("tax", 0) == ours - TAX
