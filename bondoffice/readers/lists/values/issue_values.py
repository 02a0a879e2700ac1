"""What a cell in a spreadsheet of issues may say: stepped rates, a formula, a lag, repayments."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import to_decimal
from bondoffice.core.market.reference import Lag
from bondoffice.core.market.series import KINDS, series_title
from bondoffice.core.terms.coupon_rules import DAY_COUNTS, OBSERVATIONS
from bondoffice.core.terms.issue_row import DatedRepayment, Formula, RateStep
from bondoffice.core.terms.issue_terms import Amortisation
from bondoffice.i18n import _
from bondoffice.readers.lists.model import Finding, ValueType
from bondoffice.readers.lists.values.moments import DATE
from bondoffice.readers.lists.values.numbers import RATE
from bondoffice.readers.lists.words.texts import one_of, quoted
from bondoffice.readers.tables import Cell, cell_text

_NUMBER = r"\d[\d ]{0,12}(?:[.,]\d{1,8})?"
_NOTHING = re.compile(
    r"нет|no|none|не установлена|не определена|не предусмотрен\w*|без амортизации|фикс\w*|fixed", re.IGNORECASE
)
_COUPONS = r"(?:купон\w* ?|№ ?)?(?P<first>\d{1,4})(?: ?[-–—] ?(?P<last>\d{1,4}))?(?:-?й)?(?: купон\w*)?"
_ENTRY = re.compile(
    rf"{_COUPONS} ?(?::|=| [-–—] ) ?(?:по )?(?P<value>{_NUMBER}) ?(?P<unit>%|₽|руб\w*\.?|р\.?)?", re.IGNORECASE
)
_WHEN = r"\d{1,2}\.\d\d\.\d{4}|с \d{1,4} по \d{1,4}|\d{1,4}(?:(?: ?[-–—] ?|, ?| и )\d{1,4}(?![\d.%]|,\d+%| ?[%₽р]))*"
# «18% (1-4)», «по 25% с 5 по 8 купон», «50% 27.12.2027»
_VALUE_FIRST = re.compile(
    rf"(?:по )?(?P<value>{_NUMBER}) ?(?P<unit>%|₽|руб\w*\.?) ?(?:[-–—] |\(|в дат[уы] )?(?P<when>{_WHEN})(?: "
    rf"купон\w*)?\)?"
    r"(?:\s*[;,]\s*|\n|\.?$)",
    re.IGNORECASE,
)
_DATED = re.compile(
    rf"(?P<day>\d{{1,2}}\.\d\d\.\d{{4}}) ?[:–—-] ?(?P<value>{_NUMBER}) ?(?P<unit>%|₽|руб\w*\.?)", re.IGNORECASE
)
_BETWEEN = re.compile(r"\s*[;\n]\s*|,\s+|(?<=%),")
_FORMULA = re.compile(
    rf"(?P<index>\D.*?)(?: ?(?P<sign>[+−]| [-–] | минус ) ?(?P<spread>{_NUMBER}) ?(?:%|п\.? ?п\.?|(?P<basis>б\.? "
    rf"?п\.?|bps?))?)?",
    re.IGNORECASE,
)
_LAG = re.compile(
    r"(?:[tт] ?[-–−] ?)?(\d{1,3})(?:[.,]0+)? ?(?:(р|банк|work|bus)[\w. ]*|(?:к|д|cal|d)[\w. ]*)?", re.IGNORECASE
)
_WHOLE = re.compile(r"(\d{1,6})(?:[.,]0+)?(?: ?(?:дн|день|мес|купон|шт|раб|р\.|day|month)[\w. ]*)?", re.IGNORECASE)
_IN_BASIS_POINTS = re.compile(r" ?(?:б\.? ?п\.?|bps?)$")
_IN_POINTS = re.compile(r" ?п\.? ?п\.?$")

_INDEX = one_of(
    {name: kind.title for name, kind in KINDS.items() if kind.cadence != "exchange-rate"},
    {name: name for name, kind in KINDS.items() if kind.cadence != "exchange-rate"}
    | {
        "key-rate": "key-rate|кс|кс цб|кс цб рф|ключевая|ключевая ставка|ключевая ставка цб|ключевая ставка цб рф|"
        "ключевая ставка банка россии|ставка цб|key|kr",
        "ruonia": "ruonia|руониа|руония|ставка ruonia",
        "cpi-yoy": "cpi-yoy|ипц|инфляция|cpi",
    },
)
OBSERVE = one_of(
    OBSERVATIONS,
    {
        "daily": "daily|ежедневно",
        "start": "start|на начало|на дату фиксации",
        "average": "average|среднее",
        "compound": "compound",
    },
)
DAY_COUNT = one_of(
    DAY_COUNTS, {"act/365": "act/365|365|actual/365", "act/act": "act/act|actual/actual", "30E/360": "30E/360|30/360"}
)
CURRENCY = one_of(
    {code: code for code in ("RUB", "CNY", "USD", "EUR", "CHF")},
    {
        "RUB": "руб|рубль|рубли|российский рубль|rur|sur|643|₽",
        "CNY": "юань|юани|¥",
        "USD": "доллар|доллар сша|$",
        "EUR": "евро|€",
    },
)


def _not_understood(cell: Cell, example: str) -> Finding:
    return Finding(_("“{value}” is not understood. Write it as “{example}”.", value=quoted(cell), example=example))


def _coupons_first(found: re.Match[str]) -> str:
    spans = re.split(r", ?| и ", re.sub(r"с (\d+) по ", r"\1-", found["when"], flags=re.IGNORECASE))
    return "".join(f"{span}: {found['value']}{found['unit']}; " for span in spans)


def _entries(text: str) -> list[re.Match[str]] | None:
    if not _VALUE_FIRST.sub("", text):
        text = _VALUE_FIRST.sub(_coupons_first, text)
    parts = [part.strip() for part in _BETWEEN.split(text.strip(" ;."))]
    found = [_DATED.fullmatch(part) or _ENTRY.fullmatch(part) for part in parts]
    return [entry for entry in found if entry] if all(found) else None


def _coupons(entry: re.Match[str]) -> tuple[int, int]:
    return int(entry["first"]), int(entry["last"] or entry["first"])


def _formula(cell: Cell, answer: str) -> Formula | Finding | None:
    text = cell_text(cell)
    if _NOTHING.fullmatch(text):
        return None
    found = _FORMULA.fullmatch(text)
    index = _INDEX.parse(found["index"] if found else text, answer)
    if isinstance(index, Finding) or not found:
        return index if isinstance(index, Finding) else Formula(index)
    spread = to_decimal(found["spread"].strip()) if found["spread"] else None
    if spread and found["basis"]:
        spread = spread.scaleb(-2)
    return Formula(index, spread if spread is None or found["sign"] == "+" else -spread)


def _show_formula(formula: Formula) -> str:
    title, spread = series_title(formula.index), formula.spread
    return title if spread is None else f"{title} {'−' if spread < 0 else '+'} {wording.rate(abs(spread))}"


def _rates(cell: Cell, answer: str) -> Any:
    text = cell_text(cell)
    if _NOTHING.fullmatch(text):
        return None
    if (entries := _entries(text)) and all(entry["unit"] in (None, "%") and entry.re is _ENTRY for entry in entries):
        return tuple(RateStep(to_decimal(entry["value"].strip()), *_coupons(entry)) for entry in entries)
    if any(map(str.isalpha, text)) and (text[:1].isalpha() or ":" in text):
        formula = _formula(cell, answer)
        return _not_understood(cell, "15; 1-4: 15; RUONIA + 1.5") if isinstance(formula, Finding) else formula
    rate = RATE.parse(cell, answer)
    return rate if isinstance(rate, Finding) else (RateStep(rate),)


def _show_rates(value: tuple[RateStep, ...] | Formula) -> str:
    if isinstance(value, Formula):
        return _show_formula(value)
    return "; ".join(
        (f"{step.first}-{step.last}: " if step.first else "") + wording.percent(step.rate) for step in value
    )


def _spread(cell: Cell, answer: str) -> Any:
    text, in_basis_points = _IN_BASIS_POINTS.subn("%", cell_text(cell))
    value = RATE.parse(_IN_POINTS.sub("%", text).lstrip("-−+ "), answer)
    if in_basis_points and isinstance(value, Decimal):
        value = value.scaleb(-2)
    return -value if text.startswith(("-", "−")) and isinstance(value, Decimal) else value


def _lag(cell: Cell, _answer: str) -> Lag | Finding:
    found = _LAG.fullmatch(cell_text(cell))
    return (
        Lag(int(found[1]), "working" if found[2] else "calendar") if found else _not_understood(cell, _("7; 5 working"))
    )


def _show_lag(lag: Lag) -> str:
    return _("{days} working", days=lag.days) if lag.unit == "working" else str(lag.days)


def _repayments(cell: Cell, _answer: str) -> tuple[Amortisation | DatedRepayment, ...] | Finding | None:
    text = cell_text(cell)
    if _NOTHING.fullmatch(text):
        return None
    entries = _entries(text)
    if not entries or not all(entry["unit"] for entry in entries):
        return _not_understood(cell, "18: 25%; 21: 25%")
    parts: list[Amortisation | DatedRepayment] = []
    for entry in entries:
        value = to_decimal(entry["value"].strip())
        percent, amount = (value, None) if entry["unit"] == "%" else (None, value)
        if entry.re is _DATED:
            day = DATE.parse(entry["day"], "")
            if isinstance(day, Finding):
                return day
            parts.append(DatedRepayment(day, percent, amount))
            continue
        first, last = _coupons(entry)
        if first > last:
            return _not_understood(cell, "18: 25%; 21: 25%")
        parts += [Amortisation(n, percent, amount=amount) for n in range(first, last + 1)]
    return tuple(parts)


def _show_repayments(parts: tuple[Amortisation | DatedRepayment, ...]) -> str:
    return "; ".join(
        f"{p.coupon if isinstance(p, Amortisation) else wording.day(p.day)}: "
        f"{wording.roubles(p.amount) if p.amount else wording.percent(p.percent or Decimal(0))}"
        for p in parts
    )


def _whole(cell: Cell, _answer: str) -> int | Finding:
    found = _WHOLE.fullmatch(cell_text(cell))
    if not found or not int(found[1]):
        return Finding(_("“{value}” is not a whole number above zero. Correct it.", value=quoted(cell)))
    return int(found[1])


def _or_finding(parse: Any) -> Any:
    """A number that the patterns let through may still be grouped wrongly."""

    def safely(cell: Cell, answer: str) -> Any:
        try:
            return parse(cell, answer)
        except ValueError as error:
            return Finding(str(error))

    return safely


FORMULA = ValueType(_or_finding(_formula), _show_formula)
RATES = ValueType(_or_finding(_rates), _show_rates)
SPREAD = replace(RATE, parse=_spread)
LAG = ValueType(_lag, _show_lag)
REPAYMENTS = ValueType(_or_finding(_repayments), _show_repayments)
WHOLE = ValueType(_whole, numeric=True)
