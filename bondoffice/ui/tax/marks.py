"""Recording a filing that was made outside the program, and taking one back."""

from PySide6.QtWidgets import QWidget

from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.duties.duty import Mark
from bondoffice.core.tax.notices import FilingKind
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk
from bondoffice.services.tax import tax_filings
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.messages import confirm


def mark_filed(parent: QWidget, desk: Desk, kind: FilingKind, period: str) -> None:
    def submit(typed: Plain) -> None:
        tax_filings.mark_filed(desk, kind, period, *decode(Mark, typed))

    fields = [Field("day", N_("Filed on"), "date"), Field("note", N_("Note"), "text", 6, N_("optional"))]
    text = _("It counts as filed with the figures now shown. If they change, you will be asked to correct it.")
    FormDialog(parent, _("Mark as filed"), fields, submit, {"day": desk.today}, text=text, verb=_("Confirm")).ask()


def take_back(parent: QWidget, desk: Desk, kind: FilingKind, period: str) -> None:
    if confirm(
        parent, _("Take back the latest filing for this period? Do so only if it was never sent."), _("Take it back")
    ):
        tax_filings.take_back(desk, kind, period)
