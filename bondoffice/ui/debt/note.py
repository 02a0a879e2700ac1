"""The year's note for the auditor."""

from collections.abc import Callable

from bondoffice.i18n import _
from bondoffice.reports.common.model import Report
from bondoffice.reports.treasury.note import PARTS, Note
from bondoffice.services.book.desk import Desk
from bondoffice.services.treasury import views
from bondoffice.services.treasury.loans import own_issues
from bondoffice.ui.debt.figures import TAB_MARGINS, DebtTab, Figures
from bondoffice.ui.page import Navigator
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import Banner, Choice, column
from bondoffice.ui.widgets.runner import run

_CLOSING_MONTH = 12  # until then, the auditor's year is the last one


class NoteTab(DebtTab):
    def __init__(self, desk: Desk, navigator: Navigator, currency: Callable[[], str]) -> None:
        super().__init__(desk, navigator, currency)
        self._note: Note | None = None
        self.year, self.part = Choice(_("Year")), Choice(_("Report"), {key: _(title) for key, title in PARTS.items()})
        self.year.setMinimumWidth(90)
        self.part.setMinimumWidth(320)
        self.verdict = Banner()
        self.figures = Figures(self.year, self.part, empty=_("No issue is outstanding on these dates."))
        self.setLayout(column(self.verdict, (self.figures, 1), spacing=8, margins=TAB_MARGINS))
        self.year.currentIndexChanged.connect(self.redraw)
        self.part.currentIndexChanged.connect(self._show_part)

    def refresh(self) -> None:
        today, currency = self.desk.today, self.currency()
        first = min([today.year, *(issue.terms.start.year for issue in own_issues(self.desk))])
        year = max(first, self.year.value() or today.year - (today.month < _CLOSING_MONTH))
        self.year.set_options({number: str(number) for number in range(today.year, first - 1, -1)})
        self.year.blockSignals(True)
        self.year.set_value(year)
        self.year.blockSignals(False)
        self._note = run(self, _("Working…"), lambda: views.note(self.desk, year, currency))
        self.verdict.say(
            str(self._note.verdict),
            self._note.verdict.tone,
            (_("Print the whole note…"), lambda: output.preview(self, *self._reports())),
            (_("Workbook for the auditor…"), lambda: output.export(self, ".xlsx", *self._reports())),
        )
        self._show_part()

    def _reports(self) -> list[Report]:
        return [part.report for part in self._note.parts.values()] if self._note else []

    def _show_part(self) -> None:
        if self._note:
            self.figures.show_figures(self._note.parts[self.part.value()])
