"""Which encoding a text is in, told from its bytes."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 64 * 1024
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_UTF8_CYRILLIC = re.compile(rb"(?:[\xd0\xd1][\x80-\xbf]){3}")
_COMMON_LETTERS = "оеаинтсрвлкмдпу"


def find_encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:_SAMPLE]
    # In UTF-16 every other byte of Latin or Cyrillic text is 0 or 4.
    for name, high in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high and high.count(0) + high.count(4) > 0.7 * len(high):
            return name
    first = _NOT_ASCII.search(data)
    if first is None:
        return "utf-8"
    sample = data[first.start() : first.start() + _SAMPLE]
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample, final=len(sample) < _SAMPLE)
    except UnicodeDecodeError:
        # UTF-8 with a bad byte must be refused later, not read as a code page.
        if len(_UTF8_CYRILLIC.findall(sample)) * 18 < len(_NOT_ASCII.findall(sample)):
            return max(("cp1251", "cp866", "koi8-r"), key=lambda name: _russianness(sample.decode(name, "replace")))
    return "utf-8"


def _russianness(text: str) -> float:
    lower = text.lower()
    letters = sum(map(lower.count, _COMMON_LETTERS)) + sum(map(text.count, "«»№\u00a0–—"))
    # A wrong code page gives box-drawing signs, other Slavic letters, or a capital after a small letter.
    return letters - 2 * len(re.findall("[а-я][А-Я]|[\u2500-\u25a0\u0402-\u040f\u0452-\u045f\ufffd]", text))
