"""An issuer's money that is no payment's yet: assigning it, taking an assignment back, and our fee."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import amount as check_amount
from bondoffice.core.common.field_checks import not_future, require_reason
from bondoffice.core.common.history import Change
from bondoffice.core.common.money import ZERO, share, total
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.ledger.funding import Fee, Share, Unassigned, drawn
from bondoffice.core.ledger.statements import LOOK_BACK, may_repeat
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.issuers import Issuer
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk, changes_book, reads_book
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.money_in import by_hand, place, still_to_come
from bondoffice.store.issues import issuers
from bondoffice.store.ledger import funding


class Wanting(NamedTuple):
    """What a payment lacks or, with a day, has had by hand and no statement has shown."""

    issue: Issue
    payment: Payment
    share: Share
    day: date | None = None


def _issuer(desk: Desk, issuer_id: int) -> Issuer:
    if found := issuers.every(desk.book).get(issuers.current_id(desk.book, issuer_id)):
        return found
    raise InputError(_("The book has no such issuer."))


def money_of(desk: Desk, issuer_id: int) -> Unassigned:
    return desk.memo(("unassigned", issuer_id), lambda: funding.unassigned(desk.book, _issuer(desk, issuer_id).id))


def unassigned(desk: Desk, issuer_id: int) -> Decimal:
    return money_of(desk, issuer_id).amount


def fees_of(desk: Desk, issuer_id: int) -> Sequence[Fee]:
    return money_of(desk, issuer_id).fees


def _wanted_by(desk: Desk, issue: Issue, payment: Payment) -> list[Wanting]:
    sums = [(item.amount, item.id, item.day) for item in by_hand(desk, issue, payment)]
    found = [Wanting(issue, payment, Share(issue.id, payment.key, amount, key), day) for amount, key, day in sums]
    lacking = still_to_come(desk, issue, payment)
    return found + ([Wanting(issue, payment, Share(issue.id, payment.key, lacking))] if lacking else [])


@reads_book
def wanting(desk: Desk, issuer_id: int, day: date) -> list[Wanting]:
    """What money that came on that day may be for: that issuer's payments first, and of those the nearest."""
    found: list[Wanting] = []
    for issue in (issue for issue in desk.issues() if issue.terms.role != "issuer"):
        due = [item for item in issue.payments if item.payment_date <= day + LOOK_BACK]
        coming = [item for item in issue.payments[len(due) :][:1] if issue.issuer_id == issuer_id]
        found += (item for payment in due + coming for item in _wanted_by(desk, issue, payment))
    return sorted(found, key=lambda i: (i.issue.issuer_id != issuer_id, abs((i.day or i.payment.payment_date) - day)))


def shares_for(desk: Desk, issue: Issue, payment: Payment, amount: Decimal) -> list[Share]:
    """As much of the amount as the payment can take. It is new money only if the payment has room for it."""
    wanted = [item.share for item in _wanted_by(desk, issue, payment)]
    same = [item for item in wanted if item.amount == amount]
    wanted = same or [item for item in wanted if not item.recorded and item.amount > amount] or wanted
    parts = drawn(amount, (item.amount for item in wanted))
    return [item._replace(amount=part) for item, part in zip(wanted, parts, strict=True) if part]


def check_shares(desk: Desk, shares: Sequence[Share], most: Decimal) -> list[Change]:
    """Gives them as the history will."""
    taken: dict[Share, Decimal] = defaultdict(Decimal)
    changes = []
    for number, item in enumerate(shares, 1):
        key, target = f"shares[{number}].amount", item._replace(amount=ZERO)
        issue, payment = ledger.payment_in(desk, item.issue_id, item.key)
        if issue.terms.role == "issuer":
            raise InputError(_("An issuer pays from its own money, so none comes in."))
        refuse_errors(check_amount(item.amount, key))
        room = total(i.share.amount for i in _wanted_by(desk, issue, payment) if i.share.recorded == item.recorded)
        taken[target] += item.amount
        if taken[target] > room:
            text = _("{payment} can take no more than {amount}.")
            raise refusal(text.format(payment=issue.title_of(payment), amount=wording.roubles(room)), key)
        changes.append(Change(f"{issue.title_of(payment)}\t{N_('Amount, ₽')}", None, item.amount))
    if (whole := total(taken.values())) > most:
        text = _("These sums come to {whole}, and there is only {amount}. Lower them.")
        raise InputError(text.format(whole=wording.roubles(whole), amount=wording.roubles(most)))
    return changes


def to_another_issuer(desk: Desk, payer_id: int, issuer_ids: Iterable[int]) -> Iterator[str]:
    if set(issuer_ids) - {payer_id}:
        text = _("This is the money of {name}. To give it to another issuer, say why.")
        yield text.format(name=_issuer(desk, payer_id).name)


def counted_twice(desk: Desk, issuer_id: int, day: date, shares: Sequence[Share], rest: Decimal) -> Iterator[str]:
    """A credit's rest may be the very money that was recorded by hand. Only the user can tell."""
    named = {item.recorded for item in shares}
    for issue, payment, item, when in wanting(desk, issuer_id, day) if rest else ():
        is_open = issue.issuer_id == issuer_id and item.recorded not in named
        if when and is_open and may_repeat(when, item.amount, day, rest):
            text = _(
                "{amount} was recorded by hand on {day} for {payment}, and would count twice. Assign this money to "
                "it or, if that was another transfer, say so here."
            )
            yield text.format(
                payment=issue.title_of(payment), amount=wording.roubles(item.amount), day=wording.day(when)
            )


def explained(reason: str, *doubts: str) -> list[Change]:
    """The doubts are put all at once, since one reason answers them. Gives it as the history will."""
    if doubts and not reason.strip():
        raise refusal("\n".join(doubts), "reason")
    return [Change(N_("Reason"), None, reason)] if reason.strip() else []


@changes_book
def assign(desk: Desk, issuer_id: int, shares: Sequence[Share], reason: str = "") -> None:
    issuer, money = _issuer(desk, issuer_id), money_of(desk, issuer_id)
    if not shares:
        raise InputError(_("Choose a payment."))
    changes = check_shares(desk, shares, money.amount)
    changes += explained(
        reason, *to_another_issuer(desk, issuer.id, (desk.issue(i.issue_id).issuer_id for i in shares))
    )
    amount = total(item.amount for item in shares)
    with desk.action(N_("Assigned {amount} ₽ of the money of {name}"), amount=amount, name=issuer.name) as action:
        action.changes = changes
        place(desk, list(money.left()), shares)


@reads_book
def releasable(desk: Desk, issue: Issue, payment: Payment) -> Decimal:
    """Of what statements have brought the payment, the part that has not gone out or been withheld."""
    found, summary = ledger.ledger_of(desk, issue, payment.key), ledger.summary_of(desk, issue, payment.key)
    before = [item.line for item in found.facts.entitlements if item.already_paid]
    withheld = total(a.tax - a.unfunded_tax for a in found.accounts if a.paid or a.with_bank)
    tax = max(withheld - total(line.tax for line in before), summary.tax_sent)
    gone = summary.paid + summary.with_bank - total(line.net for line in before) + tax
    if late := issue.missed.get(payment.key):  # its own record says what came for it
        gone = max(gone, total(share(i.amount, issue.serviced(payment), payment.bonds) for i in late.receipts))
    return max(min(summary.money_in - gone, total(i.amount for i in found.facts.money_in if i.confirmed)), ZERO)


@changes_book
def unassign(desk: Desk, issue: Issue, payment: Payment, amount: Decimal, reason: str) -> None:
    """The latest money first. It is again the unassigned money of whoever sent it."""
    issue, payment = desk.as_it_stands(issue, payment)
    refuse_errors(check_amount(amount, "amount"))
    if amount > (most := releasable(desk, issue, payment)):
        text = _("No more than {amount} can be taken back: the rest has gone out, or no statement has shown it.")
        raise refusal(text.format(amount=wording.roubles(most)), "amount")
    require_reason(reason)
    assigned = funding.assignments_of(desk.book, ledger.obligation_ids(desk, issue.id)[payment.key])[::-1]
    message = N_("{what}: {amount} ₽ is no longer assigned to it ({reason})")
    with desk.action(message, issue.id, what=payment.untranslated_title, amount=amount, reason=reason):
        for item, part in zip(assigned, drawn(amount, (item.amount for item in assigned)), strict=True):
            if part:
                funding.split_receipt(desk.book, item.receipt_id, part, reason)


@changes_book
def charge_fee(desk: Desk, issuer_id: int, day: date, amount: Decimal, note: str = "") -> int:
    issuer = _issuer(desk, issuer_id)
    refuse_errors([*not_future(day, desk.today), *check_amount(amount, "amount")])
    if amount > (most := money_of(desk, issuer.id).on(day)):
        text = _("A fee comes out of the issuer's unassigned money, which on {day} is {amount}.")
        raise refusal(text.format(day=wording.day(day), amount=wording.roubles(most)), "amount")
    with desk.action(N_("Charged {name} a fee of {amount} ₽ on {day}"), name=issuer.name, amount=amount, day=day):
        return funding.add_fee(desk.book, issuer.id, day, amount, note)


@changes_book
def take_back_fee(desk: Desk, issuer_id: int, fee_id: int, reason: str) -> None:
    fee = next((item for item in fees_of(desk, issuer_id) if item.id == fee_id), None)
    if fee is None:
        raise InputError(_("This issuer has no such fee."))
    require_reason(reason)
    message = N_("Took back the fee of {amount} ₽ charged to {name} ({reason})")
    with desk.action(message, name=_issuer(desk, issuer_id).name, amount=fee.amount, reason=reason):
        funding.reverse_fee(desk.book, fee.id, reason)


def require_unspent(desk: Desk, line_id: int) -> None:
    """Before a credit's match is taken back."""
    if issuer_id := funding.issuer_of_line(desk.book, line_id):
        money = money_of(desk, issuer_id)
        rest = total(credit.rest for credit in money.credits if credit.line_id == line_id)
        if rest > max(money.amount, ZERO):
            raise InputError(_("A fee or a return has come out of this money. Take that back first."))
