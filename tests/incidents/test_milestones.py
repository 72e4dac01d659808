import pytest

from dispatch.plans.models import Milestone
from dispatch.plans.usage import check_delete
from dispatch.rules.errors import Conflict, NotUnderstood
from tests.desk import history


def test_a_milestone_is_logged_with_who_reported_and_who_typed_it(cad):
    fire = cad.respond("HOUSE")
    cad(f"MS {fire} pac L1")
    entry = fire.entries.last()
    assert (entry.code, entry.unit.code, entry.actor) == ("PAC", "L1", "desk")
    with pytest.raises(NotUnderstood, match="Did you mean PAC"):
        cad(f"MS {fire} PACK")
    with pytest.raises(Conflict, match="E9 has not been on"):
        cad(f"MS {fire} PAC E9")


def test_command_is_assumed_transferred_and_terminated(cad):
    fire = cad.respond("HOUSE")
    cad("CMD E1 Elm Street Command")
    cad("CMD BC1")
    assert history(fire, "command") == [
        "E1 is Elm Street Command.",
        "Elm Street Command transferred from E1 to BC1.",
    ]
    cad("CT BC1")
    fire.refresh_from_db()
    assert (fire.command_name, fire.command_unit.code) == ("", "BC1")
    cad("XCM BC1")
    fire.refresh_from_db()
    assert fire.command_unit is None


def test_a_jurisdiction_can_accept_a_milestone_from_command_only(cad, town):
    suburb = town.children.get()
    Milestone.objects.create(code="UC", jurisdiction=suburb, name="Control", command_only=True)
    there, here = cad.respond("HOUSE", 9), cad.respond("TREE")
    cad(f"UC {here} E1")
    with pytest.raises(Conflict, match="nobody has Command"):
        cad(f"UC {there} E9")
    cad("CMD BC7 Oak")
    with pytest.raises(Conflict, match="Command only, which is BC7"):
        cad(f"UC {there} E9")
    assert cad(f"UC {there}") == "Control (UC), BC7."


def test_a_milestone_that_was_logged_cannot_be_deleted(cad):
    cad(f"PAC {cad.respond('TREE')}")
    with pytest.raises(Conflict, match="Retire it instead"):
        check_delete(Milestone.objects.get(code="PAC"))
