"""The accountant's reports: postings, tax, payments made, and what is unpaid or overpaid."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.ledger.postings import Posting
from bondoffice.core.ledger.transfers import Transfer
from bondoffice.core.life.issue import Issue
from bondoffice.core.tax.rates import TAXES
from bondoffice.core.terms.issue_terms import ROLES
from bondoffice.i18n import _
from bondoffice.reports.common.model import EVERYWHERE, Column, Report, Row, Tag, money_columns
from bondoffice.reports.issues.issues import or_unset, status_tag


class MoneyMoved(NamedTuple):
    issue: Issue
    title: str
    transfers: Sequence[Transfer]


class Unsettled(NamedTuple):
    """One holder's part of a payment, or with no holder what no register covers."""

    day: date
    issue: Issue
    title: str
    payee: str
    unpaid: Decimal
    status: Tag
    overpaid: Decimal = ZERO
    overpaid_tax: Decimal = ZERO


def postings_report(postings: Sequence[tuple[Issue, Posting]], expense: str) -> Report:
    roles = {issue.terms.role for issue, _posting in postings}
    columns = [Column(_("Date"), "date"), Column(_("Issue")), Column(_("Entry")), Column(_("Debit"), "id")]
    columns += [Column(_("Credit"), "id"), Column(_("Amount, ₽"), "money")]
    columns += [
        Column(_("Expense, ₽"), "money", total=True, media=EVERYWHERE if "issuer" in roles else ()),
        Column(_("Status"), "id"),
    ]
    rows: list[Row] = []
    for issue, p in postings:
        spent = p.amount if p.debit == expense else None
        rows.append(
            (p.day, issue.terms.short_name, p.text, p.debit, p.credit, or_unset(p.amount), spent, status_tag(p.status))
        )
    rows.sort(key=itemgetter(0))
    facts = [(_("Our role"), ", ".join(_(title) for role, title in ROLES.items() if role in roles))] if roles else []
    notes = [_("Money is posted on the day it moved. The default accounts are unconfirmed: check them.")]
    notes.append(_("A day's orders for one payment are added up. “Payments made” lists each with its number."))
    if any(issue.terms.is_foreign and issue.terms.role == "issuer" for issue, _posting in postings):
        notes.append(_("For a debt in another currency only payments are posted: no accruals or exchange differences."))
    return Report(_("Accruals and postings"), columns, rows, facts, notes)


def paid_report(moves: Iterable[MoneyMoved]) -> Report:
    columns = [Column(_("Date"), "date"), Column(_("Order"), "number"), Column(_("Issue")), Column(_("Payment"))]
    columns += [Column(_("Payee")), *money_columns(_("Amount, ₽")), Column(_("Note"))]
    taxes: dict[str, str] = {kind: _(name) for kind, name in TAXES.items()}
    notes = {
        "already-paid": _("Recorded as already paid."),
        "recorded-anew": _("A correction to that day's record"),
        "refund": _("Refund"),
        "without-order": _("Paid outside the program"),
    }
    returned = _("Returned")
    rows: list[Row] = []
    for issue, title, transfers in moves:
        name = issue.terms.short_name
        for day, kind, number, payee, amount in transfers:
            note = notes.get(kind) or (returned if amount < ZERO else "")
            rows.append((day, number, name, title, taxes.get(kind, payee), amount, note))
    rows.sort(key=itemgetter(0))
    return Report(_("Payments made"), columns, rows)


def unpaid_report(lines: Sequence[Unsettled], today: date) -> Report:
    over = EVERYWHERE if any(line.overpaid or line.overpaid_tax for line in lines) else ()
    columns = [Column(_("Payment date"), "date"), Column(_("Issue")), Column(_("Payment")), Column(_("Payee"))]
    columns += [*money_columns(_("Left to pay, ₽")), Column(_("Overpaid, ₽"), "money", True, over)]
    columns += [Column(_("Tax in excess, ₽"), "money", True, over), Column(_("Status"), "id")]
    rows = [
        (i.day, i.issue.terms.short_name, i.title, i.payee, i.unpaid, i.overpaid, i.overpaid_tax, i.status)
        for i in lines
    ]
    return Report(_("Unpaid and overpaid"), columns, sorted(rows), [(_("As of"), wording.day(today))])
