"""The turnover sheet, how each of its rows opens, and the entries behind any sum."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal

from bondoffice.core.accounts.postings import ACCOUNTS, AccountName, Entry, Posted, Posting
from bondoffice.core.accounts.turnover import Slice, Turnover, turnover
from bondoffice.core.common.money import total
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.ledger import journal
from bondoffice.store.holders import holders

BY_HOLDER: tuple[AccountName, ...] = ("holders", "tax", "tax-to-recover")


def posted_in(desk: Desk, part: Slice) -> list[Posted]:
    """With their history. A holder's sums are that holder's alone."""
    found = [item for item in journal.entries(desk, part.last) if part.takes(item.entry)]
    if part.our_account is not None:
        found = journal.on_account(desk, found, part.our_account)
    if part.holder_id is None:
        return found
    own = ((item, total(posting.amount for posting in postings_in(desk, [item], part))) for item in found)
    return [item._replace(amount=amount) for item, amount in own if amount]


def postings_in(desk: Desk, posted: Iterable[Posted], part: Slice) -> list[Posting]:
    found = journal.postings(desk, posted, part.holder_id)
    return [item for item in found if not item.details_id] if part.holder_id == 0 else found


@reads_book
def by_account(desk: Desk, part: Slice) -> dict[AccountName, Turnover]:
    sums = (
        (account, account, item.entry, item.amount)
        for item in posted_in(desk, part)
        for account in (item.entry.debit, item.entry.credit)
    )
    found = turnover(sums, part.first)
    return {account: found[account] for account in ACCOUNTS if account in found}


def _by_holder(desk: Desk, posted: Sequence[Posted], part: Slice) -> Iterator[tuple[Slice, Entry, Decimal]]:
    postings = journal.postings(desk, posted)
    ids = holders.holder_ids(desk.book, {item.details_id for item in postings})
    parts = {key: part._replace(holder_id=key) for key in (0, *ids.values())}
    return ((parts[ids.get(item.details_id, 0)], item.entry, item.amount) for item in postings)


@reads_book
def opened(desk: Desk, part: Slice) -> dict[Slice, Turnover]:
    """By the first of issuer, issue and holder that tells its sums apart; the bank by our accounts. Empty if none."""
    account, posted, main = part.account or "", posted_in(desk, part), journal.main_account(desk)
    ways: list[Callable[[Entry], Slice]] = [
        lambda entry: part._replace(issuer_id=entry.whose.issuer_id),
        lambda entry: part._replace(issuer_id=entry.whose.issuer_id, issue_id=entry.whose.issue_id),
    ]
    if account == "bank":
        ways = [lambda entry: part._replace(our_account=entry.our_account or main)]
    for way in ways:
        found = turnover(((way(item.entry), account, item.entry, item.amount) for item in posted), part.first)
        if len(found) > 1:
            return found
    if account not in BY_HOLDER or part.holder_id is not None:
        return {}
    found = turnover(((key, account, entry, sum_) for key, entry, sum_ in _by_holder(desk, posted, part)), part.first)
    return found if any(key.holder_id for key in found) else {}
