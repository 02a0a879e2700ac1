"""What is unusual about a register, and so needs the approver's tick."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.ledger.facts import Entitlement
from bondoffice.core.parties.holders import Holder, folded_name
from bondoffice.i18n import _

ConcernKind = Literal["paid-twice"]


class Concern(NamedTuple):
    kind: ConcernKind
    text: str


def _traits(holder: Holder) -> set[str]:
    return {folded_name(holder.name), holder.depo_account, "" if holder.payee else holder.account} - {""}


def paid_twice(lines: Sequence[Entitlement]) -> list[Concern]:
    """A correction that takes money from one holder and gives it to another who looks like them."""
    change: dict[int, Decimal] = defaultdict(Decimal)
    for item in lines:
        change[item.ref.holder_id] += item.line.gross
    losing = {trait for item in lines if change[item.ref.holder_id] < 0 for trait in _traits(item.line.holder)}
    gaining = (item.line.holder for item in lines if change[item.ref.holder_id] > 0)
    if names := [holder.name for holder in gaining if _traits(holder) & losing]:
        message = _(
            "{names}: money moves here from a holder with the same name or account. If they are one person, this "
            "would pay them twice."
        )
        return [Concern("paid-twice", message.format(names=wording.first_few(names)))]
    return []
