"""One file with the holders of several issues. All data is made up."""

from stdnum import isin

from bondoffice.services.ledger.holder_lists import holders_of, list_for
from tests.office import KEY, Office

FIRST, SECOND, STRANGER = (stem + isin.calc_check_digit(stem) for stem in ("RU000A0ZZZ1", "RU000A0ZZZ2", "RU000A0ZZZ3"))


def listed(desk, issue_id):
    issue = desk.issue(issue_id)
    return [(h.name, h.quantity) for h in holders_of(desk, list_for(desk, issue, issue.payment(KEY)).set_id)]


def test_each_issue_is_offered_its_own_rows(user, tmp_path):
    ids = [Office(user.desk, (), isin=code, series=code[-2]).id for code in (FIRST, SECOND)]
    rows = [f"{SECOND};Astrov;400", f"{FIRST};Astrov;1000", f"{STRANGER};Vyazov;5", f"{SECOND};Berezov;600"]
    user.file(tmp_path / "all.csv").write_text("\n".join(["ISIN;Name;Quantity", *rows]))
    user.start()
    user.window.workspace.open_payment(ids[0], KEY)

    def first():
        user.click("Choose a file…")
        user.expect("3 rows (another issue: 3)")
        user.click("Accept the list")

    user.click(
        "Load a list…", first, "Load them…", "Accept the list", lambda: (user.expect(STRANGER), user.click("Close"))
    )
    user.start()
    assert [listed(user.desk, number) for number in ids] == [[("Astrov", 1000)], [("Astrov", 400), ("Berezov", 600)]]
