"""An issuer's record, and which record a name and an ИНН belong to."""

import re
from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from datetime import date

from bondoffice.core.common import identifiers
from bondoffice.core.common.field_checks import Problems
from bondoffice.core.common.problems import Problem
from bondoffice.core.parties.holders import folded_name
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.core.parties.payees import Payee, check_payee
from bondoffice.i18n import _


@dataclass(frozen=True)
class Issuer:
    name: str
    inn: str = ""
    kpp: str = ""
    ogrn: str = ""
    address: str = ""
    page: str = ""  # where it discloses
    accounts: tuple[BankAccount, ...] = ()
    contract_number: str = ""  # of our contract with it
    contract_date: date | None = None
    signer_post: str = ""
    signer_name: str = ""
    id: int = 0

    @property
    def short_name(self) -> str:
        quoted = re.search(r'[«"](.+)[»"]', self.name)
        return quoted[1] if quoted else self.name

    @property
    def payees(self) -> tuple[Payee, ...]:
        return tuple(
            Payee(self.name, self.inn, self.kpp, a.account, a.bic, a.bank, a.corr_account) for a in self.accounts
        )


def find_issuer(known: Collection[Issuer], name: str, inn: str) -> Issuer | None:
    """By ИНН, or else by name. Namesakes with different ИНН are different companies."""
    if inn and (same := next((issuer for issuer in known if issuer.inn == inn), None)):
        return same
    namesakes = [issuer for issuer in known if folded_name(issuer.name) == folded_name(name)]
    if len(namesakes) == 1 and not (inn and namesakes[0].inn):
        return namesakes[0]
    return None if inn else next((issuer for issuer in namesakes if not issuer.inn), None)


def is_another_company(issuer: Issuer, name: str, inn: str) -> bool:
    """A slip of the hand changes the name or the ИНН, not both."""
    return bool(inn and issuer.inn) and inn != issuer.inn and folded_name(name) != folded_name(issuer.name)


def completed_from(issuer: Issuer, other: Issuer) -> Issuer:
    """With its blanks filled from another record of the same company, and the accounts of both."""
    blanks = {item.name: getattr(other, item.name) for item in fields(issuer) if not getattr(issuer, item.name)}
    own = {(account.account, account.bic) for account in issuer.accounts}
    more = tuple(account for account in other.accounts if (account.account, account.bic) not in own)
    return replace(replace(issuer, **blanks), accounts=issuer.accounts + more)


def check_issuer(issuer: Issuer) -> Problems:
    missing = _("Fill this in.")
    found = {
        "name": None if issuer.name.strip() else missing,
        "inn": identifiers.inn_problem(issuer.inn) if issuer.inn else missing if issuer.accounts else None,
        "kpp": issuer.kpp and identifiers.kpp_problem(issuer.kpp),
        "ogrn": issuer.ogrn and identifiers.ogrn_problem(issuer.ogrn),
    }
    yield from (Problem(message, key) for key, message in found.items() if message)
    for number, payee in enumerate(issuer.payees, 1):
        if number == 1 and issuer.name.strip():  # an order must be able to carry the name
            yield from (problem for problem in check_payee(payee) if problem.key == "name")
        problems = check_payee(payee, f"accounts[{number}].")
        yield from (problem for problem in problems if not problem.key.endswith(("name", "inn", "kpp")))
