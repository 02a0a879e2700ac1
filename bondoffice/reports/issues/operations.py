"""An operation as a report, the journal of them all, and the bonds' balances."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any

from bondoffice.core.common.decoding import encode
from bondoffice.core.life import events as ev
from bondoffice.core.life.bond_moves import BondBalance, issue_size
from bondoffice.core.life.issue import Issue
from bondoffice.forms.fields import lookup
from bondoffice.forms.operations import fields_of
from bondoffice.i18n import _
from bondoffice.reports.common.model import Column, Report, Row
from bondoffice.reports.issues import breaches, outcomes
from bondoffice.reports.issues.facts import of_fact, of_reminder, of_voiding
from bondoffice.reports.issues.issues import issue_facts
from bondoffice.reports.issues.outcomes import Outcome
from bondoffice.reports.issues.terms import value_text

_OUTCOMES: dict[type[ev.Event], Callable[[Any, Issue, int, date], Outcome]] = {
    ev.Allotment: outcomes.of_allotment,
    ev.PlacementResults: outcomes.of_results,
    ev.Fact: of_fact,
    ev.Reminder: of_reminder,
    ev.Voided: of_voiding,
    ev.RatesSet: outcomes.of_rates,
    ev.DisclosedRate: outcomes.of_outside_figure,
    ev.PeriodSums: outcomes.of_outside_figure,
    ev.RateByHand: outcomes.of_outside_figure,
    ev.Call: outcomes.of_repayment,
    ev.PartRepayment: outcomes.of_repayment,
    ev.Buyback: outcomes.of_tendering,
    ev.Tenders: outcomes.of_tendering,
    ev.OfferResult: outcomes.of_tendering,
    ev.TenderCut: outcomes.of_tender_cut,
    ev.OwnDeal: outcomes.of_own_deal,
    ev.DemandRight: outcomes.of_right,
    ev.RightDisclosed: outcomes.of_right,
    ev.Waiver: outcomes.of_right,
    ev.Demands: outcomes.of_right,
    ev.CovenantFact: breaches.of_fact,
    ev.Missed: breaches.of_missed,
    ev.LatePayment: breaches.of_missed,
    ev.Claims: breaches.of_claims,
}


def outcome(event: ev.Event, issue: Issue, number: int, today: date) -> Outcome:
    """What follows from an event that stands in the issue's log under `number`."""
    for kind, describe in _OUTCOMES.items():
        if isinstance(event, kind):
            return describe(event, issue, number, today)
    return Outcome([])


def entered(issue: Issue, event: ev.Event) -> Iterator[tuple[str, str]]:
    data = {key: encode(value, defaults=True) for key, value in vars(event).items() if key not in ("orders", "tenders")}
    for field in fields_of(issue, type(event)):
        if (value := lookup(data, field.key)) not in (None, "") and value is not False and not isinstance(value, dict):
            if field.kind == "rows":
                value = "; ".join(" ".join(map(value_text, item.values())) for item in value)
            yield (
                _("Date") if field.key == "day" else _(field.label),
                value_text(_(value) if field.key == "cause" else value, field),
            )


def outcome_of(issue: Issue, item: ev.Recorded, today: date) -> Outcome:
    if not item.reversed:
        return outcome(item.event, issue, item.id, today)
    lines = [(line.name, line.quantity) for name in ("orders", "tenders") for line in getattr(item.event, name, ())]
    columns = (Column(_("Name")), Column(_("Bonds"), "count", total=True))
    return Outcome([(_("Reversed"), item.reversed)], columns if lines else (), lines)


def outcome_report(issue: Issue, title: str, result: Outcome, given: Sequence[tuple[str, str]] = ()) -> Report:
    facts = list(dict([*(() if result.title else given), *result.facts]).items())
    signatures, name = [(_("Prepared by"), "")], issue.terms.name
    if result.columns:
        facts = [*issue_facts(issue.terms), *facts]
        return Report(
            result.title or title, result.columns, result.rows, facts, result.notes, None, signatures, result.keys, name
        )
    columns = (Column(_("Term")), Column(_("Value")))
    return Report(title, columns, facts, issue_facts(issue.terms), signatures=signatures, subject=name)


def operation_report(issue: Issue, item: ev.Recorded, today: date) -> Report:
    return outcome_report(issue, _(item.event.TITLE), outcome_of(issue, item, today), list(entered(issue, item.event)))


def journal_report(issue: Issue, today: date) -> Report:
    columns = (Column(_("Date"), "date"), Column(_("Operation")), Column(_("Details")), Column(_("User"), "id"))
    rows = [
        (
            item.event.day,
            _(item.event.TITLE),
            "; ".join(
                map(": ".join, (*outcome_of(issue, item, today).facts[:1], *list(entered(issue, item.event))[1:]))
            ),
            item.user,
        )
        for item in issue.log
    ]
    return Report(_("All operations"), columns, rows, issue_facts(issue.terms), subject=issue.terms.name)


def balance_titles() -> tuple[str, ...]:
    return _("Unplaced"), _("In circulation"), _("Issuer's own"), _("Redeemed")


def balances_report(issue: Issue) -> Report:
    columns = [Column(_("Date"), "date"), Column(_("Operation")), Column(_("Bonds"), "count")]
    columns += [Column(title, "count") for title in balance_titles()]
    places = BondBalance(issue_size(issue.terms.quantity, issue.moves))._asdict()
    rows: list[Row] = []
    for move in issue.moves:
        places[move.source] -= move.bonds
        places[move.target] += move.bonds
        rows.append((move.day, _(move.title), move.bonds, *places.values()))
    end = _("Call by the issuer") if issue.schedule.uncalled else _("Maturity")
    if not (issue.schedule.is_open_ended or issue.schedule.is_void):
        bonds = places["outstanding"] + places["own"]
        rows.append((issue.schedule.maturity, end, bonds, *BondBalance(**places).matured()))
    return Report(_("Bonds over time"), columns, rows, issue_facts(issue.terms), subject=issue.terms.name)
