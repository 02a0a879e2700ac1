"""Asking what became of orders that the book does not have."""

from PySide6.QtWidgets import QDialog, QWidget

from bondoffice.core.common import wording
from bondoffice.core.ledger.facts import OrderPart
from bondoffice.core.parties.holders import HolderRef
from bondoffice.i18n import _
from bondoffice.reports.payments.settlements import orders_report
from bondoffice.services.bank import lost_orders, recover_orders
from bondoffice.services.book.desk import Desk
from bondoffice.ui.widgets.basics import button, column, label, row
from bondoffice.ui.widgets.form_dialog import ask_reason
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable


class LostOrdersDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, sent: lost_orders.SentBatch) -> None:
        super().__init__(parent)
        self._desk, self._sent = desk, sent
        title = _("Orders of {day} that this book does not have", day=wording.day(sent.batch.day))
        self.setWindowTitle(title)
        names = list(dict.fromkeys(item.sent_for for item in sent.orders))
        shown = [
            item.order._replace(
                obligation_id=names.index(item.sent_for),
                id=at,
                parts=tuple(OrderPart(HolderRef(0, 0), amount) for _line, amount in item.parts),
            )
            for at, item in enumerate(sent.orders)
        ]
        report = orders_report(
            shown, {at: f"{name.issue_name}, {name.title}" for at, name in enumerate(names)}, stated=False
        )
        table = ReportTable()
        table.set_report(report)
        text = _(
            "They were made after the backup that this book came from, or just as the program stopped. Ask the bank "
            "if you are not sure: until you answer, nothing more is exported for these issues."
        )
        buttons = row(
            None,
            button(_("They went to the bank"), self._take_in, "primary"),
            button(_("They never went…"), self._dismiss),
            button(_("Later"), self.reject),
        )
        self.setLayout(
            column(label(title, "heading"), label(text, "muted", wrap=True), (table, 1), buttons, margins=18)
        )
        self.resize(1040, 560)

    def _take_in(self) -> None:
        run(self, _("Saving…"), lambda: recover_orders.take_in(self._desk, self._sent))
        self.accept()

    def _dismiss(self) -> None:
        text = _("These sums can then be exported again. If the bank did get the first file, they will be paid twice.")
        if ask_reason(
            self, _("They never went"), text, lambda why: recover_orders.dismiss(self._desk, self._sent, why)
        ):
            self.accept()


def review_lost_orders(parent: QWidget, desk: Desk) -> None:
    for sent in lost_orders.lost_batches(desk):
        dialog = LostOrdersDialog(parent, desk, sent)
        dialog.exec()
        dialog.deleteLater()
