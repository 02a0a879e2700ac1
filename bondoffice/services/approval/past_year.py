"""Recording at once an issuer's payments that were made outside the book. They need no lists."""

from collections.abc import Sequence
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.services.approval.approval import approve
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.journal import closed_through


class PastYear(NamedTuple):
    """By date. `left_out` have no register either, and need a look of their own, for the reason beside each."""

    waiting: list[tuple[Issue, Payment]]
    left_out: list[tuple[Issue, Payment, str]]


def _obstacle(issue: Issue, item: Standing) -> str:
    if issue.terms.pays_holders:
        return _("it needs its list of holders")
    if item.payment.status != "final":
        return _("its sum is not final; enter the missing rates")
    if item.state == "changed":
        return _("it has changed since it was settled")
    return "" if item.without_list and item.state == "paid" else _("it is not marked as settled outside the book")


def unrecorded(desk: Desk, year: int) -> PastYear:
    found = [
        (issue, item.payment, _obstacle(issue, item))
        for issue in desk.issues()
        for item in ledger.standings_of(desk, issue)
        if item.payment.payment_date.year == year and item.payment.payment_date <= desk.today
        if item.payment.bonds and item.payment.amount != 0 and not item.record.registers
    ]
    found.sort(key=lambda item: item[1].payment_date)
    return PastYear([(issue, payment) for issue, payment, why in found if not why], [item for item in found if item[2]])


def record_all(desk: Desk, waiting: Sequence[tuple[Issue, Payment]]) -> None:
    """Each is an action of its own, so a second try goes on from where the first stopped."""
    closed = closed_through(desk)
    if closed and any(payment.payment_date <= closed for _issue, payment in waiting):
        text = _(
            "The accounts are closed through {day}, so these payments would count on the first open day. Reopen the "
            "period under Accounts, record them, and close it again."
        )
        raise InputError(text.format(day=wording.day(closed)))
    for issue, payment in tracked(waiting, len(waiting), 1):
        if ledger.active_registers(desk, issue.id, payment.key):
            continue
        try:
            approve(desk, issue.id, payment.key, already_paid=True)
        except InputError as error:
            raise InputError(*(f"{issue.title_of(payment)}: {item.message}" for item in error.problems)) from None
