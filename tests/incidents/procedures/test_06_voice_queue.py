import pytest

from dispatch.incidents.scripts import voice_queue, voice_script
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.desk import actor, assigned, history


def test_an_immediate_dispatch_waits_until_it_is_voiced(cad):
    code = cad.enter("CODE")
    assert assigned(code) == ["E1"]
    assert cad("VOICEQ").startswith(f"{code}: E1, channel A2, Cardiac arrest")
    with pytest.raises(Forbidden):
        cad(f"VOICE {code}", by=actor("viewer"))
    with pytest.raises(NotUnderstood, match="SHORT or FULL"):
        cad(f"VOICE {code} SHRT")

    answer = cad(f"VOICE {code}")
    assert history(code, "voiced") == [answer] == [f"Voice dispatch given: {voice_script(code)}"]
    with pytest.raises(Conflict, match="No voice dispatch is waiting"):
        cad(f"VOICE {code}")


def test_a_cover_is_queued_but_not_a_reviewed_dispatch_or_a_self_dispatch(cad):
    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    cad(f"AU L3 {fire}")
    assert not voice_queue()
    assert voice_script(fire).startswith("E1,")
    cad.wait(120)
    assert cad("VOICEQ").startswith(f"{fire}: E2,")


def test_a_queued_message_follows_its_incident(cad):
    fire = cad.enter("HOUSE", immediate=True)
    cad(f"CHAN {fire} A7")
    cad("AOR L1")
    assert cad("VOICEQ").startswith(f"{fire}: E1, BC1, E2, channel A7,")
    cad(f"CLOSE {fire}")
    cad(f"REOPEN {fire}")
    assert not voice_queue()


def test_a_second_click_on_channel_1_takes_no_other_message(cad, sign_in):
    code = cad.enter("CODE")
    cad.wait(120)
    first, cover = voice_queue()
    client = sign_in("dispatcher")
    assert "E1, channel A2, Cardiac arrest" in client.get("/", follow=True).text
    route, body = f"/api/v1/incidents/{code.number}/voice/", {"announcement": first.pk}
    answers = [client.post(route, body, content_type="application/json") for _ in range(2)]
    assert [answer.status_code for answer in answers] == [200, 409]
    assert list(voice_queue()) == [cover]
