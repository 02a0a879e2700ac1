"""Excel 97–2003 workbooks: the survey that `workbooks` describes, for the binary format."""

import io
import struct
from collections.abc import Iterator

import olefile

from bondoffice.readers.tables import limits
from bondoffice.readers.tables.sheet import Sheet
from bondoffice.readers.tables.workbooks import Marks, is_percent_format, read_surveyed

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")

_EOF, _PASSWORD, _SHEET, _FORMAT, _STYLE, _SIZE, _STRINGS = 0xA, 0x2F, 0x85, 0x41E, 0xE0, 0x200, 0xFC
_NUMBER_RUN, _BOOL_OR_ERROR = 0xBD, 0x205
_CELLS = {0x6, 0xD6, 0xFD, 0x203, 0x204, 0x27E, _NUMBER_RUN, _BOOL_OR_ERROR}
_MAX_ROWS, _MAX_COLUMNS = 65536, 256


def read_old_excel(data: bytes) -> tuple[Sheet, ...]:
    stream = _workbook_stream(data)
    formats, styles, starts = {9, 10}, [], {}
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:
            raise limits.locked()
        if kind == _FORMAT and is_percent_format(body[5:].replace(b"\0", b"").decode("latin-1")):
            formats.add(struct.unpack_from("<H", body)[0])
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<H", body, 2)[0])
        elif kind == _STRINGS and struct.unpack_from("<I", body, 4)[0] > len(stream):
            raise limits.damaged()
        elif kind == _SHEET:
            name = body[8:].decode("utf-16-le" if body[7] == 1 else "latin-1", "replace")
            starts[struct.unpack_from("<I", body)[0]] = name
    percents = {index for index, number in enumerate(styles) if number in formats}
    return read_surveyed(data, {name: _survey(stream, start, percents) for start, name in starts.items()})


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _EOF:
            return
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _survey(stream: bytes, start: int, percents: set[int]) -> Marks:
    marks: Marks = {}
    height = width = filled = 0
    for kind, body in _records(stream, start):
        if kind == _SIZE:
            top, bottom, left, right = struct.unpack_from("<IIHH" if len(body) == 14 else "<HHHH", body)
            if (
                bottom > _MAX_ROWS
                or right > _MAX_COLUMNS + 1
                or (bottom and right and (top >= bottom or left >= right))
            ):
                raise limits.damaged()
        elif kind in _CELLS:
            row, first = struct.unpack_from("<HH", body)
            offsets = range(4, len(body) - 2, 6) if kind == _NUMBER_RUN else range(4, 5)
            for column, offset in enumerate(offsets, first):
                if percents and struct.unpack_from("<H", body, offset)[0] in percents:
                    marks[row, column] = "%"
            if kind == _BOOL_OR_ERROR and body[7]:
                marks[row, first] = "#N/A"
            height, width, filled = max(height, row + 1), max(width, first + len(offsets)), filled + len(offsets)
    limits.check_size(height, width, filled)
    return marks


def _workbook_stream(data: bytes) -> bytes:
    with olefile.OleFileIO(io.BytesIO(data), raise_defects=olefile.DEFECT_INCORRECT) as file:
        if file.exists("EncryptedPackage"):
            raise limits.locked()
        for name in ("Workbook", "Book"):
            if file.exists(name):
                return bytes(file.openstream(name).read())
    raise limits.not_a_table()
