import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.builders import north
from tests.desk import assigned, status


def screen(terminal, query=""):
    answer = terminal.get(f"/terminal/{query}")
    assert answer.status_code == 200
    return answer.text


def live_keys(html):
    keys = re.findall(r"<button id=\"key-([^>]*)><b>(\w+)</b>", html)
    return [word for attributes, word in keys if "disabled" not in attributes]


def test_a_unit_sees_its_dispatch_and_its_updates(cad, sign_in):
    mct = sign_in("unit", unit="E1")
    assert live_keys(screen(mct)) == ["AOR", "AOV"]
    fire = cad.enter("HOUSE", comments="<b>Dog</b> inside")
    cad(f"DISP {fire}")
    cad(f"NOTE {fire} Hydrant is dead")
    shown = screen(mct)
    assert all(text in shown for text in ("&lt;b&gt;Dog", "Hydrant is dead", "data-awaited"))
    assert " ".join(live_keys(shown)) == "ACK STG ONS AOR AOV AIQ C2 C3 AOI UOI"


def test_a_unit_chooses_among_nearby_incidents_without_their_personal_details(cad, sign_in):
    mct = sign_in("unit", unit="E9")
    far = cad.enter("FALL", 0, comments="Asthma", callback="555-0142")
    near, closed = cad.enter("TREE", 8), cad.enter("TREE", 9)
    cad(f"CLOSE {closed}")

    def offered():
        return re.findall(r"Add E9 to (#[\w-]+)", screen(mct, "?nearby"))

    assert offered() == [str(near), str(far)]
    assert not re.search("Asthma|555-0142", screen(mct, "?nearby"))
    mct.post("/units/E9/position/", north(1))
    assert offered() == [str(far), str(near)]
    mct.post("/units/E9/add/", {"incident": near.number})
    assert (assigned(near), status("E9"), offered()) == (["E9"], "responding", [str(far)])
    assert "data-awaited" not in screen(mct)


def test_a_dispatch_takes_the_screen_from_the_list(cad, sign_in):
    mct = sign_in("unit", unit="E1")
    cad(f"DISP {cad.enter('TREE')}")
    assert 'id="nearby"' not in screen(mct, "?nearby")


def test_a_station_alerts_units_moved_up_to_it_and_not_those_moved_away(cad, sign_in):
    station = sign_in("station", station="1")
    cad("MOVE E1 9")
    cad("MOVE E5 1")
    cad(f"DISP {cad.enter('TREE')} E1 E5 L1")
    assert set(re.findall(r"Acknowledge for (\w+)", screen(station))) == {"E5", "L1"}
    assert station.post("/units/E1/status/", {"status": "responding"}).status_code == 404
    station.post("/units/E5/status/", {"status": "responding"})
    assert re.findall(r"Acknowledge for (\w+)", screen(station)) == ["L1"]


def test_a_station_hears_the_full_message_when_the_radio_gets_the_short_one(cad, sign_in):
    station = sign_in("station", station="1")
    cad("COND 2")
    cad(f"DISP {cad.enter('TREE')}")
    assert "Tree fire" in re.search(r'class="message">([^<]*)', screen(station))[1]


def test_a_second_dispatch_does_not_silence_the_first(cad, sign_in):
    station, fire = sign_in("station", station="1"), cad.enter("TREE")

    def called():
        return re.findall(r'class="message">(\w+)', screen(station))

    cad(f"DISP {fire} E1 BC1")
    cad(f"DISP {fire} L1")
    assert called() == ["E1", "L1"]
    cad("ACK L1 E1")
    assert called() == ["E1"]  # BC1 is named in the same message.
    cad("ACK BC1")
    assert called() == []


def test_the_floor_sees_a_mark_until_the_receipt(cad, sign_in):
    mct, desk, fire = sign_in("unit", unit="E1"), sign_in("tro"), cad.enter("TREE")
    cad(f"DISP {fire}")

    def marked():
        paths = ("/queue/", "/tactical/", f"/incidents/{fire.number}/", "/units/E1/")
        return {"Not received: unit" in desk.get(path).text for path in paths}

    assert marked() == {True}
    mct.post("/units/E1/receipt/", {"incident": fire.number})
    assert marked() == {False}


def test_past_incidents_cost_a_terminal_nothing(cad, sign_in):
    terminals = sign_in("unit", unit="E1"), sign_in("station", station="1")

    def queries():
        fire = cad.respond("HOUSE")
        with CaptureQueriesContext(connection) as made:
            for terminal in terminals:
                screen(terminal, "?nearby")
        count = len(made)
        cad(f"CLOSE {fire}")
        return count

    queries()
    assert queries() == queries()
