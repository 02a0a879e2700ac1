"""Files that the window writes, and files that come to the wrong place in it."""

import icalendar
import pytest

from bondoffice.services.issues.issues import save_issue
from bondoffice.ui.widgets.messages import guarded
from tests.support import EXAMPLES, calendar_xml, fixed


def test_the_windows_csv_is_the_one_for_excel(user, tmp_path):
    save_issue(user.desk, fixed(series="01", isin="RU000A105B11"))
    user.click("Issues")
    path = user.file(tmp_path / "a.csv")
    user.menu("More", "Save as CSV for Excel…")
    assert '"=""RU000A105B11"""' in path.read_text("utf-8-sig")


def test_a_second_calendar_file_cancels_a_dropped_coupon_after_a_restart(user, tmp_path):
    issue_id = save_issue(user.desk, fixed())
    path = user.file(tmp_path / "a.ics")
    user.window.workspace.open_issue(issue_id, "deadlines")
    user.menu("Actions", "Save for a calendar program (.ics)…")
    save_issue(user.desk, fixed(count=3), issue_id)
    user.start()
    user.menu("Actions", "Save for a calendar program (.ics)…", lambda: (user.expect("cancelled"), user.click("Close")))
    events = icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT")
    cancelled = [str(event["dtstart"].dt) for event in events if event["status"] == "CANCELLED"]
    assert max(cancelled) == "2027-09-20"
    assert min(cancelled) > "2027-06-21"


@pytest.mark.parametrize("entry", ["Open a book…", "Restore from a backup…"])
def test_an_issue_file_is_no_book(user, entry):
    user.file(EXAMPLES["R"])
    user.main_menu(entry, lambda: (user.expect("an issue file, not a BondOffice book"), user.click("Close")))


def test_a_dropped_file_goes_by_its_content(user, tmp_path):
    def drop(data):
        (tmp_path / "a.txt").write_bytes(data)
        guarded(user.window, lambda: user.window.workspace.take_file(tmp_path / "a.txt"))

    told = "A calendar goes to Reference"
    user.do(lambda: drop(calendar_xml(2028).encode()), lambda: (user.expect(told), user.click("Close")))
    user.do(lambda: drop(EXAMPLES["M"].read_bytes()))
    assert user.form.input("isin").text() == "RU000A10DPM5"
