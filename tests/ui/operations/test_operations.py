import openpyxl

from bondoffice.services.issues.issues import save_issue
from tests.support import day, example


def record(user, title, values, lines=None, path=None, check=lambda: None):
    def answer():
        if lines:
            user.file(path).write_text(lines, encoding="utf-8")
            user.click("Load a list…", lambda: (user.click("Choose a file…"), user.click("Accept the list")))
        user.fill(values)
        check()
        user.click("Record it")

    user.menu("Record an operation", f"{title}…", answer)


def pay(user, issue_id, key):
    user.window.workspace.open_payment(issue_id, key)
    user.settle()
    if "Load the list" in user.text():
        user.click("Use the previous list")
    user.click("Approve…", user.checked("Approve"))
    user.tab("Settlements")
    user.table().view.selectAll()
    user.menu("Mark as", "Paid…", "Record it")
    assert "Paid in full." in user.text()
    return user.page.panel.standing.record.summary.paid


def test_top_kniga_from_auction_through_put_to_maturity(user, tmp_path):
    issue_id = save_issue(user.desk, example("K", coupons=()))
    user.window.workspace.open_issue(issue_id)
    user.tab("Operations")
    bids = (
        "Участник;Количество;Ставка;Время\n"
        + "A;300000;11,90;11:02\nB;250000;12,00;11:05\nC;250000;12,00;11:01\nD;100000;12,10;11:00"
    )

    def previewed():
        assert [row[3] for row in user.rows()] == ["300,000", "150,000", "250,000", "0"]
        assert [bar.value for bar in user.top.chart.bars] == [300000, 800000, 900000]

    record(user, "Rate auction", {}, bids, tmp_path / "bids.csv", previewed)
    user.click("Make it the holder list")

    def too_late():
        assert "13.02.2007" in user.complaint("day")
        user.fill({"day": "13.02.2007"})

    record(user, "Setting rates", {"day": "14.02.2007", "rule.rate": "11,5"}, check=too_late)

    def too_many():
        assert "tendered 150,001 bonds, but has 150,000" in user.complaint("holdings_checked")
        user.click("Cancel", "Discard")

    user.file(tmp_path / "more.csv").write_text("Наименование;Количество\nB;150001", encoding="utf-8")
    load = lambda: user.click("Load a list…", lambda: (user.click("Choose a file…"), user.click("Accept the list")))  # noqa: E731
    user.menu("Record an operation", "Tenders…", lambda: (load(), user.fill({"day": "27.02.2007"}), too_many()))
    record(user, "Tenders", {"day": "27.02.2007"}, "Наименование;Количество\nB;150000", tmp_path / "put.csv")
    book = user.file(tmp_path / "put.xlsx")
    user.click("Excel")
    assert 150_142_500 in [cell for row in openpyxl.load_workbook(book).active.values for cell in row]

    user.start()
    assert [pay(user, issue_id, key) for key in ("coupon:1", "coupon:2", "put:2")] == [
        41_888_000,
        41_888_000,
        150_142_500,
    ]
    user.window.workspace.open_issue(issue_id, "operations")
    user.page.view.tabs.current().list.choose(2)
    user.click("Reverse…", lambda: (user.expect("Money depends on this"), user.click("Close")))

    user.window.workspace.open_payment(issue_id, "coupon:3")
    user.file(tmp_path / "list.csv").write_text("Наименование;Количество\nA;300000\nC;250000", encoding="utf-8")
    user.click("Load a list…", lambda: (user.click("Choose a file…"), user.click("Accept the list")))
    # 57.34 a bond on the 550,000 that were not put.
    assert [pay(user, issue_id, f"coupon:{n}") for n in (3, 4, 5, 6)] == [31_537_000] * 3 + [581_537_000]
    assert user.desk.issue(issue_id).balance(day("2009-02-24")) == (0, 0, 0, 700000)


def test_top_nutrition_is_called_after_its_first_part_repayment_and_the_call_reversed(user):
    issue_id = save_issue(user.desk, example("N"))
    user.window.workspace.open_issue(issue_id, "operations")
    record(user, "Call by the issuer", {}, check=lambda: user.pick("Coupon 24"))
    user.tab("Schedule")
    assert (len(user.rows()), user.rows()[-1][5:8]) == (20, ["16.03", "750.00", "76,603,000.00"])
    user.tab("Operations")
    user.click("Reverse…", user.submit("Reverse the operation", {"reason": "the board changed its mind"}))
    user.tab("Schedule")
    assert len(user.rows()) == 24
