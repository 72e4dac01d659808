"""Working-fire checklists."""

import re

import pytest
from django.core.exceptions import ValidationError

from dispatch.incidents.checklists import steps_of
from dispatch.incidents.models import Incident
from dispatch.plans.models import Checklist, ChecklistItem
from dispatch.region.models import Jurisdiction
from dispatch.region.permissions import may_edit
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.desk import Desk, actor, history, recommended

POLICE = ("POLICE", "notify", "police")


def checklist(code, owner, *items, **fields):
    jurisdiction = Jurisdiction.objects.get(code=owner)
    row = Checklist.objects.create(code=code, name=code, jurisdiction=jurisdiction, **fields)
    for position, (item, action, argument) in enumerate(items):
        row.items.create(
            code=item, position=position, text=f"Do {item}.", action=action, argument=argument
        )
    return row


@pytest.fixture
def lists(cad):
    others = ("STATUS", "status", "WF"), ("RESCUE", "special_call", "RES"), ("LOG", "", "")
    checklist("SMALL", "CTY", ("WF", "balance", "WF"), POLICE, *others, status="WF")
    checklist("BIG", "CTY", ("CHANNEL", "clear_channel", ""), POLICE, status="WF", first_alarm=True)
    marshal = ("MARSHAL", "notify", "fire_marshal")
    checklist("SCHOOL", "CTY", marshal, school=True, nature_words=["FIRE"])


@pytest.fixture
def fire(cad, lists):
    incident = cad.respond("HOUSE")
    cad(f"WF {incident}")
    return incident


def ticked(incident):
    steps = steps_of(Incident.objects.get(pk=incident.pk))
    return {step.item.code: bool(step.tick) for step in steps}


def test_a_tick_says_who_and_when_and_is_undone_by_striking_it(cad, fire):
    cad(f"CHECK {fire} 5")
    assert "5. [x] Do LOG. (desk, 12:00:00)" in cad(f"CHECK {fire}")
    seq = fire.entries.get(kind="checklist").seq
    with pytest.raises(Conflict, match=f"strike out entry {seq}"):
        cad(f"CHECK {fire} 5")
    cad(f"STRIKE {fire} {seq} wrong item")
    assert not ticked(fire)["LOG"]


def test_items_do_what_they_say(cad, fire):
    for number in range(1, 5):
        cad(f"CHECK {fire} {number}")
    assert set(recommended(fire)) == {"E3", "U3", "R2"}
    [notice] = fire.notifications.all()
    assert (notice.role, notice.actor) == ("police", "desk")
    assert notice.text.startswith("Working fire: House fire")
    assert len(history(fire, "status")) == 1


def test_an_item_can_be_ticked_without_doing_it(cad, fire):
    assert cad(f"CHECK {fire} 1 ONLY") == "Checklist, ticked only: Do WF."
    assert recommended(fire) is None


def test_ticks_survive_an_upgrade_and_another_status(cad, fire):
    cad(f"CHECK {fire} POLICE")
    cad(f"BAL {fire} STR1A")
    cad(f"STATUS {fire} CO")
    assert ticked(fire) == {"CHANNEL": False, "POLICE": True}
    cad(f"CHECK {fire} 1")
    fire.refresh_from_db()
    assert fire.channel_cleared


def test_the_nearest_jurisdictions_list_wins_at_any_alarm(cad, lists):
    incident = cad.respond("STR1A", 8)
    assert ticked(incident) == {}
    cad(f"WF {incident}")
    assert list(ticked(incident)) == ["CHANNEL", "POLICE"]
    checklist("OWN", "SUB", ("CHIEF", "", ""), status="WF")
    assert list(ticked(incident)) == ["CHIEF"]


def test_any_fire_at_a_school_adds_the_fire_marshal(cad, lists):
    tree, fall = cad.respond("TREE", school=True), cad.respond("FALL", school=True)
    assert ticked(tree) == {"MARSHAL": False}
    assert ticked(fall) == ticked(cad.enter("TREE")) == {}
    cad(f"WF {fall}")
    assert list(ticked(fall))[-2:] == ["LOG", "MARSHAL"]
    cad(f"CHECK {tree} 1")
    assert tree.notifications.get().role == "fire_marshal"


def test_a_refused_item_stays_unticked(cad, fire):
    waiting = cad.enter("STR1A")
    cad(f"WF {waiting}")
    with pytest.raises(Conflict, match="no channel"):
        cad(f"CHECK {waiting} 1")
    with pytest.raises(NotUnderstood, match="Give 1 to 5"):
        cad(f"CHECK {fire} 6")
    with pytest.raises(Forbidden):
        cad(f"CHECK {fire} 5", by=actor("viewer"))
    assert history(waiting, "checklist") == history(fire, "checklist") == []


def test_the_tro_ticks_from_the_incident_page(fire, sign_in):
    tro, address = sign_in("tro"), f"/incidents/{fire.number}/"
    assert 'id="check-LOG"' in tro.get(address).text
    tro.post(f"{address}checklist/", {"item": "LOG"})
    assert re.search(r"✓ .+ tro</small>", tro.get(address, headers={"Console-Seen": ""}).text)


@pytest.mark.parametrize(
    ("action", "argument"),
    [
        ("balance", "WFX"),
        ("balance", ""),
        ("special_call", "2 EGN"),
        ("status", "XX"),
        ("notify", "mayor"),
        ("clear_channel", "A2"),
    ],
)
def test_an_item_that_could_not_work_is_refused_when_saved(town, action, argument):
    with pytest.raises(ValidationError) as refusal:
        ChecklistItem(code="X", action=action, argument=argument).clean()
    assert list(refusal.value.message_dict) == ["argument"]


def test_a_planner_edits_only_their_own_items(lists):
    planner = actor("planner", jurisdiction="SUB").user
    assert not may_edit(planner, ChecklistItem.objects.first())
    assert may_edit(planner, checklist("OWN", "SUB", POLICE, status="WF").items.get())


def test_every_shipped_item_can_be_done(phoenix, clock):
    cad = Desk(clock)
    for nature, latitude, longitude, count in [
        ("HOUSE", 33.4767, -112.0808, 7),
        ("STR1A", 33.5445, -112.1, 11),
        ("STR1A", 33.3347, -111.923, 9),
    ]:
        place = {"latitude": latitude, "longitude": longitude}
        incident = cad.enter(nature, None, school=True, **place)  # First alarms go at once.
        cad(f"WF {incident}")
        for number in range(1, count + 2):
            cad(f"CHECK {incident} {number}")
        assert list(ticked(incident).values()) == [True] * (count + 1)
        assert incident.notifications.filter(role="fire_marshal").exists()
