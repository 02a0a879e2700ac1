"""The tax in a register, and what the approver should know of it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import Problem, warning
from bondoffice.core.ledger.approval import ApprovedRegister, Inputs
from bondoffice.core.ledger.corrections import Due, as_due, correction
from bondoffice.core.ledger.facts import Entitlement
from bondoffice.core.ledger.paid_next_year import correction_after_slips
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.events import Reminder
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import TAX_STATUSES, Holder, TaxStatus
from bondoffice.core.tax.date_order import LaterPayment, Retaxed, in_date_order, year_before
from bondoffice.core.tax.rates import TaxTable, YearToDate
from bondoffice.core.tax.withholding import Line, withhold, year_gap
from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import ledger
from bondoffice.store.holders import holder_accounts, holder_records, holders
from bondoffice.store.ledger import registers

STATUS_CHANGED = "status-changed"  # the key of a warning that the window asks a tick for
_ROUNDING = 2  # roubles


class LaterEffects(NamedTuple):
    """What recording a past payment means for the payments after it."""

    corrections: Mapping[tuple[int, date], Sequence[Entitlement]] = {}  # by obligation and day
    short: str = ""  # who has had too little withheld, and by how much
    beyond_rounding: tuple[int, ...] = ()  # holders' ids
    over: str = ""  # likewise, too much
    over_taxed: tuple[int, ...] = ()


class Taxed(NamedTuple):
    lines: list[Entitlement]
    doubts: list[Problem]
    later: LaterEffects = LaterEffects()


def _untouched(desk: Desk, obligation_id: int) -> dict[int, Holder]:
    """The residents to whom nothing of this payment has gone, in any way."""
    issue, payment = ledger.payment_of(desk, obligation_id)
    if not ledger.summary_of(desk, issue, payment.key).unsent:
        return {}
    found = ledger.ledger_by_id(desk, obligation_id)
    touched = {part.ref.holder_id for order in found.facts.orders for part in order.parts}
    touched |= {item.ref.holder_id for item in found.facts.settlements}
    touched |= {item.ref.holder_id for item in found.facts.entitlements if item.already_paid}
    return {
        account.ref.holder_id: account.holder
        for account in found.accounts
        if account.due > 0 and account.holder.tax_status == "resident-person" and account.ref.holder_id not in touched
    }


def _paid_after(desk: Desk, day: date) -> list[LaterPayment]:
    later = registers.paid_after(desk.book, day)
    live = {item.obligation_id for item in later if not item.provisional}
    untouched = {(key, holder_id) for key in live for holder_id in _untouched(desk, key)}
    # Where a correction is dated apart from its register, neither line is the whole payment.
    days = Counter((item.obligation_id, item.ref.holder_id) for item in later)
    whole = {key for key in untouched if days[key] == 1}
    return [
        item._replace(provisional=True) if (item.obligation_id, item.ref.holder_id) in whole else item for item in later
    ]


def tax_out_of_date(desk: Desk, standing: Standing) -> list[str]:
    """Residents still to be paid, whose year no longer bears the tax approved for it, and by how much."""
    latest = standing.record.registers[-1]
    rule, year = dict(latest.frozen.inputs.rules).get("resident-person"), latest.frozen.pay_on.year
    if rule is None or not rule.cumulative or not (waiting := _untouched(desk, latest.obligation_id)):
        return []
    so_far, lines = ledger.year_so_far(desk, year, list(waiting)), []
    for key in sorted(waiting.keys() & so_far.keys()):
        gap = year_gap(rule, so_far[key])
        if abs(gap) > _ROUNDING:
            text = _("{name}: {amount} too little") if gap > 0 else _("{name}: {amount} too much")
            lines.append(text.format(name=waiting[key].name, amount=wording.roubles(abs(gap))))
    return lines


def is_put_right(desk: Desk, issue: Issue, reminder: Reminder) -> bool:
    """Whether the tax approved for its residents now fits that year's income."""
    short, over = reminder.short_taxed, reminder.over_taxed
    rule = settings(desk, TaxTable).rules_on(reminder.day, issue.terms).get("resident-person")
    so_far = ledger.year_so_far(desk, reminder.day.year, (*short, *over))
    if rule is None or not so_far.keys() >= {*short, *over}:
        return False
    gaps = {key: year_gap(rule, so_far[key]) for key in (*short, *over)}
    return all(gaps[key] <= _ROUNDING for key in short) and all(gaps[key] >= 0 for key in over)


def _corrections(desk: Desk, retaxed: Sequence[Retaxed], year: int) -> dict[tuple[int, date], list[Entitlement]]:
    details = holders.details_by_id(desk.book, {item.payment.ref.details_id for item in retaxed})
    found: dict[tuple[int, date], list[Entitlement]] = defaultdict(list)
    for payment, rule, before, change in sorted(retaxed, key=lambda item: item.payment):
        line = Line(details[payment.ref]._replace(quantity=payment.bonds), ZERO, ZERO, change, rule, *before)
        found[payment.obligation_id, payment.day].append(Entitlement(payment.ref, line, year))
    return found


def _signed(name: str, change: Decimal) -> str:
    return f"{name}, {'+' if change > 0 else ''}{wording.roubles(change)}"


def _out_of_order(retaxed: Sequence[Retaxed], names: Mapping[int, str], effects: LaterEffects) -> Iterator[Problem]:
    changes: dict[int, Decimal] = defaultdict(Decimal)
    for item in retaxed:
        changes[item.payment.ref.holder_id] += item.change
    if retaxed:
        message = _("The tax of later payments that are only recorded, or not sent yet, is corrected to fit the dates.")
        by_size = sorted((item for item in changes.items() if item[1]), key=lambda item: -abs(item[1]))
        if sums := wording.first_few([_signed(names[key], change) for key, change in by_size], 3, "; "):
            message += " " + _("In all: {sums}.", sums=sums)
        yield warning(message)
    if effects.short:
        message = _(
            "Later payments were taxed without this income, and withheld too little: {sums}. The holder's next "
            "payment this year makes it up. With none, it goes in line 170 of 6-NDFL."
        )
        yield warning(message.format(sums=effects.short))
    if effects.over:
        message = _(
            "Later payments now turn out to have withheld too much: {sums}. The holder's next payment this year "
            "gives it back, or you can refund it from their card."
        )
        yield warning(message.format(sums=effects.over))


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
        titles = [issue.mention(payment) for issue, payment in missing]
        yield warning(message.format(names=wording.first_few(names), payments=wording.first_few(titles, 2, "; ")))


def _changed_statuses(
    desk: Desk, lines: Sequence[Entitlement], approved: Sequence[Entitlement] = ()
) -> Iterator[Problem]:
    """Since each holder's last register or, for a correction, since the lines that it corrects."""
    several = holder_accounts.with_other_accounts(desk.book)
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
            + _("The year's other payments keep their status and tax until their lists are corrected."),
            STATUS_CHANGED,
        )


def _earlier_first(desk: Desk, lines: Sequence[Entitlement], day: date) -> Iterator[Problem]:
    if any(item.line.rule and item.line.rule.cumulative for item in lines) and (missing := _unrecorded(desk, day)):
        message = _(
            "Earlier payments of this year have no register yet. If you will record them, start with {payment}."
        )
        issue, payment = min(missing, key=lambda item: item[1].payment_date)
        yield warning(message.format(payment=issue.mention(payment)))


def _placed(
    desk: Desk, before: Mapping[int, YearToDate], lines: list[Entitlement], later: Sequence[LaterPayment], year: int
) -> Taxed:
    own = [item for item in lines if item.year == year]
    placed = in_date_order(before, [item.line for item in own], [item.ref.holder_id for item in own], later)
    names = {item.ref.holder_id: item.line.holder.name for item in own}
    short, over = (
        wording.first_few([f"{names[key]}, {wording.roubles(tax)}" for key, tax in gaps.items()], 3, "; ")
        for gaps in (placed.short, placed.over)
    )
    beyond_rounding = tuple(key for key, tax in placed.short.items() if tax > _ROUNDING)
    effects = LaterEffects(_corrections(desk, placed.retaxed, year), short, beyond_rounding, over, tuple(placed.over))
    return Taxed(lines, list(_out_of_order(placed.retaxed, names, effects)), effects)


def first_tax(desk: Desk, inputs: Inputs, due: Sequence[Due], pay_on: date, *, already_paid: bool) -> Taxed:
    gross, whose, year = [item.line for item in due], [item.ref.holder_id for item in due], pay_on.year
    if not (inputs.withheld and due):
        return Taxed([Entitlement(ref, line, year) for ref, line in due], [])
    later = _paid_after(desk, pay_on) if already_paid else []
    so_far = year_before(ledger.year_so_far(desk, year, whose), later)
    taxed, _unknown = withhold(gross, dict(inputs.rules), so_far, pay_on, whose)
    lines = [Entitlement(item.ref, line, year) for item, line in zip(due, taxed, strict=True)]
    doubts = list(_changed_statuses(desk, lines))
    if not already_paid:
        is_first = not any(standing.record.registers for _issue, standing in ledger.recorded_standings(desk))
        near = list(_near_a_threshold(desk, lines, pay_on))
        return Taxed(lines, [*doubts, *(near or (_earlier_first(desk, lines, pay_on) if is_first else ()))])
    placed = _placed(desk, so_far, lines, later, year)
    return placed._replace(doubts=[*doubts, *placed.doubts, *_earlier_first(desk, lines, pay_on)])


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
    """A correction to the record of a past payment goes by its date, as that record did."""
    taxing, obligation_id = ledger.taxing(desk, issue, earlier, pay_on), earlier[0].obligation_id
    slips = ledger.slips_in(desk, obligation_id)
    if slips or not (already_paid and all(item.already_paid for item in earlier)):
        lines = correction_after_slips(approved, due, taxing, slips)
        return Taxed(lines, list(_changed_statuses(desk, lines, approved)))
    later = [item for item in _paid_after(desk, pay_on) if item.obligation_id != obligation_id]
    before = year_before(taxing.so_far_in(pay_on.year), later)
    by_date = taxing._replace(so_far_in=lambda year: before if year == pay_on.year else taxing.so_far_in(year))
    placed = _placed(desk, before, correction(approved, due, by_date), later, pay_on.year)
    return placed._replace(doubts=[*_changed_statuses(desk, placed.lines, approved), *placed.doubts])
