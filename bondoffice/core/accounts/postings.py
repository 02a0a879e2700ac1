"""A posting, and the entry that gathers those of one day, kind and pair of accounts."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO
from bondoffice.core.tax.rates import TaxKind
from bondoffice.i18n import N_

# A set-off has its two sides in two payments, so each posts one side and leaves the other "".
AccountName = Literal[
    "bank", "issuers", "holders", "tax", "tax-to-recover", "unexplained", "other",
    "debt", "interest", "expense", "income", "",
]  # fmt: skip

ACCOUNTS: dict[AccountName, str] = {
    "bank": N_("Bank"),
    "issuers": N_("Issuers' money"),
    "holders": N_("Owed to holders"),
    "tax": N_("Tax"),
    "tax-to-recover": N_("Tax to recover"),
    "unexplained": N_("Unexplained lines"),
    "other": N_("Other business"),
    "debt": N_("Bond debt"),
    "interest": N_("Accrued interest"),
    "expense": N_("Expense"),
    "income": N_("Other income"),
}

EntryKind = Literal[
    "due", "tax", "already-paid", "tax-already-paid", "guarantor", "tax-recovered",
    "paid", "returned", "tax-paid", "tax-returned", "without-order", "refund", "set-off", "write-off",
    "money-in", "fee", "to-issuer", "line", "opening", "deal", "costs", "deal-shown",
    "accrual", "adjustment", "paid-outside",
]  # fmt: skip

ENTRY_KINDS: dict[EntryKind, str] = {
    "opening": N_("Opening balance"),
    "money-in": N_("Money from the issuer"),
    "deal": N_("Placement, purchase or resale"),
    "costs": N_("Costs of placement"),
    "deal-shown": N_("Deal's cash shown by a statement"),
    "accrual": N_("Interest accrued"),
    "adjustment": N_("Difference from the accrual"),
    "due": N_("Due to the holders"),
    "tax": N_("Tax withheld"),
    "paid": N_("Paid out"),
    "without-order": N_("Paid outside the program"),
    "already-paid": N_("Recorded as already paid"),
    "paid-outside": N_("Settled outside the book"),
    "tax-already-paid": N_("Tax remitted before the book"),
    "guarantor": N_("Owed to the guarantor"),
    "returned": N_("Came back"),
    "refund": N_("Overpayment refunded"),
    "set-off": N_("Overpayment set off"),
    "write-off": N_("Overpayment written off"),
    "tax-recovered": N_("Tax recovered"),
    "tax-paid": N_("Tax paid"),
    "tax-returned": N_("Tax came back"),
    "fee": N_("Our fee"),
    "to-issuer": N_("Returned to the issuer"),
    "line": N_("Statement line"),
}
HOLDERS_MONEY: tuple[EntryKind, ...] = ("paid", "returned", "without-order", "already-paid", "refund", "set-off")


class Whose(NamedTuple):
    issuer_id: int = 0
    issue_id: int = 0
    payment: str = ""


class Entry(NamedTuple):
    """`confirmed` says that a statement shows the money. `belongs_to` is the closed day that a difference is of."""

    day: date
    kind: EntryKind
    debit: AccountName
    credit: AccountName
    whose: Whose = Whose()
    our_account: str = ""
    confirmed: bool = False
    tax_kind: TaxKind | None = None
    estimate: bool = False
    belongs_to: date | None = None

    @property
    def own_day(self) -> date:
        return self.belongs_to or self.day

    def sign(self, account: AccountName) -> int:
        return (self.debit == account) - (self.credit == account)


class Posting(NamedTuple):
    """A negative sum undoes another. `fact_id` is of the register, order, settlement or line that the kind implies."""

    entry: Entry
    amount: Decimal
    details_id: int = 0  # the holder's
    fact_id: int = 0


class Source(NamedTuple):
    """Facts whose postings are rewritten together: an obligation's, a day's other lines, or an issuer's own money.

    An issue's debt and the opening balances are kept only as far as they are closed.
    """

    kind: Literal["payment", "lines", "issuer", "debt", "opening"]
    id: int = 0


class Posted(NamedTuple):
    """An entry and its sum. One with no id is not in the table, and is a single posting."""

    entry: Entry
    amount: Decimal
    source: Source
    id: int = 0


Lines = dict[tuple[int, int], Decimal]  # by details and fact


def gathered(postings: Iterable[Posting]) -> dict[Entry, Lines]:
    """Without those that cancel each other."""
    found: dict[Entry, Lines] = defaultdict(dict)
    for entry, amount, details_id, fact_id in postings:
        lines = found[entry]
        if amount := lines.pop((details_id, fact_id), ZERO) + amount:
            lines[details_id, fact_id] = amount
    return {entry: lines for entry, lines in found.items() if lines}


def still_open(right: Iterable[Posting], frozen: Iterable[Posting], closed: date) -> dict[Entry, Lines]:
    """What to post after the closed day so that, with the frozen postings, each day's sum is the right one."""
    first_open = closed + timedelta(1)

    def placed(posting: Posting) -> Posting:
        entry = posting.entry
        if entry.own_day > closed:
            return posting
        return posting._replace(entry=entry._replace(day=first_open, belongs_to=entry.own_day))

    undone = (item._replace(amount=-item.amount) for item in frozen)
    return gathered(placed(item) for items in (right, undone) for item in items)
