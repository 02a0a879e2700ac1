"""Rules for a coupon that follows the key rate: its kind, lag, spread, bounds and rounding."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import Any

from bondoffice.core.terms.document_draft import Finding, Reading
from bondoffice.i18n import _
from bondoffice.readers.document.patterns import (
    NUMBER,
    OTHER_INDEX,
    PENALTY,
    PERCENT,
    WHOLE,
    coupons_in,
    readings,
    weigh,
)
from bondoffice.readers.document.text import Text

_KEY_RATE = r"ключев\w+ ставк"
_SPREAD = r"спр[еэ]д|надбавк|преми[яию]|марж"
_SYMBOL = r"\b(?:кс|[kкr]|kr|cr|key)(?:_?\(?[a-z]{1,3}\)?)?"
# An issue file has no form for these, so the nearest one would be a wrong one.
_OTHER_FORMULA = (
    rf"средн\w+(?: \w+){{0,3}} {_KEY_RATE}|{_KEY_RATE}[^.]{{0,200}}?(?:умноженн|\bделенн\w+ на \d\b)"
    rf"|\d,\d{{1,4}} ?× ?{_SYMBOL}\b|{_SYMBOL} ?× ?\d,\d"
)


def _kind(counted_from: str) -> str | None:
    """None if the lag runs from a day that neither kind knows, such as the payment date."""
    if re.match(r"(?:дат\w+|дн\w+) начала размещ", counted_from):
        return None
    if re.search(r"^.{0,16}начал|^1 дн|окончани\w+ (?:предыдущ|предшеств|\(?[ij] ?- ?1)", counted_from):
        return "key-rate-at-start"
    return None if re.search("окончани|выплат|определени|установлени|погашени", counted_from[:22]) else "key-rate-daily"


def _is_the_base(text: Text, match: re.Match[str]) -> bool:
    """The key rate also sets penalties, and stands in for another index that is no longer published."""
    return not re.search(
        rf"{PENALTY}|{OTHER_INDEX}|отсутств|недоступ|не (?:о?публик|рассчит)|прекращ", text.before(match, 160)
    )


def _lags(text: Text) -> Iterator[Reading]:
    back = rf"{WHOLE} (рабоч\w+ |календарн\w+ )?(?:день|дн\w+),? (?:предшествующ\w+|до|перед) ([^.]{{0,50}})"
    for match in text.find(rf"{_KEY_RATE}[^.\d]{{0,130}}?{back}"):
        between = match[0][: match.start(1) - match.start()]
        kind = _kind(match[3])
        if kind and _is_the_base(text, match) and not re.search("отсутств|просроч|раскры|не позднее", between):
            unit = "working" if (match[2] or "").startswith("раб") else "calendar"
            for lag in text.numbers(match):
                yield text.reading({"kind": kind, "lag": int(lag), "lag_unit": unit}, *match.span())
    for match in text.find(rf"{_KEY_RATE}[^.\d]{{0,70}}?(?:на|в) (?:дату начала|1 день)(?: [\w-]+){{0,2}} купонного"):
        if _is_the_base(text, match):
            yield text.reading({"kind": "key-rate-at-start", "lag": 0, "lag_unit": "calendar"}, *match.span())


def _spreads(text: Text) -> Iterator[Reading]:
    named = rf"(?:{_SPREAD})(?:[^.\d]|\b\d{{1,4}} по \d{{1,4}}|серии [\w-]{{1,24}}){{0,110}}?"
    added = rf"(?:{_KEY_RATE}[^.]{{0,200}}?(?:плюс|\+|увеличенн\w+ на)|{_SYMBOL} ?\+|\bs ?=) ?"
    taken = rf"(?:{_KEY_RATE}[^.]{{0,200}}?(?:минус|уменьшенн\w+ на) |(?:= ?{_SYMBOL}) ?- ?)"
    for lead, sign in ((named, 1), (added, 1), (taken, -1)):
        for match in text.find(rf"{lead}{NUMBER} ?(?:%|процент|пп\b|(бп\b|базисн))"):
            if re.search(rf"{PENALTY}|досрочн|приобрет|если|в случае", text.before(match, 160) + match[0]) or re.search(
                r"не (?:может|более|менее|выше|ниже|превыш)|номинал|ориентир|точност|диапазон|максимальн|минимальн",
                text.before(match, 30) + match[0],
            ):
                continue
            negative = lead is named and "минус" in match[0][-30:]
            for number in text.numbers(match):
                spread = number / 100 if match[2] else number
                yield text.reading(-spread if negative or sign < 0 else spread, *match.span())


def _bound(text: Text, key: str, beyond: str, extreme: str) -> Finding:
    """A limit on the rate, and not on the spread, a vote or a share of the face."""
    limit = rf"не (?:может (?:быть |составлять )?|долж\w+ (?:быть )?)?(?:{beyond})(?: чем)? {PERCENT}"
    found: list[Reading] = []
    for match in text.find(rf"{limit}(?! ?(?:от |голос|номинал|общ|облигац))"):
        lead = text.before(match, 260)
        of_spread = re.search(rf"(?:{_SPREAD}|\bs\b)(?:(?!ставк)[^\d]){{0,120}}$", lead)
        if re.search("ставк|купон", lead) and not of_spread and not re.search(rf"{PENALTY}|налог|кредит", lead):
            found += [text.reading(n, match.start() - min(len(lead), 60), match.end()) for n in text.numbers(match)]
    named = readings(text, rf"{extreme}\w+ (?:\w+ ){{0,2}}ставк[^.\d]{{0,50}}{PERCENT}", Decimal, PENALTY)
    function = "max" if key == "floor" else "min"
    in_formula = readings(text, rf"\b{function} ?\([^;()]{{1,40}}; ?{PERCENT} ?\)", Decimal)
    return weigh(key, found, named, in_formula)


def _floating_range(text: Text, count: int | None, taken: set[int]) -> list[int]:
    for start, end in text.sentences(
        rf"{_KEY_RATE}|спр[еэ]д|порядок определения (?:размера дохода|процентной ставки)|переменн|плавающ"
    ):
        numbers = coupons_in(text.reduced[start:end], count)
        if len(numbers) > 1 and not taken & set(numbers):
            return numbers
    return list(range(max(taken, default=0) + 1, (count or 0) + 1))


def key_rate(text: Text, count: int | None, fixed: list[Finding]) -> list[Finding]:
    formula = weigh("coupons", _lags(text))
    if not formula.readings or text.find(_OTHER_FORMULA):
        return []
    taken = {n for item in fixed for n in range(item.readings[0].value["first"], item.readings[0].value["last"] + 1)}
    daily = (
        m
        for m in text.find(rf"с точностью до {WHOLE} знак|округля\w+ до {WHOLE} знак")
        if not re.search(r"ставк|нкд|\bкд|\bkd", text.before(m, 90))
    )
    places = [
        text.reading(int(m[1] or m[2]), *m.span())
        for m in daily
        if int(m[1] or m[2]) > 2 or re.search("кажд\\w+ (календарн\\w+ )?(день|дату)|ежедневн", text.before(m, 90))
    ]
    parts = [
        weigh("spread", _spreads(text)),
        _bound(text, "floor", "менее|ниже|меньше", "минимальн"),
        _bound(text, "cap", r"более|выше|больше|превыша\w+", "максимальн"),
        weigh("daily_places", places if formula.readings[0].value["kind"] == "key-rate-daily" else []),
    ]
    numbers = _floating_range(text, count, taken)
    span: dict[str, Any] = (
        {"first": numbers[0], "last": numbers[-1]} if numbers else {"first": max(taken, default=0) + 1}
    )
    stated = [part for part in parts if part.readings]
    rows = [
        base._replace(
            value=span | base.value | {part.key: reading.value for part, reading in zip(stated, choice, strict=True)}
        )
        for base, *choice in product(formula.readings, *(part.readings for part in stated))
    ]
    note = "" if parts[0].readings else _("The spread is not in the document. Enter it.")
    finding = weigh("coupons", rows)
    return [finding._replace(note=finding.note or note), *(part._replace(key=f"coupons.{part.key}") for part in stated)]
