"""The bank's side of the book, gathered for showing."""

from collections.abc import Iterable
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.ledger.deal_money import DealDay
from bondoffice.core.ledger.facts import PaymentOrder, StatementSpan
from bondoffice.core.ledger.orders import has_bounced
from bondoffice.i18n import _
from bondoffice.reports.common.model import Report
from bondoffice.reports.payments.settlements import orders_report, statement_report
from bondoffice.services.bank import orders, statements
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.deal_money import deal_title
from bondoffice.store.ledger import bank_lines


def statement_spans(desk: Desk) -> list[StatementSpan]:
    return bank_lines.spans(desk.book)


@reads_book
def orders_of_dates(desk: Desk, first: date, last: date) -> Report:
    found = orders.orders_between(desk, first, last)
    titles = ledger.titles_of(desk, (order.obligation_id for order in found))
    return orders_report(found[::-1], titles, [(_("Dates"), wording.span(first, last))])


@reads_book
def lines_of_dates(desk: Desk, first: date, last: date) -> Report:
    """With every line that waits for the user, whatever its day."""
    found = {
        match.line.id: match for match in (*statements.exceptions(desk), *statements.lines_between(desk, first, last))
    }
    titles = ledger.titles_of(desk, (match.order.obligation_id for match in found.values() if match.order))
    named = [m._replace(note=deal_title(desk, DealDay.of(m))) if m.verdict == "deal" else m for m in found.values()]
    return statement_report(named, titles, [(_("Dates"), wording.span(first, last))])


def reasons_for_return(desk: Desk, orders: Iterable[PaymentOrder]) -> list[str]:
    """In the bank's words, or those of whoever marked it."""
    bounced = list(filter(has_bounced, orders))
    marked = [mark.note for order in bounced for mark in order.marks if mark.kind in ("returned", "refused")]
    return bank_lines.why_returned(desk.book, (order.id for order in bounced)) or list(filter(None, marked))
