"""The Bank of Russia's directory of banks, and the small table in which it is shipped and kept."""

import csv
import io
from collections.abc import Mapping
from datetime import date
from functools import lru_cache
from typing import NamedTuple


class Bank(NamedTuple):
    name: str = ""
    town: str = ""
    corr_accounts: tuple[str, ...] = ()  # a few offices of the treasury have two
    restrictions: tuple[str, ...] = ()  # the Bank of Russia's codes

    @property
    def corr_account(self) -> str:
        """Blank if there is a choice."""
        return self.corr_accounts[0] if len(self.corr_accounts) == 1 else ""


class Directory(NamedTuple):
    day: date
    banks: Mapping[str, Bank]  # by БИК


def as_table(directory: Directory) -> str:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow((f"bic on {directory.day}", *Bank._fields))
    for bic, bank in sorted(directory.banks.items()):
        table.writerow((bic, bank.name, bank.town, " ".join(bank.corr_accounts), " ".join(bank.restrictions)))
    return text.getvalue()


@lru_cache(maxsize=2)
def from_table(text: str) -> Directory:
    header, *rows = csv.reader(io.StringIO(text))
    banks = {
        bic: Bank(name, town, tuple(accounts.split()), tuple(restrictions.split()))
        for bic, name, town, accounts, restrictions in rows
    }
    return Directory(date.fromisoformat(header[0].removeprefix("bic on ")), banks)
