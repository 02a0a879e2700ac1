"""What is kept only because it follows from the facts: the journal, and each obligation's summary and tax lots."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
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
from bondoffice.core.ledger.summary import summarise
from bondoffice.core.ledger.withheld import lots_of
from bondoffice.core.life.issue import Issue
from bondoffice.store.book.book import Book
from bondoffice.store.issues import issuers, obligations
from bondoffice.store.issues.obligations import Obligation
from bondoffice.store.ledger import bank_lines, funding, journal, ledger, registers, tax_lots


class Ledger(NamedTuple):
    """One obligation's facts, and the accounts that follow from them."""

    obligation_id: int
    facts: Facts
    accounts: Sequence[Account]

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


def refresh(book: Book, issue_of: Callable[[int], Issue]) -> set[int]:
    """The ids of the issues that it bore on."""
    sources = journal.stale(book)
    ids = {*obligations.stale(book), *(source.id for source in sources if source.kind == "payment")}
    by_issue: dict[int, list[Obligation]] = defaultdict(list)
    for obligation in obligations.by_ids(book, ids):
        by_issue[obligation.issue_id].append(obligation)
    for issue_id, own in by_issue.items():
        issue, of_issue = issue_of(issue_id), registers.of_issue(book, issue_id)
        for obligation in own:
            found = load(book, issue, obligation, of_issue)
            lots = lots_of(found.facts)
            obligations.keep_summary(book, obligation.id, summarise(found.facts, found.accounts, lots))
            tax_lots.keep(book, obligation.id, lots)
            postings = _postings(issue, obligation.key, found, of_issue)
            journal.rewrite(book, Source("payment", obligation.id), postings)
    for source in (source for source in sources if source.kind != "payment"):
        journal.rewrite(book, source, _of_source(book, source))
    return set(by_issue)


def is_right(book: Book, issue: Issue, obligation: Obligation) -> bool:
    """Whether what is kept of the obligation is what its facts give."""
    of_issue = registers.of_issue(book, issue.id)
    found = load(book, issue, obligation, of_issue)
    lots = lots_of(found.facts)
    postings = _postings(issue, obligation.key, found, of_issue)
    return (
        obligations.summary_of(book, obligation.id) == summarise(found.facts, found.accounts, lots)
        and tax_lots.TaxLots(book).of(obligation.id)
        == [lot._replace(holder=lot.holder._replace(quantity=0)) for lot in lots]
        and journal.is_right(book, Source("payment", obligation.id), postings)
    )


def rest_is_right(book: Book) -> bool:
    """The other sources follow from their facts, and each statement line is posted once."""
    sources = {item.source for item in journal.entries(book) if item.source.kind in ("lines", "issuer")}
    posted = {(account, day): amount for account, day, amount in journal.seen_by_bank(book) if amount}
    return posted == bank_lines.sums_by_day(book) and all(
        journal.is_right(book, source, _of_source(book, source)) for source in sources
    )
