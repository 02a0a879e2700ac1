"""An issue as one row of a spreadsheet, and the terms that it stands for."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, encode
from bondoffice.core.common.problems import refusal
from bondoffice.core.market.reference import Lag
from bondoffice.core.terms.coupon_rules import DayCount, Observe
from bondoffice.core.terms.issue_terms import ROUBLES, Amortisation, Periods
from bondoffice.core.terms.validation import MAX_PERIODS
from bondoffice.i18n import _

_WIDEST_SPREAD = 24  # from 25 on it is likelier to be in basis points


class RateStep(NamedTuple):
    """With no `first` it is for every coupon."""

    rate: Decimal
    first: int | None = None
    last: int | None = None


class DatedRepayment(NamedTuple):
    day: date
    percent: Decimal | None
    amount: Decimal | None


@dataclass(frozen=True)
class Formula:
    index: str
    spread: Decimal | None = None


@dataclass(frozen=True)
class IssueRow:
    issuer: str
    series: str
    isin: str
    face: Decimal
    quantity: int
    start: date
    count: int | None
    days: int | None
    months: int | None
    maturity: date | None
    rate: tuple[RateStep, ...] | Formula | None
    index: Formula | None
    spread: Decimal | None
    lag: Lag | None
    working_lag: int | None
    repayments: tuple[Amortisation | DatedRepayment, ...] | None
    registration_number: str
    currency: str | None
    first_end: date | None
    record_days: int | None
    observe: Observe | None
    floor: Decimal | None
    cap: Decimal | None
    day_count: DayCount | None
    issuer_inn: str
    position: int | None


def _periods(row: IssueRow) -> Periods:
    if row.days and row.months:
        raise refusal(_("Give the period either in days or in months."), "months")
    if not (row.count or row.maturity):
        raise refusal(_("Give the number of coupons, or the maturity date."), "count")
    if not (row.days or row.months):
        raise refusal(_("Give the period's length, in days or in months."), "days")
    periods = Periods(row.count, row.days, row.months, row.first_end)
    if row.maturity is None:
        return periods
    maturity = row.maturity
    most = min(max((maturity - row.start).days, 0) // (row.days or 28 * (row.months or 1)) + 2, MAX_PERIODS)
    ends = Periods(row.count or most, row.days, row.months, row.first_end).end_dates(row.start)
    nearest = ends[-1] if row.count else min(ends, key=lambda end: abs(end - maturity))
    if nearest != row.maturity:
        message = _("Periods of this length end on {day}. Correct one of them, or give the first period's end.")
        raise refusal(message.format(day=wording.day(nearest)), "maturity")
    return Periods(ends.index(nearest) + 1, row.days, row.months, row.first_end)


def _floating(row: IssueRow, formula: Formula) -> Plain:
    spread = row.spread if formula.spread is None else formula.spread
    if spread is None:
        raise refusal(_("A floating coupon needs its spread. Write 0 if it has none."), "spread")
    if abs(spread) > _WIDEST_SPREAD:
        message = _("A spread is in percentage points, so this one is too wide. Write 250 basis points as 2.5.")
        raise refusal(message, "spread" if formula.spread is None else "rate")
    if row.spread not in (None, spread):
        raise refusal(_("The formula in this row has another spread. Keep one of them."), "spread")
    lag = Lag(row.working_lag, "working") if row.working_lag else row.lag
    if lag is None or (row.lag and row.working_lag):
        raise refusal(
            _(
                "A floating coupon needs its lag: how many days earlier the rate is taken. Add a column for it if "
                "need be."
            ),
            "lag",
        )
    usual = {"key-rate": "daily", "ruonia": "daily", "ruonia-index": "compound"}.get(formula.index, "start")
    rule = {"kind": "floating", "index": formula.index, "observe": row.observe or usual, "spread": spread}
    if formula.index == "key-rate" and rule["observe"] in ("daily", "start") and not row.day_count:
        rule = {"kind": "key-rate-daily" if rule["observe"] == "daily" else "key-rate-at-start", "spread": spread}
    return rule | {"lag": lag.days, "lag_unit": lag.unit, "floor": row.floor, "cap": row.cap}


def _coupons(row: IssueRow, count: int) -> list[Plain]:
    formula, steps = (row.rate, ()) if isinstance(row.rate, Formula) else (row.index, row.rate or ())
    if formula and row.index and row.index.index != formula.index:
        raise refusal(_("The rate in this row names another index. Keep one of them."), "index")
    rules: list[Plain] = [
        {"first": step.first or 1, "last": step.last or count, "kind": "fixed", "rate": step.rate} for step in steps
    ]
    if formula:
        after = max((rule["last"] for rule in rules), default=0)
        if after >= count:
            message = _("The row has both a rate and an index. Clear one, or say which coupons are fixed: “1-4: 15”.")
            raise refusal(message, "rate")
        rules.append({"first": after + 1, "last": count} | _floating(row, formula))
    elif row.spread or row.floor or row.cap:
        raise refusal(_("The row has a floating coupon's terms and no index. Name the index, or clear them."), "index")
    day_count = None if row.day_count == "act/365" else row.day_count
    return [
        {key: value for key, value in (rule | {"day_count": day_count}).items() if value is not None} for rule in rules
    ]


def _numbered(part: Amortisation | DatedRepayment, row: IssueRow, periods: Periods) -> Amortisation:
    if isinstance(part, Amortisation):
        return part
    ends = periods.end_dates(row.start)
    if part.day not in ends:
        message = _("No period ends on {day}. Give the period's end or its number.", day=wording.day(part.day))
        raise refusal(message, "repayments")
    return Amortisation(ends.index(part.day) + 1, part.percent, amount=part.amount)


def terms_keys(row: IssueRow) -> Plain:
    """An issue file's keys, or InputError keyed by the row's field."""
    periods = _periods(row)
    same = ("issuer", "series", "isin", "face", "quantity", "start", "registration_number", "record_days", "issuer_inn")
    # The last period repays what is left, so a repayment listed with it only confirms the sum.
    parts = [_numbered(part, row, periods) for part in row.repayments or ()]
    early = [part for part in parts if part.coupon != periods.count]
    if len(early) < len(parts) and sum(part.per_bond(row.face) for part in parts) != row.face:
        raise refusal(_("With the last coupon's, the repayments must add up to the whole face."), "repayments")
    return {name: getattr(row, name) for name in (*same, "position") if getattr(row, name) is not None} | {
        "currency": row.currency or ROUBLES,
        "periods": encode(periods),
        "coupons": _coupons(row, periods.count or 0),
        "amortisations": encode(early),
    }
