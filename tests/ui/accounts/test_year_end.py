"""An agent closes a month. The made-up coupons are 29,920 (17,952 of it to B) and 14,960."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from bondoffice.core.accounts.turnover import Slice
from bondoffice.demo.made_up import BIC, made_up_account
from bondoffice.services.accounts import closing, returns
from bondoffice.services.accounts.issuers import documents_for, issuers_table
from bondoffice.services.bank.matching_by_hand import match_to_issuer
from bondoffice.services.issues.issuers import get_issuer, save_issuer
from bondoffice.services.ledger import issuers_money
from tests.agent import OCTOBER, SEPTEMBER, september
from tests.office import A, B, Office, credit, debit
from tests.services.accounts.test_issuers_money_reports import act, notes
from tests.services.accounts.test_returns import NOW, send_back
from tests.services.ledger.test_issuers_money import CAME, INN, Agent, part
from tests.support import TODAY, day

SOURCE = made_up_account("40702", 777)


def test_a_transfer_is_one_line_of_the_act_however_it_is_assigned_later(desk):
    agent = Agent(desk)
    agent.split(50_000, part(agent.one, 29_920))
    closing.close_period(desk, SEPTEMBER[1])
    issuers_money.assign(desk, agent.id, [part(agent.two, 14_960)])
    report = act(desk, *SEPTEMBER)
    assert [row[1:4] for row in report.rows[1:-2]] == [("Оплата, п/п № 1 от 18.09.2026", None, 50_000)]
    assert act(desk, *OCTOBER).rows[1:-2] == []
    assert report.facts[-1] == ("Дата составления", NOW)
    assert report.sealed
    assert "По данным эмитента" in report.notes[-1]


def test_a_return_is_with_the_bank_and_then_in_the_act_by_its_number(desk):
    agent = Agent(desk)
    agent.split(1000)
    issuers_money.charge_fee(desk, agent.id, CAME, D(400), "")
    order = send_back(agent, returns.Returnable(D(600)))
    table = issuers_table(desk, *SEPTEMBER)
    assert (table.columns[-1].title, table.rows[table.keys.index(agent.id)][-1]) == ("Return with the bank, ₽", 600)
    agent.one.load(debit(order, NOW))
    assert issuers_table(desk, *SEPTEMBER).columns[-1].title == "Unassigned, ₽"
    assert [row[1:3] for row in act(desk, CAME, TODAY).rows[2:-2]] == [
        ("Вознаграждение агента", 400),
        (f"Возврат эмитенту, п/п № 1 от {NOW}", 600),
    ]


def test_the_report_names_who_was_not_paid_and_ties_to_the_act(desk):
    september(desk)
    text = notes(documents_for(desk, [1], ["report"], SEPTEMBER[0], day("2026-09-23"))[0])
    assert f"{B.name} — 17 952,00 ₽ (Серия 01, купон 1)" in text
    assert A.name not in text
    assert "Сальдо по акту сверки — 0,00 ₽. В него не входят начисленные, но ещё не перечисленные 18 341,00 ₽" in text


def test_the_postings_say_how_they_differ_from_the_turnover_sheet(desk):
    office = Office(desk)
    office.load(credit(700, "04.09.2026", "Заём"))
    office.approve()
    for name in ("postings", "postings-by-line"):
        text = notes(office.report(name, Slice(*SEPTEMBER)))
        assert "Other business of 700.00 ₽ is left out. With it, the total is the turnover sheet's 30,620.00" in text


def test_closing_lists_money_that_was_unassigned_on_that_day(desk):
    agent = Agent(desk)
    agent.split(31_000, part(agent.one, 29_920))
    issuers_money.charge_fee(desk, agent.id, day("2026-09-25"), D(1080), "")
    before, after = ("".join(closing.worth_a_mention(desk, day(f"2026-09-{last}"))) for last in (24, 25))
    assert "Unassigned money of issuers: ООО «Условный эмитент», 1,080.00" in before
    assert not after
    assert "Unassigned" not in " ".join(closing.not_in_order(desk, day("2026-09-24")))


def test_a_holders_sum_says_its_tax(desk):
    agent = Agent(desk, tax_agent=True)
    agent.comes(29_920)
    agent.one.approve()
    agent.one.hold(A)
    assert [(i.amount, i.tax) for i in returns.returnable(desk, agent.id) if i.holder == A.name] == [(2992, 389)]


def test_showing_a_gap_leaves_the_pages_dates_alone(user):
    office = Office(user.desk)
    office.load(through="30.09.2026", balances=(100, 100))
    office.load(since="02.10.2026", through="02.10.2026", balances=(300, 300))
    user.start(user.desk.book.path, day("2026-10-05"))
    user.click("Show the gap")
    user.expect("As of 01.10.2026")
    assert ([row[3] for row in user.rows()], user.page.range.dates) == (["300.00", "-200.00", "100.00"], SEPTEMBER)
    user.tab("Postings")
    assert user.page.detail.width() > user.page.detail.fontMetrics().horizontalAdvance("Summed by day")
    user.tab("Agreement with the bank")
    assert [row[3] for row in user.rows()] == ["100.00", "100.00"]


def unrecorded_account(user, account):
    agent = Agent(user.desk)
    save_issuer(user.desk, replace(get_issuer(user.desk, agent.id), accounts=()))
    agent.comes(1000, **{"ПлательщикИНН": INN, "ПлательщикСчет": account, "ПлательщикБИК": BIC})
    match_to_issuer(user.desk, agent.waiting(), agent.id, [])
    user.click("Accounts")
    user.tab("Issuers")
    user.pick("Условный эмитент")
    return agent


def test_money_goes_back_to_the_account_it_came_from(user, tmp_path):
    unrecorded_account(user, SOURCE)
    path = user.file(tmp_path / "back.txt")
    user.menu("Unassigned money", "Return to the issuer…", "Edit details…", "Save", "Save the file…")
    assert {f"ПолучательСчет={SOURCE}", f"ПолучательБИК={BIC}"} <= set(path.read_text("cp1251").splitlines())


def test_a_banks_transit_account_is_not_offered_and_the_refusal_leads_to_the_details(user):
    unrecorded_account(user, made_up_account("30232", 1))

    def details():
        assert not user.form.values().get("accounts")
        user.click("Cancel")

    user.menu("Unassigned money", "Return to the issuer…", "Edit details…", details)


@pytest.mark.parametrize(("closed", "expected"), [("2026-09-17", CAME), ("2026-09-18", TODAY)])
def test_a_fee_is_of_the_credits_day_while_that_is_open(user, closed, expected):
    agent = unrecorded_account(user, SOURCE)
    closing.close_period(user.desk, day(closed))
    user.menu("Unassigned money", "Our fee…", user.submit("Record it", {"amount": "1000"}))
    assert [fee.day for fee in issuers_money.fees_of(user.desk, agent.id)] == [expected]


def test_the_banner_says_that_tax_waits_for_funding(user):
    agent = Agent(user.desk, tax_agent=True)
    agent.one.approve()
    agent.one.hold(A)
    user.click("Bank")
    user.expect("Tax of 389.00 ₽ waits")


def test_many_unpaid_holders_get_a_list_of_their_own(desk, monkeypatch):
    monkeypatch.setattr("bondoffice.reports.accounts.issuers_papers._NAMED", 0)
    september(desk)
    page, _by_payment, unpaid = documents_for(desk, [1], ["report"], *SEPTEMBER)
    assert (unpaid.rows, B.name in notes(page)) == ([(B.name, "Серия 01, купон 1", 17_952)], False)
