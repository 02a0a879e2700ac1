"""Rules for maturity and the coupon periods: stated, in a formula, in a table, or implied by each other."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import accumulate, pairwise

from bondoffice.core.terms.document_draft import Finding, Reading
from bondoffice.core.terms.validation import MAX_PERIODS
from bondoffice.i18n import _
from bondoffice.readers.document.patterns import DATE, DAYS, FROM_START, WHOLE, coupons_in, day_of, readings, weigh
from bondoffice.readers.document.tables import date_table
from bondoffice.readers.document.text import Text, bounded

_REDEEMED = r"(?:погашаются|погашается|погашени\w+|срок обращения)"
_PERIOD = r"купонн\w+ период\w*"
_LENGTH = r"(?:длительност|продолжительност|длин)\w+"
_MAX_DAYS = 36600


def _maturity(text: Text, start: date | None) -> Finding:
    partial = r"част|досрочн|амортиз|%|процент|купон|период|рублей"
    day = (
        rf"{_REDEEMED}[^.\d]{{0,90}}?{WHOLE}{DAYS},?"
        rf"(?: [^.\d]{{0,30}}?)?{FROM_START}(?![^.\d]{{0,40}}\d+ ?(?:%|процент))"
    )
    stated = list(readings(text, day, int, partial, 25))
    stated += readings(
        text, rf"срок (?:обращения|погашения)[^.\d]{{0,40}}?{WHOLE}{DAYS}(?! (?:с|со|от|до|после) )", int, partial, 25
    )
    for match in (
        text.find(rf"(?:дат\w+ (?:полного )?погашения|погашаются)(?: [а-я]+){{0,3}}(?::| -)? {DATE}") if start else ()
    ):
        if start and (end := day_of(match[1])) and not re.search(partial, text.before(match, 25) + match[0]):
            stated.append(text.reading((end - start).days, *match.span()))
    return weigh("maturity", stated)


def _day_table(text: Text) -> Reading | None:
    """The days on which periods end. In a table each is named again as the next one's start."""
    rows = [
        match
        for match in text.find(rf"{WHOLE} день {FROM_START}")
        if not re.search(
            r"пога[шс]|амортиз|приобрет|номинал|обращени|%", text.before(match, 60).rpartition("годовых")[2]
        )
    ]
    seen = Counter(int(match[1]) for match in rows)
    ends = sorted(day for day in seen if 0 < day <= _MAX_DAYS)
    labelled = {int(match[1]) for match in rows if coupons_in(text.before(match, 110), None)}
    if len(ends) < 2 or not (all(seen[day] > 1 for day in ends[:-1]) or labelled >= set(ends)):
        return None
    first = next(match for match in rows if int(match[1]) == ends[0])
    last = next(match for match in rows if int(match[1]) == ends[-1])
    return text.reading(ends, min(first.start(), last.start()), max(first.end(), last.end()))


def _counts(text: Text) -> Iterator[Reading]:
    yield from readings(
        text,
        rf"(?:име[ею]т|предусмотрен\w*|предусматрива\w+|установлен\w*|устанавлива\w+|выплачива\w+|всего"
        rf"|состоит из|каждого из|разделен на|выплачива\w+ за|дохода? за) {WHOLE}(?: \d{{1,3}}-дневных)?"
        rf" (?:купонн\w+ период(?:а|ов)|купон(?:а|ов))\b",
    )
    yield from readings(
        text,
        rf"(?:количество|число) (?:купонных периодов|купонов)[^.\d]{{0,40}}?{WHOLE}",
        int,
        "котор|ставк|в году?\\b",
        0,
    )
    yield from readings(text, rf"(?:\. |всего )купонных периодов(?::| -) {WHOLE} ?[.,;]")
    yield from readings(
        text,
        rf"{WHOLE} купонн\w+ период(?:а|ов),? (?:по \d|{_LENGTH} (?:по )?\d+{DAYS} кажд)",
        int,
        r"(?:по|-|,|и) $",
        0,
    )


def _lengths(text: Text, unit: str, count: int | None) -> Iterator[tuple[list[int], Reading]]:
    """Each stated length, with the periods that it is for; none named means all the others."""
    patterns = (
        rf"{_LENGTH}[^.;]{{0,60}}?(?:{_PERIOD}|купона)(?:(?!{unit})[^.;]){{0,70}}?{WHOLE}{unit}",
        rf"{_PERIOD}(?:[^.;\d]{{0,25}}?{_LENGTH}[^.;\d]{{0,35}}?| по |,? рав(?:ен|ны\w?) "
        rf"| составляет | длится |:? (?:- )?){WHOLE}{unit}(?! {FROM_START}| до | с даты)",
        rf"(?:остальн|последующ)\w+(?: {_PERIOD})?(?: -| равна| составляет)?(?: по)? {WHOLE}{unit}",
        rf"\bсрок (?:каждого|1) {_PERIOD}(?: составляет| равен|:| -) {WHOLE}{unit}",
        rf"(?:купон\w*(?: [а-я]+){{0,4}} (?:выплачива|уплачива)\w+|выплат\w+ купон\w+(?: [а-я]+){{0,4}}?)"
        rf"(?: \d+ раза? в год| еже[а-я]+)?[ ,(-]+(?:то есть )?(?:кажд\w+|(?:1 )?раз в|с периодичностью) {WHOLE}{unit}",
        rf"периодичность(?: выплат\w*)? купон\w+(?: дохода)?(?: составляет|:| -) (?:(?:1 )?раз в )?{WHOLE}{unit}",
    )
    for match in (match for pattern in patterns for match in text.find(pattern)):
        phrase = text.reduced[match.start() : match.start(1)]
        if match[0].startswith("купон"):
            phrase = text.before(match, 12) + phrase
        named = (
            []
            if re.search(r"из \d|име[ею]т|периода? по $|\d купонных периодов,? (?:по|равных) $", phrase)
            else coupons_in(phrase, count)
        )
        if not named and re.search(r"последне\w+ купон", phrase):
            named = [count or MAX_PERIODS]
        if not re.search("предъявлени|не (?:может|более|менее)|остал[ои]с", phrase):
            yield from ((named, text.reading(int(number), *match.span())) for number in text.numbers(match))


def _ranged_table(lengths: list[tuple[list[int], Reading]], count: int | None) -> Reading | None:
    """The ends of periods whose lengths are given range by range, if more than the first stands apart."""
    if not count or count > MAX_PERIODS or len(lengths) > MAX_PERIODS:
        return None
    others = {reading.value for named, reading in lengths if not named}
    each = [{reading.value for named, reading in lengths if n in named} or others for n in range(1, count + 1)]
    if any(len(days) != 1 for days in each) or all(days == each[-1] for days in each[1:]):
        return None
    ends = list(accumulate(min(days) for days in each))
    return lengths[0][1]._replace(value=ends) if ends[-1] <= _MAX_DAYS else None


def _from_table(table: Reading, start: date | None) -> tuple[list[Reading], Finding | None]:
    """The one length of its periods, or else their end dates."""
    lengths = {b - a for a, b in pairwise([0, *table.value])}
    if len(lengths) == 1:
        return [table._replace(value=lengths.pop())], None
    if start is None:
        note = _("The periods are unequal, so their end dates can be worked out only from the start date.")
        return [], Finding("periods.ends", "missing", (table._replace(value=None),), note)
    return [], Finding(
        "periods.ends", "found", (table._replace(value=[start + timedelta(day) for day in table.value]),)
    )


def _implied(key: str, maturity: Finding, span: int | None, by: int | None) -> Finding:
    if span and by and span > 0 and span % by == 0:
        return Finding(
            key, "inferred", (maturity.readings[0]._replace(value=span // by),), _("Worked out from the maturity day.")
        )
    return Finding(key, "missing")


def _first_end(text: Text, odd: Sequence[Reading], known: date | None) -> Iterator[Finding]:
    """Outright if the document dates it, or else from a first period of its own length."""
    if odd:
        dated = text.find(rf"окончания 1 купонного периода(?: является|:| -)? {DATE}")
        known = known or next((day_of(match[1]) for match in dated), None)
        note = _("The first period has its own length, so its end depends on the start date.")
        yield Finding("periods.first_end", "inferred" if known else "missing", (odd[0]._replace(value=known),), note)


def periods(text: Text, start: Finding) -> tuple[list[Finding], list[int]]:
    """The findings, the start's among them, and each period's end as a day from the start if that is known."""
    table = _day_table(text)
    if rows := date_table(text):
        days = [day for row in rows if (day := day_of(row[2]))]
        if start.status == "missing":
            start = Finding("start", "inferred", (text.reading(day_of(rows[0][1]), *rows[0].span()),))
        origin: date = start.value or day_of(rows[0][1]) or days[0]
        table = text.reading([(day - origin).days for day in days], rows[0].start(), rows[-1].end())
    maturity = _maturity(text, start.value)
    tabled, ends = _from_table(table, start.value) if table else ([], None)
    indexed = readings(
        text, r"\b[ij] ?= ?1 ?(?:, ?[23] ?){0,2}(?:,? ?(?:…|dots|ldots)? ?,?|-) ?(\d{1,4})(?! ?, ?(?:\d|…|dots|n\b)|\d)"
    )
    ranged = (text.reading(int(m[1]), *m.span()) for m in text.find(r"каждому купону с 1 по (\d{1,4})"))
    counted = [*_counts(text), *([table._replace(value=len(table.value))] if table else [])]
    count = weigh("periods.count", counted, [*ranged, *(item for item in indexed if item.value > 3)], inferred_from=1)
    lengths = bounded(_lengths(text, DAYS, count.value))
    if not table and (table := _ranged_table(lengths, count.value)):
        tabled, ends = _from_table(table, start.value)
    if ends and table:
        return [start, maturity, ends if ends.value else count, *([] if ends.value else [ends])], table.value
    first = [reading for named, reading in lengths if named == [1]]
    regular = [reading for named, reading in lengths if named != [1]]
    if all(len(named) == 1 for named, _reading in lengths) and len(regular) == 1 and count.value != 2:
        regular = []  # one period's length says nothing of the others'
    regular += readings(text, r"днр ?\+ ?(\d{1,5}) ?[×xх]? ?\(?[ij]\b")
    regular += readings(text, rf"{WHOLE}-дневных купонн")
    length = weigh("periods.days", [*regular, *tabled])
    monthly = list(_lengths(text, r" (?:календарн\w+ )?месяц\w*", count.value))
    months = weigh("periods.months", (reading for named, reading in monthly if named != [1]))
    if length.status == "missing" and months.readings:
        first += [reading for named, reading in monthly if named == [1] and reading.value != months.value]
        return [start, maturity, count, months, *_first_end(text, first[:1], None)], []
    odd = weigh("periods.first_end", (item for item in first if item.value != length.value))
    opening: int | None = odd.value
    span = maturity.value and maturity.value - (opening or 0)
    if count.status == "missing":
        if span and opening is not None:
            span += length.value or 0  # the odd first period counts as one more
        count = _implied(count.key, maturity, span, length.value)
    elif length.status == "missing":
        regular = count.value - 1 if count.value and opening is not None else count.value
        length = _implied(length.key, maturity, span, regular)
    known = start.value + timedelta(opening) if start.value and opening and opening <= _MAX_DAYS else None
    found = [start, maturity, count, length, *_first_end(text, odd.readings, known)]
    if not (count.value and length.value and count.value <= MAX_PERIODS):
        return found, []
    return found, [(opening or length.value) + length.value * number for number in range(count.value)]


def checked_against_maturity(maturity: Finding, others: list[Finding], ends: list[int]) -> Finding:
    if not (maturity.value and ends and ends[-1] != maturity.value):
        return maturity
    source = next(item for item in others if item.key.startswith("periods") and item.readings).readings[0]
    note = _("The periods end on day {end}, but maturity is on day {maturity}.", end=ends[-1], maturity=maturity.value)
    return Finding("maturity", "conflict", (maturity.readings[0], source._replace(value=ends[-1])), note)
