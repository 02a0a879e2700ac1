"""Giving a resident back the tax that their year no longer bears, when no payment is coming to absorb it."""

from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.facts import Entitlement, payee_for
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.withholding import Line, counts_in_the_year
from bondoffice.i18n import N_, _
from bondoffice.services import ledger
from bondoffice.services.approval import add_on_same_inputs
from bondoffice.services.desk import Desk
from bondoffice.services.holder_card import holder_card
from bondoffice.services.settings import settings
from bondoffice.store import holder_accounts
from bondoffice.store import ledger as stored


class Refund(NamedTuple):
    """A line that only lowers one payment's tax."""

    obligation_id: int
    entitlement: Entitlement
    payee: Payee

    @property
    def amount(self) -> Decimal:
        return self.entitlement.line.net


def refunds_for(desk: Desk, holder_id: int, year: int) -> list[Refund]:
    """From the latest payment back, each as far as its own tax goes."""
    card = holder_card(desk, holder_id)
    found: list[Refund] = []
    left = -card.tax_gap(year)
    for item in reversed(card.payments):
        entitlements = ledger.ledger_of_holder(desk, item.obligation_id, holder_id).facts.entitlements
        own = [e for e in entitlements if (e.ref.holder_id, e.year) == (holder_id, year) and counts_in_the_year(e.line)]
        listed = [e for e in own if e.line.holder.quantity]
        if listed and (part := min(left, total(e.line.tax for e in own))) > 0:
            last, (rule, (income, tax)) = listed[-1], card.scales[year]
            withheld = tax - total(refund.amount for refund in found)
            line = Line(last.line.holder, ZERO, ZERO, -part, rule, income, withheld)
            payee = payee_for(holder_id, line.holder, stored.new_accounts(desk.book, item.obligation_id))
            found.append(Refund(item.obligation_id, Entitlement(last.ref, line, year), payee))
            left -= part
    if not found:
        raise InputError(_("No payment of {year} in this book bore too much tax.", year=year))
    return found


def refund_tax(desk: Desk, holder_id: int, year: int) -> list[Refund]:
    """Each becomes a correcting register, whose top-up goes to the bank as any other does."""
    refunds = refunds_for(desk, holder_id, year)
    decisions = holder_accounts.decisions(desk.book, [holder_id])
    ours = {item.payee.account for item in decisions if item.stamp and item.stamp.user == desk.book.user}
    if settings(desk, Profile).four_eyes and any(refund.payee.account in ours for refund in refunds):
        raise InputError(
            _("You changed an account in this payment, so a colleague must approve it, under their own login.")
        )
    values = {"name": refunds[0].entitlement.line.holder.name, "amount": total(item.amount for item in refunds)}
    with desk.action(N_("Approved a refund of {amount} ₽ of tax to {name}"), **values):
        for refund in refunds:
            issue, payment = ledger.payment_of(desk, refund.obligation_id)
            latest = ledger.active_registers(desk, issue.id, payment.key)[-1]
            reason = _("a refund of tax withheld in excess")
            add_on_same_inputs(desk, issue, latest, "correction", [refund.entitlement], reason, desk.today)
    return refunds
