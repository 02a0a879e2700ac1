"""The window with 500 issues, and with a register of 100,000 lines."""

import time
from datetime import date, timedelta
from statistics import median

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from bondoffice.core.terms.validation import terms_from
from bondoffice.demo.made_up import made_up_holders
from bondoffice.services.approval.approval import approve
from bondoffice.services.book.desk import Desk
from bondoffice.services.duties.agenda import settle_before
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.ledger.holder_lists import save_list
from bondoffice.ui.app import preload
from bondoffice.ui.widgets import runner
from bondoffice.ui.window import MainWindow
from tests.benchmarks.starting import EMPTY, OURS, started

TODAY = date.today()


def book_of_500(path):
    desk = Desk(path, TODAY)
    with desk.book.transaction():
        for n in range(500):
            floater = {"kind": "key-rate-daily", "spread": n % 9, "lag": 7, "lag_unit": "calendar"}
            rule = {"first": 1, "last": 36} | (floater if n % 2 else {"kind": "fixed", "rate": 10 + n % 13})
            terms = {"issuer": f"ООО «Условный эмитент {n}»", "series": "01", "face": 1000, "quantity": 10**6}
            terms |= {"start": TODAY - timedelta(100 + n), "periods": {"count": 36, "days": 30}, "coupons": [rule]}
            settle_before(desk, save_issue(desk, terms_from(terms | {"tax_agent": True})), TODAY)
    desk.close()


class Pulse:
    """The longest time for which the window handled no event."""

    def __init__(self):
        self.timer = QTimer(interval=2, timeout=self.beat)
        self.timer.start()
        self.last, self.longest = time.perf_counter(), 0

    def beat(self):
        now = time.perf_counter()
        self.last, self.longest = now, max(self.longest, now - self.last)

    def measure(self, title, *actions, linger=0):
        """The slowest of the actions, through to its repaint."""
        times, self.longest = [], 0
        for action in actions:
            self.last = began = time.perf_counter()
            action()
            QApplication.processEvents()
            times.append(time.perf_counter() - began)
            loop = QEventLoop()
            QTimer.singleShot(linger, loop.quit)
            loop.exec()
            self.beat()
        print(f"{title}: {max(times) * 1000:.0f} ms, longest freeze {self.longest * 1000:.0f} ms")


def window(folder):
    book_of_500(path := folder / "500.bondoffice")
    runs = [(*started(EMPTY, path), *started(OURS, path)) for _run in range(7)]
    empty, _same, first, filled = map(median, zip(*runs, strict=True))
    print(f"start: painted in {first:.2f} s, {first / empty:.1f}x an empty window's {empty:.2f} s")
    print(f"start: Today filled in {filled:.2f} s, {filled / empty:.1f}x")

    _application, main = QApplication([]), MainWindow()
    main.start(path)
    main.show()
    space, pulse = main.workspace, Pulse()
    pulse.measure("loading the other pages", lambda: preload(main), linger=2500)
    pages = ["issues", "calendar", "payments", "accounts", "reference", "today"]
    for name in pages[:-1]:
        pulse.measure(f"first opening of {name}", lambda name=name: space.open_page(name))
    pulse.measure("changing page", *(lambda name=name: space.open_page(name) for name in pages))
    calendar = space.open_page("calendar")
    pulse.measure("changing month", *[lambda: calendar.turn(1)] * 6)
    space.open_issue(2)
    pulse.measure("opening the editor", space.pages["issues"].view.edited.emit)
    field = space.pages["issues"].editor.form.input("coupons[1].spread")
    pulse.measure("editing a term", *(lambda n=n: field.setText(f"3.{n}") for n in range(10)))
    space.pages["issues"].editor.confirm_past = lambda _terms: None
    pulse.measure("saving it", space.pages["issues"].editor.save)
    for name in pages:
        pulse.measure(f"{name} after a change", lambda name=name: space.open_page(name))

    issue = main.desk.issue(1)
    people, payment = made_up_holders(100_000, 10**6), issue.payments[0]
    pulse.measure(
        "saving 100,000 holders", lambda: runner.run(main, "", lambda: save_list(main.desk, issue, payment, people))
    )
    pulse.measure("opening their register", lambda: space.open_payment(1, payment.key))
    table = space.pages["payments"].panel.table
    assert len(table.report.rows) == 100_000
    pulse.measure("scrolling", *(lambda n=n: table.view.verticalScrollBar().setValue(n * 9999) for n in range(10)))
    pulse.measure("sorting", *(lambda n=n: table.view.sortByColumn(n, Qt.SortOrder.DescendingOrder) for n in (1, 4)))
    pulse.measure(
        "searching", *(lambda text=text: table.search.setText(text) for text in ("владелец 77", "")), linger=2500
    )
    pulse.measure(
        "approving",
        lambda: runner.run(main, "", lambda: approve(main.desk, 1, payment.key, confirm=True)),
        linger=6000,
    )
    pulse.measure("opening Holders", lambda: space.open_page("holders"))
    pulse.measure("opening a card", lambda: space.open_holder(50_000))
    main.close()
