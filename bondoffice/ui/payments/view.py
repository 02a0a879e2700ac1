"""What the advice on a payment may ask of the panel that shows it."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from bondoffice.core.ledger.runs import Run
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.services.desk import Desk
from bondoffice.services.register_preview import RegisterPreview
from bondoffice.ui.page import Navigator
from bondoffice.ui.widgets.basics import Handler


class PaymentView(QWidget):
    desk: Desk
    navigator: Navigator
    issue: Issue
    payment: Payment
    draft: RegisterPreview | None
    changes: list[str]

    def latest_run(self) -> Run | None:
        raise NotImplementedError

    def list_actions(self) -> list[tuple[str, Handler]]:
        raise NotImplementedError

    def load_list(self, path: Path | None = None, *, edit: bool = False) -> None:
        raise NotImplementedError

    def show_owed(self) -> None:
        raise NotImplementedError

    def show_preview(self) -> None:
        raise NotImplementedError
