"""The tax in a payment's first register, and what the approver should know of it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import Problem, warning
from bondoffice.core.ledger.approval import Inputs
from bondoffice.core.ledger.corrections import Due
from bondoffice.core.ledger.facts import Entitlement
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import TAX_STATUSES
from bondoffice.core.tax.date_order import InDateOrder, Retaxed, in_date_order, year_before
from bondoffice.core.tax.withholding import Line, withhold
from bondoffice.i18n import _
from bondoffice.services import ledger
from bondoffice.services.desk import Desk
from bondoffice.store import holder_accounts, holder_records, holders, registers


class FirstTax(NamedTuple):
    """`later` are corrections to payments that were recorded before this earlier one, by obligation and day."""

    lines: list[Entitlement]
    doubts: list[Problem]
    later: dict[tuple[int, date], list[Entitlement]]


def _corrections(desk: Desk, retaxed: Sequence[Retaxed], year: int) -> dict[tuple[int, date], list[Entitlement]]:
    details = holders.details_by_id(desk.book, {item.payment.ref.details_id for item in retaxed})
    found: dict[tuple[int, date], list[Entitlement]] = defaultdict(list)
    for payment, rule, before, change in sorted(retaxed, key=lambda item: item.payment):
        line = Line(details[payment.ref]._replace(quantity=payment.bonds), ZERO, ZERO, change, rule, *before)
        found[payment.obligation_id, payment.day].append(Entitlement(payment.ref, line, year))
    return found


def _out_of_order(placed: InDateOrder, due: Sequence[Due]) -> Iterator[Problem]:
    names, changes = {item.ref.holder_id: item.line.holder.name for item in due}, defaultdict[int, Decimal](Decimal)
    for item in placed.retaxed:
        changes[item.payment.ref.holder_id] += item.change

    def listed(sums: dict[int, Decimal]) -> str:
        return wording.first_few([f"{names[key]}, {wording.roubles(amount)}" for key, amount in sums.items()], 3, "; ")

    if changes:
        message = _("This income comes before payments that are already recorded, so their tax changes: {sums}.")
        yield warning(message.format(sums=listed(changes)))
    if placed.short:
        message = _(
            "Later payments were taxed without this income, and withheld too little: {sums}. The holder's next "
            "payment in this year makes it up."
        )
        yield warning(message.format(sums=listed(placed.short)))


def _unrecorded(desk: Desk, day: date) -> list[tuple[Issue, Payment]]:
    """The year's earlier taxed payments that were made outside the book."""
    found = []
    for issue in (issue for issue in desk.issues() if issue.terms.tax_agent):
        for payment in issue.payments:
            if date(day.year, 1, 1) <= payment.payment_date < day and payment.income and issue.withholds(payment):
                standing = ledger.standing_of(desk, issue, payment)
                if standing.without_list or standing.state == "unconfirmed":
                    found.append((issue, payment))
    return found


def _near_a_threshold(desk: Desk, lines: Sequence[Entitlement], day: date) -> Iterator[Problem]:
    """Those whom the unrecorded payments would take over it, if they held as many bonds in each."""
    if not (missing := _unrecorded(desk, day)):
        return
    per_bond = total(payment.income or ZERO for _issue, payment in missing)
    entered = holder_records.opening_incomes(desk.book, day.year)
    names = [
        line.holder.name
        for ref, line, *_rest in lines
        if line.rule
        and line.rule.threshold
        and line.prior_income + line.income + per_bond * line.holder.quantity > line.rule.threshold
        and ref.holder_id not in entered
    ]
    if names:
        message = _(
            "{names} may owe the higher rate: this year's earlier payments have no register ({payments}). Record "
            "those first, or enter the earlier income on the holder's card."
        )
        titles = [f"{issue.terms.short_name}, {payment.title.lower()}" for issue, payment in missing]
        yield warning(message.format(names=wording.first_few(names), payments=wording.first_few(titles, 2, "; ")))


def _changed_statuses(desk: Desk, lines: Sequence[Entitlement]) -> Iterator[Problem]:
    several = holder_accounts.with_other_accounts(desk.book)
    suspects = [item for item in lines if item.ref.holder_id in several and item.line.holder.tax_status]
    before = registers.last_statuses(desk.book, (item.ref.holder_id for item in suspects))
    cases = [
        f"{item.line.holder.name}: {_(TAX_STATUSES[min(old)])} → {_(TAX_STATUSES[item.line.holder.tax_status])}"
        for item in suspects
        if (old := before[item.ref.holder_id] - {""}) and item.line.holder.tax_status not in old
    ]
    if cases:
        yield warning(_("Check the tax statuses that have changed. {cases}.", cases=wording.first_few(cases, 3, "; ")))


def first_tax(desk: Desk, inputs: Inputs, due: Sequence[Due], pay_on: date, *, already_paid: bool) -> FirstTax:
    gross, whose, year = [item.line for item in due], [item.ref.holder_id for item in due], pay_on.year
    if not (inputs.withheld and due):
        return FirstTax([Entitlement(ref, line, year) for ref, line in due], [], {})
    so_far, rules = ledger.year_so_far(desk, year, whose), dict(inputs.rules)
    placed = InDateOrder(withhold(gross, rules, so_far, pay_on, whose)[0], [], {})
    if already_paid and (later := registers.paid_after(desk.book, pay_on)):
        by_date, _unknown = withhold(gross, rules, year_before(so_far, later), pay_on, whose)
        placed = in_date_order(placed.lines, by_date, whose, later)
    lines = [Entitlement(item.ref, line, year) for item, line in zip(due, placed.lines, strict=True)]
    doubts = list(_changed_statuses(desk, lines))
    doubts += _out_of_order(placed, due) if already_paid else _near_a_threshold(desk, lines, pay_on)
    return FirstTax(lines, doubts, _corrections(desk, placed.retaxed, year))
