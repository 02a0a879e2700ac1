"""The Issuers tab, and an issuer's details."""

import pypdfium2
import pytest
from openpyxl import load_workbook

from bondoffice.demo.made_up import BIC, CORR_ACCOUNT, made_up_account, made_up_inn
from bondoffice.services.issues.issuers import all_issuers
from tests.agent import september
from tests.office import Office
from tests.support import day

BETA = "ООО «Условная Бета»"


@pytest.fixture
def at_tab(user):
    """At the tab, for September, in a book with two issuers."""
    user.start(today=day("2026-10-06"))
    september(user.desk)
    Office(user.desk, issuer=BETA, series="02")
    user.click("Accounts")
    user.tab("Issuers")
    return user


def test_the_tab_is_only_for_those_who_serve_an_issuer(user):
    Office(user.desk, role="issuer")
    user.click("Accounts")
    assert not user.page.tabs.isTabVisible(user.page.tabs.index_of("issuers"))


def test_each_issuer_has_a_row_that_opens_into_its_payments(at_tab):
    at_tab.pick("Условный эмитент")
    assert " ".join(at_tab.rows()[1][1:]) == "0.00 29,920.00 29,531.00 17,952.00 389.00 17,952.00 0.00"
    assert [(row[0], row[1], row[2], row[-1]) for row in at_tab.rows(1)] == [
        ("21.09.2026", "Series 01, coupon 1", "Funded", "17,952.00")
    ]
    at_tab.pick("coupon 1", table=1, double=True)
    assert at_tab.window.workspace.current == "payments"


def test_one_issuers_act_is_saved_as_excel(at_tab, tmp_path):
    at_tab.pick("Условный эмитент")
    path = at_tab.file(tmp_path / "act.xlsx")
    at_tab.menu("Reconciliation act", "Save as Excel…")
    assert ("Договор: № 7-А от 01.06.2026",) in [row[:1] for row in load_workbook(path)["Акт сверки"].values]


def test_every_issuers_documents_are_printed_at_once_after_a_word_on_blanks(at_tab, tmp_path):
    path = at_tab.file(tmp_path / "all.pdf")

    def go_on():
        at_tab.expect(f"{BETA}: the issuer's INN, the contract")
        at_tab.click("Print with blanks")

    at_tab.menu(
        "Print for every issuer",
        "Reports and acts…",
        go_on,
        lambda: (at_tab.click("Save as PDF…"), at_tab.click("Close")),
    )
    pages = [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(path)]
    assert [(page.split()[0], BETA in page) for page in pages] == [
        *(("Отчёт", True), ("Акт", True)),
        *(("Отчёт", False), ("Отчёт", False), ("Акт", False)),
    ]
    assert "29 531,00" in pages[2]
    assert not any(word in page for page in pages for word in ("Page", "Total"))


def test_details_are_checked_and_saved(at_tab):
    def fill():
        at_tab.click("Add an account")
        at_tab.fill({"inn": "123", "accounts[1].account": made_up_account("40702", 5), "accounts[1].bic": BIC})
        at_tab.fill({"accounts[1].bank": "Условный банк", "accounts[1].corr_account": CORR_ACCOUNT})
        at_tab.click("Save")
        assert at_tab.complaint("inn")
        at_tab.submit("Save", {"inn": made_up_inn(2), "contract_date": "01.07.2026"})()

    at_tab.pick(BETA)
    at_tab.click("Edit details…", fill)
    (payee,) = all_issuers(at_tab.desk)[0].payees
    assert payee[:4] == (BETA, made_up_inn(2), "", made_up_account("40702", 5))


def test_another_records_inn_merges_the_two_once_confirmed(at_tab):
    at_tab.pick(BETA)
    at_tab.click("Edit details…", lambda: (at_tab.fill({"inn": made_up_inn(1)}), at_tab.click("Save", "Merge")))
    assert [row[0] for row in at_tab.rows()] == ["ООО «Условный эмитент»"]
    assert len(at_tab.rows(1)) == 2


def test_an_issuer_edits_its_own_details_from_the_issues_page(user):
    office = Office(user.desk, role="issuer")
    user.window.workspace.open_issue(office.id)
    user.menu("More", "The issuer's details…", user.submit("Save", {"name": BETA, "address": "Условная ул., 1"}))
    assert (office.issue.terms.issuer, all_issuers(user.desk)[0].address) == (BETA, "Условная ул., 1")
