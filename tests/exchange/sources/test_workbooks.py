"""Workbooks as LibreOffice saves them, through the reader of tables and that of long files."""

import zipfile
from pathlib import Path

import pytest

from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets import workbook
from dispatch.exchange.sheets.grid import Faulty
from dispatch.exchange.sheets.values import boolean
from dispatch.exchange.sources.formats import is_gis
from tests.exchange.sources.files import read

SAVED = Path(__file__).parents[1] / "workbooks"
STRICT = {
    b"schemas.openxmlformats.org/spreadsheetml/2006": b"purl.oclc.org/ooxml/spreadsheetml",
    b"schemas.openxmlformats.org/officeDocument/2006": b"purl.oclc.org/ooxml/officeDocument",
    b"<workbook ": b'<workbook conformance="strict" ',
    b"><v>44269</v>": b"><v>2021-03-14</v>",
    b't="n"><v>2021-': b't="d"><v>2021-',
}


@pytest.fixture(params=["xlsx", "ods", "strict"])
def path(request, tmp_path):
    if request.param != "strict":
        return SAVED / f"stations.{request.param}"
    path = tmp_path / "strict.xlsx"  # LibreOffice does not write these.
    with zipfile.ZipFile(SAVED / "stations.xlsx") as usual, zipfile.ZipFile(path, "w") as strict:
        for name in usual.namelist():
            part = usual.read(name)
            for old, new in STRICT.items():
                part = part.replace(old, new)
            strict.writestr(name, part)
    return path


def test_a_table_has_its_dates_formulas_and_leading_zeros(path):
    grids = workbook.grids(path.read_bytes())
    assert [grid.title for grid in grids] == ["Notes", "Stations"]
    first, second = list(grids[1].rows)[3:5]
    assert "|".join(first[:7]) == ("007|Station 7|05602|2021-03-14|2021-03-14 06:06:00|07:00:00|2")
    assert (boolean(first[7]), first[8], any(first[9:])) == (True, "44.26", False)
    assert second[:5] == ["012", "Peña  Road", "05601", "Oct-97", "2021-03-03 23:59:30"]
    assert isinstance(second[9], Faulty)


def test_a_long_file_has_them_too(path):
    assert not is_gis(path)
    first, second = read(path)
    assert "|".join(list(first.values())[:7]) == (
        "007|Station 7|05602|2021-03-14 00:00:00|2021-03-14 06:06:00|07:00:00|2"
    )
    assert second["remark"] == "#DIV/0!"


def test_an_old_workbook_is_refused_by_name():
    with pytest.raises(Unreadable, match="old XLS"):
        read(SAVED / "stations.xls")
