"""The tax in a register, and what the approver should know of it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import Problem, warning
from bondoffice.core.ledger.approval import ApprovedRegister, Inputs
from bondoffice.core.ledger.corrections import Due, Taxing, as_due, correction
from bondoffice.core.ledger.facts import Entitlement
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import TAX_STATUSES, HolderRef, TaxStatus
from bondoffice.core.tax.rates import YearToDate
from bondoffice.core.tax.withholding import PEOPLE, Line, tax_on, withhold, year_gap
from bondoffice.core.tax.year import TaxYear
from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.store.holders import holder_accounts
from bondoffice.store.ledger import registers

STATUS_CHANGED = "status-changed"  # the key of a warning that the window asks a tick for
_ROUNDING = 2  # roubles


class Taxed(NamedTuple):
    """`later` corrects the tax of later payments that are only recorded or not sent, by obligation and day."""

    lines: list[Entitlement]
    doubts: list[Problem]
    later: Mapping[tuple[int, date], Sequence[Entitlement]] = {}


def _gap_text(name: str, gap: Decimal) -> str:
    text = _("{name}: {amount} too little") if gap > 0 else _("{name}: {amount} too much")
    return text.format(name=name, amount=wording.roubles(abs(gap)))


def tax_out_of_date(desk: Desk, standing: Standing) -> list[str]:
    """People still to be paid, whose year no longer bears the tax approved for it, and by how much."""
    gaps = {(item.holder_id, item.year): item.amount for item in differences(desk) if abs(item.amount) > _ROUNDING}
    lots = ledger.tax_lots(desk).of(standing.record.registers[-1].obligation_id) if gaps else []
    lines = []
    for lot in (lot.as_of(desk.today) for lot in lots if lot.planned and lot.income):
        gap = gaps.get((lot.ref.holder_id, lot.year), ZERO)
        if gap > 0 or (gap and lot.tax):
            lines.append(_gap_text(lot.holder.name, gap))
    return lines


def _unrecorded(desk: Desk, day: date) -> list[tuple[Issue, Payment]]:
    """The year's earlier taxed payments that were made outside the book."""
    found = []
    for issue in (issue for issue in desk.issues() if issue.terms.withholds_tax):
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
    names = [
        line.holder.name
        for ref, line, *_rest in lines
        if line.rule
        and line.rule.threshold
        and line.prior_income + line.taxable + per_bond * line.holder.quantity > line.rule.threshold
        and (ref.holder_id, day.year) not in desk.taxpayers.openings
    ]
    if names:
        message = _(
            "{names} may owe the higher rate: this year's earlier payments have no register ({payments}). Record "
            "those first, or enter the earlier income on the holder's card."
        )
        titles = [issue.mention(payment) for issue, payment in missing]
        yield warning(message.format(names=wording.first_few(names), payments=wording.first_few(titles, 2, "; ")))


def _changed_statuses(
    desk: Desk, lines: Sequence[Entitlement], approved: Sequence[Entitlement] = ()
) -> Iterator[Problem]:
    """Since each holder's last register or, for a correction, since the lines that it corrects."""
    several = {*holder_accounts.with_other_accounts(desk.book), *(key.holder_id for key in desk.taxpayers.mended)}
    listed = (item for item in lines if item.line.holder.tax_status and item.line.holder.quantity)
    suspects = [item for item in listed if item.ref.holder_id in several]
    before = registers.last_statuses(desk.book, (item.ref.holder_id for item in suspects))
    corrected: dict[int, set[TaxStatus]] = defaultdict(set)
    for item in as_due(approved) if suspects else ():
        corrected[item.ref.holder_id].add(item.line.holder.tax_status)
    before.update(corrected)
    cases = [
        f"{item.line.holder.name}: {_(TAX_STATUSES[min(old)])} → {_(TAX_STATUSES[item.line.holder.tax_status])}"
        for item in suspects
        if (old := before[item.ref.holder_id] - {""}) and item.line.holder.tax_status not in old
    ]
    if cases:
        yield warning(
            _("Check the tax statuses that have changed. {cases}.", cases=wording.first_few(cases, 3, "; "))
            + " "
            + _("The new status will stand for the whole year."),
            STATUS_CHANGED,
        )


def _earlier_first(desk: Desk, lines: Sequence[Entitlement], day: date) -> Iterator[Problem]:
    if any(item.line.rule and item.line.rule.cumulative for item in lines) and (missing := _unrecorded(desk, day)):
        message = _(
            "Earlier payments of this year have no register yet. If you will record them, start with {payment}."
        )
        issue, payment = min(missing, key=lambda item: item[1].payment_date)
        yield warning(message.format(payment=issue.mention(payment)))


def _later_reckonings(
    desk: Desk, lines: Sequence[Entitlement], years: Mapping[int, TaxYear], day: date
) -> dict[tuple[int, date], list[Entitlement]]:
    """The tax of a payment that is only recorded, or has not gone, is our own reckoning. So it follows the dates."""

    @cache
    def approved_in(obligation_id: int) -> tuple[dict[HolderRef, int], bool]:
        approved = registers.of_obligation(desk.book, obligation_id)
        return {i.ref: i.line.holder.quantity for i in approved}, all(item.already_paid for item in approved)

    found: dict[tuple[int, date], list[Entitlement]] = defaultdict(list)
    people = {item.ref.holder_id: item.line for item in lines if item.line.holder.tax_status in PEOPLE}
    for line, year in ((people[key], years[key]) for key in people if key in years):
        income, tax = line.prior_income + line.taxable, line.prior_tax + line.tax
        parts, rule = Counter(lot.obligation_id for lot in year.lots), line.rule or year.rule
        for lot in (lot for lot in year.lots if lot.day > day):
            (bonds, is_recorded), right = approved_in(lot.obligation_id), lot.tax
            if (is_recorded or lot.planned) and parts[lot.obligation_id] == 1:
                right = tax_on(rule, lot.income, (income, tax))
            income += lot.income
            if right != lot.tax:
                holder = lot.holder._replace(quantity=bonds[lot.ref])
                change = Line(holder, ZERO, ZERO, right - lot.tax, rule, income, tax + lot.tax)
                found[lot.obligation_id, lot.day].append(Entitlement(lot.ref, change, day.year))
            tax += right
    return found


def _left_to_settle(desk: Desk, lines: Sequence[Entitlement]) -> Iterator[Problem]:
    """What these lines leave between the tax that is due and that withheld."""
    own: dict[tuple[int, int], list[Line]] = defaultdict(list)
    for item in (item for item in lines if item.line.rule and item.line.holder.tax_status in PEOPLE):
        own[item.ref.holder_id, item.year].append(item.line)
    years, cases = ledger.tax_years_of(desk, {key for key, _year in own}), []
    for key in (key for key in own if key in years):
        last, (income, tax) = own[key][-1], years[key].so_far
        after = YearToDate(income + total(i.taxable for i in own[key]), tax + total(i.tax for i in own[key]))
        gap = year_gap(last.rule if last.rule and last.holder.quantity else years[key].rule, after)
        if abs(gap) > _ROUNDING:  # held money may have moved to another year, which rounds otherwise
            cases.append((-abs(gap), _gap_text(last.holder.name, gap)))
    if cases:
        message = _("The year's tax will differ from what was withheld, until that is settled. {holders}.")
        yield warning(message.format(holders=wording.first_few([text for _size, text in sorted(cases)], 3, "; ")))


def first_tax(desk: Desk, inputs: Inputs, due: Sequence[Due], pay_on: date, *, already_paid: bool) -> Taxed:
    """A payment that was made outside the book is taxed as on its own day."""
    whose, year, taxpayers = [item.ref.holder_id for item in due], pay_on.year, desk.taxpayers
    if not (inputs.withheld and due):
        return Taxed([Entitlement(ref, line, year) for ref, line in due], [])
    gross = [item.line for item in due]
    if taxpayers.mended:
        gross = [line._replace(holder=taxpayers.as_mended(ref.holder_id, year, line.holder)) for ref, line in due]
    years = {key: own for (key, number), own in ledger.tax_years_of(desk, whose, year).items() if number == year}
    so_far = {key: opening for (key, number), opening in taxpayers.openings.items() if number == year}
    for key, own in years.items():
        so_far[key] = own.through(lot for lot in own.lots if lot.day <= pay_on) if already_paid else own.so_far
    taxed, _unknown = withhold(gross, dict(inputs.rules), so_far, pay_on, whose)
    lines = [Entitlement(item.ref, line, year) for item, line in zip(due, taxed, strict=True)]
    doubts = list(_changed_statuses(desk, lines))
    if not already_paid:
        is_first = not any(standing.record.registers for _issue, standing in ledger.recorded_standings(desk))
        near = list(_near_a_threshold(desk, lines, pay_on))
        return Taxed(lines, [*doubts, *(near or (_earlier_first(desk, lines, pay_on) if is_first else ()))])
    if later := _later_reckonings(desk, lines, years, pay_on):
        message = _("The tax of later payments that are only recorded, or not sent yet, is corrected to fit the dates.")
        sums: dict[int, tuple[str, Decimal]] = {}
        for ref, line, *_rest in (item for own in later.values() for item in own):
            sums[ref.holder_id] = line.holder.name, sums.get(ref.holder_id, ("", ZERO))[1] + line.tax
        cases = [f"{name}, {'+' if tax > 0 else ''}{wording.roubles(tax)}" for name, tax in sums.values()]
        doubts.append(warning(f"{message} {_('In all: {sums}.', sums=wording.first_few(cases, 3, '; '))}"))
    doubts += _left_to_settle(desk, [*(item for own in later.values() for item in own), *lines])
    return Taxed(lines, [*doubts, *_earlier_first(desk, lines, pay_on)], later)


def taxing(desk: Desk, issue: Issue, latest: ApprovedRegister, day: date, *, is_record: bool = False) -> Taxing:
    inputs, withholds = latest.frozen.inputs, issue.withholds(latest.payment)
    now, of_day = (
        desk.tax_table.rules_on(on, issue.terms) if withholds else None for on in (latest.frozen.pay_on, day)
    )
    approved, years_of = dict(inputs.rules) if inputs.withheld else None, partial(ledger.tax_years_of, desk)
    return Taxing(latest.obligation_id, day, approved, now, of_day, desk.taxpayers, years_of, is_record)


def correction_tax(
    desk: Desk,
    issue: Issue,
    earlier: Sequence[ApprovedRegister],
    approved: Sequence[Entitlement],
    due: Sequence[Due],
    pay_on: date,
    *,
    already_paid: bool,
) -> Taxed:
    is_record = already_paid and all(item.already_paid for item in earlier)
    lines = correction(approved, due, taxing(desk, issue, earlier[-1], pay_on, is_record=is_record))
    return Taxed(lines, [*_changed_statuses(desk, lines, approved), *_left_to_settle(desk, lines)])
