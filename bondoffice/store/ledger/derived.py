"""What is kept only because it follows from the facts: the journal, and each obligation's summary and tax lots.

After a fact about a few holders, only their accounts and those that are not routine are worked out again.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.accounts.of_issuer import issuers_postings
from bondoffice.core.accounts.of_payment import posting_days, postings_of
from bondoffice.core.accounts.postings import AccountName, Entry, Posting, Source, Whose
from bondoffice.core.ledger import late_money
from bondoffice.core.ledger.accounts import Account, accounts_of
from bondoffice.core.ledger.approval import ApprovedRegister
from bondoffice.core.ledger.deal_money import DealDay
from bondoffice.core.ledger.facts import Facts
from bondoffice.core.ledger.summary import Summary, summarise, with_the_others
from bondoffice.core.ledger.withheld import lots_of
from bondoffice.core.life.issue import Issue
from bondoffice.core.tax.lots import Lot
from bondoffice.store.book.book import Book
from bondoffice.store.holders import holders
from bondoffice.store.issues import issuers, obligations
from bondoffice.store.issues.obligations import Obligation
from bondoffice.store.ledger import bank_lines, funding, journal, ledger, open_accounts, registers, tax_lots

_FEW = 2000  # with more accounts open, it is as quick to read them all


class Ledger(NamedTuple):
    """One obligation's facts, and the accounts that follow from them."""

    obligation_id: int
    facts: Facts
    accounts: Sequence[Account]
    details: Collection[int] | None = None  # of its holders, if it does not have them all

    def account_of(self, holder_id: int) -> Account | None:
        return next((account for account in self.accounts if account.ref.holder_id == holder_id), None)


def _standing(of_issue: Sequence[ApprovedRegister], key: str) -> list[ApprovedRegister]:
    return [item for item in of_issue if item.payment.key == key and not item.cancelled]


def load(book: Book, issue: Issue, obligation: Obligation, of_issue: Sequence[ApprovedRegister]) -> Ledger:
    """With what the issue's events say of a missed payment."""
    key, facts, funds = obligation.key, ledger.facts_of(book, obligation.id), None
    late = issue.missed.get(key)
    if late and issue.terms.pays_holders:
        by_holder: dict[int, Decimal] = defaultdict(Decimal)
        for item in registers.of_guarantor(book, issue, key):
            by_holder[item.ref.holder_id] += item.line.gross
        facts, funds = late_money.as_agent(facts, late, issue.serviced(issue.payment(key)), by_holder)
    elif late and (approved := _standing(of_issue, key)):
        facts = late_money.as_issuer(facts, late, late_money.paid_before_register(late, approved))
    return Ledger(obligation.id, facts, accounts_of(facts, funds))


def of_holders(book: Book, issue: Issue, obligation: Obligation, holder_ids: Collection[int]) -> Ledger | None:
    """None if each account depends on the others, as when a part payment is shared."""
    kept = obligations.summary_of(book, obligation.id, even_if_reopened=True)
    if kept is None or kept.disputed or obligation.key in issue.missed:
        return None
    details = holders.ids_of_details(book, holder_ids)
    facts = ledger.facts_of(book, obligation.id, details)
    if facts.money_in and kept.money_in < kept.due + facts.unlisted:
        return None
    accounts = [item for item in accounts_of(replace(facts, money_in=())) if item.ref.holder_id in holder_ids]
    return Ledger(obligation.id, facts, accounts, details)


def of_open_accounts(book: Book, issue: Issue, obligation: Obligation, *, with_ready: bool = False) -> Ledger | None:
    holder_ids = open_accounts.holder_ids(book, obligation.id, _FEW, with_ready=with_ready)
    return None if holder_ids is None else of_holders(book, issue, obligation, holder_ids)


def summary_from(book: Book, found: Ledger, lots: Sequence[Lot]) -> Summary:
    summary = summarise(found.facts, found.accounts, lots)
    if found.details is None:
        return summary
    before = obligations.summary_of(book, found.obligation_id, even_if_reopened=True)
    assert before
    return with_the_others(summary, before, open_accounts.routine(book, found.obligation_id))


def _postings(issue: Issue, key: str, found: Ledger, of_issue: Sequence[ApprovedRegister]) -> list[Posting]:
    approved, whose = _standing(of_issue, key), Whose(issue.issuer_id, issue.id, key)
    return postings_of(found.facts, found.accounts, approved, posting_days(approved, of_issue), whose)


def _of_lines(book: Book, day: date) -> Iterator[Posting]:
    for match in bank_lines.on_their_own(book, day):
        line, verdict = match.line, match.verdict
        against: AccountName = "unexplained" if verdict == "unmatched" else "other"
        sides: tuple[AccountName, AccountName] = (against, "bank") if line.debit else ("bank", against)
        yield Posting(Entry(day, "line", *sides, Whose(), line.our_account, True), line.amount, 0, line.id)
        if verdict == "deal":  # the line takes the place of the deal's own mark
            yield Posting(Entry(DealDay.of(match).day, "deal-shown", *sides), -line.amount, 0, line.id)


def _of_source(book: Book, source: Source) -> Iterator[Posting]:
    """Any that is kept and is not a payment's."""
    if source.kind == "issuer":
        credits, fees = funding.credits_of(book, [source.id]), funding.fees_of(book, [source.id])
        return issuers_postings(issuers.current_id(book, source.id), credits, fees)
    return _of_lines(book, date.fromordinal(source.id))


def is_stale(book: Book) -> bool:
    return bool(obligations.stale(book) or journal.stale(book))


class Refreshed(NamedTuple):
    issue_ids: Collection[int]
    latest: Ledger | None  # the last that was worked out whole


def refresh(book: Book, issue_of: Callable[[int], Issue]) -> Refreshed:
    sources, latest = journal.stale(book), None
    obligations.touch(book, (source.id for source in sources if source.kind == "payment"))
    by_issue: dict[int, list[Obligation]] = defaultdict(list)
    for obligation in obligations.by_ids(book, obligations.stale(book)):
        by_issue[obligation.issue_id].append(obligation)
    for issue_id, own in by_issue.items():
        issue, of_issue = issue_of(issue_id), registers.of_issue(book, issue_id)
        for obligation in own:
            found = of_open_accounts(book, issue, obligation) or load(book, issue, obligation, of_issue)
            lots = lots_of(found.facts)
            obligations.keep_summary(book, obligation.id, summary_from(book, found, lots))
            open_accounts.keep(book, obligation.id, found.facts, found.accounts, whole=found.details is None)
            tax_lots.keep(book, obligation.id, lots, found.details)
            postings = _postings(issue, obligation.key, found, of_issue)
            journal.rewrite(book, Source("payment", obligation.id), postings, found.details)
            latest = found if found.details is None else latest
    for source in (source for source in sources if source.kind != "payment"):
        journal.rewrite(book, source, _of_source(book, source))
    return Refreshed(set(by_issue), latest)


def is_right(book: Book, issue: Issue, obligation: Obligation) -> bool:
    """Whether what is kept of the obligation is what its facts give."""
    of_issue = registers.of_issue(book, issue.id)
    found = load(book, issue, obligation, of_issue)
    lots = lots_of(found.facts)
    postings = _postings(issue, obligation.key, found, of_issue)
    return (
        obligations.summary_of(book, obligation.id) == summarise(found.facts, found.accounts, lots)
        and open_accounts.is_right(book, obligation.id, found.facts, found.accounts)
        and tax_lots.is_right(book, obligation.id, lots)
        and journal.is_right(book, Source("payment", obligation.id), postings)
    )


def rest_is_right(book: Book) -> bool:
    """The other sources follow from their facts, and each statement line is posted once."""
    sources = {item.source for item in journal.entries(book) if item.source.kind in ("lines", "issuer")}
    posted = {(account, day): amount for account, day, amount in journal.seen_by_bank(book) if amount}
    return posted == bank_lines.sums_by_day(book) and all(
        journal.is_right(book, source, _of_source(book, source)) for source in sources
    )
