"""Bringing a person's tax to what their year bears, when no payment is coming to do it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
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
from bondoffice.services.book.desk import Desk, changes_book, reads_book
from bondoffice.services.book.edits import changed_meanwhile
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.store.holders import holder_accounts
from bondoffice.store.ledger import ledger as stored
from bondoffice.store.ledger.taxpayers import who_mended


class GapLine(NamedTuple):
    """It changes only one payment's tax."""

    obligation_id: int
    entitlement: Entitlement
    payee: Payee
    recorded_on: date | None  # if that payment was made outside the book

    @property
    def tax(self) -> Decimal:
        return self.entitlement.line.tax

    @property
    def holder_id(self) -> int:
        return self.entitlement.ref.holder_id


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
            lines = ledger.ledger_of_holder(desk, key, holder_id).facts.entitlements
            approved = [item for item in lines if item.ref.holder_id == holder_id]
            holder = next(item.line.holder for item in reversed(approved) if item.ref == own[-1].ref)
            line = Line(holder, ZERO, ZERO, part, known.rule, earned, withheld + known.difference - left)
            payee = payee_for(holder_id, holder, stored.new_accounts(desk.book, key))
            recorded_on = own[-1].day if all(item.already_paid for item in approved) else None
            found.append(GapLine(key, Entitlement(own[-1].ref, line, year), payee, recorded_on))
            left -= part
    if not found:
        raise InputError(_("No payment of {year} in this book has tax to put right.", year=year))
    return found


def _require_other_eyes(desk: Desk, lines: Sequence[GapLine]) -> None:
    if not settings(desk, Profile).four_eyes:
        return
    if any(who_mended(desk.book, line.holder_id, line.entitlement.year) == desk.book.user for line in lines):
        raise InputError(_("You set this tax status, so a colleague must approve the refund, under their own login."))
    decisions = holder_accounts.decisions(desk.book, list({line.holder_id for line in lines}))
    ours = {item.payee.account for item in decisions if item.stamp and item.stamp.user == desk.book.user}
    if any(line.payee.account in ours for line in lines):
        raise InputError(
            _("You changed an account in this payment, so a colleague must approve it, under their own login.")
        )


def _approve(desk: Desk, lines: Sequence[GapLine], in_the_record: bool) -> None:
    """Each payment gets a correcting register for its refunds, and one for its claims."""
    refunds = [item for item in lines if item.tax < 0]
    message = N_("Approved a refund of {amount} ₽ of tax to {name}")
    if in_the_record:
        if not all(item.recorded_on for item in lines):
            raise InputError(_("This payment went through the book, so its tax is not only a record."))
        message = N_("Corrected the recorded tax of {name} by {amount} ₽")
    elif not refunds:
        message = N_("Claimed {amount} ₽ of tax from {name}")
    else:
        _require_other_eyes(desk, refunds)
        message = message if len(refunds) == len(lines) else N_("Refunded or claimed {amount} ₽ of tax: {name}")
    registers: dict[tuple[int, date | None, str], list[Entitlement]] = defaultdict(list)
    for item in lines:
        reason = _("a refund of tax withheld in excess") if item.tax < 0 else _("tax that was withheld too little")
        about = (item.recorded_on, _("the recorded tax was wrong")) if in_the_record else (desk.today, reason)
        registers[item.obligation_id, *about].append(item.entitlement)
    names = {item.holder_id: item.entitlement.line.holder.name for item in lines}
    found = {(item.holder_id, item.year): item.found for item in differences(desk) if item.amount < 0}
    with desk.action(message, name=wording.first_few(list(names.values())), amount=total(abs(i.tax) for i in lines)):
        for (obligation_id, day, reason), own in registers.items():
            issue, payment = ledger.payment_of(desk, obligation_id)
            latest = ledger.active_registers(desk, issue.id, payment.key)[-1]
            since = min(found.get((item.ref.holder_id, item.year), desk.today) for item in own)
            add_on_same_inputs(
                desk, issue, latest, "correction", own, reason, day, already_paid=in_the_record, excess_found=since
            )


@changes_book
def settle_tax(
    desk: Desk, holder_id: int, year: int, shown: Sequence[GapLine] | None = None, *, in_the_record: bool = False
) -> list[GapLine]:
    """It leaves a refund to send, or an overpayment to get back.

    `in_the_record` moves no money: the right tax was withheld outside the book, and only our record of it is wrong.
    """
    lines = gap_lines(desk, holder_id, year)
    if shown is not None and lines != list(shown):
        raise changed_meanwhile([wording.roubles(abs(item.tax)) for item in lines])
    _approve(desk, lines, in_the_record)
    return lines


class Plan(NamedTuple):
    lines: list[GapLine]
    apart: list[int]  # holders who need a look of their own


@reads_book
def plan_for(desk: Desk, holder_ids: Iterable[int], year: int) -> Plan:
    """A refund that may be the tax office's to make is never approved among others."""
    plan = Plan([], [])
    for holder_id in holder_ids:
        try:
            lines = [] if may_have_become_resident(desk, holder_id, year) else gap_lines(desk, holder_id, year)
        except InputError:
            lines = []
        if lines:
            plan.lines.extend(lines)
        else:
            plan.apart.append(holder_id)
    return plan


@changes_book
def settle_several(desk: Desk, year: int, shown: Sequence[GapLine], *, in_the_record: bool = False) -> None:
    """All of a plan, or none of it."""
    lines = plan_for(desk, dict.fromkeys(item.holder_id for item in shown), year).lines
    if lines != list(shown):
        sums = (wording.roubles(total(abs(item.tax) for item in side)) for side in (shown, lines))
        raise changed_meanwhile([" → ".join(sums)])
    if not lines:
        raise InputError(_("Choose a row in the table first."))
    _approve(desk, lines, in_the_record)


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
