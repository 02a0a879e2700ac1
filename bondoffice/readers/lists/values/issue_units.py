"""The units that a heading or a cell of a spreadsheet of issues gives, and what a formula says beside its rate."""

import re
from collections.abc import Callable

from bondoffice.i18n import _
from bondoffice.readers.lists.model import UNREAD, Finding, Pieces, Splitter
from bondoffice.readers.lists.words.headings import mentions, other_words

_CURRENCIES = {
    code: re.compile(rf"(?<![a-zа-я])(?:{signs})(?![a-zа-я])\.?", re.IGNORECASE)
    for code, signs in {
        "RUB": r"rub|rur|руб\w*|₽",
        "CNY": r"cny|rmb|юан\w*|yuan|¥",
        "USD": r"usd|долл\w*\.?(?: сша)?|dollars?|\$",
        "EUR": r"eur|euros?|евро|€",
        "CHF": r"chf|франк\w*",
    }.items()
}
_MULTIPLES = "тыс* млн млрд thousand* million* mln"
_NOT_A_YEAR = "мес* квартал* период полугод* день month* quarter* period"
# Any other word may narrow a column: «первого», «до оферты», «текущая», «бел. руб.»
_PLAIN_WORDS = """номинал* стоимост* одной одну начальн* первоначальн* облигац* бумаг* выпуск* количеств* кол во число
    всего объем размещен* купон* период* выплат* длительност* продолжительност* дн* день суток календарн* кал к д мес*
    ставк* процент* годов* размер формула лаг сдвиг т t спред спрэд маржа надбавка премия п пп юан* долл* сша евро rur
    cny usd eur chf face nominal par value quantity qty coupon* period* length days months a rate interest annual year p
    lag lookback calendar spread margin бп б bp bps"""
_LENGTH = re.compile(r"(\d{1,4}) ?(?:(мес|month)|(дн|день|сут|day))?[^\W\d]*\.?", re.IGNORECASE)
_MOST_MONTHS = 12
_PERCENT = r"(\d{1,3}(?:[.,]\d{1,4})? ?%)"
_BESIDE_A_FORMULA = {
    "lag": re.compile(r"[ ,;]*\(?(?:\b[tт] ?[-–−] ?|лаг )(\d{1,3}(?: ?(?:раб|кал|дн)[\w.]*)*)\)?", re.IGNORECASE),
    "cap": re.compile(rf"[ ,;]*(?:но |и )?не (?:более|выше) {_PERCENT}", re.IGNORECASE),
    "floor": re.compile(rf"[ ,;]*(?:но |и )?не (?:менее|ниже) {_PERCENT}", re.IGNORECASE),
}


def _split_face(text: str, heading: str) -> Pieces:
    for said in (text, heading):
        for code, sign in _CURRENCIES.items():
            if sign.search(said):
                return {"face": sign.sub("", text).strip(), "currency": code}
    return {"face": text}


def _split_period(text: str, heading: str) -> Pieces:
    found = _LENGTH.fullmatch(text)
    if not found:
        return {"days": text}
    if found[2]:
        return {"months": found[1]}
    if found[3] or int(found[1]) > _MOST_MONTHS or mentions(heading, "дн* суток day*"):
        return {"days": text}
    return {UNREAD: text}  # it may be months, or payments a year


def _split_months(text: str, _heading: str) -> Pieces:
    found = _LENGTH.fullmatch(text)
    return {"days": found[1]} if found and found[3] else {"months": text}


def _split_rate(text: str, _heading: str) -> Pieces:
    pieces = {}
    if text[:1].isalpha():
        for key, pattern in _BESIDE_A_FORMULA.items():
            if found := pattern.search(text):
                pieces[key], text = found[1], pattern.sub("", text, count=1)
    return pieces | {"rate": text}


def _says_more(heading: str) -> Finding | None:
    if other := other_words(heading, _PLAIN_WORDS):
        message = _("“{words}” in the heading is not understood. The column is read as it stands, for the whole issue.")
        return Finding(message.format(words=" ".join(other)), "warning")
    return None


def in_units(words: str = "", *, of_the_issue: bool = True) -> Callable[[str], Finding | None]:
    """A heading with one of these words, or in thousands, is of another quantity."""

    def caution(heading: str) -> Finding | None:
        if mentions(heading, f"{_MULTIPLES} {words}"):
            return Finding(_("The heading gives another unit. Write the plain figures, and correct the heading."))
        return _says_more(heading) if of_the_issue else None

    return caution


def per_cent_a_year(heading: str) -> Finding | None:
    if mentions(heading, f"{_NOT_A_YEAR} сумм* amount") or any(sign.search(heading) for sign in _CURRENCIES.values()):
        return Finding(
            _("The heading does not speak of per cent a year. Give the yearly rate, and correct the heading.")
        )
    if not mentions(heading, "ставк* pct годовых формула rate"):
        return Finding(_("It is read as per cent a year, not as a sum. Check that this is right."), "warning")
    return _says_more(heading)


def _split_spread(text: str, heading: str) -> Pieces:
    in_basis_points = mentions(heading, "бп б bp bps") and text[-1:].isdigit()
    return {"spread": f"{text} bp" if in_basis_points else text}


SPREAD = Splitter(_split_spread)
FACE, PERIOD, MONTHS, RATE = map(Splitter, (_split_face, _split_period, _split_months, _split_rate))
