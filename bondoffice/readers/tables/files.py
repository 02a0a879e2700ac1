"""Bytes from a file, and text or XML from bytes."""

import codecs
import re
import stat
from pathlib import Path
from typing import TYPE_CHECKING

from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.readers.tables import limits

if TYPE_CHECKING:
    from lxml.etree import _Element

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


def read_bytes(path: Path | str, limit: int | None = None) -> bytes:
    try:
        return _read(Path(path), limit or limits.MAX_FILE_BYTES)
    except InputError as error:
        raise error.within(path) from None


def _read(path: Path, limit: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(_("This is a folder. Choose a file in it."))
        if status.st_size <= limit:
            with path.open("rb") as file:
                # A pipe has no size, so the limit is applied to what comes out of it.
                data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limit + 1)
            if len(data) <= limit:
                return data
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(_("There is no such file. Check its name and folder.")) from None
    except PermissionError:
        raise InputError(_("The file cannot be opened. Close it in other programs and check your access.")) from None
    except (OSError, ValueError) as error:
        raise InputError(_("The file cannot be read ({cause}). Try a copy of it.", cause=error)) from None
    raise InputError(_("The file is larger than {limit} MB. Split it.", limit=limit // limits.MEGABYTE))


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


def undecodable() -> InputError:
    return InputError(_("The text is damaged or mixes encodings. Save the file again as UTF-8."))


def decode_text(data: bytes) -> str:
    """Text in UTF-8, UTF-16 or a Russian code page, without its byte-order mark. Line ends are kept."""
    try:
        return data.decode(find_encoding(data)).lstrip("\ufeff")
    except UnicodeError:
        raise undecodable() from None


def parse_xml(data: bytes) -> "_Element":
    """The root element. Entities are refused and nothing is fetched."""
    from lxml import etree

    # Files are often saved again in another encoding than they declare, so the bytes decide.
    text = decode_text(data).lstrip()
    if "<!ENTITY" in text:
        raise InputError(_("The XML declares entities, which are not read. Save it again without them."))
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(
            _("The XML is damaged at line {line}. Save or download the file again.", line=error.lineno or 1)
        ) from None
