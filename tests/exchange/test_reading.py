import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch.exchange.sheets.formulas import escape, unescape
from dispatch.exchange.sheets.grid import MAX_BYTES, MAX_ROWS
from dispatch.exchange.sheets.reading import read_sheet
from dispatch.exchange.sheets.workbook import MAX_CELLS, MAX_UNPACKED_BYTES
from dispatch.exchange.tables import table_named

CLEAN = "station,name,latitude\n1,Cañón,33.4\n2,Mill,33.5\n"
ROWS = [
    {"station": "1", "name": "Cañón", "latitude": "33.4"},
    {"station": "2", "name": "Mill", "latitude": "33.5"},
]


def read(content):
    content = content.encode() if isinstance(content, str) else content
    return read_sheet("f", content, table_named("stations").spellings(), "stations")


def cells(content):
    sheet = read(content)
    assert sheet.errors == []
    return [record.cells for record in sheet.records]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert cells(CLEAN.encode(encoding)) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("Mill", ' "Mill" '),
        CLEAN.replace("\n2", "\nstation,name,latitude\n2"),
        CLEAN.replace("station,name,latitude", "Station ID,STATION NAME,Lat. (deg)"),
        CLEAN + ",,\n# as of March\n",
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Stations, by number\nCity\n\n" + CLEAN,
        "Y,Built,Name,Station\n33.4,1990,Cañón,1\n33.5,2001,Mill,2",
    ],
)
def test_layouts(text):
    assert cells(text) == ROWS


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    sheet = read('Title\n\nstation,notes\n1,"two\nlines"\n\n2,x\n')
    assert [record.row for record in sheet.records] == [4, 6]


def test_a_guessed_encoding_and_a_misspelled_column_are_noted():
    sheet = read("station,name,batalion,\n1,Cañón,BC1,old\n".encode("cp1252"))
    assert [note.text for note in sheet.notes] == [
        'Read as Windows-1252. If "Cañón" is wrong, save the file as "CSV UTF-8".',
        'The column "batalion" is ignored. Did you mean battalion?',
        'The column that holds "old" has no heading: ignored.',
    ]


def test_a_workbook_reads_as_its_csv_would():
    rows = [
        ["Our stations"],
        [],
        ["Station", "Name", "Lat"],
        [1.0, "Cañón", 33.4],
        [2, "Mill", 33.5],
    ]
    assert cells(workbook(about=[["Name"], ["x"]], list=rows)) == ROWS
    assert cells(workbook(old=rows[:4], Stations=rows)) == ROWS
    dated = workbook(a=[["station"], [datetime.date(2026, 3, 1)]])
    assert cells(dated) == [{"station": "2026-03-01"}]


def with_sheet_xml(change, method=zipfile.ZIP_DEFLATED):
    source, file = zipfile.ZipFile(io.BytesIO(workbook(a=[["station"], ["1"]]))), io.BytesIO()
    with zipfile.ZipFile(file, "w", method, compresslevel=1) as archive:
        for name in source.namelist():
            xml = source.read(name)
            archive.writestr(name, change(xml) if name.endswith("sheet2.xml") else xml)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: "", "is empty"),
        (lambda: "a,b\n1,2\n", "No header row"),
        (lambda: "station,name,Name\n1,a,b\n", 'Two columns are headed "Name"'),
        (lambda: 'station,name\n1,"Mill\n2,Rural\n', "row 2: A quotation mark is not closed"),
        (lambda: "station,name\n1,Mill, east\n", "row 2: The row has 3 cells"),
        (lambda: "station,name,notes\n1,Mill, east,\n2,Rural,\n", "row 2: The row has 4 cells"),
        (lambda: CLEAN.encode() + "3,Peña,33\n".encode("cp1252"), "mixes UTF-8"),
        (lambda: b"%PDF-1.4\x00\x01\x02", "not plain text"),
        (lambda: "station,name\n1,\u0414\u0435\u043f\u043e\n".encode("cp1251"), "encoding is not"),
        (lambda: b"\xd0\xcf\x11\xe0 and so on", "old XLS"),
        (lambda: workbook(a=[["station"]])[:500], "damaged"),
        (lambda: workbook(a=[["station"]], b=[["station"]]), "sheets a and b"),
        (lambda: workbook(a=[["station", "name"], [1, "=A2"]]), "column name: This formula"),
        (lambda: workbook(a=[["station", "name"], [1, "#REF!"]]), "the error #REF!"),
        (lambda: b"x" * (MAX_BYTES + 1), "limit of 5 MB"),
        (lambda: "station\n" + "1\n" * (MAX_ROWS + 1), "limit of 20,000 rows"),
        (lambda: with_sheet_xml(lambda _: bytes(MAX_UNPACKED_BYTES)), "limit of 50 MB"),
        (lambda: with_sheet_xml(lambda _: b"<c><is><t/></is></c>" * MAX_CELLS), "300,000 cells"),
        (lambda: with_sheet_xml(lambda _: b"<row><c><v>1</v></c></row>" * 21_000), "20,000 rows"),
        (lambda: with_sheet_xml(lambda xml: xml, zipfile.ZIP_BZIP2), "damaged"),
        (lambda: with_sheet_xml(lambda xml: b'<!DOCTYPE w [<!ENTITY a "a">]>' + xml), "damaged"),
    ],
)
def test_what_cannot_be_read_names_the_cause(content, message):
    (error,) = read(content()).errors
    assert message in str(error)


@given(st.text("'=+-@\" a"))
def test_escaping_is_undone_exactly(text):
    assert not escape(text).startswith(tuple("=+-@"))
    assert unescape(escape(text)) == text


@given(st.binary() | st.text(',;"\n\r\t1').map(lambda text: f"station,name\n{text}"))
def test_any_content_gives_columns_or_an_error(content):
    sheet = read(content)
    assert sheet.columns or sheet.errors
