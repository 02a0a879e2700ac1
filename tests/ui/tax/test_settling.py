"""The "To settle" tab and the holder's card. All data is made up."""

from dataclasses import replace

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.tax.deadlines import Quarter
from bondoffice.demo.book import US
from bondoffice.services.approval.settle_tax import plan_for, settle_several, settle_tax
from bondoffice.services.book.edits import ChangedMeanwhile
from bondoffice.services.book.settings import save_settings
from bondoffice.services.duties import agenda
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.services.tax import tax_filings
from bondoffice.services.tax.differences import leave, mend_status
from bondoffice.services.upkeep import book_check
from tests.office import B, Office
from tests.services.tax.test_one_rule import to_settle
from tests.support import day
from tests.tax_year import person

# 29,920 bears 3,890 at 13% and 8,976 at 30%. Twice as much bears 7,779 and 17,952.
OVER = person(911, "Макетова Вера Павловна", 1000, "foreign-person")
OVER_TOO = person(912, "Образцов Пётр Ильич", 2000, "foreign-person")
SHORT = person(913, "Условный Иван Олегович", 1000)
PEOPLE = OVER, OVER_TOO, SHORT


def mislisted(desk, *, recorded=False):
    office = Office(desk, (*PEOPLE, B._replace(quantity=6000)), tax_agent=True, quantity=10_000)
    office.approve(already_paid=True) if recorded else office.pay()
    for who in PEOPLE:
        mend_status(
            desk, office.holder_id(who), 2026, "foreign-person" if who is SHORT else "resident-person", "made up"
        )
    assert to_settle(desk) == {"tax-in-excess": 5086 + 10_173, "tax-not-withheld": 5086}
    return office


def test_all_are_settled_in_one_step(user):
    office = mislisted(user.desk)
    user.start()
    user.pick("Tax not withheld", double=True)
    before = len(user.desk.history())

    def approve():
        assert [row[2:] for row in user.rows()] == [
            [OVER.account, "5,086.00", ""],
            [OVER_TOO.account, "10,173.00", ""],
            ["", "", "5,086.00"],
        ]
        user.click("Approve")

    user.click("Settle all…", approve)
    desk = office.desk = user.desk
    assert (user.rows(), to_settle(desk), len(desk.history()) - before) == ([], {}, 1)
    assert [office.balance(who).owed for who in PEOPLE] == [5086, 10_173, -5086]
    assert len(ledger.active_registers(desk, office.id)) == 3
    assert not any(item.faults for item in book_check.checks(desk))


def test_chosen_records_are_put_right_and_no_money_moves(user):
    office = mislisted(user.desk, recorded=True)
    user.window.workspace.open_tax("to-settle", "2026")
    user.table().view.selectAll()
    user.click("Settle…", user.submit("Approve", {"record": True}))
    assert [(office.balance(who).tax, office.balance(who).owed) for who in PEOPLE] == [(3890, 0), (7779, 0), (8976, 0)]


def test_a_difference_is_left_until_it_changes(user):
    office = mislisted(user.desk)
    user.window.workspace.open_tax("to-settle", "2026")
    user.pick(SHORT.name)

    def leave_it():
        user.expect("5,086.00 ₽ stays not withheld")
        user.click("Leave it")
        assert user.complaint("reason")
        user.submit("Leave it", {"reason": "Сообщено в налоговую"})()

    user.menu("Actions", "Leave the difference…", leave_it)
    user.start()
    desk = office.desk = user.desk
    assert to_settle(desk) == {"tax-in-excess": 15_259}
    figures, checks = tax_filings.six_ndfl_reports(desk, Quarter(2026, 4), whole=False)
    assert sum(row[5] for row in figures.rows if row[3] == "170") == 5086
    assert (checks.rows[-1][1], SHORT.name in checks.rows[-1][2]) == ("Differs from the tax due", True)
    user.window.workspace.open_holder(office.holder_id(SHORT))
    user.expect("Non-resident individual\nTax due: 8,976.00 ₽\nNot withheld: 5,086.00 ₽\nLeft because: Сообщено")

    user.window.workspace.open_tax("to-settle", "2026")
    user.click("Settle all…", lambda: user.click("Cancel") if len(user.rows()) == 2 else None)
    user.pick("Сообщено")
    user.menu("Actions", "Put it back on Today")
    assert to_settle(desk)["tax-not-withheld"] == 5086
    user.window.workspace.open_holder(office.holder_id(SHORT))
    user.click("Leave it…", user.submit("Leave it", {"reason": "made up"}))
    assert "tax-not-withheld" not in to_settle(desk)
    office.list(OVER, OVER_TOO, SHORT._replace(quantity=500), B._replace(quantity=6500))
    office.approve()
    # 14,960 bears 4,488 at 30%, and the 3,890 that was withheld stands.
    assert to_settle(desk)["tax-not-withheld"] == 4488 - 3890


def test_a_request_for_the_refund_is_recorded_from_its_row(user):
    mislisted(user.desk)
    user.window.workspace.open_tax("to-settle", "2026")
    user.pick(OVER.name)
    user.menu("Actions", "Request for a refund of tax…", user.submit("Save", {"day": "18.12.2026"}))
    duties = agenda.duties_between(user.desk, day("2027-01-01"), day("2027-12-31"))
    assert [(duty.date, duty.amount) for duty in duties if duty.kind == "tax-refund"] == [(day("2027-03-18"), 5086)]


def test_one_who_may_have_become_resident_is_not_refunded_among_others(desk):
    office = mislisted(desk)
    newcomer = person(914, "Примерова Анна Сергеевна", 1000, "foreign-person")
    for series, line in (("02", newcomer), ("03", newcomer._replace(quantity=10, tax_status="resident-person"))):
        Office(desk, (line,), tax_agent=True, series=series, quantity=line.quantity).pay()
    ids = [office.holder_id(who) for who in (OVER, newcomer)]
    lines, apart = plan_for(desk, ids, 2026)
    assert ([item.tax for item in lines], apart) == ([-5086], ids[1:])


def test_what_has_changed_since_it_was_shown_is_neither_settled_nor_left(desk):
    office = mislisted(desk)
    shown, lines = differences(desk), plan_for(desk, map(office.holder_id, PEOPLE), 2026).lines
    settle_tax(desk, office.holder_id(OVER), 2026)
    with pytest.raises(ChangedMeanwhile):
        settle_several(desk, 2026, lines)
    with pytest.raises(ChangedMeanwhile):
        leave(desk, shown, "made up")
    with pytest.raises(InputError, match="cannot be ticked off"):
        agenda.mark_done(
            desk, [duty for duty, _state in agenda.to_do(desk) if duty.kind == "tax-in-excess"], desk.today
        )
    office.set_account(OVER_TOO, 77)
    save_settings(desk, replace(US, four_eyes=True))
    with pytest.raises(InputError, match="a colleague must approve"):
        settle_several(desk, 2026, plan_for(desk, map(office.holder_id, PEOPLE), 2026).lines)
    assert to_settle(desk) == {"tax-in-excess": 10_173, "tax-not-withheld": 5086}
