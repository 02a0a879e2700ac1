"""The accountant's reports: cash, postings, tax, one holder's payments, and what is unpaid."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.postings import Posting
from bondoffice.core.ledger.runs import Run
from bondoffice.core.ledger.transfers import Transfer
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.core.parties.holders import TAX_STATUSES
from bondoffice.core.schedule.periods import CouponStatus
from bondoffice.core.tax.deadlines import tax_due
from bondoffice.core.tax.withholding import Line
from bondoffice.i18n import _
from bondoffice.reports.dates import month_name
from bondoffice.reports.issues import or_unset, status_tag
from bondoffice.reports.model import Column, Report, Row, Tag
from bondoffice.reports.transfers import payee_name, transfer_tag

Due = tuple[Issue, Payment]
Moved = tuple[Run, date, Decimal, str, Transfer]


class HolderPayment(NamedTuple):
    run: Run
    quantity: int
    income: Decimal
    principal: Decimal
    tax: Decimal
    transfer: Transfer | None


def _money(*titles: str) -> list[Column]:
    return [Column(title, "money", total=True) for title in titles]


def _cash(due: Sequence[Due]) -> tuple[Decimal, Decimal, Decimal, Tag]:
    whole = total(issue.cash(payment) for issue, payment in due)
    principal = total(payment.principal * issue.serviced(payment) for issue, payment in due)
    statuses = {payment.status for _issue, payment in due}
    weakest: CouponStatus = "unset" if "unset" in statuses else "estimate" if "estimate" in statuses else "final"
    return whole - principal, principal, whole, status_tag(weakest)


def _cash_columns() -> list[Column]:
    return [*_money(_("Coupon, ₽"), _("Principal, ₽"), _("Needed, ₽")), Column(_("Status"), "id")]


def _cash_notes(due: Sequence[Due]) -> list[str]:
    if any(payment.status == "unset" for _issue, payment in due):
        return [_("Totals leave out the payments whose rate is not set.")]
    return []


def cash_by_day_report(due: Sequence[Due]) -> Report:
    columns = [Column(_("Needed on"), "date"), Column(_("Issue")), Column(_("Payment")), *_cash_columns()]
    columns.insert(-1, Column(_("That day, ₽"), "money"))
    days: dict[date, list[Due]] = defaultdict(list)
    for issue, payment in due:
        days[issue.funding_date(payment)].append((issue, payment))
    rows: list[Row] = []
    for day, items in sorted(days.items()):
        for item in items:
            income, principal, whole, status = _cash([item])
            subtotal = _cash(items)[2] if item is items[-1] else None
            coupon = or_unset(None if item[1].income is None else income)
            rows.append((day, item[0].terms.short_name, item[1].title, coupon, principal, whole, subtotal, status))
    return Report(_("Cash needed by day"), columns, rows, notes=_cash_notes(due))


def cash_by_month_report(due: Sequence[Due]) -> Report:
    months: dict[date, list[Due]] = defaultdict(list)
    for issue, payment in due:
        months[issue.funding_date(payment).replace(day=1)].append((issue, payment))
    columns = [
        Column(_("No."), "number"),
        Column(_("Month")),
        Column(_("Payments"), "count", total=True),
        *_cash_columns(),
    ]
    rows = [
        (n, month_name(month), len(items), *_cash(items)) for n, (month, items) in enumerate(sorted(months.items()), 1)
    ]
    return Report(_("Cash needed by month"), columns, rows, notes=_cash_notes(due))


def postings_report(postings: Iterable[tuple[Issue, Posting]], expense: str) -> Report:
    columns = [Column(_("Date"), "date"), Column(_("Issue")), Column(_("Entry")), Column(_("Debit"), "id")]
    columns += [Column(_("Credit"), "id"), Column(_("Amount, ₽"), "money"), *_money(_("Accrued interest, ₽"))]
    rows = [
        (
            p.day,
            issue.terms.short_name,
            p.text,
            p.debit,
            p.credit,
            or_unset(p.amount),
            p.amount if p.debit == expense else None,
            status_tag(p.status),
        )
        for issue, p in sorted(postings, key=lambda item: item[1].day)
    ]
    notes = [_("Postings are the issuer's, on the scheduled dates. The default accounts are unconfirmed: check them.")]
    return Report(
        _("Accruals and postings"),
        [*columns, Column(_("Status"), "id")],
        rows,
        [(_("Whose books"), _("Issuer"))],
        notes,
    )


def paid_report(moves: Iterable[Moved]) -> Report:
    columns = [
        Column(_("Date"), "date"),
        Column(_("Order"), "number"),
        Column(_("Issue")),
        Column(_("Payment")),
        Column(_("Payee")),
    ]
    rows = [
        (
            day,
            t.number,
            run.frozen.terms.short_name,
            run.payment.title,
            payee_name(t),
            amount,
            f"{_('Returned')}: {note}" if amount < 0 else "",
        )
        for run, day, amount, note, t in moves
    ]
    return Report(_("Payments made"), [*columns, *_money(_("Amount, ₽")), Column(_("Note"))], rows)


def tax_by_holder_report(lines: Iterable[Line]) -> Report:
    columns = [Column(_("Holder")), Column(_("INN"), "id"), Column(_("Tax status")), Column(_("Payments"), "count")]
    columns += _money(_("Income, ₽"), _("Tax, ₽"))
    people: dict[tuple[str, str], tuple[str, str, str, int, Decimal, Decimal]] = {}
    for line in lines:
        holder = line.holder
        if line.rule and (line.rule.rate or line.tax):
            key = holder.identity, holder.tax_status
            count, income, tax = people[key][3:] if key in people else (0, ZERO, ZERO)
            status = _(TAX_STATUSES.get(holder.tax_status, ""))
            people[key] = holder.name, holder.inn, status, count + 1, income + line.income, tax + line.tax
    return Report(_("Tax withheld by holder"), columns, sorted(people.values()))


def tax_by_due_date_report(runs: Iterable[Run], calendar: WorkCalendar) -> Report:
    columns = [Column(_("Due by"), "date"), Column(_("Tax")), Column(_("Withheld on"), "date")]
    columns += [Column(_("Issue")), Column(_("Payment")), *_money(_("Tax, ₽"), _("Still owed, ₽"))]
    rows = []
    for run in runs:
        sums, day = run.progress, run.frozen.pay_on
        for personal, name, tax, owed in (
            (True, _("Personal income tax"), sums.personal_tax, sums.personal_tax_owed),
            (False, _("Tax on foreign companies"), sums.company_tax, sums.company_tax_owed),
        ):
            if tax:
                due = tax_due(day, calendar, personal=personal)
                rows.append((due, name, day, run.frozen.terms.short_name, run.payment.title, tax, owed))
    return Report(_("Tax withheld by due date"), columns, sorted(rows))


def holder_statement_report(name: str, payments: Iterable[HolderPayment]) -> Report:
    net = Column(_("To pay, ₽"), "money", total=True)
    columns = [Column(_("Date"), "date"), Column(_("Issue")), Column(_("Payment")), Column(_("Bonds"), "count")]
    columns += [*_money(_("Coupon, ₽"), _("Principal, ₽"), _("Tax, ₽")), net, Column(_("Status"), "id")]
    rows = [
        (
            run.frozen.pay_on,
            run.frozen.terms.short_name,
            run.payment.title,
            bonds,
            income,
            principal,
            tax,
            income + principal - tax,
            transfer_tag(transfer) if transfer else None,
        )
        for run, bonds, income, principal, tax, transfer in sorted(payments, key=lambda item: item.run.frozen.pay_on)
    ]
    return Report(_("Holder's statement"), columns, rows, [(_("Holder"), name)], in_words=net)


def unpaid_report(transfers: Iterable[tuple[Run, Transfer]], unregistered: Iterable[Due], today: date) -> Report:
    columns = [Column(_("Payment date"), "date"), Column(_("Issue")), Column(_("Payment")), Column(_("Payee"))]
    columns += [*_money(_("Amount, ₽"), _("Still owed, ₽")), Column(_("Status"), "id")]
    rows: list[tuple[date, str, str, str, Decimal, Decimal, Tag]] = [
        (
            run.payment.payment_date,
            run.frozen.terms.short_name,
            run.payment.title,
            payee_name(t),
            t.amount,
            t.owed,
            transfer_tag(t),
        )
        for run, t in transfers
    ]
    missing = Tag(_("No register"), "bad")
    rows += [(p.payment_date, i.terms.short_name, p.title, "", i.cash(p), i.cash(p), missing) for i, p in unregistered]
    return Report(_("Unpaid amounts"), columns, sorted(rows), [(_("As of"), wording.day(today))])
