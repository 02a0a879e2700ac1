"""Gathers what the accountant's reports need from the whole book."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.ledger.accounts import excess_tax
from bondoffice.core.ledger.approval import ApprovedRegister
from bondoffice.core.ledger.corrections import added_up
from bondoffice.core.ledger.postings import postings
from bondoffice.core.ledger.register import Register
from bondoffice.core.ledger.transfers import RECORDED
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.banking import Banking
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.tax.rates import TAXES
from bondoffice.i18n import N_, _, ngettext
from bondoffice.progress import collector_paused, tracked
from bondoffice.reports.accounts import accounting as reports
from bondoffice.reports.accounts.accounting import MoneyMoved, Unsettled
from bondoffice.reports.accounts.cash import CashLine, cash_by_day_report, cash_by_month_report
from bondoffice.reports.common.model import Report
from bondoffice.reports.common.states import account_tag, standing_tag
from bondoffice.reports.payments.register import register_report
from bondoffice.reports.tax.tax_year import tax_lines_report
from bondoffice.services.bank.statements import exceptions
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.book.settings import settings
from bondoffice.services.holders.holder_accounts import redirections
from bondoffice.services.ledger import holds, ledger
from bondoffice.services.ledger.cash import cash_lines, is_our_money, tax_line
from bondoffice.services.ledger.coverage import NeedsList, Query, always, issues_in, partial_warning, standings_in
from bondoffice.services.tax.tax_duties import assumed_codes, withholds_anything
from bondoffice.services.tax.tax_year import lines_between


def _registers(desk: Desk, query: Query) -> list[ApprovedRegister]:
    every = (item for issue in issues_in(desk, query) for item in ledger.active_registers(desk, issue.id))
    return sorted((item for item in every if query.covers(item.frozen.pay_on)), key=lambda item: item.frozen.pay_on)


@reads_book
def approved_report(desk: Desk, approved: ApprovedRegister) -> tuple[Register, Report]:
    entitlements = ledger.lines_of(desk, approved)
    lines = holds.marked_lines(entitlements, holds.held(desk, approved.obligation_id))
    terms = approved.frozen.terms
    if terms.issuer_inn:
        lines = [
            line._replace(holder=line.holder._replace(own=True))
            if line.holder.inn == terms.issuer_inn and not line.gross
            else line
            for line in lines
        ]
    register = Register(approved.payment, lines, approved.frozen.inputs.withheld, approved.kind != "first")
    report = register_report(desk.issue(approved.issue_id), register, settings(desk, Profile), approved)
    facts = [*report.facts, *_corrected_later(desk, approved)]
    notes = [*report.notes, *redirections(desk, entitlements, approved.obligation_id)]
    return register, replace(report, facts=facts, notes=notes)


def _corrected_later(desk: Desk, approved: ApprovedRegister) -> list[tuple[str, str]]:
    standing = ledger.active_registers(desk, approved.issue_id, approved.payment.key)
    days = [datetime.fromisoformat(item.approved_at).date() for item in standing if item.id > approved.id]
    if approved.cancelled or not days:
        return []
    text = _("Read it together with its corrections, approved on {days}")
    return [(_("Warning"), text.format(days=", ".join(map(wording.day, dict.fromkeys(days)))))]


@reads_book
def whole_report(desk: Desk, registers: Sequence[ApprovedRegister]) -> tuple[Register, Report]:
    """A payment's registers added together. It was never approved as such, so it is not for signing."""
    first, latest = registers[0], registers[-1]
    every = [item for register in registers for item in ledger.lines_of(desk, register)]
    marked = holds.marked_lines(every, holds.held(desk, first.obligation_id))
    lines = added_up([item._replace(line=line) for item, line in zip(every, marked, strict=True)])
    register = Register(latest.payment, lines, latest.frozen.inputs.withheld)
    as_one = replace(latest, frozen=replace(latest.frozen, pay_on=first.frozen.pay_on))
    report = register_report(desk.issue(first.issue_id), register, None, as_one)
    return register, replace(report, title=_("Register with all corrections"), signatures=())


def _moved(desk: Desk, query: Query) -> Iterator[MoneyMoved]:
    standings, first, last = standings_in(desk, query), query.first, query.last
    for issue, standing in tracked(standings, len(standings), 1):
        payment, record, ours = standing.payment, standing.record, is_our_money(issue, standing.payment)
        days = [item.frozen.pay_on for item in record.registers if item.already_paid]
        if any(map(query.covers, (*days, *(movement.day for movement in record.summary.movements)))):
            transfers = ledger.transfers_in(desk, issue, payment.key)
            within = [item for item in transfers if first <= item.day <= last and (ours or item.kind not in RECORDED)]
            yield MoneyMoved(issue, payment.title, within)


def _postings(desk: Desk, query: Query) -> Report:
    accounts, issues = settings(desk, Banking).ledger, issues_in(desk, query)
    found = [
        (issue, posting)
        for issue in tracked(issues, len(issues), 10)
        for posting in postings(issue, ledger.standings_of(desk, issue), accounts, query.first, query.last)
    ]
    report = reports.postings_report(found, accounts.expense)
    if any(item.already_paid and item.frozen.terms.role != "issuer" for item in _registers(desk, query)):
        note = _("Money that is recorded as already paid was posted before the book, and is not posted again.")
        report = replace(report, notes=[*report.notes, note])
    if count := sum(match.verdict == "unmatched" and query.covers(match.line.day) for match in exceptions(desk)):
        text = ngettext(
            "{n} statement line is not matched, and so not posted.",
            "{n} statement lines are not matched, and so not posted.",
            count,
        )
        return replace(report, facts=[*report.facts, (_("Warning"), text)])
    return report


def _paid(desk: Desk, query: Query) -> Report:
    report = reports.paid_report(_moved(desk, query))
    if any(item.already_paid and item.tax for item in _registers(desk, query)):
        return replace(report, notes=[_("The tax on what is recorded as already paid was remitted before the book.")])
    return report


def _tax(desk: Desk, query: Query) -> Report:
    report = tax_lines_report(lines_between(desk, query.first, query.last, query.issue_id))
    taxed = {item.issue_id for item in _registers(desk, query) if item.personal_tax}
    return replace(report, notes=[*report.notes, *assumed_codes(map(desk.issue, sorted(taxed)))])


def _unsettled(desk: Desk, query: Query) -> Iterator[Unsettled]:
    for issue, standing in standings_in(desk, query):
        payment, record = standing.payment, standing.record
        about, rest = (payment.payment_date, issue, payment.title), standing.left
        if record.summary.unpaid or record.summary.overpaid:
            found = ledger.ledger_of(desk, issue, payment.key)
            taxes = excess_tax(found.facts, found.accounts)
            for account in (a for a in found.accounts if a.unpaid or a.overpaid):
                tax = taxes.get(account.ref.holder_id, ZERO)
                yield Unsettled(
                    *about, account.holder.name, account.unpaid, account_tag(account), account.overpaid, tax
                )
                rest -= account.unpaid
        if (
            (rest or standing.unapproved)
            and is_our_money(issue, payment)
            and (record.registers or payment.payment_date <= desk.today)
        ):
            # A fall in the sum is an overpayment only as far as the money has gone.
            unsent = record.summary.unpaid + (ZERO if record.summary.paid else record.summary.tax)
            overpaid = max(-standing.unapproved - unsent, ZERO)
            yield Unsettled(*about, "", rest, standing_tag(standing), overpaid)
    ids, owed = {issue.id for issue in issues_in(desk, query)}, ledger.tax_owed(desk)
    for debt in (debt for debt in owed.debts if debt.left and debt.register.issue_id in ids):
        line = tax_line(desk, debt)
        yield Unsettled(debt.due, line.issue, debt.register.payment.title, _(TAXES[debt.kind]), debt.left, line.status)


def _is_anothers(issue: Issue, _payment: Payment) -> bool:
    return issue.terms.role != "issuer"


class ReportKind(NamedTuple):
    title: str
    make: Callable[[Desk, Query], Report]
    needs_list: NeedsList | None = None


def _cash(desk: Desk, query: Query) -> list[CashLine]:
    return cash_lines(desk, issues_in(desk, query), query.first, query.last)


REPORTS: dict[str, ReportKind] = {
    "cash-days": ReportKind(N_("Cash needed by day"), lambda desk, query: cash_by_day_report(_cash(desk, query))),
    "cash-months": ReportKind(N_("Cash needed by month"), lambda desk, query: cash_by_month_report(_cash(desk, query))),
    "paid": ReportKind(N_("Payments made"), _paid, always),
    "postings": ReportKind(N_("Accruals and postings"), _postings, _is_anothers),
    "tax": ReportKind(N_("Tax withheld by holder"), _tax, Issue.withholds),
    "unpaid": ReportKind(
        N_("Unpaid and overpaid"), lambda desk, query: reports.unpaid_report(list(_unsettled(desk, query)), desk.today)
    ),
}


def reports_of(desk: Desk) -> dict[str, ReportKind]:
    return {name: kind for name, kind in REPORTS.items() if name != "tax" or withholds_anything(desk)}


@reads_book
def make_report(desk: Desk, name: str, query: Query) -> Report:
    with collector_paused():
        report, profile = REPORTS[name].make(desk, query), settings(desk, Profile)
    dates = wording.day(desk.today) if name == "unpaid" else wording.span(query.first, query.last)
    facts = [(_("Organisation"), profile.name)] if profile.name else []
    if name != "unpaid":
        facts.append((_("Dates"), dates))
    facts.append((_("Issue"), desk.issue(query.issue_id).terms.name if query.issue_id else _("All issues")))
    facts += report.facts
    if needs_list := REPORTS[name].needs_list:
        facts += partial_warning(desk, query, needs_list)
    return replace(report, facts=facts, subject=dates, signatures=[(_("Prepared by"), "")])


@reads_book
def accountants_pack(desk: Desk, query: Query) -> list[Report]:
    """Everything for the dates in one workbook: the reports, then each approved register."""
    names = ("paid", "postings", "cash-days", "tax", "unpaid")
    pack = [make_report(desk, name, query) for name in names if name in reports_of(desk)]
    for item in _registers(desk, query):
        _register, report = approved_report(desk, item)
        terms = item.frozen.terms
        # A sheet's name has 31 letters, two of them kept for a repeat, so the issuer's name gives way to the series.
        day, tail = f"{item.frozen.pay_on:%d.%m}", terms.series + ("" if item.kind == "first" else f" {_('corr.')}")
        issuer, room = terms.short_name.removesuffix(terms.series).strip(), max(27 - len(day + tail), 5)
        if len(issuer) > room:
            issuer = re.sub(r"[ -][^ -]*$", "", issuer[: room + 1])[:room]
        pack.append(replace(report, tab=f"{day} {issuer} {tail}"))
    return pack
