"""Bringing a person's tax to what their year bears, when no payment is coming to do it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.facts import Entitlement, payee_for
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.withholding import Line
from bondoffice.i18n import N_, _
from bondoffice.services.approval.approval import add_on_same_inputs
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.book.edits import changed_meanwhile
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import ledger
from bondoffice.store.holders import holder_accounts
from bondoffice.store.ledger import ledger as stored


class GapLine(NamedTuple):
    """It changes only one payment's tax."""

    obligation_id: int
    entitlement: Entitlement
    payee: Payee
    recorded_on: date | None  # if that payment was made outside the book

    @property
    def tax(self) -> Decimal:
        return self.entitlement.line.tax


def gap_lines(desk: Desk, holder_id: int, year: int) -> list[GapLine]:
    """From the latest payment back. No payment's tax goes below zero, or above its income."""
    known = ledger.tax_years_of(desk, [holder_id], year).get((holder_id, year))
    if known is None or not known.difference:
        raise InputError(_("The tax withheld for {year} is what is due, so there is nothing to settle.", year=year))
    found: list[GapLine] = []
    left, (earned, withheld) = known.difference, known.so_far
    for key in dict.fromkeys(lot.obligation_id for lot in reversed(known.lots)):
        own = [lot for lot in known.lots if lot.obligation_id == key]
        tax, income = total(lot.tax for lot in own), total(lot.income for lot in own)
        if part := max(min(left, max(income // 1 - tax, ZERO)), min(-tax, ZERO)):
            approved = ledger.ledger_of_holder(desk, key, holder_id).facts.entitlements
            holder = next(item.line.holder for item in reversed(approved) if item.ref == own[-1].ref)
            line = Line(holder, ZERO, ZERO, part, known.rule, earned, withheld + known.difference - left)
            payee = payee_for(holder_id, holder, stored.new_accounts(desk.book, key))
            recorded_on = own[-1].day if all(item.already_paid for item in approved) else None
            found.append(GapLine(key, Entitlement(own[-1].ref, line, year), payee, recorded_on))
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
def settle_tax(
    desk: Desk, holder_id: int, year: int, shown: Sequence[GapLine] | None = None, *, in_the_record: bool = False
) -> list[GapLine]:
    """Each line becomes a correcting register, which leaves a top-up to send or an overpayment to get back.

    `in_the_record` moves no money: the right tax was withheld outside the book, and only our record of it is wrong.
    """
    lines = gap_lines(desk, holder_id, year)
    if shown is not None and lines != list(shown):
        raise changed_meanwhile([wording.roubles(abs(item.tax)) for item in lines])
    change = total(item.tax for item in lines)
    message, reason = N_("Claimed {amount} ₽ of tax from {name}"), _("tax that was withheld too little")
    if in_the_record:
        if not all(item.recorded_on for item in lines):
            raise InputError(_("This payment went through the book, so its tax is not only a record."))
        message, reason = N_("Corrected the recorded tax of {name} by {amount} ₽"), _("the recorded tax was wrong")
    elif change < 0:
        _require_other_eyes(desk, holder_id, lines)
        message = N_("Approved a refund of {amount} ₽ of tax to {name}")
        reason = _("a refund of tax withheld in excess")
    with desk.action(message, name=lines[0].entitlement.line.holder.name, amount=abs(change)):
        for item in lines:
            issue, payment = ledger.payment_of(desk, item.obligation_id)
            latest = ledger.active_registers(desk, issue.id, payment.key)[-1]
            day = item.recorded_on if in_the_record else desk.today
            add_on_same_inputs(
                desk, issue, latest, "correction", [item.entitlement], reason, day, already_paid=in_the_record
            )
    return lines


def may_have_become_resident(desk: Desk, holder_id: int, year: int) -> str:
    """A warning, if the year's earlier lists still have the person as a non-resident."""
    known = ledger.tax_years_of(desk, [holder_id], year).get((holder_id, year))
    if known is None:
        return ""
    was_not = any(
        desk.taxpayers.as_mended(holder_id, year, i.holder).tax_status == "foreign-person" for i in known.lots
    )
    if not (was_not and known.holder.tax_status == "resident-person" and known.difference < 0):
        return ""
    return _(
        "Earlier payments went to a non-resident. Refund this only if that status was a mistake: one who became "
        "resident during the year is refunded by the tax office (Tax Code art. 231)."
    )
