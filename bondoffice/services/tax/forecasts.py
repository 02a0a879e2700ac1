"""The tax on coming coupons, forecast from each issue's last register."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import ZERO, rounded, total
from bondoffice.core.ledger.approval import ApprovedRegister
from bondoffice.core.ledger.corrections import added_up
from bondoffice.core.ledger.facts import TAX_KINDS, Entitlement
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.tax.deadlines import HalfMonth
from bondoffice.core.tax.rates import TaxKind, YearToDate
from bondoffice.core.tax.withholding import Line, is_on_the_year, rule_for, tax_on
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.past import is_archived
from bondoffice.store.ledger import registers as stored_registers
from bondoffice.store.ledger.taxpayers import taxed_apart

_LARGE = 24  # a 24th of the threshold in each monthly coupon is half of it in a year


class Forecast(NamedTuple):
    """`amount` is for the holders of the issue's `last` payment, as corrected, on `scale` times their income."""

    issue: Issue
    payment: Payment
    kind: TaxKind
    amount: Decimal | None
    half: HalfMonth
    last: Sequence[ApprovedRegister] = ()
    scale: Decimal = ZERO


def _tax_of(registers: Sequence[ApprovedRegister], kind: TaxKind) -> Decimal:
    return total(register.tax_of(kind) for register in registers)


def _at_last_share(desk: Desk, issue: Issue, until: date) -> list[Forecast]:
    def find() -> Iterator[Forecast]:
        registers = ledger.active_registers(desk, issue.id)
        approved = {register.payment.key for register in registers}
        taxed = (r for r in reversed(registers) if r.frozen.inputs.withheld and not r.frozen.inputs.on_sale)
        key = next((r.obligation_id for r in taxed if r.kind == "first" and r.payment.income), None)
        last = tuple(register for register in registers if register.obligation_id == key)
        for payment in issue.payments if issue.missed else issue.payments_from(desk.today):
            if payment.payment_date > until:
                break
            coming = payment.payable_on >= desk.today and payment.key not in approved
            on_sale = issue.withholds_on_sale(payment) == "yes"
            if not (coming and issue.withholds(payment) and (payment.bonds if on_sale else payment.income != 0)):
                continue
            half = HalfMonth.of(payment.payable_on)
            if not last or on_sale:  # a sale's tax depends on costs that no coupon tells
                yield Forecast(issue, payment, "personal-tax", None, half)
                continue
            for kind in (kind for kind in TAX_KINDS if _tax_of(last, kind)):
                was = (last[-1].payment.income or ZERO) * last[-1].frozen.inputs.bonds
                now = None if payment.income is None or not was else payment.income * issue.serviced(payment)
                amount = now and rounded(_tax_of(last, kind) * now / was, 0) + ZERO
                yield Forecast(issue, payment, kind, amount, half, last, now / was if now else ZERO)

    if not issue.terms.withholds_tax or is_archived(desk, issue.id):
        return []
    return desk.memo(("tax-forecasts", until), lambda: list(find()), issue.id)


def _apart(desk: Desk, last: ApprovedRegister) -> list[tuple[int, Line]]:
    """The few whose tax depends on their year, so that a long register is never read whole."""
    lowest = min((rule.threshold for _status, rule in last.frozen.inputs.rules if rule.threshold), default=last.gross)
    desk.derive_now()
    ids = taxed_apart(desk.book, last.obligation_id, rounded(lowest / _LARGE, 0), last.frozen.pay_on.year)
    by_holder: dict[int, list[Entitlement]] = defaultdict(list)
    for item in stored_registers.of_obligation(desk.book, last.obligation_id, ids) if ids else ():
        by_holder[item.ref.holder_id].append(item)
    lines = ((key, line) for key, own in by_holder.items() for line in added_up(own))
    return [(key, line) for key, line in lines if is_on_the_year(line.holder, line.rule)]


def _on_the_year(desk: Desk, until: date) -> dict[tuple[int, str], Decimal]:
    """By issue and payment, people's tax once those few are taxed on their year's income from every issue."""
    coming = [item for issue in desk.issues() for item in _at_last_share(desk, issue, until)]
    coming = sorted((i for i in coming if i.scale and i.kind == "personal-tax"), key=lambda i: i.payment.payable_on)
    apart = {key: _apart(desk, last) for key, last in {i.last[0].id: i.last[0] for i in coming}.items()}
    ids = {holder_id for own in apart.values() for holder_id, _line in own}
    years = ledger.tax_years_of(desk, ids, desk.today.year) if ids else {}
    so_far = {**desk.taxpayers.openings, **{key: year.so_far for key, year in years.items()}}
    found: dict[tuple[int, str], Decimal] = {}
    for issue, payment, kind, _amount, _half, last, scale in coming:
        if not (own := apart[last[0].id]):
            continue
        rules = desk.tax_table.rules_on(payment.payable_on, issue.terms)
        amount = rounded((_tax_of(last, kind) - total(line.tax for _holder, line in own)) * scale, 0) + ZERO
        for holder_id, line in own:
            key, income = (holder_id, payment.payable_on.year), rounded(line.taxable * scale, 2)
            before, rule = so_far.get(key, YearToDate()), rule_for(desk.taxpayers.as_mended(*key, line.holder), rules)
            tax = tax_on(rule, income, before) if rule else ZERO
            so_far[key], amount = YearToDate(before.income + income, before.tax + tax), amount + tax
        found[issue.id, payment.key] = amount
    return found


def forecasts(desk: Desk, issue: Issue, until: date = date.max) -> list[Forecast]:
    if not any(item.scale for item in _at_last_share(desk, issue, until)):
        return _at_last_share(desk, issue, until)
    exact = desk.memo(("tax-on-the-year", until), lambda: _on_the_year(desk, until))
    return [
        item._replace(amount=exact.get((issue.id, item.payment.key), item.amount))
        if item.kind == "personal-tax"
        else item
        for item in _at_last_share(desk, issue, until)
    ]
