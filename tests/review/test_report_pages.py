import csv
import html
import io
import re

import openpyxl
import pytest

from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction
from tests.review.past_calls import past_call


@pytest.fixture
def supervisor(town, sign_in, clock):
    clock.shift(86400)
    past_call(E1=(30, 130, 400, 900), L1=(30, 20, None, None))
    past_call(where="SUB", nature="FALL", E1=(90, 100, 200, 800), E7=(90, None, 300, 80))
    past_call(fields={"origin": "simulated"}, E2=(10, 20, 30, 40))
    past_call()
    return sign_in("supervisor")


@pytest.mark.parametrize(
    "address",
    [
        *(f"?by={by}" for by in ("station", "nature", "hour", "month")),
        "?by=unit&measure=full_assignment",
        "?jurisdiction=SUB&measure=travel",
        "workload/?jurisdiction=CTY",
        "aid/",
        "aid/?jurisdiction=CTY",
    ],
)
def test_every_count_leads_to_as_many_records(supervisor, address):
    page = supervisor.get(f"/reports/{address}").text
    assert "<svg" in page
    checked = 0
    for row in page.split("<tbody>")[-1].split("<tr>"):
        links = re.findall(r'<a href="(/reports/records/[^"]+)">(\d+)</a>', row)
        # A percentile shares its link with the count that follows it.
        for link, count in dict(links).items():
            assert supervisor.get(html.unescape(link)).context["count"] == int(count), link
            checked += 1
    assert checked


def test_the_late_records_are_listed_and_saved(supervisor):
    address = "/reports/records/?measure=turnout&records=late"
    assert "#P1 Tree fire" in supervisor.get(address).text
    [row] = csv.DictReader(io.StringIO(supervisor.get(f"{address}&format=csv").text))
    assert (row["Unit"], row["Seconds"], row["Start"]) == ("E1", "100", "2026-06-01 12:00:30-07:00")


def test_a_file_holds_every_interval_with_numbers_as_numbers(supervisor):
    Nature.objects.filter(code="TREE").update(code="=1+1")
    content = supervisor.get("/reports/?by=nature&format=xlsx").content
    rows = list(openpyxl.load_workbook(io.BytesIO(content)).active.values)
    assert rows[1][:10] == (
        "Against the targets",
        "Call processing",
        90,
        "60",
        50,
        "no",
        2,
        1,
        0,
        1,
    )
    assert ("Travel by nature", "=1+1 Tree fire", 270) in [row[:3] for row in rows]


def test_a_day_of_25_hours_is_reported_whole(town, sign_in):
    Jurisdiction.objects.filter(pk=town.pk).update(timezone="America/Los_Angeles")
    for at in ("01T00:00:00-07:00", "01T23:59:59-08:00", "02T00:00:00-08:00"):
        past_call(f"2026-11-{at}", E1=(5,))
    page = sign_in("supervisor").get("/reports/records/?first=2026-11-01&last=2026-11-01")
    assert page.context["count"] == 2


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("?first=2026-06-02&last=2026-06-01", "ends before it starts"),
        ("?last=9999-12-31", "Give a year"),
        ("?measure=committed", "Interval:"),
        ("records/?hour=24", "from 0 to 23"),
        ("records/?unit=E77", "Did you mean E7"),
    ],
)
def test_a_bad_question_names_its_fault(supervisor, address, cause):
    page = supervisor.get(f"/reports/{address}")
    assert page.status_code == 400
    assert cause in page.text


def test_reports_are_for_supervisors(town, sign_in):
    dispatcher = sign_in("dispatcher")
    assert dispatcher.get("/reports/").status_code == 403
    assert "/reports/" not in dispatcher.get("/queue/").text
