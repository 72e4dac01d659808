"""Export, perhaps open and save in a spreadsheet, and import: nothing changes."""

import datetime
import io

import openpyxl
import pytest
from django.apps import apps
from hypothesis import given
from hypothesis import strategies as st

from dispatch.audit.models import AuditedModel
from dispatch.exchange.exporting import contents
from dispatch.exchange.importing import TableFile, import_files
from dispatch.exchange.problems import BadFile
from dispatch.exchange.sheets.grid import tidy
from dispatch.exchange.sheets.reading import read_sheet
from dispatch.exchange.sheets.writing import FORMATS, file_content
from dispatch.exchange.tables import TABLES, table_named
from dispatch.plans.models import RadioTerm
from dispatch.region.models import Jurisdiction, Station, User
from tests.backoffice.test_admin_pages import (
    filled,  # noqa: F401
    history_size,
)

AWKWARD = ["=1+1", "'=x", '="3-1"', "#N/A", "3/1/2026", "007", 'a;"b",\r\nñ ', "a\x0bb\x1b_x000D_"]
TERMS = "term,kind,meaning\n"


def test_every_configuration_table_but_accounts_is_a_region_table():
    audited = {model for model in apps.get_models() if issubclass(model, AuditedModel)}
    audited.remove(apps.get_model("region", "Boundary"))  # It goes out as GeoJSON.
    assert audited - {table.model for table in TABLES} == {User}


@pytest.mark.usefixtures("filled")
@pytest.mark.parametrize("file_format", FORMATS)
def test_every_table_comes_back_unchanged(file_format):
    files = []
    for table in TABLES:
        keys = table.model.objects.values_list("pk", flat=True)
        for key, notes in zip(keys, AWKWARD, strict=False):
            table.model.objects.filter(pk=key).update(notes=notes)
        files.append(TableFile(table, "f", file_content(table.kind, *contents(table), file_format)))
    before = history_size()
    report = import_files(files)
    assert (report.differences, report.notes, history_size()) == ([], [], before)
    assert report.unchanged == {table.kind: table.model.objects.count() for table in TABLES}


@pytest.mark.parametrize("file_format", FORMATS)
@given(st.lists(st.text("'=+-@\"#;, \t\n\r\x0b_xñ0D") | st.sampled_from(AWKWARD), max_size=20))
def test_any_text_is_read_as_it_was_written(file_format, texts):
    texts = list(map(tidy, texts))
    content = file_content("t", ["key", "text"], enumerate(texts), file_format)
    sheet = read_sheet("f", content, {"key": (), "text": ()})
    assert ([record.cells["text"] for record in sheet.records], sheet.errors) == (texts, [])


def test_digits_that_a_spreadsheet_drops_are_no_change(town, load):
    latitude = Station.objects.get(code="1").latitude
    row = "station,jurisdiction,latitude,longitude\n1,CTY,{:.8f},-112"
    assert load(stations=row.format(latitude)).differences == []
    assert len(load(stations=row.format(latitude + 1e-6)).differences) == 1


def test_a_radio_code_that_became_a_date_is_repaired_or_refused(load, errors):
    load(radio_terms=TERMS + "10-4,radio_code,Understood\n962,radio_code,(2)")
    report = load(radio_terms=TERMS + "4-Oct,radio_code,Understood\n962.0,radio_code,-2")
    assert (report.differences, len(report.notes)) == ([], 3)
    (error,) = errors(radio_terms=TERMS + "7-Oct,radio_code,Out of service")
    assert 'row 2, column term: "7-Oct" is a date' in error


def test_a_month_and_year_in_a_workbook_is_not_taken_for_the_months_first_day(load):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["term", "kind", "meaning"])
    book.active.append([datetime.date(1997, 10, 1), "radio_code", "On scene"])
    book.active["A2"].number_format = "mmm-yy"
    book.save(file)
    files = [TableFile(table_named("radio_terms"), "f", file.getvalue())]
    load(radio_terms=TERMS + "10-1,radio_code,Weak signal")
    with pytest.raises(BadFile, match='"Oct-97" is a date'):
        import_files(files)
    load(radio_terms=TERMS + "10-97,radio_code,Arrived")
    import_files(files)
    assert RadioTerm.objects.get(meaning="On scene").term == "10-97"


@pytest.mark.parametrize(("point", "cause"), [("-71.1,42.3", "swapped"), ("42.3,71.1", "minus")])
def test_a_slip_in_every_row_is_caught_by_the_time_zone(load, errors, point, cause):
    Jurisdiction.objects.create(code="VIL", name="Village", timezone="America/New_York")
    row = "station,jurisdiction,latitude,longitude\n1,VIL,"
    (error,) = errors(stations=row + point)
    assert cause in error
    assert len(load(stations=row + "42.3,-71.1").differences) == 1
