"""A reportable fact and a failed issue in the window. The issue and its buyers are made up."""

import odin_palace_py
import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.life import events as ev
from bondoffice.reports.issues.operations import operation_report
from bondoffice.services.ledger.coverage import Query
from tests.core.life.test_facts import LIMITS
from tests.office import A, B, C, Office, debit, tender
from tests.support import day


def operations(user, **changes):
    office = Office(user.desk, disclosures=LIMITS, **changes)
    user.window.workspace.open_issue(office.id, "operations")
    user.settle()
    return office


def test_a_fact_shows_its_deadlines_and_drafts_its_notice(user):
    operations(user)
    values = {"occasion": "paying agent", "day": "18.12.2026", "text": "Назначен АО «Условный агент»"}
    user.menu("Record an operation", "Reportable fact…", user.submit("Record it", values))
    assert ["Web page", "23.12.2026", "until 23.06.2027"] in user.rows()

    def read():
        user.expect("Left blank: The issuer's address")
        assert "Назначен АО «Условный агент»" in user.top.text.toPlainText()
        user.click("Close")

    user.click("Notice…", read)
    user.start()
    assert "paying agent (news feed)" in str(user.rows())


def test_a_failed_issues_money_goes_back_like_any_payment(user, tmp_path):
    office = operations(user, start="2026-11-02", tax_agent=True)
    office.record(ev.OrderBook(day("2026-11-02"), tuple(ev.Order(h.name, h.quantity, inn=h.inn) for h in (A, B, C))))
    user.settle()
    values = {"day": "18.12.2026", "pay_on": "21.12.2026", "reason": "made up"}
    user.menu("Record an operation", "Issue declared failed or void…", user.submit("Record it", values))
    user.expect("Failed or void")
    user.click("Open the payment")
    user.click("Approve…", lambda: (user.tick_all(), user.submit("Approve")()))
    target = user.file(tmp_path / "orders.txt")
    user.click("Export orders…", user.checked("Save the file…"))
    orders = odin_palace_py.parse(target.read_bytes()).documents
    assert [(order.payee_account, order.amount) for order in orders] == [
        (h.account, f"{h.quantity}000.00") for h in (A, B, C)
    ]


def test_an_issuers_debt_and_accrued_interest_end_at_nothing(desk):
    office = Office(desk, (), start="2026-09-01", role="issuer", registration_number="4-01-00000-R")
    office.record(ev.Voided(day("2026-11-10"), day("2026-11-16"), "made up", (ev.Tender("Все", 1000),)))
    office.approve("return:2026-09-01")
    office.load(*(debit(order, "16.11.2026") for order in office.export("2026-11-16")))
    ever = Query(day("2026-01-01"), day("2027-12-31"))
    accounts = {account for row in office.posted(ever) for account in row[1:3]}
    assert {office.turnover(account, ever) for account in accounts} == {0}
    assert accounts == {"bank", "debt", "interest", "expense", "holders"}


def test_a_depository_returns_only_its_own_positions_money(desk):
    office = Office(desk, (A, C), role="depository", position=400)
    with pytest.raises(InputError, match="we pay on 400"):
        office.record(ev.Voided(day("2026-08-03"), day("2026-08-10"), "made up", tuple(map(tender, (A, B, C)))))
    office.record(ev.Voided(day("2026-08-03"), day("2026-08-10"), "made up", (tender(A), tender(C))))
    assert sum(order.amount for order in office.send("return:2026-06-22", "2026-08-10")) == 400_000


def test_voiding_ends_a_pending_put_and_overpays_nobody_who_was_not_paid(desk):
    office = Office(desk, tax_agent=True, puts=[{"coupon": 1, "window_days": 5, "purchase_day": 3}])
    office.record(ev.Tenders(day("2026-09-18"), "put:1", (tender(A),)))
    office.approve()
    office.record(ev.Voided(day("2026-09-19"), day("2026-10-20"), "made up", tuple(map(tender, (A, B, C)))))
    assert [(p.kind, p.amount) for p in office.issue.payments if p.bonds] == [("return", 1_000_000)]
    assert "Overpaid" not in [status for _party, status, _sum in office.debts()]


def test_a_coupon_paid_before_the_voiding_was_known_is_corrected_like_any_dropped_payment(desk):
    office = Office(desk)
    office.pay()
    office.record(ev.Voided(day("2026-09-19"), day("2026-10-20"), "made up", tuple(map(tender, (A, B, C)))))
    office.approve()
    record = office.standing().record
    assert (record.summary.overpaid, bool(record.changes)) == (29_920, False)


@pytest.mark.parametrize(("price", "received"), [(100, 700_329), (98, 686_329)])
def test_the_bank_account_gets_what_buyers_paid(desk, price, received):
    office = Office(desk, (), role="issuer", placement={"working_days": 20, "price": price})
    office.record(ev.OrderBook(day("2026-06-22"), (ev.Order(B.name, 600),)))
    office.record(ev.LaterOrders(day("2026-07-02"), (ev.Order(A.name, 100),)))
    # 1,000 × 12% × 10 / 365 = 3.29 a bond
    assert sum(amount for _day, debit, _credit, amount in office.posted() if debit == "bank") == received


def test_an_issue_with_nothing_outstanding_is_voided_with_nothing_to_return(desk):
    office = Office(desk, (), role="issuer")
    office.record(ev.OwnPurchase(day("2026-08-03"), 1000))
    office.record(ev.Voided(day("2026-10-05"), day("2026-10-20"), "made up", ()))
    assert ("To return", "0.00\u00a0₽") in operation_report(office.issue, office.issue.log[-1], desk.today).facts
