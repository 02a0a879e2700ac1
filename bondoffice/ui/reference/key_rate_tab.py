"""The key rate: its history, how far it is known, and the ways to bring it up to date."""

from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import decode
from bondoffice.core.common.problems import InputError
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.readers.lists import KEY_RATES
from bondoffice.reports.model import Tone
from bondoffice.reports.reference import key_rate_report
from bondoffice.services import reference
from bondoffice.services.desk import Desk
from bondoffice.ui.importing import import_list
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.reference.changes import change_reference, confirm_key_rate, update_key_rate
from bondoffice.ui.widgets.basics import Banner, button, column, menu_button
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.table import ReportTable

_FIELDS = (Field("effective", N_("In force from"), "date"), Field("rate", N_("Rate, % a year")))


class KeyRateTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.banner = Banner()
        self.table = ReportTable(
            button(_("Update from the Bank of Russia"), lambda: update_key_rate(self, desk), "primary"),
            button(_("Load a table…"), self._load),
            menu_button(
                _("By hand"),
                lambda: [
                    (_("Add a change…"), self._edit),
                    (_("Edit…"), lambda: self._edit(self._chosen())),
                    (_("Remove…"), self._remove),
                    None,
                    (_("The service's address…"), self._address),
                ],
            ),
        )
        self.table.opened.connect(self._edit)
        self.setLayout(column(self.banner, (self.table, 1)))

    def refresh(self) -> None:
        rates = self.desk.reference.key_rates
        text = _(
            "The key rate is known through {day}, when it was {rate}. Coupons that need later days are estimates.",
            day=wording.day(rates.known_through),
            rate=wording.percent(rates.on(max(rates.known_through, rates.dates[0]))),
        )
        tone: Tone = "warn" if (self.desk.today - rates.known_through).days > 4 else "info"
        self.banner.say(text, tone, (_("Confirm it is unchanged…"), lambda: confirm_key_rate(self, self.desk)))
        self.table.set_report(key_rate_report(rates))

    def _chosen(self) -> date:
        day: date | None = self.table.current_key()
        if day is None:
            raise InputError(_("Choose a row in the table first."))
        return day

    def _edit(self, day: date | None = None) -> None:
        change_reference(
            self,
            self.desk,
            _("Key rate"),
            lambda typed: reference.with_rate(self.desk, decode(reference.RateEntry, typed), day),
            _FIELDS,
            {"effective": day, "rate": self.desk.reference.key_rates.on(day)} if day else None,
        )

    def _remove(self) -> None:
        day = self._chosen()
        title = _("Remove the change of {day}", day=wording.day(day))
        change_reference(self, self.desk, title, lambda _typed: reference.without_rate(self.desk, day))

    def _load(self) -> None:
        if (found := import_list(self, self.desk, KEY_RATES)) and found.records:
            proposal, remark = reference.with_rate_table(self.desk, found.records)
            change_reference(self, self.desk, _("Key rate"), lambda _typed: proposal, text=remark)

    def _address(self) -> None:
        FormDialog(
            self,
            _("The key-rate service"),
            [Field("address", N_("Address"), "text", 6, N_("the Bank of Russia's own"))],
            lambda typed: reference.set_service_address(self.desk, typed.get("address", "")),
            {"address": reference.service_address(self.desk)},
            text=_("The program goes on line only when you press Update."),
        ).ask()
