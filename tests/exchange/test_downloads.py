import datetime
import io

import openpyxl
import pytest
from django.core.exceptions import BadRequest

from dispatch.exchange.downloads import download

NOON = datetime.datetime(2026, 3, 1, 12, tzinfo=datetime.UTC)
ROW = ["=1+1", "\t@A1", "3-1", "#N/A", -112.07, None, True, NOON]
HEADINGS = list("abcdefgh")


def test_in_csv_formulas_are_escaped_and_numbers_are_not():
    assert download("calls", HEADINGS, [ROW], "csv").content.decode().splitlines() == [
        "a,b,c,d,e,f,g,h",
        "'=1+1,'\t@A1,3-1,#N/A,-112.07,,yes,2026-03-01 12:00:00+00:00",
    ]


def test_in_xlsx_text_is_typed_as_text():
    content = download("calls", HEADINGS, iter([ROW]), "xlsx").content
    sheet = openpyxl.load_workbook(io.BytesIO(content))["calls"]
    assert [(cell.value, cell.data_type) for cell in sheet[2][:5]] == [
        ("=1+1", "s"),
        ("\t@A1", "s"),
        ("3-1", "s"),
        ("#N/A", "s"),
        (-112.07, "n"),
    ]
    assert sheet.column_dimensions["C"].number_format == "@"


def test_the_file_name_is_safe():
    response = download('../Año "1"\r\nX: y', ["a"], [], "xlsx")
    assert response["Content-Disposition"] == 'attachment; filename="ano-1-x-y.xlsx"'


def test_an_unknown_format_is_a_bad_request():
    with pytest.raises(BadRequest):
        download("calls", ["a"], [], "pdf")
