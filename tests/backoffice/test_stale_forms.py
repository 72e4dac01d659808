from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from dispatch.plans.models import Nature, Plan, ResponseType
from dispatch.region.models import Unit
from tests.backoffice.pages import edit, open_form, shown_values, text_of, url_of


def test_the_second_editor_sees_the_first_change_and_loses_nothing(town, sign_in):
    first, second = sign_in("admin", "ana"), sign_in("admin", "ben")
    nature = Nature.objects.get(code="LOCK")
    opened = open_form(second, url_of(nature))
    edit(first, nature, priority=4, aoi="", stage="on", description="Locked out")

    refused = second.post(url_of(nature), opened | {"description": "Lock-in", "notes": "Mine"})
    assert "ana changed nature code" in text_of(refused)
    assert "Description Lockout Locked out Priority 5 4" in text_of(refused)
    assert Nature.objects.get(code="LOCK").description == "Locked out"

    second.post(url_of(nature), shown_values(refused))
    nature.refresh_from_db()
    assert (nature.description, nature.notes) == ("Lock-in", "Mine")
    assert (nature.priority, nature.aoi, nature.stage) == (4, False, True)


@pytest.mark.parametrize("own_type_before", [False, True])
@pytest.mark.parametrize(
    ("typed", "sends"),
    [({}, "2 ENG"), ({"requirements": "ENG, U"}, "ENG, U"), ({"response_type": "BLS"}, "BLS")],
)
def test_two_people_on_one_plan(town, sign_in, own_type_before, typed, sends):
    first, second = sign_in("admin", "ana"), sign_in("planner", "ben", jurisdiction="CTY")
    plan = Plan.objects.get(nature__code="TREE")
    if own_type_before:
        edit(first, plan, requirements="LAD")
    if "response_type" in typed:
        typed = {"response_type": ResponseType.objects.get(code=typed["response_type"]).pk}
    opened = open_form(second, url_of(plan))
    edit(first, plan, requirements="2 ENG", reason="Dry season")

    refused = second.post(url_of(plan), opened | typed | {"notes": "Mine", "reason": "Review"})
    assert f"Requirements {opened['requirements']} 2 ENG" in text_of(refused)
    assert "Reason: Dry season" in text_of(refused)

    assert second.post(url_of(plan), shown_values(refused)).status_code == 302
    plan.refresh_from_db()
    assert (plan.response_type.requirements, plan.notes) == (sends, "Mine")
    assert plan.history.first().history_change_reason == "Review"


def test_a_row_deleted_meanwhile_keeps_the_typing_and_can_be_added_anew(town, sign_in):
    client, plan = sign_in("admin"), Plan.objects.get(nature__code="TREE")
    address = url_of(plan)
    opened = open_form(client, address)
    plan.delete()

    refused = client.post(address, opened | {"requirements": "2 ENG", "notes": "Mine"})
    assert "Someone deleted this while you had it open" in text_of(refused)
    assert not Plan.objects.filter(nature__code="TREE").exists()

    assert client.post(refused.context["form_url"], shown_values(refused)).status_code == 302
    plan = Plan.objects.get(nature__code="TREE")
    assert (plan.response_type.requirements, plan.notes) == ("2 ENG", "Mine")


@pytest.mark.parametrize("version", ["", "x", "9" * 40, "-1"])
def test_a_form_with_no_usable_version_is_not_saved(town, sign_in, version):
    unit = Unit.objects.get(code="E1")
    assert edit(sign_in("admin"), unit, name="One", version=version).status_code == 200
    assert unit.name == ""


@pytest.mark.django_db(transaction=True)
def test_of_two_simultaneous_saves_one_wins(town, sign_in):
    unit = Unit.objects.get(code="E1")
    clients = [sign_in("admin", name) for name in ("ana", "ben")]
    opened = open_form(clients[0], url_of(unit))

    def save(client):
        try:
            return client.post(url_of(unit), opened | {"name": client.user.username}).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(save, clients)) == [200, 302]
    assert unit.history.count() == 2
