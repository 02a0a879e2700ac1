"""A line of a holder list."""

import re
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.parties.payees import Payee
from bondoffice.i18n import N_

TaxStatus = Literal[
    "",
    "resident-person",
    "foreign-person",
    "undisclosed",
    "undisclosed-person",
    "undisclosed-company",
    "foreign-agent",
    "resident-company",
    "nominee",
    "foreign-establishment",
    "foreign-company",
]

TAX_STATUSES: dict[TaxStatus, str] = {
    "resident-person": N_("Resident individual"),
    "foreign-person": N_("Non-resident individual"),
    "undisclosed": N_("Undisclosed holder"),
    "undisclosed-person": N_("Undisclosed individual"),
    "undisclosed-company": N_("Undisclosed company"),
    "foreign-agent": N_("Foreign agent"),
    "resident-company": N_("Resident company"),
    "nominee": N_("Nominee"),
    "foreign-establishment": N_("Non-resident with a permanent establishment"),
    "foreign-company": N_("Non-resident company"),
}
UNDISCLOSED: tuple[TaxStatus, ...] = ("undisclosed", "undisclosed-person", "undisclosed-company")
UNIDENTIFIED = re.compile(r"\s*(счет |счёт )?неустановленн\w+ лиц", re.IGNORECASE)
FOREIGN_INN = "9909"  # how a foreign organisation's begins (unconfirmed)
_QUOTES = re.compile('[«»"“”„]')


def folded_name(name: str) -> str:
    return " ".join(_QUOTES.sub(" ", name.casefold().replace("ё", "е")).split())


def is_foreign_inn(inn: str) -> bool:
    return len(inn) == 10 and inn.startswith(FOREIGN_INN)


class Holder(NamedTuple):
    """Identifiers are text. The bank details are the payee's where a payee is named."""

    name: str
    quantity: int
    inn: str = ""
    kpp: str = ""
    account: str = ""
    bic: str = ""
    bank: str = ""
    corr_account: str = ""
    tax_status: TaxStatus = ""
    address: str = ""
    depo_account: str = ""
    payee: str = ""  # the person authorised to receive for the holder
    payee_inn: str = ""
    tax_rate: Decimal | None = None  # a treaty rate, in per cent
    type_c: bool = False  # paid to a type "С" account
    own: bool = False  # the issuer's own or unplaced bonds, which earn nothing
    qualified: bool | None = None
    document: str = ""
    birth_date: str = ""  # ISO
    citizenship: str = ""
    hold: str = ""  # a list's mark, such as «арест». The book keeps it as a hold on the holder, not on the line
    cost: Decimal | None = None  # of the bonds that this payment buys or redeems, as the holder has documented it
    broker_withholds: bool = False  # the tax on this sale

    @property
    def identity(self) -> str:
        """What makes two lines the same person where there is no book to ask: the ИНН, or else the name."""
        return self.inn or folded_name(self.name)

    @property
    def is_unidentified(self) -> bool:
        """The account of «неустановленные лица»: nobody knows yet whose income it is."""
        return self.tax_status in ("", "undisclosed") and bool(UNIDENTIFIED.match(self.name))

    @property
    def is_behind_foreign_nominee(self) -> bool:
        """The list gives the nominee's ИНН, as the holder's or the payee's."""
        return self.tax_status in UNDISCLOSED and any(map(is_foreign_inn, (self.inn, self.payee_inn)))

    @property
    def recipient(self) -> Payee:
        """Whom the list says to pay."""
        name, inn, kpp = (self.payee, self.payee_inn, "") if self.payee else (self.name, self.inn, self.kpp)
        return Payee(name, inn, kpp, self.account, self.bic, self.bank, self.corr_account)


class HolderList(NamedTuple):
    """A list as loaded for one payment. A later list for the same payment supersedes it; both are kept."""

    as_of: date
    id: int
    issue_id: int
    payment: str
    source: str
    loaded_at: str
    set_id: int
    digest: str
    holders: int
    bonds: int
    user: str


class HolderRef(NamedTuple):
    """A holder's record, and the details under which one list showed them. Ids not yet in the book are negative."""

    holder_id: int
    details_id: int
