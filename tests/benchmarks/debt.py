"""Each tab of the Debt page on 500 made-up issues, in processor time, with nothing cached but the issues' terms."""

import time
from datetime import date, timedelta
from decimal import Decimal

from PySide6.QtWidgets import QApplication

from bondoffice.core.terms.validation import terms_from
from bondoffice.core.treasury.outlook import Scenario
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.issues import add_issue
from bondoffice.services.ledger.past import sweep
from bondoffice.services.treasury.scenarios import save_scenario
from bondoffice.ui.debt.page import DebtPage
from bondoffice.ui.workspace import Workspace

TODAY, ISSUES = date(2026, 12, 31), 500


def _terms(number):
    count, days = ((36, 30), (20, 91), (60, 30), (10, 182))[number % 4]
    terms = {"issuer": "Made up", "series": f"{number:03}", "face": 1000, "quantity": 500_000, "role": "issuer"}
    terms |= {"start": date(2024, 3, 1) + timedelta(2 * number), "periods": {"count": count, "days": days}}
    rule = {"first": 1, "last": count, "kind": "fixed", "rate": 12 + number % 9}
    if number % 5 == 0:
        rule = {"first": 1, "last": count, "kind": "key-rate-daily", "spread": 2, "lag": 7, "lag_unit": "calendar"}
    elif number % 5 == 1:
        rule["last"], terms["puts"] = count - 2, [{"coupon": count - 2, "window_days": 5, "purchase_day": 3}]
    elif number % 5 == 2:
        terms["amortisations"] = [{"coupon": count - back, "percent": 20} for back in (3, 2, 1)]
    return terms_from(terms | {"coupons": [rule]})


def filled(folder):
    desk = Desk(folder / "debt.bondoffice", TODAY)
    with desk.changing(), desk.action("Added"):
        for number in range(ISSUES):
            add_issue(desk, _terms(number))
    save_scenario(desk, Scenario("Dear", shift=Decimal(2), since=date(2027, 1, 1)))
    return desk


def debt(folder):
    application, desk = QApplication.instance() or QApplication([]), filled(folder)
    for past in ("not confirmed", "confirmed"):
        desk.forget()
        desk.issues()
        page = DebtPage(desk, Workspace(desk, ""))
        for name in ("position", "maturities", "budget", "scenarios", "note"):
            started = time.process_time()
            page.update_if_stale()
            assert page.tabs.open(name).figures.table.report.rows
            page.show()
            application.processEvents()
            print(f"{ISSUES} issues, past {past}: {name} {time.process_time() - started:.2f} s")
        page.close()
        with desk.changing(), desk.action("Settled"):
            for issue in desk.issues():
                sweep(desk, issue, TODAY)
    desk.close()
