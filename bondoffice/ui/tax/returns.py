"""The quarterly returns: 6-НДФЛ by line, and the sheet on foreign companies."""

from collections.abc import Callable

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError
from bondoffice.core.tax.deadlines import Quarter
from bondoffice.core.tax.notices import FilingKind
from bondoffice.i18n import _
from bondoffice.reports.common.dates import quarter_name
from bondoffice.reports.common.model import Report, Tag, Tone
from bondoffice.reports.tax.tax_returns import Behind
from bondoffice.reports.tax.tax_year import tax_lines_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.holders.holder_card import holder_card
from bondoffice.services.tax import tax_filings
from bondoffice.services.tax.lines import with_refunds_in
from bondoffice.services.tax.refiling import return_to_correct
from bondoffice.services.tax.tax_duties import last_filing
from bondoffice.ui.holders.editing import edit_particulars
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.tax import marks
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import Banner, Choice, MenuEntry, button, column, label, menu_button
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class _QuarterTab(Page):
    kind: FilingKind

    def __init__(self, desk: Desk, navigator: Navigator, year: Callable[[], int]) -> None:
        super().__init__(desk, navigator)
        self._year = year
        self.period, self.state = Choice(_("Period")), Banner()
        self.period.setMinimumWidth(240)
        self._name_periods()
        # In a quarter's first month the return to file is the last quarter's.
        self.period.set_value(max((desk.today.month + 1) // 3, 1) if year() == desk.today.year else 4)
        self.period.currentIndexChanged.connect(lambda: guarded(self, self.refresh))
        self.more = menu_button(_("Actions"), self._entries)

    @property
    def quarter(self) -> Quarter:
        return Quarter(self._year(), self.period.value())

    def _name_periods(self) -> None:
        self.period.set_options({n: quarter_name(Quarter(self._year(), n)).capitalize() for n in range(1, 5)})

    def show_quarter(self, quarter: Quarter) -> None:
        self.period.set_value(quarter.number)
        self.refresh()

    def _entries(self) -> list[MenuEntry]:
        return [
            (_("Mark as filed") + "…", lambda: marks.mark_filed(self, self.desk, self.kind, self.quarter.key)),
            (_("Take back the mark"), lambda: marks.take_back(self, self.desk, self.kind, self.quarter.key)),
        ]

    def _say_state(self, report: Report, faults: list[str], passed: str = "") -> None:
        quarter, filed = self.quarter, last_filing(self.desk, self.kind, self.quarter.key)
        due = quarter.return_due(self.desk.reference.calendar, personal=self.kind == "tax-return")
        request = run(self, _("Working…"), lambda: return_to_correct(self.desk, self.kind, quarter)) if filed else ""
        text = _("Filed on {day}.", day=wording.day(filed.day)) if filed else _("Due by {day}.", day=wording.day(due))
        faults += [warning for title, warning in report.facts if title == _("Warning")]
        if filed is None and due < self.desk.today:
            faults.insert(0, _("It is not marked as filed."))
        said = (request, " ".join(filter(None, ("" if request else text, *faults, "" if request else passed))))
        tone: Tone = "warn" if faults or request else "plain"
        self.state.say("\n".join(filter(None, said)) if report.rows or filed else "", tone)


class ReturnTab(_QuarterTab):
    kind: FilingKind = "tax-return"

    def __init__(self, desk: Desk, navigator: Navigator, year: Callable[[], int]) -> None:
        super().__init__(desk, navigator, year)
        save = button(_("Save the workbook…"), self._save, "primary")
        self.table = ReportTable(self.period, save, self.more, empty=_("No personal tax was withheld in this period."))
        self._heading = label(role="heading")
        self.holders = ReportTable(self._heading, empty=_("Nothing stands behind this line."))
        self.setLayout(column(self.state, (self.table, 1), (self.holders, 1), spacing=6))
        self.holders.hide()
        self.table.chosen.connect(lambda figure: guarded(self, lambda: self._show_holders(figure)))
        self.holders.opened.connect(lambda key: guarded(self, lambda: navigator.open_holder(key)))

    def refresh(self) -> None:
        self._name_periods()
        quarter = self.quarter
        figures, checks = run(
            self, _("Working…"), lambda: tax_filings.six_ndfl_reports(self.desk, quarter, whole=False)
        )
        self.holders.hide()
        self.table.set_report(figures)
        failed = [
            f"{_('“{text}”', text=title)} ({str(details).partition(':')[0]})"
            for title, result, details in checks.rows
            if isinstance(result, Tag) and result.tone == "bad"
        ]
        fault = _("Not passed: {checks}. The workbook has the details.", checks=", ".join(failed))
        differences = [
            f"{title}: {str(details).partition(':')[0]}."
            for title, result, details in checks.rows
            if isinstance(result, Tag) and result.tone == "warn"
        ]
        if differences:
            differences.append(_("The workbook names the people."))
        faults = [fault, *differences] if failed else differences
        self._say_state(figures, faults, "" if faults else _("The figures agree with each other."))

    def _save(self) -> None:
        quarter = self.quarter
        output.export(
            self, ".xlsx", *run(self, _("Working…"), lambda: tax_filings.six_ndfl_reports(self.desk, quarter))
        )

    def _show_holders(self, figure: Behind) -> None:
        quarter = self.quarter
        lines = run(self, _("Working…"), lambda: with_refunds_in(self.desk, quarter.year))
        own = [line for line in lines if not line.lot.planned and line.lot.day <= quarter.last and figure.has(line)]
        self._heading.setText(_("Line {line}", line=figure.line))
        self.holders.set_report(tax_lines_report(own, f"{quarter_name(quarter)}, {self._heading.text().lower()}"))
        self.holders.show()


class ForeignTab(_QuarterTab):
    kind: FilingKind = "foreign-return"

    def __init__(self, desk: Desk, navigator: Navigator, year: Callable[[], int]) -> None:
        super().__init__(desk, navigator, year)
        country = button(_("Country") + "…", self._set_country)
        self.table = ReportTable(
            self.period, country, self.more, empty=_("No foreign company was paid in this period.")
        )
        self.setLayout(column(self.state, (self.table, 1), spacing=6))
        self.table.opened.connect(lambda key: guarded(self, lambda: navigator.open_holder(key)))

    def refresh(self) -> None:
        self._name_periods()
        quarter = self.quarter
        report = run(self, _("Working…"), lambda: tax_filings.foreign_report(self.desk, quarter))
        self.table.set_report(report)
        self._say_state(report, [])

    def _set_country(self) -> None:
        if (holder_id := self.table.current_key()) is None:
            raise InputError(_("Choose a row in the table first."))
        edit_particulars(self, self.desk, holder_card(self.desk, holder_id))
