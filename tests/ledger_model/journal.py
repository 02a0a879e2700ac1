"""What must hold of any book's journal, whatever has happened to it."""

from collections import Counter
from datetime import date

from bondoffice.core.accounts.turnover import Slice
from bondoffice.services.accounts import accounting, journal_reports
from bondoffice.services.accounts.debts import debts_on
from bondoffice.services.accounts.turnover import by_account

LONG_AGO = date(2025, 1, 1)


def some(sums):
    return {key: value for key, value in sums.items() if value}


def balances_on(desk, day, **whose):
    """Debit less credit, by account."""
    return Counter({name: own.closing for name, own in by_account(desk, Slice(LONG_AGO, day, **whose)).items()})


def postings_balance(desk, day):
    ends = balances_on(desk, day)
    assert sum(ends.values()) == 0, f"the postings do not balance on {day}: {ends}"
    return ends


def every_kopeck_is_named(desk, day):
    """The printed items lead from the statements' balance to the book's."""
    level = None
    report = accounting.REPORTS["agreement"].make(desk, accounting.Query(day, day))
    for account, what, _day, amount, status in report.rows:
        if account:
            level = amount
        elif level is not None and what != "By the book":
            level += amount or 0
        elif level is not None:
            assert level == amount, f"on {day} the items lead to {level}, and the book has {amount} ({status})"


def closed_figures(desk, last):
    """What an accountant has printed of the days through that one."""
    part = Slice(LONG_AGO, last)
    sheet = by_account(desk, part)
    cards = {name: journal_reports.card(desk, part._replace(account=name)).rows for name in sheet}
    lines = sorted(map(str, journal_reports.postings(desk, part, by_line=True).rows))
    # A payment with no register is a reminder, and is in no account.
    debts = sorted(debt[:5] for debt in debts_on(desk, part) if debt.account)
    return {"turnover": sheet, "cards": cards, "postings": lines, "debts": debts}


def closed_days_are_unchanged(desk, last, printed):
    for page, now in closed_figures(desk, last).items():
        assert now == printed[page], f"a closed period has changed: {page} through {last}\n{printed[page]}\n{now}"
