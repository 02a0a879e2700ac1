"""The money that a register sends out: one transfer for each payee, and one for the tax."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO
from bondoffice.core.parties.holders import Holder
from bondoffice.core.parties.payees import Payee, check_payee
from bondoffice.core.tax.withholding import Line
from bondoffice.progress import tracked

Hold = Literal["", "details", "type-c", "returned", "by-hand"]
Kind = Literal["holder", "personal-tax", "company-tax"]
State = Literal["ready", "held", "sent", "part", "paid"]


class Transfer(NamedTuple):
    """`pending` is what the last order asked of the bank and no statement has shown yet."""

    payee: Payee
    amount: Decimal
    quantity: int = 0
    tax: Decimal = ZERO
    kind: Kind = "holder"
    hold: Hold = ""
    type_c: bool = False
    paid: Decimal = ZERO
    pending: Decimal = ZERO
    number: int | None = None
    sent_on: date | None = None
    paid_on: date | None = None
    id: int = 0
    run_id: int = 0

    @property
    def owed(self) -> Decimal:
        return self.amount - self.paid

    @property
    def state(self) -> State:
        if self.paid == self.amount:
            return "paid"
        if self.hold:
            return "held"
        return "part" if self.paid else "sent" if self.pending else "ready"

    @property
    def to_person(self) -> bool:
        return self.payee.account.startswith(("40817", "40820", "423", "426"))


def payee_of(holder: Holder) -> Payee:
    name, inn, kpp = (holder.payee, holder.payee_inn, "") if holder.payee else (holder.name, holder.inn, holder.kpp)
    return Payee(name, inn, kpp, holder.account, holder.bic, holder.bank, holder.corr_account)


def group_by_payee(lines: Sequence[Line]) -> tuple[list[Transfer], list[int | None]]:
    """The transfers, and for each line the index of its own; a line with nothing to pay has none."""
    transfers: list[Transfer] = []
    places: dict[tuple[str, str, str, bool], int] = {}
    owners: list[int | None] = []
    for line in tracked(lines, len(lines)):
        holder, net = line.holder, line.net
        if not net:
            owners.append(None)
            continue
        payee = payee_of(holder)
        who = Holder(payee.name, 0, payee.inn).identity
        place = places.setdefault((who, payee.account, payee.bic, holder.type_c), len(transfers))
        if place == len(transfers):
            hold: Hold = "type-c" if holder.type_c else "details" if any(check_payee(payee)) else ""
            transfers.append(Transfer(payee, net, holder.quantity, line.tax, hold=hold, type_c=holder.type_c))
        else:
            old = transfers[place]
            transfers[place] = old._replace(
                amount=old.amount + net, quantity=old.quantity + holder.quantity, tax=old.tax + line.tax
            )
        owners.append(place)
    return transfers, owners
