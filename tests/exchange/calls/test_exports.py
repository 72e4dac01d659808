"""Illustrative rows in the shapes that agencies export."""

import pytest

from dispatch.exchange.imports.job import Unsettled
from dispatch.incidents.models import Assignment, Incident
from dispatch.rules.errors import Forbidden
from tests.exchange.calls.test_import import local

AT = "2021-03-14 05:10"
FAR = f'id,unit,received,location\n1,E1,{AT},"(37.73, -122.42)"\n2,E1,{AT},\n'


def test_the_problem_says_more_than_the_type(load):
    said = load(f"id,received,call_type,problem\n1,{AT},Fire,Bin fire\n")
    assert Incident.objects.get().nature.description == "Bin fire"
    assert '"call_type" is not read, and looks like another nature' in said


def test_a_code_and_its_words_are_both_kept(load):
    load(f"id,received,incident_type,incident_type_description\n1,{AT},154,Bin fire\n")
    nature = Incident.objects.get().nature
    assert (nature.code, nature.description) == ("154", "Bin fire")


def test_a_first_unit_and_a_situation(town, load):
    load(f"Incident Number,Alarm DtTm,First Unit On Scene,Primary Situation\n1,{AT},E1,House fire")
    run = Assignment.objects.get()
    assert (run.unit.code, run.incident.nature.code) == ("E1", "HOUSE")


def test_counts_of_days_under_any_steps_name(load):
    load("id,received,on_scene,cleared\n1,44259.25,44259.2541666667,44259.2916666667\n")
    run = Assignment.objects.get()
    assert (local(run.on_scene_at)[11:], local(run.cleared_at)[11:]) == ("06:06", "07:00")


@pytest.mark.parametrize(
    ("headings", "month", "flags"),
    [
        ("Day,Month,Year,Time of Call", "March", []),
        ("Day,Month,Year,Time of Call", "3", ["--map=received=Day+Month+Year+Time of Call"]),
        ("D,M,Y2,Time of Call", "Mar", ["--map=date=D+M+Y2"]),
    ],
)
def test_a_date_in_three_columns(load, headings, month, flags):
    load(f"{headings},id\n4,{month},2021,02:10:00,A-1\n", *flags)
    assert local(Incident.objects.get().received_at) == "2021-03-04 02:10"


def test_an_address_in_parts(load):
    load(f"id,received,NUM_MILE,STREET_PRE,STREETNAME,STREETTYPE\n1,{AT},20,W,QUINCE,ST\n")
    assert Incident.objects.get().address == "20 W QUINCE ST"


def test_set_values(town, load):
    load("id,time\n1,05:10\n", "--set=date=2021-03-14", "--set=unit=E1", "--set=nature=HOUSE")
    run = Assignment.objects.get()
    found = run.unit.code, run.incident.nature.code, local(run.incident.received_at)
    assert found == ("E1", "HOUSE", AT)


def test_unread_columns_that_seem_to_matter_are_warned_of(load):
    said = load(f"id,received,Staged,Lead Engine,Where Addr,Shift\n1,{AT},{AT},E1,1 Elm St,B\n")
    assert [line.split("looks like ")[1][:6] for line in said.split("Warning")[1:]] == [
        *("a time", "a unit", "a plac")
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "flags", "point"),
    [
        ("location", '"(-72.58,44.26)"', [], (44.26, -72.58)),
        ("lat,lon", "-112.07,33.46", [], (33.46, -112.07)),
        ("Latitude,Longitude", "33460000,112070000", [], (33.46, -112.07)),
        ("x,y", "-12475575.3,3956536.2", ["--crs=EPSG:3857"], (33.46, -112.07)),
        ("x,y", "-12475575.3,3956536.2", [], None),
    ],
)
def test_points(town, load, headings, cells, flags, point):
    load(f"id,received,{headings}\n1,{AT},{cells}\n", *flags)
    assert Incident.objects.get().point == (point and pytest.approx(point, abs=1e-3))


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("id,received\n1,03/04/2021 05:10\n", "date_order"),
        (f"id,received\n1,{AT}\n", "timezone"),
        (f"id,received,lat,lon\n1,{AT}Z,-112.07,33.46\n", "axis_order"),
        (f"id,received,x,y\n1,{AT}Z,653000.5,895000.5\n", "crs"),
        (FAR, "far_calls"),
    ],
)
def test_the_page_asks(town, upload, text, question):
    with pytest.raises(Unsettled) as doubt:
        upload(text)
    assert doubt.value.question.name == question


def test_far_calls_are_not_a_local_towns_or_units(town, load):
    assert "over 100 miles from every station" in load(FAR)
    found = Assignment.objects.values_list(
        "incident__jurisdiction__code", "unit__code", "station__code"
    )
    assert list(found) == [("HISTORICAL", "H-E1", "HISTORICAL")] * 2
    load(FAR, "--far-calls=ours", "--replace")
    assert {unit for _, unit, _ in found.all()} == {"E1"}


def test_far_calls_can_be_left_out(town, upload):
    near = f'3,E1,{AT},"(33.46, -112.07)"\n'
    job = upload(FAR + near, far_calls="skip", timezone="UTC")
    assert sorted(Incident.objects.values_list("number", flat=True)) == ["H-2", "H-3"]
    assert job.findings.features


def test_only_an_administrator_imports_calls(town, upload, django_user_model):
    with pytest.raises(Forbidden):
        upload(FAR, django_user_model.objects.create(username="planner", role="planner"))
