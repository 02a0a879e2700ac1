"""The Bank page: what is ready to send, every order, and every statement line."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.i18n import N_, _, ngettext
from bondoffice.reports.common.model import Report
from bondoffice.reports.payments.settlements import matched_to
from bondoffice.services.bank import bank_view, orders, statements
from bondoffice.services.bank.alerts import alerts
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.ui.bank.alerts import show_alerts
from bondoffice.ui.bank.export import export_orders
from bondoffice.ui.bank.orders_table import OrdersTable
from bondoffice.ui.bank.statements import load_statement, match_by_hand, set_aside, strike_out, take_back_match
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import MARGINS, Banner, Handler, MenuEntry, button, column, label, menu_button, row
from bondoffice.ui.widgets.messages import guarded, inform
from bondoffice.ui.widgets.pickers import DateRange
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable
from bondoffice.ui.widgets.tabs import Tabs

_TAX_WAITS = {
    False: N_("Tax of {amount} waits: it is withheld only once its holders can be paid."),
    True: N_("Tax of {amount} waits for the holders to give it back: too little was withheld."),
}


class _DatedTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.range = DateRange(desk.today - timedelta(100), desk.today + timedelta(30), desk.today)
        self.range.changed.connect(lambda: guarded(self, self.refresh))

    def _report(self, make: Callable[[Desk, date, date], Report]) -> Report:
        dates = self.range.dates
        return run(self, _("Working…"), lambda: make(self.desk, *dates))

    def _open(self, obligation_id: int) -> None:
        issue, payment = ledger.payment_of(self.desk, obligation_id)
        self.navigator.open_payment(issue.id, payment.key)


class OrdersTab(_DatedTab):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.orders = OrdersTable(desk, self.range, empty=_("No orders were made on these dates."))
        self.orders.table.opened.connect(lambda key: self._open(orders.orders_by_id(desk, [key])[0].obligation_id))
        self.setLayout(column(self.orders))

    def refresh(self) -> None:
        self.orders.show_orders(self._report(bank_view.orders_of_dates))


class StatementsTab(_DatedTab):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        by_hand: QWidget = button(_("Match by hand…"), lambda: match_by_hand(self, desk, self.table.current_key()))
        self.table: ReportTable = ReportTable(
            self.range,
            by_hand,
            menu_button(_("Actions"), self._entries),
            empty=_("No statement lines for these dates. Press Load a statement."),
        )
        self.story = label(role="muted", wrap=True)
        self.setLayout(column((self.table, 1), self.story, spacing=6))
        self.table.chosen.connect(self._tell)
        self.table.opened.connect(lambda key: guarded(self, lambda: self._opened(key)))

    def refresh(self) -> None:
        self.story.setText(_("Lines that need you come first, whatever their dates."))
        self.table.set_report(self._report(bank_view.lines_of_dates))

    def _entries(self) -> list[MenuEntry]:
        return [
            (_("Set it aside") + "…", lambda: set_aside(self, self.desk, self.table.selected_keys())),
            (_("Strike it out") + "…", lambda: strike_out(self, self.desk, self.table.current_key())),
            (_("Take back the match") + "…", lambda: take_back_match(self, self.desk, self.table.current_key())),
        ]

    def _tell(self, line_id: int) -> None:
        match = statements.line_by_id(self.desk, line_id)
        titles = ledger.titles_of(self.desk, [match.order.obligation_id] if match.order else [])
        parts = (match.line.party.account, match.line.purpose[:400], matched_to(match, titles))
        self.story.setText(" · ".join(filter(None, parts)))

    def _opened(self, line_id: int) -> None:
        if order := statements.line_by_id(self.desk, line_id).order:
            self._open(order.obligation_id)
        else:
            match_by_hand(self, self.desk, line_id)


class BankPage(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.alerts, self.ready = Banner(), Banner()
        self.tabs = Tabs(
            {
                "orders": (_("Payment orders"), lambda: OrdersTab(desk, navigator)),
                "statements": (_("Statements"), lambda: StatementsTab(desk, navigator)),
            }
        )
        top = row(
            label(_("Bank"), "title"),
            None,
            button(_("Load a statement…"), lambda: load_statement(self, desk, navigator)),
        )
        self.setLayout(column(top, self.alerts, self.ready, (self.tabs, 1), spacing=8, margins=MARGINS))

    def _show(self, tab: str, day: date) -> Any:
        page: Any = self.tabs.open(tab)
        page.range.set_dates(day, day)
        page.refresh()
        return page

    def show_order(self, order_id: int) -> None:
        (order,) = orders.orders_by_id(self.desk, [order_id])
        self._show("orders", order.day).orders.table.select(order_id, centre=True)

    def show_line(self, line_id: int) -> None:
        self._show("statements", statements.line_by_id(self.desk, line_id).line.day).table.select(line_id, centre=True)

    def refresh(self) -> None:
        found, waiting = run(self, _("Working…"), lambda: (alerts(self.desk), orders.ready_to_send(self.desk)))
        show_alerts(self.alerts, self, found, on_bank_page=True)
        ready, lines = [item for item in waiting if not item.stopped], []
        if amount := total(item.amount for item in ready):
            count = sum(1 for item in ready if item.amount)
            lines.append(
                ngettext(
                    "To send: {amount} on {n} payment.",
                    "To send: {amount} on {n} payments.",
                    count,
                    amount=wording.roubles(amount),
                )
            )
        if tax := total(item.tax for item in ready):
            lines.append(_("Tax to send: {amount}.", amount=wording.roubles(tax)))
        for to_recover, text in _TAX_WAITS.items():
            debts = (debt for debt in ledger.tax_owed(self.desk).debts if debt.to_recover == to_recover)
            if later := total(debt.left - debt.ready - debt.with_bank for debt in debts):
                lines.append(_(text, amount=wording.roubles(later)))
        actions: list[tuple[str, Handler]] = (
            [(_("Export orders…"), lambda: export_orders(self, self.desk))] if ready else []
        )
        stopped = [item for item in waiting if item.evidence.stops]
        if len(stopped) > 1:  # their reasons are long, and much alike
            amount = total(item.evidence.stopped_sum for item in stopped)
            lines.append(
                _("Payments stopped: {count}, for {amount}.", count=len(stopped), amount=wording.roubles(amount))
            )
            actions.append((_("Show why"), lambda: inform(self, "\n\n".join(orders.stops_of(stopped)))))
        else:
            lines += orders.stops_of(stopped)
        self.ready.say(" ".join(lines), "info" if ready else "warn", *actions)
        self.tabs.current()
