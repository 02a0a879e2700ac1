"""Editing an issuer's record."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from bondoffice.core.common.decoding import Plain, decode, encode
from bondoffice.core.parties.issuers import Issuer
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.forms.issuers import ISSUER
from bondoffice.i18n import _, ngettext
from bondoffice.progress import Cancelled
from bondoffice.services.book.banks import known_bank
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.issuers import get_issuer, issues_of, same_issuer, save_issuer
from bondoffice.ui.widgets.form_dialog import FormDialog
from bondoffice.ui.widgets.messages import confirm
from bondoffice.ui.widgets.runner import run


def edit_issuer(parent: QWidget, desk: Desk, issuer_id: int, new_account: BankAccount | None = None) -> bool:
    shown = get_issuer(desk, issuer_id)

    def save(typed: Plain) -> None:
        edited = replace(decode(Issuer, typed), id=shown.id)
        if other := same_issuer(desk, edited):
            question = _(
                "The book already has this issuer, as {name}. Merge the two? Their issues and their money become "
                "one issuer's. This cannot be undone.",
                name=other.name,
            )
            if not confirm(dialog, question, _("Merge")):
                raise Cancelled
        run(dialog, _("Saving…"), lambda: save_issuer(desk, edited, shown, merge=other is not None))

    text = ngettext(
        "These details serve {n} issue. A new name or INN goes into its terms too.",
        "These details serve {n} issues. A new name or INN goes into their terms too.",
        len(issues_of(desk, shown.id)),
    )
    offered = replace(shown, accounts=(*shown.accounts, new_account)) if new_account else shown
    dialog = FormDialog(parent, _("The issuer's details"), ISSUER, save, encode(offered), text=text)
    dialog.form.find_bank = partial(known_bank, desk)
    dialog.resize(720, dialog.height())
    return dialog.ask()
