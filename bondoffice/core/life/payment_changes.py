"""What would move if an issue's inputs changed."""

from collections.abc import Iterator
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.schedule.periods import STATUSES
from bondoffice.i18n import _


class PaymentChange(NamedTuple):
    issue: str
    payment: str
    what: str
    before: str
    after: str


def _figures(payment: Payment) -> dict[str, str]:
    return payment.figures() | {_("Status"): _(STATUSES[payment.status])}


def payment_changes(before: Issue, after: Issue) -> Iterator[PaymentChange]:
    old, new = ({payment.key: payment for payment in issue.payments} for issue in (before, after))
    for key, payment in (old | new).items():
        if key not in new or key not in old:
            amount = _("not set") if payment.amount is None else wording.money(payment.amount)
            pair = (amount, "—") if key in old else ("—", amount)
            yield PaymentChange(after.terms.name, payment.title, _("Amount, ₽"), *pair)
        elif old[key] != payment:
            was = _figures(old[key])
            for what, value in _figures(payment).items():
                if was[what] != value:
                    yield PaymentChange(after.terms.name, payment.title, what, was[what], value)


def cash_change(before: Issue, after: Issue) -> str:
    old, new = (total(issue.cash(p) for p in issue.payments if p.kind != "guarantee") for issue in (before, after))
    if old == new:
        return _("The total of all payments does not change.")
    change = ("+" if new > old else "−") + wording.roubles(abs(new - old))
    message = _("All payments over the issue's life: {old} → {new} ({change})")
    return message.format(old=wording.roubles(old), new=wording.roubles(new), change=change)
