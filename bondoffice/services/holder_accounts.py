"""Correcting or confirming where a holder's money goes, which frees what was held for them."""

from collections.abc import Collection

from bondoffice.core.common.decoding import differences
from bondoffice.core.common.problems import InputError, refuse_errors
from bondoffice.core.ledger.facts import HandMark, ListedAccount
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.core.parties.payees import Payee, check_payee
from bondoffice.i18n import N_, _
from bondoffice.services.desk import Desk
from bondoffice.store import holders, ledger, orders


def holder_with_inn(desk: Desk, inn: str) -> int:
    found = {ref.holder_id for ref in holders.details_where(desk.book, "inn = ?", inn)} if inn else set()
    if len(found) != 1:
        raise InputError(_("No one holder in the book has the INN {inn}. Check it, or load their list first.", inn=inn))
    return found.pop()


def _payees_now(desk: Desk, details: dict[HolderRef, Holder], obligation_id: int | None) -> dict[HolderRef, Payee]:
    decided = ledger.new_accounts(desk.book, obligation_id)
    return {
        ref: decided.get(ListedAccount(ref.holder_id, line.account)) or line.recipient for ref, line in details.items()
    }


def _free(desk: Desk, holder_id: int, accounts: Collection[str], obligation_id: int | None) -> None:
    bounced = [
        order
        for order in orders.bounced(desk.book)
        if order.payee.account in accounts and any(part.ref.holder_id == holder_id for part in order.parts)
    ]
    orders.add_marks(desk.book, [(order, HandMark("resend", desk.today)) for order in bounced])
    for held, whose in ledger.flagged(desk.book, "hold"):
        if whose == holder_id and obligation_id in (None, held):
            ledger.lift_flag(desk.book, held, holder_id, "hold")


def _decide(
    desk: Desk,
    holder_id: int,
    old: dict[HolderRef, Payee],
    new: dict[HolderRef, Payee],
    held_in: int | None,
    only_here: bool,
) -> None:
    *_others, before = old.values()
    *_others, after = new.values()
    refuse_errors(check_payee(after))
    changed = {ref: payee for ref, payee in new.items() if payee != old[ref]}
    message = N_("Confirmed the bank details of {name}")
    if changed:
        message = (
            N_("Changed the bank details of {name} for one payment")
            if only_here
            else N_("Changed the bank details of {name} from now on")
        )
    with desk.action(message, name=after.name) as action:
        action.changes = differences(before, after)
        ledger.change_accounts(desk.book, changed, held_in if only_here else None)
        # Only the account that money will now go to is confirmed. Another that it came back from stays in doubt.
        _free(desk, holder_id, [after.account], held_in)


def set_payee(desk: Desk, obligation_id: int, ref: HolderRef, payee: Payee, *, from_now_on: bool) -> None:
    """For the account that this line of the payment goes to."""
    now = _payees_now(desk, holders.details_of(desk.book, ref.holder_id), obligation_id)
    old = {other: known for other, known in now.items() if known.account == now[ref].account}
    _decide(desk, ref.holder_id, old, dict.fromkeys(old, payee), obligation_id, not from_now_on)


def set_account(desk: Desk, holder_id: int, account: BankAccount) -> None:
    """From now on, in place of every account of their own that the holder has been listed with."""
    details = holders.details_of(desk.book, holder_id)
    own = {ref: line for ref, line in details.items() if not (line.payee or line.type_c)}
    old = _payees_now(desk, own or details, None)
    *_others, latest = old.values()
    payee = latest._replace(**vars(account))
    _decide(desk, holder_id, old, dict.fromkeys(old, payee), None, False)
