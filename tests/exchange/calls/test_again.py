"""Importing calls that are here already, and taking an import back."""

import pytest

from dispatch.exchange.imports.job import Unsettled
from dispatch.exchange.imports.undoing import latest, undo
from dispatch.exchange.problems import StillNeeded
from dispatch.incidents.models import Assignment, Incident
from dispatch.plans.models import Nature
from dispatch.region.models import Capability, Jurisdiction, Station, Unit
from tests.exchange.calls.test_import import CALLS, local

HEADER = "id,received,nature,address,lat,lon\n"
FIRST = "7,2021-03-04 05:10,Bin fire,1 Elm St,33.46,-112.07\n"


def everything():
    tables = Incident, Assignment, Nature, Unit, Station, Capability, Jurisdiction
    return [list(table.objects.order_by("pk").values()) for table in tables]


def test_another_time_zone_is_shown_and_replaces_only_when_asked(town, load, upload):
    load(CALLS, "--timezone=America/New_York")
    before = everything()
    said = load(CALLS)
    assert "The received time differs in 2 calls" in said
    assert "(3 hours later)" in said
    assert "add --replace" in said
    with pytest.raises(Unsettled, match="3 hours later"):
        upload(CALLS, timezone="America/Phoenix")
    assert everything() == before

    assert "replaced: 2" in load(CALLS, "--replace")
    run = Assignment.objects.get(unit__code="E1")
    assert local(run.incident.received_at) == "2025-03-14 23:58"
    assert local(run.on_scene_at) == "2025-03-15 00:04"
    assert "differs" not in load(CALLS)
    undo(latest())
    assert everything() == before


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize(
    "other",
    [
        "7,2021-03-04 06:40,Bin fire,1 Elm St,33.42,-111.83\n",
        "7,2021-03-04 06:10,Bin fire,9 Oak St,,\n",
        "7,2021-03-04 06:40,Fall,1 Elm St,33.46,-112.07\n",
        "7,2021-03-04 05:10,Fall,1 Elm St,33.46,-112.07\n",
    ],
)
def test_another_place_or_nature_is_another_call(load, other, together):
    files = [FIRST + other] if together else [FIRST, other]
    for text in files * 2:
        load(HEADER + text)
    assert sorted(Incident.objects.values_list("number", flat=True)) == ["H-7", "H2-7"]


def test_a_call_that_was_read_another_way_is_the_same_call(town, load):
    text = HEADER + FIRST.replace("2021-03-04", "03/04/2021")
    load(text, "--date-order=dmy")
    load(text, "--date-order=mdy", "--nature=Bin fire=HOUSE", "--replace")
    assert "differs" not in load(text, "--date-order=mdy")
    call = Incident.objects.get()
    assert (local(call.received_at), call.nature.code) == ("2021-03-04 05:10", "HOUSE")


def test_undoing_leaves_an_empty_center_empty(load):
    before = everything()
    load(CALLS)
    undo(latest())
    assert everything() == before


def test_historical_names_go_with_the_last_import_that_uses_them(town, load):
    before = everything()
    load(CALLS)
    first = latest()
    load(CALLS.replace("26000001", "8").replace("\n2,", "\n9,"))
    undo(first)
    assert Assignment.objects.get(unit__code="MEDIC-9").incident.number == "H-9"
    undo(latest())
    assert everything() == before


def test_later_work_stops_an_undoing(town, load, sign_in):
    load(CALLS.rsplit("26000001", 1)[0])
    first, before = latest(), everything()
    load(CALLS)
    sign_in("supervisor").post("/incidents/H-2/review-notes/", {"text": "Checked."})
    with pytest.raises(StillNeeded, match=r"also holds 2 of its calls.*\n#H-2: Review note"):
        undo(first)
    undo(latest())
    assert everything() == before
