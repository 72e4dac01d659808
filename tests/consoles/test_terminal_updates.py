import re

from tests.desk import history, status


def test_an_update_stays_until_it_is_acknowledged_and_the_tro_sees_who_has_not(cad, sign_in):
    crew, tro = sign_in("unit", unit="E1"), sign_in("tro")
    call = cad.respond("TREE")
    crew.post("/units/E1/receipt/", {"incident": call.number})

    def shown():
        terminal = re.search(r'name="up_to" value="(\d+)"', crew.get("/terminal/").text)
        assert (">Unread<" in tro.get(f"/incidents/{call.number}/").text) == bool(terminal)
        return terminal and terminal[1]

    crew.post(f"/incidents/{call.number}/note/", {"text": "Our own note"})
    assert not shown()
    cad(f"ADD {call} man with a knife in the lobby")
    first = shown()
    cad(f"NOTE {call} and a dog")
    crew.post("/units/E1/read/", {"up_to": first})
    crew.post("/units/E1/read/", {"up_to": shown()})
    assert not shown()


def test_later_traffic_pushes_an_update_off_the_list_but_not_out_of_view(cad, sign_in):
    crew, call = sign_in("unit", unit="E1"), cad.respond("TREE")
    crew.post("/units/E1/receipt/", {"incident": call.number})
    cad(f"NOTE {call} man with a knife")
    for count in range(20):
        crew.post(f"/incidents/{call.number}/note/", {"text": f"Our own note {count}"})
    page = crew.get("/terminal/").text
    assert (page.count("data-update="), page.count("man with a knife")) == (20, 1)


def test_a_cancelled_unit_is_told_so(cad, sign_in):
    crew, call = sign_in("unit", unit="E1"), cad.respond("TREE")
    cad("CANCEL E1")
    assert f"Cancelled.</strong> You are no longer on {call}" in crew.get("/terminal/").text
    cad("AIQ E1")
    assert "no longer on" not in crew.get("/terminal/").text


def test_a_clearing_offers_undo(cad, sign_in):
    call, tro = cad.respond("TREE"), sign_in("tro")
    url, live = f"/units/E1/status/?incident={call.number}", {"HX-Request": "true"}
    answers = [tro.post(url, {"status": s}, headers=live).text for s in ("on_scene", "on_radio")]
    assert ["/units/E1/undo/" in answer for answer in answers] == [False, True]


def test_an_old_offer_to_undo_takes_back_nothing_else(cad, sign_in):
    call, tro = cad.respond("TREE"), sign_in("tro")
    url, live = f"/units/E1/status/?incident={call.number}", {"HX-Request": "true"}
    offer = tro.post(url, {"status": "on_radio"}, headers=live).text
    assert f'name="cleared_from" value="{call.number}"' in offer

    def undo():
        return tro.post("/units/E1/undo/", {"cleared_from": call.number}, headers=live).status_code

    assert [undo(), undo(), status("E1")] == [200, 409, "responding"]
    cad("AOR E1")
    cad("AIQ E1")
    assert (undo(), status("E1")) == (409, "in_quarters")


def test_a_milestone_keeps_the_unit_that_named_its_incident(cad):
    call = cad.respond("TREE")
    cad("PAC E1")
    assert history(call, "milestone") == ["Primary all clear (PAC), E1."]
