"""What the bank's side of the book needs from the user, as one banner on Today and on the Bank page."""

from datetime import date
from typing import Any

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.i18n import _, ngettext
from bondoffice.services.bank.alerts import Alerts
from bondoffice.ui.page import Page
from bondoffice.ui.widgets.basics import Banner, Handler


def _review(page: Page) -> None:
    from bondoffice.ui.bank.lost_orders import review_lost_orders

    review_lost_orders(page, page.desk)


def _check(page: Page) -> None:
    from bondoffice.ui.safety import check_book

    check_book(page, page.desk)


def _show_gaps(page: Page, day: date) -> None:
    accounts: Any = page.navigator.open_page("accounts")
    accounts.show_agreement(day)


def show_alerts(banner: Banner, page: Page, alerts: Alerts, *, on_bank_page: bool = False) -> None:
    lines: list[str] = []
    actions: list[tuple[str, Handler]] = []
    if lost := [item.order.amount for sent in alerts.lost for item in sent.orders]:
        amount = wording.roubles(total(lost))
        lines.append(
            ngettext(
                "{n} order for {amount} was made, but this book does not have it.",
                "{n} orders for {amount} were made, but this book does not have them.",
                len(lost),
                amount=amount,
            )
        )
        actions.append((_("Review them…"), lambda: _review(page)))
    if alerts.paid_twice:
        lines.append(
            ngettext("The bank debited {n} order twice.", "The bank debited {n} orders twice.", alerts.paid_twice)
        )
    if alerts.unmatched:
        lines.append(
            ngettext("{n} statement line is not matched.", "{n} statement lines are not matched.", alerts.unmatched)
        )
    if (alerts.paid_twice or alerts.unmatched) and not on_bank_page:
        actions.append((_("Show the lines"), lambda: page.navigator.open_bank("statements")))
    for gap in alerts.gaps[:1]:
        days, amount = gap.days, wording.roubles(abs(gap.unseen))
        text = _("There is no statement for {days}; the balance changed by {amount}.")
        if gap.is_covered:
            text = _("The statements miss {amount} on {days}. Load those days again.")
        lines.append(text.format(amount=amount, days=days))
        actions.append((_("Show the gap"), lambda: _show_gaps(page, alerts.gaps[-1].last)))
    if alerts.doubts:
        lines.append(
            ngettext(
                "The upgrade found {n} contradiction in the older records.",
                "The upgrade found {n} contradictions in the older records.",
                alerts.doubts,
            )
        )
        actions.append((_("Check book"), lambda: _check(page)))
    banner.say(" ".join(lines), "bad" if lost or alerts.paid_twice else "warn", *actions)
