import pytest

from dispatch.incidents.record.chain import verify
from dispatch.review.search import search
from tests.builders import north
from tests.desk import actor

SECRET = "Ask for Quillfeather, 555-0142"


def everything(client, *calls):
    token = {"Authorization": f"Token {client.token}"}
    pages = ["/incidents/", "/tactical/", "/queue/", "/units/E1/", "/api/v1/alerts/"]
    for call in calls:
        for root in ("", "/api/v1"):
            pages += [f"{root}/incidents/{call.number}/{tail}" for tail in ("", "history/")]
    return " ".join(client.get(page, headers=token).text for page in pages)


@pytest.mark.parametrize("line", ["NOTE {} ", "ADD {} ", "CLOSE {} ", "HOLD {} E1; "])
def test_withheld_words_are_hidden_by_every_road(cad, sign_in, line):
    call = cad.respond("TREE")
    cad(line.format(call) + SECRET)
    viewer, seq = sign_in("viewer"), call.entries.filter(text__contains=SECRET).first().seq
    assert SECRET in everything(viewer, call)
    cad(f"WITHHOLD {call} {seq}")
    if not line.startswith("CLOSE"):
        cad(f"CLOSE {call}")
    assert "Quillfeather" not in everything(viewer, call)
    assert not search(actor("planner", jurisdiction=call.jurisdiction.code), {"q": "quillfeather"})
    assert SECRET in everything(sign_in("supervisor"), call)
    assert verify(call) == []


@pytest.mark.parametrize("merged_first", [True, False])
def test_they_stay_hidden_in_a_merge_and_a_strike(cad, sign_in, merged_first):
    first, second = cad.respond("TREE"), cad.enter("TREE")
    cad(f"NOTE {second} {SECRET}")
    seq = second.entries.get(kind="note").seq
    lines = [f"WITHHOLD {second} {seq}", f"DUP {second} {first}"]
    for line in [*lines[:: -1 if merged_first else 1], f"STRIKE {second} {seq} private"]:
        cad(line)
    assert "Quillfeather" not in everything(sign_in("viewer"), first, second)


def test_the_reason_for_striking_it_is_withheld_with_it(cad, sign_in):
    call = cad.respond("TREE")
    cad(f"NOTE {call} {SECRET}")
    seq = call.entries.get(kind="note").seq
    cad(f"STRIKE {call} {seq} names Quillfeather"), cad(f"WITHHOLD {call} {seq}")
    assert "Quillfeather" not in everything(sign_in("viewer"), call)


def test_an_outsiders_copy_has_no_typed_word_and_no_patient(cad, sign_in):
    call = cad.respond("TREE", address="1234 Elm St", patient="Woman, 81", **north(0))
    cad("ONS E1"), cad(f"PAC {call}"), cad(f"NOTE {call} {SECRET}"), cad(f"CLOSE {call} {SECRET}")
    supervisor = sign_in("supervisor")
    for asked in ({}, {"format": "csv"}):
        copy = supervisor.get(f"/incidents/{call.number}/copy/", asked).text
        assert "On scene" in copy
        assert not [w for w in ("Quillfeather", "555-", "Woman", "1234 ", "all clear") if w in copy]
