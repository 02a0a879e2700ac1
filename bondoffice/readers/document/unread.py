"""What the rules did not account for: sentences on money or dates with a figure or a condition left over."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from bondoffice.core.terms.document_draft import Finding, Passage, Reading, Topic, row_coupons
from bondoffice.readers.document.patterns import DATE, EXCEPT, LIST, NUMBER, OTHER_INDEX, ROUBLES, SPREAD
from bondoffice.readers.document.text import Text, bounded

_TOPICS: dict[Topic, str] = {
    "purchase": r"приобре(?!тател)|выкуп|оферт|прода\w+ (?:\w+ ){0,3}эмитенту|\bput\b|\bпут\b",
    "redemption": r"(?<!не)пога[шс]|амортиз|\bколл\b|\bcall\b|срок\w* обращени|возвра[тщ]\w+ (?:\w+ )?номинал",
    "rate": rf"\bставк|{SPREAD}|{OTHER_INDEX}|годовых|дополнительн\w+ доход|индексир|индексац",
    "payment": r"купон|выпла[тч]|\bдоход|\bплатеж(?!н)|фиксаци",
}
_FIGURE = re.compile(
    rf"(?P<date>{DATE})|(?:(?:купон\w*(?: период\w*)?:? (?:с |со |№ ?)?|\bсо? (?=\d+ по \d))"
    rf"(?P<after>{LIST})(?![\d/]|,\d| ?%| дн| день| раб))"
    rf"|(?<![\d,/])(?P<before>{LIST}) купон|{NUMBER} ?(?:(?P<percent>%|процент|пп\b|бп\b|базисн)|(?P<money>{ROUBLES}"
    r"|доллар|евро|юан)|(?P<days>(?:раб\w+ |календарн\w+ )?(?:день|дн[еяюи]|мес|недел|год(?!ов)|лет\b)))"
    r"|(?P<factor>(?:коэффициент\w*|умноженн\w+ на) \d|\d,\d+ ?×|× ?\d,\d)"
)
_SHORT = 200
_PERCENTS = ("rate", "spread", "floor", "cap", "percent", "price")
_CONDITION = rf"\bесли\b|в случа[ея]|при (?:услови|наступлени|снижени|повышени|отзыве|нарушени|достижени)|{EXCEPT}"
# These state a term without a figure.
_PROVISION = (
    r"(?:вправе|име\w+ право(?! на получение)|может|могут|обязанность(?! по))[^.]{0,80}?"
    r"(?:приобре[ст]|выкуп|\bпога[сш]|измен|пересм|отлож|отказ|перен[ео]с)|не (?:выплачива|начисля)"
    r"|досрочно пога|\bпога\w+ (?:\w+ ){0,3}(?:досрочно|част|равными)|подлеж\w+ (?:\w+ )?досрочн"
    r"|ставк[аи] [^.]{0,80}?(?:равн|увеличива|уменьша|повыша|снижа|пересматр|определя|устанавлива)"
    rf"|{OTHER_INDEX}|ключев\w+ ставк|еже(?:месячн|квартальн|годн)|раза? в (?:год|полгода|квартал|месяц)"
    r"|дополнительн\w+ доход|индексир|капитализ|предшествующ\w+ (?:ему )?рабоч|предыдущ\w+ рабоч|преми[яию]"
)
# A duty or a change that procedure in the same sentence must not hide.
_BINDING = (
    r"(?:обязан|обязуется|должен)\b[^.]{0,80}?(?:приобрести|приобретать|выкупить|выкупать|погасить)"
    r"|(?:ставк|спр[еэ]д|надбавк|доход)\w* [^.]{0,80}?(?:увеличива|уменьша|повыша|снижа|пересматр)\w+ся"
    rf"|(?:если|в случае)[^.]{{0,80}}?(?:ключев\w+ ставк|{OTHER_INDEX})"
    r"|(?:выплачива[ею]тся|погаша[ею]тся|приобрета[ею]тся|выкупа[ею]тся|(?:погашение|выплата)[^.]{0,160}?"
    r"(?:осуществляется|производится))[^.]{0,120}?(?:в течение|не позднее|через|на|в) \d+ (?!рабочий день, след)"
)
# Procedure that every document recites. It is quoted only for a rate, a sum, a date or a coupon's number.
_PROCEDURE = (
    r"раскры|публику[ею]|лент\w+ новостей|сообщени|уведомл|указыва[ею]тся|\bзаяв[ко]|участник\w* торгов|андеррайтер"
    r"|организатор\w* торговли|депонент|номинальн\w+ держател|поручител|\bсуд\b|законодательств|зеленые облигации"
    r"|преимущественн|предварительн\w+ договор|приобретател|по соглашению|предложения[^.]{0,30} приобретении|собрани"
    r"|арбитражн|акцепт|\b1 лицо|агент\w* по приобретению|федеральн\w+ закон|закона о"
)
# These say what the program does in any case, or only set the first rate at the placement.
_ROUTINE = (
    r"(?:нерабоч|выходн)[^.]*(?:1 рабочий день, следующ|следующий (?:за ним )?рабочий)"
    r"|начиная со 2 дня размещения|величина (?:нкд|накопленного)|календарная дата|дата начала i"
    r"|начала (?:для )?1 купонного периода является дата начала размещения"
    r"|(?:конкурс|заяв[ко]|сообщени|информаци|сообщает)[^.]*1 купон|1 купон[^.]*заяв[ко]"
    r"|не могут быть вновь|должна быть выражена|купону аналогичен|^ ?купон: \d[^.]{0,90}\.$"
)
_OTHER_INFORMATION = re.compile(
    r"(?:(?<![\d.])(\d\d?)(?:\.\d\d?)*[.)]?\s|^)(?:И(?:ные\s+сведения|НЫЕ\s+СВЕДЕНИЯ))", re.MULTILINE
)
_ABBREVIATION = re.compile(r"\.(?: ?|(?<=\sг\.)\n)[a-zа-яё](?!\))")
_ANNEX = r"(?:Образец\s+[Сс]ертификата|ОБРАЗЕЦ|Образец$|Приложение|ПРИЛОЖЕНИЕ)"


class _Use(NamedTuple):
    key: str
    reading: Reading


def _sentences(text: Text) -> Iterator[tuple[int, int]]:
    """A full stop before a small letter only ends an abbreviation, as in «2028 г. по цене»."""
    start = 0
    for stop in re.finditer(r"\.", text.unhidden):
        at = text.place(stop.start())
        if not _ABBREVIATION.match(text.shown, at):
            yield start, stop.end()
            start = stop.end()
    yield start, len(text.unhidden)


def _terms(use: _Use) -> dict[str, Any]:
    value = use.reading.value
    return value if isinstance(value, dict) else {use.key.rpartition(".")[2]: value}


def _named_coupons(use: _Use) -> Sequence[int]:
    coupons = row_coupons(use.reading.value) if isinstance(use.reading.value, dict) else range(0)
    if coupons and use.key == "resets":
        return range(coupons.start - 1, coupons.stop)
    return coupons


def _is_used(figure: re.Match[str], at: int, uses: Sequence[_Use]) -> bool:
    around = {use.key for use in uses if use.reading.start <= at < use.reading.end}
    in_schedule = any(key.startswith(("periods", "maturity", "start")) for key in around)
    if listed := figure["after"] or figure["before"]:
        known = {number for use in uses for number in _named_coupons(use)}
        of_periods = any(use.key.startswith("periods") for use in uses)
        return of_periods or "puts.purchase_day" in around or set(map(int, re.findall(r"\d+", listed))) <= known
    if figure["date"]:
        return in_schedule or bool(around & {"amortisations", "calls", "coupons"})
    if figure["factor"]:
        return False
    number = Decimal(re.split("[^\\d,]", figure[0])[0].replace(",", "."))
    held = [(name, abs(v)) for use in uses for name, v in _terms(use).items() if isinstance(v, int | Decimal)]
    if figure["percent"]:
        number = number / 100 if figure["percent"].startswith("б") else number
        of_the_whole = number == 100 and bool(uses)
        return of_the_whole or "face" in around or any(name in _PERCENTS and v == number for name, v in held)
    if figure["money"]:
        return bool(around & {"face", "quantity"}) or ("amount", number) in held
    from_start = re.match(r"\w* с даты начала", figure.string[figure.end() : figure.end() + 20])
    if in_schedule or "record_days" in around or (from_start and around & {"amortisations", "calls"}):
        return True
    if re.fullmatch(r"\d+ мес", figure[0]) and any(_terms(use).get("index") == f"ruonia-{number}m" for use in uses):
        return True
    return any(v == number and name not in (*_PERCENTS, "first", "last", "coupon") for name, v in held)


def _is_a_unit(figure: re.Match[str]) -> bool:
    """The «100%» of a formula, or the «одной сотой процента» of a rounding."""
    lead = figure.string[max(0, figure.start() - 16) : figure.start()]
    return figure[0].startswith("100") and bool(re.search(r"365[ )/×]*$|до 1 $", lead))


def _is_weighty(figure: re.Match[str], topic: Topic) -> bool:
    """Procedure is full of day counts, the first coupon and the whole face, but of little else."""
    if figure["after"] or figure["before"]:
        return topic != "payment" and (figure["after"] or figure["before"]) != "1"
    return not figure["days"] and not re.match("100 ?(?:%|процент)", figure[0])


def _is_unread(text: Text, topic: Topic, start: int, end: int, uses: Sequence[_Use]) -> bool:
    sentence = text.unhidden[start:end]
    left = [
        figure
        for figure in _FIGURE.finditer(text.unhidden, start, end)
        if not _is_used(figure, text.place(figure.start()), uses) and not _is_a_unit(figure)
    ]
    if any(_is_weighty(figure, topic) for figure in left) or ((left or not uses) and re.search(_BINDING, sentence)):
        return True
    if re.search(_ROUTINE, sentence[:3000]) or re.search(_PROCEDURE, sentence):
        return False
    return bool(left or re.search(_CONDITION, sentence) or (not uses and re.search(_PROVISION, sentence)))


def _other_information(text: Text) -> Iterator[Passage]:
    """«Иные сведения» may change any term, so it is quoted whatever was read from it."""
    edges = [*(text.place(at) for at in text.parts[1:]), len(text.shown)]
    end = 0
    for heading in _OTHER_INFORMATION.finditer(text.shown):
        if heading.start() >= end:
            end = edges[bisect_right(edges, heading.start())]
            following = rf"|{int(heading[1]) + 1}\.\s[А-Я]" if heading[1] else ""
            # The section may number its own items, and one of them would pass for the next section.
            if re.compile(r"^1[.)]\s", re.MULTILINE).search(text.shown, heading.end(), end):
                following = ""
            after = re.compile(rf"^(?:{_ANNEX}{following})", re.MULTILINE).search(text.shown, heading.end(), end)
            end = after.start() if after else end
            yield Passage("other", heading.start(), end)


def unread(text: Text, findings: Sequence[Finding]) -> list[Passage]:
    """In the order of the text. A sentence that the document repeats is given once."""
    spans = list(_sentences(text))
    starts = [text.place(start) for start, _end in spans]
    uses: list[list[_Use]] = [[] for _span in spans]
    for finding in findings:
        if finding.status != "missing" and finding.key not in ("issuer", "series", "registration_number", "isin"):
            for reading in (*finding.readings, *finding.repeats):
                if reading.value is None and finding.status == "conflict":
                    continue  # it is only shown beside a warning
                for at in range(bisect_right(starts, reading.start) - 1, bisect_left(starts, reading.end)):
                    uses[at].append(_Use(finding.key, reading))
    found: dict[str, Passage] = {}
    earlier: Topic | None = None
    for (start, end), used in zip(spans, uses, strict=True):
        sentence = text.unhidden[start:end]
        own = next((topic for topic, words in _TOPICS.items() if re.search(words, sentence)), None)
        goes_on = len(sentence) < _SHORT and re.search(
            rf"%|процент|\bпп\b|^\W*{DATE}", sentence
        )  # «Далее она равна 4%»
        topic, earlier = own or (earlier if goes_on else None), own
        if topic and _is_unread(text, topic, start, end, used):
            first = start + len(sentence) - len(sentence.lstrip())
            found.setdefault(re.sub(r"\W", "", sentence), Passage(topic, text.place(first), text.place(end)))
    return sorted(bounded([*found.values(), *_other_information(text)]), key=lambda passage: passage.start)
