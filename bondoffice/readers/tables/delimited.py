"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import TextIO

from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.readers.tables import limits
from bondoffice.readers.tables.files import undecodable
from bondoffice.readers.tables.sheet import Block, Sheet, block_of, make_sheet, sheet_of_blocks

_SEPARATORS = "\t;|,"  # the least likely to be part of a value comes first
_SAMPLE = 64 * 1024
_LONE_RETURN = re.compile("\r(?!\n)")
_BLOCK = 100_000  # characters; with its last line, about what the csv module allows in one cell
_HINT = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n|\r|\n)', re.IGNORECASE)  # Excel's own first line
_DATE_AND_NUMBER = re.compile(r"[0-9./-]{8,10} +[0-9.,]+%?")
_NEED_CARE = (b'"', b"\0")  # a quote, or an encoding in which it does not look like that
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_delimited(data: bytes, encoding: str, separator: str = "") -> Sheet:
    # Decoding as it is read saves a second copy of a large file.
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    try:
        sample = data[:_SAMPLE].decode(encoding, "ignore")
        if len(_CONTROL.findall(sample)) > len(sample) // 100:
            raise limits.not_a_table()
        if hint := _HINT.match(sample):
            separator = hint[1] if hint[1] in _SEPARATORS + ": " else separator
        separator = separator or _find_separator(sample)
        lines = data.count(b"\n")
        if lines > 2 * limits.MAX_ROWS:
            limits.check_size(lines, 1)
        if not any(sign in data for sign in _NEED_CARE):
            blocks = tracked(_plain_blocks(stream, separator), len(data) // _BLOCK, 1)
            return sheet_of_blocks(blocks, separator=separator)
        return make_sheet(_rows(stream, separator), separator=separator, expected=lines)
    except UnicodeError:
        raise undecodable() from None


def _find_separator(sample: str) -> str:
    lines = sample.splitlines()[:200]
    if "\t" not in sample and sum(bool(_DATE_AND_NUMBER.fullmatch(line.strip())) for line in lines) > len(lines) / 2:
        return " "  # a table of rates copied from a web page
    shares = {}
    for separator in _SEPARATORS:
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        try:
            widths = Counter(len(row) for row in islice(reader, 200) if len(row) > 1)
        except csv.Error:
            continue
        if widths:
            shares[separator] = widths.most_common(1)[0][1] + widths.total()
    best = max(shares.values(), default=0)
    # Commas also occur in titles, addresses and decimals, so they must win clearly.
    return next((separator for separator, share in shares.items() if share > best * 0.6), ";")


def _split(text: str, separator: str) -> Block | None:
    """None unless every line has as many cells, and none of them begins with a space."""
    if _LONE_RETURN.search(text) or len(text) > csv.field_size_limit():
        return None
    lines = text.replace("\r", "").removesuffix("\n")
    # A line's end becomes a cell of its own, so that uneven lines show.
    joined = lines.replace("\n", f"{separator}\n{separator}")
    if joined.startswith(" ") or re.search(re.escape(f"{separator} "), joined):  # twice as fast as `in`
        return None
    cells, height = joined.split(separator), (len(joined) - len(lines)) // 2 + 1
    width = (len(cells) + 1) // height - 1
    if width < 2 or len(cells) + 1 != height * (width + 1) or cells[width :: width + 1].count("\n") != height - 1:
        return None
    return Block(
        height, width, height * width, [cells[at :: width + 1] for at in range(min(width, limits.MAX_COLUMNS))]
    )


def _plain_blocks(stream: TextIO, separator: str) -> Iterator[Block]:
    """With no quotes, even lines need only be split."""
    read = 0
    while text := stream.read(_BLOCK) + stream.readline():
        block = _split(text, separator) or block_of(list(_rows(io.StringIO(text, newline=""), separator, read)))
        yield block
        read += block.height


def _rows(stream: TextIO, separator: str, above: int = 0) -> Iterator[list[str]]:
    raw: list[str] = []

    def lines() -> Iterator[str]:
        for line in stream:
            raw.append(line)
            yield line

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            if len(raw) > 1 and _swallows_rows(row, raw, separator):
                raise _open_quote(above + reader.line_num - len(raw) + 1)
            if '"' in raw[0] and len(raw) == 1:
                row = _keep_quotes(row, raw[0], separator)
            if row and row[0] and raw[0].startswith("  "):  # an indent lists a row under the one above
                row[0] = "  " + row[0]
            raw.clear()
            yield row
    except csv.Error:
        raise _open_quote(above + reader.line_num - len(raw) + 1) from None


def _keep_quotes(row: list[str], line: str, separator: str) -> list[str]:
    """1C does not escape a name such as `"Ромашка" ООО`, and the csv module would drop its quotes."""
    if '" ' not in line:
        return row
    parts = line.rstrip("\r\n").split(separator)
    if len(parts) != len(row):
        return row
    return [cell if part.rstrip().endswith('"') else part for cell, part in zip(row, parts, strict=True)]


def _swallows_rows(row: list[str], raw: list[str], separator: str) -> bool:
    """A cell may hold line breaks, but a quote left open takes in the rows after it."""
    text = "".join(raw)
    if text.count('"') % 2:
        return True
    if not any(separator in cell and ("\n" in cell or "\r" in cell) for cell in row):
        return False
    closed = re.sub(rf'" +(?=[{re.escape(separator)}\r\n])', '"', text)
    try:
        list(csv.reader(io.StringIO(closed, newline=""), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    return False


def _open_quote(line: int) -> InputError:
    return InputError(_("Line {line} opens a quotation mark and does not close it. Close or remove it.", line=line))
