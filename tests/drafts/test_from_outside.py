"""Imports and API clients put their changes in a draft."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from dispatch.backoffice.base.history import admin_url
from dispatch.drafts.models import Draft
from dispatch.plans.models import Nature, Plan
from dispatch.plans.rspreq import rspreq
from dispatch.region.accounts import create_account
from dispatch.region.models import Boundary, Zone
from dispatch.rules.errors import Refused
from tests.api.conftest import Api
from tests.backoffice.pages import text_of
from tests.drafts.pages import nature, plan
from tests.exchange.test_admin import apply

ZONES = "zone,name,jurisdiction\nMALL,The mall,CTY\n"
PLANS = "nature,jurisdiction,zone,requirements\nTREE,CTY,MALL,2 ENG\n"


def upload(client, model, content, **into):
    file = SimpleUploadedFile("mine.csv", content.encode())
    return client.post(admin_url(model, "import"), {"file": file, **into})


def at_the_mall():
    return Plan.objects.get(zone__code="MALL").response_type.requirements


@pytest.fixture
def program(town):
    return Api(create_account("program", "admin")[2])


def test_files_go_into_a_draft_from_the_page_and_build_on_each_other(chief):
    into = {"draft": chief.draft.pk}
    for model, content in [(Zone, ZONES), (Plan, PLANS)]:
        edits = chief.draft.edits.count()
        preview = upload(chief.client, model, content, **into)
        assert "Save 1 change to draft “Winter”" in text_of(preview)
        assert chief.draft.edits.count() == edits
        assert "Nothing changes until" in text_of(apply(chief.client, preview, **into))
    assert not Zone.objects.filter(code="MALL").exists()
    chief.press("publish")
    assert at_the_mall() == "2 ENG"


def test_the_page_starts_a_draft_only_once_the_file_is_applied(other):
    into = {"draft": "new", "draft_name": "Mall"}
    preview = upload(other, Zone, ZONES, **into)
    assert not Draft.objects.exists()
    apply(other, preview, **into)
    assert [str(edit.draft) for edit in Draft.objects.get().edits.all()] == ["Mall"]


def test_a_file_for_a_draft_that_was_published_meanwhile_is_not_applied(chief):
    preview = upload(chief.client, Zone, ZONES, draft=chief.draft.pk)
    chief.save(nature(), priority=1)
    chief.press("publish")
    assert "no longer open" in text_of(apply(chief.client, preview, draft=chief.draft.pk))
    assert not Zone.objects.filter(code="MALL").exists()


def test_commands_fill_a_draft(chief, tmp_path):
    (tmp_path / "zones.csv").write_text(ZONES)
    (tmp_path / "plans.csv").write_text(PLANS)
    ring = [[-112, 33], [-112, 33.1], [-111.9, 33.1], [-112, 33]]
    shape = tmp_path / "mall.geojson"
    shape.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    call_command("import_region", tmp_path, draft="Winter", dry_run=True)
    assert not chief.draft.edits.exists()
    call_command("import_region", tmp_path, draft="Winter")
    call_command("import_data", "boundaries", shape, draft="Winter")
    assert not Zone.objects.filter(code="MALL").exists()
    chief.press("publish")
    assert (at_the_mall(), Boundary.objects.get().zone.code) == ("2 ENG", "MALL")


def test_a_command_starts_a_draft_and_refuses_what_none_can_hold(planner, other, tmp_path):
    (path := tmp_path / "zones.csv").write_text(ZONES)
    for kind, flags, cause in [
        ("roads", {"draft": "New"}, "cannot hold roads"),
        ("zones", {"draft": ""}, "takes a name"),
        ("zones", {"draft": "New", "author": "nobody"}, "No account"),
        ("zones", {"draft": "Suburb"}, "only what belongs to"),
    ]:
        with pytest.raises(Refused, match=cause):
            call_command("import_data", kind, path, **flags)
    call_command("import_data", "zones", path, draft="New")
    assert Draft.objects.get(name="New").edits.get().author == other.user
    assert not Zone.objects.filter(code="MALL").exists()


def test_a_client_fills_a_draft(program, chief):
    key = program.post("drafts/", name="Mall").json()["id"]
    zone = {"code": "MALL", "name": "The mall", "jurisdiction": "CTY"}
    for _sent_twice in range(2):
        assert program.post(f"config/zones/?draft={key}", "once", **zone).status_code == 201
    assert program.post("config/zones/", "once", **zone).status_code == 409
    place = {"nature": "TREE", "jurisdiction": "CTY", "zone": "MALL"}
    added = program.post(f"config/plans/?draft={key}", **place, requirements="LAD").json()
    route = f"config/plans/{added['id']}/?draft={key}"
    program.write("PATCH", route, requirements="2 ENG", version=added["version"])
    assert program.write("DELETE", f"config/plans/{plan().pk}/?draft={key}").status_code == 204

    assert program.rows("config/plans/", zone="MALL", draft=key)[0]["requirements"] == "2 ENG"
    assert program.rows("config/plans/", zone="MALL") == []
    assert rspreq("HOUSE", "CTY").requirements
    chief.draft = Draft.objects.get(pk=key)
    chief.press("publish")
    assert at_the_mall() == "2 ENG"
    assert not Plan.objects.filter(nature__code="HOUSE").exists()
    assert program.write("PATCH", route, notes="Late").status_code == 409


def test_two_clients_in_one_draft_overwrite_nothing_unseen(program, chief):
    route = f"config/plans/{plan().pk}/?draft={chief.draft.pk}"
    outside = program.get(f"config/plans/{plan().pk}/").json()["version"]
    read = program.write("PATCH", route, requirements="LAD", version=outside).json()["version"]
    assert program.get(route).json()["version"] == read
    chief.save(plan(), requirements="2 ENG", notes="Dry")
    for version in (outside, read):
        refused = program.write("PATCH", route, requirements="U", version=version).json()
        [change] = refused["changes"]
        assert [change["changes"][name]["after"] for name in ("requirements", "notes")] == [
            "2 ENG",
            "Dry",
        ]
    current = refused["current"]["version"]
    assert program.write("PATCH", route, requirements="U", version=current).status_code == 200


@pytest.mark.parametrize("key", ["", "x", "0", "9" * 30])
def test_a_write_meant_for_an_unknown_draft_is_never_made_directly(program, key):
    route = f"config/natures/{nature().pk}/?draft={key}"
    assert program.write("PATCH", route, category="Fire").status_code == 400
    assert not Nature.objects.filter(category="Fire").exists()


def test_a_planner_writes_to_no_draft_but_their_own(chief):
    theirs = Api(create_account("pat", "planner", jurisdiction="SUB")[2])
    zone = {"code": "MALL", "name": "The mall", "jurisdiction": "SUB"}
    assert theirs.post(f"config/zones/?draft={chief.draft.pk}", **zone).status_code == 403
