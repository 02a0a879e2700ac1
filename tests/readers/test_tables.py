"""Files as sheets of cells. All data is made up."""

import io
import random
import zipfile
from contextlib import suppress

import openpyxl
import pytest
import xlwt

from bondoffice.core.common.problems import InputError
from bondoffice.readers.tables import decode_text, limits, parse_xml, read_bytes, read_file, read_pasted

ROWS = [["Наименование", "Количество", "Адрес"], ["ООО Ромашка", 1250, "Тверь, ул. Новая; 1"], ["Ёлкин Пётр", 7, ""]]


def delimited(separator, end="\r\n"):
    return "".join(separator.join(f'"{c}"' if separator in str(c) else str(c) for c in row) + end for row in ROWS)


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def xlsx(rows=ROWS, **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, value in cells.items():
        book.active[address] = value
    return saved(book)


def xls(rows=ROWS, *extra):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Лист")
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            sheet.write(y, x, cell)
    for arguments in extra:
        sheet.write(*arguments)
    return saved(book)


def zipped(name, text):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
    return stream.getvalue()


def tagged(row_tag, cell):
    return "".join(f"<{row_tag}>{''.join(map(cell, row))}</{row_tag}>" for row in ROWS)


def ods(tail='<t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row>'):
    def cell(value):
        number = f' o:value-type="float" o:value="{value}"' if isinstance(value, int) else ""
        return f"<t:table-cell{number}><x:p>{value}</x:p></t:table-cell>"

    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in (("o", "office"), ("t", "table"), ("x", "text"))
    )
    table = f'<o:spreadsheet><t:table t:name="a">{tagged("t:table-row", cell)}{tail}</t:table></o:spreadsheet>'
    return zipped("content.xml", f"<o:document-content {spaces}><o:body>{table}</o:body></o:document-content>")


def xml_spreadsheet():
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    rows = tagged(
        "Row", lambda c: f'<Cell><Data ss:Type="{"Number" if type(c) is int else "String"}">{c}</Data></Cell>'
    )
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="a"><Table>{rows}</Table></Worksheet></Workbook>'
    ).encode()


def html():
    return f"<html><body><table>{tagged('tr', lambda c: f'<td><b>{c}</b></td>')}</table></body></html>".encode("cp1251")


FORMATS = {"xlsx": xlsx, "xls": xls, "ods": ods, "xml": xml_spreadsheet, "html": html}


@pytest.fixture
def read(tmp_path):
    def rows_of(data):
        path = tmp_path / "list.xls"
        path.write_bytes(data)
        sheet = read_file(path)[0]
        return [[f"{c:g}" if isinstance(c, float) else str(c) for c in sheet.row(row)] for row in range(sheet.height)]

    return rows_of


EXPECTED = [list(map(str, row)) for row in ROWS]


@pytest.mark.parametrize("name", FORMATS)
def test_formats_are_told_by_content(read, name):
    assert read(FORMATS[name]()) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866"])
@pytest.mark.parametrize(("separator", "end"), [(";", "\r\n"), (",", "\n"), ("\t", "\r"), ("|", "\n")])
def test_delimited_text(read, encoding, separator, end):
    assert read(delimited(separator, end).encode(encoding)) == EXPECTED


@pytest.mark.parametrize("text", ["ИВАНОВ ИВАН", "КонецФайла", "Дата;Ставка", "ООО Пример"])
def test_a_few_words_in_the_windows_code_page(text):
    assert decode_text(text.encode("cp1251")) == text


@pytest.mark.parametrize("encoding", ["cp1251", "cp866", "koi8-r"])
def test_a_list_of_one_in_a_code_page(encoding):
    text = "ФИО;Кол-во\nИванов И.И.;5"
    assert decode_text(text.encode(encoding)) == text


def test_quotes_and_line_breaks_in_cells():
    (sheet,) = read_pasted('"Ромашка" ООО\t5\nАО "Лютик"\t6\n"две\nстроки"\t7\n')
    assert sheet.columns[0] == ['"Ромашка" ООО', 'АО "Лютик"', "две\nстроки"]


@pytest.mark.parametrize("text", ['a;1\n"b;2\nc;3\n', 'a;1\n"b;2\nc;3\n"d;4\n'])
def test_an_open_quote_does_not_swallow_rows(text):
    with pytest.raises(InputError, match="Line 2 opens a quotation mark"):
        read_pasted(text)


def test_spans_keep_html_columns_in_line(read):
    page = "<table><tr><td rowspan=2>a<td colspan=2>b<tr><td>c<td>d<br>e</table>"
    assert read(page.encode()) == [["a", "b", ""], ["", "c", "d e"]]


def test_percent_error_and_true_cells_come_as_shown(read):
    book = openpyxl.Workbook()
    book.active.append([0.119, "#N/A", True, 1])
    book.active["A1"].number_format = "0.00%"
    assert read(saved(book)) == [["11.9%", "#N/A", "TRUE", "1"]]
    assert read(xls([], (0, 0, 0.119, xlwt.easyxf(num_format_str="0.0%")))) == [["11.9%"]]


FAR_ODS = '<t:table-row t:number-rows-repeated="999999999"><t:table-cell><x:p>a</x:p></t:table-cell></t:table-row>'
REFUSED = {
    "empty": (lambda: b"", "empty"),
    "pdf": (lambda: b"%PDF-1.7", "not a table"),
    "binary": (lambda: bytes(range(256)) * 9, "not a table"),
    "docx": (lambda: zipped("word/document.xml", "<a/>"), "not a table"),
    "cut xlsx": (lambda: xlsx()[:2000], "damaged"),
    "cut xls": (lambda: xls()[:2000], "damaged"),
    "cut html": (lambda: html()[:-60], "damaged"),
    "bad byte": (lambda: delimited(";").encode() + b"\xff;1", "mixes encodings"),
    "far xlsx": (lambda: xlsx(XFD1048576=1), "too large"),
    "sparse xlsx": (lambda: xlsx(AZ1000000=1), "too large"),
    "far xls": (lambda: xls(ROWS, (65535, 255, 1)), "too large"),
    "far ods": (lambda: ods(FAR_ODS), "more than"),
    "bomb": (lambda: zipped("content.xml", " " * 60_000_000), "unpacks"),
    "wide": (lambda: b"a;" * 5000, "too large"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_file_and_the_cause(read, name):
    make, cause = REFUSED[name]
    with pytest.raises(InputError, match=rf"list\.xls: .*{cause}"):
        read(make())


def test_files_that_cannot_be_read(tmp_path, monkeypatch):
    (tmp_path / "big").write_bytes(b"12345")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 4)
    for name, cause in (("missing", "no such file"), (".", "folder"), ("big", "larger")):
        with pytest.raises(InputError, match=cause):
            read_bytes(tmp_path / name)


def test_xml_entities_are_refused():
    with pytest.raises(InputError, match="entities"):
        parse_xml(b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    assert parse_xml('<?xml version="1.0" encoding="windows-1251"?><a>день</a>'.encode("cp1251")).text == "день"


@pytest.mark.parametrize("name", FORMATS)
def test_a_damaged_file_raises_only_input_error(read, name):
    chance, whole = random.Random(1), FORMATS[name]()
    for _attempt in range(40):
        data = bytearray(whole)
        for _byte in range(4):
            data[chance.randrange(len(data))] = chance.randrange(256)
        with suppress(InputError):
            read(data)
