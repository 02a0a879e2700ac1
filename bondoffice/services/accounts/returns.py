"""Sending an issuer back what is left over, or what could not be paid to a holder."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import amount as check_amount
from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.money import ZERO
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.funding import surplus
from bondoffice.core.ledger.purposes import return_wording
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.issue import Issue
from bondoffice.core.parties.banking import Banking
from bondoffice.core.parties.issuers import Issuer
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.core.parties.payees import Payee
from bondoffice.i18n import _
from bondoffice.services.approval.approval import void_line
from bondoffice.services.bank import lost_orders, orders
from bondoffice.services.bank.orders import OrderOptions
from bondoffice.services.book.banks import filled
from bondoffice.services.book.desk import Desk, changes_book, reads_book
from bondoffice.services.book.settings import settings
from bondoffice.services.issues.issuers import get_issuer, issues_of
from bondoffice.services.ledger import issuers_money, ledger
from bondoffice.services.registers.register_doubts import own_account
from bondoffice.store.issues import obligations
from bondoffice.store.ledger import bank_lines, funding

_CLIENTS = ("405", "406", "407")


class Returnable(NamedTuple):
    """Unassigned money; or with an obligation, its surplus; or with a holder too, what could not be paid."""

    amount: Decimal
    obligation_id: int = 0
    holder_id: int = 0
    holder: str = ""
    tax: Decimal = ZERO  # the part of a holder's sum that is not owed to the holder


def _of_payment(desk: Desk, issue: Issue, standing: Standing) -> Iterator[Returnable]:
    key, summary = ledger.obligation_ids(desk, issue.id)[standing.payment.key], standing.record.summary
    with_budget = ledger.tax_owed(desk).excess.get(issue.issuer_id, ZERO)
    if amount := surplus(issue, standing, with_budget):
        yield Returnable(amount, key)
    if not summary.held or standing.record.changes or standing.payment.kind == "guarantee":
        return
    for account in ledger.ledger_by_id(desk, key).accounts:
        is_stuck = account.sendable and all(item.hold not in (None, "disputed") for item in account.sendable)
        if is_stuck and not (account.paid or account.with_bank):
            amount = min(account.due, surplus(issue, standing, with_budget, account))
            tax = max(amount - (account.due - account.tax), ZERO)
            yield from [Returnable(amount, key, account.ref.holder_id, account.holder.name, tax)] if amount else ()


@reads_book
def returnable(desk: Desk, issuer_id: int) -> list[Returnable]:
    issuer, free = get_issuer(desk, issuer_id), issuers_money.unassigned(desk, issuer_id)
    found = [Returnable(free)] if free > 0 else []
    for issue, standing in ledger.recorded_standings(desk):
        if issue.issuer_id == issuer.id and issue.terms.role != "issuer" and standing.record.summary.money_in:
            found += _of_payment(desk, issue, standing)
    return found


def usual_purpose(desk: Desk, issuer_id: int, source: Returnable) -> str:
    issue, payment = ledger.payment_of(desk, source.obligation_id) if source.obligation_id else (None, None)
    return return_wording(get_issuer(desk, issuer_id), issue.terms if issue else None, payment)


def paid_from(desk: Desk, issuer: Issuer) -> dict[str, BankAccount]:
    """Its own accounts, the latest first: not a depository's or a guarantor's, nor a bank's transit account."""
    lines = [match.line for match in bank_lines.by_ids(desk.book, funding.lines_from(desk.book, issuer.id))]
    payers = (line.party for line in sorted(lines, key=lambda line: line.day, reverse=True))
    found: dict[str, BankAccount] = {}
    for payer in payers:
        if issuer.inn and payer.inn == issuer.inn and payer.account.startswith(_CLIENTS) and payer.account not in found:
            known = filled(desk, payer)
            found[payer.account] = BankAccount(known.account, known.bic, known.bank, known.corr_account)
    return found


def payee_of(issuer: Issuer, account: str = "") -> Payee:
    if found := next((payee for payee in issuer.payees if account in ("", payee.account)), None):
        return found
    raise InputError(_("The order needs the account of {name}. Enter it in the issuer's details.", name=issuer.name))


def _filed_with(desk: Desk, issuer: Issuer) -> int:
    """Every order is of some payment, so one of unassigned money goes with the issuer's nearest."""
    own = [(issue, payment) for issue in issues_of(desk, issuer.id) for payment in issue.payments]
    if not own:
        raise InputError(_("{name} has no issue in the book, so no order can be made for it.", name=issuer.name))
    issue, payment = min(
        own,
        key=lambda item: (
            item[0].terms.role == "issuer",
            item[1].key not in ledger.obligation_ids(desk, item[0].id),
            abs(item[1].payment_date - desk.today),
        ),
    )
    key = obligations.id_for(desk.book, issue.id, payment.key)
    desk.drop_cached()
    return key


@reads_book
def prepare_return(
    desk: Desk,
    issuer_id: int,
    source: Returnable,
    options: OrderOptions,
    *,
    to: str = "",
    amount: Decimal | None = None,
    reason: str = "",
) -> tuple[list[PaymentOrder], bytes]:
    """Every check. A holder's money goes whole. The purpose in `options` is the order's own, and may be empty."""
    issuer = get_issuer(desk, issuer_id)
    payee = payee_of(issuer, to)
    if barred := own_account(desk, payee.account):
        raise refusal(barred, "to")
    if any(lost_orders.bear_on(desk, issue) for issue in issues_of(desk, issuer.id)):
        raise InputError(
            _("Orders for this issue went out from a later copy of the book. Say what became of them first.")
        )
    most = next((item.amount for item in returnable(desk, issuer.id) if item[1:3] == source[1:3]), Decimal())
    amount = source.amount if amount is None or source.holder_id else amount
    refuse_errors(check_amount(amount, "amount"))
    if amount > most:
        raise refusal(_("No more than {amount} can go back to the issuer.", amount=wording.roubles(most)), "amount")
    if source.holder_id:
        require_reason(reason)
    bonds = max(ledger.payment_of(desk, source.obligation_id)[1].bonds, 1) if source.obligation_id else 0
    words = options.purpose or usual_purpose(desk, issuer.id, source)
    order = PaymentOrder(None, options.day, payee, amount, quantity=bonds, wording=words)
    return orders.numbered(desk, [order], _keeping_our_wording(desk, options))


def _keeping_our_wording(desk: Desk, options: OrderOptions) -> OrderOptions:
    return replace(options, purpose=settings(desk, Banking).purpose)


@changes_book
def return_to_issuer(
    desk: Desk,
    issuer_id: int,
    source: Returnable,
    options: OrderOptions,
    path: Path,
    *,
    to: str = "",
    amount: Decimal | None = None,
    reason: str = "",
) -> PaymentOrder:
    """A holder's line is voided as of today, since the claim is now on the issuer."""
    (order,), data = prepare_return(desk, issuer_id, source, options, to=to, amount=amount, reason=reason)
    if source.holder_id:
        issue, payment = ledger.payment_of(desk, source.obligation_id)
        approved_for = ledger.active_registers(desk, issue.id, payment.key)[-1].frozen.pay_on
        void_line(desk, source.obligation_id, source.holder_id, reason, max(desk.today, approved_for))
    order = order._replace(obligation_id=source.obligation_id or _filed_with(desk, get_issuer(desk, issuer_id)))
    return orders.send(desk, [order], data, _keeping_our_wording(desk, options), path)[0]
