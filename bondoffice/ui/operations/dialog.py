"""The one dialog for recording an operation: its form, its list, and its effect before anything is saved."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.problems import InputError, Problem, warning
from bondoffice.core.life import events as ev
from bondoffice.core.life.payment_changes import cash_change, payment_changes
from bondoffice.core.life.placement import demand_by_rate, suggested_rate
from bondoffice.core.schedule.steps import Step
from bondoffice.forms.coupon_rule import rule_from_form
from bondoffice.forms.operations import fields_of
from bondoffice.i18n import _, ngettext
from bondoffice.readers.lists.table.issue_marks import mark_of
from bondoffice.reports.common.model import Report
from bondoffice.reports.issues.operations import outcome_of, outcome_report
from bondoffice.reports.reference.reference import effects_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues import operations
from bondoffice.ui.importing import import_list
from bondoffice.ui.operations.catalogue import CATALOGUE, starting_lines, starting_values
from bondoffice.ui.widgets.basics import Choice, button, column, holding, label, row
from bondoffice.ui.widgets.chart import Bar, BarChart, compact
from bondoffice.ui.widgets.form_dialog import REASON, FormDialog, Reason
from bondoffice.ui.widgets.runner import run

_BARS = 7


def record_operation(parent: QWidget, desk: Desk, issue_id: int, kind: type[ev.Event], **given: Any) -> int | None:
    """The new event's id, or None if the user gave up."""
    if any(field.kind == "choice" and not field.choices for field in fields_of(desk.issue(issue_id), kind)):
        raise InputError(_(CATALOGUE[kind].needs))
    dialog = OperationDialog(parent, desk, issue_id, kind, given)
    return dialog.recorded if dialog.ask() else None


class OperationDialog(FormDialog):
    def __init__(self, parent: QWidget, desk: Desk, issue_id: int, kind: type[ev.Event], given: Plain) -> None:
        self._desk, self._issue, self._kind, self._entry = desk, desk.issue(issue_id), kind, CATALOGUE[kind]
        self._breach = given.get("breach")
        self.lines: Sequence[Any] = starting_lines(self._issue, kind)
        self.recorded: int | None = None
        self._count = label(role="muted")
        self._edit = button(_("Type it in…"), lambda: self._load(edit=True))
        self.view = Choice(_("Show"), {True: _("Show the lines"), False: _("Show the effect on the schedule")})
        self.chart = BarChart(_("Demand by rate"))
        self.chart.setMinimumHeight(170)
        extra: list[QWidget] = []
        if self._entry.lines:
            extra = [holding(row(button(_("Load a list…"), self._load), self._edit, self._count, None)), self.view]
        if kind is ev.Auction:
            extra.append(holding(column(label(_("Bonds asked for at each rate or under it"), "caption"), self.chart)))
        super().__init__(
            parent,
            f"{_(kind.TITLE)} · {self._issue.terms.short_name}",
            fields_of(self._issue, kind),
            self._record,
            starting_values(self._issue, kind, desk.today) | given,
            text=_(self._entry.text),
            verb=_("Record it"),
            preview=None if kind is ev.Reminder else self._effect,
            extra=extra,
        )
        for widget in (self._count, self._edit, self.view, self.chart):
            if widget.parent() is None:  # unused here; the collector might free it while Qt is listing its windows
                widget.setParent(self)
                widget.hide()
        self.view.currentIndexChanged.connect(self.refresh)
        self._count_lines()

    def _count_lines(self) -> None:
        if self.lines:
            self._count.setText(ngettext("{n} line", "{n} lines", len(self.lines)))
            self._edit.setText(_("Edit the list…"))

    def _load(self, *, edit: bool = False) -> None:
        assert self._entry.lines is not None
        if found := import_list(
            self,
            self._desk,
            self._entry.lines,
            records=self.lines if edit else None,
            check=partial(self._doubts, self.form.values()),
            issue=mark_of(self._issue.terms),
        ):
            self.lines = found.records
            self._count_lines()
            self.refresh()

    def _doubts(self, typed: Plain, lines: Sequence[Any]) -> list[Problem]:
        """Shown with the list, all at once. They only warn there, since the cure may be in the form."""
        try:
            operations.propose(self._desk, self._issue.id, self._event(typed, lines))
        except InputError as error:
            return [warning(p.message) for p in error.problems if p.key in ("", "holdings_checked")]
        return []

    def is_edited(self) -> bool:
        return bool(self.lines) or super().is_edited()

    def _event(self, typed: Plain, lines: Sequence[Any]) -> ev.Event:
        if self._entry.lines:
            if not lines:
                raise InputError(Problem(_("Load the list, or type it in."), "list"))
            typed = typed | {"orders" if issubclass(self._kind, ev.Allotment) else "tenders": tuple(lines)}
        if self._kind is ev.RatesSet:
            typed = typed | {"rule": rule_from_form(typed.get("rule", {}))}
        if self._kind is ev.Auction:
            typed = {"rate": suggested_rate(self._issue.terms, lines)} | typed
        return decode(self._kind, typed | {"breach": self._breach} if self._breach else typed)

    def _effect(self, typed: Plain) -> tuple[list[Step], Report | None]:
        if self._entry.lines and not (self.lines or self._tried):
            return [Step("", (_("Load the list, or type it in."),))], None
        event = self._event(typed, self.lines)
        if isinstance(event, ev.Auction):
            self._draw(event)
        proposal = operations.propose(self._desk, self._issue.id, event)
        before, after = proposal.before, proposal.after
        steps = [Step(_("Warning"), (problem.message,)) for problem in proposal.warnings]
        steps.append(Step(_("Cash"), (cash_change(before, after),)))
        results = [outcome_of(after, item, self._desk.today) for item in proposal.added]
        for item, result in zip(proposal.added, results, strict=True):
            if result.facts:
                steps.append(Step(_(item.event.TITLE), tuple(map(": ".join, result.facts))))
        changes = list(payment_changes(before, after))
        if results[0].rows and (self.view.value() if self._entry.lines else not changes):
            return steps, outcome_report(after, _(event.TITLE), results[0])
        return steps, effects_report(changes, named=False) if changes else None

    def _draw(self, event: ev.Auction) -> None:
        terms = self._issue.terms
        demand = demand_by_rate(terms, event.orders)
        # A long book is shown around the rate that matters.
        at = sum(rate <= event.rate for rate, _bonds in demand)
        start = max(0, min(at - _BARS // 2 - 1, len(demand) - _BARS))
        bars = [
            Bar(wording.rate(rate), bonds, compact(bonds), "accent" if rate <= event.rate else "border")
            for rate, bonds in demand[start : start + _BARS]
        ]
        self.chart.show_bars(bars, Bar("", terms.quantity, wording.count(terms.quantity)))

    def _record(self, typed: Plain) -> None:
        event = self._event(typed, self.lines)
        self.recorded = run(self, _("Saving…"), lambda: operations.record(self._desk, self._issue.id, event))


def reverse_operation(parent: QWidget, desk: Desk, issue_id: int, event_id: int) -> None:
    before, after = desk.issue(issue_id), operations.propose_reversal(desk, issue_id, event_id)
    changes = list(payment_changes(before, after))
    warnings = [item.message for item in operations.effects_on_the_book(desk, before, after)][::-1]
    effect = [Step(_("Cash"), (cash_change(before, after),))], effects_report(changes, named=False) if changes else None
    FormDialog(
        parent,
        _("Reverse the operation"),
        [REASON],
        lambda typed: operations.reverse(desk, issue_id, event_id, decode(Reason, typed).reason),
        text="\n".join([_("It stays in the book, marked as reversed, and no longer counts."), *warnings[:5]]),
        verb=_("Reverse the operation"),
        preview=lambda _typed: effect,
        grave=True,
    ).ask()
