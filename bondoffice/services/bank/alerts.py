"""What waits for the user and belongs to no one issue."""

from typing import NamedTuple

from bondoffice.services.bank import lost_orders
from bondoffice.services.book.desk import Desk
from bondoffice.store.ledger import audit


class Alerts(NamedTuple):
    lost: list[lost_orders.SentBatch]
    unmatched: int
    paid_twice: int
    doubts: int


def alerts(desk: Desk) -> Alerts:
    verdicts = []
    if audit.has_odd_lines(desk.book):
        from bondoffice.services.bank.statements import exceptions  # most books have none, and start quicker without it

        verdicts = [match.verdict for match in exceptions(desk)]
    doubts = len(audit.upgrade_doubts(desk.book))
    return Alerts(lost_orders.lost_batches(desk), verdicts.count("unmatched"), verdicts.count("paid-twice"), doubts)
