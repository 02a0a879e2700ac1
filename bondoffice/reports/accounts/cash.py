"""The cash that is still needed, by day and by month."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.life.issue import Issue
from bondoffice.i18n import _
from bondoffice.reports.common.dates import month_name
from bondoffice.reports.common.model import Column, Report, Row, Tag, money_columns
from bondoffice.reports.issues.issues import or_unset, status_tag


class CashLine(NamedTuple):
    """A payment to holders, or its tax. `may_be_called` is a put's, if all tender, and is no part of the other sums."""

    day: date
    issue: Issue
    title: str
    whole: Decimal | None
    left: Decimal
    status: Tag
    estimate: bool = False
    coupon: Literal["set", "assumed", "unknown"] = "set"
    may_be_called: Decimal = ZERO


def unset_notes(lines: Sequence[CashLine]) -> Iterator[str]:
    for coupon, text in (
        ("assumed", _("Unset coupons are estimated at the last rate: {issues}.")),
        ("unknown", _("Coupons with no rate to go by are left out, but their principal is in: {issues}.")),
    ):
        if names := list(dict.fromkeys(line.issue.terms.short_name for line in lines if line.coupon == coupon)):
            yield text.format(issues=wording.first_few(names, 4, "; "))


def both_ways(lines: Sequence[CashLine]) -> Iterator[str]:
    if puts := total(line.may_be_called for line in lines):
        left = total(line.left for line in lines)
        sums = {"left": wording.roubles(left), "puts": wording.roubles(puts), "both": wording.roubles(left + puts)}
        yield _("Left to pay: {left}. Puts may call for {puts} more, or {both} in all.", **sums)


def _cash_notes(lines: Sequence[CashLine]) -> list[str]:
    notes = [*both_ways(lines), *unset_notes(lines)]
    if any(line.may_be_called for line in lines):
        notes.append(_("A put is counted as if all its bonds were tendered. Their later payments stay in the totals."))
    if any(line.issue.terms.withholds_tax for line in lines):
        notes.append(_("A payment with no register includes its tax. Once it has one, the tax is a line of its own."))
    return notes


def cash_by_day_report(lines: Sequence[CashLine]) -> Report:
    has_puts = any(line.may_be_called for line in lines)
    columns = [Column(_("Needed on"), "date"), Column(_("Issue")), Column(_("Payment"))]
    columns += [*money_columns(_("Amount, ₽"), _("Left to pay, ₽")), Column(_("That day, ₽"), "money")]
    columns += [*(money_columns(_("May be called for, ₽")) if has_puts else ()), Column(_("Status"), "id")]
    days: dict[date, list[CashLine]] = defaultdict(list)
    for line in lines:
        days[line.day].append(line)
    rows: list[Row] = []
    for day, items in sorted(days.items()):
        for item in items:
            subtotal = total(line.left for line in items) if item is items[-1] else None
            sums = or_unset(item.whole), item.left, subtotal, *([item.may_be_called or None] if has_puts else ())
            rows.append((day, item.issue.terms.short_name, item.title, *sums, item.status))
    return Report(_("Cash needed by day"), columns, rows, notes=_cash_notes(lines))


def cash_by_month_report(lines: Sequence[CashLine]) -> Report:
    has_puts = any(line.may_be_called for line in lines)
    months: dict[date, list[CashLine]] = defaultdict(list)
    for line in lines:
        months[line.day.replace(day=1)].append(line)
    columns = [Column(_("No."), "number"), Column(_("Month")), Column(_("Payments"), "count", total=True)]
    columns += money_columns(_("Amount, ₽"), _("Left to pay, ₽"))
    columns += money_columns(_("May be called for, ₽"), _("Left, with puts, ₽")) if has_puts else ()
    rows: list[Row] = []
    for number, (month, items) in enumerate(sorted(months.items()), 1):
        whole, left = total(item.whole or ZERO for item in items), total(item.left for item in items)
        puts, count = total(item.may_be_called for item in items), sum(not item.may_be_called for item in items)
        status = status_tag("estimate" if any(item.estimate for item in items) else "final")
        if any(item.coupon == "unknown" for item in items):
            status = status_tag("unset")
        sums = whole, left, *((puts or None, left + puts) if has_puts else ())
        rows.append((number, month_name(month), count, *sums, status))
    return Report(_("Cash needed by month"), [*columns, Column(_("Status"), "id")], rows, notes=_cash_notes(lines))
