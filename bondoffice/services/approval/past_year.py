"""Recording at once an issuer's payments that were made outside the book. They need no lists."""

from collections.abc import Sequence

from bondoffice.core.common.problems import InputError
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.progress import tracked
from bondoffice.services.approval.approval import approve
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger


def unrecorded(desk: Desk, year: int) -> list[tuple[Issue, Payment]]:
    """By date. One that has changed since it was settled, or is only an estimate, needs a look of its own."""
    found = [
        (issue, item.payment)
        for issue in desk.issues()
        if not issue.terms.pays_holders
        for item in ledger.standings_of(desk, issue)
        if item.without_list and item.state == "paid" and item.payment.status == "final" and item.payment.amount
        if item.payment.payment_date.year == year and item.payment.payment_date <= desk.today
    ]
    return sorted(found, key=lambda item: item[1].payment_date)


def record_all(desk: Desk, waiting: Sequence[tuple[Issue, Payment]]) -> None:
    """Each is an action of its own, so a second try goes on from where the first stopped."""
    for issue, payment in tracked(waiting, len(waiting), 1):
        if ledger.active_registers(desk, issue.id, payment.key):
            continue
        try:
            approve(desk, issue.id, payment.key, already_paid=True)
        except InputError as error:
            raise InputError(*(f"{issue.title_of(payment)}: {item.message}" for item in error.problems)) from None
