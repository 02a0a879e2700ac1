"""Asking for a change of reference data, with the coupons and dates it would move shown first."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.market.reference import Reference
from bondoffice.core.schedule.explanation import Step
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _, ngettext
from bondoffice.reports.history import change_text
from bondoffice.reports.model import Report
from bondoffice.reports.reference import effects_report
from bondoffice.services.desk import Desk
from bondoffice.services.reference import (
    OneDay,
    changes_of,
    confirmed_through,
    effects_of,
    save_reference,
    with_service_rates,
)
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.runner import run

_LISTED = 60


def change_reference(
    parent: QWidget,
    desk: Desk,
    title: str,
    propose: Callable[[Plain], Reference],
    fields: Sequence[Field] = (),
    values: Plain | None = None,
    text: str = "",
) -> bool:
    def preview(typed: Plain) -> tuple[list[Step], Report | None]:
        proposal = propose(typed)
        effects = run(parent, _("Working…"), lambda: effects_of(desk, proposal))
        changes = tuple(map(change_text, changes_of(desk.reference, proposal)[-_LISTED:]))
        moved = ngettext("{n} figure or date changes", "{n} figures or dates change", len(effects))
        steps = [
            Step(moved if effects else _("No coupon or date changes"), ()),
            Step(_("Reference"), changes or (_("Nothing new."),)),
        ]
        return steps, effects_report(effects) if effects else None

    def submit(typed: Plain) -> None:
        run(parent, _("Saving…"), lambda: save_reference(desk, propose(typed)))

    return FormDialog(parent, title, fields, submit, values, text=text, preview=preview).ask()


def confirm_key_rate(parent: QWidget, desk: Desk) -> None:
    change_reference(
        parent,
        desk,
        _("Confirm the key rate"),
        lambda typed: confirmed_through(desk, decode(OneDay, typed).day),
        [Field("day", N_("The rate is unchanged through"), "date", 6)],
        {"day": desk.today},
        _("Check the Bank of Russia's site first. If the rate has changed, add the change before you confirm."),
    )


def update_key_rate(parent: QWidget, desk: Desk) -> None:
    proposal = run(parent, _("Asking the Bank of Russia…"), lambda: with_service_rates(desk))
    change_reference(parent, desk, _("Key rate from the Bank of Russia"), lambda _typed: proposal)
