"""Every kind of file in every place that takes one."""

import io
import sqlite3
import zipfile
from contextlib import closing
from functools import partial
from pathlib import Path

import docx
import openpyxl
import pypdfium2
import pytest
import xlwt

from bondoffice.core.common.problems import InputError
from bondoffice.file_kinds import kind_of, kind_of_file
from bondoffice.readers.calendar_file import read_calendar
from bondoffice.readers.document import read_document
from bondoffice.readers.issue_file import read_issue
from bondoffice.readers.statement import read_statement
from bondoffice.readers.tables import read_file
from bondoffice.services.book.desk import Desk
from bondoffice.services.upkeep.safety import require_restorable
from tests.office import statement
from tests.support import EXAMPLES, TODAY, calendar_xml

DOCUMENTS = Path(__file__).parent / "readers" / "documents"
LIST = "Список владельцев\n\nФИО;Кол-во;ИНН\nИванов, И. И.;2 332;\nПетров;5;0274062111\n"
RATES = "Дата\tСтавка\n27.07.2026\t14,00\n24.07.2026\t14,25\n"


def saved(thing):
    thing.save(file := io.BytesIO())
    return file.getvalue()


def zipped(**parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name.replace("_", "."), text)
    return file.getvalue()


def xls():
    (book := xlwt.Workbook()).add_sheet("A").write(0, 0, "a")
    return saved(book)


def pdf():
    with pypdfium2.PdfDocument.new() as document:
        document.new_page(100, 100).close()
        return saved(document)


def database():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("CREATE TABLE a (b)")
        return connection.serialize()


TABLES = "table list series"
# The file, what it is called, where it is sent, and the uses that try to read it.
FILES = {
    "book": (None, "a BondOffice book", "File → Open a book", "book backup"),
    "database": (database, "another program's database", "", ""),
    "issue": (EXAMPLES["R"].read_bytes, "an issue file", "From an issue file", "issue"),
    "statement": (statement, "a 1C bank file", "Load a statement", "statement"),
    "calendar": (calendar_xml(2028).encode, "a production calendar", "Reference → Production", "calendar"),
    "xlsx": (lambda: saved(openpyxl.Workbook()), "an Excel workbook", "Load a list", TABLES),
    "xls": (xls, "an Excel workbook", "Load a list", TABLES),
    "ods": (partial(zipped, mimetype="opendocument.spreadsheet", content_xml="<a/>"), "an Excel workbook", "", TABLES),
    "list": (partial(LIST.encode, "cp1251"), "a list of holders", "Load a list", "table list"),
    "rates": (partial(RATES.encode, "utf-16"), "a table of rates", "Rates → Load", "table series"),
    "csv": (b"a,b\n1,2\n".strip, "a table", "Load a list", f"{TABLES} document"),
    "html": (b"<html><table><tr><td>1</table></html>".strip, "a web page", "Load a list", f"{TABLES} document"),
    "text": ((DOCUMENTS / "amortising.txt").read_bytes, "plain text", "issue's document", f"{TABLES} document"),
    "pdf": (pdf, "a PDF document", "From the issue's document", "document"),
    "docx": (lambda: saved(docx.Document()), "a Word document", "From the issue's document", "document"),
    "rtf": (b"{\\rtf1 a}".strip, "a DOC, RTF", "", ""),
    "odt": (partial(zipped, mimetype="opendocument.text", content_xml="<a/>"), "a DOC, RTF", "", ""),
    "png": (b"\x89PNG\r\n\x1a\n\0\0".strip, "a picture", "", ""),
    "zip": (partial(zipped, list_csv=LIST), "an archive", "unpack", ""),
    "json": (b'{"year": 2028, "months": [{"month": 1, "days": "1,2,3"}]}'.strip, "a JSON file", "", ""),
    "xml": (b'<?xml version="1.0"?><a/>'.strip, "an XML file", "", ""),
    "ics": (b"BEGIN:VCALENDAR\r\nEND:VCALENDAR".strip, "an iCalendar file", "Outlook", ""),
    "binary": (lambda: bytes(range(256)) * 9, "a file of an unknown kind", "", ""),
    "empty": (bytes, "an empty file", "", f"{TABLES} book"),
}


def uses(desk):
    return {
        "book": lambda path: Desk(path, TODAY).close(),
        "backup": partial(require_restorable, desk),
        "issue": read_issue,
        "table": read_file,
        "list": partial(read_file, use="list"),
        "series": partial(read_file, use="series"),
        "statement": read_statement,
        "calendar": read_calendar,
        "document": read_document,
    }


@pytest.mark.parametrize("kind", FILES)
def test_a_file_in_the_wrong_place_is_told_what_it_is_and_where_it_goes(desk, tmp_path, kind):
    make, called, place, taken_by = FILES[kind]
    data = make() if make else desk.book.path.read_bytes()
    for use, read in uses(desk).items():
        path = tmp_path / f"{use}.dat"
        path.write_bytes(data)
        said = ""
        try:
            read(path)
        except InputError as error:
            said = str(error)
        if use in taken_by.split():
            assert "seems to be" not in said, use
            continue
        assert f"{use}.dat: This seems to be {called}" in said, use
        assert place in said
        assert "damaged" not in said
        assert path.read_bytes() == data


def test_a_large_workbook_is_not_taken_for_an_issue_file_that_needs_splitting(tmp_path):
    (tmp_path / "a.toml").write_bytes(zipped(**{"xl/workbook_xml": " " * 2_000_000}))
    with pytest.raises(InputError, match="an Excel workbook, not an issue file"):
        read_issue(tmp_path / "a.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1251", "cp866"])
def test_the_kind_does_not_depend_on_the_encoding(encoding):
    texts = {"list": LIST, "series": RATES, "statement": statement().decode("cp1251")}
    assert [kind_of(io.BytesIO(text.encode(encoding))) for text in texts.values()] == list(texts)


def test_documents_are_not_taken_for_tables():
    assert {kind_of_file(path) for path in DOCUMENTS.glob("*.txt")} == {"text"}


def test_a_file_that_really_is_damaged_is_called_so_in_its_own_place(tmp_path):
    for data, read in ((saved(docx.Document()), read_document), (calendar_xml(2028).encode(), read_calendar)):
        (tmp_path / "cut").write_bytes(data[: len(data) // 2])
        with pytest.raises(InputError, match="damaged"):
            read(tmp_path / "cut")
