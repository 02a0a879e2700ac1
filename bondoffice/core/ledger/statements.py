"""Matching a bank statement's lines to our transfers."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.ledger.transfers import Transfer

Verdict = Literal["paid", "returned", "known", "unmatched"]


class BankLine(NamedTuple):
    """The name and the account are the other side's. `fingerprint` is the same in every file that shows the line."""

    day: date
    debit: bool
    amount: Decimal
    number: str
    name: str
    account: str
    purpose: str
    fingerprint: str


class Match(NamedTuple):
    line: BankLine
    verdict: Verdict
    transfer: Transfer | None = None


def match_lines(lines: Sequence[BankLine], transfers: Sequence[Transfer], seen: Collection[str]) -> list[Match]:
    """Only a certain match is made; the user settles the rest. Debits go first, so a return can follow its payment."""
    by_account: dict[str, list[Transfer]] = defaultdict(list)
    by_amount: dict[Decimal, list[Transfer]] = defaultdict(list)
    for transfer in transfers:
        by_account[transfer.payee.account].append(transfer)
        by_amount[transfer.amount].append(transfer)
    matches = [Match(line, "known" if line.fingerprint in seen else "unmatched") for line in lines]
    taken: set[tuple[int, bool]] = set()
    for stage in (_by_number, _by_amount, _returned):
        for place, (line, verdict, _transfer) in enumerate(matches):
            if verdict != "unmatched" or line.debit == (stage is _returned):
                continue
            pool = by_account[line.account] if line.debit else by_amount[line.amount]
            found = [t for t in pool if (t.id, line.debit) not in taken and stage(line, t)]
            if len(found) == 1:
                taken.add((found[0].id, line.debit))
                settled = line.debit and not found[0].owed
                matches[place] = Match(line, "known" if settled else "paid" if line.debit else "returned", found[0])
    return matches


def _by_number(line: BankLine, transfer: Transfer) -> bool:
    """Our own order: paid in full or in part, or already marked paid by hand."""
    fits = line.amount <= transfer.owed if transfer.owed else line.amount == transfer.amount
    return line.number.lstrip("0") == str(transfer.number) and fits and line.day >= (transfer.sent_on or date.max)


def _by_amount(line: BankLine, transfer: Transfer) -> bool:
    """An order that the bank numbered anew."""
    return line.amount == transfer.pending and line.day >= (transfer.sent_on or date.max)


def _returned(line: BankLine, transfer: Transfer) -> bool:
    purpose, payee = line.purpose.casefold(), transfer.payee
    named = line.account == payee.account or payee.name.casefold() in purpose or (payee.account or "\n") in purpose
    out = bool(transfer.paid or transfer.pending) and line.day >= (transfer.sent_on or transfer.paid_on or date.max)
    return out and named and ("возвр" in purpose or line.account == payee.account)
