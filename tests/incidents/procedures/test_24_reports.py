"""On-scene, follow-up and progress reports."""

import pytest

from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.desk import actor, history


@pytest.fixture
def fire(cad):
    return cad.respond("HOUSE")


def post(client, incident, slug, **fields):
    address = f"/api/v1/incidents/{incident.number}/{slug}/"
    return client.post(address, fields, content_type="application/json")


def test_a_size_up_keeps_its_fields_and_assumes_command(fire, sign_in):
    fields = {
        "occupancy": "school",
        "size": "large",
        "stories": 2,
        "conditions": "working fire",
        "strategy": "offensive",
        "command_name": "Elm",
    }
    assert post(sign_in("tro"), fire, "size-up", unit="E1", **fields).status_code == 200
    entry = fire.entries.get(kind="report")
    assert (entry.code, entry.unit.code, entry.data) == ("size-up", "E1", fields)
    assert entry.text == (
        "On-scene report from E1. Occupancy: school. Size: large. Stories: 2."
        " Conditions: working fire. Strategy: offensive. Name of Command: Elm."
    )
    fire.refresh_from_db()
    assert (fire.command_unit.code, fire.command_name) == ("E1", "Elm")


@pytest.mark.parametrize(
    ("slug", "fields"),
    [
        ("follow-up", {"safety": "wires down", "resources": "hold", "iric": "E1"}),
        ("progress", {"address": "14 Elm St", "strategy": "defensive", "held_minutes": 90}),
    ],
)
def test_a_terminal_files_its_own_report_from_the_page(fire, sign_in, slug, fields):
    terminal, address = sign_in("unit", unit="E2"), f"/incidents/{fire.number}/{slug}/"
    assert address in terminal.get("/terminal/").text
    assert terminal.post(address, fields).status_code == 302
    entry = fire.entries.get(kind="report")
    assert (entry.code, entry.unit.code, entry.data) == (slug, "E2", fields)


def test_typed_reports(cad, fire):
    cad("sizeup e1 house, not defensive; smoke from the eaves; cmd Elm Command; Offensive")
    cad(f"FOLLOWUP {fire} E1 is north accountability")
    cad("PROGRESS L1 roof is soft; defensive")
    assert [entry.data for entry in fire.entries.filter(kind="report")] == [
        {
            "text": "house, not defensive; smoke from the eaves",
            "strategy": "offensive",
            "command_name": "Elm Command",
        },
        {"text": "E1 is north accountability"},
        {"text": "roof is soft", "strategy": "defensive"},
    ]
    assert history(fire, "command") == ["E1 is Elm Command."]


def test_a_refused_report_records_nothing(cad, fire, sign_in):
    with pytest.raises(NotUnderstood, match="Name the unit"):
        cad(f"SIZEUP {fire} smoke showing; CMD Elm")
    with pytest.raises(NotUnderstood, match="Expected: PROGRESS"):
        cad("PROGRESS E1")
    with pytest.raises(Conflict, match="not on an incident"):
        cad("SIZEUP E9 nothing showing")
    for stranger in (actor("unit", unit="E2"), actor("unit", unit="E9"), actor("viewer")):
        with pytest.raises(Forbidden):
            cad("SIZEUP E1 nothing showing", by=stranger)
    tro = sign_in("tro")
    assert post(tro, fire, "size-up").status_code == 400
    assert post(tro, fire, "size-up", strategy="hopeful").status_code == 400
    assert post(tro, fire, "progress", unit="E9", text="Knocked down").status_code == 409
    assert history(fire, "report") == []
