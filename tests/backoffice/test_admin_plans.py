import pytest
from django.urls import reverse

from dispatch.backoffice.base.history import admin_url
from dispatch.plans.models import Plan, ResponseType
from dispatch.plans.rspreq import rspreq
from tests.backoffice.pages import edit, errors_of, open_form, shown_values, submit, text_of, url_of


@pytest.fixture
def client(town, sign_in):
    return sign_in("admin", "dana")


@pytest.fixture
def tree(town):
    """Its response type, ST, is shared with LOCK."""
    return Plan.objects.get(nature__code="TREE")


def sends(nature, jurisdiction="CTY"):
    answer = rspreq(nature, jurisdiction)
    return answer.response_type, answer.requirements


def test_search_finds_a_nature_in_a_jurisdiction(client):
    found = client.get(admin_url(Plan, "changelist"), {"q": "house cty"}).context["cl"]
    assert [str(plan) for plan in found.result_list] == ["HOUSE in CTY"]


def test_typed_requirements_change_this_plan_only(client, tree):
    assert "Open ST (CTY), used by 2 plans" in text_of(client.get(url_of(tree)))
    edit(client, tree, requirements="2eng (als)", reason="Dry season")
    assert sends("TREE") == ("TREE-CTY", "2 ENG, (ALS)")
    assert sends("LOCK") == ("ST", "ENG")
    edit(client, tree, requirements="3 ENG")
    page = text_of(client.get(url_of(tree, "history")))
    assert "Requirements ENG 2 ENG, (ALS) Response type ST (CTY) TREE-CTY (CTY)" in page
    assert "dana changed response type TREE-CTY" in page
    assert "Requirements 2 ENG, (ALS) 3 ENG" in page
    assert "Requirements ENG 2 ENG, (ALS)" in text_of(client.get(reverse("admin:index")))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({}, ("BLS", "BLS")),
        ({"requirements": ""}, ("BLS", "BLS")),
        ({"requirements": "bls"}, ("BLS", "BLS")),
        ({"requirements": "BLS", "prefilled": "BLS"}, ("BLS", "BLS")),
        ({"requirements": "ENG", "prefilled": "BLS"}, ("TREE-CTY", "ENG")),
    ],
)
def test_a_picked_type_is_used_unless_typed_over(client, tree, typed, expected):
    edit(client, tree, response_type=ResponseType.objects.get(code="BLS").pk, **typed)
    assert sends("TREE") == expected


def test_bad_requirements_are_refused_and_kept_in_the_form(client, tree):
    response = edit(client, tree, requirements="2 ENGG")
    assert "Did you mean ENG?" in errors_of(response)
    assert shown_values(response)["requirements"] == "2 ENGG"
    assert "Pick a response type" in errors_of(
        edit(client, tree, response_type="", requirements="")
    )


def test_an_own_type_that_another_plan_took_up_is_not_changed_unawares(client, tree):
    edit(client, tree, requirements="2 ENG")
    edit(client, Plan.objects.get(nature__code="LOCK"), response_type=tree.response_type_id)
    assert "LOCK in CTY also sends" in errors_of(edit(client, tree, requirements="3 ENG"))


def test_history_shows_a_shared_type_only_while_the_plan_sent_it(client, tree):
    shared = tree.response_type
    edit(client, shared, requirements="ENG, BR")
    edit(client, tree, requirements="LAD")
    edit(client, shared, requirements="ENG, HM")
    page = text_of(client.get(url_of(tree, "history")))
    assert "Requirements ENG ENG, BR" in page
    assert "Requirements ENG, BR LAD" in page
    assert "HM" not in page


@pytest.mark.parametrize(("typed", "expected"), [({}, "2 ENG"), ({"requirements": "U"}, "U")])
def test_a_form_is_stale_once_its_response_type_changes(client, tree, typed, expected):
    opened = open_form(client, url_of(tree))
    edit(client, tree.response_type, requirements="2 ENG")
    refused = client.post(url_of(tree), opened | typed)
    assert "Requirements ENG 2 ENG" in text_of(refused)
    assert client.post(url_of(tree), shown_values(refused)).status_code == 302
    assert sends("TREE")[1] == expected


def test_a_planner_overrides_an_inherited_plan(tree, sign_in):
    planner = sign_in("planner", jurisdiction="SUB")
    page = planner.get(url_of(tree))
    assert "Sends 1 engine." in text_of(page)
    submit(planner, page.context["override_url"], requirements="ENG, BR")
    assert sends("TREE", "SUB") == ("TREE-SUB", "ENG, BR")
    assert sends("TREE") == ("ST", "ENG")
    again = submit(planner, page.context["override_url"], requirements="U")
    assert "already has a plan" in errors_of(again)


def test_requirements_are_read_back_as_typed(client):
    def read_back(text):
        return client.get(reverse("admin:plans_read_back"), {"text": text}).json()

    assert read_back("3eng, res within 4 mi")["words"] == [
        "Sends 3 engines, 1 rescue within 4 miles."
    ]
    assert "never closed" in read_back("ENG, (ALS")["error"]
