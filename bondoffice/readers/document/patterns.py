"""What the rules share: pieces of patterns, coupon ranges, and weighing several readings of one term."""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from bondoffice.core.terms.document_draft import Finding, FindingStatus, Reading
from bondoffice.core.terms.validation import MAX_PERIODS
from bondoffice.i18n import _
from bondoffice.readers.document.text import Text, bounded

WHOLE = r"(?<![\d,/])(\d{1,15})(?![\d/]|,\d)"
NUMBER = r"(?<![\d,/])(\d{1,15}(?:,\d{1,10})?)"
PERCENT = rf"{NUMBER} ?(?:%|процент(?:а|ов|у|ам)?\b)"
LIST = r"\d{1,4}(?: ?(?:,|и|-|по) ?\d{1,4}){0,60}"
DATE = r"(\d\d/\d\d/\d{4})"
SCALE = r"(?: (?:тыс|млн|млрд))?"  # Text.numbers multiplies by it
ROUBLES = rf"{SCALE} ?(?:российск\w+ )?(?:руб|₽|rub)"
DAYS = r" (?:календарн\w+ )?(?:день|дн\w*)"
WORKING_DAYS = r" раб\w* (?:день|дн\w*)"
FROM_START = r"(?:с|со|от|после) (?:даты|дня) начала (?:их )?размещения"
NO_LATER = r"не (?:позднее|менее),? (?:чем )?"
PENALTY = r"неустойк|\bпен[июя]\b|штраф|задержк|просроч|несвоевремен|395|нарушени"
OTHER_INDEX = (
    r"ruonia|руониа|mosprime|моспрайм|libor|\bипц|инфляц|потребительских цен|\bкбд|\bофз|g-?curve|рефинансиров"
)
SPREAD = r"спр[еэ]д|надбавк|преми[яию]|марж"
EXCEPT = r"\bкроме(?! того)|за исключением"
NEGATED = re.compile(
    r"не предусм|не применим|не применя|не осуществля|не допускает|не вправе|не установлен|не имеет права|отсутствует"
)

_NUMBERS = (
    r"(?<![\d,/])\d{1,4}(?: ?(?:(?:,|и)(?: со?)?|-|по|до) ?\d{1,4}){0,60}"
    r"(?![\d/]|,\d+ ?%| ?%| ?процент| раб| дн| день| календ| руб| облиг)"
)
_RANGE = re.compile(
    rf"(?:купон\w*(?: период\w*| доход\w*)?(?: \w*облигаций"
    rf"| \w+ облигаций)?,?(?: начиная)?:? (?:с |со |№ ?)?(?P<after>{_NUMBERS})"
    rf"|(?P<before>{_NUMBERS})(?: включительно| \(включительно\))? купон|\bсо? (?P<bare>\d{{1,4}} по \d{{1,4}}))"
)


def day_of(text: str) -> date | None:
    try:
        day = date(*map(int, text.split("/")[::-1]))
    except ValueError:
        return None
    return day if 1900 < day.year < 2300 else None  # any other is a misprint, and adding days to it could overflow


def coupons_in(text: str, count: int | None) -> list[int]:
    """The coupons that a phrase names: «с 1 по 4», «5-8 купонам», «9, 10 и 11 купонных периодов», «начиная со 2»."""
    if not (match := _RANGE.search(text)):
        return []
    if (match["before"] or "").isdecimal():  # «первые 6 купонов» is six of them, not the sixth
        size, lead = min(int(match["before"]), MAX_PERIODS), text[: match.start()]
        if re.search(r"\bперв(?:ые|ых|ым) $", lead):
            return list(range(1, size + 1))
        if re.search(r"\bпоследни[ехм] $", lead):
            return list(range(max(count - size, 0) + 1, count + 1)) if count else []
        if re.search(r"\b(?:следующи|последующи|оставши|остальны)(?:е|х|м)(?:ся)? $", lead) and re.match(
            r"н\w+ период(?:а|ов)|(?:а|ов)\b", text[match.end() :]
        ):
            return []
    found: list[int] = []
    for sign, digits in re.findall(r"(-|по|до)? ?(\d+)", match["after"] or match["before"] or match["bare"]):
        found += range(found[-1] + 1, min(int(digits), MAX_PERIODS) + 1) if sign and found else [int(digits)]
        del found[MAX_PERIODS:]
    around = text[max(0, match.start() - 14) : match.end() + 30]
    if len(found) == 1 and re.search(r"начиная с|последующ|по последн|и далее", around):
        return list(range(found[0], count + 1)) if count else []
    return [number for number in found if number]


def nearest_coupons(piece: str, count: int | None) -> list[int]:
    """In «ставка 1 купона определяется на конкурсе, ставка 2 купона - 9%» the rate is the second's."""
    clauses = reversed(re.split(r"(?=ставк)|;|, (?=а |по |для )", piece[-600:]))
    return next(filter(None, (coupons_in(clause, count) for clause in clauses)), [])


def readings(
    text: Text, pattern: str, convert: Callable[[Decimal], Any] = int, unless: str = "", reach: int = 60
) -> Iterator[Reading]:
    """The first group of each match, unless it or the words just before it hold `unless`."""
    for match in text.find(pattern):
        if not (unless and re.search(unless, text.before(match, reach) + match[0])):
            yield from (text.reading(convert(number), *match.span()) for number in text.numbers(match))


def weigh(key: str, *tiers: Iterable[Reading], inferred_from: int = 99) -> Finding:
    """The first tier that says anything decides; if it says two things, neither is chosen."""
    for place, tier in enumerate(tiers):
        distinct: dict[str, Reading] = {}
        every = tuple(tier)
        for reading in every:
            distinct.setdefault(
                repr(reading.value.normalize() if isinstance(reading.value, Decimal) else reading.value), reading
            )
        found = tuple(distinct.values())
        if len(found) > 1:
            same = found[0][1:] == found[1][1:]
            note = _("The digits and the words in brackets disagree.") if same else _("The clauses disagree.")
            return Finding(key, "conflict", found[:6], note)
        if found:
            status: FindingStatus = "inferred" if place >= inferred_from else "found"
            return Finding(key, status, found, repeats=every[1:])
    return Finding(key, "missing")


def absent(text: Text, key: str, pattern: str, allowed: str = "") -> Finding:
    """For a term with no rows: the clause that rules it out, if none allows it."""
    for match in text.find(rf"(?<!не )предусм\w+ возможность[^.]{{0,40}}?(?:{allowed})") if allowed else ():
        if not re.search("если|указыва", text.sentence(match, 90)):
            note = _("The document allows it, but leaves the dates to a later decision.")
            return Finding(key, "missing", (text.reading(None, *match.span()),), note)
    for match in text.find(pattern):
        end = text.bounds(match.end() - 1)[1]
        if NEGATED.search(text.reduced[match.start() : min(end, match.end() + 120)]):
            return Finding(key, "absent", (text.reading(None, match.start(), min(end, match.end() + 120)),))
    return Finding(key, "missing")


def row_findings(text: Text, key: str, rows: Iterable[Reading]) -> list[Finding]:
    """One finding for each coupon's row. Where a number's words say otherwise, that is a second reading."""
    groups: dict[object, list[Reading]] = {}
    for row in bounded(rows):
        group = groups.setdefault(row.value.get("first") or row.value.get("coupon") or row.value.get("date"), [])
        group.append(row)
        for digits, words in text.disagreements(row):
            other = {
                k: type(v)(words) if isinstance(v, int | Decimal) and v == digits else v for k, v in row.value.items()
            }
            group.append(row._replace(value=other))
    return [weigh(key, group) for group in groups.values()]
