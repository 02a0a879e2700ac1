"""The dialogs that hold a holder's money and release it."""

from PySide6.QtWidgets import QWidget

from bondoffice.core.common.decoding import Plain, decode
from bondoffice.core.parties.holds import HOLD_REASONS, Hold
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk
from bondoffice.services.holders.holder_accounts import with_the_bank
from bondoffice.services.ledger import holds
from bondoffice.ui.widgets.basics import Handler
from bondoffice.ui.widgets.form_dialog import FormDialog, ask_reason
from bondoffice.ui.widgets.runner import run

_FIELDS = (
    Field("reason", N_("Reason"), "choice", 6, choices=HOLD_REASONS),
    Field("note", N_("Grounds"), "text", 6, N_("a document and its date")),
)


def hold(parent: QWidget, desk: Desk, holder_id: int, name: str) -> None:
    def submit(typed: Plain) -> None:
        why = decode(Hold, typed)
        run(parent, _("Saving…"), lambda: holds.hold(desk, holder_id, why))

    text = _("Nothing goes to {name}, in this or any later payment, until the hold is released.", name=name)
    text = "\n\n".join(filter(None, (text, with_the_bank(desk, holder_id))))
    FormDialog(parent, _("Hold the payments"), _FIELDS, submit, text=text, verb=_("Hold them")).ask()


def release(parent: QWidget, desk: Desk, holder_id: int, name: str) -> None:
    text = _("{name}: {hold}. Whatever was held for them goes in the next bank file.")
    if holds.needs_colleague(desk, holder_id):
        text = _("{name}: {hold}. The money stays held until a colleague releases it too.")
    text = text.format(name=name, hold=holds.held(desk).get(holder_id, ""))
    ask_reason(parent, _("Release the hold"), text, lambda why: holds.release(desk, holder_id, why))


def release_action(parent: QWidget, desk: Desk, holder_id: int, name: str) -> list[tuple[str, Handler]]:
    action = _("Release the hold") + "…", lambda: release(parent, desk, holder_id, name)
    return [action] if holds.releasable(desk, holder_id) else []
