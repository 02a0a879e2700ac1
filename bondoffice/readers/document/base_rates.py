"""Rules for what a floating coupon follows, the key rate or RUONIA, and for the day on which that is taken."""

import re
from collections.abc import Iterator

from bondoffice.core.common.decoding import Plain
from bondoffice.core.terms.coupon_rules import Observe
from bondoffice.core.terms.document_draft import Reading
from bondoffice.readers.document.patterns import OTHER_INDEX, PENALTY, WHOLE
from bondoffice.readers.document.text import Text

KEY_RATE = r"ключев\w+ ставк"
RUONIA = r"(?:ruonia|руониа)"
BASE = rf"(?:{KEY_RATE}|{RUONIA})"
SYMBOL = r"\b(?:кс|[kкr]|kr|cr|key)(?:_?\(?[a-z]{1,3}\)?)?"
_BACK = rf"{WHOLE} (рабоч\w+ |календарн\w+ )?(?:день|дн\w+),? (?:предшествующ\w+|до|перед) (?=([^.]{{0,50}}))"
_STANDS_IN = r"отсутств|недоступ|не (?:о?публик|рассчит)|прекращ"
# No rule reads these, and the nearest formula would be a wrong one.
_OTHER_FORMULA = (
    rf"средн\w+(?: \w+){{0,3}} {KEY_RATE}|{BASE}[^.]{{0,200}}?(?:умноженн|\bделенн\w+ на \d\b)"
    rf"|\d,\d{{1,4}} ?× ?(?:{SYMBOL}\b|{RUONIA})|(?:{SYMBOL}|{RUONIA}) ?× ?\d,\d"
    rf"|(?:\d,\d{{1,4}} от|\d ?%(?: от)?) (?:значения |величины |ставки )?(?:ключевой ставки|{RUONIA})"
)
_TERM = (
    rf"{RUONIA}(?: (?:на срок|сроком(?: на)?|со сроком|на) (\d+) мес| ?(\d+) ?[mм]\b)"
    rf"|(\d+)[ -]?месячн\w+(?: \w+){{0,2}} {RUONIA}"
)
_WINDOW = rf"за (?:последни\w+ |предыдущи\w+ |период )?{WHOLE} (?:календарн\w+ )?(?:(мес)\w+|день|дн\w+)"


def _observed(counted_from: str) -> Observe | None:
    """None if the lag runs from a day that no formula knows, such as the payment date."""
    if re.match(r"(?:дат\w+|дн\w+) начала размещ", counted_from):
        return None
    if re.search(r"^.{0,16}начал|^1 дн|окончани\w+ (?:предыдущ|предшеств|\(?[ij] ?- ?1)", counted_from):
        return "start"
    return None if re.search("окончани|выплат|определени|установлени|погашени", counted_from[:22]) else "daily"


def _unit(word: str | None) -> str:
    return "working" if (word or "").startswith("раб") else "calendar"


def _is_the_base(text: Text, match: re.Match[str]) -> bool:
    """The key rate also sets penalties, and stands in for another index that is no longer published."""
    return not re.search(rf"{PENALTY}|{OTHER_INDEX}|{_STANDS_IN}", text.before(match, 160))


def _key_rate(text: Text) -> Iterator[Reading]:
    for match in text.find(rf"{KEY_RATE}[^.\d]{{0,130}}?{_BACK}"):
        between = match[0][: match.start(1) - match.start()]
        observed = _observed(match[3])
        if observed and _is_the_base(text, match) and not re.search("отсутств|просроч|раскры|не позднее", between):
            kind = "key-rate-daily" if observed == "daily" else "key-rate-at-start"
            for lag in text.numbers(match):
                yield text.reading(
                    {"kind": kind, "lag": int(lag), "lag_unit": _unit(match[2])}, match.start(), match.end(3)
                )
    for match in text.find(rf"{KEY_RATE}[^.\d]{{0,70}}?(?:на|в) (?:дату начала|1 день)(?: [\w-]+){{0,2}} купонного"):
        if _is_the_base(text, match):
            yield text.reading({"kind": "key-rate-at-start", "lag": 0, "lag_unit": "calendar"}, *match.span())


def _ruonia_series(sentence: str) -> str | None:
    """None for a term whose series the book does not have."""
    if term := re.search(_TERM, sentence):
        return {"1": "ruonia-1m", "6": "ruonia-6m"}.get(term[1] or term[2] or term[3])
    if re.search(r"\bсрочн", sentence):
        return None
    return "ruonia-index" if re.search(rf"индекс\w* {RUONIA}|{RUONIA}[ -]index", sentence) else "ruonia"


def _ruonia_fixing(sentence: str, series: str) -> Plain | None:
    """How the series is observed, if the sentence says all of it."""
    lags = list(re.finditer(_BACK, sentence))
    window = re.search(_WINDOW, sentence) if "средн" in sentence else None
    lags = [lag for lag in lags if not (window and lag.start() == window.start(1))]
    if len({(lag[1], _unit(lag[2])) for lag in lags}) != 1:
        return None
    back = {"lag": int(lags[0][1]), "lag_unit": _unit(lags[0][2])}
    observed = _observed(lags[0][3])
    if series == "ruonia-index":
        return {"observe": "compound"} | back
    if window:
        size = {"window_months" if window[2] else "window_days": int(window[1])}
        return {"observe": "start"} | back | size if observed == "start" else None
    if "средн" in sentence:
        return {"observe": "average"} | back if observed == "daily" else None
    return {"observe": observed} | back if observed else None


def _ruonia_sentences(text: Text) -> Iterator[tuple[str, int, int]]:
    for start, end in text.sentences(RUONIA):
        sentence = text.reduced[start:end]
        lead = re.split(RUONIA, sentence)[0]
        if not re.search(rf"{PENALTY}|{_STANDS_IN}|если|в случае", lead) and not re.search(_STANDS_IN, sentence):
            yield sentence, start + 1, end


def _ruonia(text: Text) -> Iterator[Reading]:
    for sentence, start, end in _ruonia_sentences(text):
        if (series := _ruonia_series(sentence)) and (fixing := _ruonia_fixing(sentence, series)):
            places = re.search(rf"{RUONIA}[^+%]*?(?:округл\w+|с точностью) до {WHOLE} знак", sentence)
            if places and series != "ruonia-index":
                fixing["index_places"] = int(places[1])
            yield text.reading({"kind": "floating", "index": series} | fixing, start, end)


def is_readable(text: Text) -> bool:
    return not text.find(_OTHER_FORMULA)


def with_lag(text: Text) -> list[Reading]:
    return [*_key_rate(text), *_ruonia(text)]


def without_lag(text: Text) -> Iterator[Reading]:
    """Each leaves out a required key, so the issue file is refused until the fixing day is supplied."""
    for sentence, start, end in _ruonia_sentences(text):
        if series := _ruonia_series(sentence):
            yield text.reading({"kind": "floating", "index": series}, start, end)
    for match in text.find(KEY_RATE):
        sentence = text.sentence(match)
        if _is_the_base(text, match) and not re.search(rf"{PENALTY}|если|в случае|справочн", sentence):
            daily = re.search(r"кажд\w+ (?:календарн\w+ )?(?:день|дату)|ежедневн", sentence)
            start, end = text.bounds(match.start())
            yield text.reading({"kind": "key-rate-daily" if daily else "key-rate-at-start"}, start + 1, end)
