"""The book as `bondoffice.api.open_book` gives it: a thin layer over the services that the window calls."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import Concatenate, ParamSpec, Self, TypeVar

from bondoffice.core.accounts.turnover import Slice
from bondoffice.core.common.decoding import decode
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, Problem, errors, located, warning
from bondoffice.core.ledger.funding import Share
from bondoffice.core.ledger.register import reconcile
from bondoffice.core.ledger.statements import Verdict
from bondoffice.core.life.deals import DealKind
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import coupon_key
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holds import hold_for
from bondoffice.core.parties.own_details import BankAccount, Counterparty, PartyKind, Profile, Signatory
from bondoffice.core.parties.payees import Payee
from bondoffice.core.schedule.periods import Schedule
from bondoffice.core.tax.deadlines import HalfMonth
from bondoffice.core.terms.validation import check_terms
from bondoffice.core.treasury.outlook import Scenario
from bondoffice.i18n import _
from bondoffice.readers.issue_file import read_issue
from bondoffice.readers.lists import HOLDERS
from bondoffice.readers.lists.kinds.issues import ISSUES
from bondoffice.readers.lists.model import IssueMark
from bondoffice.readers.lists.reader import placed
from bondoffice.readers.lists.table.issue_marks import mark_of
from bondoffice.readers.lists.table.sections import stated_day
from bondoffice.services.accounts import agreement, returns
from bondoffice.services.accounts.closing import close_period
from bondoffice.services.accounts.turnover import by_account
from bondoffice.services.approval import approval
from bondoffice.services.approval.settle_tax import may_have_become_resident, settle_tax
from bondoffice.services.bank import hand_marks, matching_by_hand, orders, statements
from bondoffice.services.bank.before_money_leaves import Evidence
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.list_layouts import load_unattended
from bondoffice.services.book.settings import save_settings, settings
from bondoffice.services.commands.answers import about
from bondoffice.services.commands.api_records import (
    AccountTurnover,
    Days,
    ExportedOrder,
    IssueBudget,
    IssueInBook,
    IssuePosition,
    PublicVerdict,
    Reconciled,
    StatementLine,
    WaitingLine,
)
from bondoffice.services.commands.public import public_methods, public_schedule, warn
from bondoffice.services.holders import holder_accounts
from bondoffice.services.issues import operations
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.issues.moving_in import import_issues, likely_servicing, problems_in_the_book
from bondoffice.services.ledger import holds, issuers_money, ledger, money_in
from bondoffice.services.ledger.balances import Balance, balances
from bondoffice.services.ledger.holder_lists import save_list
from bondoffice.services.tax import tax_filings
from bondoffice.services.tax.tax_year import HoldersTax, holders_tax
from bondoffice.services.treasury import loans
from bondoffice.services.upkeep import book_check

P = ParamSpec("P")
T = TypeVar("T")
File = str | PathLike[str]
_VERDICTS: dict[Verdict, PublicVerdict] = {
    "paid": "paid",
    "money-in": "paid",
    "deal": "paid",
    "returned": "returned",
    "refund": "returned",
    "known": "known",
    "set-aside": "known",
    "struck": "known",
    "other": "unmatched",
    "paid-twice": "paid-twice",
    "unmatched": "unmatched",
}


def _one_action(method: Callable[Concatenate["OpenBook", P], T]) -> Callable[Concatenate["OpenBook", P], T]:
    """It reads and writes in one transaction. Its doubts are raised afterwards, so that they can undo nothing."""

    @wraps(method)
    def in_transaction(book: "OpenBook", /, *arguments: P.args, **options: P.kwargs) -> T:
        book._doubts = []
        with book._book.changing():
            result = method(book, *arguments, **options)
        warn(book._doubts)
        return result

    return in_transaction


@public_methods
class OpenBook:
    def __init__(self, path: File, today: date | None = None) -> None:
        self._desk = Desk(Path(path), today or date.today())
        self._closed = False
        self._doubts: list[Problem | str] = []
        self._back_up()
        warn(filter(None, [self._desk.book.read_only]))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            try:
                self._back_up(closing=True)
            finally:
                self._desk.close()

    def _back_up(self, *, closing: bool = False) -> None:
        try:
            self._desk.back_up_daily(closing=closing)
        except InputError as error:
            warn([_("Today's backup could not be made.") + f" {error}"])

    @property
    def _book(self) -> Desk:
        if self._closed:
            raise InputError(_("The book is closed. Open it again."))
        self._desk.catch_up()
        return self._desk

    def _issue(self, issue_id: int) -> Issue:
        if found := next((issue for issue in self._book.issues() if issue.id == issue_id), None):
            return found
        raise InputError(_("The book has no issue {number}. Use an id that issues() gives.", number=issue_id))

    def _payment(self, issue: Issue, coupon: int) -> Payment:
        found = (payment for payment in ledger.payments_of(self._book, issue) if payment.key == coupon_key(coupon))
        return next(found, None) or issue.payment(coupon_key(issue.schedule.period(coupon).number))

    @_one_action
    def set_details(
        self,
        *,
        name: str,
        inn: str,
        kpp: str,
        account: str,
        bic: str,
        bank: str = "",
        corr_account: str = "",
        tax_office: str = "",
        oktmo: str = "",
        signer: str = "",
    ) -> None:
        """Our own details. The account becomes the one that orders go from; any others are kept."""
        old = settings(self._book, Profile)
        accounts = (BankAccount(account, bic, bank, corr_account), *(a for a in old.accounts if a.account != account))
        signatories = old.signatories
        if signer:
            first, *others = signatories or (Signatory("Руководитель"),)
            signatories = (replace(first, name=signer), *others)
        new = replace(old, name=name, inn=inn, kpp=kpp, accounts=accounts, signatories=signatories)
        save_settings(self._book, replace(new, tax_office=tax_office or old.tax_office, oktmo=oktmo or old.oktmo))

    @_one_action
    def _set_counterparty(self, kind: PartyKind, payee: Payee) -> None:
        """In place of the first of its kind."""
        profile, new = settings(self._book, Profile), Counterparty(kind, payee)
        old = next((item for item in profile.counterparties if item.kind == kind), None)
        counterparties = [new if item is old else item for item in profile.counterparties] + ([] if old else [new])
        save_settings(self._book, replace(profile, counterparties=tuple(counterparties)))

    def set_depository(
        self, *, name: str, inn: str, kpp: str, account: str, bic: str, bank: str = "", corr_account: str = ""
    ) -> None:
        self._set_counterparty("depository", Payee(name, inn, kpp, account, bic, bank, corr_account))

    def set_paying_agent(
        self, *, name: str, inn: str, kpp: str, account: str, bic: str, bank: str = "", corr_account: str = ""
    ) -> None:
        self._set_counterparty("paying-agent", Payee(name, inn, kpp, account, bic, bank, corr_account))

    def save_issue(self, file: File, issue: int | None = None) -> int:
        terms = read_issue(Path(file))
        with about(file):
            issue_id = save_issue(self._book, terms, None if issue is None else self._issue(issue).id)
        warn(located(problem, file) for problem in check_terms(terms))
        return issue_id

    def import_issues(
        self, file: File, *, issuer: str | None = None, lag: int | str | None = None, confirm: bool = False
    ) -> list[int]:
        """All or none, in the book's usual role. `issuer` and `lag` are for the rows that have none."""
        reading = load_unattended(self._book, Path(file), ISSUES, IssueMark(), issuer=issuer, lag=lag)
        problems = placed(problems_in_the_book(self._book, reading.records, reading.rows), reading.layout)
        if stops := errors(problems) if confirm else [replace(problem, severity="error") for problem in problems]:
            raise InputError(*stops).within(file)
        ids = import_issues(self._book, reading.records, likely_servicing(self._book, reading.records))
        warn(located(problem, file) for problem in (*reading.problems, *problems))
        return ids

    def issues(self) -> list[IssueInBook]:
        return [IssueInBook(i.id, i.terms.issuer, i.terms.series, i.terms.isin) for i in self._book.issues()]

    def schedule(self, issue: int) -> Schedule:
        return public_schedule(self._issue(issue).schedule)

    def load_list(self, issue: int, coupon: int, file: File) -> None:
        found = self._issue(issue)
        payment, reading = (
            self._payment(found, coupon),
            load_unattended(self._book, Path(file), HOLDERS, mark_of(found.terms)),
        )
        with about(file):
            if not found.needs_list(payment):
                raise InputError(_("This payment takes no holder list."))
            save_list(self._book, found, payment, reading.records, Path(file).name, stated_day(reading))
        warn(located(problem, file) for problem in (*reading.problems, *reconcile(found, payment, reading.records)))

    @_one_action
    def approve(
        self, issue: int, coupon: int, *, pay_on: date | None = None, already_paid: bool = False, confirm: bool = False
    ) -> None:
        desk, found = self._book, self._issue(issue)
        payment = self._payment(found, coupon)
        standing = ledger.standing_of(desk, found, payment)
        if standing.is_paid and any(register.frozen.by_statement for register in standing.record.registers):
            self._doubts.extend(
                [_("The bank statement shows that this is already paid, so there is nothing to approve.")]
            )
            return
        preview = approval.approve(desk, issue, payment.key, pay_on, already_paid=already_paid, confirm=confirm)
        self._doubts.extend(preview.problems)
        if not (already_paid or preview.settled):
            self._doubts.extend(Evidence(desk, found, ledger.standing_of(desk, found, payment)).approval_notes(preview))

    @_one_action
    def export_orders(self, file: File, on: date) -> list[ExportedOrder]:
        desk = self._book
        ready = [item for item in orders.ready_to_send(desk) if item.standing.record.summary.ready]
        going = [item for item in ready if not item.stopped]
        doubts = [*orders.stops_of(ready), *orders.ticks_of(going, with_tax=False), *orders.notes_of(going, on)]
        sent = orders.export_orders(desk, orders.usual_options(desk, on), Path(file)) if ready else []
        self._doubts.extend(doubts)
        return [ExportedOrder(order.number or 0, order.payee.account, order.amount, order.payee.name) for order in sent]

    def load_statement(self, file: File) -> list[StatementLine]:
        loaded = statements.load_statement(self._book, Path(file))
        warn(loaded.warnings)
        return [
            StatementLine(_VERDICTS[verdict], line.day, line.debit, line.amount, line.number, line.party.account)
            for line, verdict, _order, _note in loaded.matches
        ]

    def unmatched(self) -> list[WaitingLine]:
        lines = (match.line for match in statements.exceptions(self._book) if match.verdict == "unmatched")
        return [
            WaitingLine(i.id, i.day, i.debit, i.amount, i.number, i.party.account, i.party.name, i.purpose)
            for i in lines
        ]

    @_one_action
    def match(self, line: int, number: int) -> None:
        matching_by_hand.match_to_order(self._book, line, hand_marks.order_numbered(self._book, number).id)

    def set_aside(self, line: int, reason: str) -> None:
        matching_by_hand.set_aside(self._book, [line], reason)

    @_one_action
    def record_funding(self, issue: int, coupon: int, amount: Decimal, on: date) -> None:
        found = self._issue(issue)
        money_in.record_money_in(self._book, found, self._payment(found, coupon), on, amount)

    @_one_action
    def match_funding(self, line: int, issue: int, coupon: int | None = None, reason: str = "") -> None:
        found = self._issue(issue)
        if coupon is None:
            matching_by_hand.match_to_issuer(self._book, line, found.issuer_id, [], reason)
        else:
            matching_by_hand.match_as_money_in(self._book, line, found, self._payment(found, coupon), reason)

    def unassigned(self, issue: int) -> Decimal:
        return issuers_money.unassigned(self._book, self._issue(issue).issuer_id)

    @_one_action
    def assign(self, issue: int, coupon: int, amount: Decimal) -> None:
        found = self._issue(issue)
        payment = self._payment(found, coupon)
        shares = issuers_money.shares_for(self._book, found, payment, amount)
        if not shares or total(item.amount for item in shares) != amount:
            shares = [Share(found.id, payment.key, amount)]  # which is refused, with the reason
        issuers_money.assign(self._book, found.issuer_id, shares)

    @_one_action
    def unassign(self, issue: int, coupon: int, amount: Decimal, reason: str) -> None:
        found = self._issue(issue)
        issuers_money.unassign(self._book, found, self._payment(found, coupon), amount, reason)

    @_one_action
    def charge_fee(self, issue: int, amount: Decimal, on: date, note: str = "") -> int:
        return issuers_money.charge_fee(self._book, self._issue(issue).issuer_id, on, amount, note)

    @_one_action
    def take_back_fee(self, issue: int, fee: int, reason: str) -> None:
        issuers_money.take_back_fee(self._book, self._issue(issue).issuer_id, fee, reason)

    @_one_action
    def return_unassigned(self, issue: int, amount: Decimal, file: File, on: date) -> ExportedOrder:
        options = replace(orders.usual_options(self._book, on), purpose="")
        issuer_id = self._issue(issue).issuer_id
        order = returns.return_to_issuer(self._book, issuer_id, returns.Returnable(amount), options, Path(file))
        return ExportedOrder(order.number or 0, order.payee.account, order.amount, order.payee.name)

    @_one_action
    def hold(self, inn: str, reason: str) -> None:
        holder_id = holder_accounts.holder_with_inn(self._book, inn)
        holds.hold(self._book, holder_id, hold_for(reason))
        self._doubts.extend(filter(None, [holder_accounts.with_the_bank(self._book, holder_id)]))

    @_one_action
    def release(self, inn: str, reason: str) -> None:
        holds.release(self._book, holder_id := holder_accounts.holder_with_inn(self._book, inn), reason)
        self._doubts.extend(filter(None, [holds.held(self._book).get(holder_id)]))  # it may wait for a colleague

    @_one_action
    def mark_paid(self, number: int, on: date) -> None:
        hand_marks.mark_paid(self._book, [hand_marks.order_numbered(self._book, number).id], on)

    @_one_action
    def mark_returned(self, number: int, on: date, reason: str) -> None:
        hand_marks.mark_returned(self._book, hand_marks.order_numbered(self._book, number).id, on, reason)

    @_one_action
    def set_account(self, inn: str, *, account: str, bic: str, bank: str = "", corr_account: str = "") -> None:
        holder_id = holder_accounts.holder_with_inn(self._book, inn)
        if doubt := holder_accounts.shared_account_doubt(self._book, holder_id, account):
            raise InputError(doubt + " " + _("Check the number. If it is right, enter it in the window."))
        holder_accounts.set_account(self._book, holder_id, BankAccount(account, bic, bank, corr_account))

    def balances(self, issue: int | None = None) -> list[Balance]:
        return balances(self._book, self._book.issues() if issue is None else [self._issue(issue)])

    def turnover(self, first: date, last: date, issue: int | None = None) -> list[AccountTurnover]:
        if last < first:
            raise InputError(_("The last day is before the first."))
        part = Slice(first, last, issue_id=None if issue is None else self._issue(issue).id)
        return [AccountTurnover(name, *own, own.closing) for name, own in by_account(self._book, part).items()]

    def reconcile(self, day: date) -> list[Reconciled]:
        found = agreement.reconcile(self._book, day)
        return [Reconciled(i.account, i.bank, i.book, [Days(gap.first, gap.last) for gap in i.gaps]) for i in found]

    @_one_action
    def close_period(self, through: date) -> None:
        self._doubts.extend(map(warning, close_period(self._book, through)))

    @_one_action
    def record_deal(self, issue: int, day: date, kind: DealKind, bonds: int, price: Decimal) -> None:
        deal = decode(loans.DEALS[kind], {"day": day, "bonds": bonds, "price": price})
        self._doubts.extend(operations.propose(self._book, self._issue(issue).id, deal).warnings)
        operations.record(self._book, issue, deal)

    def position(self, day: date) -> list[IssuePosition]:
        return [
            IssuePosition(loan.issue.id, payable, *position, loan.issue.terms.currency)
            for loan, position, payable in loans.positions(self._book, day)
        ]

    def budget(self, first: date, last: date, key_rate: Mapping[date, Decimal] | None = None) -> list[IssueBudget]:
        path = [{"day": day, "rate": rate} for day, rate in (key_rate or {}).items()]
        found = loans.budgets(self._book, first, last, decode(Scenario, {"path": path}) if path else None)
        return [IssueBudget(loan.issue.id, *budget, loan.issue.terms.currency) for loan, budget in found]

    def tax_year(self, year: int) -> list[HoldersTax]:
        return holders_tax(self._book, year)

    @_one_action
    def settle_tax(self, inn: str, year: int) -> None:
        holder_id = holder_accounts.holder_with_inn(self._book, inn)
        self._doubts.extend(filter(None, [may_have_become_resident(self._book, holder_id, year)]))
        settle_tax(self._book, holder_id, year)

    @_one_action
    def tax_notice(self, day: date, folder: File) -> Path:
        half = HalfMonth.of(day)
        doubts = tax_filings.notice_doubts(self._book, half)
        path = tax_filings.write_notice(self._book, half, Path(folder))
        self._doubts.extend(doubts)
        return path

    def check(self) -> list[str]:
        found = book_check.checks(self._book)
        return [": ".join(filter(None, (item.issue, item.what, fault))) for item in found for fault in item.faults]
