"""Printing people's tax certificates."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain
from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.tax.certificates import Certificate, lacks_about_person, lacks_about_us, usual_year
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import Report
from bondoffice.reports.holders.holder_card import HolderCard
from bondoffice.reports.tax.tax_certificate import certificate_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger.coverage import partial_tax_warning
from bondoffice.services.tax.tax_year import certificates_of
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.messages import confirm
from bondoffice.ui.widgets.runner import run


def certificate_reports(parent: QWidget, desk: Desk, certificates: Sequence[Certificate]) -> list[Report]:
    """None at all if the user would rather fill in what is missing first."""
    ours = settings(desk, Profile)
    gaps = [f"{_('Our details')}: {', '.join(lacks)}" for lacks in [list(lacks_about_us(ours))] if lacks]
    gaps += [
        f"{c.person.holder.name}: {', '.join(lacks)}" for c in certificates if (lacks := list(lacks_about_person(c)))
    ]
    text = wording.first_few([_("These are not known, and will be left blank:"), *gaps], 7, "\n")
    cure = _("Fill people's in on the Tax page, under Certificates, and ours under Reference.")
    year = date(certificates[0].year, 1, 1), date(certificates[0].year, 12, 31)
    parts = []
    if not all(item.has_opening for item in certificates):
        parts += [said for _title, said in partial_tax_warning(desk, *year)]
    if gaps:
        parts += [text, cure]
    if parts and not confirm(parent, "\n\n".join(parts), _("Go on without it")):
        return []
    return run(parent, _("Working…"), lambda: [certificate_report(item, ours, desk.today) for item in certificates])


def print_certificate(parent: QWidget, desk: Desk, holder_id: int, year: int) -> None:
    everyone = run(parent, _("Working…"), lambda: certificates_of(desk, year))
    own = [item for item in everyone if item.person.holder_id == holder_id]
    if not own:
        raise InputError(_("We paid this holder no taxed income in {year}.", year=year))
    if reports := certificate_reports(parent, desk, own):
        output.preview(parent, *reports)


def ask_certificate(parent: QWidget, desk: Desk, card: HolderCard) -> None:
    """It asks which year only if the holder has several."""
    paid = (
        n
        for n, year in card.tax_years.items()
        if any((lot.income or lot.cost) and not lot.planned for lot in year.lots)
    )
    years = sorted(paid, reverse=True) or [desk.today.year]
    chosen: Plain = {"year": usual_year(desk.today) if usual_year(desk.today) in years else years[0]}
    field = Field("year", N_("Year"), "choice", 2, choices={year: str(year) for year in years})
    title = _("Tax certificate")
    if len(years) == 1 or FormDialog(parent, title, [field], chosen.update, dict(chosen), verb=_("Make it")).ask():
        print_certificate(parent, desk, card.id, chosen["year"])
