"""Recording a person's request for tax that was withheld in excess."""

from dataclasses import dataclass
from datetime import date

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.problems import InputError
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk
from bondoffice.services.tax.personal_duties import awaiting_refund, record_refund_request, to_refund
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.runner import run


@dataclass(frozen=True)
class _Request:
    whose: int
    day: date


def ask_refund_request(parent: QWidget, desk: Desk, holder_id: int | None = None) -> None:
    waiting = run(parent, _("Working…"), lambda: awaiting_refund(desk))
    keys = sorted((key for key in waiting if holder_id in (None, key[0])), key=lambda key: waiting[key].holder.name)
    if not keys:
        raise InputError(_("No tax is waiting to be refunded."))
    choices = {
        place: f"{waiting[key].holder.name}, {key[1]}: {wording.roubles(to_refund(waiting[key]))}"
        for place, key in enumerate(keys, 1)
    }

    def submit(typed: Plain) -> None:
        asked = decode(_Request, typed)
        record_refund_request(desk, *keys[asked.whose - 1], asked.day)

    fields = [Field("whose", N_("Holder"), "choice", 6, choices=choices), Field("day", N_("Received"), "date")]
    text = _("The refund is due three months after the request is received. To correct the day, record it again.")
    FormDialog(parent, _("Request for a refund of tax"), fields, submit, {"day": desk.today}, text=text).ask()
