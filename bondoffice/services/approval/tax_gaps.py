"""Bringing a resident's tax to what their year bears, when no payment is coming to do it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.facts import Entitlement, payee_for
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.withholding import Line, counts_in_the_year
from bondoffice.i18n import N_, _
from bondoffice.services.approval.approval import add_on_same_inputs
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.book.settings import settings
from bondoffice.services.holders.holder_card import holder_card
from bondoffice.services.ledger import ledger
from bondoffice.store.holders import holder_accounts
from bondoffice.store.ledger import ledger as stored


class GapLine(NamedTuple):
    """It changes only one payment's tax."""

    obligation_id: int
    entitlement: Entitlement
    payee: Payee

    @property
    def tax(self) -> Decimal:
        return self.entitlement.line.tax


def gap_lines(desk: Desk, holder_id: int, year: int) -> list[GapLine]:
    """From the latest payment back. No payment's tax goes below zero, or above its income."""
    card = holder_card(desk, holder_id)
    found: list[GapLine] = []
    left = card.tax_gap(year)
    for item in reversed(card.payments):
        entitlements = ledger.ledger_of_holder(desk, item.obligation_id, holder_id).facts.entitlements
        own = [e for e in entitlements if (e.ref.holder_id, e.year) == (holder_id, year) and counts_in_the_year(e.line)]
        listed = [e for e in own if e.line.holder.quantity]
        tax, income = total(e.line.tax for e in own), total(e.line.income for e in own)
        if listed and (part := max(min(left, max(income // 1 - tax, ZERO)), min(-tax, ZERO))):
            last, (rule, (earned, withheld)) = listed[-1], card.scales[year]
            line = Line(last.line.holder, ZERO, ZERO, part, rule, earned, withheld + total(i.tax for i in found))
            payee = payee_for(holder_id, line.holder, stored.new_accounts(desk.book, item.obligation_id))
            found.append(GapLine(item.obligation_id, Entitlement(last.ref, line, year), payee))
            left -= part
    if not found:
        raise InputError(_("No payment of {year} in this book has tax to put right.", year=year))
    return found


def _require_other_eyes(desk: Desk, holder_id: int, lines: Sequence[GapLine]) -> None:
    decisions = holder_accounts.decisions(desk.book, [holder_id])
    ours = {item.payee.account for item in decisions if item.stamp and item.stamp.user == desk.book.user}
    if settings(desk, Profile).four_eyes and any(line.payee.account in ours for line in lines):
        raise InputError(
            _("You changed an account in this payment, so a colleague must approve it, under their own login.")
        )


@changes_book
def close_gap(desk: Desk, holder_id: int, year: int) -> list[GapLine]:
    """Each line becomes a correcting register, which leaves a top-up to send or an overpayment to get back."""
    lines = gap_lines(desk, holder_id, year)
    change = total(item.tax for item in lines)
    message, reason = N_("Claimed {amount} ₽ of tax from {name}"), _("tax that was withheld too little")
    if change < 0:
        _require_other_eyes(desk, holder_id, lines)
        message = N_("Approved a refund of {amount} ₽ of tax to {name}")
        reason = _("a refund of tax withheld in excess")
    with desk.action(message, name=lines[0].entitlement.line.holder.name, amount=abs(change)):
        for item in lines:
            issue, payment = ledger.payment_of(desk, item.obligation_id)
            latest = ledger.active_registers(desk, issue.id, payment.key)[-1]
            add_on_same_inputs(desk, issue, latest, "correction", [item.entitlement], reason, desk.today)
    return lines
