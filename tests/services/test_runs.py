import sqlite3
from dataclasses import replace
from decimal import Decimal as D

import odin_palace_py
import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.life.events import LatePayment, Missed
from bondoffice.core.parties.banking import Banking
from bondoffice.core.parties.holders import Holder
from bondoffice.core.parties.own_details import Counterparty, Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.rates import Opening, TaxTable
from bondoffice.demo.book import US
from bondoffice.demo.made_up import BIC, made_up_account, made_up_holders
from bondoffice.readers.statement import parse_statement, read_statement
from bondoffice.services import bank, transfers
from bondoffice.services.accounting import REPORTS, Query, make_report
from bondoffice.services.holders import save_list
from bondoffice.services.issues import delete_issue, save_issue
from bondoffice.services.operations import record
from bondoffice.services.register_preview import preview_register
from bondoffice.services.registers import active_runs, frozen_register, payments_of
from bondoffice.services.runs import accept_drift, approve, cancel_run, drift_of
from bondoffice.services.settings import save_settings, settings
from tests.support import day, fixed, shared, statement

KEY, DUE = "coupon:1", day("2026-09-21")
PERSON, COMPANY, OTHER = (h._replace(quantity=n) for h, n in zip(made_up_holders(3, 9), (100, 600, 300), strict=True))
OPTIONS = bank.OrderOptions(DUE, US.accounts[0].account, 101, Banking().purpose, with_tax=True)


def terms(rate="12", **changes):
    """29.92 a bond on 21.09.2026."""
    return fixed(rate, **{"start": "2026-06-22", "tax_agent": True} | changes)


def listed(desk, holders=(PERSON, COMPANY, OTHER), **changes):
    save_settings(desk, US)
    issue = desk.issue(save_issue(desk, terms(**changes)))
    save_list(desk, issue, issue.payment(KEY), list(holders))
    return issue.id


def approved(desk, *arguments, **changes):
    issue_id = listed(desk, *arguments, **changes)
    approve(desk, issue_id, KEY, "tester")
    return active_runs(desk, issue_id)[-1]


def again(desk, run):
    return next(item for item in active_runs(desk, run.issue_id) if item.id == run.id)


def changes_in(desk, run):
    issue = desk.issue(run.issue_id)
    return drift_of(desk, issue, run.payment)


def test_an_approved_register_is_frozen_flagged_and_supplemented(desk):
    run = approved(desk)
    save_issue(desk, terms("13"), run.issue_id)
    assert frozen_register(desk, run).totals.income == 29920
    assert changes_in(desk, run) == ["Coupon, ₽: 29.92 → 32.41"]
    approve(desk, run.issue_id, KEY, "tester")
    extra = frozen_register(desk, active_runs(desk, run.issue_id)[-1])
    # 3,241.00 × 13% is 421, of which 389 was withheld from the first register.
    assert (extra.totals.income, extra.lines[0].tax, changes_in(desk, run)) == (2490, 32, [])
    with pytest.raises(InputError, match="nothing left to pay"):
        approve(desk, run.issue_id, KEY, "tester")
    with pytest.raises(sqlite3.IntegrityError):
        desk.book.db.execute("UPDATE run_lines SET tax = 0")
    with pytest.raises(InputError, match="approved registers"):
        delete_issue(desk, run.issue_id)


def test_new_details_do_not_get_a_holder_paid_twice(desk):
    run = approved(desk)
    issue = desk.issue(run.issue_id)
    save_list(desk, issue, run.payment, [PERSON._replace(account=made_up_account("40817", 77)), COMPANY, OTHER])
    with pytest.raises(InputError, match="nothing left to pay"):
        approve(desk, issue.id, KEY, "tester")
    save_list(desk, issue, run.payment, [PERSON._replace(inn=""), COMPANY, OTHER])
    with pytest.raises(InputError, match="pay them twice"):
        approve(desk, issue.id, KEY, "tester")
    accept_drift(desk, issue, run.payment, "same person")
    assert changes_in(desk, run) == []


def test_a_payment_dropped_from_the_terms_stays_in_view(desk):
    issue = desk.issue(save_issue(desk, terms(tax_agent=False)))
    save_list(desk, issue, issue.payment("coupon:4"), [Holder("A", 1000)])
    approve(desk, issue.id, "coupon:4", "tester")
    issue = desk.issue(save_issue(desk, terms(count=3), issue.id))
    assert drift_of(desk, issue, payments_of(desk, issue)[3]) == ["the payment is no longer in the schedule"]


def test_tax_is_cumulative_across_the_book_and_forgets_cancelled_registers(desk):
    table = replace(settings(desk, TaxTable), openings=(Opening(PERSON.inn, 2026, D(2397008), D(311611)),))
    save_settings(desk, table)
    first = approved(desk)
    second = desk.issue(listed(desk, series="02"))
    assert frozen_register(desk, first).lines[0].tax == 389
    assert preview_register(desk, second, second.payment(KEY)).register.lines[0].tax == 449  # 15% of 2,992
    cancel_run(desk, first, "wrong list")
    assert preview_register(desk, second, second.payment(KEY)).register.lines[0].tax == 389


def test_roles(desk):
    with pytest.raises(InputError, match="whole list"):
        approved(desk, [PERSON])
    assert approved(desk, [PERSON], series="02", role="depository", position=100).progress.amount == 2603
    issue_id = save_issue(desk, terms(series="03", role="issuer"))
    depository = Payee("Условный депозитарий", account=made_up_account("40701", 5), bic=BIC)
    save_settings(desk, Profile(counterparties=(Counterparty("depository", depository),)))
    approve(desk, issue_id, KEY, "tester")
    assert [(t.payee, t.amount) for t in transfers.transfers_of(desk, active_runs(desk, issue_id)[0])] == [
        (depository, 29920)
    ]


def test_one_payee_gets_one_payment_and_own_bonds_earn_nothing(desk):
    agent = {"payee": "Broker", "account": COMPANY.account}
    run = approved(
        desk, [PERSON._replace(**agent), COMPANY._replace(**agent), OTHER], issuer_inn=OTHER.inn, tax_agent=False
    )
    assert [(t.payee.name, t.amount) for t in transfers.transfers_of(desk, run)] == [("Broker", 20944)]


def test_an_independent_reader_takes_the_orders_and_held_lines_stay_out(desk, tmp_path):
    people = made_up_holders(5, 5)
    people[0] = people[0]._replace(name="Две\nСумма=1 строки и\u0306", quantity=996)
    people[1:3] = people[1]._replace(type_c=True), people[2]._replace(account="40817810000000000001")
    run = approved(desk, people)
    bank.export_orders(desk, run, OPTIONS, tmp_path / "orders.txt")
    parsed = odin_palace_py.parse((tmp_path / "orders.txt").read_bytes())
    assert (parsed.warnings, [document.doc_number for document in parsed.documents]) == (
        [],
        ["101", "102", "103", "104"],
    )
    # Everything but the two held lines: 29.92 to a company, and 29.92 less 4 of tax.
    assert sum(D(document.amount) for document in parsed.documents) == D("29920") - D("29.92") - D("25.92")
    assert (parsed.documents[0].payee_1, parsed.documents[-1].kbk) == ("Две Сумма=1 строки й", "18201061201010000510")
    assert parsed.documents[0].purpose.startswith("Купон 1 по облигациям")
    assert again(desk, run).progress.held == D("55.84")
    with pytest.raises(InputError, match="twice"):
        bank.export_orders(desk, run, OPTIONS, tmp_path / "again.txt")
    with pytest.raises(InputError, match="Recall"):
        cancel_run(desk, run, "oops")


@pytest.mark.parametrize(
    ("purpose", "cause"), [("{issuer} " * 20, "holds 210"), ("1 ₽", "₽"), ("{nothing}", "no field")]
)
def test_a_purpose_that_will_not_fit_is_reported(desk, tmp_path, purpose, cause):
    run = approved(desk)
    with pytest.raises(InputError, match=cause):
        bank.export_orders(desk, run, replace(OPTIONS, purpose=purpose), tmp_path / "orders.txt")
    assert (again(desk, run).step, (tmp_path / "orders.txt").exists()) == ("approved", False)


def test_a_statement_pays_once_and_part_payments_stay_owed(desk, tmp_path):
    run = approved(desk)
    bank.export_orders(desk, run, OPTIONS, tmp_path / "orders.txt")
    person, company, other, _tax = transfers.transfers_of(desk, run)
    path = tmp_path / "statement.txt"
    lines = [(person, "21.09.2026", {"Номер": 7}), (company, "21.09.2026", {"Сумма": 10000}), (other, "01.06.2026", {})]
    path.write_bytes(statement(*lines))
    matches = bank.match_statement(desk, path)
    assert [match.verdict for match in matches] == ["paid", "paid", "unmatched"]
    assert (bank.apply_statement(desk, matches, "s"), bank.apply_statement(desk, matches, "s")) == (2, 0)
    assert [t.owed for t in transfers.transfers_of(desk, run)][:2] == [0, 7952]
    with pytest.raises(InputError, match="has been paid"):
        cancel_run(desk, run, "oops", recalled=True)
    with pytest.raises(InputError, match="not carried out"):
        bank.match_statement(desk, tmp_path / "orders.txt")


@pytest.mark.parametrize(("name", "debits", "credits"), [("vtb24", 41184, 40000), ("tinkoff", 0, 1100)])
def test_real_statements_load_in_any_encoding(name, debits, credits):
    path = shared(f"bank/statement_{name}_1.02.txt")
    lines = read_statement(path)
    assert [sum(line.amount for line in lines if line.debit == side) for side in (True, False)] == [debits, credits]
    text = path.read_bytes().decode("cp1251")
    assert parse_statement(text.replace("\r\n", "\r")) == lines
    with pytest.raises(InputError, match="cut short"):
        parse_statement(text.replace("КонецФайла", ""))


def test_the_accountants_reports(desk):
    run = approved(desk)
    transfers.mark_paid(desk, run, [transfers.transfers_of(desk, run)[0].id], DUE)
    query = Query(day("2026-09-01"), day("2026-09-30"), holder=(PERSON.inn, PERSON.name))
    made = {name: make_report(desk, name, query) for name in REPORTS}
    assert (made["cash-days"].rows[0][5], made["cash-months"].rows[0][5]) == (29920, 29920)
    assert [row[-2:] for row in made["tax-holders"].rows] == [(2992, 389), (8976, 1167)]
    assert (made["tax-dates"].rows[0][0], made["tax-dates"].rows[0][5]) == (day("2026-09-28"), 1556)
    assert made["holder"].rows[0][-2:] == (2603, "Paid")
    assert made["unpaid"].total(5) == 29920 - 2603
    assert ("76", "68", 1556) in [row[3:6] for row in made["postings"].rows]


def test_a_closed_account_is_held_and_its_correction_used_in_later_payments(desk):
    run = approved(desk)
    first = transfers.transfers_of(desk, run)[0]
    transfers.mark_paid(desk, run, [first.id], DUE)
    transfers.mark_returned(desk, run, first.id, DUE, "closed")

    def next_transfer(key):
        issue = desk.issue(run.issue_id)
        save_list(desk, issue, issue.payment(key), [PERSON, COMPANY, OTHER])
        approve(desk, issue.id, key, "tester")
        return transfers.transfers_of(desk, active_runs(desk, issue.id, key)[0])[0]

    assert next_transfer("coupon:2").hold == "returned"
    transfers.release(desk, run, first.id, first.payee._replace(account=made_up_account("40817", 77)))
    assert next_transfer("coupon:3").payee.account == made_up_account("40817", 77)


def test_postings_close_once_the_tax_is_paid(desk):
    run = approved(desk)
    transfers.mark_paid(desk, run, [t.id for t in transfers.transfers_of(desk, run)], DUE)
    query = Query(day("2026-09-01"), day("2026-09-30"))
    rows = make_report(desk, "postings", query).rows
    assert [sum(r[5] * ((r[3] == account) - (r[4] == account)) for r in rows) for account in ("76", "68", "51")] == [
        0,
        0,
        -29920,
    ]
    assert make_report(desk, "paid", query).total(5) == 29920


def test_an_issuer_is_asked_only_for_what_it_has_not_paid_and_an_agent_is_warned(desk):
    for series, role, owed, warned in (("01", "issuer", 19920, False), ("02", "paying-agent", 29920, True)):
        issue_id = listed(desk, series=series, role=role)
        record(desk, issue_id, Missed(DUE, KEY, "made up"))
        record(desk, issue_id, LatePayment(DUE, KEY, D(10000)))
        draft = preview_register(desk, desk.issue(issue_id), desk.issue(issue_id).payment(KEY))
        assert (draft.register.totals.income, any("only 10,000.00" in p.message for p in draft.problems)) == (
            owed,
            warned,
        )


def test_a_late_payments_draft_is_taxed_in_the_year_it_will_be_paid(desk):
    issue_id = listed(desk, start="2025-09-26")
    save_settings(desk, replace(settings(desk, TaxTable), openings=(Opening(PERSON.inn, 2025, D(2400000), D(312000)),)))
    record(desk, issue_id, Missed(day("2025-12-26"), KEY, "made up"))
    record(desk, issue_id, LatePayment(day("2026-01-13"), KEY))
    issue = desk.issue(issue_id)
    assert (
        preview_register(desk, issue, issue.payment(KEY)).register.lines[0].tax == 389
    )  # 13% of 2,992, not 2025's 15%
