"""Accrued interest for any date and quantity."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import to_date, to_int
from bondoffice.core.common.problems import InputError
from bondoffice.core.schedule.explanation import explain_accrued
from bondoffice.core.schedule.steps import Step
from bondoffice.i18n import _
from bondoffice.reports.issues.issues import accrued_report
from bondoffice.services.book.desk import Desk
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import Elided, Handler, column, label, menu_button, restyle, row
from bondoffice.ui.widgets.inputs import DateInput, TextInput


class AccruedTile(QFrame):
    explained = Signal(object)

    def __init__(self, desk: Desk, issue_id: int) -> None:
        super().__init__()
        self.setObjectName("card")
        self._desk, self._issue_id = desk, issue_id
        schedule = desk.issue(issue_id).schedule
        self.day = DateInput(_("Accrued on"), min(max(desk.today, schedule.terms.start), schedule.maturity))
        self.day.setFixedWidth(124)
        self.quantity = TextInput("1")
        self.quantity.setAccessibleName(_("Bonds"))
        self.quantity.setFixedWidth(88)
        self.figure, self.detail = Elided("figure"), Elided("caption")
        inputs = row(
            column(label(_("Accrued on"), "caption"), self.day, spacing=3),
            column(label(_("Bonds"), "caption"), self.quantity, spacing=3),
            (column(None, self.figure, spacing=0), 1),
            column(None, menu_button("", self._entries, "icon", _("More"))),
        )
        self.setLayout(column(inputs, self.detail, spacing=2, margins=(14, 7, 8, 6)))
        self.day.textChanged.connect(self._typed)
        self.quantity.textChanged.connect(self._typed)

    def _asked(self) -> tuple[date, int]:
        try:
            day, quantity = to_date(self.day.value()), to_int(self.quantity.value())
        except ValueError as error:
            raise InputError(str(error)) from None
        if quantity < 1:
            raise InputError(_("Enter a number above zero."))
        return day, quantity

    def refresh(self) -> list[Step]:
        schedule = self._desk.issue(self._issue_id).schedule
        try:
            day, quantity = self._asked()
            accrual = schedule.accrual(day)
        except InputError as error:
            self.figure.setText("—")
            self.detail.setText(str(error))
            restyle(self.detail, "role", "error")
            return []
        each, whole = (wording.in_currency(accrual.amount * bonds, schedule.terms.currency) for bonds in (1, quantity))
        self.figure.setText(whole)
        detail = _("{amount} a bond", amount=each)
        if accrual.estimate:
            detail += f", {_('Estimate').lower()}"
        self.detail.setText(detail)
        restyle(self.detail, "role", "caption")
        steps = explain_accrued(schedule, day)
        if quantity > 1:
            steps.append(Step(_("Total"), (f"{each} × {wording.count(quantity)} = {whole}",)))
        return steps

    def _typed(self) -> None:
        if steps := self.refresh():
            self.explained.emit(steps)

    def _entries(self) -> list[tuple[str, Handler] | None]:
        issue = self._desk.issue(self._issue_id)
        return [
            (_("Show the working"), self._typed),
            (_("Print…"), lambda: output.preview(self, accrued_report(issue, *self._asked()))),
            (_("Save as Excel…"), lambda: output.export(self, ".xlsx", accrued_report(issue, *self._asked()))),
        ]
