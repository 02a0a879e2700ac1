"""Values that are words: names, yes or no, one of a few wordings."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from bondoffice.i18n import N_, _
from bondoffice.readers.lists.model import Finding, ValueType
from bondoffice.readers.tables import Cell, cell_text

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_GUARDED = re.compile(r'="(.*)"', re.DOTALL)  # how exports keep Excel from making a number of text
_WORD = re.compile(r"[^\W_]+")
_LOOK_ALIKES = str.maketrans("abcehkmoptxy", "авсенкмортху")
_MIXED = re.compile("[a-z][а-я]|[а-я][a-z]")
_ERRORS = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|Н/Д|ССЫЛКА!|ЗНАЧ!|ИМЯ\?|ДЕЛ/0!|ЧИСЛО!|#{2,})")
_BLANKS = frozenset(
    ("-", "--", "–", "—", "н/д", "n/a", "null", "none", "нет данных", "не указан", "не указано", "не применимо")
)


def trim(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = " ".join(_INVISIBLE.sub("", cell.replace("_x000D_", " ")).split())
    if guarded := _GUARDED.fullmatch(text):
        text = guarded[1].strip()
    return "" if text.casefold() in _BLANKS else unicodedata.normalize("NFC", text)


def words(text: str) -> list[str]:
    """For comparing wordings: no case, punctuation, ё, or Latin letters typed inside a Russian word."""
    found = _WORD.findall(unicodedata.normalize("NFC", text).casefold().replace("ё", "е").replace("\u00ad", ""))
    return [word.translate(_LOOK_ALIKES) if _MIXED.search(word) else word for word in found]


def quoted(cell: Cell) -> str:
    """A cell for a message."""
    text = cell_text(cell)
    return text if len(text) <= 60 else text[:59] + "…"


def in_quotes(cell: Cell) -> str:
    return _("“{text}”", text=quoted(cell))


def _text(cell: Cell, _answer: str) -> str | Finding:
    text = cell_text(cell)
    if _ERRORS.fullmatch(text):
        return Finding(_("The cell holds the spreadsheet error {value}. Enter the value itself.", value=text))
    if "\ufffd" in text or "???" in text:
        message = _("Letters in “{value}” were lost when the file was saved. Retype it.", value=quoted(text))
        return Finding(message, "warning", text)
    return text


_NEEDS_CARE = re.compile("[#=?_\u0300-\u036f\ufffd]")


def _is_clean(text: str) -> bool:
    is_trimmed = len(text) > 10 and text[0] != " " != text[-1] and "  " not in text
    return is_trimmed and text.isprintable() and not _NEEDS_CARE.search(text)


TEXT = ValueType(_text, empty="", clean=_is_clean)


def one_of(titles: Mapping[Any, str], wordings: Mapping[Any, str], empty: Any = None) -> ValueType:
    """A value out of a few. `titles` are marked with N_; `wordings` gives others for each value, as `this|that`."""
    known = {"".join(words(text)) or text: value for value, texts in wordings.items() for text in texts.split("|")}

    def suggestions() -> list[str]:
        return [_(title) for title in titles.values()]

    def parse(cell: Cell, _answer: str) -> Any:
        text = "".join(words(cell_text(cell))) or cell_text(cell)
        for value, title in titles.items():
            if text in ("".join(words(title)), "".join(words(_(title)))):
                return value
        if text in known:
            return known[text]
        if cell == "+" and True in titles:
            return True
        options = ", ".join(suggestions())
        return Finding(_("“{value}” is not understood. Write one of: {options}.", value=quoted(cell), options=options))

    return ValueType(parse, lambda value: _(titles[value]), empty, suggestions=suggestions)


YES_NO = one_of(
    {True: N_("Yes"), False: N_("No")},
    {
        True: "да|д|y|true|истина|1|есть|v|✓|✔|является|применяется|имеется",
        False: "нет|н|n|false|ложь|0|не является|отсутствует|не применяется|не имеется",
    },
)


def yes_or_no(text: str) -> bool | None:
    value = YES_NO.parse(text, "")
    return value if isinstance(value, bool) else None
