"""An issuer's money that belongs to none of its payments, as postings."""

from collections.abc import Iterable, Iterator

from bondoffice.core.accounts.postings import Entry, Posting, Whose
from bondoffice.core.ledger.funding import Credit, Fee


def issuers_postings(issuer_id: int, credits: Iterable[Credit], fees: Iterable[Fee]) -> Iterator[Posting]:
    """A credit's assigned parts are posted with their payments, so no posting only moves money within the account."""
    whose = Whose(issuer_id)
    for credit in credits:
        entry = Entry(credit.day, "money-in", "bank", "issuers", whose, credit.our_account, True)
        yield Posting(entry, credit.rest, 0, credit.line_id)
    for fee in fees:
        yield Posting(Entry(fee.day, "fee", "issuers", "income", whose), fee.amount, 0, fee.id)
