"""Rules for a floating coupon's spread, bounds and rounding, and for the coupons that each applies to."""

import re
from collections.abc import Iterator
from itertools import groupby, islice, product
from typing import NamedTuple

from bondoffice.core.common.decoding import Plain
from bondoffice.core.terms.document_draft import Finding, Reading, row_coupons
from bondoffice.i18n import _
from bondoffice.readers.document import base_rates
from bondoffice.readers.document.base_rates import BASE, RUONIA, SYMBOL
from bondoffice.readers.document.files import too_large
from bondoffice.readers.document.patterns import (
    LIST,
    NUMBER,
    PENALTY,
    PERCENT,
    SPREAD,
    WHOLE,
    coupons_in,
    nearest_coupons,
    weigh,
)
from bondoffice.readers.document.text import Text, bounded

_POINTS = rf"{NUMBER} ?(?:%|процент|пп\b|(бп\b|базисн))"
_NOT_A_SPREAD = r"не (?:может|более|менее|выше|ниже|превыш)|номинал|ориентир|точност|диапазон|максимальн|минимальн"
_MAX_READINGS = 6
_MAX_PAIRS = 100_000  # every clause is weighed for every coupon


class _Stated(NamedTuple):
    """With no coupons named, it is for all that have nothing of their own."""

    coupons: frozenset[int]
    reading: Reading


class _Coupon(NamedTuple):
    number: int
    formula: Finding
    parts: list[Finding]

    @property
    def values(self) -> list[tuple[str, list[object]]]:
        return [(item.key, [r.value for r in item.readings]) for item in (self.formula, *self.parts)]


def _clause_coupons(text: Text, reading: Reading, count: int | None) -> frozenset[int]:
    """Those named in the reading's sentence, unless it names only one, as «до начала 1 купонного периода» does."""
    start, end = text.bounds(text.reduced_place(reading.start))
    numbers = coupons_in(text.reduced[start:end][:1000], count)
    return frozenset(numbers if len(numbers) > 1 else ())


def _coupons_for(text: Text, at: int, count: int | None) -> frozenset[int]:
    """Those named between a figure and the one before it; or after it, if the sentence is built that way."""
    start, end = text.bounds(at)
    before = re.split(_POINTS, text.reduced[max(start, at - 600) : at])
    after = re.split(_POINTS, text.reduced[at : min(end, at + 200)], maxsplit=2)
    if coupons_in(before[0], count) or "начиная с" in before[-1]:
        bare = re.sub(r"^\w*(?: годовых)?[,; ]*(?:и |а )?(?:по|для|на)? ?", "купон ", before[-1])
        named = nearest_coupons(before[-1], count) or (coupons_in(bare, count) if len(before) > 1 else [])
        return frozenset(named)
    following = after[3] if len(after) > 3 else ""
    return frozenset(coupons_in(following, count) if re.match(r"[^,;]{0,30}?\b(?:для|по|на|в|с) ", following) else [])


def _later_steps(text: Text, first: re.Match[str]) -> Iterator[re.Match[str]]:
    """«…равна 2%, для купонов с 9 по 24 - 4%» names the spread once."""
    step = re.compile(rf"(?:(?!ставк|%|процент|если|случае|\bпри\b)[^.]){{1,120}}?{_POINTS}")
    match: re.Match[str] | None = first
    while match and (match := step.match(text.reduced, match.end())) and not re.search(_NOT_A_SPREAD, match[0]):
        if re.search(r"купон|\d по \d|\d ?- ?\d|далее|остальн|последующ", text.sentence(first)):
            yield match


def _spreads(text: Text, count: int | None) -> Iterator[_Stated]:
    coupons = rf"\b{LIST}(?= купон)|(?:(?<=\bс )|(?<=\bсо )|(?<=купонов )|(?<=купонам )|(?<=периодов )){LIST}\b"
    named = rf"(?:{SPREAD})(?:[^.\d]|(?>{coupons})(?!,\d| ?%)|серии [\w-]{{1,24}}){{0,110}}?"
    added = rf"(?:{BASE}[^.%]{{0,200}}?(?:плюс|\+|увеличенн\w+ на)|{SYMBOL} ?\+|\bs ?=) ?"
    taken = rf"(?:{BASE}[^.%]{{0,200}}?(?:минус|уменьшенн\w+ на) |= ?(?:{SYMBOL}|{RUONIA}) ?- ?)"
    firsts = {
        match.start(1): (match, lead is taken)
        for lead in (named, added, taken)
        for match in reversed(text.find(lead + _POINTS))
    }
    for first, subtracted in (firsts[at] for at in sorted(firsts)):
        if re.search(rf"{PENALTY}|досрочн|приобрет|если|в случае", text.before(first, 160) + first[0]) or re.search(
            _NOT_A_SPREAD, text.before(first, 30) + first[0]
        ):
            continue
        for match in (first, *islice(_later_steps(text, first), 60)):
            if match is not first and match.start(1) in firsts:
                break
            negative = subtracted or "минус" in match[0][-30:]
            for number in text.numbers(match):
                spread = number / 100 if match[2] else number
                reading = text.reading(-spread if negative else spread, first.start(), match.end())
                yield _Stated(_coupons_for(text, match.start(1), count), reading)


def _bounds(text: Text, count: int | None, beyond: str, extreme: str, function: str) -> Iterator[_Stated]:
    """A limit on the rate, and not on the spread, a vote or a share of the face."""
    limit = rf"не (?:может (?:быть |составлять )?|долж\w+ (?:быть )?)?(?:{beyond})(?: чем)? {PERCENT}"
    found = []
    for match in text.find(rf"{limit}(?! ?(?:от |голос|номинал|общ|облигац))"):
        lead = text.before(match, 260)
        of_spread = re.search(rf"(?:{SPREAD}|\bs\b)(?:(?!ставк)[^\d]){{0,120}}$", lead)
        if re.search("ставк|купон", lead) and not of_spread and not re.search(rf"{PENALTY}|налог|кредит", lead):
            found.append((match, min(len(lead), 60)))
    named = rf"(?:{extreme})\w* (?:\w+ ){{0,2}}ставк[^.\d]{{0,50}}{PERCENT}"
    in_formula = rf"\b{function} ?\([^;()]{{1,40}}; ?{PERCENT} ?\)"
    for match in (*text.find(named), *text.find(in_formula)):
        if not re.search(PENALTY, text.before(match, 60) + match[0]):
            found.append((match, 0))
    for match, reach in found:
        # «R + 2%, но не более 20%» limits the coupons that the spread is for.
        coupons = _coupons_for(text, match.start(1), count) or nearest_coupons(text.before(match, 600), count)
        for number in text.numbers(match):
            yield _Stated(frozenset(coupons), text.reading(number, match.start() - reach, match.end()))


def _daily_places(text: Text) -> Iterator[_Stated]:
    for match in text.find(rf"с точностью до {WHOLE} знак|округля\w+ до {WHOLE} знак"):
        places, lead = int(match[1] or match[2]), text.before(match, 90)
        each_day = places > 2 or re.search(r"кажд\w+ (календарн\w+ )?(день|дату)|ежедневн", lead)
        if each_day and not re.search(rf"ставк|нкд|\bкд|\bkd|{RUONIA}", lead):
            yield _Stated(frozenset(), text.reading(places, *match.span()))


def _floating_range(text: Text, count: int | None, taken: set[int]) -> list[int]:
    """Every coupon without a fixed rate, unless the clause on the formula names fewer."""
    found: set[int] = set()
    for start, end in text.sentences(
        rf"{BASE}|спр[еэ]д|порядок определения (?:размера дохода|процентной ставки)|переменн|плавающ"
    ):
        numbers = coupons_in(text.reduced[start:end], count)
        is_a_step = re.search(rf"(?:{SPREAD}).*{_POINTS}", text.reduced[start:end][:600])
        if (
            len(numbers) > 1
            and not taken & set(numbers)
            and (re.search(BASE, text.reduced[start:end]) or not is_a_step)
        ):
            found.update(numbers)
    return sorted(found) or list(range(max(taken, default=0) + 1, (count or 0) + 1))


def _parts_of(number: int, stated: dict[str, list[_Stated]]) -> list[Finding]:
    weighed = (
        weigh(key, (s.reading for s in items if number in s.coupons), (s.reading for s in items if not s.coupons))
        for key, items in stated.items()
    )
    return [part for part in weighed if part.readings]


def _range_findings(span: Plain, formula: Finding, parts: list[Finding]) -> list[Finding]:
    choices = islice(product(formula.readings, *(part.readings for part in parts)), _MAX_READINGS)
    rows = [
        base._replace(value=span | base.value | {part.key: r.value for part, r in zip(parts, choice, strict=True)})
        for base, *choice in choices
    ]
    finding = weigh("coupons", rows)
    notes = [finding.note]
    if "lag" not in rows[0].value:
        notes.append(_("The day on which the base rate is taken was not found. Enter it, and check how it is taken."))
    if "spread" not in rows[0].value:
        notes.append(_("The spread was not found. Enter it."))
    clauses = (r for item in (formula, *parts) for r in (*item.readings, *item.repeats))
    whole = finding._replace(
        status="inferred" if finding.status == "found" and "lag" not in rows[0].value else finding.status,
        note=" ".join(filter(None, notes)),
        repeats=tuple(r._replace(value=rows[0].value) for r in clauses),
    )
    return [whole, *(part._replace(key=f"coupons.{part.key}") for part in parts)]


def floating(text: Text, count: int | None, fixed: list[Finding]) -> list[Finding]:
    spreads = bounded(_spreads(text, count))
    formula = weigh("coupons", base_rates.with_lag(text), base_rates.without_lag(text) if spreads else ())
    if not formula.readings or not base_rates.is_readable(text):
        return []
    base = formula.readings[0].value
    is_daily = base["kind"] == "key-rate-daily" or base.get("observe") == "daily"
    stated = {
        "spread": spreads,
        "floor": list(_bounds(text, count, "менее|ниже|меньше", "минимальн|нижн", "max")),
        "cap": list(
            _bounds(
                text,
                count,
                r"более|выше|больше|превы[шс]\w+",
                "максимальн|верхн|(?<!минимальное )предельн|потол",
                "min",
            )
        ),
        "daily_places": list(_daily_places(text)) if is_daily else [],
    }
    taken = {n for item in fixed for n in row_coupons(item.readings[0].value)}
    stepped = {n for item in spreads for n in item.coupons}
    numbers = sorted({*_floating_range(text, count, taken), *stepped} - taken)
    if not numbers and count and "lag" in base:
        note = _("A formula was found too, but every coupon already has a fixed rate. Check which applies.")
        clauses = (formula.readings[0], fixed[0].readings[0])
        return [Finding("coupons", "conflict", tuple(r._replace(value=None) for r in clauses), note)]
    if not numbers:
        first = max(taken, default=0) + 1
        return [] if count else _range_findings({"first": first}, formula, _parts_of(first, stated))
    bases = [_Stated(_clause_coupons(text, r, count), r) for r in bounded(base_rates.with_lag(text))]
    others = [
        _Stated(_clause_coupons(text, r, count), r)
        for r in bounded(base_rates.without_lag(text))
        if r.value.get("index") != base.get("index")
    ]
    if len(numbers) * sum(map(len, (bases, others, *stated.values()))) > _MAX_PAIRS:
        raise too_large()
    coupons = []
    for number in numbers:
        # Some coupons may follow one base rate and some another.
        own = ((s.reading for s in items if number in s.coupons) for items in (bases, others))
        coupons.append(
            _Coupon(number, weigh("coupons", *own, formula.readings + formula.repeats), _parts_of(number, stated))
        )
    found: list[Finding] = []
    for _same, group in groupby(enumerate(coupons), lambda item: (item[1].number - item[0], item[1].values)):
        run = [item for _place, item in group]
        own_base = run[0].formula
        again = tuple(s.reading for s in bases if s.reading.value == own_base.readings[0].value)
        found += _range_findings(
            {"first": run[0].number, "last": run[-1].number}, own_base._replace(repeats=again), run[0].parts
        )
    return found
