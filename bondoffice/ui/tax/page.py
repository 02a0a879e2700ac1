"""The Tax page: a tax agent's year, its notices, returns and certificates."""

from dataclasses import replace
from datetime import date

from bondoffice.core.common.decoding import Plain
from bondoffice.core.duties.duty import FILINGS, TO_SETTLE
from bondoffice.core.life.issue import Issue
from bondoffice.core.tax.certificates import usual_year
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.rates import CodeGroup, TaxTable
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.duties import agenda
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.ledger import ledger
from bondoffice.services.tax.tax_year import tax_years
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.tax.differences import DifferencesTab
from bondoffice.ui.tax.halves import HalvesTab
from bondoffice.ui.tax.people import PeopleTab
from bondoffice.ui.tax.returns import ForeignTab, ReturnTab
from bondoffice.ui.widgets.basics import MARGINS, Banner, Choice, column, label, row
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.tabs import Tabs


class TaxPage(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.year, self.codes = Choice(_("Year")), Banner()
        self.year.setMinimumWidth(90)
        self.year.set_options({desk.today.year: str(desk.today.year)})
        self._is_placed = False
        year = self.year.value
        self.tabs = Tabs(
            {
                "tax-notice": (_("By half-month"), lambda: HalvesTab(desk, navigator, year)),
                "tax-return": (_("6-NDFL"), lambda: ReturnTab(desk, navigator, year)),
                "people": (_("Certificates"), lambda: PeopleTab(desk, navigator, year, self.year.set_value)),
                "to-settle": (_("To settle"), lambda: DifferencesTab(desk, navigator, year)),
                "foreign-return": (_("Foreign companies"), lambda: ForeignTab(desk, navigator, year)),
            }
        )
        top = row(label(_("Tax"), "title"), self.year, (self.codes, 9), None, spacing=12)
        self.setLayout(column(top, (self.tabs, 1), spacing=6, margins=MARGINS))
        self.year.currentIndexChanged.connect(lambda: guarded(self, self._turn))

    def _turn(self) -> None:
        for page in self.tabs.pages.values():
            page.make_stale()
        self.tabs.current()

    def refresh(self) -> None:
        self.year.set_options({year: str(year) for year in sorted({*tax_years(self.desk), self.year.value()})})
        taxed = {debt.register.issue_id for debt in ledger.tax_owed(self.desk).debts if debt.kind == "personal-tax"}
        issue = next((item for item in self.desk.issues() if item.id in taxed and not item.terms.income_code), None)
        if issue:
            text = _("The income code of {issue} is not confirmed.", issue=issue.terms.short_name)
            self.codes.say(text, "warn", (_("Confirm…"), lambda: self._confirm_code(issue)))
        else:
            self.codes.say("")
        if not self._is_placed:
            self._is_placed = True
            self._open_on_what_waits()
        self.tabs.current()

    def _open_on_what_waits(self) -> None:
        """The most pressing thing on Today, or else last year until this one has any tax."""
        for duty, state in run(self, _("Working…"), lambda: agenda.to_do(self.desk)):
            if state not in ("overdue", "due") or duty.forecast:
                continue
            if duty.kind in (*FILINGS, *TO_SETTLE):
                return self.show_filing("to-settle" if duty.kind in TO_SETTLE else duty.kind, duty.subject)
            if duty.kind in ("personal-tax", "company-tax"):
                return self.show_filing("tax-notice", duty.subject.removesuffix("/monthly").rpartition("/")[2])
        taxed, year = {debt.half.year for debt in ledger.tax_owed(self.desk).debts}, self.desk.today.year
        if year not in taxed and usual_year(self.desk.today) in taxed:
            self.year.set_value(year - 1)
        return None

    def show_filing(self, kind: str, period: str) -> None:
        year = int(period[:4])
        self.year.set_options({known: str(known) for known in sorted({*tax_years(self.desk), year})})
        self.year.set_value(year)
        self._turn()
        tab = self.tabs.open(kind)
        if isinstance(tab, HalvesTab):
            tab.table.select(HalfMonth.of(date.fromisoformat(period)))
        elif isinstance(tab, ReturnTab | ForeignTab):
            tab.show_quarter(Quarter(year, int(period[-1])))

    def _confirm_code(self, issue: Issue) -> None:
        def usual(group: CodeGroup) -> str:
            code = settings(self.desk, TaxTable).code_on(self.desk.today, group, None)
            return code.income_code if code else "—"

        def submit(typed: Plain) -> None:
            traded = bool(typed.get("traded"))
            code = typed.get("income_code") or usual("traded" if traded else "other")
            save_issue(self.desk, replace(issue.terms, traded=traded, income_code=code), issue.id, was=issue.terms)

        text = _(
            "Whether the bond is traded decides the budget code. The usual income code is {traded} for a traded bond "
            "and {other} for any other, but practice differs: check it with your accountant.",
            traded=usual("traded"),
            other=usual("other"),
        )
        text += " " + _("Being traded also lowers a foreign company's rate.")
        fields = (
            Field("traded", N_("Exchange-traded rouble bond, issued from 2017"), "flag", 6),
            Field("income_code", N_("Income code"), "text", hint=N_("the usual one")),
        )
        values = {"traded": issue.terms.traded}
        FormDialog(self, issue.terms.name, fields, submit, values, text=text, verb=_("Confirm")).ask()
