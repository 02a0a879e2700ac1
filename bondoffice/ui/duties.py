"""Duties in the window: what each one's button does, and the table that lists them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, encode
from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.duty import FILINGS, TO_SETTLE, Duty, DutyState
from bondoffice.core.life import events as ev
from bondoffice.core.life.covenants import CovenantCheck, covenant_checks
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import SCREEN_ONLY, Column, Tag
from bondoffice.reports.duties.agenda import entries_report, moved_note
from bondoffice.reports.duties.plan import Entry
from bondoffice.services.duties import agenda
from bondoffice.services.duties.plan import with_cash
from bondoffice.services.ledger.cash import cash_lines
from bondoffice.ui.duty_marks import mark_done, settle_history
from bondoffice.ui.page import Page
from bondoffice.ui.widgets import runner
from bondoffice.ui.widgets.basics import Elided, MenuEntry, column, menu_button
from bondoffice.ui.widgets.messages import ask_save, guarded, inform
from bondoffice.ui.widgets.saved import saved
from bondoffice.ui.widgets.table import ReportTable

_TENDERS = ("put-opens", "put-closes", "put-purchase", "buyback-opens", "buyback-closes", "buyback-purchase")
_VERBS = (
    dict.fromkeys((*_TENDERS, "demand-closes", "accounts", "other-debt"), N_("Enter…"))
    | {
        "rate-decision": N_("Set the rate…"),
        "call-decision": N_("Announce…"),
        "breach": N_("Open the right…"),
        "history": N_("Confirm…"),
    }
    | dict.fromkeys(
        (
            "first-terms",
            "rate-disclosure",
            "funding",
            "nominee-lists",
            "recorded-tax",
            "excess-tax",
            "treaty-report",
            "proceeds",
            "reminder",
        ),
        N_("Mark as done…"),
    )
)


def _is_pending(duty: Duty, state: DutyState) -> bool:
    """Tenders are often entered after their window has passed."""
    return duty.kind in _TENDERS or state not in ("done", "past")


def _has_verb(duty: Duty) -> bool:
    """An issuer funds its agent by paying, not by a tick."""
    return duty.kind in _VERBS and not (duty.kind == "funding" and duty.issue.terms.role == "issuer")


def verb_of(duty: Duty, state: DutyState) -> str:
    if duty.notice:
        return _("Notice…")
    return _(_VERBS[duty.kind]) if _has_verb(duty) and _is_pending(duty, state) else _("Open")


def right_values(check: CovenantCheck) -> Plain:
    """What the form starts with for the right that a breach opens."""
    right = check.right()
    values: Plain = encode(replace(right, cause=_(right.cause)))
    return values


def _operation(duty: Duty) -> tuple[type[ev.Event], Plain] | None:
    match duty.kind:
        case "rate-decision":
            return ev.RatesSet, {}
        case "call-decision":
            return ev.Call, {"on": duty.of or duty.issue.terms.ends[(duty.coupon or 1) - 1]}
        case "demand-closes":
            return ev.Demands, {"right": duty.event_id}
        case "accounts":
            return ev.Accounts, {"period_end": duty.of}
        case "other-debt":
            return ev.OtherDebtPaid, {"debt": duty.event_id}
        case "breach":
            return ev.DemandRight, right_values(next(c for c in covenant_checks(duty.issue) if c.key == duty.subject))
    return (ev.Tenders, {"offer": duty.subject}) if duty.kind in _TENDERS else None


def open_duty(page: Page, duty: Duty) -> None:
    """Do what its button says. The dialogs' code loads only now, which keeps the start quick."""
    pending = _is_pending(duty, agenda.state_of(page.desk, duty))
    if duty.notice:
        from bondoffice.ui.operations.notice import NoticeDialog

        NoticeDialog(page, page.desk, duty).exec()
    elif filing := next((kind for kind in FILINGS if kind == duty.kind), None):
        page.navigator.open_tax(filing, duty.subject)
    elif duty.kind in TO_SETTLE:
        page.navigator.open_tax("to-settle", duty.subject)
    elif duty.kind == "tax-refund":
        page.navigator.open_holder(int(duty.subject.split("/")[1]))
    elif duty.kind == "more-periods":
        page.navigator.open_issue(duty.issue.id, "terms")
    elif duty.kind == "history":
        settle_history(page, page.desk, duty.issue.id)
    elif pending and (operation := _operation(duty)):
        from bondoffice.ui.operations.dialog import record_operation

        kind, values = operation
        record_operation(page, page.desk, duty.issue.id, kind, **values)
    elif pending and _has_verb(duty):
        mark_done(page, page.desk, [duty])
    elif duty.payment and duty.kind not in ("default", "claims-close"):
        page.navigator.open_payment(duty.issue.id, duty.payment.key)
    else:
        page.navigator.open_issue(duty.issue.id, "operations", duty.payment.key if duty.payment else duty.event_id)


class DutyTable(QWidget):
    def __init__(self, page: Page, *tools: QWidget, empty: str = "") -> None:
        super().__init__()
        self._page = page
        self._of_one_issue = False
        self.table = ReportTable(*tools, menu_button(_("Actions"), self._entries), empty=empty)
        self.source = Elided("caption")
        self.setLayout(column((self.table, 1), self.source, spacing=4))
        self.table.opened.connect(lambda duty: guarded(self, lambda: open_duty(page, duty)))
        self.table.chosen.connect(self._explain)

    def show_duties(self, duties: Sequence[Duty], subject: str) -> None:
        """Those of one issue."""
        desk, issues = self._page.desk, [duty.issue for duty in duties[:1]]
        stated = [(duty, agenda.state_of(desk, duty)) for duty in duties]
        self.show_entries(with_cash(stated, cash_lines(desk, issues, date.min, date.max)), subject=subject)

    def show_entries(self, entries: Sequence[Entry], dates: tuple[date, date] | None = None, subject: str = "") -> None:
        def work() -> Any:
            report = entries_report(entries, dates, subject)
            verbs = (Tag(verb_of(entry.duty, entry.state), "link") for entry in entries)
            rows = [(*row, verb) for row, verb in zip(report.rows, verbs, strict=True)]
            return replace(report, columns=(*report.columns, Column("", "id", media=SCREEN_ONLY)), rows=rows)

        self._of_one_issue = bool(subject)
        self.source.setText(_("Choose a line to see which term or law it comes from."))
        self.table.set_report(runner.run(self, _("Working…"), work))

    def _explain(self, duty: Duty) -> None:
        parts = [duty.text or duty.source, moved_note(duty)]
        if duty.act_by != duty.date:
            parts.append(_("It falls on a day off: do it by {day}", day=wording.day(duty.act_by)))
        if mark := self._page.desk.marks(duty.issue.id).get(duty.key):
            parts.append(f"{_('Marked as done on {day}', day=wording.day(mark.day))} {mark.note}")
        self.source.setText(" · ".join(filter(None, parts)))

    def _chosen(self) -> Duty:
        duty: Duty | None = self.table.current_key()
        if duty is None:
            raise InputError(_("Choose a row in the table first."))
        return duty

    def _entries(self) -> list[MenuEntry]:
        desk, duty = self._page.desk, self.table.current_key()
        is_of_refund = duty and duty.kind in ("excess-tax", "tax-in-excess", "tax-refund")
        return [
            *([(_("Request for a refund of tax") + "…", self._record_request)] if is_of_refund else []),
            (_("Mark as done…"), lambda: mark_done(self, desk, self.table.selected_keys())),
            (_("Take back the mark"), lambda: agenda.reopen(desk, self._chosen())),
            (_("Settle the past") + "…", lambda: settle_history(self, desk, self._chosen().issue.id)),
            (_("Open the issue"), lambda: self._page.navigator.open_issue(self._chosen().issue.id)),
            None,
            (_("Save for a calendar program (.ics)…"), self._save_calendar),
        ]

    def _record_request(self) -> None:
        from bondoffice.ui.refund_request import ask_refund_request

        ask_refund_request(self, self._page.desk)

    def _save_calendar(self) -> None:
        from bondoffice.services.duties.calendar_export import export_calendar

        desk, report = self._page.desk, self.table.as_shown()
        path = ask_save(self, _("Save as"), f"{report.title} {report.subject}", ".ics")
        if path is None:
            return
        # A file about one issue must not tell its reader of the others.
        issue_ids = {duty.issue.id for duty in self.table.report.keys} if self._of_one_issue else None
        saving = _("Saving {name}…", name=path.name)
        remarks = runner.run(self, saving, lambda: export_calendar(desk, path, report.keys, issue_ids))
        if remarks:
            inform(self, "\n\n".join([_("Saved {name}", name=path.name), *remarks]))
        saved(self, path)
