"""Rules for coupon rates: fixed by range, and left to be set later."""

import re
from collections.abc import Iterator
from itertools import chain, groupby

from bondoffice.core.terms.document_draft import Finding, Reading
from bondoffice.readers.document.patterns import (
    DAYS,
    EXCEPT,
    NO_LATER,
    OTHER_INDEX,
    PENALTY,
    PERCENT,
    SPREAD,
    WHOLE,
    WORKING_DAYS,
    coupons_in,
    nearest_coupons,
    row_findings,
    weigh,
)
from bondoffice.readers.document.tables import coupon_table, date_table
from bondoffice.readers.document.text import Text, bounded

_NOT_FIXED = re.compile(
    rf"{PENALTY}|{OTHER_INDEX}|ключев|спр[еэ]д|надбав|преми|марж|не (?:может|более|менее|выше|ниже|превыш)"
    r"|ориентир|налог|доходност|если|в случае|кредит(?!н\w+ организац)|\bзайм|депозит(?!ар)|дополнительн"
    rf"|(?:{EXCEPT})[^,]{{0,30}}(?:\d|купон)|прошл\w+ выпуск|предыдущ\w+ выпуск|составила|составляла"
    r"|минимальн|максимальн|предел(?:ьн|\b)|потол|границ|ограничен(?!ной отв)"
    r"|диапазон|увелич|уменьш|повыш|[сп]о?ниж|\bшаг"
    r"|(?:плюс|минус|\+|точностью до|\b(?:выше|ниже|больше|меньше)(?: \w+){0,4} на|\bот [\d,]+%? до) ?$"
)
_NOT_ANNUAL_RATE = re.compile(
    r",? ?(?:\+|плюс|сверх|выше|ниже|увеличенн|(?:в|за) (?:месяц|квартал|день|купонный|период))"
)
# A rate with one of these and no coupon's number is for a part of the life only.
_NOT_ALL = re.compile(r"купон\w* \d|\d купон|\b[ijn]\b|\d (?:год\b|года|лет|месяц)|до (?:даты )?оферт|остальн|последн")


def _paired_rates(text: Text, start: int, end: int, count: int | None) -> Iterator[tuple[list[int], Reading]]:
    """«Ставки 1 и 2 купонов равны 12% и 11% соответственно»: only if there is a rate for each coupon."""
    sentence, rates = text.reduced[start:end], text.find(PERCENT, start, end)
    numbers = coupons_in(sentence, count)
    if len(numbers) == len(rates) and not _NOT_FIXED.search(sentence):
        for number, match in zip(numbers, rates, strict=True):
            yield from (([number], text.reading(rate, start + 1, match.end())) for rate in text.numbers(match))


def _stated_rates(text: Text, count: int | None) -> Iterator[tuple[list[int], Reading]]:
    """A rate belongs to the coupons named before it, or after it if the sentence is built that way."""
    for start, end in text.sentences(r"ставк|купон"):
        sentence = text.reduced[start:end]
        if "ставк" not in sentence and re.search(SPREAD, text.reduced[text.bounds(max(start - 1, 0))[0] : start]):
            continue  # «Для купонов с 9 по 24 она равна 4%» goes on about the spread
        rates = text.find(rf"{PERCENT} (?:годовых|в год)", start, end)
        if (
            not rates
            and re.search(r"ставка(?: \w+){0,2} купон|купонная ставка|процентная ставка", sentence)
            and "номинал" not in sentence
        ):
            rates = text.find(rf"(?:составляет|равна|равной|размере|:| -) {PERCENT}", start, end)
        if rates and "соответственно" in sentence:
            yield from _paired_rates(text, start, end, count)
            continue
        cuts = [start, *(edge for match in rates for edge in match.span()), end]
        pieces = [text.reduced[a:b] for a, b in zip(cuts[::2], cuts[1::2], strict=True)]
        ahead = bool(coupons_in(pieces[0], count))
        for place, match in enumerate(rates):
            lead = text.reduced[max(cuts[2 * place], match.start(1) - 260) : match.start(1)]
            if _NOT_FIXED.search(lead) or _NOT_ANNUAL_RATE.match(pieces[place + 1]):
                break  # and the sentence's later rates hang on the same condition
            piece = pieces[place] if ahead else pieces[place + 1]
            numbers = (nearest_coupons if ahead else coupons_in)(piece, count) or (
                coupons_in(re.sub(r"^[,; ]*(?:и |а )?(?:по|для|на|за)? ?-? ?", "купон ", piece), count)
                if place and ahead
                else []
            )
            if not numbers and count and len(rates) == 1 and not _NOT_ALL.search(sentence):
                numbers = list(range(1, count + 1))
            span = (cuts[2 * place], match.end()) if ahead or len(rates) == 1 else (match.start(), cuts[2 * place + 3])
            yield from (
                (numbers, text.reading(rate, max(span[0], span[1] - 300), span[1])) for rate in text.numbers(match)
            )


def _tabled_rates(text: Text) -> Iterator[tuple[list[int], Reading]]:
    yield from coupon_table(text, "ставк", "спр[еэ]д|надбав|погаш|номинал")
    rows = date_table(text)
    if rows and "ставк" in text.reduced[max(0, rows[0].start() - 300) : rows[0].start()]:
        for number, row in enumerate(rows, 1):
            if match := re.compile(r"(?: \d\d/\d\d/\d{4})*(?: \d+(?= \d))? (\d{1,3},\d{1,6}|\d{1,3}(?= ?%))").match(
                text.reduced, row.end()
            ):
                yield [number], text.reading(text.numbers(match)[0], row.start(), match.end())


def fixed(text: Text, count: int | None) -> list[Finding]:
    by_coupon: dict[int, list[Reading]] = {}
    stated = chain(_tabled_rates(text), _stated_rates(text, count))
    for number, reading in bounded((number, reading) for numbers, reading in stated for number in numbers):
        by_coupon.setdefault(number, []).append(reading)
    for match in text.find(r"ставк\w+ ([^.]{3,110}?) (?:рав\w+|приравнива\w+ к) (?:процентной )?ставке ([^.]{3,70})"):
        source = by_coupon.get(next(iter(coupons_in(match[2], count)), 0), [])
        if source and not re.search(
            r"плюс|минус|\+|увелич|уменьш|умнож|%|если|в случае",
            match[2].partition("составля")[0] + text.before(match, 80),
        ):
            rest = count and re.search("остальн|последующ|всем", match[1])
            for number in coupons_in(match[1], count) or (range(max(by_coupon) + 1, (count or 0) + 1) if rest else ()):
                by_coupon.setdefault(number, [*source[:6], text.reading(source[0].value, *match.span())])
    weighed = [(number, weigh("coupons", by_coupon[number])) for number in sorted(by_coupon)]
    found = []
    for _same, group in groupby(
        enumerate(weighed), lambda item: (item[1][0] - item[0], [r.value for r in item[1][1].readings])
    ):
        run = [item for _place, item in group]
        span = {"first": run[0][0], "last": run[-1][0], "kind": "fixed"}
        clauses = dict.fromkeys(r for _number, item in run for r in (*item.readings, *item.repeats))
        rows = {r: r._replace(value=span | {"rate": r.value}) for r in clauses}
        first = run[0][1]
        found.append(first._replace(readings=tuple(rows[r] for r in first.readings), repeats=tuple(rows.values())))
    return found


def resets(text: Text, count: int | None) -> list[Finding]:
    decided = (
        rf"(?:ставк\w+|размер процента) ([^.]{{3,90}}?) (?:определя|устанавлива)\w+[^.]{{0,220}}?{NO_LATER}за {WHOLE}"
        rf"(?:({WORKING_DAYS})|{DAYS}) до (?:даты )?(начала|окончания) (\d{{1,4}}) купонного"
    )
    rows: dict[int, Reading] = {}
    clauses: list[Reading] = []
    for match in text.find(decided):
        first, numbers = int(match[5]) + (match[4] == "окончания"), coupons_in(match[1], count)
        if numbers and first > 1 and min(numbers) >= first:
            row = {"first": first, "last": max(numbers)} | ({} if match[3] else {"decision_days": int(match[2])})
            end = text.bounds(match.end() - 1)[1]
            for disclosed in text.find(rf"(?:раскрыва|публику)[^.]{{0,80}}?за {WHOLE}{WORKING_DAYS}", match.end(), end):
                row["disclosure_days"] = int(disclosed[1])
            clauses.append(text.reading(row, match.start(), end))
            earlier = rows.setdefault(first, clauses[-1])
            earlier.value["last"] = max(earlier.value["last"], row["last"])
    return [
        finding._replace(repeats=tuple(r for r in clauses if r.value["first"] == finding.readings[0].value["first"]))
        for finding in row_findings(text, "resets", rows.values())
    ]
