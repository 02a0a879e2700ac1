"""What waits for the user and belongs to no one issue."""

from typing import NamedTuple

from bondoffice.core.accounts.agreement import Gap
from bondoffice.services.bank import lost_orders
from bondoffice.services.bank.statements import exceptions
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import journal
from bondoffice.store.ledger import audit


class Alerts(NamedTuple):
    lost: list[lost_orders.SentBatch]
    unmatched: int
    paid_twice: int
    doubts: int
    gaps: list[Gap]


def alerts(desk: Desk) -> Alerts:
    verdicts = [match.verdict for match in exceptions(desk)] if audit.has_odd_lines(desk.book) else []
    counts = verdicts.count("unmatched"), verdicts.count("paid-twice"), len(audit.upgrade_doubts(desk.book))
    gaps = [gap for account in journal.statements(desk) for gap in account.breaks()]
    return Alerts(lost_orders.lost_batches(desk), *counts, gaps)
