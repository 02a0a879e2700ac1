"""What the upgrade could not settle, and whose unsent money waits until someone has looked."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sqlite_utils import Database

from bondoffice.i18n import N_
from bondoffice.store.upgrades.to_format_4.writing import insert, to_json

RETURN_COUNTED_TWICE = N_(
    "{name}: a return was marked by hand on {marked}, and the money was sent again. A statement's return of {amount} ₽ "
    "on {day} was then counted against the new order, but may be that same return. Ask the bank which order came "
    "back before paying again."
)
DEBIT_AFTER_RETURN = N_(
    "{name}: the payment was recorded as returned, and then a statement's debit of {amount} ₽ on {day} was counted "
    "as paid. If that money came back, mark its order as returned."
)
REST_TAKEN_AS_PAID = N_(
    "{name}: only {paid} ₽ of order {number} was recorded as paid when {back} ₽ came back on {day}. The other "
    "{rest} ₽ was then counted as having gone out too. Check that with the bank, and correct the order's marks."
)
DEBIT_TAKEN_BACK = N_(
    "{name}: a statement showed {amount} ₽ paid on {day}, but that was taken back together with the marks made by "
    "hand. Load that statement again before paying."
)
MARK_AND_DEBIT_ADDED = N_(
    "{name}: {marked} ₽ marked as paid by hand and a statement's debit of {amount} ₽ on {day} were added up, but may "
    "be the same money. Check with the bank, and take back the mark if they are."
)
REOPENED = N_(
    "{name}: after a mark was taken back on {day}, {amount} ₽ was counted as with the bank under order {number}, "
    "although only {open} ₽ of that order was sent and not returned. Ask the bank what it has paid and what it "
    "still holds."
)
ROW_DISAGREES = N_(
    "{name}: the book had {paid} ₽ as paid and {pending} ₽ as with the bank, but its log of payments gives "
    "{logged_paid} ₽ and {logged_pending} ₽. The book's figures are kept. Check them with the bank."
)
LINES_DISAGREE = N_(
    "{name}: the register gives {due} ₽ to pay, but the payment was for {amount} ₽. The register's figure is kept. "
    "Check it against the signed register."
)
TAX_HELD = N_(
    "Tax of {amount} ₽ was held back, and tax can no longer be held. Leave tax out of the bank file until it is to go."
)
TWO_ACCOUNTS = N_(
    "{name}: parts of this payment were to go to different bank details, accounts {account} and {other}. "
    "Confirm the one to use."
)
SETTLED_AND_APPROVED = N_(
    "{names}: the payment is marked as settled outside the book, but has an approved register of {amount} ₽ from "
    "which nothing was sent. If it was paid, cancel the register and approve it as already paid; until then, send "
    "none of its tax. If not, release the holders' money."
)
SETTLED_AND_SENT = N_(
    "{names}: the payment is marked as settled outside the book by {settled}, but its orders are dated {day}. "
    "Check with the bank that it was not paid twice."
)
GUARANTOR_COUNTED_TWICE = N_(
    "{names}: the guarantor's register of {amount} ₽ now counts towards the missed payment by itself, and late money "
    "of the same sum is recorded on {day}. If that is the guarantor's money, reverse that operation."
)
GUARANTOR_PAYS = N_(
    "{names}: {amount} ₽ of the guarantor's register was waiting to go from our account, but the guarantor pays the "
    "holders itself. If it has, cancel the register and approve it again, which records it as paid."
)
APPROVED_TOO_MUCH = N_(
    "{names}: the registers, with any of the guarantor's, come to {whole} ₽, but the payment is only {due} ₽. "
    "Approve a correction, which shows who is overpaid."
)
APPROVED_TOO_LITTLE = N_(
    "{names}: the registers, with any of the guarantor's, come to only {whole} ₽, but the payment is {due} ₽. "
    "Approve a correction for the rest."
)


class Doubt(NamedTuple):
    message: str
    values: Mapping[str, object]


class Doubts:
    def __init__(self) -> None:
        self._found: list[tuple[int, Doubt]] = []
        self._holders: dict[int, set[int]] = {}
        self._everyone: set[int] = set()

    def add(self, obligation_id: int, doubt: Doubt) -> None:
        self._found.append((obligation_id, doubt))

    def hold(self, obligation_id: int, holder_ids: Iterable[int]) -> None:
        self._holders.setdefault(obligation_id, set()).update(holder_ids)

    def hold_everyone(self, obligation_id: int) -> None:
        self._everyone.add(obligation_id)

    def holds_any(self, obligation_id: int) -> bool:
        return obligation_id in self._everyone or obligation_id in self._holders

    def holds(self, obligation_id: int, holder_id: int) -> bool:
        return obligation_id in self._everyone or holder_id in self._holders.get(obligation_id, ())

    def save(self, db: Database) -> None:
        """A deleted issue has only cancelled registers, and no page to show a doubt on."""
        sql = "SELECT o.id FROM obligations o JOIN issues i ON i.id = issue_id WHERE deleted"
        deleted = {key for (key,) in db.execute(sql)}
        rows = ((key, doubt.message, to_json(doubt.values)) for key, doubt in self._found if key not in deleted)
        insert(db, "upgrade_doubts", "obligation_id, message, details", rows)
