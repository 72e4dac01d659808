import json
from datetime import UTC, datetime, timedelta
from io import StringIO
from urllib.parse import urlencode

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from neris_api_client import models as neris

from dispatch.connections.neris import mapping
from dispatch.connections.neris.location import location_of
from dispatch.exchange.folders import import_region
from dispatch.geo.addresses.names import KINDS
from dispatch.incidents.actions.scene.corrections import strike
from dispatch.incidents.models import Incident
from dispatch.plans.models import Milestone, Nature, NerisTime
from dispatch.region.models import Jurisdiction, Unit
from dispatch.rules.errors import Refused
from tests.builders import north
from tests.exchange.test_commands import FIVE_TABLES, write

NOON = datetime(2026, 6, 1, 19, 0, tzinfo=UTC)


def at(minutes):
    return f"2026-06-01T12:{minutes:02}:00-07:00"


@pytest.fixture
def get(cad, sign_in):
    Milestone.objects.create(code="PC", name="Patient contact")
    rows = {"primary_search_complete": "PAC", "fire_under_control": "UC", "at_patient": "PC"}
    for field, code in rows.items():
        NerisTime.objects.create(field=field, sources=[code])
    client = sign_in("supervisor")
    return lambda route, **query: client.get(f"/api/v1/{route}", query or None)


@pytest.fixture
def payload(get):
    def valid(incident):
        response = get(f"incidents/{incident.number}/neris/")
        assert response.status_code == 200, response.content
        neris.DispatchPayload.model_validate_json(response.content)
        return response.json()

    return valid


def each_minute(cad, *lines):
    for line in lines:
        cad.wait(60)
        cad(line)


def imported(number, unit=None, where="CTY", **fields):
    incident = Incident.objects.create(
        **{"received_at": NOON, "answered_at": NOON, "entered_at": NOON, **north(0)} | fields,
        number=number,
        state="closed",
        origin="imported",
        nature=Nature.objects.get(code="TREE"),
        priority=3,
        jurisdiction=Jurisdiction.objects.get(code=where),
    )
    if unit:
        engine = Unit.objects.get(code="E1")
        times = {f"{step}_at": NOON + timedelta(minutes=minutes) for step, minutes in unit.items()}
        incident.assignments.create(unit=engine, station=engine.station, ending="cleared", **times)
    return incident


def test_a_whole_fire(cad, payload):
    fire = cad.respond("HOUSE", address="120 N Main St Apt 4", **north(0))
    each_minute(cad, "ONS E1 L1", "CMD E1 Main", "STG E2", f"MS {fire} PAC", "AOR BC1")
    each_minute(cad, "CMD L1", f"MS {fire} UC", f"CLOSE {fire}")
    sent = payload(fire)
    assert (sent["incident_number"], sent["incident_code"]) == (fire.number, "HOUSE")
    assert (sent["call_arrival"], sent["incident_clear"]) == (at(0), at(8))
    assert (sent["location"]["number"], sent["location"]["street"]) == (120, "MAIN")
    assert sent["tactic_timestamps"] == {
        "command_established": at(2),
        "primary_search_complete": at(4),
        "fire_under_control": at(7),
    }
    units = {each.pop("reported_unit_id"): each for each in sent["unit_responses"]}
    went = {"dispatch": at(0), "enroute_to_scene": at(0), "response_mode": "EMERGENT"}
    assert units["E1"] == went | {"on_scene": at(1), "unit_clear": at(8)}
    assert units["E2"] == went | {"staging": at(3), "unit_clear": at(8)}
    assert units["BC1"] == went | {"canceled_enroute": at(5), "unit_clear": at(5)}


def test_a_transport_says_nothing_of_the_caller_or_the_patient(cad, payload):
    call = cad.respond("TREE", callback="602-555-0142", comments="Ruth fell", patient="Ruth, 81")
    each_minute(cad, "ONS E1", f"MS {call} PC", "TRN E1", "DST E1", f"NOTE {call} Ruth is awake")
    each_minute(cad, f"CLOSE {call} Ruth was admitted")
    sent = payload(call)
    assert sent["unit_responses"][0]["med_responses"] == [
        {
            "at_patient": at(2),
            "enroute_to_hospital": at(3),
            "arrived_at_hospital": at(4),
            "hospital_cleared": at(6),
        }
    ]
    assert "Ruth" not in json.dumps(sent)
    assert "555-0142" not in json.dumps(sent)


def test_a_unit_that_returns_to_the_scene_left_the_hospital_then(cad, payload):
    call = cad.respond("TREE")
    each_minute(cad, "ONS E1", "TRN E1", "DST E1", "ONS E1", "AOR E1")
    [unit] = payload(call)["unit_responses"]
    assert (unit["med_responses"][0]["hospital_cleared"], unit["unit_clear"]) == (at(4), at(5))


def test_an_open_call_with_only_coordinates(cad, payload):
    sent = payload(cad.enter("TREE"))
    assert sent["point"]["geometry"]["coordinates"] == [-112.0, 33.0]
    assert (sent["location"], sent["unit_responses"]) == ({}, [])
    assert "incident_clear" not in sent


def test_a_unit_sent_twice_has_two_responses(cad, payload):
    fire = cad.respond("HOUSE")
    each_minute(cad, "AOR E2", f"DISP {fire} E2", "ONS E2", f"MS {fire} PC E2", f"MS {fire} PC")
    responses = payload(fire)["unit_responses"]
    first, second = (each for each in responses if each["reported_unit_id"] == "E2")
    assert (first["dispatch"], first["canceled_enroute"]) == (at(0), at(1))
    assert (second["dispatch"], second["on_scene"]) == (at(2), at(3))
    assert not {"enroute_to_scene", "unit_clear"} & set(second)
    assert [each for each in responses if "med_responses" in each] == [second]
    assert second["med_responses"] == [{"at_patient": at(4)}]


def test_a_silent_unit_was_unable_to_dispatch(cad, payload):
    call = cad.enter("TREE")
    cad(f"DISP {call}")
    cad.wait(180)
    silent = payload(call)["unit_responses"][0]
    assert silent["unable_to_dispatch"] is True
    assert "canceled_enroute" not in silent


def test_backing_out_to_stage_is_not_out_of_order(cad, payload):
    call = cad.enter("TREE")
    cad(f"DISP {call}")
    cad("ONS E1")
    each_minute(cad, "STG E1", "ACK E1")
    [unit] = payload(call)["unit_responses"]
    assert (unit["on_scene"], unit["staging"], unit.get("enroute_to_scene")) == (at(0), at(1), None)


def test_a_struck_milestone_is_not_sent(cad, payload):
    fire = cad.respond("HOUSE")
    each_minute(cad, f"MS {fire} UC", f"MS {fire} UC")
    strike(cad.actor, fire, fire.entries.filter(code="UC").first().seq, "Wrong incident.")
    assert payload(fire)["tactic_timestamps"] == {"fire_under_control": at(2)}


def test_the_nearest_jurisdictions_row_decides(cad, town, payload):
    fire = cad.respond("HOUSE")
    each_minute(cad, "STG E1", "ONS E1", f"MS {fire} UC")
    town.neristime_set.create(field="on_scene", sources=["ON_SCENE", "STAGED"])
    town.neristime_set.create(field="fire_under_control", sources=[])
    town.neristime_set.create(field="fire_knocked_down", sources=["UC"])
    town.neristime_set.create(field="water_on_fire", sources=["UC"], retired=True)
    town.children.get().neristime_set.create(field="suppression_complete", sources=["UC"])
    sent = payload(fire)
    assert sent["tactic_timestamps"] == {"fire_knocked_down": at(3)}
    assert [each["on_scene"] for each in sent["unit_responses"] if "on_scene" in each] == [at(1)]


def test_an_unknown_source_is_refused(town):
    with pytest.raises(ValidationError, match="Did you mean ON_SCENE"):
        NerisTime(field="on_scene", sources=["ONSCENE"]).full_clean()


def test_an_imported_unit_may_have_only_its_arrival(payload):
    sent = payload(imported("X1", {"on_scene": 4}))
    assert sent["unit_responses"] == [{"reported_unit_id": "E1", "on_scene": at(4)}]


def test_an_imported_calls_missing_times_stay_missing(payload):
    sent = payload(imported("X1", {"dispatched": 1, "cleared": 9}))
    assert sent["unit_responses"] == [
        {"reported_unit_id": "E1", "dispatch": at(1), "unit_clear": at(9)}
    ]


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"received_known": False}, "call_arrival is required, and was not recorded."),
        ({"answered_at": None}, "call_answered is required, and was not recorded."),
        (
            {"latitude": None, "longitude": None},
            "A location is required, and it has no address or coordinates.",
        ),
        (
            {"answered_at": NOON + timedelta(minutes=1)},
            f"call_answered ({at(1)}) is after call_create ({at(0)}).",
        ),
        (
            {"unit": {"dispatched": 5, "on_scene": 3, "cleared": 9}},
            f"E1: dispatch ({at(5)}) is after on_scene ({at(3)}).",
        ),
    ],
)
def test_what_is_missing_or_out_of_order_is_named(get, fields, reason):
    imported("X1", **fields)
    response = get("incidents/X1/neris/")
    assert response.status_code == 409
    assert response.json()["detail"] == f"#X1 cannot go to NERIS. {reason}"


def test_order_holds_across_the_repeated_hour(town, payload):
    town.timezone = "America/Chicago"
    town.save()
    first = datetime(2025, 11, 2, 6, 59, tzinfo=UTC)
    later = first + timedelta(minutes=2)
    sent = payload(imported("X1", received_at=first, answered_at=first, entered_at=later))
    assert (sent["call_answered"][11:], sent["call_create"][11:]) == (
        "01:59:00-05:00",
        "01:01:00-06:00",
    )


def test_the_list_accounts_for_every_incident_across_its_pages(cad, get):
    imported("X1"), imported("X2", answered_at=None), imported("X3", where="SUB")
    imported("MAY31", received_at=NOON - timedelta(hours=13))
    Incident.objects.filter(pk=imported("SIM").pk).update(origin="simulated")
    waiting = cad.enter("TREE")
    day = {"after": "2026-06-01", "before": "2026-06-02"}
    page = {"next": f"/api/v1/neris/?{urlencode(day)}&page_size=2"}
    sent, left_out = [], {}
    while page["next"]:
        page = get(page["next"].partition("/api/v1/")[2]).json()
        sent += [neris.DispatchPayload(**each).incident_number for each in page["results"]]
        left_out |= {each["number"]: each["reasons"] for each in page["left_out"]}
    assert sent == ["X1", "X3"]
    assert left_out == {
        "X2": ["call_answered is required, and was not recorded."],
        "SIM": ["It is simulated."],
        waiting.number: ["It is still open."],
    }
    asked = get("neris/", **day, jurisdiction="cty", open="1", simulated="true").json()
    assert [each["incident_number"] for each in asked["results"]] == ["X1", "SIM", waiting.number]


def test_the_list_makes_no_query_per_incident(cad, get):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert get("neris/", open="1").json()["left_out"] == []
        return len(captured)

    cad.respond("TREE")
    queries()
    few = queries()
    cad(f"MS {cad.respond('HOUSE')} PAC")
    assert queries() == few


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"after": "6/1/26"}, "after: "),
        ({"after": "2026-06-02", "before": "2026-06-01"}, "later than after"),
        ({"jurisdiction": "CITY"}, "Did you mean CTY?"),
        ({"from": "2026-06-01"}, 'no field "from"'),
    ],
)
def test_a_bad_request_is_explained(get, query, words):
    response = get("neris/", **query)
    assert response.status_code == 400
    assert words in response.json()["detail"]


def test_it_is_for_supervisors_and_administrators(town, sign_in):
    imported("X1")
    for role, code in {"admin": 200, "dispatcher": 403, "viewer": 403}.items():
        client = sign_in(role)
        for route in ("neris/", "incidents/X1/neris/"):
            assert client.get(f"/api/v1/{route}").status_code == code


def test_the_command_writes_a_payload_a_line(town, tmp_path):
    imported("X1"), imported("X2", entered_at=None), imported("X3", where="SUB")
    file, said = tmp_path / "june.jsonl", StringIO()
    call_command(
        "export_neris", "--jurisdiction=CTY", "--after=2026-06-01", "-o", file, stderr=said
    )
    [line] = file.read_text().splitlines()
    assert neris.DispatchPayload.model_validate_json(line).incident_number == "X1"
    assert said.getvalue().splitlines() == [
        "Left out #X2: call_create is required, and was not recorded.",
        "1 written, 1 left out.",
    ]
    with pytest.raises(Refused, match="--after"):
        call_command("export_neris", "--after=June", "-o", file)
    assert file.read_text() == f"{line}\n"
    with pytest.raises(Refused, match="Cannot write"):
        call_command("export_neris", "-o", tmp_path)


@pytest.mark.parametrize(
    ("region", "extricated"), [("phoenix", "EC"), ("rogers", "PX"), (None, "EC")]
)
def test_each_shipped_region_maps_its_own_milestones(db, tmp_path, region, extricated):
    import_region(region or str(write(tmp_path, FIVE_TABLES)))
    sources = mapping.sources_in(Jurisdiction.objects.first())
    assert (sources["fire_under_control"], sources["extrication_complete"]) == (
        ["UC"],
        [extricated],
    )
    assert mapping.BUILT_IN.items() <= sources.items()


def test_every_time_that_neris_has_can_be_mapped():
    def times(model):
        return {n for n, f in model.model_fields.items() if "AwareDatetime" in str(f.annotation)}

    assert set(mapping.UNIT) == times(neris.DispatchUnitResponsePayload)
    assert set(mapping.MEDICAL) == times(neris.MedResponsePayload)
    assert set(mapping.TACTIC) == times(neris.DispatchTacticTimestampsPayload)


@pytest.mark.parametrize(
    ("address", "parts"),
    [
        (
            "120B N Main St Apt 4, Tempe",
            {"number": 120, "number_suffix": "B", "complete_number": "120B", "unit_value": "4"}
            | {"street_prefix_direction": "NORTH", "street": "MAIN", "street_postfix": "STREET"},
        ),
        ("1200 Block of Broadway", {"complete_number": "12XX", "street": "BROADWAY"}),
        (
            "7th St/Mill",
            {"street": "7TH", "street_postfix": "STREET"}
            | {
                "cross_streets": [
                    {"street": "MILL", "cross_street_modifier": "INCIDENT_IN_INTERSECTION"}
                ]
            },
        ),
        ("Bed Bath and Beyond", {}),
    ],
)
def test_an_address_is_taken_apart_and_also_sent_whole(address, parts):
    assert location_of(address) == parts | {"additional_info": address}
    neris.LocationPayload(**location_of(address))


def test_every_kind_of_street_is_one_that_neris_knows():
    for kind in KINDS:
        assert neris.LocationPayload(**location_of(f"1 ELM {kind}")).street_postfix, kind
