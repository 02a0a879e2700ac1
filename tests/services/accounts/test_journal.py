"""What each fact posts for an agent. A's coupon is 2,992 with 389 of tax, B's 17,952, and C's 8,976 with 1,167."""

from contextlib import closing
from decimal import Decimal as D

import pytest

from bondoffice.core.life import events as ev
from bondoffice.demo.book import fill_demo
from bondoffice.demo.made_up import made_up_account
from bondoffice.services.accounts.accounting import make_report
from bondoffice.services.accounts.agreement import reconcile
from bondoffice.services.bank import hand_marks, matching_by_hand, statements
from bondoffice.services.bank.alerts import alerts
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger.coverage import Query
from bondoffice.services.registers import overpayments
from bondoffice.services.upkeep import book_check
from tests import agent
from tests.office import DUE, KEY, OURS, YEAR, A, B, C, Office, credit, debit, returned, tender
from tests.support import day

SEPTEMBER, OCTOBER = Query(*agent.SEPTEMBER), Query(*agent.OCTOBER)


def rows(office, query=YEAR):
    assert not any(item.faults and not item.doubt for item in book_check.checks(office.desk))
    return [(f"{on:%d.%m}", *rest) for on, *rest in office.posted(query)]


def test_an_agents_september_line_by_line(desk):
    office = agent.september(desk)
    assert [(row[0].day, *row[5:]) for row in office.report("postings-by-line", SEPTEMBER).rows] == [
        (18, "51", "76.05", 29_920),
        *((21, "76.05", "76.09", amount) for amount in (2992, 17_952, 8976)),
        (21, "76.09", "68.01", 389),
        *((21, "76.09", "51", amount) for amount in (2603, 17_952, 8976)),
        (23, "51", "76.09", 17_952),
        (28, "68.01", "51", 389),
    ]
    agent.pay_b_in_october(office)
    assert (office.closing("2026-09-30"), office.closing("2026-10-05")) == ({"bank": 17_952, "holders": -17_952}, {})
    assert office.debts(day("2026-09-22")) == [("The budget", "Tax to pay", 389)]
    assert office.debts(SEPTEMBER.last) == [(B.name, "Not paid", 17_952)]
    assert office.debts(day("2026-10-05")) == []


def test_a_companys_tax_has_its_own_code(desk):
    office = Office(desk, (A, B._replace(tax_status="foreign-company"), C), tax_agent=True)
    office.approve()
    taxes = {row[6]: row[7] for row in office.report("postings").rows if row[5] == "76.09"}
    assert taxes == {"68.01": 389 + 1167, "68.34": 17_952 / 4}


def test_what_was_paid_before_the_book_never_touches_the_bank(desk):
    office = Office(desk, tax_agent=True)
    office.approve(already_paid=True)
    assert rows(office) == [
        ("21.09", "issuers", "holders", 29_920),
        ("21.09", "holders", "tax", 1556),
        ("21.09", "holders", "issuers", 28_364),
        ("21.09", "tax", "issuers", 1556),
    ]


def test_what_the_guarantor_pays_is_owed_once(desk):
    office = Office(desk, guarantee={"cap": 1_000_000})
    office.approve()
    office.record(ev.Missed(DUE, KEY, "made up"))
    key = f"guarantee:{office.record(ev.Claims(day('2026-09-25'), KEY, (tender(B),)))}"
    office.pay(key, "2026-10-14")
    assert office.closing("2026-09-22") == {"issuers": 29_920, "holders": -29_920}
    assert office.closing("2026-12-01") == {"bank": -17_952, "issuers": 29_920, "holders": -2992 - 8976}


@pytest.fixture
def overpaid(desk):
    """A was paid on 100 bonds and had 50, so has 1,496 too much. B has been paid the difference."""
    office = Office(desk)
    office.pay()
    office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    office.pay(on="2026-10-01")
    assert office.turnover("holders") == 1496
    return office


def test_a_correction_between_holders_shows_by_line_and_adds_no_empty_sum(overpaid):
    assert [row[7] for row in overpaid.report("postings-by-line").rows if row[0].month == 12] == [-1496, 1496]
    assert all(row[7] for row in overpaid.report("postings").rows)


def test_an_overpayment_comes_back(overpaid):
    overpaid.load(credit(1496, "06.10.2026", "Возврат переплаты", A.account))
    assert (("06.10", "bank", "holders", 1496) in rows(overpaid), overpaid.turnover("holders")) == (True, 0)


def test_an_overpayment_is_written_off(overpaid):
    overpayments.write_off(*overpaid.line(A), "made up")
    assert (rows(overpaid)[-1], overpaid.turnover("holders")) == (("20.12", "expense", "holders", 1496), 0)


def test_an_overpayment_is_set_off_and_shows_once(overpaid):
    overpayments.set_off(*overpaid.line(A))
    overpaid.list(A, B, C, key="coupon:2")
    overpaid.pay("coupon:2", "2026-12-21")
    assert [row[5:] for row in overpaid.report("postings").rows if "set off" in row[2]] == [("76.09", "76.09", 1496)]
    assert overpaid.closing("2026-12-31") == {"bank": -2 * 29_920, "issuers": 2 * 29_920}
    assert {status for _party, status, _sum in overpaid.debts()} == {"Not funded"}


def test_tax_raised_on_money_that_has_gone_becomes_tax_as_it_is_recovered(desk):
    office = Office(desk, tax_agent=True)
    office.pay(with_tax=True)
    desk.today = day("2026-10-01")
    office.list(A._replace(tax_status="foreign-person"), B, C)
    office.approve()
    desk.today = day("2026-10-20")
    # 30% of 2,992 is 898, which is 509 more.
    assert rows(office, OCTOBER) == [("01.10", "holders", "tax-to-recover", 509)]
    overpayments.record_refund(*office.line(A), day("2026-10-06"), D(200))
    overpayments.record_refund(*office.line(A), day("2026-10-08"))
    assert [row for row in rows(office, OCTOBER) if row[2] == "tax"] == [
        ("06.10", "tax-to-recover", "tax", 200),
        ("08.10", "tax-to-recover", "tax", 309),
    ]
    assert [office.turnover(account) for account in ("holders", "tax-to-recover", "tax")] == [0, 0, -509]


def test_a_line_that_waits_is_unexplained_and_other_business_is_left_out_of_the_postings(desk):
    office = Office(desk)
    rent = credit(700, "03.09.2026", "Аренда", made_up_account("40702", 44), Номер=1)
    office.load(rent, credit(123, "04.09.2026", "Купон"), through="04.09.2026", balances=(5000, 5823))
    assert office.closing("2026-09-04") == {"bank": 5823, "unexplained": -123, "other": -5700}
    assert [row[5:] for row in office.report("postings").rows] == [("51", "76.10", 123)]
    (waiting,) = (match for match in statements.exceptions(desk) if match.verdict == "unmatched")
    matching_by_hand.set_aside(desk, [waiting.line.id], "made up")
    assert office.closing("2026-09-04") == {"bank": 5823, "other": -5823}


def test_the_opening_balance_takes_in_what_was_posted_before_it(desk):
    office = Office(desk)
    hand_marks.mark_paid(desk, [order.id for order in office.send()], DUE)
    office.load(since="01.10.2026", through="02.10.2026", balances=(80, 80))
    assert rows(office)[-1] == ("30.09", "bank", "other", 30_000)
    assert [(item.bank, item.book, item.marks) for item in reconcile(desk, day("2026-10-02"))] == [(80, 80, [])]


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_return_in_october_leaves_september_alone(desk, by_hand):
    office = Office(desk, tax_agent=True)
    a, _b, _c = office.pay()
    names = ("turnover", "postings-by-line", "paid", "debts", "tax")
    before = [office.report(name, SEPTEMBER).rows for name in names]
    if by_hand:
        hand_marks.mark_returned(desk, a.id, day("2026-10-02"), "closed")
    else:
        office.load(returned(a, "02.10.2026"))
    assert [office.report(name, SEPTEMBER).rows for name in names] == before
    assert rows(office, OCTOBER) == [("02.10", "bank", "holders", 2603)]


def test_an_order_that_was_only_marked_as_returned_was_paid_in_every_report(desk):
    office = Office(desk, tax_agent=True)
    hand_marks.mark_returned(desk, office.send()[0].id, day("2026-10-02"), "closed")
    assert [office.report("paid", month).total(5) for month in (SEPTEMBER, OCTOBER)] == [2603, -2603]
    assert (2992, 389) in [row[7:9] for row in office.report("tax", SEPTEMBER).rows]


def test_a_mark_is_itemised_until_the_banks_date_replaces_it(desk):
    office = Office(desk)
    office.load(through="18.09.2026", balances=(29_920, 29_920))
    a, _b, _c = office.send()
    hand_marks.mark_paid(desk, [a.id], DUE)
    agreement = office.report("agreement", Query(DUE, DUE)).rows
    assert [row[3:] for row in agreement] == [
        (29_920, None),
        (None, "Gap"),
        (-2992, "Marked by hand"),
        (26_928, "Differs by 2,992.00\u00a0₽"),
    ]
    office.load(debit(a, "22.09.2026"), since="19.09.2026", through="22.09.2026", balances=(29_920, 26_928))
    assert rows(office)[-1] == ("22.09", "holders", "bank", 2992)
    assert [row[3:] for row in office.report("agreement", Query(DUE, DUE)).rows] == [(29_920, None), (29_920, "Agrees")]


def test_a_statement_that_opens_too_high_leaves_a_gap_until_the_missing_line_is_loaded(desk):
    office = Office(desk)
    office.load(through="09.09.2026", balances=(100, 100))
    office.load(since="10.09.2026", through="30.09.2026", balances=(500_100, 500_100))
    assert alerts(desk).gaps == [(OURS, day("2026-09-09"), day("2026-09-10"), 500_000, True)]
    assert [row[3] for row in office.report("agreement", SEPTEMBER).rows] == [500_100, -500_000, 100]
    office.load(
        credit(500_000, "09.09.2026", "Заём"), since="09.09.2026", through="09.09.2026", balances=(100, 500_100)
    )
    assert (alerts(desk).gaps, office.report("agreement", SEPTEMBER).rows[-1][3:]) == ([], (500_100, "Agrees"))


def test_paying_with_no_money_received_leaves_the_issuer_in_debt(desk):
    office = Office(desk)
    office.pay()
    assert office.debts(SEPTEMBER.last) == [("ООО «Условный эмитент»", "Not funded", -29_920)]


def test_the_demos_debts_are_those_of_the_day_and_its_late_money_is_paid(tmp_path):
    with closing(Desk(tmp_path / "demo.bondoffice", day("2027-01-02"))) as desk:
        fill_demo(desk)
        debts, paid, postings = (make_report(desk, name, YEAR) for name in ("debts", "paid", "postings"))
    # The missed coupon is 50,000 × 46.12, less the late 500,000. The rest are a returned order and the tax.
    assert (debts.rows[0][5], debts.total(5)) == (1_806_000, D("2140774.92"))
    assert [row[0] for row in paid.rows if row[5] == 500_000] == [day("2026-12-18")]
    assert [(row[0], *row[5:7]) for row in postings.rows if row[7] == 500_000] == [(day("2026-12-18"), "76.09", "51")]


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE postings SET amount = amount + 1 WHERE amount = 38900",
        "UPDATE entries SET amount = amount + 1 WHERE kind = 'returned'",
        "UPDATE entries SET day = day + 1 WHERE kind = 'money-in'",
        "DELETE FROM entries WHERE kind = 'tax-paid'",
    ],
)
def test_check_book_notices_an_altered_journal(desk, sql):
    agent.september(desk)
    assert desk.book.connection.execute(sql).rowcount
    desk.forget()
    assert any(item.faults and not item.doubt for item in book_check.checks(desk))
