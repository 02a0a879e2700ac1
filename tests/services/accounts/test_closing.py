from contextlib import closing

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.services.accounts.agreement import reconcile
from bondoffice.services.accounts.closing import close_period, not_in_order, reopen
from bondoffice.services.bank import hand_marks
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger.coverage import Query
from bondoffice.services.ledger.journal import closed_through
from bondoffice.services.upkeep import book_check
from tests import agent
from tests.office import DUE, Office, credit, debit
from tests.support import day

SEPTEMBER, OCTOBER = Query(*agent.SEPTEMBER), Query(*agent.OCTOBER)


def figures(office, query=SEPTEMBER):
    assert not any(item.faults and not item.doubt for item in book_check.checks(office.desk))
    return [office.report(name, query).rows for name in ("turnover", "postings-by-line", "paid", "debts")]


def restarted(office):
    office.desk.close()
    office.desk = Desk(office.desk.book.path, office.desk.today)
    return closing(office.desk)


def test_a_payment_learnt_after_closing_is_posted_in_october_until_september_is_reopened(desk):
    office = Office(desk, tax_agent=True)
    a, _b, _c = office.send()
    close_period(desk, SEPTEMBER.last)
    frozen = figures(office)
    office.load(debit(a))
    with restarted(office) as again:
        assert (closed_through(again), figures(office)) == (SEPTEMBER.last, frozen)
        assert office.posted(OCTOBER) == [(OCTOBER.first, "holders", "bank", 2603)]
        assert "(for 21.09.2026, which is closed)" in office.report("postings", OCTOBER).rows[0][2]
        assert [(row[0], row[8]) for row in office.report("tax", SEPTEMBER).rows] == [(DUE, 389), (DUE, 1167)]
        reopen(again, SEPTEMBER.first, "a late statement")
    with restarted(office) as again:
        assert (office.posted(OCTOBER), office.posted(SEPTEMBER)[-1]) == ([], (DUE, "holders", "bank", 2603))
        assert (closed_through(again), figures(office) == frozen) == (day("2026-08-31"), False)
        assert "a late statement" in str(again.history())


def test_a_closed_mark_that_the_bank_confirms_changes_no_month(desk):
    office = Office(desk)
    office.load(through="18.09.2026", balances=(29_920, 29_920))
    sent = office.send()
    hand_marks.mark_paid(desk, [order.id for order in sent], DUE)
    close_period(desk, SEPTEMBER.last)
    frozen = figures(office)
    office.load(*map(debit, sent), since="19.09.2026", through="31.10.2026", balances=(29_920, 0))
    assert (figures(office), office.posted(OCTOBER)) == (frozen, [])
    assert [row[3:5] for row in office.report("turnover", OCTOBER).rows] in ([], [(None, None)] * 2)
    for on in (SEPTEMBER.last, OCTOBER.last):
        assert [(i.bank, i.book, i.marks, i.learnt_later) for i in reconcile(desk, on)] == [(0, 0, [], [])]


def test_a_wrong_mark_in_a_closed_month_is_undone_in_the_next(desk):
    office = Office(desk)
    a, _b, _c = office.send()
    hand_marks.mark_paid(desk, [a.id], DUE)
    close_period(desk, SEPTEMBER.last)
    frozen = figures(office)
    hand_marks.take_back_marks(desk, [a.id], "made up")
    assert (figures(office), office.posted(OCTOBER)) == (frozen, [(OCTOBER.first, "holders", "bank", -2992)])
    assert office.closing("2026-10-01") == {"issuers": 29_920, "holders": -29_920}


def test_the_agreement_names_a_line_that_was_learnt_after_closing(desk):
    office = Office(desk)
    office.load(through="18.09.2026", balances=(0, 0))
    close_period(desk, SEPTEMBER.last)
    office.load(credit(700, "25.09.2026", "Аренда"), since="19.09.2026", through="01.10.2026", balances=(0, 700))
    assert [row[3] for row in office.report("agreement", SEPTEMBER).rows] == [700, -700, 0]
    assert [(item.bank, item.book) for item in reconcile(desk, OCTOBER.first)] == [(700, 700)]


def test_an_issuers_closed_accruals_outlive_a_corrected_rate(desk):
    office, summer = Office(desk, role="issuer"), Query(day("2026-06-01"), day("2026-08-31"))
    close_period(desk, summer.last)
    frozen = figures(office, summer)
    office.change("13")
    with restarted(office) as again:
        # By 31.08 a bond has earned 23.01 at 12% and 24.93 at 13%.
        assert figures(office, summer) == frozen
        assert [office.closing(on)["interest"] for on in ("2026-08-31", "2026-09-01")] == [-23_010, -24_930]
        reopen(again, day("2026-08-01"), "made up")
        # July's end stays at 12.82, and August takes the difference.
        assert [office.closing(on)["interest"] for on in ("2026-07-31", "2026-08-31")] == [-12_820, -24_930]
        assert office.posted(Query(SEPTEMBER.first, SEPTEMBER.first)) == []


def test_what_is_not_in_order_is_named_and_kept_in_the_history(desk):
    office = Office(desk)
    office.load(credit(5, "04.09.2026", "Купон"), through="18.09.2026", balances=(0, 5))
    assert not_in_order(desk, day("2026-09-03")) == []
    days, line, payment = doubts = not_in_order(desk, SEPTEMBER.last)
    assert ("no statement for 19.09.2026 – 30.09.2026" in days, line) == (True, "1 statement line is not matched.")
    assert "not approved" in payment and "Условный эмитент 01" in payment
    with pytest.raises(InputError):
        close_period(desk, SEPTEMBER.last, shown=[days])
    assert closed_through(desk) is None
    assert close_period(desk, SEPTEMBER.last, shown=doubts) == doubts
    assert line in str(desk.history())


def test_reopening_needs_a_closed_day_and_a_reason(desk):
    with pytest.raises(InputError, match="No period is closed"):
        reopen(desk, DUE, "made up")
    close_period(desk, SEPTEMBER.last)
    for since, reason, says in ((OCTOBER.first, "made up", "only through 30.09.2026"), (DUE, " ", "Fill this in")):
        with pytest.raises(InputError, match=says):
            reopen(desk, since, reason)
    assert closed_through(desk) == SEPTEMBER.last
