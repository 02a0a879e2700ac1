"""Rules for puts, the record date, funding and default."""

import re
from collections.abc import Iterator
from decimal import Decimal

from bondoffice.core.terms.document_draft import Finding, Reading
from bondoffice.readers.document.patterns import (
    DAYS,
    LIST,
    NEGATED,
    NO_LATER,
    PERCENT,
    WHOLE,
    WORKING_DAYS,
    absent,
    coupons_in,
    readings,
    row_findings,
    weigh,
)
from bondoffice.readers.document.text import Text

_NO_MEETING = r"(?![^.]{0,50}собрани)"
_FUNDS_AGENT = r"эмитент (?:перечисляет|переводит)[^.]{0,90}?платежно\w+ агент"


def puts(text: Text) -> list[Finding]:
    bought = r"(?:приобрета|выкупа|приобретение осуществля|дат\w+ (?:приобретения|выкупа))[^.\d]{0,90}?"
    after = (
        r"(?: \d+ купонн| (?:следующего|очередного) купонн"
        r"| (?:с|со|после) (?:даты |дня )?(?:окончания|начала(?! (?:периода|срока) предъявл)))"
    )
    parts = [
        weigh(
            "purchase_day",
            readings(
                text,
                rf"{bought}{WHOLE}{WORKING_DAYS}{after}",
                int,
                "соглашени|раскры|не позднее|последни|в течение \\d+ раб\\w+ дн\\w+ (?:с|со|после) ",
            ),
        ),
        weigh(
            "price",
            readings(
                text,
                rf"(?:цен\w+ (?:приобретения|выкупа)|(?:приобрет|выкупа)[^.]{{0,160}}?по цене)"
                rf"[^.\d]{{0,50}}?{PERCENT}",
                Decimal,
                "соглашени|размещени|не (?:менее|более|ниже|выше)|в этом случае",
            ),
        ),
    ]
    terms = {part.key: part.value for part in parts if part.value is not None}
    if not (rows := row_findings(text, "puts", _put_rows(text, terms))):
        return [absent(text, "puts", r"приобретени\w+(?: \w+){0,4} по требованию")]
    return [*rows, *(part._replace(key=f"puts.{part.key}") for part in parts if part.readings)]


def _put_rows(text: Text, terms: dict[str, object]) -> Iterator[Reading]:
    for match in text.find(
        rf"последни\w+ {WHOLE}(?:({WORKING_DAYS})|{DAYS}) ({LIST} купон|купонного периода № ?\d+)"
        rf"|{WHOLE} последни\w+({WORKING_DAYS}) ({LIST} купон)"
    ):
        sentence = text.sentence(match)
        if re.search("приобре|выкуп|оферт|предъявлени", sentence) and not NEGATED.search(sentence):
            window = {"window_days": int(match[1] or match[4])} if match[2] or match[5] else {}
            for number in coupons_in(match[3] or match[6], None):
                yield text.reading({"coupon": number} | window | terms, *match.span())


def record_days(text: Text) -> Finding:
    # The key rate and a meeting's list of voters are also taken «по состоянию на» some day before.
    others = r"ключев|ставк|курс|собрани|голосова"
    counted = [
        *readings(
            text,
            rf"дня[^.\d]{{0,50}}?предшествующ\w+ {WHOLE} рабочему дню{_NO_MEETING}",
            lambda days: int(days) + 1,
            others,
            110,
        ),
        *readings(
            text,
            rf"(?:по состоянию на|дат\w+ фиксации|фиксируется)[^.\d]{{0,70}}?"
            rf"{WHOLE}{WORKING_DAYS},? (?:до|предшеств){_NO_MEETING}",
            int,
            rf"дня[^.]{{0,60}}предшествующ\w+ \d|{others}",
            110,
        ),
    ]
    eve = r"(?:операционного|рабочего) дня(?: \w+){0,2},? предшествующего дате(?! начала| размещ)"
    usual = (
        m
        for m in text.find(eve)
        if re.search("конец|состоянию", text.before(m, 30)) and not re.search(others, text.sentence(m, 110))
    )
    return weigh("record_days", counted, (text.reading(1, *match.span()) for match in usual))


def funding_days(text: Text) -> Iterator[Finding]:
    ahead = rf"{NO_LATER}(?:за |во? )?{WHOLE}{WORKING_DAYS} до"
    if (
        found := weigh(
            "funding_days",
            [
                *readings(text, rf"{ahead}[^.]{{0,110}}?{_FUNDS_AGENT}"),
                *readings(text, rf"{_FUNDS_AGENT}[^.]{{0,40}}?{ahead}"),
            ],
        )
    ).readings:
        yield found


def pays_to(text: Text) -> Iterator[Finding]:
    """Only an agent is stated: the depository is the default."""
    said = (
        text.reading("paying-agent", *match.span())
        for match in text.find(_FUNDS_AGENT)
        if not re.search("если|в случае|указыва", text.sentence(match, 200))
    )
    if (found := weigh("pays_to", said)).readings:
        yield found


def default(text: Text) -> Iterator[Finding]:
    found: dict[str, list[Reading]] = {"coupon_days": [], "principal_days": [], "unit": []}
    limit = rf"(?:более|свыше|превыша\w+)(?:,? чем)?(?: на)? {WHOLE}(?:({WORKING_DAYS})|{DAYS})"
    for first in text.find(rf"(?:просро[чк]|задержк)[^.;]{{0,260}}?{limit}"):
        if not re.search("дефолт|существенн", text.reduced[max(0, first.start() - 900) : first.end() + 120]):
            continue
        # «Просрочка по купону более 7 дней, а по номиналу более 30» says «просрочка» once.
        second = re.compile(rf"(?:(?!просро|задержк)[^.]){{0,160}}?{limit}").match(text.reduced, first.end())
        for match in filter(None, (first, second)):
            if re.search(
                r"\bины[мх]|други|кредит|займ|приобрет|поручител|раскры|отчетн",
                text.before(first, 40) + first[0] + match[0],
            ):
                continue
            about = re.sub(r"процент\w* от номинал|доход\w* при погашени", "купон", match[0])
            for key, words in (
                ("coupon_days", "купон|процент|доход"),
                ("principal_days", "номинал|основн|погашени(?!\\w купон)"),
            ):
                if re.search(words, about):
                    found[key] += [text.reading(int(n), *match.span()) for n in text.numbers(match)]
                    found["unit"].append(text.reading("working" if match[2] else "calendar", *match.span()))
    return (weigh(f"default.{key}", items) for key, items in found.items())
