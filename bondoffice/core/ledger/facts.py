"""What is recorded about one obligation. Facts are appended and never edited; every balance is derived from them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO
from bondoffice.core.parties.banks import Bank
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.parties.holds import Hold
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.rates import TaxKind
from bondoffice.core.tax.withholding import Line

TAX_KINDS: tuple[TaxKind, ...] = ("personal-tax", "company-tax")
MarkKind = Literal["paid", "returned", "refused", "resend"]
SettlementKind = Literal["refund", "set-off", "write-off", "without-order"]


class Entitlement(NamedTuple):
    """A line of an approved register. A correction's holds the difference, and may be negative."""

    ref: HolderRef
    line: Line
    year: int  # whose income it is, for tax
    register_id: int = 0
    already_paid: bool = False  # before the book, or by the guarantor straight to the holder


class BankFact(NamedTuple):
    day: date
    debit: bool
    amount: Decimal
    our_account: str = ""


class HandMark(NamedTuple):
    """Our belief about an order, until the bank's word comes.

    `amount` is how much had gone out, or come back, in all by that day. So a statement that shows the same money
    confirms the mark, whichever is entered first. "refused" closes what the bank has not carried out, and "resend" is
    the decision to pay again what did not arrive.
    """

    kind: MarkKind
    day: date
    amount: Decimal = ZERO
    note: str = ""
    id: int = 0
    user: str = ""


class OrderPart(NamedTuple):
    ref: HolderRef
    amount: Decimal


class PaymentOrder(NamedTuple):
    """One with no number was made outside the program. One for tax has no parts, nor has a return to the issuer.

    A return with a `quantity` is of its payment's money. One without is of unassigned money, and is only filed there.
    """

    number: int | None
    day: date
    payee: Payee
    amount: Decimal
    parts: tuple[OrderPart, ...] = ()
    tax_kind: TaxKind | None = None
    quantity: int = 0
    tax: Decimal = ZERO
    wording: str = ""  # the purpose, with gaps for the quantity and the tax
    our_account: str = ""
    obligation_id: int = 0
    id: int = 0
    bank: tuple[BankFact, ...] = ()
    marks: tuple[HandMark, ...] = ()

    @property
    def is_to_issuer(self) -> bool:
        return not (self.parts or self.tax_kind)

    @property
    def is_of_unassigned(self) -> bool:
        return self.is_to_issuer and not self.quantity

    def pays(self, holder_id: int) -> bool:
        return any(part.ref.holder_id == holder_id for part in self.parts)


class OtherSettlement(NamedTuple):
    """`amount` adds to what the holder has been paid, so a refund's is negative."""

    ref: HolderRef
    kind: SettlementKind
    day: date
    amount: Decimal
    note: str = ""
    id: int = 0
    confirmed: bool = False  # by a statement
    our_account: str = ""


class MoneyIn(NamedTuple):
    day: date
    amount: Decimal
    id: int = 0
    confirmed: bool = False
    our_account: str = ""


class StatementSpan(NamedTuple):
    account: str
    first: date
    last: date
    opening: Decimal | None = None
    closing: Decimal | None = None


class ListedAccount(NamedTuple):
    holder_id: int
    account: str


def payee_for(holder_id: int, listed: Holder, decided: Mapping[ListedAccount, Payee]) -> Payee:
    """Whom the list says to pay, unless a decision has replaced that account."""
    return (decided and decided.get(ListedAccount(holder_id, listed.account))) or listed.recipient


@dataclass(frozen=True)
class Facts:
    """Those that stand: whatever has been reversed is left out."""

    entitlements: Sequence[Entitlement] = ()
    orders: Sequence[PaymentOrder] = ()
    settlements: Sequence[OtherSettlement] = ()
    money_in: Sequence[MoneyIn] = ()
    details: Mapping[int, Holder] = field(default_factory=dict)
    holds: Mapping[int, Sequence[Hold]] = field(default_factory=dict)  # by holder
    voided: Collection[int] = ()
    to_set_off: Collection[int] = ()
    new_accounts: Mapping[ListedAccount, Payee] = field(default_factory=dict)
    bounced: Collection[ListedAccount] = ()  # money came back from these, and nobody has confirmed them since
    statements: Sequence[StatementSpan] = ()
    banks: Mapping[str, Bank] = field(default_factory=dict)  # by БИК, where a list leaves something out
    pay_days: Mapping[int, date] = field(default_factory=dict)  # that each register was approved for
    unlisted: Decimal = ZERO  # due on bonds whose holders the list does not name
    currency_code: str = ""  # without it nothing goes to a non-resident
    after: Mapping[int, Sequence[int]] = field(default_factory=dict)  # each register's `Frozen.after`
