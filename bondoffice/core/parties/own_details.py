"""Our own details, our signatories and our counterparties."""

import re
from dataclasses import dataclass
from typing import Literal

from bondoffice.core.common.field_checks import Problems
from bondoffice.core.common.problems import Problem
from bondoffice.core.parties.payees import Payee, check_payee
from bondoffice.i18n import N_, _

PartyKind = Literal["depository", "paying-agent", "issuer", "guarantor", "arranger", "exchange", "representative"]
PARTY_KINDS: dict[PartyKind, str] = {
    "depository": N_("Central depository"),
    "paying-agent": N_("Paying agent"),
    "issuer": N_("Issuer"),
    "guarantor": N_("Guarantor"),
    "arranger": N_("Arranger"),
    "exchange": N_("Exchange"),
    "representative": N_("Holders' representative"),
}


@dataclass(frozen=True)
class BankAccount:
    account: str
    bic: str
    bank: str
    corr_account: str = ""


@dataclass(frozen=True)
class Signatory:
    post: str
    name: str = ""
    authority: str = ""  # the power of attorney of one who is not the head


@dataclass(frozen=True)
class Counterparty:
    kind: PartyKind
    payee: Payee


@dataclass(frozen=True)
class Profile:
    name: str = ""
    inn: str = ""
    kpp: str = ""
    accounts: tuple[BankAccount, ...] = ()
    signatories: tuple[Signatory, ...] = ()
    counterparties: tuple[Counterparty, ...] = ()
    tax_office: str = ""
    oktmo: str = ""
    phone: str = ""
    # What a new issue starts with. Blank until the book has said, which is not the same as "no".
    usual_role: Literal["", "issuer", "paying-agent", "depository"] = ""
    usual_withholding: Literal["", "yes", "no"] = ""
    four_eyes: bool = False  # nobody lists, redirects or frees money and sends it alone
    address: str = ""

    def payer(self, account: BankAccount) -> Payee:
        return Payee(self.name, self.inn, self.kpp, account.account, account.bic, account.bank, account.corr_account)

    def counterparty(self, kind: PartyKind, name: str = "") -> Payee | None:
        """The one of that name, or with no name the first of its kind."""
        wanted = (c for c in self.counterparties if (c.payee.name == name if name else c.kind == kind))
        return next((counterparty.payee for counterparty in wanted), None)


def check_profile(profile: Profile) -> Problems:
    own = ("name", "inn", "kpp")
    if profile.name or profile.inn or profile.accounts:
        yield from (p for p in check_payee(Payee(profile.name, profile.inn, profile.kpp)) if p.key in own)
    if not re.fullmatch(r"([0-9]{4})?", profile.tax_office):
        yield Problem(_("A tax office's code has 4 digits. Correct it."), "tax_office")
    if not re.fullmatch(r"([0-9]{8}|[0-9]{11})?", profile.oktmo):
        yield Problem(_("An OKTMO has 8 or 11 digits. Correct it."), "oktmo")
    if profile.accounts and not profile.inn:
        yield Problem(_("Fill this in."), "inn")
    for number, account in enumerate(profile.accounts, 1):
        problems = check_payee(profile.payer(account), f"accounts[{number}].")
        yield from (p for p in problems if not p.key.endswith(own))
    for number, signatory in enumerate(profile.signatories, 1):
        if len(signatory.authority) > 120:
            yield Problem(
                _("The tax notice has room for 120 characters. Shorten it."), f"signatories[{number}].authority"
            )
    for number, counterparty in enumerate(profile.counterparties, 1):
        if counterparty.kind == "depository" or counterparty.payee.account:
            yield from check_payee(counterparty.payee, f"counterparties[{number}].payee.")
