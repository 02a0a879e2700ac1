"""The reports on the debt. Each is in roubles for every issue, or in another currency for the issues in it."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from bondoffice.core.common.money import ZERO
from bondoffice.core.treasury.outlook import Scenario
from bondoffice.core.treasury.portfolio import Portfolio, portfolio
from bondoffice.progress import collector_paused, tracked
from bondoffice.reports.treasury.budget import Span, budget_report, scenario_report
from bondoffice.reports.treasury.figures import Explained
from bondoffice.reports.treasury.maturities import ladder_report, over_time_report
from bondoffice.reports.treasury.note import COMPARED, Books, Note, auditors_note
from bondoffice.reports.treasury.position import Owed, position_report
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.ledger import journal
from bondoffice.services.ledger.past import is_unconfirmed
from bondoffice.services.treasury.loans import loans, loans_on, own_issues, unpaid


def currencies(desk: Desk) -> list[str]:
    """Other than the rouble."""
    return sorted({issue.terms.currency for issue in own_issues(desk) if issue.terms.is_foreign})


@collector_paused()
@reads_book
def position(desk: Desk, day: date, currency: str = "RUB") -> Explained:
    own, owing = portfolio(loans_on(desk, day), currency, day), []
    for line in tracked(own.lines, len(own.lines), 20):
        found, due = line.loan.position(day), unpaid(desk, desk.issue(line.loan.known.id), day)
        if found.debt or due:
            unconfirmed = bool(due) and is_unconfirmed(desk, line.loan.issue.id, due[0][0].payment_date)
            owing.append(Owed(line, found, due, unconfirmed))
    return position_report(own, owing, day, desk.today)


@collector_paused()
@reads_book
def maturities(desk: Desk, day: date, currency: str = "RUB") -> tuple[Explained, Explained]:
    """The ladder, and the debt over time."""
    own = portfolio(loans_on(desk, day), currency, day)
    return ladder_report(own, day), over_time_report(own, day)


def _for_span(desk: Desk, span: Span, currency: str, scenario: Scenario | None = None) -> Portfolio:
    """One exchange rate for the whole span, so that its months add up to its years."""
    return portfolio(loans(desk, scenario), currency, min(span.last, desk.today))


@collector_paused()
@reads_book
def budget(desk: Desk, span: Span, currency: str = "RUB") -> Explained:
    return budget_report(_for_span(desk, span, currency), span)


@collector_paused()
@reads_book
def beside_base(desk: Desk, scenario: Scenario, span: Span, currency: str = "RUB") -> Explained:
    return scenario_report(_for_span(desk, span, currency), _for_span(desk, span, currency, scenario), scenario, span)


def _books(desk: Desk, year: int) -> Books:
    """From the very entries that the turnover sheet adds up."""
    foreign = {issue.id for issue in own_issues(desk) if issue.terms.is_foreign}
    found: dict[str, dict[int, Decimal]] = {item: defaultdict(lambda: ZERO) for item in COMPARED}
    for entry, amount, *_source in journal.entries(desk, date(year, 12, 31)):
        key = entry.whose.issue_id
        for account in ("debt", "interest") if entry.day.year <= year and key not in foreign else ():
            if sign := entry.sign(account):
                found[f"{account}.closing"][key] -= amount * sign
                if entry.day.year < year:
                    found[f"{account}.opening"][key] -= amount * sign
                elif entry.kind == "accrual":
                    found["interest.accrued"][key] -= amount * sign
    return found


@collector_paused()
@reads_book
def note(desk: Desk, year: int, currency: str = "RUB") -> Note:
    own = portfolio(loans_on(desk, date(year, 12, 31)), currency, date(year, 12, 31))
    return auditors_note(own, _books(desk, year) if currency == "RUB" else {}, year, desk.today)
