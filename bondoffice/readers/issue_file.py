"""The issue file: one issue's terms as TOML."""

import re
import tomllib
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

import tomli_w

from bondoffice.core.common.decoding import Plain, encode, recall
from bondoffice.core.common.problems import InputError, Problem, refusal
from bondoffice.core.terms.issue_terms import FORMAT, Terms
from bondoffice.core.terms.validation import terms_from
from bondoffice.i18n import N_, _
from bondoffice.readers.tables import decode_text, read_bytes

MAX_BYTES = 1024 * 1024
_BEFORE_VALUE = re.compile(r"^[^\S\n]*\w+[^\S\n]*=[^\S\n]*", re.MULTILINE)
_WHERE = re.compile(r"\(at line (\d+), column (\d+)\)$")
# By how tomllib's message begins.
_FAULTS = {
    ("Cannot overwrite", "Cannot declare", "Cannot redefine", "Cannot mutate", "Duplicate"): N_(
        "This key or section is given twice. Keep one; a section that repeats is written as [[coupons]]."
    ),
    ("Illegal character", "Unterminated", "Found invalid character", 'Expected "\'"'): N_(
        "A text is not closed, or has a control character. Keep it on one line, between straight quotation marks."
    ),
    ("Unescaped", "Invalid hex", "Escaped"): N_("A text has a backslash. Write it twice."),
    ("Invalid date",): N_("Enter a date that exists, such as 2024-11-29."),
    ("Invalid value", "Expected newline"): N_(
        'The value cannot be read. Write a number as 18.5, a date as 2024-11-29, and a text as "text".'
    ),
    ("Unclosed", "Expected ']"): N_("A bracket is not closed, or a comma is missing. Add it."),
}


def read_issue(path: Path | str) -> Terms:
    """Checked terms from an issue file, or InputError naming the file and the key."""
    return _read(path, terms_from)


def read_for_editing(path: Path) -> Terms:
    """A file as the program saves it opens even if a term is past a limit, which the editor shows beside its field."""
    return _read(path, lambda data: _as_saved(data) or terms_from(data))


def _as_saved(data: Plain) -> Terms | None:
    with suppress(InputError, TypeError, ArithmeticError):
        if _exact(encode(terms := recall(Terms, data))) == data:
            return terms
    return None


def _read(path: Path | str, to_terms: Callable[[Plain], Terms]) -> Terms:
    data = read_bytes(Path(path), MAX_BYTES, use="issue")
    try:
        return to_terms(parse_issue(decode_text(data)))
    except InputError as error:
        raise error.within(path) from None


def parse_issue(text: str) -> Plain:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Text copied from a page or a letter has no-break spaces, which TOML refuses and nobody can see.
    text = _BEFORE_VALUE.sub(lambda found: found[0].replace("\u00a0", " "), text)
    try:
        data = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(_syntax_fault(str(error), text)) from None
    version = data.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise refusal(_("Write format = {format}.", format=FORMAT), "format")
    if version > FORMAT:
        raise refusal(_("Format {format} needs a newer BondOffice. Update the program.", format=version), "format")
    return data


def _syntax_fault(said: str, text: str) -> Problem:
    other = N_("This line cannot be read. Write it as key = value, with the key in Latin letters, or begin it with #.")
    message = next((message for starts, message in _FAULTS.items() if said.startswith(starts)), other)
    if found := _WHERE.search(said):
        line = text.split("\n")[int(found[1]) - 1].strip()
        shown = "".join(filter(str.isprintable, line[:60]))
        place = _("Line {line}, position {column} ({text})", line=found[1], column=found[2], text=shown)
        return Problem(_(message), place=place)
    if said.endswith("(at end of document)"):
        return Problem(_(message), place=_("Line {line}", line=text.rstrip().count("\n") + 1))
    return Problem(_("A number is too long, or brackets are nested too deep. Shorten it."))


def issue_text(terms: Terms) -> str:
    return toml_text({"format": FORMAT} | encode(terms))


def toml_text(data: Plain) -> str:
    return tomli_w.dumps(_exact(data))


def _exact(data: Any) -> Any:
    # Decimals go out as strings: other TOML readers would turn a number into a float.
    if isinstance(data, dict):
        return {key: _exact(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_exact(value) for value in data]
    return f"{data:f}" if isinstance(data, Decimal) else data
