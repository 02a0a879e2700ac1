"""A bank's name, city and correspondent account, and what several records of one БИК agree on."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from bondoffice.core.common.identifiers import account_problem
from bondoffice.core.parties.payees import MAX_NAME, Payee, text_problem

_CITY = re.compile(r"(.*\S)(?:\s*,\s*|\s+)((?:г\.\s*|г\s+|гор\.\s*|город\s+)[^\s,\"«»()/][^,\"«»()/]*)", re.IGNORECASE)
# A БИК's third and fourth digits are its region, and these regions are cities.
_CITIES = {"0445": "г. Москва", "0440": "г. Санкт-Петербург"}
_LEGAL_FORM = re.compile(r"\b(?:[пзо]?ао|ооо|а?кб|нко|(?:публичное )?акционерное общество)\b")


class Bank(NamedTuple):
    """A part that is not known is blank."""

    name: str = ""
    corr_account: str = ""


@lru_cache(maxsize=4096)
def name_and_city(bank: str, bic: str = "") -> tuple[str, str]:
    """Lists have no column for the city: it ends the bank's name, as in "АО Банк, г. Тула", or follows from the БИК."""
    match = _CITY.fullmatch(bank)
    if match is None or re.search(r"\bв$", match[1], re.IGNORECASE):  # "Филиал в г. Туле" is all a name
        return bank, match[2] if match else _CITIES.get(bic[:4], "")
    return match[1].rstrip(", "), match[2]


def _essence(bank: str) -> frozenset[str]:
    name = name_and_city(bank)[0].casefold().replace("ё", "е")
    return frozenset(re.findall(r"\w+", _LEGAL_FORM.sub(" ", name)))


def _agreed_name(names: Iterable[str]) -> str:
    """Spellings of one name do not contradict each other. One with the city is preferred."""
    usable = sorted({name for name in names if name and not text_problem(name, MAX_NAME)})
    if len({_essence(name) for name in usable}) != 1:
        return ""
    return max(usable, key=lambda name: bool(name_and_city(name)[1]))


def _agreed_account(bic: str, accounts: Iterable[str]) -> str:
    usable = {account for account in accounts if not account_problem(account, bic)}
    return usable.pop() if len(usable) == 1 else ""


def agreed(bic: str, sources: Sequence[Sequence[Bank]]) -> Bank:
    """Each part as the most trusted source to give it has it, or blank if that source contradicts itself."""
    names = ([bank.name for bank in source if bank.name] for source in sources)
    accounts = ([bank.corr_account for bank in source if bank.corr_account] for source in sources)
    return Bank(_agreed_name(next(filter(None, names), [])), _agreed_account(bic, next(filter(None, accounts), [])))


def lacks_part(bic: str, bank: str, corr_account: str) -> bool:
    return not (bank and corr_account and name_and_city(bank, bic)[1])


def completed(payee: Payee, banks: Mapping[str, Bank]) -> Payee:
    """With the blanks filled from what is known of its БИК. Nothing that it does say is changed."""
    known = banks.get(payee.bic)
    if known is None or (payee.corr_account and known.corr_account not in ("", payee.corr_account)):
        return payee
    bank, city = payee.bank or known.name, name_and_city(known.name)[1]
    if city and not name_and_city(bank, payee.bic)[1] and len(f"{bank}, {city}") <= MAX_NAME:
        bank = f"{bank}, {city}"
    return payee._replace(bank=bank, corr_account=payee.corr_account or known.corr_account)
