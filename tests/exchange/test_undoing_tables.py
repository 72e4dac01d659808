"""Every table's import can be taken back."""

import pytest
from django.core.management import call_command

from dispatch.exchange.imports.undoing import latest, undo
from dispatch.exchange.problems import StillNeeded
from dispatch.exchange.tables import TABLES, table_named
from dispatch.exchange.tables.catalog import Catalog
from dispatch.plans.models import Checklist
from dispatch.region.models import Schedule, Station, Unit, Zone
from tests.builders import north

HERE = "{latitude},{longitude}".format(**north(1))
NEW = {
    "jurisdictions": "code,name\nNEW,New",
    "capabilities": "capability\nNEW",
    "channels": "channel\nNEW",
    "zones": "zone,name,jurisdiction\nNEW,New,CTY",
    "zone_groups": "group,jurisdiction,zones\nNEW,CTY,LAKE",
    "schedules": "schedule,days,from,to\nNEW,mon,06:00,18:00",
    "stations": f"station,jurisdiction,latitude,longitude\nNEW,CTY,{HERE}",
    "units": "unit,station,capabilities\nNEW,1,ENG SLED",
    "staffing": "unit,schedule,staffed\nE1,DAY,3",
    "places": f"place,jurisdiction,latitude,longitude\nNew,CTY,{HERE}",
    "street_aliases": "alias,street\nSR 87,Main St",
    "hospitals": f"hospital,name,jurisdiction,latitude,longitude\nNEW,New,CTY,{HERE}",
    "premise_notes": "address,kind,jurisdiction,text\n1 ELM ST,hazard,CTY,Propane.",
    "coverage_minimums": "jurisdiction,capability,minimum\nCTY,ENG,1",
    "recipients": "recipient,role,jurisdiction,email\nPD,police,CTY,pd@example.org",
    "pagers": "pager,jurisdiction,url\nCrew,CTY,mailto:crew@example.org",
    "natures": "nature,description\nNEW,New",
    "response_types": "response_type,jurisdiction,requirements\nNEW,CTY,ENG",
    "modes": "mode,name\nNEW,New",
    "plans": "nature,jurisdiction,zone,requirements\nTREE,CTY,LAKE,2 ENG",
    "greater_alarms": "alarm_type,jurisdiction,level,requirements\nNEW,CTY,2,ENG",
    "statuses": "status,name\nNEW,New",
    "milestones": "milestone,name\nNEW,New",
    "checklists": "checklist,name,jurisdiction,status\nNEW,New,SUB,WF",
    "checklist_items": "checklist,code,text\nWF,NEW,New.",
    "radio_terms": "term,kind,meaning\nNew,clear_text,New.",
    "voice_scripts": "jurisdiction,times\nCTY,2",
    "status_names": "jurisdiction,status,name\nCTY,on_radio,On Air",
    "neris_connections": "jurisdiction,department_id,address,client_id,client_secret,retired\n"
    "CTY,FD04013000,http://127.0.0.1:9/v1,me,hush,yes",
    "neris_times": "field,jurisdiction,sources\nfire_under_control,CTY,UC",
}


@pytest.fixture
def send(town, tmp_path):
    def send(kind, text):
        (path := tmp_path / "rows.csv").write_text(text)
        call_command("import_data", kind, path, verbosity=0)

    return send


def everything():
    catalog = Catalog()
    return {table.kind: table.exported(catalog) for table in TABLES}


@pytest.mark.parametrize("kind", [table.kind for table in TABLES])
def test_an_addition_is_taken_back(town, send, kind):
    Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town)
    Schedule.objects.create(code="DAY", days="mon", starts="06:00", ends="18:00")
    Checklist.objects.create(code="WF", name="Working fire", status="WF")
    before = everything()
    send(kind, NEW[kind])
    assert table_named(kind).exported(Catalog()) != before[kind]
    assert undo(latest()) == []
    assert everything() == before


def test_what_only_the_unit_log_names_is_retired_and_comes_back(send):
    send("stations", NEW["stations"])
    send("units", "unit,station,capabilities\nNEW,NEW,SLED")
    send("units", "unit,station,capabilities\nNEW,1,SLED")
    notes = [note for _ in range(3) for note in undo(latest())]
    assert [note.partition(",")[0] for note in notes] == [
        "Unit NEW is retired and not removed",
        "Capability SLED stays",
        "Station NEW is retired and not removed",
    ]
    send("stations", NEW["stations"])
    send("units", NEW["units"])
    assert not Station.objects.get(code="NEW").retired
    assert not Unit.objects.get(code="NEW").retired


def test_a_unit_that_has_run_a_call_stays(send, cad):
    send("units", NEW["units"])
    cad(f"DISP {cad.enter('TREE')} NEW")
    with pytest.raises(StillNeeded, match="NEW is used by"):
        undo(latest())
