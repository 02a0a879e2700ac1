"""Each issuer's money with us, as the journal has it, and the documents that account for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Literal

from bondoffice.core.accounts.held import NO_PAYMENT, Act, Held, PaymentRef, Transfer, act_of, held_by_payment
from bondoffice.core.accounts.postings import Entry, Posted
from bondoffice.core.accounts.turnover import Slice
from bondoffice.core.common.money import total
from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.issuers import Issuer
from bondoffice.core.parties.own_details import Profile
from bondoffice.progress import tracked
from bondoffice.reports.accounts.issuers import IssuersMoney, issuers_report, payments_report
from bondoffice.reports.accounts.issuers_papers import Unpaid, agents_report, lacks, reconciliation_act
from bondoffice.reports.common.model import Report, Tag
from bondoffice.reports.common.states import funding_tag
from bondoffice.services.accounts.debts import debts_on
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.book.settings import settings
from bondoffice.services.issues.issuers import all_issuers, get_issuer, issues_of, served_issuers
from bondoffice.services.ledger import journal, ledger
from bondoffice.store.ledger import bank_lines, funding, orders

Document = Literal["report", "act"]


def _posted(desk: Desk) -> dict[int, list[Posted]]:
    """By issuer, without our own issues."""

    def load() -> dict[int, list[Posted]]:
        own, found = {issue.id for issue in desk.issues() if issue.terms.role == "issuer"}, defaultdict(list)
        for item in journal.kept(desk):
            if item.entry.whose.issuer_id and item.entry.whose.issue_id not in own:
                found[item.entry.whose.issuer_id].append(item)
        return dict(found)

    return desk.memo("journal-by-issuer", load)


def issuers_with_money(desk: Desk) -> list[Issuer]:
    """Those we serve, and any other whose money has passed through us."""
    ids = {*(issuer.id for issuer in served_issuers(desk)), *_posted(desk)}
    return [issuer for issuer in all_issuers(desk) if issuer.id in ids]


def unassigned_on(desk: Desk, day: date) -> Iterator[tuple[Issuer, Decimal]]:
    for issuer in issuers_with_money(desk):
        own = (i for i in _posted(desk).get(issuer.id, ()) if i.entry.day <= day and not i.entry.whose.payment)
        if (amount := -total(item.amount * item.entry.sign("issuers") for item in own)) > 0:
            yield issuer, amount


def _falling_due(desk: Desk, issuer_id: int, first: date, last: date) -> Iterator[tuple[PaymentRef, Standing]]:
    for issue in (issue for issue in issues_of(desk, issuer_id) if issue.terms.role != "issuer"):
        due = [payment for payment in ledger.payments_of(desk, issue) if first <= payment.payment_date <= last]
        for standing in ledger.standings_among(desk, issue, due):
            if standing.state != "nothing":
                yield (issue.id, standing.payment.key), standing


def _payment(desk: Desk, issue_id: int, key: str) -> tuple[Issue, Payment | None]:
    """Money may outlast its payment, as when a call cuts a coupon that was already funded."""
    issue = desk.issue(issue_id)
    registered = (item.payment for item in ledger.registers_of(desk, issue_id) if item.payment.key == key)
    return issue, ledger.scheduled(issue, key) or next(registered, None)


def _transfers(desk: Desk, posted: Sequence[Posted]) -> Iterator[tuple[Entry, Decimal, Transfer | None]]:
    postings = journal.postings(desk, posted)
    sent = orders.by_ids(desk.book, (item.fact_id for item in postings if item.entry.kind == "to-issuer"))
    ours = {order.id: Transfer(order.id, str(order.number), order.day) for order in sent if order.number}
    came = [item for item in postings if item.entry.kind == "money-in" and item.entry.confirmed]
    # A payment's part is posted by its receipt, and the rest by the line itself.
    line_of = funding.lines_of_receipts(desk.book, [item.fact_id for item in came if item.entry.whose.payment])
    ids = {item: line_of.get(item.fact_id, 0) if item.entry.whose.payment else item.fact_id for item in came}
    theirs = {i.id: Transfer(i.id, i.number, i.day) for i, *_rest in bank_lines.by_ids(desk.book, set(ids.values()))}
    for item in postings:
        transfer = ours.get(item.fact_id) if item.entry.kind == "to-issuer" else theirs.get(ids.get(item, 0))
        yield item.entry, item.amount, transfer


def _act(desk: Desk, posted: Sequence[Posted], first: date, last: date) -> Act:
    def is_transfer(item: Posted) -> bool:
        return item.entry.kind in ("money-in", "to-issuer") and first <= item.entry.day <= last

    others = (item[:2] for item in posted if not is_transfer(item))
    return act_of(others, first, last, _transfers(desk, list(filter(is_transfer, posted))))


def _unpaid(desk: Desk, issuer_id: int, first: date, last: date) -> list[Unpaid]:
    debts = debts_on(desk, Slice(first, last, issuer_id=issuer_id))
    owed = (debt for debt in debts if debt.account == "holders" and debt.amount > 0 and debt.whose.payment)
    found = (Unpaid(debt.party, (debt.whose.issue_id, debt.whose.payment), debt.amount) for debt in owed)
    return [item for item in found if desk.issue(item.payment[0]).terms.role != "issuer"]


def _going_back(desk: Desk, issuer_id: int) -> Decimal:
    return total(progress_of(order).with_bank for order in funding.returns_to(desk.book, issuer_id))


@reads_book
def issuers_money(desk: Desk, issuer_id: int, first: date, last: date, unpaid: Sequence[Unpaid] = ()) -> IssuersMoney:
    """Without `unpaid`, overpayments are told apart only where they exceed a payment's debts."""
    issuer = get_issuer(desk, issuer_id)
    posted, due = _posted(desk).get(issuer.id, []), dict(_falling_due(desk, issuer.id, first, last))
    held, act = held_by_payment((item[:2] for item in posted), first, last), _act(desk, posted, first, last)
    for ref in dict.fromkeys([*held, *(item.payment for item in unpaid)]):
        held[ref] = held.get(ref, Held()).owing(total(item.amount for item in unpaid if item.payment == ref))
    refs = {*held, *due, *(line.payment for line in act.lines)} - {NO_PAYMENT}
    outside = [
        ref for ref, item in due.items() if (item.without_list or item.state == "unconfirmed") and ref not in held
    ]
    roles = {issue.terms.role for issue in issues_of(desk, issuer.id)}
    payments = {ref: _payment(desk, *ref) for ref in refs}
    return IssuersMoney(issuer, first, last, held, act, payments, outside, roles - {"issuer"} == {"depository"})


@reads_book
def issuers_table(desk: Desk, first: date, last: date) -> Report:
    issuers = issuers_with_money(desk)
    everyone = [issuers_money(desk, issuer.id, first, last) for issuer in tracked(issuers, len(issuers), 10)]
    return issuers_report(everyone, [_going_back(desk, issuer.id) for issuer in issuers], first, last)


def _funding(desk: Desk, issue: Issue, payment: Payment | None) -> Tag | None:
    return funding_tag(issue, ledger.standing_of(desk, issue, payment)) if payment else None


@reads_book
def payments_table(desk: Desk, issuer_id: int, first: date, last: date) -> Report:
    """Those that fall due on these dates, or whose money moved or stayed."""
    money = issuers_money(desk, issuer_id, first, last)
    return payments_report(money, {ref: _funding(desk, *found) for ref, found in money.payments.items()})


def left_blank(desk: Desk, issuer_ids: Sequence[int]) -> list[str]:
    issuers, ours = (get_issuer(desk, key) for key in issuer_ids), settings(desk, Profile)
    return [f"{issuer.name}: {', '.join(gaps)}" for issuer in issuers if (gaps := lacks(issuer, ours))]


@reads_book
def documents_for(
    desk: Desk, issuer_ids: Sequence[int], documents: Sequence[Document], first: date, last: date
) -> list[Report]:
    """Each issuer's come together, to go into one envelope."""
    ours, found = settings(desk, Profile), []
    for key in tracked(issuer_ids, len(issuer_ids), 10):
        unpaid = _unpaid(desk, key, first, last)
        money = issuers_money(desk, key, first, last, unpaid)
        own = agents_report(money, unpaid, ours, desk.today) if "report" in documents else []
        own += [reconciliation_act(money, ours, desk.today)] if "act" in documents else []
        if len(issuer_ids) > 1:  # a sheet's name holds 31 letters
            own = [replace(item, tab=f"{money.issuer.short_name[:17]}, {item.tab or item.title}") for item in own]
        found += own
    return found
