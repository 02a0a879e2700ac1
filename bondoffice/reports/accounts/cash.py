"""The cash that is still needed, by day and by month."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.life.issue import Issue
from bondoffice.i18n import _
from bondoffice.reports.common.dates import month_name
from bondoffice.reports.common.model import Column, Report, Row, Tag, money_columns
from bondoffice.reports.issues.issues import or_unset, status_tag


class CashLine(NamedTuple):
    """A payment to holders, or its tax. `whole` is None while the rate is unset."""

    day: date
    issue: Issue
    title: str
    whole: Decimal | None
    left: Decimal
    status: Tag
    estimate: bool = False


def _cash_notes(lines: Sequence[CashLine]) -> list[str]:
    notes = []
    if any(line.whole is None for line in lines):
        notes.append(_("Totals leave out the payments whose rate is not set."))
    if any(line.issue.terms.withholds_tax for line in lines):
        notes.append(_("A payment with no register includes its tax. Once it has one, the tax is a line of its own."))
    return notes


def cash_by_day_report(lines: Sequence[CashLine]) -> Report:
    columns = [Column(_("Needed on"), "date"), Column(_("Issue")), Column(_("Payment"))]
    columns += [
        *money_columns(_("Amount, ₽"), _("Left to pay, ₽")),
        Column(_("That day, ₽"), "money"),
        Column(_("Status"), "id"),
    ]
    days: dict[date, list[CashLine]] = defaultdict(list)
    for line in lines:
        days[line.day].append(line)
    rows: list[Row] = []
    for day, items in sorted(days.items()):
        for item in items:
            subtotal = total(line.left for line in items) if item is items[-1] else None
            rows.append(
                (day, item.issue.terms.short_name, item.title, or_unset(item.whole), item.left, subtotal, item.status)
            )
    return Report(_("Cash needed by day"), columns, rows, notes=_cash_notes(lines))


def cash_by_month_report(lines: Sequence[CashLine]) -> Report:
    months: dict[date, list[CashLine]] = defaultdict(list)
    for line in lines:
        months[line.day.replace(day=1)].append(line)
    columns = [Column(_("No."), "number"), Column(_("Month")), Column(_("Payments"), "count", total=True)]
    columns += [*money_columns(_("Amount, ₽"), _("Left to pay, ₽")), Column(_("Status"), "id")]
    rows: list[Row] = []
    for number, (month, items) in enumerate(sorted(months.items()), 1):
        whole, left = total(item.whole or ZERO for item in items), total(item.left for item in items)
        status = status_tag("estimate" if any(item.estimate for item in items) else "final")
        if any(item.whole is None for item in items):
            status = status_tag("unset")
        rows.append((number, month_name(month), len(items), whole, left, status))
    return Report(_("Cash needed by month"), columns, rows, notes=_cash_notes(lines))
