"""What a workbook says beside its values: comments on cells, and rows that are struck through."""

import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping

from bondoffice.readers.tables.files import parse_xml
from bondoffice.readers.tables.sheet import Remark


def struck_styles(styles: bytes) -> list[int]:
    root = parse_xml(styles)
    fonts = {
        str(index)
        for index, font in enumerate(root.iterfind("{*}fonts/*"))
        if any(strike.get("val", "1") in ("1", "true") for strike in font.iterfind("{*}strike"))
    }
    return [index for index, style in enumerate(root.iterfind("{*}cellXfs/*")) if style.get("fontId") in fonts]


def struck_rows(chunks: Iterable[bytes], styles: list[int]) -> list[Remark]:
    cell = re.compile(rb'<c r="[A-Z]+([0-9]+)"[^>]* s="(?:%s)"[^>]*(?<!/)>' % "|".join(map(str, styles)).encode())
    return [Remark(row - 1) for row in sorted({int(row) for chunk in chunks for row in cell.findall(chunk)})]


def comments_on(archive: zipfile.ZipFile, names: Mapping[str, str], part: str) -> Iterator[Remark]:
    """`names` are the archive's, by their lower case."""
    folder, name = posixpath.split(part.lower())
    links = names.get(f"{folder}/_rels/{name}.rels")
    for link in parse_xml(archive.read(links)) if links else ():
        target = names.get(posixpath.normpath(posixpath.join(folder, link.get("Target", "").lower())).lstrip("/"))
        if target and link.get("Type", "").endswith("/comments"):
            for comment in parse_xml(archive.read(target)).iter("{*}comment"):
                text = " ".join("".join(part.text or "" for part in comment.iter("{*}t")).split())
                if text and (row := re.search("[0-9]+", comment.get("ref", ""))):
                    yield Remark(int(row[0]) - 1, text)
