import odin_palace_py
import openpyxl

from bondoffice.demo.book import US
from bondoffice.demo.made_up import BANK, BIC, made_up_account, made_up_holders
from bondoffice.services.holders import save_list
from bondoffice.services.issues import save_issue
from bondoffice.services.registers import active_runs
from bondoffice.services.transfers import transfers_of
from tests.support import fixed, statement

HOLDERS = [h._replace(quantity=n) for h, n in zip(made_up_holders(3, 9), (100, 600, 300), strict=True)]


def opened(user, rate="12", issue_id=None):
    issue_id = save_issue(user.desk, fixed(rate, start="2026-06-22", tax_agent=True), issue_id)
    user.window.workspace.open_payment(issue_id, "coupon:1")
    user.settle()
    return issue_id


def test_from_list_to_paid_with_one_payment_returned_and_sent_again(user, tmp_path):
    issue_id = opened(user)
    rows = [f"{h.name};{h.quantity};{h.inn};{h.account};{h.bic};{h.tax_status}" for h in HOLDERS]
    user.file(tmp_path / "list.csv").write_text(
        "\n".join(["ФИО;Кол-во;ИНН;Счёт;БИК;Налоговый статус", *rows]), encoding="cp1251"
    )
    user.click("Load a list…", lambda: (user.click("Choose a file…"), user.click("Accept the list")))
    user.pick("владелец 1")
    assert "2,992.00 × 13.00% = 388.96 ≈ 389" in user.text()
    user.click("Approve…", user.submit("Approve", {"approver": "Head of operations"}))
    assert "Approved by Head of operations" in user.text()

    user.click("Enter our bank details")
    user.click("Add an account")
    account = {"accounts[1].account": US.accounts[0].account, "accounts[1].bic": BIC, "accounts[1].bank": BANK}
    user.fill({"name": US.name, "inn": US.inn} | account)
    user.click("Save")
    user.click("Payments")
    user.file(tmp_path / "orders.txt")
    user.click(
        "Export orders…",
        lambda: (user.expect("orders for 29,920.00"), user.submit("Save the file…", {"day": "21.09.2026"})()),
    )
    user.expect("Orders for 29,920.00 ₽ are with the bank")
    assert user.page.panel.stepper.step == "sent"

    def refused():
        user.click("Save the file…")
        assert "twice" in user.complaint("again")
        user.click("Cancel")

    user.menu("Actions", "Export orders…", refused)
    sent = transfers_of(user.desk, active_runs(user.desk, issue_id)[0])
    back = {"Сумма": -sent[0].amount, "ПлательщикСчет": "30232", "НазначениеПлатежа": "Счёт закрыт"}
    user.file(tmp_path / "in.txt").write_bytes(
        statement(*((t, "21.09.2026", {}) for t in sent), (sent[0], "23.09.2026", back))
    )

    def settle():
        user.pick("Not matched")
        user.click("Match by hand…", user.submit("Save", {"transfer": "владелец 1"}))
        user.click("Record the matches")

    user.click("Load a statement…", settle)
    assert "still owed: 2,603.00" in user.text()

    user.start()
    user.window.workspace.open_payment(issue_id, "coupon:1")
    user.click("Show the transfers")
    user.pick("Returned")
    corrected = made_up_account("40817", 55)
    user.click("Details…", user.submit("Confirm", {"account": corrected}))
    target = user.file(tmp_path / "again.txt")
    user.click("Export orders…", "Save the file…")
    (order,) = odin_palace_py.parse(target.read_bytes()).documents
    assert (order.doc_number, order.payee_account, order.amount) == ("5", corrected, "2603.00")
    user.click("Mark as paid…", "Mark as paid")
    assert "Paid in full." in user.text()

    user.click("Reports")
    user.menu("Dates", "This year")
    pack = user.file(tmp_path / "pack.xlsx")
    user.click("Workbook for the accountant…")
    assert 28364 in [cell for row in openpyxl.load_workbook(pack)["21.09 01 Coupon 1"].values for cell in row]


def test_a_mistake_is_corrected_by_cancelling_and_then_by_a_supplement(user):
    issue = user.desk.issue(opened(user, "11"))
    save_list(user.desk, issue, issue.payments[0], HOLDERS)
    user.settle()
    user.click("Approve…", "Approve")
    opened(user, "12", issue.id)
    assert "27.42 → 29.92. Short by 2,500.00" in user.text()
    user.click("Cancel it…", user.submit("Cancel the register", {"reason": "wrong rate"}))
    user.click("Approve…", "Approve")
    user.click("Mark as paid…", "Mark as paid")
    opened(user, "13", issue.id)
    user.click("Pay the difference")
    user.click("Approve…", "Approve")
    assert [row[4] for row in user.rows()] == ["249.00", "1,494.00", "747.00"]
    assert user.page.panel.versions.count() == 3


def test_a_list_of_another_day_and_a_change_to_the_past_are_asked_about(user, tmp_path):
    issue_id = opened(user)
    user.file(tmp_path / "a.csv").write_text(
        "Список по состоянию на 21.09.2026\n\nФИО;Количество\nА;1000", encoding="utf-8"
    )
    load = lambda: (user.click("Choose a file…"), user.click("Accept the list"))  # noqa: E731
    user.click("Load a list…", load, lambda: (user.expect("the record date is 18.09.2026"), user.click("Cancel")))
    user.window.workspace.open_issue(issue_id)
    user.click("Edit terms")
    user.fill({"coupons[1].rate": "13"})
    user.click("Save", lambda: (user.expect("were 29,920.00 ₽ and become 32,410.00 ₽"), user.click("Cancel")))
    assert (user.form.input("coupons[1].rate").text(), user.desk.issue(issue_id).terms.coupons[0].rate) == ("13", 12)
