"""New call at the place of an open one, and Change location's page."""

from unittest.mock import patch

import pytest

from dispatch.consoles.views import calls
from dispatch.plans.models import Nature
from tests.builders import north
from tests.desk import history

HERE = {"address": "10 Oak St", **north(0)}


@pytest.fixture
def desk(cad, sign_in):
    Nature.objects.filter(code__in=["STR1A", "HOUSE"]).update(category="Fire")
    Nature.objects.filter(code="STR1A").update(immediate=True)
    Nature.objects.filter(code="CODE").update(category="ALS medical")
    return sign_in("dispatcher")


def outlook(desk, nature, **typed):
    return desk.get("/call/outlook/", {"nature": nature, **HERE, **typed}).text


def test_the_button_says_when_it_upgrades(desk, cad):
    fire = cad.enter("HOUSE", **HERE)
    assert f"Upgrade {fire} to STR1A <kbd>Alt+m" in outlook(desk, "STR1A")
    for nature in ("HOUSE", "TREE", "nonsense"):
        assert f"Add to {fire} <kbd>Alt+m" in outlook(desk, nature)


def test_an_added_call_carries_its_nature(desk, cad):
    lockout = cad.enter("LOCK", **HERE)
    with patch.object(calls, "add_call", wraps=calls.add_call) as add_call:
        desk.post("/call/", {"add_to": lockout.number, "nature": "cardiac arrest", "als": "on"})
    told = add_call.call_args.kwargs
    assert (told["nature"].code, told["als"], told["immediate"]) == ("CODE", True, False)


def test_a_nature_that_is_not_understood_does_not_lose_the_call(desk, cad):
    lockout = cad.enter("LOCK", **HERE)
    page = desk.post("/call/", {"add_to": lockout.number, "nature": "smoke?"}, follow=True)
    assert history(lockout, "call") == ["Another call: smoke?"]
    assert "is not a nature" in page.text


@pytest.mark.parametrize(
    ("working", "nature", "typed", "pauses"),
    [
        ("STR1A", "STR1A", {}, True),
        ("STR1A", "STR1A", {"address": "10 Oak Street"}, True),
        ("STR1A", "HOUSE", {"immediate": "on"}, True),
        ("STR1A", "HOUSE", {}, False),  # A dispatcher reviews it anyway.
        ("STR1A", "STR1A", {"address": "12 Oak St"}, False),
        ("HOUSE", "STR1A", {}, False),
        ("CODE", "STR1A", {}, False),
        ("CODE", "CODE", {}, False),
        ("TREE", "TREE", {"immediate": "on"}, False),  # No category is not the same category.
    ],
)
def test_enter_pauses_only_for_a_call_that_has_what_would_be_sent(
    desk, cad, working, nature, typed, pauses
):
    incident = cad.enter(working, **HERE)
    if not incident.assigned():
        cad(f"DISP {incident}")
    assert ("data-pause" in outlook(desk, nature, **typed)) == pauses


def test_there_is_no_pause_for_a_call_without_units(desk, cad):
    cad.enter("HOUSE", **HERE)
    assert "data-pause" not in outlook(desk, "HOUSE", immediate="on")


def test_the_call_that_is_paused_for_has_the_key(desk, cad):
    fire = cad.enter("STR1A", **HERE)
    cad.enter("LOCK", **HERE)
    assert f"Add to {fire} <kbd>Alt+m" in outlook(desk, "STR1A")


def test_change_location_starts_from_an_address_that_is_still_to_be_placed(desk, cad):
    def starts_with(**where):
        page = desk.get(f"/incidents/{cad.enter('TREE', **where).number}/location/")
        assert 'data-suggest="/call/places/"' in page.text
        return page.context["form"]["address"].value()

    assert starts_with(address="9 Elm St, Suburb") == "9 Elm St, Suburb"
    assert starts_with(address="9 Elm St") == "9 Elm St"
    assert starts_with(**HERE) is None
