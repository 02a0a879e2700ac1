"""Identifiers as text, with what spreadsheets do to them undone where that is certain."""

import re
from collections.abc import Callable
from decimal import Decimal

from bondoffice.core.common.identifiers import bic_problem, fold_isin, inn_problem, isin_problem, kpp_problem
from bondoffice.i18n import _
from bondoffice.readers.lists.model import Finding, ValueType
from bondoffice.readers.lists.words.texts import quoted
from bondoffice.readers.tables import Cell, cell_text

_SPREADSHEET_DIGITS = 15
_EXPONENT = re.compile(r"([0-9](?:[.,][0-9]+)?)[EeЕе]\+?([0-9]{1,2})")
_LABEL = re.compile(r"^(№|инн|кпп|бик|[рк]/сч?\.?) ?:?", re.IGNORECASE)
_DECORATION = re.compile(r"""[ '"`’_-]""")
_ABSENT = re.compile(r"(не|нет|без|no|not)( \D*)?|\D*отсутств\D*|неизвест\D*|unknown|б/н|[xх]|0{1,12}", re.IGNORECASE)


def turned_into_numbers() -> Finding:
    return Finding(
        _(
            "A spreadsheet has turned these values into numbers and lost their last digits, which cannot be restored. "
            "Format the column as Text and enter them again, or ask for a new file."
        ),
        whole_column=True,
    )


def _digits(cell: Cell) -> str | Finding:
    if isinstance(cell, int | float) and abs(cell) >= 10**_SPREADSHEET_DIGITS:
        return turned_into_numbers()
    text = cell_text(cell)
    if _ABSENT.fullmatch(text):
        return ""
    text = _DECORATION.sub("", _LABEL.sub("", text))
    if found := _EXPONENT.fullmatch(text):
        kept, length = len(found[1]) - 1, int(found[2]) + 1
        if not length <= kept <= _SPREADSHEET_DIGITS:
            return turned_into_numbers()
        return f"{Decimal(found[1].replace(',', '.')).scaleb(length - 1):f}"
    if found := re.fullmatch("([0-9]+)[.,]00?", text):
        return found[1]
    if re.fullmatch(r"[0-9]{1,3}(,[0-9]{3}){2,}|[0-9]{5}(\.[0-9]+){3,}", text):
        return re.sub("[.,]", "", text)
    return text


def _checked(problem: Callable[[str], str | None]) -> ValueType:
    def parse(cell: Cell, _answer: str) -> str | Finding:
        text = _digits(cell)
        if isinstance(text, Finding) or not text or (message := problem(text)) is None:
            return text
        # No region is numbered 00, so at most one zero can be missing.
        if text.isdigit() and text[0] != "0" and problem("0" + text) is None:
            message = _("A leading zero, lost when the value was stored as a number, has been restored.")
            return Finding(message, "warning", "0" + text, whole_column=True)
        # Words are no number, and two holders with the same words in its place are not one.
        return Finding(message, "warning", text if any(map(str.isdigit, text)) else "")

    return ValueType(parse, empty="", clean=lambda text: problem(text) is None)


def _code(cell: Cell, _answer: str) -> str | Finding:
    text = cell_text(cell).lstrip("'")
    if _EXPONENT.fullmatch(text) and "+" in text:
        return turned_into_numbers()
    return text


def _isin(cell: Cell, _answer: str) -> str | Finding:
    text = fold_isin(quoted(cell))
    return Finding(message, "warning", text) if (message := isin_problem(text)) else text


INN = _checked(inn_problem)
KPP = _checked(kpp_problem)
BIC = _checked(bic_problem)
ISIN = ValueType(_isin, empty="")
# The key of an account depends on the БИК, so the kind's `check` tests it.
ACCOUNT = ValueType(
    lambda cell, _answer: _digits(cell),
    empty="",
    clean=lambda text: len(text) == 20 and text.isdigit(),
)
# An identifier with no fixed form, such as a depo account.
CODE = ValueType(_code, empty="", clean=lambda text: len(text) > 4 and text.isascii() and text.isalnum())
