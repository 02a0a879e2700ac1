"""The text of a PDF, a DOCX or a text file."""

import io
import re
import zipfile
from pathlib import Path
from typing import NamedTuple

from bondoffice.core.common.problems import InputError
from bondoffice.file_kinds import kind_of
from bondoffice.i18n import _
from bondoffice.progress import Cancelled, tracked
from bondoffice.readers.tables import decode_text, read_bytes
from bondoffice.readers.tables.limits import MEGABYTE

MAX_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_XML_BYTES = 60 * MEGABYTE
MAX_PAGES = 1500
MAX_CHARACTERS = 3_000_000
_PAGE_NUMBER = re.compile(r"\s*(стр\w*\.? )?[-– ]*\d{1,4}( из \d+)?[-– ]*\s*", re.IGNORECASE)


class Document(NamedTuple):
    name: str
    data: bytes
    text: str


def too_large() -> InputError:
    return InputError(
        _("This is far too large for an issue document. Choose the decision or the placement terms alone.")
    )


def pasted(text: str) -> Document:
    if not text.strip():
        raise InputError(_("There is no text to paste. Copy the document's text first."))
    if len(text) > MAX_CHARACTERS:
        raise too_large()
    data = text.encode(errors="replace")
    return Document(_("Pasted text") + ".txt", data, data.decode())


def read_document(path: Path) -> Document:
    data = read_bytes(path, MAX_BYTES, use="document")
    try:
        text = _text(data)
        if len(text) > MAX_CHARACTERS:
            raise too_large()
    except InputError as error:
        raise error.within(path.name) from None
    return Document(path.name, data, text)


def _text(data: bytes) -> str:
    readers = {"pdf": _pdf, "docx": _docx, "sealed": _docx}
    reader = readers.get(kind_of(io.BytesIO(data)))
    try:
        return reader(data) if reader else decode_text(data)
    except (InputError, Cancelled):
        raise
    except Exception:  # each library has its own family of errors for a broken file
        raise InputError(
            _("The file is damaged, protected by a password, or not a PDF or DOCX. Save it again, or paste its text.")
        ) from None


def _pdf(data: bytes) -> str:
    import pypdfium2

    pages, size = [], 0
    with pypdfium2.PdfDocument(data) as document:
        if len(document) > MAX_PAGES:
            raise too_large()
        for page in tracked(document, len(document), step=1):
            layer = page.get_textpage()
            lines = layer.get_text_range().splitlines()
            layer.close()
            page.close()
            edges = {0, len(lines) - 1}
            pages.append(
                "\n".join(line for at, line in enumerate(lines) if not (at in edges and _PAGE_NUMBER.fullmatch(line)))
            )
            if (size := size + len(pages[-1])) > MAX_CHARACTERS:
                raise too_large()
    if sum(len(page.strip()) for page in pages) < 20 * len(pages):
        raise InputError(
            _("This PDF is a scan with no text in it. Recognise its text first, or enter the terms by hand.")
        )
    return "\n".join(pages)


def _docx(data: bytes) -> str:
    import docx
    from docx.oxml.ns import qn

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    if (
        sum(p.file_size for p in parts) > MAX_UNPACKED_BYTES
        or sum(p.file_size for p in parts if p.filename.endswith(".xml")) > MAX_XML_BYTES
    ):
        raise too_large()
    # Walking the elements keeps tables, text boxes, formulas and accepted insertions in reading order.
    signs = {qn("w:p"): "\n", qn("w:br"): "\n", qn("w:tab"): "\t", qn("w:noBreakHyphen"): "-"}
    texts = (qn("w:t"), qn("m:t"))
    body = docx.Document(io.BytesIO(data)).element.body
    return "".join(signs.get(item.tag) or item.text or "" for item in body.iter(*signs, *texts))
