"""The example documents' clauses, in the window. The buyers and holders are made up."""

from dataclasses import replace
from decimal import Decimal as D

from PySide6.QtWidgets import QPlainTextEdit

from bondoffice.core.life import events as ev
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.services.issues import operations
from bondoffice.services.issues.issues import save_issue
from tests.support import day, example
from tests.ui.operations.test_operations import record


def opened(user, terms):
    issue_id = save_issue(user.desk, terms)
    user.window.workspace.open_issue(issue_id, "operations")
    return issue_id


def test_magnit_places_more_than_its_approximate_quantity_by_the_issuers_fills(user, tmp_path):
    issue_id = opened(user, example("M"))
    heading = "Участник;Количество;Удовлетворить\n"
    record(user, "Order book", {}, heading + "A;26000000;26000000", tmp_path / "first.csv")
    lines = heading + "B;500000;0\nC;2000000;1000000"
    record(user, "Later orders", {}, lines, tmp_path / "later.csv")
    assert [row[2] for row in user.rows()] == ["0", "1,000,000"]
    user.start()
    assert user.desk.issue(issue_id).payment("coupon:1").amount == D("14.62") * 27_000_000


def test_one_of_top_knigas_tenders_is_cut_and_another_withdrawn(user):
    terms = example("K")
    issue_id = opened(user, replace(terms, coupons=(*terms.coupons, CouponRule(3, 6, "fixed", D("11.5")))))
    tenders = ev.Tender("Первый", 700), ev.Tender("Второй", 500), ev.Tender("Третий", 301)
    operations.record(user.desk, issue_id, ev.Tenders(day("2007-02-20"), "put:2", tenders))
    user.start(today=day("2007-03-02"))
    user.window.workspace.open_issue(issue_id, "operations")
    user.page.view.tabs.current().list.choose(2)
    for name, bonds in (("Второй", 200), ("Третий", 0)):
        user.pick(name)
        user.click("Cut…", user.submit("Record it", {"bonds": bonds}))
    assert [row[2:5] for row in user.rows()] == [["700", "0", "700"], ["500", "300", "200"], ["301", "301", "0"]]
    user.start()
    assert user.desk.issue(issue_id).payment("put:2").amount == D("1000.95") * 900


def test_top_nutritions_part_repayment_has_a_notice(user):
    opened(user, example("N"))
    record(user, "Part repayment", {"coupon": 12, "percent": 10})

    def read():
        assert "купонного периода № 12" in user.visible(QPlainTextEdit)[0].toPlainText()
        user.top.reject()

    user.click("Notice…", read)


def test_the_editor_keeps_whom_the_issuer_pays_in_another_role(user):
    issue_id = opened(user, example("K"))
    user.click("Edit terms")
    user.click("Save")
    assert user.desk.issue(issue_id).terms.pays_to == "paying-agent"
