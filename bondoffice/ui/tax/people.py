"""Each person's year, and their certificates."""

from collections.abc import Callable

from bondoffice.core.common.problems import InputError
from bondoffice.core.tax.certificates import usual_year
from bondoffice.i18n import _
from bondoffice.reports.tax.tax_returns import people_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.holders.holder_card import holder_card
from bondoffice.services.tax.tax_year import certificates_of, tax_years
from bondoffice.ui.holders.certificates import certificate_reports, print_certificate
from bondoffice.ui.holders.editing import edit_particulars
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.tax.particulars import fill_in
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.basics import Banner, button, column
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class PeopleTab(Page):
    def __init__(
        self, desk: Desk, navigator: Navigator, year: Callable[[], int], turn_to: Callable[[int], None]
    ) -> None:
        super().__init__(desk, navigator)
        self._year, self._turn_to, self._offer = year, turn_to, Banner()
        self.table: ReportTable = ReportTable(
            button(_("Certificate…"), lambda: print_certificate(self, desk, self._chosen(), year()), "primary"),
            button(_("Save all as PDF…"), self._save_all),
            button(_("Fill in what is missing…"), lambda: fill_in(self, desk, certificates_of(desk, year()))),
            button(_("Particulars") + "…", lambda: edit_particulars(self, desk, holder_card(desk, self._chosen()))),
            empty=_("No personal tax was withheld in this period."),
        )
        self.setLayout(column(self._offer, (self.table, 1), spacing=6))
        self.table.opened.connect(lambda key: guarded(self, lambda: navigator.open_holder(key)))

    def refresh(self) -> None:
        year, usual = self._year(), usual_year(self.desk.today)
        offered = year > usual and usual in tax_years(self.desk)
        text = _("{year} is not over. People now usually ask for last year's certificate.", year=year)
        self._offer.say(text if offered else "", "info", (_("Show {year}", year=usual), lambda: self._turn_to(usual)))
        self.table.set_report(run(self, _("Working…"), lambda: people_report(year, certificates_of(self.desk, year))))

    def _chosen(self) -> int:
        holder_id: int | None = self.table.current_key()
        if holder_id is None:
            raise InputError(_("Choose a row in the table first."))
        return holder_id

    def _save_all(self) -> None:
        if not (everyone := certificates_of(self.desk, self._year())):
            raise InputError(_("No personal tax was withheld in this period."))
        if reports := certificate_reports(self, self.desk, everyone):
            output.export(self, ".pdf", *reports, name=f"{_('Certificates')} {self._year()}")
