"""A payment's register as it would be approved today, with whatever stands in the way."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import Problem, warning
from bondoffice.core.ledger.approval import Inputs
from bondoffice.core.ledger.corrections import Due, as_due, less
from bondoffice.core.ledger.facts import Entitlement, payee_for
from bondoffice.core.ledger.purposes import unnamed_issue
from bondoffice.core.ledger.register import SHORT, Register, build_register, discount_note, reconcile
from bondoffice.core.life.issue import Issue, check_payable
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.banking import Banking
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.rates import TaxTable
from bondoffice.core.tax.sales import unanswered, with_base
from bondoffice.core.tax.withholding import Line, untaxable
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _
from bondoffice.progress import collector_paused
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger.holder_lists import list_for, listed_holders
from bondoffice.services.ledger.ledger import (
    active_registers,
    current_inputs,
    guarantors_lines,
    obligation_ids,
    scheduled,
    standing_of,
)
from bondoffice.services.tax.register_tax import correction_tax, first_tax
from bondoffice.store.holders import holders as stored_holders
from bondoffice.store.holders.holders import ListedHolders
from bondoffice.store.ledger import ledger, registers


@dataclass(frozen=True)
class RegisterPreview:
    """Once a register is approved, the preview holds the difference from it, either way."""

    inputs: Inputs
    pay_on: date
    lines: Sequence[Entitlement]
    problems: Sequence[Problem]
    approved: Sequence[Entitlement] = ()
    is_correction: bool = False
    settled: bool = False  # outside the book, so it can only be recorded as paid
    later: Mapping[tuple[int, date], Sequence[Entitlement]] = field(default_factory=dict)  # see `Taxed`
    unlisted: int = 0  # bonds that the list leaves out
    payee: Payee | None = None  # of a register of one line: where its money will go

    @cached_property
    def net_changes(self) -> tuple[Decimal, Decimal]:
        """How much more some holders are due after tax, and how much less others."""
        by_holder: dict[int, Decimal] = defaultdict(Decimal)
        for item in self.lines:
            by_holder[item.ref.holder_id] += item.line.net
        return total(net for net in by_holder.values() if net > 0), total(-net for net in by_holder.values() if net < 0)

    @cached_property
    def register(self) -> Register:
        lines = [item.line for item in self.lines]
        return Register(self.inputs.payment, lines, self.inputs.withheld, self.is_correction)


def _only_payee(desk: Desk, issue: Issue, payment: Payment, lines: Sequence[Entitlement]) -> Payee | None:
    if len(lines) != 1:
        return None
    decided = ledger.new_accounts(desk.book, obligation_ids(desk, issue.id).get(payment.key))
    return payee_for(lines[0].ref.holder_id, lines[0].line.holder, decided)


def _from_list(desk: Desk, issue: Issue, payment: Payment, save: bool) -> tuple[ListedHolders, list[Problem]]:
    listed = list_for(desk, issue, payment)
    if listed is None:
        return ListedHolders([], []), [Problem(_("Load the list of holders on the record date."), "no-list")]
    lines, refs = listed_holders(desk, listed.set_id)
    problems = []
    gone = issue.gone_while_late(payment)
    if gone and reconcile(issue, payment, lines) and not reconcile(issue, payment, [*lines, *gone]):
        lines, refs = [*lines, *gone], [*refs, *stored_holders.identify(desk.book, gone, save=save)]
        message = _("{names}: their bonds were redeemed after this payment was missed, so it is still theirs.")
        problems.append(warning(message.format(names=wording.first_few([holder.name for holder in gone]))))
    if listed.as_of != payment.record_date:
        message = _("The list is of {listed}, but the record date is now {day}. Load a list of that day.")
        days = {"listed": wording.day(listed.as_of), "day": wording.day(payment.record_date)}
        problems.append(warning(message.format(**days), "no-list"))
    return ListedHolders(lines, refs), reconcile(issue, payment, lines, exactly=True) + problems


def _depository(
    desk: Desk, terms: Terms, payee: Payee | None, bonds: int, approved: Sequence[Entitlement], save: bool
) -> tuple[ListedHolders, list[Problem]]:
    if payee is None:
        name = _("Central depository")
        message = _("The issuer pays one sum to the central depository. Add it to the counterparties.")
        if terms.pays_to == "paying-agent":
            name = _("Paying agent")
            message = _("The issuer pays one sum to its paying agent. Add it to the counterparties.")
        return ListedHolders([Holder(name, bonds)], [HolderRef(-1, -1)]), [Problem(message, "profile")]
    lines = [Holder(quantity=bonds, tax_status="nominee", **payee._asdict())]
    # Whatever is corrected in its details, it is the same depository, and is not owed the money again.
    same_as = approved[0].ref.holder_id if len({item.ref.holder_id for item in approved}) == 1 else None
    return ListedHolders(lines, stored_holders.identify(desk.book, lines, save=save, same_as=same_as)), []


def _due(
    desk: Desk, issue: Issue, inputs: Inputs, approved: Sequence[Entitlement], save: bool
) -> tuple[list[Due], list[Problem]]:
    payment, problems = inputs.payment, list[Problem]()
    if issue.needs_list(payment):
        listed, problems = _from_list(desk, issue, payment, save)
    elif issue.is_one_sum(payment):
        listed, problems = _depository(desk, issue.terms, inputs.depository, payment.bonds, approved, save)
    else:
        sellers = list(issue.settlements[payment.key].holders)
        listed = ListedHolders(sellers, stored_holders.identify(desk.book, sellers, save=save))
    if payment.status == "unset":
        return [], problems
    lines = build_register(issue.terms, payment, listed.lines).lines
    if payment.kind == "guarantee":
        lines = [
            Line(holder, *sums) for holder, sums in zip(listed.lines, issue.settlements[payment.key].sums, strict=True)
        ]
    due = list(map(Due, listed.refs, lines))
    if due and (taken := as_due(guarantors_lines(desk, issue, payment.key))):
        due = less_guarantors(due, taken, issue.terms)
    if inputs.withheld:
        due = [Due(ref, with_base(line, payment, inputs.on_sale)) for ref, line in due]
    return due, problems + unanswered(issue, payment, (item.line for item in due))


def less_guarantors(due: Sequence[Due], taken: Sequence[Due], terms: Terms) -> list[Due]:
    if due and not terms.pays_holders:
        taken = [Due(due[0].ref, item.line) for item in taken]  # it all comes off the depository's one sum
    return less(due, taken)


def _wait_for_currency_code(desk: Desk, issue: Issue, payment: Payment, lines: Sequence[Entitlement]) -> str:
    if settings(desk, Banking).currency_code:
        return ""
    decided = ledger.new_accounts(desk.book, obligation_ids(desk, issue.id).get(payment.key))
    names = [
        item.line.holder.name
        for item in lines
        if payee_for(item.ref.holder_id, item.line.holder, decided).is_non_resident and item.line.net > 0
    ]
    message = _("{names}: money for a non-resident's account will wait for the VO code. Enter it under Reference.")
    return message.format(names=wording.first_few(names)) if names else ""


def usual_pay_day(desk: Desk, issue: Issue, payment: Payment) -> date:
    if active_registers(desk, issue.id, payment.key):
        return desk.reference.calendar.following(max(issue.pay_day(payment), desk.today))
    return issue.pay_day(payment)


@collector_paused()
@reads_book
def preview_register(
    desk: Desk,
    issue: Issue,
    payment: Payment,
    pay_on: date | None = None,
    *,
    save: bool = False,
    already_paid: bool = False,
) -> RegisterPreview:
    """With `save`, which is for approval alone, holders that the book has not met are added to it."""
    pay_on = pay_on or usual_pay_day(desk, issue, payment)
    record = standing_of(desk, issue, payment).record
    earlier = record.registers
    approved = registers.of_obligation(desk.book, earlier[0].obligation_id) if earlier else []
    due: list[Due] = []
    problems: list[Problem] = []
    if scheduled(issue, payment.key) is None:
        inputs = Inputs(
            payment._replace(bonds=0, lump=None),
            issue.terms.role,
            0,
            withheld=earlier[-1].frozen.inputs.withheld if earlier else False,
        )
    else:
        if record.settled_as:  # record what was paid; any difference comes next
            was = record.settled_as
            payment = payment._replace(
                income=was.income, principal=was.principal, premium=was.premium, status=was.status
            )
        inputs = current_inputs(desk, issue, payment, pay_on)
        if earlier and inputs.depository and (was_approved := earlier[-1].frozen.inputs).depository:
            nothing_to_send = not record.summary.unpaid and inputs.gross <= was_approved.gross
            if already_paid or nothing_to_send:  # it stays on the account that was paid
                inputs = replace(inputs, depository=was_approved.depository)
        due, problems = _due(desk, issue, inputs, approved, save)
        problems = check_payable(issue, payment) + problems
    unlisted = 0
    if any(problem.key == SHORT for problem in problems) and (listed := list_for(desk, issue, payment)):
        unlisted = issue.serviced(payment) - listed.bonds
    settled = record.settled_as is not None
    if earlier:
        voided = ledger.voided(desk.book, earlier[0].obligation_id)
        due = [item for item in due if item.ref.holder_id not in voided]
        lines, doubts, later = correction_tax(desk, issue, earlier, approved, due, pay_on, already_paid=already_paid)
    else:
        lines, doubts, later = first_tax(desk, inputs, due, pay_on, already_paid=already_paid or settled)
    problems += doubts
    if not (settled or already_paid):
        problems += map(warning, filter(None, [unnamed_issue(issue.terms, payment)]))
        if waits := _wait_for_currency_code(desk, issue, payment, lines):
            problems.append(Problem(waits, severity="warning", setting="banking/currency_code"))
    if inputs.withheld and lines:
        problems += untaxable([item.line for item in lines], pay_on) + settings(desk, TaxTable).doubts(pay_on)
        problems += map(warning, discount_note(issue.terms, Register(payment, [item.line for item in due], True)))
    payee = _only_payee(desk, issue, payment, lines)
    return RegisterPreview(inputs, pay_on, lines, problems, approved, bool(earlier), settled, later, unlisted, payee)
