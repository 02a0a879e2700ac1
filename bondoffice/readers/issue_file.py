"""The issue file: one issue's terms as TOML."""

import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

import tomli_w

from bondoffice.core.common.decoding import Plain, encode
from bondoffice.core.common.problems import InputError, refusal
from bondoffice.core.terms.issue_terms import FORMAT, Terms
from bondoffice.core.terms.validation import terms_from
from bondoffice.i18n import _
from bondoffice.readers.tables import decode_text, read_bytes

MAX_BYTES = 1024 * 1024
_BEFORE_VALUE = re.compile(r"^[^\S\n]*\w+[^\S\n]*=[^\S\n]*", re.MULTILINE)


def read_issue(path: Path | str) -> Terms:
    """Checked terms from an issue file, or InputError naming the file and the key."""
    data = read_bytes(Path(path), MAX_BYTES, use="issue")
    try:
        return terms_from(parse_issue(decode_text(data)))
    except InputError as error:
        raise error.within(path) from None


def parse_issue(text: str) -> Plain:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Text copied from a page or a letter has no-break spaces, which TOML refuses and nobody can see.
    text = _BEFORE_VALUE.sub(lambda found: found[0].replace("\u00a0", " "), text)
    try:
        data = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(_("This is not valid TOML: {error}. Correct that line.", error=error)) from None
    version = data.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise refusal(_("Write format = {format}.", format=FORMAT), "format")
    if version > FORMAT:
        raise refusal(_("Format {format} needs a newer BondOffice. Update the program.", format=version), "format")
    return data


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
