"""What each command works out from files alone, with the shipped reference data."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import MAX_RATE, between, too_many
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, Problem, errors, located, refuse_errors, warning
from bondoffice.core.duties.agenda import agenda as duties_in_life
from bondoffice.core.ledger.register import Register, Totals, build_register, reconcile
from bondoffice.core.life.event_conflicts import require_consistent
from bondoffice.core.life.events import Auction, Recorded
from bondoffice.core.life.issue import Issue, check_payable
from bondoffice.core.life.keys import buyback_key, coupon_key
from bondoffice.core.life.lateness import art_811_charges, lateness
from bondoffice.core.life.offers import Offer, settle_offer
from bondoffice.core.life.payments import Payment
from bondoffice.core.life.placement import suggested_rate
from bondoffice.core.moex.comparison import compare as compare_with
from bondoffice.core.tax.withholding import Line, status_doubt
from bondoffice.core.tax.withholding import withhold as withhold_tax
from bondoffice.core.terms.provisions import Rounding
from bondoffice.core.terms.validation import check_terms
from bondoffice.i18n import _
from bondoffice.readers.issue_file import read_issue
from bondoffice.readers.lists import HOLDERS, load_list
from bondoffice.readers.lists.issue_marks import mark_of
from bondoffice.readers.lists.orders import BIDS, TENDERS
from bondoffice.readers.moex.replies import read_listing
from bondoffice.readers.shipped import shipped_reference, shipped_tax_table
from bondoffice.reports.agenda import agenda_report
from bondoffice.reports.breaches import late_outcome
from bondoffice.reports.comparison import comparison_report
from bondoffice.reports.issues import accrued_report, schedule_report
from bondoffice.reports.model import Report
from bondoffice.reports.operations import operation_report, outcome_report
from bondoffice.reports.outcomes import offer_outcome
from bondoffice.reports.register import register_report


class Answer(NamedTuple):
    """Only the form that is asked for gets built."""

    data: Callable[[], dict[str, Any]]
    report: Callable[[], Report]
    warnings: Sequence[Problem] = ()


@contextmanager
def about(source: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.within(source) from None


def load_issue(path: Path) -> Issue:
    issue = Issue(read_issue(path), shipped_reference())
    with about(path):
        require_consistent(issue)
    return issue


def _final_payment(path: Path, issue: Issue, coupon: int) -> Payment:
    with about(path):
        payment = issue.payment(coupon_key(issue.schedule.period(coupon).number))
        refuse_errors(Problem(problem.message) for problem in check_payable(issue, payment))
    return payment


def _in(source: Path, problems: Sequence[Problem]) -> list[Problem]:
    return [located(problem, source) for problem in problems]


def _estimate() -> Problem:
    return warning(_("This is an estimate: it needs a rate that is not known yet."))


def _json(record: object, *names: str) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in names}
    return {
        name: wording.plain_rate(value)
        if isinstance(value, Decimal)
        else str(value)
        if isinstance(value, date)
        else value
        for name, value in values.items()
    }


def schedule(path: Path) -> Answer:
    issue = load_issue(path)
    names = [
        "number",
        "start",
        "end",
        "record_date",
        "payment_date",
        "face",
        "coupon",
        "principal",
        "status",
        "provisional",
    ]
    if issue.terms.extras:
        names.append("extra")
    if issue.terms.is_foreign:
        names += ["coupon_rub", "principal_rub"]
    return Answer(
        lambda: {"periods": [_json(period, *names) for period in issue.schedule.periods]},
        lambda: schedule_report(issue),
        _in(path, check_terms(issue.terms)),
    )


def accrued(path: Path, day: date) -> Answer:
    issue = load_issue(path)
    with about(path):
        accrual = issue.schedule.accrual(day)
    return Answer(
        lambda: {"accrued": wording.plain_rate(accrual.amount)},
        lambda: accrued_report(issue, day),
        _in(path, [_estimate()] if accrual.estimate else []),
    )


def _line(line: Line) -> dict[str, Any]:
    holder = _json(line.holder, "name", "inn", "account", "bic", "quantity")
    return holder | _json(line, "income", "principal", "tax", "net") | _json(line.holder, "payee", "type_c")


def load_register(path: Path, coupon: int, holders: Path, withhold: bool) -> tuple[Issue, Register, list[Problem]]:
    issue = load_issue(path)
    payment = _final_payment(path, issue, coupon)
    reading = load_list(holders, HOLDERS, mark_of(issue.terms))
    problems = reconcile(issue, payment, reading.records)
    result = build_register(issue.terms, payment, reading.records)
    if withhold or issue.withholds(payment):
        table, day = shipped_tax_table(), payment.payment_date
        lines, unknown = withhold_tax(result.lines, table.rules_on(day, issue.terms), {}, day)
        result = Register(payment, lines, withheld=True)
        if any(problem.key == "tax_status" for problem in reading.problems):  # there it only warns
            problems += [Problem(f"{h.name}: {doubt}") for h in reading.records if (doubt := status_doubt(h))]
        problems += unknown + table.doubts(day)
    problems = [replace(problem, key="") for problem in problems]
    if found := errors(problems):
        # What was left unread is the likely cause.
        raise InputError(*found, *(question.problem for question in reading.open_questions)).within(holders)
    return issue, result, _in(holders, [*reading.problems, *problems])


def register(path: Path, coupon: int, holders: Path, withhold: bool) -> Answer:
    issue, result, doubts = load_register(path, coupon, holders, withhold)
    return Answer(
        lambda: {"lines": list(map(_line, result.lines)), "total": _json(result.totals, *Totals._fields)},
        lambda: register_report(issue, result),
        doubts,
    )


def allot(path: Path, bids: Path, rate: Decimal | None) -> Answer:
    terms = load_issue(path).terms
    reading = load_list(bids, BIDS, mark_of(terms))
    with about(bids):
        rate = suggested_rate(terms, reading.records) if rate is None else rate
    with about("--rate"):
        refuse_errors(between(rate, 0, MAX_RATE, ""))
    item = Recorded(1, Auction(terms.start, tuple(reading.records), rate))
    issue = Issue(terms, shipped_reference(), (item,))
    lines = [{"name": fill.order.name, "quantity": fill.bonds} for fill in issue.fills[1]]
    refused = [warning(f"{fill.order.name}: {fill.refusal}") for fill in issue.fills[1] if fill.refusal]
    return Answer(
        lambda: {"rate": wording.plain_rate(rate), "lines": lines},
        lambda: operation_report(issue, item, terms.start),
        _in(bids, [*reading.problems, *refused]),
    )


def buyback(path: Path, tenders: Path, limit: int, price: Decimal, day: date, largest: bool) -> Answer:
    issue = load_issue(path)
    reading = load_list(tenders, TENDERS, mark_of(issue.terms))
    refuse_errors([*between(limit, 1, issue.terms.quantity, "--limit"), *between(price, 1, MAX_RATE, "--price")])
    rules, asked = issue.terms.buyback, sum(tender.quantity for tender in reading.records)
    with about(tenders):
        refuse_errors(too_many(asked, issue.terms.quantity))
    rounding: Rounding = "largest-remainder" if largest else "down"
    offer = Offer(
        buyback_key(0), "buyback", day, day, day, price, limit, rules.accrued, rounding, None, tuple(reading.records)
    )
    with about(path):
        payment = settle_offer(issue.schedule, offer).payment
        if not issue.schedule.is_live(day):
            raise InputError(_("After the last record date the bonds can only be redeemed."))
        if (each := payment.per_bond) is None:
            raise InputError(*(problem.message for problem in check_payable(issue, payment)))
    doubts = [_estimate()] if payment.status == "estimate" else []
    period = issue.schedule.period_on(day)
    if period.record_date < day < period.end:
        doubts.append(
            warning(_("Coupon {number} is paid separately, to the holders on its record date.", number=period.number))
        )
    lines = [
        {"name": tender.name, "quantity": bonds, "amount": f"{each * bonds:.2f}"}
        for tender, bonds in zip(offer.tenders, offer.taken(), strict=True)
    ]
    return Answer(
        lambda: {"lines": lines},
        lambda: outcome_report(issue, _("Buyback by agreement"), offer_outcome(issue, offer)),
        _in(tenders, reading.problems) + _in(path, doubts),
    )


def agenda(path: Path) -> Answer:
    issue = load_issue(path)
    duties = duties_in_life(issue)
    return Answer(
        lambda: {"events": [_json(duty, "date", "kind", "coupon", "title", "source") for duty in duties]},
        lambda: agenda_report(duties, subject=issue.terms.name),
        _in(path, check_terms(issue.terms)),
    )


def late(path: Path, coupon: int, paid: date, rate: Decimal | None) -> Answer:
    issue = load_issue(path)
    payment = _final_payment(path, issue, coupon)
    refuse_errors(between(rate, 0, MAX_RATE, "--rate"))
    case = lateness(issue.terms, issue.reference, payment, [(paid, None)])._replace(rate=rate)
    try:
        charges = case.charges(issue.reference, paid)
    except InputError as error:
        raise InputError(*(replace(problem, key="--rate") for problem in error.problems)).within(path) from None
    interest = total(charge.interest for charge in charges)
    data = {"amount": f"{case.amount:.2f}", "state": case.state(paid), "interest": f"{interest:.2f}"}
    if loan := art_811_charges(issue.schedule, case, paid):
        data["interest_811"] = f"{total(charge.interest for charge in loan):.2f}"
    return Answer(
        lambda: data,
        lambda: outcome_report(issue, _("Missed payment"), late_outcome(issue, case, paid)),
        _in(path, [_estimate()] if charges and paid > issue.reference.key_rates.known_through else []),
    )


def compare(path: Path, replies: Sequence[Path]) -> Answer:
    issue, listing = load_issue(path), read_listing(replies)
    with about(replies[0]):
        found = compare_with(issue.schedule, listing)

    def data() -> dict[str, Any]:
        differences = [_json(figure, "coupon", "field", "ours", "theirs") for figure in found.differences]
        return {"checked": found.checked, "differences": differences}

    remarks = _in(path, list(map(warning, found.remarks)))
    return Answer(data, lambda: comparison_report(issue.terms, found, date.today()), remarks)
