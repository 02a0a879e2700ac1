"""Money that the issuer, or its guarantor, sends an agent or a depository for a payment."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import amount as check_amount
from bondoffice.core.common.field_checks import not_future, require_reason
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.ledger.facts import MoneyIn
from bondoffice.core.ledger.funding import Credit, Share, drawn, needed
from bondoffice.core.ledger.statements import BankLine, Match, Payers, adding_up, is_near, may_repeat
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.payees import Payee
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.ledger import ledger
from bondoffice.store.issues import issuers, obligations
from bondoffice.store.ledger import bank_lines, funding
from bondoffice.store.ledger.funding import Assignment


def recorded_money_in(desk: Desk, issue: Issue, payment: Payment) -> list[MoneyIn]:
    obligation_id = ledger.obligation_ids(desk, issue.id).get(payment.key)
    return funding.receipts_of(desk.book, obligation_id) if obligation_id else []


def by_hand(desk: Desk, issue: Issue, payment: Payment) -> list[MoneyIn]:
    """Those that no statement has shown."""
    return [item for item in recorded_money_in(desk, issue, payment) if not item.confirmed]


def still_to_come(desk: Desk, issue: Issue, payment: Payment) -> Decimal:
    standing = ledger.standing_of(desk, issue, payment)
    received = standing.record.summary.money_in
    if payment.key in issue.missed:  # what its own record says came is still to be seen at the bank
        received -= total(
            item.amount for item in ledger.ledger_of(desk, issue, payment.key).facts.money_in if not item.id
        )
    return max(needed(issue, standing) - received, ZERO)


def issues_funded_by(desk: Desk, line: BankLine) -> set[int]:
    """The ids of those whose issuer it is from: by its ИНН, by an account in its record, or else by its name."""

    def payers() -> Iterator[tuple[Payee, int]]:
        records = issuers.every(desk.book)
        for issue in desk.issues():
            record = records[issue.issuer_id]
            for payer in (Payee(issue.terms.issuer, issue.terms.issuer_inn or record.inn), *record.payees):
                yield payer, issue.id

    return desk.memo_of_terms("issuers-as-payers", lambda: Payers(payers())).of(line)


def is_from_issuer(desk: Desk, line: BankLine, issue: Issue) -> bool:
    return issue.id in issues_funded_by(desk, line)


def place(desk: Desk, credits: Sequence[Credit], shares: Iterable[Share]) -> None:
    """Inside an action. Each share is drawn from the credits in turn."""
    rests, renamed = [credit.rest for credit in credits], dict[int, int]()
    for item in shares:
        obligation_id = obligations.id_for(desk.book, item.issue_id, item.key)
        for number, part in enumerate(list(drawn(item.amount, rests))):
            credit, rests[number] = credits[number], rests[number] - part
            if part and item.recorded:
                receipt_id = renamed.get(item.recorded, item.recorded)
                renamed[item.recorded] = funding.confirm(desk.book, credit.id, receipt_id, part)
            elif part:
                receipt_id = funding.add_receipt(desk.book, obligation_id, credit.day, part)
                funding.assign(desk.book, credit.id, receipt_id, made=True)


def take_credit(desk: Desk, line: BankLine, issuer_id: int, shares: Iterable[Share], reason: str = "") -> Match:
    """Inside an action. The line is that issuer's money, and what the shares leave of it is unassigned."""
    name = issuers.name_of(desk.book, issuer_id)
    match = Match(line, "money-in", note=f"{name} ({reason})" if reason else name)
    bank_lines.add_matches(desk.book, [match])
    credit_id = funding.add_credit(desk.book, line.id, issuer_id)
    place(desk, [Credit(credit_id, line.id, line.day, line.our_account, line.amount)], shares)
    return match


def _shown_already(desk: Desk, obligation_id: int, day: date, amount: Decimal) -> list[Assignment]:
    """What statements have brought the payment, where that is the same money."""
    near = [item for item in funding.assignments_of(desk.book, obligation_id) if item.made and is_near(item.day, day)]
    if groups := adding_up(amount, [item.amount for item in near]):
        return [near[number] for number in groups[0]]
    return [item for item in near if item.line_amount == amount][:1]


def _find_in_statements(desk: Desk, issue: Issue, day: date, receipt: Share) -> None:
    """The receipt may be in the issuer's unassigned money, or be a line of its own that waits."""
    left = funding.unassigned(desk.book, issue.issuer_id).left()
    credits = [item for item in left if is_near(item.day, day) or may_repeat(day, receipt.amount, item.day, item.rest)]
    if total(item.rest for item in credits) >= receipt.amount:
        place(desk, sorted(credits, key=lambda item: item.rest != receipt.amount), [receipt])
        return
    parted = bank_lines.parted_by_hand(desk.book)
    for line, verdict, *_rest in bank_lines.odd(desk.book):
        is_open = verdict == "unmatched" and not line.debit and line.id not in parted
        if is_open and line.amount == receipt.amount and is_near(line.day, day) and is_from_issuer(desk, line, issue):
            take_credit(desk, line, issue.issuer_id, [receipt])
            return


@changes_book
def record_money_in(desk: Desk, issue: Issue, payment: Payment, day: date, amount: Decimal) -> bool:
    """Less than the payment is shared among the holders pro rata. False if a statement had brought it already."""
    issue, payment = desk.as_it_stands(issue, payment)
    if issue.terms.role == "issuer":
        raise InputError(_("An issuer pays from its own money, so none comes in."))
    refuse_errors([*not_future(day, desk.today), *check_amount(amount, "amount")])
    shown = _shown_already(desk, ledger.obligation_ids(desk, issue.id).get(payment.key, 0), day, amount)
    seen = total(item.amount for item in recorded_money_in(desk, issue, payment) if item.confirmed)
    if seen and not shown and amount > still_to_come(desk, issue, payment):
        text = _("Statements already show {amount} for this payment. Enter only what has come besides.")
        raise refusal(text.format(amount=wording.roubles(seen)), "amount")
    message = N_("{what}: received {amount} ₽ on {day}")
    with desk.action(message, issue.id, what=payment.untranslated_title, amount=amount, day=day):
        obligation_id = obligations.id_for(desk.book, issue.id, payment.key)
        for item in shown:  # as if it had been recorded first, so that a second equal receipt is new money
            funding.split_receipt(desk.book, item.receipt_id, item.amount)
            receipt_id = funding.add_receipt(desk.book, obligation_id, day, item.amount)
            funding.assign(desk.book, item.credit_id, receipt_id, made=False)
        if not shown:
            receipt_id = funding.add_receipt(desk.book, obligation_id, day, amount)
            _find_in_statements(desk, issue, day, Share(issue.id, payment.key, amount, receipt_id))
    return not shown


def latest_by_hand(desk: Desk, issue: Issue, payment: Payment) -> MoneyIn:
    if not (found := by_hand(desk, issue, payment)):
        raise InputError(_("None of these was marked by hand. What a statement shows cannot be taken back here."))
    return found[-1]


@changes_book
def take_back_money_in(desk: Desk, issue: Issue, payment: Payment, reason: str) -> None:
    latest = latest_by_hand(desk, issue, payment)
    require_reason(reason)
    message = N_("{what}: took back the receipt of {amount} ₽ ({reason})")
    with desk.action(message, issue.id, what=payment.untranslated_title, amount=latest.amount, reason=reason):
        funding.split_receipt(desk.book, latest.id, latest.amount, reason)
