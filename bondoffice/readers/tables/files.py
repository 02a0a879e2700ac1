"""Bytes from a file, and text or XML from bytes."""

import io
import stat
from pathlib import Path
from typing import TYPE_CHECKING

from bondoffice.core.common.encodings import find_encoding
from bondoffice.core.common.problems import InputError
from bondoffice.file_kinds import kind_of
from bondoffice.file_uses import FileUse, require_kind
from bondoffice.i18n import _
from bondoffice.readers.tables import limits

if TYPE_CHECKING:
    from lxml.etree import _Element


def read_bytes(path: Path | str, limit: int | None = None, use: FileUse | None = None) -> bytes:
    """With a `use`, a file that belongs elsewhere is refused as such, whatever its size."""
    try:
        return _read(Path(path), limit or limits.MAX_FILE_BYTES, use)
    except InputError as error:
        raise error.within(path) from None


def _read(path: Path, limit: int, use: FileUse | None) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(_("This is a folder. Choose a file in it."))
        with path.open("rb") as opened:
            # A pipe has no size and cannot be read twice, so the checks are applied to what comes out of it.
            file = opened if stat.S_ISREG(status.st_mode) else io.BytesIO(opened.read(limit + 1))
            if use:
                require_kind(kind_of(file), use)
            if file.seek(0, io.SEEK_END) <= limit:
                file.seek(0)
                return file.read()
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(_("There is no such file. Check its name and folder.")) from None
    except PermissionError:
        raise InputError(_("The file cannot be opened. Close it in other programs and check your access.")) from None
    except (OSError, ValueError) as error:
        raise InputError(_("The file cannot be read ({cause}). Try a copy of it.", cause=error)) from None
    raise InputError(_("The file is larger than {limit} MB. Split it.", limit=limit // limits.MEGABYTE))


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
