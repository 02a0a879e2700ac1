"""One side of a payment order, and what would stop an order to it."""

import unicodedata
from typing import NamedTuple

from bondoffice.core.common import identifiers
from bondoffice.core.common.field_checks import Problems
from bondoffice.core.common.problems import Problem
from bondoffice.i18n import _

MAX_NAME = 160


class Payee(NamedTuple):
    """One side of a payment order."""

    name: str
    inn: str = ""
    kpp: str = ""
    account: str = ""
    bic: str = ""
    bank: str = ""
    corr_account: str = ""

    @property
    def is_person(self) -> bool:
        return self.account.startswith(("40817", "40820", "423", "426"))


def text_problem(text: str, limit: int) -> str | None:
    """Why a bank file cannot carry this text."""
    if len(text) > limit:
        message = _("It has {length} characters, and a payment order holds {limit}. Shorten it.")
        return message.format(length=len(text), limit=limit)
    try:
        unicodedata.normalize("NFC", " ".join(text.split())).encode("cp1251")
    except UnicodeEncodeError as error:
        message = _("A bank file cannot hold the character {sign}. Replace it.")
        return message.format(sign=error.object[error.start])
    return None


def check_payee(payee: Payee, prefix: str = "") -> Problems:
    """Whatever would stop a payment order to or from these details."""
    missing = _("Fill this in.")
    found = {
        "name": text_problem(payee.name, MAX_NAME) if payee.name else missing,
        "inn": payee.inn and identifiers.inn_problem(payee.inn),
        "kpp": payee.kpp and identifiers.kpp_problem(payee.kpp),
        "bic": identifiers.bic_problem(payee.bic) if payee.bic else missing,
        "account": identifiers.account_problem(payee.account, payee.bic) if payee.account else missing,
        "bank": text_problem(payee.bank, MAX_NAME),
        "corr_account": payee.corr_account and identifiers.account_problem(payee.corr_account, payee.bic),
    }
    return (Problem(message, prefix + key) for key, message in found.items() if message)
