import pytest

from dispatch.incidents.models import Recommendation
from dispatch.plans.models import Nature, Plan
from dispatch.region.models import Jurisdiction
from tests.builders import north, response_type


def test_a_what_if_reports_what_it_cannot_fill_and_stores_nothing(api):
    api.post("units/E1/unavailable/", minutes=5, reason="Flat tire")
    answer = api.post("recommend/", requirements="eng, 3U, HM within 2 mi", **north(0)).json()
    assert [(pick["unit"], pick["miles"]) for pick in answer["units"]] == [("E2", 2), ("U3", 3)]
    assert (answer["shortfall"], answer["out_of_range"]) == (["U", "U"], ["HM within 2 mi"])
    assert answer["passed_over"][0]["unit"] == "E1"
    assert (answer["id"], answer["computed_by"]) == (None, "web")
    assert not Recommendation.objects.exists()


def test_the_place_picks_the_plan_unless_a_jurisdiction_is_given(api):
    suburb = Jurisdiction.objects.get(code="SUB")
    Plan.objects.create(
        nature=Nature.objects.get(code="TREE"),
        jurisdiction=suburb,
        response_type=response_type("L", suburb, "LAD"),
    )
    for given, unit in [(None, "L7"), ("CTY", "E9")]:
        answer = api.post("recommend/", nature="TREE", jurisdiction=given, **north(9)).json()
        assert [pick["unit"] for pick in answer["units"]] == [unit]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({}, "either"),
        ({"nature": "TREE", "requirements": "ENG"}, "either"),
        ({"requirements": "2 ENGG"}, "Did you mean ENG"),
        ({"requirements": ["ENG"]}, "Expected text"),
    ],
)
def test_refusals(api, body, cause):
    response = api.post("recommend/", **body, **north(0))
    assert response.status_code == 400
    assert cause in response.json()["detail"]


def test_a_terminal_may_not_survey_the_fleet(api_as):
    response = api_as("unit", unit="E1").post("recommend/", requirements="ENG", **north(0))
    assert response.status_code == 403
