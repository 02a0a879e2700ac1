"""Each holder's account across payments."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import total
from bondoffice.core.ledger.accounts import Account
from bondoffice.core.life.issue import Issue
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.ledger import ledger


class Balance(NamedTuple):
    """due − tax = paid + with_bank + owed. A negative `owed` is an overpayment."""

    name: str
    inn: str
    due: Decimal
    tax: Decimal
    paid: Decimal
    with_bank: Decimal
    owed: Decimal


@reads_book
def balances(desk: Desk, issues: Sequence[Issue]) -> list[Balance]:
    accounts: dict[int, list[Account]] = defaultdict(list)
    for issue in issues:
        for key in ledger.obligation_ids(desk, issue.id):
            for account in ledger.ledger_of(desk, issue, key).accounts:
                accounts[account.ref.holder_id].append(account)
    found = []
    for own in accounts.values():
        inn = next((account.holder.inn for account in reversed(own) if account.holder.inn), "")
        sums = (
            total(getattr(account, name) for account in own) for name in ("due", "tax", "paid", "with_bank", "owed")
        )
        found.append(Balance(own[-1].holder.name, inn, *sums))
    return found
