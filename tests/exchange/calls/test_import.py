from datetime import datetime

import openpyxl
import pytest

from dispatch.exchange.calls import Options, import_calls
from dispatch.incidents.models import Alert, Assignment, Incident, Timer, UnitLog, UnitState
from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction, Unit
from dispatch.rules.errors import Refused
from tests.real_data import REAL_DATA

CALLS = """Incident,Unit,Type,Received,Dispatched,En Route,On Scene,Cleared,Location
26000001,E1,House fire,3/14/25 23:58,3/14/25 23:59,3/15/25 0:00,3/15/25 0:04,,"(33.46, -112.07)"
2,Medic 9,Cat in tree,3/15/25 8:00,,,3/15/25 8:09,3/15/25 8:30,
26000001,L1,House fire,3/14/25 23:58,3/14/25 23:59,,,3/15/25 0:30,"(33.46, -112.07)"
"""


def local(at):
    return at and f"{at.astimezone(Jurisdiction.linked()[0].policy.tzinfo):%Y-%m-%d %H:%M}"


def test_scattered_rows_make_one_closed_incident(town, load):
    assert "calls: 2 added" in load(CALLS)
    fire = Incident.objects.get(number="H-26000001")
    assert (fire.state, fire.origin, fire.nature.code) == ("closed", "imported", "HOUSE")
    assert (fire.point, local(fire.closed_at)) == ((33.46, -112.07), "2025-03-15 00:30")
    assert fire.received_at.isoformat() == "2025-03-15T06:58:00+00:00"
    runs = [
        (a.unit.code, local(a.on_scene_at), local(a.cleared_at)) for a in fire.assignments.all()
    ]
    assert sorted(runs) == [("E1", "2025-03-15 00:04", None), ("L1", None, "2025-03-15 00:30")]


def test_the_live_center_is_untouched_and_unknown_names_are_retired(town, load):
    states = UnitState.objects.filter(unit__retired=False).order_by("pk").values()
    before = list(states.all()), UnitLog.objects.count()
    load(CALLS)
    assert (list(states.all()), UnitLog.objects.count()) == before
    assert not any([Timer.objects.all(), Alert.objects.all(), Assignment.objects.open()])
    assert Unit.objects.get(code="MEDIC-9").retired
    assert Nature.objects.get(description="Cat in tree").retired


def test_a_unit_that_never_cleared_can_be_sent_and_a_historical_one_cannot(town, load, sign_in):
    load(CALLS)
    client = sign_in("dispatcher")

    def post(route, **body):
        return client.post(f"/api/v1/{route}/", body, content_type="application/json")

    place = {"latitude": 33.46, "longitude": -112.07}
    assert post("incidents", nature="CAT-IN-TREE", **place).status_code == 400
    number = post("incidents", nature="TREE", **place).json()["number"]
    assert post("commands", line=f"DISP #{number} MEDIC-9").status_code in (400, 409)
    assert post("commands", line=f"DISP #{number} E1").status_code == 200
    assert client.get("/api/v1/incidents/H-26000001/").json()["units"] == []
    assert "Location not recorded" in sign_in("supervisor").get("/incidents/H-2/history/").text


def test_importing_again_adds_only_missing_units(town, load):
    load(CALLS.rsplit("26000001", 1)[0])
    assert "0 added, 2 already here; unit responses: 1 added" in load(CALLS)
    assert "0 added, 2 already here; unit responses: 0 added" in load(CALLS, "--timezone=UTC")


@pytest.mark.parametrize("written", ["26,000,001", "26.000.001", "26000001.0"])
def test_an_id_formatted_as_a_number_is_the_same_id(load, written):
    load(CALLS.replace("26000001", f'"{written}"', 1))
    assert Incident.objects.get(number="H-26000001").assignments.count() == 2


def test_a_number_used_again_is_another_call(load):
    text = "id,received\n7,2024-01-01 10:00\n7,2025-01-01 10:00\n"
    load(text)
    assert "0 added, 2 already here" in load(text)
    assert sorted(Incident.objects.values_list("number", flat=True)) == ["H-7", "H2-7"]


def test_a_dry_run_shows_the_mapping_and_saves_nothing(load):
    assert "responding      En Route" in load(CALLS, "--dry-run")
    assert not any(model.objects.exists() for model in (Incident, Unit, Jurisdiction))


def test_an_empty_database_is_given_the_named_jurisdiction(load):
    load(CALLS, "--jurisdiction=sf", "--timezone=America/Los_Angeles")
    assert Jurisdiction.objects.values_list("code", "timezone").get() == (
        "SF",
        "America/Los_Angeles",
    )


def test_doubtful_dates_are_asked_about(load, tmp_path):
    with pytest.raises(Refused, match=r"4 March 2025 or 3 April 2025.*--date-order"):
        load("id,received\n1,03/04/2025 10:00\n")
    import_calls(tmp_path / "calls.csv", Options(ask=lambda doubt: "dmy"))
    assert local(Incident.objects.get().received_at) == "2025-04-03 10:00"


def test_a_late_date_settles_the_order(load):
    rows = "".join(f"{n},03/04/2025 10:00\n" for n in range(600))
    load(f"id,received\n{rows}last,13/04/2025 10:00\n")
    assert local(Incident.objects.get(number="H-1").received_at) == "2025-04-03 10:00"


def test_times_of_day_cross_midnight(load):
    load("Run No;Date;Dispatch Time;Arrival Time\n1;2025-03-14;23:58;00:04\n")
    assert local(Assignment.objects.get().on_scene_at) == "2025-03-15 00:04"
    assert not Incident.objects.get().received_known


def test_bad_rows_and_cells_are_named(load):
    said = load(CALLS.replace("3/15/25 8:09", "soon") + ",E1,,3/15/25 9:00\n9,E1\n")
    assert 'row 3, column On Scene: "soon" is not a date' in said
    assert "row 5: It has no id" in said
    assert "row 6: It has no time" in said
    assert Incident.objects.count() == 2


@pytest.mark.parametrize(
    ("text", "flag", "cause"),
    [
        ("", "--dry-run", "empty"),
        ("colour,received\nred,2025-01-01 10:00\n", "--dry-run", "--map id=COLUMN"),
        ("id,received\n1,10:00\n", "--dry-run", "no dates"),
        (CALLS + '3,"E1\n', "--timezone=UTC", "row 5: A quotation mark"),
        (CALLS, "--timezone=Pacific", "Unknown time zone"),
        (CALLS, "--jurisdiction=CTI", "Did you mean CTY"),
        (CALLS, "--nature=Cat in tree=TRE", "Did you mean TREE"),
        (CALLS, "--map=colour=Type", "Unknown field"),
    ],
)
def test_refusals_name_the_cause(town, load, text, flag, cause):
    with pytest.raises(Refused, match=cause):
        load(text, flag)
    assert not Incident.objects.exists()


def test_a_workbook(db, tmp_path):
    book, at = openpyxl.Workbook(), datetime.fromisoformat("2025-03-04 23:58")
    for row in (
        ["Calls in March"],
        ["Incident", "Call Date", "Call Time"],
        [7.0, at.date(), at.time()],
    ):
        book.active.append(row)
    book.save(tmp_path / "calls.xlsx")
    import_calls(tmp_path / "calls.xlsx")
    assert local(Incident.objects.get(number="H-7").received_at) == "2025-03-04 23:58"


def published(city):
    path = REAL_DATA / city / "calls.csv"
    if not path.exists():
        pytest.skip(f"The published calls are not at {path}.")
    return import_calls(path, Options(timezone="America/Los_Angeles"))


def test_san_jose_loads_as_published(db):
    report = published("san-jose")
    assert (report.calls, report.skipped, report.unread) == (8058, 0, 0)


def test_san_francisco_gives_the_independent_figures(sign_in):
    published("san-francisco")
    period = {"after": "2020-04-01T00:00:00Z", "before": "2020-05-01T00:00:00Z"}
    found = sign_in("supervisor").get("/api/v1/reports/response-times/", period).json()
    assert (found["incidents"], found["responses"]) == (5292, 10410)
    figures = {
        name: (each["count"], each["p90_seconds"]) for name, each in found["intervals"].items()
    }
    expected = {"processing": (5292, 238), "turnout": (10207, 123), "travel": (8694, 788)}
    assert figures.items() >= expected.items()
