"""The key rate and the other series: their history, how far each is known, and the ways to bring it up to date."""

from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import decode
from bondoffice.core.common.problems import InputError
from bondoffice.core.market.series import FETCHED, KEY_RATE, KINDS, Series, series_title
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.readers.lists import series_table
from bondoffice.reports.common.model import Tone
from bondoffice.reports.reference.reference import series_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.reference import series as changing
from bondoffice.ui.importing import import_list
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.reference.changes import change_reference, confirm_series, update_series
from bondoffice.ui.widgets.basics import Banner, Choice, MenuEntry, button, column, menu_button
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.table import ReportTable


class SeriesTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.banner, self.choice = Banner(), Choice(_("Rate series"))
        self.choice.setMinimumWidth(210)
        self._update = button(
            _("Update from the Bank of Russia"), lambda: update_series(self, desk, self.series.name), "primary"
        )
        self.table = ReportTable(
            self.choice,
            self._update,
            button(_("Load a table…"), self._load),
            menu_button(_("By hand"), self._entries),
            empty=_("Load a table of dates and values, or paste it."),
        )
        self.table.search.hide()
        self.table.opened.connect(self._edit)
        self.choice.currentIndexChanged.connect(lambda: guarded(self, self.refresh))
        self.setLayout(column(self.banner, (self.table, 1)))

    @property
    def series(self) -> Series:
        return self.desk.reference.named(self.choice.value() or KEY_RATE)

    def show_series(self, name: str) -> None:
        self._list(name)
        self.choice.set_value(name)
        self.refresh()

    def _list(self, *more: str) -> None:
        currencies = (issue.terms.currency.lower() for issue in self.desk.issues() if issue.terms.is_foreign)
        names = (*KINDS, *self.desk.reference.series, *currencies, *more)
        self.choice.set_options({name: series_title(name) for name in names})

    def refresh(self) -> None:
        self._list()
        series = self.series
        self._update.setVisible(series.name in FETCHED)
        self.table.set_report(series_report(series))
        if not series.lines:
            self.banner.say(series.reach(), "warn")
            return
        text = _(
            "“{series}” is known through {day}, when it was {rate}. Payments that need later days are estimates.",
            series=series.title,
            day=wording.day(max(series.known_through, series.dates[0])),
            rate=series.shown(series.on(max(series.known_through, series.dates[0]))),
        )
        tone: Tone = "warn" if (self.desk.today - series.known_through).days > 4 else "info"
        confirm = _("Confirm it is unchanged…"), self._confirm
        self.banner.say(text, tone, *([confirm] if series.name == KEY_RATE else []))

    def _entries(self) -> list[MenuEntry]:
        name = self.series.name
        entries: list[MenuEntry] = [
            (_("Add a change…") if name == KEY_RATE else _("Add a value…"), self._edit),
            (_("Edit…"), lambda: self._edit(self._chosen())),
            (_("Remove…"), self._remove),
            (_("Known through") + "…", self._confirm),
            None,
            (_("Add a series…"), self._add_series),
        ]
        if name not in KINDS:
            entries.append((_("Remove the series…"), self._remove_series))
        return [*entries, None, (_("The service's address…"), self._address)]

    def _confirm(self) -> None:
        confirm_series(self, self.desk, self.series.name)

    def _chosen(self) -> date:
        day: date | None = self.table.current_key()
        if day is None:
            raise InputError(_("Choose a row in the table first."))
        return day

    def _edit(self, day: date | None = None) -> None:
        series = self.series
        fields = (
            Field("effective", self.table.report.columns[0].title, "date"),
            Field("rate", N_("Rate, % a year") if series.kind.in_per_cent else N_("Value")),
        )
        change_reference(
            self,
            self.desk,
            series.title,
            lambda typed: changing.with_value(self.desk, series.name, decode(changing.RateEntry, typed), day),
            fields,
            {"effective": day, "rate": series.on(day)} if day else None,
        )

    def _remove(self) -> None:
        day, name = self._chosen(), self.series.name
        title = _("Remove the change of {day}", day=wording.day(day))
        change_reference(self, self.desk, title, lambda _typed: changing.without_value(self.desk, name, day))

    def _load(self) -> None:
        series = self.series
        if (found := import_list(self, self.desk, series_table(series.name))) and found.records:
            proposal, remarks = changing.with_table(self.desk, series.name, found.records)
            change_reference(self, self.desk, series.title, lambda _typed: proposal, text=remarks)

    def _add_series(self) -> None:
        known = set(self.desk.reference.series)
        change_reference(
            self,
            self.desk,
            _("A new series"),
            lambda typed: changing.with_new_series(self.desk, typed.get("name", "")),
            [Field("name", N_("Name"), "text", 6)],
            text=_(
                "Rates are in per cent a year. For a currency, give its three-letter code and roubles for one unit."
            ),
        )
        for name in set(self.desk.reference.series) - known:
            self.show_series(name)

    def _remove_series(self) -> None:
        proposal = changing.without_series(self.desk, self.series.name)
        change_reference(self, self.desk, _("Remove “{series}”", series=self.series.title), lambda _typed: proposal)

    def _address(self) -> None:
        FormDialog(
            self,
            _("The Bank of Russia's service"),
            [Field("address", N_("Address"), "text", 6, N_("the Bank of Russia's own"))],
            lambda typed: changing.set_service_address(self.desk, typed.get("address", "")),
            {"address": changing.service_address(self.desk)},
            text=_("The program goes on line only when you press Update."),
        ).ask()
