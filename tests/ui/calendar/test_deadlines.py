from datetime import timedelta

import icalendar
import pytest
from PySide6.QtWidgets import QApplication

from bondoffice.demo.book import fill_demo
from bondoffice.services.duties import agenda
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.issues.operations import reverse
from tests.support import TODAY, day, example, fixed


def test_a_running_issue_takes_one_line_until_its_past_is_settled(user, tmp_path):
    terms = fixed(start="2025-12-01", count=24, days=30)
    issue_id = save_issue(user.desk, terms)
    user.settle()
    assert [row[0] for row in user.rows()] == ["Not confirmed", "Coming", "Coming"]
    user.click("Confirm…", user.submit("Confirm", {"day": "01.11.2026"}))
    user.expect("Start here, by 26.11.2026")
    user.pick("Overdue")
    user.menu("Actions", "Mark as done…", "Confirm")
    user.start()
    assert [row[0] for row in user.rows()] == ["Coming", "Coming"]

    def exported():
        path = user.file(tmp_path / "a.ics")
        user.menu("Actions", "Save for a calendar program (.ics)…")
        return {str(e["uid"]): e["dtstart"].dt for e in icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT")}

    first = exported()
    save_issue(user.desk, fixed(start="2025-12-04", count=24, days=30, series="02"), issue_id)
    user.settle()
    second = exported()
    assert [(str(on), str(second[uid])) for uid, on in first.items()] == [
        ("2026-12-25", "2026-12-28"),
        ("2026-12-28", "2026-12-29"),
    ]


def test_a_breach_opens_the_right_and_its_notice_starts_the_window(user):
    user.start(today=day("2025-04-28"))
    issue_id = save_issue(user.desk, fixed(start="2024-11-29", count=12, covenants=example("R").covenants))
    agenda.settle_before(user.desk, issue_id, day("2025-04-01"))
    user.window.workspace.open_issue(issue_id, "covenants")
    lines = {"period_end": "31.12.2024", "day": "25.04.2025", "equity": "90", "long_debt": "1000"}
    user.menu("Enter", "Accounts published…", user.submit("Record it", lines))
    user.pick("Breached", "9.00", "-1.00", "25.04.2025")
    user.click("Today")

    def publish():
        user.top.text.appendPlainText("Дополнение")
        user.click("Copy")
        user.click("Mark as published…", "Confirm")

    user.click("Notice…", publish)
    assert "права требовать" in QApplication.clipboard().text()
    (right,) = user.desk.issue(issue_id).rights.values()
    assert (right.closes, right.pay_by) == (day("2025-05-23"), day("2025-06-03"))
    (duty,) = (duty for duty in agenda.duties_of(user.desk, user.desk.issue(issue_id)) if duty.notice)
    assert agenda.saved_notice(user.desk, duty).endswith("Дополнение")
    reverse(user.desk, issue_id, 3, "mistake")
    reverse(user.desk, issue_id, 1, "mistake")
    assert not user.desk.issue(issue_id).rights


def test_a_missed_payment_counts_down_and_prints_its_interest(user):
    user.start(today=day("2025-06-10"))
    issue_id = save_issue(
        user.desk, fixed(start="2025-03-03", coupons=[{"first": 1, "last": 4, "kind": "amount", "amount": 1000}])
    )
    agenda.settle_before(user.desk, issue_id, day("2025-06-01"))
    user.settle()
    user.click("Open")
    user.click("The issuer missed it…", user.submit("Record it", {"reason": "made up"}))
    user.expect("It becomes default in 9 days: pay by 18.06.2025")
    user.click("Money received…", user.submit("Record it", {"day": "20.06.2025"}))
    user.click("Interest and claims")
    assert [row[-1] for row in user.rows()] == ["3,452.05", "6,575.34"]
    user.expect("New record date: 23.06.2025")
    user.click("Print", "Close")


@pytest.mark.parametrize("days", [0, 1, 14, 21, 43, 136, 400, 1500])
def test_the_demo_builds_on_any_day_and_only_made_up_issuers_are_late(desk, days):
    desk.today = TODAY + timedelta(days)
    fill_demo(desk)
    late = {duty.issue.terms.issuer for duty, state in agenda.to_do(desk) if state == "overdue"}
    assert late == {"АО «Условный завод»", "ООО «Вымышленный должник»"}
