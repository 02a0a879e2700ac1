from decimal import Decimal as D

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.holders import Holder
from bondoffice.reports.holders.holders import list_changes_report
from bondoffice.reports.reference.history import history_report
from bondoffice.services.issues.issues import delete_issue, save_issue
from bondoffice.services.ledger.holder_lists import holders_of, list_for, lists_of, reuse_previous, save_list
from tests.support import fixed

HOLDERS = [
    Holder("x'); DROP TABLE holders; --", 600, "0200000128", tax_rate=D("7.5")),
    Holder("Б", 400, qualified=False),
]


def test_each_action_is_one_entry_that_says_what_changed(desk):
    issue_id = save_issue(desk, fixed("12"))
    save_issue(desk, fixed("12.5"), issue_id)
    save_issue(desk, fixed("12.5"), issue_id)
    changed, added = history_report(desk.history(issue_id), {}).rows
    assert added[3] == "Added the issue ООО «Условный эмитент» 01"
    assert changed[4] == "Coupons, row 1: Rate, % a year: 12 → 12.5"
    assert changed[2] == desk.book.user


def test_a_failed_action_leaves_nothing(desk):
    with pytest.raises(ZeroDivisionError), desk.changing(), desk.action("doomed"):
        desk.book.put_setting("half", 1)
        raise ZeroDivisionError
    assert (desk.setting("half"), len(desk.history())) == (None, 1)


def test_the_same_series_cannot_be_added_twice_until_it_is_deleted(desk):
    first = save_issue(desk, fixed())
    with pytest.raises(InputError, match="already has"):
        save_issue(desk, fixed())
    delete_issue(desk, first)
    assert save_issue(desk, fixed()) != first


def test_lists_are_kept_reused_and_never_doubled(desk):
    issue = desk.issue(save_issue(desk, fixed()))
    first, second = issue.payments[:2]
    assert save_list(desk, issue, first, HOLDERS)
    assert not save_list(desk, issue, first, list(HOLDERS))
    reuse_previous(desk, issue, second)
    assert [item.as_of for item in lists_of(desk, issue.id)] == [first.record_date, second.record_date]
    assert holders_of(desk, list_for(desk, issue, second).set_id) == HOLDERS
    with pytest.raises(InputError, match="1 more"):
        save_list(desk, issue, first, [*HOLDERS, Holder("В", 1)])


def test_changes_between_lists(desk):
    issue = desk.issue(save_issue(desk, fixed()))
    after = [HOLDERS[0]._replace(account="1"), Holder("В", 400)]
    rows = list_changes_report(issue, HOLDERS, after).rows
    assert [(row[2], row[5]) for row in rows] == [("Details changed", 0), ("Gone", -400), ("New holder", 400)]
