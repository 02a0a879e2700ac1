"""A refund of tax has a deadline of its own. All data is made up."""

from bondoffice.reports.accounts.cash import sums_of
from bondoffice.reports.duties.agenda import duty_tag
from bondoffice.services.duties import agenda
from bondoffice.services.duties.plan import plan_of
from bondoffice.services.ledger.cash import cash_lines
from tests.office import DUE, KEY, A, B, C
from tests.services.tax.test_to_recover import AWAY, SHORT, corrected


def shown(office):
    desk = office.desk
    (tag,) = (duty_tag(d, state) for d, state in agenda.to_do(desk) if (d.kind, d.subject) == ("payment", KEY))
    lines = cash_lines(desk, [office.issue], desk.today, desk.today)
    sums = sums_of([line for line in lines if line.duty.kind != "personal-tax"])
    return str(tag), sums.left, sums.arrears


def test_a_refund_does_not_make_its_coupon_overdue(desk):
    office = corrected(desk, AWAY, A, "2026-12-10")
    assert shown(office) == ("To send", SHORT, 0)
    office.export("2026-12-10")
    assert shown(office) == ("With the bank", SHORT, 0)


def test_income_that_is_late_beside_it_still_does(desk):
    office = corrected(desk, AWAY, A, "2026-12-10")
    office.list(A, B._replace(quantity=500), C._replace(quantity=400))
    office.approve()
    assert shown(office) == ("Overdue", SHORT, 2992 - 389)


def test_a_row_has_both_the_refund_and_what_is_late(desk):
    office = corrected(desk, AWAY, A, "2026-12-10")
    office.list(A, B._replace(quantity=500), C._replace(quantity=400))
    office.approve()
    (entry,) = (i for i in plan_of(desk, DUE, desk.today).entries if (i.duty.kind, i.duty.subject) == ("payment", KEY))
    assert entry.amount == SHORT + 2992 - 389
