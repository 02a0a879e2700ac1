"""The issue editor: the form on the left, the schedule redrawn on the right as the user types."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.problems import InputError, Problem
from bondoffice.core.life.issue import Issue
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.core.terms.validation import check_terms
from bondoffice.forms.fields import lookup
from bondoffice.forms.terms import sections_for
from bondoffice.i18n import _, ngettext
from bondoffice.progress import Cancelled
from bondoffice.reports.issues.issues import schedule_report
from bondoffice.services.book import usual_role
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.issues.issues import preview_issue, rewritten_past, save_issue
from bondoffice.ui.issues.form_values import completed, sketch
from bondoffice.ui.widgets.basics import MARGINS, Banner, Elided, button, card, column, label, row, scrolled
from bondoffice.ui.widgets.form import Form
from bondoffice.ui.widgets.messages import choose, confirm
from bondoffice.ui.widgets.table import ReportTable

_SPECIAL = ("currency", "perpetual", "rounding", "coupon_places")
_OPENED = 7  # the sections that shape the schedule unfold when they have rows


class IssueEditor(QWidget):
    closed = Signal(object)  # the issue to show next, or None

    def __init__(self, desk: Desk, values: Plain, issue_id: int | None = None, *, fresh: bool = False) -> None:
        """A `fresh` issue takes the book's role and tax. A file or a copy brings its own."""
        super().__init__()
        self._desk, self._issue_id, self._tried = desk, issue_id, False
        self._shown = desk.issue(issue_id).terms if issue_id else None
        self._usual = usual_role.offered(desk) if fresh else {}
        self._sets_usual = fresh and not usual_role.is_decided(desk)
        ours = {"issuer": settings(desk, Profile).name} if self._usual.get("role") == "issuer" else {}
        self.form = Form(sections_for(desk.reference, values), ours | self._usual | values)
        unusual = not issue_id and usual_role.offered(desk).get("role") not in (None, self.form.values().get("role"))
        if self._sets_usual or unusual or self._usual.get("role") == "depository":  # each issue has its own position
            next(fold for fold in self.form.folds if self.form.slots["role"] in fold.slots).unfold()
        for fold in self.form.folds[:_OPENED]:
            fields = (slot.field for slot in fold.slots if slot.field.kind == "rows" or slot.field.key in _SPECIAL)
            if any(lookup(values, field.key) for field in fields):
                fold.unfold()
        self._initial = self.form.values()
        self._scroll = scrolled(column(self.form, None, margins=(12, 8, 10, 12)))
        left = card(self._scroll, margins=2)
        left.setFixedWidth(500)

        self.summary, self.banner = label(role="muted"), Banner()
        self.table = ReportTable(self.summary, empty=_("The schedule appears here once the start date is entered."))
        self.table.search.hide()
        title = Elided("title")
        title.setText(_("Terms of {issue}", issue=desk.issue(issue_id).terms.name) if issue_id else _("New issue"))
        self.save_button = button(_("Save"), self.save, "primary")
        self.top = row((title, 1), button(_("Cancel"), self._cancel), self.save_button)
        self.right = column(self.banner, (self.table, 1))
        self.setLayout(column(self.top, (row(left, (self.right, 1), spacing=12), 1), margins=MARGINS))

        self.form.changed.connect(self.redraw)
        QShortcut(QKeySequence.StandardKey.Save, self).activated.connect(self.save_button.click)
        self.redraw()

    def redraw(self) -> None:
        data, _rows = completed(self.form.values())
        for _key, slot in self.form.walk():
            slot.price_in(data["currency"])
        issue: Issue | None = None
        try:
            terms = decode(Terms, data)
            issue = preview_issue(self._desk, terms, self._issue_id)
            problems = check_terms(terms)
        except InputError as error:
            problems = list(error.problems)
            try:
                issue = preview_issue(self._desk, sketch(data))
            except InputError as further:
                problems += further.problems
        self._complain(problems)
        self.show_issue(issue)

    def show_issue(self, issue: Issue | None) -> None:
        self.table.view.setEnabled(issue is not None)
        if issue:
            periods = ngettext("{n} period", "{n} periods", len(issue.schedule.periods))
            text = _("{periods}, through {day}") if issue.schedule.is_open_ended else _("{periods}, maturity {day}")
            self.summary.setText(text.format(periods=periods, day=wording.day(issue.schedule.maturity)))
            self.table.set_report(schedule_report(issue, narrow=True))
        else:
            self.summary.clear()
            self.table.set_report(replace(self.table.report, rows=(), keys=()))
            if self.form.input("start").day():
                self.table.view.empty_text = _(
                    "The schedule comes back once the new row is filled in and any marked field is right."
                )

    def _complain(self, problems: Sequence[Problem]) -> list[Problem]:
        _data, rows = completed(self.form.values())
        placed = []
        for problem in problems:
            head, dot, rest = problem.key.partition(".")
            placed.append(replace(problem, key=rows.get(head, head) + dot + rest))
        slots = dict(self.form.walk())
        # A blank field is not a mistake until the user tries to save.
        shown = [p for p in placed if self._tried or p.key not in slots or slots[p.key].input.value() != ""]
        self.banner.say("\n".join(p.message for p in self.form.show_problems(shown)[:3]), "bad")
        return placed

    def save(self) -> bool:
        self._tried = True
        try:
            issue_id = self.store(decode(Terms, completed(self.form.values())[0]))
            if self._sets_usual:
                usual_role.adopt(self._desk, self._desk.issue(issue_id).terms)
        except InputError as error:
            if slot := self.form.reveal(self._complain(error.problems)[0].key):
                QTimer.singleShot(0, slot, lambda: self._scroll.ensureWidgetVisible(slot))
            return False
        except Cancelled:
            return False
        self.closed.emit(issue_id)
        return True

    def confirm_past(self, terms: Terms) -> None:
        """The schedule is derived, so new terms also change payments that were made long ago."""
        if self._issue_id is None:
            return
        before, after = self._desk.issue(self._issue_id), preview_issue(self._desk, terms, self._issue_id)
        if text := rewritten_past(self._desk, before, after):
            if terms.coupons != before.terms.coupons:
                text += "\n\n" + _("For a new rate from some coupon on, add a range of coupons instead.")
            if not confirm(self, text, _("Save")):
                raise Cancelled

    def store(self, terms: Terms) -> int:
        self.confirm_past(terms)
        return save_issue(self._desk, terms, self._issue_id, was=self._shown)

    def may_close(self) -> bool:
        if self.form.values() == self._initial:
            return True
        answer = choose(self, _("The issue's terms have unsaved changes."), _("Save"), _("Discard"))
        return answer == 1 or (answer == 0 and self.save())

    def _cancel(self) -> None:
        if self.may_close() and not self.isHidden():
            self.closed.emit(self._issue_id)
