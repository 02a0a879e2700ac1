"""The questions about who is taxed. An answer is kept in the issue's terms, or in the payment's list."""

from dataclasses import replace
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from bondoffice.core.common.decoding import Plain
from bondoffice.core.common.problems import refusal
from bondoffice.core.ledger.payment_doubts import is_of_unknown_kind, seems_foreign_nominee
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import TAX_STATUSES, Holder
from bondoffice.core.tax.sales import ON_PURCHASE
from bondoffice.forms.fields import Field
from bondoffice.forms.terms import WITHHOLD_ON_PURCHASE, WITHHOLD_ON_REDEMPTION
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.ledger.holder_lists import holders_of, list_for, save_list
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.runner import run

_AT_ONCE = 20
_KINDS = {"": N_("Not chosen yet"), **{key: TAX_STATUSES[key] for key in ("undisclosed-person", "undisclosed-company")}}
_OF_NOMINEE = _KINDS | {"nominee": N_("A nominee whose holders are not ours to tax")}


def ask_about_sales(parent: QWidget, desk: Desk, issue: Issue, key: str) -> None:
    def submit(typed: Plain) -> None:
        if not typed.get(key):
            raise refusal(_("Fill this in."), key)
        save_issue(desk, replace(issue.terms, **typed), issue.id, was=issue.terms)

    field = WITHHOLD_ON_PURCHASE if key == ON_PURCHASE else WITHHOLD_ON_REDEMPTION
    text = _(
        "If we withhold, a person is taxed on the whole sum, less the documented cost in the list. Ask your "
        "accountant. The answer is kept in the terms, and stands for every such payment of this issue."
    )
    FormDialog(parent, _("Who is taxed"), [replace(field, when=None)], submit, text=text).ask()


def _answered(holder: Holder, answer: str) -> Holder:
    if answer == "nominee":
        return holder._replace(tax_rate=Decimal(0))
    return holder._replace(tax_status="undisclosed-person" if answer == "undisclosed-person" else "undisclosed-company")


def ask_about_holders(parent: QWidget, desk: Desk, issue: Issue, payment: Payment) -> bool:
    """False if the user has backed out. Whoever is left unanswered needs a tick at approval."""
    listed = list_for(desk, issue, payment)
    if listed is None:
        return True
    holders = list(run(parent, _("Working…"), lambda: holders_of(desk, listed.set_id)))
    asked = [at for at, line in enumerate(holders) if seems_foreign_nominee(line) or is_of_unknown_kind(line)]
    fields = {
        at: Field(f"line_{at}", holders[at].name, "choice", 6, choices=_OF_NOMINEE if holders[at].inn else _KINDS)
        for at in asked[:_AT_ONCE]
    }

    def submit(typed: Plain) -> None:
        for field in fields.values():
            if not typed.get(field.key):
                raise refusal(_("Fill this in."), field.key)
        if list_for(desk, issue, payment) != listed:
            raise refusal(_("The list has changed meanwhile. Close this, and start again."), "")
        new = [_answered(line, typed[fields[at].key]) if at in fields else line for at, line in enumerate(holders)]
        run(parent, _("Saving…"), lambda: save_list(desk, issue, payment, new, listed.source))

    text = _(
        "An INN that starts with 9909 seems to be a foreign nominee's, and holders whom it has not disclosed bear tax. "
        "People's and companies' tax have different budget codes. Your answers are kept in this payment's list."
    )
    return FormDialog(parent, _("Who is taxed"), list(fields.values()), submit, text=text).ask()
