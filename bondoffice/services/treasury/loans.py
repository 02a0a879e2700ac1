"""The issues that we issued, as loans."""

from bisect import bisect_right
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from bondoffice.core.accounts.of_debt import due_postings
from bondoffice.core.accounts.postings import Posted, Posting
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, refuse_errors
from bondoffice.core.life import events as ev
from bondoffice.core.life.deals import DealKind
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.treasury.loan import Budget, Loan, Position
from bondoffice.core.treasury.outlook import (
    Scenario,
    affects,
    as_known_on,
    check_scenario,
    projected,
    published_by,
    supposing,
)
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.ledger import journal, ledger
from bondoffice.services.ledger.past import is_archived, settled_as, unmarked_from

DEALS: dict[DealKind, type[ev.Tranche | ev.OwnPurchase | ev.Resale]] = {
    "placed": ev.Tranche,
    "bought": ev.OwnPurchase,
    "resold": ev.Resale,
}


class LoanPosition(NamedTuple):
    """`payable` has fallen due and is not paid. It is in roubles, and the rest in the issue's currency."""

    loan: Loan
    position: Position
    payable: Decimal


def own_issues(desk: Desk) -> list[Issue]:
    return [issue for issue in desk.issues() if issue.terms.role == "issuer"]


def _base_case(issue: Issue) -> Loan:
    return Loan(projected(issue, issue.reference), issue)


def loans(desk: Desk, scenario: Scenario | None = None) -> list[Loan]:
    issues = own_issues(desk)
    base = [desk.memo("loan", partial(_base_case, issue), issue.id) for issue in tracked(issues, len(issues), 20)]
    if scenario is None:
        return base
    refuse_errors(check_scenario(scenario, desk.reference))
    reference = supposing(desk.reference, scenario)
    return [
        Loan(projected(issue, reference, scenario.unset_rate), issue) if affects(scenario, issue) else loan
        for issue, loan in zip(issues, base, strict=True)
    ]


def loans_on(desk: Desk, day: date) -> list[Loan]:
    """A closed day's are as they looked at its end."""

    def find() -> list[Loan]:
        reference, every = published_by(desk.reference, day), loans(desk)
        then = ((loan, as_known_on(loan.known, day, reference)) for loan in tracked(every, len(every), 20))
        return [loan if issue is loan.known else _base_case(issue) for loan, issue in then]

    return desk.memo(("loans-on", day), find) if day <= (journal.closed_through(desk) or date.min) else loans(desk)


def unpaid(desk: Desk, issue: Issue, day: date) -> list[tuple[Payment, Decimal]]:
    """What has fallen due and is not paid, in roubles. Only a payment with facts of its own needs its postings."""
    recorded, since = ledger.obligation_ids(desk, issue.id), ledger.open_from(desk, issue)
    ended, unmarked = bisect_right(issue.schedule.periods, day, key=lambda p: p.end), unmarked_from(desk, issue.id)
    owed, with_facts = [], []
    for payment in ledger.payments_of(desk, issue) if recorded or is_archived(desk, issue.id) else issue.payments:
        if payment.key in recorded or payment.key in issue.missed:
            with_facts.append(payment)
        elif payment.payment_date >= since and payment.kind != "guarantee":
            due = payment.payment_date <= day or (payment.to_all and payment.coupon <= ended)
            if due and (payment.payment_date >= unmarked or not settled_as(desk, issue, payment)):
                owed.append((payment, issue.cash(payment)))
    for standing in ledger.standings_among(desk, issue, with_facts):
        posted: list[Posting | Posted] = [*journal.of_payment(desk, issue.id, standing.payment.key)]
        posted += due_postings(issue, [standing], ledger.registers_of(desk, issue.id), (), day)
        paid = total(item.amount * item.entry.sign("holders") for item in posted if item.entry.own_day <= day)
        owed.append((standing.payment, -paid))
    return [(payment, amount) for payment, amount in owed if amount > 0 or (payment.income is None and payment.bonds)]


@reads_book
def positions(desk: Desk, day: date) -> list[LoanPosition]:
    every = loans_on(desk, day)
    return [
        LoanPosition(
            loan, loan.position(day), total(left for _payment, left in unpaid(desk, desk.issue(loan.known.id), day))
        )
        for loan in tracked(every, len(every), 20)
    ]


@reads_book
def budgets(desk: Desk, first: date, last: date, scenario: Scenario | None = None) -> list[tuple[Loan, Budget]]:
    if last < first:
        raise InputError(_("The last day is before the first."))
    return [(loan, loan.budget(first, last, desk.today)) for loan in loans(desk, scenario)]
