"""Russian numbers in words, in any case and gender."""

import re
from collections.abc import Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import product

from num2words import num2words

_SCALES = {"тысяч": 10**3, "миллион": 10**6, "миллиард": 10**9}
_FRACTIONS = {"десят": 10, "сот": 100, "тысячн": 1000, "десятитысячн": 10_000}
_FRACTION = re.compile(rf"(цел|{'|'.join(_FRACTIONS)})(ых|ая|ой|ую|ым)")


@cache
def lexicon() -> dict[str, int]:
    numbers = (*range(20), *range(20, 100, 10), *range(100, 1000, 100))
    forms = product(numbers, ("cardinal", "ordinal"), "ngdaip", "mfn")
    words = {num2words(n, lang="ru", to=kind, case=case, gender=gender): n for n, kind, case, gender in forms}
    words |= {
        stem + end: n
        for stem, n in _SCALES.items()
        for end in ("", "а", "и", "у", "е", "ей", "ам", "ов", "ный", "ного")
    }
    return {word.replace("ё", "е"): number for word, number in words.items()} | {"нуль": 0}


def whole_number(words: Sequence[str]) -> int | None:
    """None unless the words make one number: «двадцать четыре» does, «первого второго» does not."""
    result, group, room, scale = 0, 0, 1000, 10**12
    for word in words:
        value = lexicon().get(word)
        if value is None or value >= (scale if value >= 1000 else room):
            return None
        if value >= 1000:
            result, group, room, scale = result + (group or 1) * value, 0, 1000, value
        else:
            group, room = group + value, 100 if value >= 100 else 10 if value >= 20 else 0
    return result + group if words else None


@lru_cache(maxsize=1000)
def _nearest(word: str) -> str:
    alike = [known for known in lexicon() if known[:2] == word[:2]]  # comparing with every word is slow
    return next(iter(get_close_matches(word, alike, 1, 0.82)), word)


@lru_cache(maxsize=1000)
def number_in_words(text: str) -> Decimal | None:
    """What a bracket after digits spells out, with or without its unit."""
    if split := re.fullmatch(r"(.+?)\s(?:(\d{1,6})/(10{1,6})|с\sполовиной)([а-я\s]*)", text, re.DOTALL):
        units = number_in_words(split[1])  # «двадцать целых и 50/100», «двадцать с половиной»
        return None if units is None else units + Decimal(split[2] or 1) / Decimal(split[3] or 2)
    text = re.sub(r"\b\d{1,4}(?=\s(?:десят|сот|тысячн))", lambda digits: num2words(int(digits[0]), lang="ru"), text)
    words = [
        w for w in text.split() if not re.fullmatch(r"процент\w*|годовых|рубл\w+|штук\w*|и|00|копеек|дн\w+|день", w)
    ]
    if words and words[0] in lexicon():  # real documents misspell: «семьсот восемьдесятый»
        words = [word if word in lexicon() or _FRACTION.fullmatch(word) else _nearest(word) for word in words]
    point = next((at for at, word in enumerate(words) if re.fullmatch("цел(ых|ая|ой|ую|ым)", word)), None)
    if point is None:
        number = whole_number(words)
        return None if number is None else Decimal(number)
    whole, rest = whole_number(words[:point]), words[point + 1 :]
    part, size = (whole_number(rest[:-1]), _FRACTIONS.get(rest[-1][:-2])) if rest else (0, 1)
    return None if whole is None or part is None or size is None else whole + Decimal(part) / size
