"""An issuer's money with its agent: what is not assigned yet, and how far each payment is funded."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.accounts import Account
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.orders import sent
from bondoffice.core.ledger.standing import Standing, guaranteed
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import PaymentKey


class Share(NamedTuple):
    """A payment's part of the issuer's money. `recorded` is the receipt, entered by hand, that is the same money."""

    issue_id: int
    key: PaymentKey
    amount: Decimal
    recorded: int = 0


class Credit(NamedTuple):
    """A statement line of the issuer's money. `rest` is what no payment has been given."""

    id: int
    line_id: int
    day: date
    our_account: str
    rest: Decimal


class Fee(NamedTuple):
    id: int
    day: date
    amount: Decimal
    note: str


class Unassigned(NamedTuple):
    """One issuer's money that is no payment's, and what has gone out of it."""

    credits: Sequence[Credit] = ()
    fees: Sequence[Fee] = ()
    returns: Sequence[PaymentOrder] = ()

    @property
    def _spent(self) -> Decimal:
        return total(fee.amount for fee in self.fees) + total(map(sent, self.returns))

    @property
    def amount(self) -> Decimal:
        return total(credit.rest for credit in self.credits) - self._spent

    def left(self) -> Iterator[Credit]:
        """The oldest money is spent first."""
        spent = self._spent
        for credit in self.credits:
            if credit.rest > spent:
                yield credit._replace(rest=credit.rest - spent)
            spent = max(spent - credit.rest, ZERO)

    def on(self, day: date) -> Decimal:
        """What is left of the money that had come by that day."""
        return total(credit.rest for credit in self.left() if credit.day <= day)


def drawn(amount: Decimal, sums: Iterable[Decimal]) -> Iterator[Decimal]:
    """What is taken from each in turn."""
    for most in sums:
        yield min(amount, most)
        amount -= min(amount, most)


def needed(issue: Issue, standing: Standing) -> Decimal:
    """From the issuer, in all. What was paid before the book was also funded before it."""
    record, payment = standing.record, standing.payment
    if record.registers:
        listed = total(item.gross for item in record.registers if not item.already_paid)
        return listed + record.registers[-1].frozen.unlisted
    return ZERO if record.settled_as else issue.cash(payment) - guaranteed(issue, payment)


def surplus(issue: Issue, standing: Standing, with_budget: Decimal, without: Account | None = None) -> Decimal:
    """Of the payment's money: what is neither owed on it nor gone to a holder or the budget by mistake.

    `with_budget` is the issuer's excess tax that no later payment has used.
    `without` is a holder whose claim is to pass to the issuer.
    """
    summary, (due, tax) = standing.record.summary, (without.due, without.tax) if without else (ZERO, ZERO)
    excess_tax = max(min(summary.tax_sent - summary.tax, with_budget) + tax, ZERO)
    spoken_for = needed(issue, standing) - due + max(standing.unapproved, ZERO) + summary.overpaid + excess_tax
    return max(summary.money_in - spoken_for, ZERO)


class Funding(NamedTuple):
    state: Literal["funded", "short", "not-funded"]
    short: Decimal


def funding_of(issue: Issue, standing: Standing) -> Funding | None:
    """None where no money is expected: an issuer's own payment, one with no sum, or one that the book never handled."""
    if issue.terms.role == "issuer":
        return None
    received, whole = standing.record.summary.money_in, needed(issue, standing)
    if not received and (whole <= 0 or standing.state == "unconfirmed" or not issue.is_ours_to_send(standing.payment)):
        return None
    short = max(whole - received, ZERO)
    return Funding("not-funded" if not received else "short" if short else "funded", short)
