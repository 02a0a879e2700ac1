"""Asking for a change of reference data, with the coupons and dates it would move shown first."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.common.problems import InputError
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.series import KEY_RATE
from bondoffice.core.schedule.steps import Step
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _, ngettext
from bondoffice.reports.common.model import Report
from bondoffice.reports.reference.history import change_text
from bondoffice.reports.reference.reference import effects_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.reference.reference import OneDay, changes_of, effects_of, save_reference
from bondoffice.services.reference.series import confirmed_through, from_the_service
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
    was = desk.reference

    def preview(typed: Plain) -> tuple[list[Step], Report | None]:
        proposal = propose(typed)
        effects, warnings = run(parent, _("Working…"), lambda: effects_of(desk, proposal))
        changes = tuple(map(change_text, changes_of(desk.reference, proposal)[-_LISTED:]))
        moved = ngettext("{n} figure or date changes", "{n} figures or dates change", len(effects))
        steps = [
            Step(moved if effects else _("No coupon or date changes"), ()),
            Step(_("Reference"), changes or (_("Nothing new."),)),
        ]
        if warnings:
            steps.insert(0, Step(_("Past payments change"), tuple(warnings[:_LISTED])))
        return steps, effects_report(effects) if effects else None

    def submit(typed: Plain) -> None:
        run(parent, _("Saving…"), lambda: save_reference(desk, propose(typed), was))

    return FormDialog(parent, title, fields, submit, values, text=text, preview=preview).ask()


def confirm_series(parent: QWidget, desk: Desk, name: str = KEY_RATE) -> None:
    series = desk.reference.named(name)
    if not series.lines:
        raise InputError(series.reach())
    last = _(
        "The last value is {value}, of {day}.", value=series.shown(series.values[-1]), day=wording.day(series.dates[-1])
    )
    if name == KEY_RATE:
        title, label, day = _("Confirm the key rate"), N_("The rate is unchanged through"), desk.today
        advice = _("Check the Bank of Russia's site first. If the rate has changed, add the change before you confirm.")
    else:
        title, label, day = series.title, N_("No value is missing through"), min(series.dates[-1], desk.today)
        advice = _("A day with no row takes the value before it, and payments that need it become final.")
    change_reference(
        parent,
        desk,
        title,
        lambda typed: confirmed_through(desk, name, decode(OneDay, typed).day),
        [Field("day", label, "date", 6)],
        {"day": day},
        f"{last} {advice}",
    )


def update_series(parent: QWidget, desk: Desk, also: str = KEY_RATE) -> None:
    proposal, remarks = run(parent, _("Asking the Bank of Russia…"), lambda: from_the_service(desk, also))
    change_reference(parent, desk, _("Rates from the Bank of Russia"), lambda _typed: proposal, text=remarks)
