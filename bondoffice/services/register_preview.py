"""A payment's register as it would be approved today, with whatever stands in the way."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import Problem, warning
from bondoffice.core.ledger.register import Register, build_register, reconcile
from bondoffice.core.ledger.runs import Difference, Inputs, StatusRule, differences_from, supplement
from bondoffice.core.life.issue import Issue, check_payable
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import Holder
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.rates import TaxTable, YearToDate, opening_figures
from bondoffice.core.tax.withholding import Line, withhold
from bondoffice.i18n import _
from bondoffice.services.desk import Desk
from bondoffice.services.holders import holders_of, list_for
from bondoffice.services.registers import active_runs, frozen_register
from bondoffice.services.settings import settings
from bondoffice.store import runs as stored
from bondoffice.store import transfers
from bondoffice.store.holders import digest


@dataclass(frozen=True)
class RegisterPreview:
    """Once a register is approved, the draft holds only what is still short."""

    inputs: Inputs
    register: Register
    problems: Sequence[Problem]
    differences: Sequence[Difference] = ()
    bounced: frozenset[str] = frozenset()  # accounts from which money came back, and which nobody has confirmed since

    @property
    def overpaid(self) -> list[Difference]:
        return [item for item in self.differences if item.gross < 0]


def current_inputs(desk: Desk, issue: Issue, payment: Payment, pay_on: date) -> Inputs:
    terms, listed = issue.terms, list_for(desk, issue, payment) if issue.needs_list(payment) else None
    withheld, settlement = issue.withholds(payment), issue.settlements.get(payment.key)
    rules = settings(desk, TaxTable).rules_on(pay_on, terms) if withheld else {}
    return Inputs(
        payment,
        terms.role,
        issue.serviced(payment),
        digest(settlement.holders) if settlement else listed.digest if listed else "",
        withheld,
        tuple(StatusRule(*item) for item in rules.items()),
    )


def _holders(desk: Desk, issue: Issue, payment: Payment) -> tuple[Sequence[Holder], list[Problem]]:
    if issue.needs_list(payment):
        listed = list_for(desk, issue, payment)
        if listed is None:
            return [], [Problem(_("Load the list of holders on the record date."), "no-list")]
        holders = holders_of(desk, listed.set_id)
        moved = _(
            "The list is of {listed}, but the record date is now {day}. Load a list of that day.",
            listed=wording.day(listed.as_of),
            day=wording.day(payment.record_date),
        )
        stale = [warning(moved, "no-list")] if listed.as_of != payment.record_date else []
        return holders, reconcile(issue, payment, holders, exactly=True) + stale
    if issue.terms.role != "issuer" or payment.kind == "guarantee":
        return issue.settlements[payment.key].holders, []
    payee = settings(desk, Profile).depository(issue.terms.central_depository)
    if payee is None:
        message = _("The issuer pays one sum to the central depository. Add it to the counterparties.")
        return [Holder(_("Central depository"), payment.bonds)], [Problem(message, "profile")]
    return [Holder(quantity=payment.bonds, tax_status="nominee", **payee._asdict())], []


def _year_so_far(desk: Desk, year: int) -> dict[str, YearToDate]:
    figures = stored.year_so_far(desk.book, year)
    for identity, opening in opening_figures(settings(desk, TaxTable).openings, year).items():
        income, tax = figures.get(identity, YearToDate())
        figures[identity] = YearToDate(income + opening.income, tax + opening.tax)
    return figures


def _covered(desk: Desk, issue: Issue, payment: Payment, holders: Sequence[Holder]) -> list[Line]:
    """What the guarantor's approved registers already pay of this obligation, so that it is not paid twice."""
    keys = [key for key, settlement in issue.settlements.items() if settlement.covers == payment.key]
    lines = [
        line for key in keys for run in active_runs(desk, issue.id, key) for line in frozen_register(desk, run).lines
    ]
    if issue.terms.role != "issuer":
        return lines
    # What the issuer is recorded as having paid late, before it had a register, went out without one.
    late, runs = issue.missed.get(payment.key), active_runs(desk, issue.id, payment.key)
    if late is None:
        return []
    outside = ((runs[0].payment.amount or ZERO) - runs[0].progress.amount) if runs else late.paid(date.max)
    paid = max(outside, total(line.gross for line in lines))
    return [Line(holders[0], min(paid, late.income), paid - min(paid, late.income))] * bool(paid)


def _with_known_details(desk: Desk, lines: Sequence[Line]) -> tuple[Sequence[Line], frozenset[str], list[Problem]]:
    """A list that still shows an account corrected in an earlier payment must not send money there again."""
    corrected: dict[tuple[str, str], Payee] = {}
    waiting: dict[tuple[str, str], bool] = {}
    for identity, account, unconfirmed, payee in transfers.known_troubles(desk.book):
        corrected |= {key: payee for key, old in corrected.items() if (key[0], old.account) == (identity, account)}
        if payee.account != account or not unconfirmed or (identity, account) not in corrected:
            corrected[identity, account] = payee
        waiting[identity, payee.account] = unconfirmed
    if not corrected:
        return lines, frozenset(), []
    result, bounced, problems = [], set(), []
    for line in lines:
        holder = line.holder
        if (new := corrected.get((holder.identity, holder.account))) and new.account != holder.account:
            holder = holder._replace(account=new.account, bic=new.bic, bank=new.bank, corr_account=new.corr_account)
            message = _("{name}: the list has the old account. The corrected one, {account}, is used.")
            problems.append(warning(message.format(name=holder.name, account=holder.account), "holders"))
            line = line._replace(holder=holder)
        if waiting.get((holder.identity, holder.account)):
            bounced.add(holder.account)
            message = _("{name}: money came back from this account, so the payment will be held.")
            problems.append(warning(message.format(name=holder.name), "holders"))
        result.append(line)
    return result, frozenset(bounced), problems


def shortfall(issue: Issue, payment: Payment) -> list[Problem]:
    """An agent passes money on; it does not lend the issuer the rest."""
    late = issue.missed.get(payment.key)
    if late is None or late.cured or issue.terms.role == "issuer":
        return []
    message = _("The issuer has sent only {paid} of {amount}. Do not pay out more than has come.")
    return [warning(message.format(paid=wording.roubles(late.paid(date.max)), amount=wording.roubles(late.amount)))]


def preview_register(desk: Desk, issue: Issue, payment: Payment, pay_on: date | None = None) -> RegisterPreview:
    pay_on = pay_on or payment.payable_on
    inputs = current_inputs(desk, issue, payment, pay_on)
    holders, problems = _holders(desk, issue, payment)
    problems = check_payable(issue, payment) + problems
    lines = build_register(issue.terms, payment, holders if payment.status != "unset" else []).lines
    if payment.kind == "guarantee":
        lines = [Line(holder, *sums) for holder, sums in zip(holders, issue.settlements[payment.key].sums, strict=True)]
    earlier, covered = active_runs(desk, issue.id, payment.key), _covered(desk, issue, payment, holders)
    differences: list[Difference] = []
    if (earlier or covered) and holders:
        approved = (line for run in earlier for line in frozen_register(desk, run).lines)
        differences = differences_from(chain(approved, covered), lines)
        lines = supplement(differences)
    lines, bounced, remarks = _with_known_details(desk, lines)
    problems += shortfall(issue, payment) + remarks
    if inputs.withheld and lines:
        lines, unknown = withhold(lines, dict(inputs.rules), _year_so_far(desk, pay_on.year), pay_on)
        problems += unknown + settings(desk, TaxTable).doubts(pay_on)
    return RegisterPreview(
        inputs, Register(payment, lines, inputs.withheld, bool(earlier or covered)), problems, differences, bounced
    )
