"""Gathers what the accountant's reports need from the whole book."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.ledger.postings import Posting, postings
from bondoffice.core.ledger.runs import Run
from bondoffice.core.life.issue import Issue
from bondoffice.core.parties.banking import Banking
from bondoffice.core.parties.own_details import Profile
from bondoffice.i18n import N_, _
from bondoffice.progress import tracked
from bondoffice.reports import accounting as reports
from bondoffice.reports.model import Report
from bondoffice.reports.register import register_report
from bondoffice.services.desk import Desk
from bondoffice.services.registers import active_runs, frozen_register, is_settled_by_hand
from bondoffice.services.settings import settings
from bondoffice.store import runs, transfers


@dataclass(frozen=True)
class Query:
    first: date
    last: date
    issue_id: int | None = None
    holder: tuple[str, str] = ("", "")  # identity and name


def _issues(desk: Desk, query: Query) -> list[Issue]:
    return [desk.issue(query.issue_id)] if query.issue_id else desk.issues()


def _runs(desk: Desk, query: Query) -> list[Run]:
    every = (run for issue in _issues(desk, query) for run in active_runs(desk, issue.id))
    return [run for run in every if query.first <= run.frozen.pay_on <= query.last]


def payments_due(desk: Desk, query: Query) -> list[reports.Due]:
    return [
        (issue, payment)
        for issue in _issues(desk, query)
        for payment in issue.payments
        if payment.kind != "guarantee"
        and payment.payment_date >= query.first
        and query.first <= issue.funding_date(payment) <= query.last
    ]


def _moved(desk: Desk, query: Query) -> list[reports.Moved]:
    by_id = {run.id: run for issue in _issues(desk, query) for run in active_runs(desk, issue.id)}
    moves = transfers.money_moved(desk.book, query.first, query.last)
    return [(by_id[move[3].run_id], *move) for move in moves if move[3].run_id in by_id]


def _postings(desk: Desk, query: Query) -> Report:
    ledger, issues = settings(desk, Banking).ledger, _issues(desk, query)
    found: list[tuple[Issue, Posting]] = []
    for issue in tracked(issues, len(issues), 10):
        withheld: dict[str, Decimal] = defaultdict(Decimal)
        for run in active_runs(desk, issue.id):
            withheld[run.payment.key] += run.progress.personal_tax + run.progress.company_tax
        found += ((issue, posting) for posting in postings(issue, ledger, query.first, query.last, withheld))
    for run, day, amount, _note, transfer in _moved(desk, query):
        if transfer.kind != "holder":
            text = _("{payment}: tax paid", payment=run.payment.title)
            found.append((desk.issue(run.issue_id), Posting(day, text, ledger.tax, ledger.bank, amount)))
    for run in _runs(desk, query):
        if tax := run.progress.personal_tax + run.progress.company_tax:
            text = _("{payment}: tax withheld", payment=run.payment.title)
            found.append(
                (desk.issue(run.issue_id), Posting(run.frozen.pay_on, text, ledger.settlements, ledger.tax, tax))
            )
    return reports.postings_report(found, ledger.expense)


def _tax_by_holder(desk: Desk, query: Query) -> Report:
    taxed = [run for run in _runs(desk, query) if run.frozen.inputs.withheld]
    return reports.tax_by_holder_report(line for run in taxed for line in frozen_register(desk, run).lines)


def _statement(desk: Desk, query: Query) -> Report:
    wanted = {run.id: run for run in _runs(desk, query)}
    lines = [line for line in runs.lines_for(desk.book, query.holder[0]) if line[0] in wanted]
    paid = {t.id: t for t in transfers.by_ids(desk.book, [line[-1] for line in lines if line[-1]])}
    payments = [
        reports.HolderPayment(wanted[run_id], bonds, income, principal, tax, paid.get(transfer_id or 0))
        for run_id, bonds, income, principal, tax, transfer_id in lines
    ]
    return reports.holder_statement_report(query.holder[1], payments)


def _unpaid(desk: Desk, query: Query) -> Report:
    issues = _issues(desk, query)
    by_id = {run.id: run for issue in issues for run in active_runs(desk, issue.id)}
    owed = [(by_id[t.run_id], t) for t in transfers.unpaid(desk.book) if t.run_id in by_id]
    unregistered = [
        (issue, payment)
        for issue in issues
        for payment in issue.payments
        if payment.payment_date <= desk.today
        and issue.serviced(payment)
        and not (active_runs(desk, issue.id, payment.key) or is_settled_by_hand(desk, issue, payment))
    ]
    return reports.unpaid_report(owed, unregistered, desk.today)


REPORTS: dict[str, tuple[str, Callable[[Desk, Query], Report]]] = {
    "cash-days": (N_("Cash needed by day"), lambda desk, query: reports.cash_by_day_report(payments_due(desk, query))),
    "cash-months": (
        N_("Cash needed by month"),
        lambda desk, query: reports.cash_by_month_report(payments_due(desk, query)),
    ),
    "paid": (N_("Payments made"), lambda desk, query: reports.paid_report(_moved(desk, query))),
    "postings": (N_("Accruals and postings"), _postings),
    "tax-holders": (N_("Tax withheld by holder"), _tax_by_holder),
    "tax-dates": (
        N_("Tax withheld by due date"),
        lambda desk, query: reports.tax_by_due_date_report(_runs(desk, query), desk.reference.calendar),
    ),
    "holder": (N_("Holder's statement"), _statement),
    "unpaid": (N_("Unpaid amounts"), _unpaid),
}


def make_report(desk: Desk, name: str, query: Query) -> Report:
    report, profile = REPORTS[name][1](desk, query), settings(desk, Profile)
    dates = wording.day(desk.today) if name == "unpaid" else wording.span(query.first, query.last)
    facts = [(_("Organisation"), profile.name)] if profile.name else []
    if name != "unpaid":
        facts.append((_("Dates"), dates))
    facts.append((_("Issue"), desk.issue(query.issue_id).terms.name if query.issue_id else _("All issues")))
    return replace(report, facts=[*facts, *report.facts], subject=dates, signatures=[(_("Prepared by"), "")])


def accountants_pack(desk: Desk, query: Query) -> list[Report]:
    """Everything for the dates in one workbook: the reports, then each approved register."""
    names = ("paid", "postings", "cash-days", "tax-holders", "tax-dates", "unpaid")
    profile = settings(desk, Profile)
    registers = [
        replace(
            register_report(r.frozen.terms, frozen_register(desk, r), profile, r),
            tab=f"{r.frozen.pay_on:%d.%m} {r.frozen.terms.series} {r.payment.title}",
        )
        for r in _runs(desk, query)
    ]
    return [make_report(desk, name, query) for name in names] + registers


def known_holders(desk: Desk) -> list[tuple[str, str]]:
    return desk.memo("known-holders", lambda: sorted(runs.find_holders(desk.book), key=lambda item: item[1].casefold()))
