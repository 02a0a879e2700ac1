"""Gaps in the meaning of an issue's terms, each under the key it concerns."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from bondoffice.core.common import identifiers, wording
from bondoffice.core.common.decoding import LAST_YEAR, decode
from bondoffice.core.common.field_checks import MAX_RATE, Problems, amount, between, day_count, doubt, positive
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import Problem, refuse_errors
from bondoffice.core.market.workdays import DAY
from bondoffice.core.terms.issue_terms import CouponRule, Reset, Terms
from bondoffice.i18n import _

MAX_PERIODS = 1200
MAX_LAG = 366
MAX_FACE = 10**10
MAX_QUANTITY = 10**12
MAX_VOLUME = 10**15

_FLOATING = ("spread", "lag", "lag_unit")
_REQUIRED = {"fixed": ("rate",), "amount": ("amount",), "key-rate-daily": _FLOATING, "key-rate-at-start": _FLOATING}
_OPTIONAL = {"key-rate-daily": ("floor", "cap", "daily_places"), "key-rate-at-start": ("floor", "cap", "daily_places")}
_RULE_KEYS = ("rate", "amount", *_FLOATING, "floor", "cap", "daily_places")


def terms_from(data: Mapping[str, Any]) -> Terms:
    """Checked terms from plain data, or InputError."""
    terms = decode(Terms, data)
    refuse_errors(check_terms(terms))
    return terms


def check_terms(terms: Terms) -> list[Problem]:
    problems = [*_basics(terms), *_provisions(terms)]
    if wrong := [*_periods(terms)]:
        return problems + wrong
    ends = terms.ends
    problems += _ranges(terms.coupons, "coupons", len(ends))
    for number, rule in enumerate(terms.coupons, 1):
        problems += check_rule(rule, f"coupons[{number}].")
    return [*problems, *_amortisations(terms, len(ends)), *_options(terms, ends), *_overrides(terms, ends)]


def check_rule(rule: CouponRule, prefix: str) -> Problems:
    for name in _RULE_KEYS:
        given = getattr(rule, name) is not None
        if name in _REQUIRED[rule.kind]:
            if not given:
                yield Problem(_("Fill this in, or remove the range if its rate is not known yet."), prefix + name)
        elif given and name not in _OPTIONAL.get(rule.kind, ()):
            yield Problem(_("A coupon of kind {kind} has no such term. Remove it.", kind=rule.kind), prefix + name)
    for name in ("rate", "floor", "cap"):
        yield from between(getattr(rule, name), 0, MAX_RATE, prefix + name)
    yield from between(rule.spread, -100, MAX_RATE, prefix + "spread")
    yield from between(rule.lag, 0, MAX_LAG, prefix + "lag")
    yield from between(rule.daily_places, 0, 30, prefix + "daily_places")
    yield from amount(rule.amount, prefix + "amount", zero=True)
    yield from between(rule.amount, 0, MAX_FACE, prefix + "amount")
    if rule.floor is not None and rule.cap is not None and rule.floor > rule.cap:
        yield Problem(_("The floor is above the cap. Lower it, or raise the cap."), prefix + "floor")


def _basics(terms: Terms) -> Problems:
    yield from amount(terms.face, "face")
    yield from between(max(terms.face, ZERO), 0, MAX_FACE, "face")
    yield from between(terms.quantity, 1, MAX_QUANTITY, "quantity")
    if terms.face * terms.quantity > MAX_VOLUME and terms.face <= MAX_FACE and terms.quantity <= MAX_QUANTITY:
        yield Problem(
            _(
                "The issue would be larger than {limit}. Check the face and the quantity.",
                limit=wording.roubles(Decimal(MAX_VOLUME)),
            ),
            "quantity",
        )
    yield from between(terms.record_days, 1, MAX_LAG, "record_days")
    yield from between(terms.funding_days, 0, MAX_LAG, "funding_days")
    yield from day_count(terms.default.coupon_days, "default.coupon_days")
    yield from day_count(terms.default.principal_days, "default.principal_days")
    yield from between(terms.position, 0, max(terms.quantity, 0), "position")
    yield from between(terms.foreign_company_rate, 0, 100, "foreign_company_rate")
    if terms.issuer_inn:
        yield from doubt(identifiers.inn_problem(terms.issuer_inn), "issuer_inn")
    if terms.isin:
        yield from doubt(identifiers.isin_problem(terms.isin), "isin")
    if terms.registration_number:
        yield from doubt(identifiers.registration_problem(terms.registration_number), "registration_number")


def _periods(terms: Terms) -> Problems:
    periods = terms.periods
    if periods.ends:
        if (periods.count, periods.days, periods.months, periods.first_end) != (None,) * 4:
            yield Problem(_("Give either a list of end dates or a count with a length, not both."), "periods.ends")
        yield from between(len(periods.ends), 1, MAX_PERIODS, "periods.ends")
        for number, (before, end) in enumerate(pairwise((terms.start, *periods.ends)), 1):
            if end <= before:
                yield _not_after(before, f"periods.ends[{number}]")
        return
    problems = [
        *between(periods.count, 1, MAX_PERIODS, "periods.count"),
        *between(periods.days, 1, 36600, "periods.days"),
        *between(periods.months, 1, 1200, "periods.months"),
    ]
    if periods.count is None:
        problems.append(Problem(_("Enter the number of coupon periods."), "periods.count"))
    if (periods.days is None) == (periods.months is None):
        problems.append(Problem(_("Give a period's length either in days or in months."), "periods.days"))
    if periods.first_end and periods.first_end <= terms.start:
        problems.append(_not_after(terms.start, "periods.first_end"))
    yield from problems
    years = (periods.count or 0) * (periods.days or 31 * (periods.months or 0)) // 365
    if not problems and (periods.first_end or terms.start).year + years > LAST_YEAR:
        yield Problem(_("Maturity would fall after {year}. Check the periods.", year=LAST_YEAR), "periods.count")


def _not_after(day: date, key: str) -> Problem:
    return Problem(_("Enter a date after {day}.", day=wording.day(day)), key)


def _coupon(number: int, count: int, key: str) -> Problems:
    if not 1 <= number <= count:
        yield Problem(_("There is no coupon {number}: choose one from 1 to {count}.", number=number, count=count), key)


def _ranges(ranges: Sequence[CouponRule | Reset], name: str, count: int) -> Problems:
    reach = 0
    for number, item in sorted(enumerate(ranges, 1), key=lambda entry: entry[1].first):
        key = f"{name}[{number}]"
        yield from _coupon(item.first, count, f"{key}.first")
        yield from _coupon(item.last, count, f"{key}.last")
        if item.last < item.first:
            yield Problem(_("The last coupon comes before the first. Swap them."), f"{key}.last")
        elif 0 < item.first <= reach:
            message = _(
                "Ranges overlap: coupon {number} is already in a range that runs to {last}. Change one of them.",
                number=item.first,
                last=reach,
            )
            yield Problem(message, f"{key}.first")
        reach = max(reach, item.last)


def _once(numbers: Sequence[int], name: str, count: int) -> Problems:
    seen: set[int] = set()
    for index, number in enumerate(numbers, 1):
        yield from _coupon(number, count, f"{name}[{index}].coupon")
        if number in seen:
            yield Problem(_("Coupon {number} is listed twice. Keep one.", number=number), f"{name}[{index}].coupon")
        seen.add(number)


def _amortisations(terms: Terms, count: int) -> Problems:
    problems = [*_once([part.coupon for part in terms.amortisations], "amortisations", count)]
    for number, part in enumerate(terms.amortisations, 1):
        key = f"amortisations[{number}]"
        if (part.percent is None) == (part.amount is None):
            problems.append(Problem(_("Give either a percentage or an amount."), f"{key}.percent"))
        problems += [*positive(part.percent, f"{key}.percent"), *amount(part.amount, f"{key}.amount")]
    yield from problems
    if problems or not terms.amortisations:
        return
    # Unrounded, so that shares adding up to exactly 100% are never refused over a kopeck.
    repaid = total(part.amount or terms.face * (part.percent or ZERO) / 100 for part in terms.amortisations)
    early = total(part.per_bond(terms.face) for part in terms.amortisations if part.coupon < count)
    key = f"amortisations[{len(terms.amortisations)}].{'amount' if terms.amortisations[-1].amount else 'percent'}"
    if repaid > terms.face:
        message = _(
            "Repayments add up to {repaid}, more than 100% of the face of {face}. Reduce them.",
            repaid=wording.roubles(repaid),
            face=wording.roubles(terms.face),
        )
        yield Problem(message, key)
    elif early >= terms.face:
        yield Problem(_("The whole face is repaid before the last period. Repay less, or drop periods."), key)


def _options(terms: Terms, ends: Sequence[date]) -> Problems:
    for number, call in enumerate(terms.calls, 1):
        key = f"calls[{number}]"
        if (call.coupon is None) == (call.date is None):
            yield Problem(_("Give either a coupon or a date."), f"{key}.coupon")
        elif call.coupon is not None:
            yield from _coupon(call.coupon, len(ends), f"{key}.coupon")
        elif call.date and not terms.start < call.date <= ends[-1]:
            yield Problem(_("Enter a date within {span}.", span=wording.span(terms.start, ends[-1])), f"{key}.date")
        yield from day_count(call.notice_days, f"{key}.notice_days")
    yield from _once([put.coupon for put in terms.puts], "puts", len(ends))
    for number, put in enumerate(terms.puts, 1):
        if put.coupon == len(ends):
            yield Problem(_("The last period ends in redemption. Choose an earlier one."), f"puts[{number}].coupon")
        yield from between(put.window_days, 1, MAX_LAG, f"puts[{number}].window_days")
        yield from between(put.purchase_day, 0, MAX_LAG, f"puts[{number}].purchase_day")
        yield from between(put.price, 1, MAX_RATE, f"puts[{number}].price")
    yield from _ranges(terms.resets, "resets", len(ends))
    for number, reset in enumerate(terms.resets, 1):
        yield from day_count(reset.decision_days, f"resets[{number}].decision_days")
        yield from day_count(reset.disclosure_days, f"resets[{number}].disclosure_days")


def _overrides(terms: Terms, ends: Sequence[date]) -> Problems:
    yield from _once([override.coupon for override in terms.overrides], "overrides", len(ends))
    for number, override in enumerate(terms.overrides, 1):
        key = f"overrides[{number}]"
        if not (override.record_date or override.payment_date):
            yield Problem(_("Enter a record date, a payment date or both."), f"{key}.record_date")
        for name in ("record_date", "payment_date"):
            day = getattr(override, name)
            if day and day <= terms.start:
                yield _not_after(terms.start, f"{key}.{name}")


def _provisions(terms: Terms) -> Problems:
    for key in ("nominee_list_days", "list_days"):
        yield from between(getattr(terms, key), 0, MAX_LAG, key)
    for name in ("pass_on", "placement", "buyback", "demand", "guarantee"):
        for key, value in vars(getattr(terms, name)).items():
            if type(value) is int:
                yield from between(value, 0, MAX_LAG, f"{name}.{key}")
    placement = terms.placement
    yield from between(placement.price, 1, MAX_RATE, "placement.price")
    yield from between(placement.max_fee, 0, 100, "placement.max_fee")
    yield from amount(terms.guarantee.cap, "guarantee.cap")
    if placement.last_day and placement.last_day < terms.start:
        yield _not_after(terms.start - DAY, "placement.last_day")
    notice, wait = placement.registration_notice, min(max(placement.wait_days, 0), MAX_LAG)
    if notice and terms.start < (earliest := notice + DAY * wait):
        message = _("The registration notice allows a start on {day} at the earliest.")
        yield Problem(message.format(day=wording.day(earliest)), "start")
    for number, party in enumerate(terms.parties, 1):
        yield from doubt(party.inn and identifiers.inn_problem(party.inn), f"parties[{number}].inn")
        yield from doubt(party.ogrn and identifiers.ogrn_problem(party.ogrn), f"parties[{number}].ogrn")
    for number, covenant in enumerate(terms.covenants, 1):
        key = f"covenants[{number}]"
        yield from between(covenant.limit, 0, MAX_RATE, f"{key}.limit")
        if covenant.kind not in ("equity-ratio", "ownership") and covenant.limit % 1:
            yield Problem(_("Enter a whole number of days."), f"{key}.limit")
        if any(other.kind == covenant.kind for other in terms.covenants[: number - 1]):
            yield Problem(_("There is already such a row. Keep one."), f"{key}.kind")
    for number, row in enumerate(terms.disclosures, 1):
        yield from between(row.days, 0, MAX_LAG, f"disclosures[{number}].days")
        if any((other.event, other.channel) == (row.event, row.channel) for other in terms.disclosures[: number - 1]):
            yield Problem(_("There is already such a row. Keep one."), f"disclosures[{number}].channel")
