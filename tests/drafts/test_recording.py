import pytest
from django.urls import reverse

from dispatch.backoffice.base.history import admin_url
from dispatch.drafts.access import draftable
from dispatch.drafts.applying import applied
from dispatch.drafts.models import Draft
from dispatch.plans.models import Nature, Plan, ResponseType
from dispatch.region.models import Station, Unit
from dispatch.rules.errors import Conflict
from tests.backoffice.pages import errors_of, open_form, shown_values, submit, text_of, url_of
from tests.backoffice.test_admin_pages import (
    TABLES,
    filled,  # noqa: F401
    history_size,
)
from tests.drafts.pages import nature, plan, unit


def test_a_draft_affects_nothing_and_its_forms_show_its_values(chief):
    before = history_size()
    chief.save(plan(), requirements="4 ENG", reason="Attics")
    assert (plan().response_type.code, history_size()) == ("2-1", before)
    assert chief.form(plan())["requirements"] == "4 ENG"
    assert open_form(chief.client, url_of(plan()))["requirements"] == "2 ENG, LAD, BC"
    page = text_of(chief.page())
    assert "Response type 2-1 (CTY): 2 ENG, LAD, BC HOUSE-CTY (CTY): 4 ENG" in page
    assert "Reason: Attics" in page
    assert "successfully" not in page
    with applied(chief.draft):
        assert plan().response_type.requirements == "4 ENG"
    assert not ResponseType.objects.filter(code="HOUSE-CTY").exists()


@pytest.mark.usefixtures("filled")
def test_every_table_goes_through_a_draft_and_back(chief):
    rows = [model.objects.first() for model in TABLES if draftable(model)]
    for row in rows:
        chief.save(row, notes="drafted")
    assert [set(edit.after) for edit in chief.draft.edits.all()] == [{"notes"}] * len(rows)
    for button, notes in [("publish", "drafted"), ("roll_back", "")]:
        chief.press(button)
        assert {type(row).objects.get(pk=row.pk).notes for row in rows} == {notes}


def test_the_ordinary_form_starts_a_draft_only_if_it_is_valid(other):
    typed = {"_draft": "", "draft": "", "draft_name": "Spring"}
    refused = submit(other, url_of(nature()), priority=77, **typed)
    assert refused.context["drafting"]["offered"] == []
    assert not Draft.objects.exists()
    submit(other, url_of(nature()), priority=1, **typed)
    draft = Draft.objects.get(name="Spring")
    assert (draft.edits.get().after, draft.revision, nature().priority) == ({"priority": 1}, 1, 2)


def test_saves_of_one_row_merge_and_one_that_comes_to_nothing_is_dropped(chief):
    chief.save(nature(), priority=1)
    chief.save(nature(), category="Fire")
    edit = chief.draft.edits.get()
    assert edit.before == {"priority": 2, "category": ""}
    assert edit.after == {"priority": 1, "category": "Fire"}
    chief.save(nature(), priority=2, category="")
    chief.draft.refresh_from_db()
    assert (chief.draft.edits.count(), chief.draft.revision) == (0, 3)


def test_new_rows_can_be_reopened_linked_to_and_removed(chief, town):
    boat = chief.save(Nature, code="BOAT", description="Boat fire")
    chief.save(Plan, nature=boat, jurisdiction=town.pk, requirements="ENG")
    chief.save(Nature(pk=boat), description="Vessel fire")
    assert chief.form(Nature(pk=boat))["description"] == "Vessel fire"
    page = chief.press("remove", edit=chief.draft.edits.first().pk)
    assert "Its nature code does not exist." in page
    with pytest.raises(Conflict, match="BOAT in CTY"), applied(chief.draft):
        pass


def test_the_requirements_field_knows_the_drafts_units(chief):
    chief.save(Unit, code="E44", station=unit("E1").station_id, capabilities="ENG")
    url = reverse("admin:plans_read_back")
    assert "words" in chief.client.get(url, {"text": "E44", "draft": chief.draft.pk}).json()
    assert "error" in chief.client.get(url, {"text": "E44", "draft": ""}).json()


def test_a_form_in_a_draft_has_no_way_to_save_directly(chief):
    direct, drafted = (chief.client.get(url).text for url in (url_of(plan()), chief.url(plan())))
    for way in ('name="_save"', "add_id_response_type", url_of(plan(), "delete")):
        assert (way in direct, way in drafted) == (True, False), way
    assert "2-1 (CTY)</option>" in drafted


def test_a_row_in_use_is_not_deleted_in_a_draft(chief):
    assert "Retire it instead" in errors_of(chief.delete(nature()))
    assert not chief.draft.edits.exists()


def test_the_second_of_two_in_one_draft_sees_the_first_and_keeps_their_typing(chief, other):
    url = chief.url(nature())
    chief.save(nature(), category="Fire")
    opened = open_form(other, url)
    chief.save(nature(), priority=1)
    stale = other.post(url, opened | {"description": "Home fire", "_draft": ""})
    assert "Changed while you were editing" in text_of(stale)
    other.post(url, shown_values(stale) | {"_draft": ""})
    expected = {"category": "Fire", "priority": 1, "description": "Home fire"}
    assert chief.draft.edits.get().after == expected


def test_a_form_opened_outside_the_draft_does_not_undo_its_edit(chief):
    chief.save(nature(), priority=1)
    typed = {"_draft": "", "draft": chief.draft.pk}
    stale = submit(chief.client, url_of(nature()), category="Fire", **typed)
    chief.client.post(url_of(nature()), shown_values(stale) | {"in_draft": chief.draft.pk})
    assert chief.draft.edits.get().after == {"priority": 1, "category": "Fire"}
    assert nature().category == ""


def test_a_form_whose_draft_was_published_meanwhile_saves_nothing_and_keeps_its_typing(chief):
    chief.save(nature(), priority=1)
    opened = chief.form(nature())
    chief.press("publish")
    response = chief.client.post(chief.url(nature()), opened | {"category": "Fire", "_save": ""})
    assert "already been published" in errors_of(response)
    assert (shown_values(response)["category"], nature().category) == ("Fire", "")


def test_a_planners_draft_holds_only_their_own_rows_whoever_edits_it(planner, other):
    planner.save(unit("E7"), name="Engine 7")
    city_unit = planner.url(unit("E1"))
    values = open_form(other, city_unit) | {"name": "Mine", "_draft": ""}
    assert planner.client.post(city_unit, values).status_code == 403
    assert planner.client.post(city_unit, values | {"_draft_delete": ""}).status_code == 403
    assert "only what belongs to" in errors_of(other.post(city_unit, values))
    taken = values | {"station": Station.objects.get(code="7").pk}
    assert "only what belongs to" in errors_of(other.post(city_unit, taken))
    assert planner.draft.edits.count() == 1


@pytest.mark.parametrize("role", ["viewer", "supervisor", "planner"])
def test_others_may_read_a_draft_and_change_nothing(chief, sign_in, role):
    chief.save(unit("E7"), name="Engine 7")
    client = sign_in(role, **({"jurisdiction": "SUB"} if role == "planner" else {}))
    page = text_of(client.get(url_of(chief.draft)))
    assert "Engine 7" in page
    assert "Publish now" not in page
    for button in ("publish", "schedule", "remove", "discard", "roll_back"):
        assert client.post(url_of(chief.draft), {"do": button, "revision": 1}).status_code == 403
    assert client.get(chief.url(unit("E7"))).status_code == 403
    assert client.post(chief.url(Unit), {"_draft": ""}).status_code == 403
    started = client.post(admin_url(Draft, "add"), {"name": "Mine"})
    assert started.status_code == (302 if role == "planner" else 403)


def test_accounts_stay_out_of_drafts(chief):
    assert chief.client.get(chief.url(chief.client.user)).status_code == 403
    assert "Save to draft" not in text_of(chief.client.get(url_of(chief.client.user)))


def test_a_draft_is_listed_until_it_is_discarded(chief):
    chief.save(nature(), priority=1)
    assert "Winter Open" in text_of(chief.client.get(admin_url(Draft, "changelist")))
    chief.client.post(url_of(chief.draft), {"do": "discard"})
    assert not Draft.objects.exists()
