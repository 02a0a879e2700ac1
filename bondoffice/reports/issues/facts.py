"""A reportable fact's deadlines, a reminder's, and the return that follows an issue's voiding."""

from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.duties.disclosure import Notice, deadlines, kept_until, months_kept, notices
from bondoffice.core.life import events as ev
from bondoffice.core.life.issue import Issue
from bondoffice.core.terms.provisions import CHANNELS, FACT_KINDS, Disclosure
from bondoffice.i18n import _
from bondoffice.reports.common.model import Column, Row
from bondoffice.reports.issues.outcomes import Outcome


def availability(issue: Issue, notice: Notice, row: Disclosure | None, published: date) -> str:
    """How long the text must stay up, or nothing if the terms do not say."""
    if until := kept_until(issue, notice, row, published):
        return _("until {day}", day=wording.day(until))
    months = months_kept(issue, row)
    return _("months after the report on results: {months}", months=months) if months else ""


def of_reminder(event: ev.Reminder, issue: Issue, number: int, today: date) -> Outcome:
    return Outcome([(_("What to do"), event.text), (_("Due by"), wording.day(event.day))])


def of_fact(event: ev.Fact, issue: Issue, number: int, today: date) -> Outcome:
    notice = next(notice for notice in notices(issue) if notice.event_id == number)
    rows: list[Row] = [
        (_(CHANNELS[row.channel]) if row else _("Disclose"), day, availability(issue, notice, row, day))
        for day, row in deadlines(issue, notice)
    ]
    facts = [(_("What happened"), _(FACT_KINDS[event.occasion]))]
    if not rows:
        return Outcome([*facts, (_("Due by"), _("The terms set no time limit for this. Add one under Disclosure."))])
    return Outcome(facts, (Column(_("Channel")), Column(_("Due by"), "date"), Column(_("Stays available"))), rows)


def of_voiding(event: ev.Voided, issue: Issue, number: int, today: date) -> Outcome:
    returns = [item for item in issue.purchases if item.payment.kind == "return"]
    columns = [Column(_("Holder")), Column(_("Bought on"), "date"), Column(_("Bonds"), "count", total=True)]
    columns += [Column(_("Per bond, ₽"), "money"), Column(_("Amount, ₽"), "money", total=True)]
    rows = [
        (holder.name, payment.record_date, holder.quantity, payment.principal, payment.principal * holder.quantity)
        for payment, holders, _sums, _covers in returns
        for holder in holders
    ]
    whole = total(item.payment.amount or ZERO for item in returns)
    first = returns[0].payment.key if returns else ""
    return Outcome([(_("To return"), wording.roubles(whole))], columns, rows, payment=first)
