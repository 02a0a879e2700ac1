"""The issues that a spreadsheet would add."""

from collections.abc import Sequence
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.life.issue import Issue
from bondoffice.core.schedule.rule_wording import rule_in_words
from bondoffice.i18n import _
from bondoffice.reports.common.model import Column, Report, Row, Tag


def _coupons(issue: Issue) -> str:
    terms = issue.terms
    numbered = len(terms.coupons) > 1 or any(rule.last - rule.first + 1 < len(terms.ends) for rule in terms.coupons)
    rules = ((f"{r.first}–{r.last}: " if numbered else "") + rule_in_words(r, terms.currency) for r in terms.coupons)
    return "; ".join(rules) or Tag(_("Rate not set"), "warn")


def arrivals_report(issues: Sequence[Issue], today: date) -> Report:
    columns = [Column(_("Issue")), Column(_("Coupons")), Column(_("Face"), "money"), Column(_("Bonds"), "count")]
    columns += [Column(_("Next payment"), "date"), Column(_("Maturity"), "date")]
    rows: list[Row] = []
    for issue in issues:
        terms, coming = issue.terms, issue.next_payment(today)
        face = wording.in_currency(terms.face, terms.currency) if terms.is_foreign else terms.face
        days = coming.payment_date if coming else None, issue.schedule.maturity
        rows.append((terms.short_name, _coupons(issue), face, terms.quantity, *days))
    return Report(_("Issues to add"), columns, rows, keys=range(len(rows)))
