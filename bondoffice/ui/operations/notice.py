"""A disclosure notice: its draft to edit, copy, print and mark as published."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from bondoffice.core.common import wording
from bondoffice.core.duties.duty import Duty, Mark, duty_to_pay
from bondoffice.core.ledger.payment_doubts import another_payer
from bondoffice.core.life.issue import Issue
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.terms.issuer_in_terms import with_issuer_details
from bondoffice.i18n import _
from bondoffice.reports.issues.facts import availability
from bondoffice.reports.issues.notices import draft_notice, lacks, notice_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.duties import agenda
from bondoffice.services.issues.issuers import get_issuer
from bondoffice.services.ledger.journal import last_paid
from bondoffice.ui.duty_marks import mark_done
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import Banner, button, column, label, row
from bondoffice.ui.widgets.messages import choose, confirm, guarded, toast


def _with_our_inn(issue: Issue, ours: Profile) -> Issue:
    terms = issue.terms
    if terms.role != "issuer" or terms.issuer_inn or not ours.name or another_payer(terms, ours):
        return issue
    return replace(issue, terms=replace(terms, issuer_inn=ours.inn))


class NoticeDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, duty: Duty) -> None:
        super().__init__(parent)
        assert duty.notice is not None
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(duty.title)
        self._desk, self._duty = desk, duty
        issue = _with_our_inn(duty.issue, settings(desk, Profile))
        issue = replace(issue, terms=with_issuer_details(issue.terms, get_issuer(desk, issue.issuer_id)))
        self._draft = draft_notice(issue, duty.notice, desk.today)
        self.text = QPlainTextEdit(agenda.saved_notice(desk, duty) or self._draft, tabChangesFocus=True)
        self._kept = self.text.toPlainText()
        self.text.setAccessibleName(duty.title)
        doubt = Banner()
        published = button(_("Mark as published…"), self._publish, "primary")
        published.setEnabled(duty.key not in desk.marks(duty.issue.id))
        buttons = row(
            button(_("Copy"), self._copy),
            button(
                _("Print"),
                lambda: output.preview(self, notice_report(duty.issue, self.text.toPlainText())),
                icon="print",
            ),
            button(_("Draft it afresh"), self._redraft),
            None,
            published,
            button(_("Close"), self.reject),
        )
        due = label(
            f"{duty.issue.terms.short_name} · {_('Due by')} {wording.day(duty.date)} · {duty.source}",
            "muted",
            wrap=True,
        )
        if (payment := duty.payment) and payment.key not in duty.issue.missed:
            paying = duty_to_pay(duty.issue, payment)
            if agenda.state_of(desk, paying) != "done":
                doubt.say(_("The book does not show this as paid yet. Check before you publish."))
            elif (paid := last_paid(desk, duty.issue.id, payment.key)) and paid != payment.payment_date:
                text = _("It was paid on {day}. The event's date and this deadline go by the day it fell due.")
                doubt.say(text.format(day=wording.day(paid)), "plain")
        gaps, kept = Banner(), Banner()
        if missing := lacks(issue.terms):
            text = _(
                "Left blank: {what}. Enter it under “The issuer's details”, in the issue's menu.",
                what=", ".join(missing),
            )
            gaps.say(text)
        published_on = desk.marks(duty.issue.id).get(duty.key, Mark(duty.date)).day
        if stays := availability(duty.issue, duty.notice, duty.channel, published_on):
            kept.say(f"{_('Stays available')}: {stays}", "plain")
        heading = label(duty.title, "heading", wrap=True)
        self.setLayout(column(heading, due, doubt, gaps, kept, (self.text, 1), buttons, margins=18))
        self.resize(820, 640)

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.text.toPlainText())
        toast(self, _("Copied"))

    def _redraft(self) -> None:
        if confirm(self, _("Replace the text with a new draft from the book's figures?"), _("Replace")):
            self.text.setPlainText(self._draft)

    def _save(self) -> None:
        self._kept = self.text.toPlainText()
        agenda.save_notice(self._desk, self._duty, self._kept)

    def _publish(self) -> None:
        if mark_done(self, self._desk, [self._duty]):
            self._save()
            self.accept()

    def reject(self) -> None:
        if self.text.toPlainText() != self._kept:
            answer = choose(self, _("The notice has unsaved changes."), _("Save"), _("Discard"))
            if answer is None or (answer == 0 and not guarded(self, self._save)):
                return
        super().reject()
