"""How the book makes payment orders and postings."""

import re
from dataclasses import dataclass

from bondoffice.core.common.field_checks import Problems, between
from bondoffice.core.common.problems import Problem
from bondoffice.core.parties.payees import Payee, check_payee, text_problem
from bondoffice.i18n import _

MAX_PURPOSE = 210


MAX_ORDER_NUMBER = 999_999


PURPOSE_FIELDS = ("payment", "issuer", "series", "number", "quantity", "record_date", "tax")


@dataclass(frozen=True)
class PostingAccounts:
    bank: str = "51"
    debt_long: str = "67"
    debt_short: str = "66"
    interest_long: str = "67.02"
    interest_short: str = "66.02"
    expense: str = "91.2"
    settlements: str = "76"
    tax: str = "68"
    issuer: str = "76"  # an agent's settlements with the issuer; `settlements` are with those we pay


_TREASURY = Payee(
    "Казначейство России (ФНС России)",
    "7727406020",
    "770701001",
    "03100643000000018500",
    "017003983",
    "ОКЦ № 7 ГУ Банка России по ЦФО//УФК по Тульской области, г. Тула",
    "40102810445370000059",
)


@dataclass(frozen=True)
class Banking:
    purpose: str = "{payment} по облигациям {issuer} {series} {number}, {quantity} шт. НДС не облагается"
    person_code: str = ""
    next_number: int = 1
    treasury: Payee = _TREASURY
    tax_purpose: str = "ЕНП"
    kbk: str = "18201061201010000510"
    payer_status: str = "01"
    oktmo: str = "0"
    ledger: PostingAccounts = PostingAccounts()


def check_banking(banking: Banking) -> Problems:
    if unknown := set(re.findall(r"{(.*?)}", banking.purpose)) - set(PURPOSE_FIELDS):
        names = ", ".join(f"{{{name}}}" for name in PURPOSE_FIELDS)
        yield Problem(_("There is no field {name}. Use: {names}.", name=f"{{{unknown.pop()}}}", names=names), "purpose")
    for key in ("purpose", "tax_purpose", "kbk", "payer_status", "oktmo", "person_code"):
        if message := text_problem(getattr(banking, key), MAX_PURPOSE):
            yield Problem(message, key)
    yield from between(banking.next_number, 1, MAX_ORDER_NUMBER, "next_number")
    yield from check_payee(banking.treasury, "treasury.")
