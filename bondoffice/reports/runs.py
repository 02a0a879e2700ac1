"""Where a payment stands, in a word."""

from collections.abc import Sequence
from datetime import date

from bondoffice.core.ledger.runs import Run, Step
from bondoffice.core.life.payments import Payment
from bondoffice.i18n import N_, _
from bondoffice.reports.issues import status_tag
from bondoffice.reports.model import Tag, Tone

STEPS: dict[Step, tuple[str, Tone]] = {
    "draft": (N_("Draft"), "plain"),
    "approved": (N_("Approved"), "info"),
    "sent": (N_("Sent"), "info"),
    "paid": (N_("Paid"), "good"),
}


def payment_tag(
    payment: Payment, runs: Sequence[Run], today: date, *, settled: bool, drifted: bool, unconfirmed: bool
) -> Tag:
    if drifted:
        return Tag(_("Changed"), "bad")
    if runs:
        step = min((run.step for run in runs), key=list(STEPS).index)
        if step == "paid" and any(run.progress.owed for run in runs):
            return Tag(_("Money owed"), "warn")
        return Tag(_(STEPS[step][0]), STEPS[step][1])
    if settled:
        return Tag(_("Settled"), "good")
    if payment.payment_date < today:
        return Tag(_("Not confirmed")) if unconfirmed else Tag(_("Overdue"), "bad")
    return Tag(_("Draft")) if payment.status == "final" else status_tag(payment.status)
