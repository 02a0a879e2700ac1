"""Rules for paying the face early: part repayments and calls."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import chain
from typing import Any

from bondoffice.core.terms.document_draft import Finding, Reading
from bondoffice.core.terms.validation import MAX_PERIODS
from bondoffice.readers.document.files import too_large
from bondoffice.readers.document.patterns import (
    DATE,
    DAYS,
    EXCEPT,
    FROM_START,
    LIST,
    NEGATED,
    NO_LATER,
    NUMBER,
    PERCENT,
    ROUBLES,
    WHOLE,
    absent,
    coupons_in,
    day_of,
    row_findings,
    weigh,
)
from bondoffice.readers.document.tables import TABLE_HEAD, coupon_table, repayment_table
from bondoffice.readers.document.text import MAX_MENTIONS, Text, bounded

_WHEN = (
    rf"(?:окончани\w+|выплат\w+|конце|вместе с|одновременно с)"
    r"(?:(?: купонного)? (?:дохода|купона) (?:за|по)| каждого из| с)? "
    rf"(?P<coupons>{LIST} купон|купон\w*(?: период\w*)? (?:№ ?|с )?{LIST})"
    rf"|(?<![\d,/])(?P<day>\d{{1,5}}) день(?: {FROM_START}|(?= -| \d|,|:))|(?P<date>{DATE})"
)
# A right or a limit is no schedule, and a share of what is left is not the issue file's share of the initial face.
_NOT_A_SCHEDULE = re.compile(
    r"приобрет|требован|ставк|годовых|преми|цен[аеы] |в общей сложности|суммарно|в совокупности"
    r"|вправе|мо(?:жет|гут)\b|не (?:более|менее)|после (?:\w+ ){0,2}погашени|остат\w+ (?:\w+ ){0,3}составит"
    r"|(?:%|процент\w*) (?:от )?(?:непогашенн|остаточн|оставш)"
)
_CALL = r"досрочн\w+ пога[шс]|пога[шс]\w+(?: \w+){0,3} досрочно|колл|call"


def moments_in(text: Text, start: int, end: int, ends: list[int], begins: date | None) -> list[list[dict[str, Any]]]:
    """For each mention of when, its coupons; or its date, if that is no period's end."""
    found: list[list[dict[str, Any]]] = []
    for match in text.find(_WHEN, start, end)[:MAX_PERIODS]:
        if match["coupons"]:
            found.append([{"coupon": number} for number in coupons_in(match["coupons"], None)])
        elif not re.search(
            r"(?:\b(?:от|до|после|ранее|позднее)|(?:принят|утвержден)\w*) $|№.{0,4}$", text.before(match, 16)
        ):
            on = day_of(match["date"]) if match["date"] else begins and begins + timedelta(int(match["day"]))
            day = int(match["day"]) if match["day"] else on and begins and (on - begins).days
            found.append([{"coupon": ends.index(day) + 1} if isinstance(day, int) and day in ends else {"date": on}])
    # «В 364-й день (в дату окончания 4-го периода)» is one moment.
    return [moment for at, moment in enumerate(found) if at == 0 or moment != found[at - 1]]


def _tabled_parts(text: Text) -> Iterator[Reading]:
    yield from repayment_table(text)
    for numbers, share in coupon_table(text, "погаш|амортиз", "остат|непогаш|ставк"):
        if 0 < share.value < 100:
            yield from (share._replace(value={"coupon": number, "percent": share.value}) for number in numbers)


def _stated_parts(text: Text, start: int, end: int, ends: list[int], begins: date | None) -> Iterator[Reading]:
    """Those of one sentence, if each share in it has its own moment."""
    for rest in text.find(r",? после чего", start, end)[:1]:
        end = rest.start()  # it goes on to say what is left
    sentence = text.reduced[start:end]
    if NEGATED.search(sentence) or _NOT_A_SCHEDULE.search(sentence) or not re.search("номинал|амортиз|част", sentence):
        return
    shares = [("percent", m) for m in text.find(PERCENT, start, end)] or [
        ("amount", m) for m in text.find(NUMBER + ROUBLES, start, end)
    ]
    moments = moments_in(text, start, end, ends, begins)
    partial = re.search("част|амортиз", sentence)
    if len(shares) == 1:
        moments = [[moment for group in moments for moment in group]]
    elif len(moments) == 1 and "соответственно" in sentence:
        moments = [[moment] for moment in moments[0]]
    for (name, match), group in zip(shares, moments, strict=True) if len(shares) == len(moments) else ():
        size = text.numbers(match)[0]
        if size < 100 if name == "percent" else partial:
            yield from (text.reading(moment | {name: size}, start + 1, end) for moment in group if "coupon" in moment)


def amortisations(text: Text, ends: list[int], begins: date | None) -> list[Finding]:
    tabled = bounded(_tabled_parts(text))
    tables = {text.bounds(head.start()) for head in text.find(TABLE_HEAD)} if tabled else set()
    sentences = (span for span in text.sentences(r"пога[шс]|амортиз") if span not in tables)
    stated = (row for start, end in sentences for row in _stated_parts(text, start, end, ends, begins))
    return row_findings(text, "amortisations", chain(tabled, stated)) or [
        absent(text, "amortisations", r"амортизаци|частичн\w+ (?:досрочн\w+ )?погашени", "частичн|амортиз")
    ]


def calls(text: Text, ends: list[int], begins: date | None) -> list[Finding]:
    ahead = rf"{NO_LATER}за {WHOLE}{DAYS} до (?:(?:даты|дня) )?(?:осуществления )?(?:так\w+ |эт\w+ |соответствующ\w+ )?"
    notices = (
        match
        for match in text.find(rf"{ahead}(досрочного погашения|даты|дня)")
        if (match[2].startswith("досрочн") or re.search(_CALL, text.sentence(match, 200)))
        and not re.search("частичн|приобрет|ставк|размещени", text.before(match, 90))
    )
    notice = weigh("notice_days", (text.reading(int(n), *m.span()) for m in notices for n in text.numbers(m)))
    rows: list[Reading] = []
    for start, end in text.sentences(_CALL):
        sentence = text.reduced[start:end]
        ours = re.search(
            r"усмотрени|эмитент\w* (?:вправе|имеет право|может)|прав\w+ эмитента|решению эмитента|колл|call", sentence
        )
        if ours and not (
            NEGATED.search(sentence)
            or re.search(r"(?<!\()частичн|части номинал\w+ стоимости в размере|требован|амортиз", sentence)
        ):
            extra = {"notice_days": notice.value} if notice.value else {}
            until = next((match.start() for match in text.find(EXCEPT, start, end)), end)
            moments = (moment for group in moments_in(text, start, until, ends, begins) for moment in group)
            rows += [text.reading(moment | extra, start + 1, end) for moment in moments if all(moment.values())]
            if len(rows) > MAX_MENTIONS:
                raise too_large()
    ruled_out = (
        r"досрочно\w+ погашени\w+(?: \w+){0,2} по усмотрению"
        r"|возможность досрочного погашения(?: \w*облигаций| \w+ облигаций)?(?= не)"
    )
    found = row_findings(text, "calls", rows)
    if found and notice.readings:
        found.append(notice._replace(key="calls.notice_days"))
    return found or [
        absent(text, "calls", ruled_out, r"досрочного(?: \([^.]{0,30}\))? погашения[^.]{0,40}?по усмотрению")
    ]
