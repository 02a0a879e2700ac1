"""The Bank of Russia's directory of banks, in its ED807 format."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from bondoffice.core.common.identifiers import bic_problem, corr_account_problem
from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.bank_directory import Bank, Directory
from bondoffice.core.parties.payees import MAX_NAME, text_problem
from bondoffice.i18n import _
from bondoffice.readers.tables import parse_xml, read_bytes

_FULL = "FIRR"
_FOR_ORDERS = ("CRSA", "UTRA")  # correspondent accounts, and the treasury's single ones
_CLOSED_ACCOUNT, _REMOVED_BANK = "ACDL", "PSDL"


def read_directory(path: Path) -> Directory:
    data = read_bytes(path, use="banks")
    try:
        return _directory(parse_xml(data))
    except InputError as error:
        raise error.within(path.name) from None


def _text(element: Any, name: str) -> str:
    return " ".join(element.get(name, "").split())


def _download_again(cause: str) -> InputError:
    return InputError(f"{cause} {_('Download the full directory from the Bank of Russia again.')}")


def _directory(root: Any) -> Directory:
    if _text(root, "InfoTypeCode") != _FULL or root.find("{*}PartInfo") is not None:
        raise _download_again(_("The file holds only changes to the directory, or a part of it."))
    try:
        day = date.fromisoformat(_text(root, "BusinessDay") or _text(root, "EDDate"))
    except ValueError:
        raise _download_again(_("The directory's date cannot be read.")) from None
    banks: dict[str, Bank] = {}
    for entry in root.iterfind("{*}BICDirectoryEntry"):
        bic, bank = _text(entry, "BIC"), _bank(entry)
        if banks.setdefault(bic, bank) != bank or any(_faults(bic, bank)):
            raise _download_again(_("The entry for BIC “{bic}” is damaged.", bic=bic))
    if not banks:
        raise _download_again(_("The file lists no banks."))
    return Directory(day, banks)


def _bank(entry: Any) -> Bank:
    info = entry.find("{*}ParticipantInfo")
    if info is None:
        return Bank()
    accounts = [
        account
        for account in entry.iterfind("{*}Accounts")
        if _text(account, "RegulationAccountType") in _FOR_ORDERS and _text(account, "AccountStatus") != _CLOSED_ACCOUNT
    ]
    codes = {_text(item, "Rstr") for item in info.iterfind("{*}RstrList")}
    codes |= {_text(item, "AccRstr") for account in accounts for item in account.iterfind("{*}AccRstrList")}
    if _text(info, "ParticipantStatus") == _REMOVED_BANK:
        codes.add(_REMOVED_BANK)
    numbers = tuple(sorted({_text(account, "Account") for account in accounts}))
    return Bank(_text(info, "NameP"), _town(info), numbers, tuple(sorted(codes - {""})))


def _town(info: Any) -> str:
    kind, name = _text(info, "Tnp").lower().rstrip("."), _text(info, "Nnp")
    return f"{'г' if kind in ('', 'город') else kind}. {name}" if name else ""


def _faults(bic: str, bank: Bank) -> Iterator[object]:
    yield bic_problem(bic)
    yield not bank.name or text_problem(bank.name, MAX_NAME) or text_problem(bank.town, MAX_NAME)
    yield from (corr_account_problem(account, bic) for account in bank.corr_accounts)
