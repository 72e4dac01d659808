"""The TRO's console, as the server renders it."""

import re
from datetime import timedelta
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from dispatch.consoles import scene
from dispatch.incidents.models import Alert
from dispatch.plans.models import IncidentStatus, Milestone, Nature
from dispatch.rules.errors import NotUnderstood, Unknown
from tests.desk import alerts, history


@pytest.fixture
def tro(cad, sign_in):
    return sign_in("tro")


@pytest.fixture
def fire(cad):
    return cad.respond("HOUSE")


def console(tro, incident):
    return tro.get(f"/incidents/{incident.number}/")


def test_the_chosen_channels_are_remembered_and_the_rest_is_counted(cad, tro, fire):
    suburban = cad.enter("TREE", 9)
    cad(f"DISP {suburban}")
    cad.wait(61)
    tro.post("/tactical/channels/", {"channel": ["A2", "no such"]})
    assert tro.cookies["channels"].value == "A2"
    watch = tro.get("/tactical/").context["watch"]
    assert (watch.incidents, watch.alerts) == ([fire], [])
    assert (watch.incidents_elsewhere, watch.alerts_elsewhere) == (1, 1)
    assert console(tro, suburban).context["watch"].alerts == alerts("ack_request")
    tro.post("/tactical/channels/", {"channel": "A2", "all": ""})
    assert tro.get("/tactical/").context["watch"].incidents == [fire, suburban]


def test_c_confirms_the_most_urgent_alert_of_any_incident_but_no_emergency(cad, tro, fire):
    def keyed():
        return re.findall(r'id="confirm-(\d+)"[^>]*data-key="c"', console(tro, fire).text)

    cad(f"WF {fire}")
    cad.wait(300)
    cad(f"DISP {cad.enter('TREE', 9)}")
    cad.wait(61)
    assert keyed() == [str(alerts("ack_request")[0].pk)]
    cad(f"MAY {fire}")
    assert keyed() == []


def test_channel_ones_alerts_come_last_and_never_take_the_key(cad, tro, fire):
    def raise_alert(kind):
        now = fire.received_at
        return Alert.objects.create(kind=kind, incident=fire, at=now, due_at=now, text=kind).pk

    def listed(suffix=""):
        return [int(pk) for pk in re.findall(rf'"confirm-(\d+)"{suffix}', console(tro, fire).text)]

    keyed = '[^>]*data-key="c"'
    waiting = raise_alert("waiting")
    assert (listed(), listed(keyed)) == ([waiting], [])
    elapsed, silent = raise_alert("elapsed"), raise_alert("no_contact")
    assert (listed(), listed(keyed)) == ([silent, elapsed, waiting], [silent])


def test_the_likely_next_come_from_the_tables_and_follow_the_incident(cad, fire):
    def likely():
        return [key.term.code for key in scene.keypad(fire).likely]

    Nature.objects.filter(code="HOUSE").update(category="Fire, 3-1")
    IncidentStatus.objects.filter(code="WF").update(usual_for=["FIRE"], usual_order=2)
    Milestone.objects.filter(code="PAC").update(usual_for=["HOUSE"], usual_order=1)
    Milestone.objects.filter(code="CO").update(usual_for=["WF"])
    Milestone.objects.filter(code="EPT").update(usual_for=["MEDICAL"], usual_order=0)
    fire.refresh_from_db()
    assert likely() == ["PAC", "WF"]
    cad(f"WF {fire}")
    assert likely() == ["PAC", "CO"]
    pad = scene.keypad(fire)
    assert len(pad.likely + pad.others + pad.emergencies) == 12


def test_units_stand_by_sector_and_one_click_logs_a_roll_call(cad, tro, fire):
    cad("SECTM E1 ROOF")
    cad("SECTO L1 ROOF")
    shown = [(each.name, [on.unit.code for on in each.members]) for each in scene.sectors(fire)]
    assert shown[0] == ("ROOF", ["L1", "E1"])
    assert (shown[1][0], set(shown[1][1])) == ("", {"E2", "BC1"})
    line = re.search(r'id="roll-ROOF"[^>]*value="([^"]+)"', console(tro, fire).text)[1]
    tro.post("/command/", {"line": unescape(line)})
    assert history(fire)[-1] == "Roll call (PAR), sector ROOF: E1, L1."


def test_a_mistyped_sector_is_answered_with_the_sectors(cad, fire):
    with pytest.raises(NotUnderstood, match="no sectors yet: SECTO UNIT ID"):
        cad(f"PAR {fire} ROF")
    cad("SECTO E1 EAST")
    cad("SECTO L1 ROOF")
    with pytest.raises(NotUnderstood, match=f"type PAR {fire} ROOF. It has EAST, ROOF"):
        cad(f"PAR {fire} ROF")
    with pytest.raises(Unknown, match="Unknown unit"):
        cad(f"PAC {fire} ROF")


def test_a_bigger_fire_costs_no_more_queries(cad, tro, fire):
    def queries():
        with CaptureQueriesContext(connection) as made:
            console(tro, fire)
        return len(made)

    cad(f"WF {fire}")
    queries()  # The first load after an edit also reads the configuration.
    before = queries()
    for line in (f"DISP {fire} E3 L3 E5", "SECTO E3 ROOF", "SECTO L3 REAR", f"PAC {fire}"):
        cad(line)
    cad.respond("TREE", 9)
    cad.wait(61)
    assert queries() == before


def test_every_list_orders_alerts_by_kind_then_priority_then_age(cad, tro, fire):
    tree = cad.enter("TREE", 9)
    assert fire.priority < tree.priority

    def raise_alert(kind, incident, seconds_ago):
        at = fire.received_at - timedelta(seconds=seconds_ago)
        return Alert.objects.create(kind=kind, incident=incident, at=at, due_at=at, text=kind).pk

    last_first = [
        raise_alert("cover", fire, 90),
        raise_alert("no_contact", None, 80),
        raise_alert("no_contact", tree, 70),
        raise_alert("no_contact", fire, 10),
        raise_alert("no_contact", fire, 20),
    ]
    wanted = [str(pk) for pk in reversed(last_first)]
    for address in ("/tactical/", "/queue/"):
        assert re.findall(r'id="alert-(\d+)"', tro.get(address).text) == wanted
    assert [line.split()[0] for line in cad("ALERTS").splitlines()] == wanted
