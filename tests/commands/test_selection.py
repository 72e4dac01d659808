import pytest

from dispatch.commands.completion import TABLES, hint_for
from dispatch.commands.selection import run_at_console, spelled_out
from dispatch.incidents.models import Entry, Incident
from dispatch.rules.errors import Refused
from tests.desk import actor, assigned, history


@pytest.fixture
def fires(cad):
    """E1 is on the selected incident, E2 on another, and E3 on none."""
    made = []
    for unit, number in (("E1", "260041"), ("E2", "260052")):
        incident = cad.enter("TREE")
        Incident.objects.filter(pk=incident.pk).update(number=number)
        incident.refresh_from_db()
        cad(f"DISP {incident} {unit}")
        made.append(incident)
    return made


def test_what_a_line_means_with_an_incident_selected(fires):
    meanings = {
        "PAC": "PAC @",
        "wf": "WF @",
        "PAC AT 14:05": "PAC @ AT 14:05",
        "PAC E1": "PAC @ E1",
        "NOTE 2 dogs, in Yard": "NOTE @ 2 dogs, in Yard",
        "NOTE E1 is out of water": "NOTE @ E1 is out of water",
        "NOTE E3 is delayed": "NOTE @ E3 is delayed",
        "SC 2 ENG": "SC @ 2 ENG",
        "BAL HOUSE": "BAL @ HOUSE",
        "DISP E3": "DISP @ E3",
        "HOLD E1; overhaul": "HOLD @ E1; overhaul",
        "AU E3": "AU E3 @",
        "AU E3 FOR E1": "AU E3 @ FOR E1",
        "CLOSE false alarm": "CLOSE @ false alarm",
    }
    as_typed = ["NOTE #52 x", "PAC # 52", "WF E2", "BAL E2 HOUSE", "AU E3 E2", "CLOSE E1", "AU"]
    as_typed += ["ONS E2", "DUP #52", "SIZEUP E1 smoke", "PAC E1 E1", "NOSUCH", ""]
    for line, meaning in (meanings | {line: line for line in as_typed}).items():
        assert spelled_out(line, fires[0]).strip() == meaning.replace("@", "#260041")
        assert spelled_out(line, None) == line


def test_a_line_that_could_mean_another_incident_changes_nothing(cad, fires):
    entries = Entry.objects.count()
    both = "E2 is on #260052, and #260041 is selected"
    refusals = {
        "NOTE E2 is out of water": both,
        "DISP E2": both,
        "PAC E2": both,
        "CLOSE E2": both,
        "HOLD E2;overhaul": both,
        "SIZEUP E2 smoke": both,
        "NOTE 52 dog in yard": "52 could be #260052",
        "CLOSE 2": "2 is no unit",
        "CLOSE E22": "E22 is no unit",
        "CLOSE E3": "E3 is not on an incident",
        "PAC E3": "E3 is not on an incident",
    }
    for line, refusal in refusals.items():
        with pytest.raises(Refused, match=refusal):
            run_at_console(cad.actor, line, fires[0])
    assert Entry.objects.count() == entries


def test_the_answer_names_the_incident_acted_on(cad, fires):
    here, there = fires
    for line, incident in [("NOTE E1 is dry", here), ("DISP E3", here), ("WF E2", there)]:
        assert str(incident) in run_at_console(cad.actor, line, here)
    assert history(here, "note") == ["E1 is dry"]
    assert assigned(here) == ["E1", "E3"]


def test_a_refusal_without_javascript_keeps_the_line_and_the_incident(fires, sign_in):
    sent = {"line": "PAC E2", "selected": "260041", "next": "/queue/"}
    shown = sign_in("tro").post("/command/", sent).text
    for name, value in sent.items():
        assert f'name="{name}" value="{value}"' in shown


def test_completion_follows_the_place_in_the_form(cad, fires):
    def offered(line, selected=fires[1], by=cad.actor):
        return [word for word, _ in hint_for(by, line, selected).options]

    assert offered("unA") == ["UNAV"]
    assert "PAC" in offered("pa")
    assert offered("ONS L1, e")[:2] == ["E2", "E1"]
    assert offered("CALL ho") == offered("BAL ho") == offered("BAL E1 ho") == ["HOUSE"]
    assert offered("INIT E3 fire") == offered("CALL fire") != []
    assert offered("CALL HOUSE e") == offered("NOTE e") == offered("UNAV E1 ") == []
    assert offered("NOTE #4") == ["#260041"]
    assert offered("NOTE e", selected=None) == ["E1", "E2"]
    assert offered("SC 2 ENG, la") == ["LAD"]
    assert offered("ETN o") == ["OFF", "ON"]
    assert offered("AU E3 f") == ["FOR"]
    assert offered("ONS e", None, by=actor("unit", unit="E3")) == ["E3"]
    assert hint_for(cad.actor, "unav E1 ", None).usage == "UNAV UNIT MINUTES REASON"
    assert "E1 is on #260041" in hint_for(cad.actor, "PAC E1", fires[1]).warning
    assert "not text" in hint_for(cad.actor, "PAC \x00", None).warning
    for table, column in TABLES.values():
        list(table.objects.filter(retired=False).values_list("code", column))
