import pytest
from django.urls import reverse

from dispatch.incidents.models import Recommendation, UnitState
from dispatch.plans.models import Plan
from dispatch.region.models import Place, Unit
from tests import builders
from tests.backoffice.pages import text_of, url_of
from tests.plans.test_checks import override


@pytest.fixture
def client(town, sign_in):
    return sign_in("viewer")


def tried(client, place, nature="TREE", **typed):
    plan = Plan.objects.get(nature__code=nature, jurisdiction__code="CTY")
    form = {name: plan.serializable_value(name) for name in ("nature", "jurisdiction")}
    form |= {"response_type": plan.response_type_id, "place": place, **typed}
    return text_of(client.get(reverse("admin:plans_trial"), form))


def test_unsaved_requirements_get_the_units_that_are_free_now(client):
    UnitState.objects.filter(unit__code="L1").update(status="unavailable")
    outcome = tried(client, "33.0, -112.0", requirements="lad, 3 hm, res within 1 mi")
    assert "L3 added LAD 3.0" in outcome
    assert "Short of 2 HM. Nobody in range for RES within 1 mi." in outcome
    assert "TREE in CTY: adds L3, HM8; drops E1." in outcome
    assert "L1, 1.0 mi: unavailable" in outcome
    assert not Recommendation.objects.exists()


@pytest.mark.parametrize("place", ["mill", "Station 5", "5", "33.07 -112", "33,07; \u2212112,0"])
def test_a_place_is_a_name_a_station_or_coordinates(client, town, place):
    Place.objects.create(name="Mill", jurisdiction=town, **builders.north(5))
    outcome = tried(client, place)
    assert "E5 ENG" in outcome
    assert "the same units" in outcome


@pytest.mark.parametrize(
    ("place", "typed", "cause"),
    [
        ("", {}, "Give a known place"),
        ("Staton 5", {}, "Did you mean Station 5"),
        ("-112, 33", {}, "latitude first"),
        ("5", {"requirements": "ENGG"}, "Did you mean ENG?"),
        ("5", {"zone": "x"}, "Select a valid choice"),
    ],
)
def test_bad_input_is_named(client, place, typed, cause):
    assert cause in tried(client, place, **typed)


def test_it_says_when_a_call_there_would_get_another_plan(client):
    assert "would not get" not in tried(client, "8")
    override("TREE", "SUB", "HM")
    assert "A real TREE call there would not get the plan on this form." in tried(client, "8")


def test_typed_requirements_are_tried_even_if_their_type_is_not_on_file_yet(client):
    assert "L1 added LAD" in tried(client, "1", requirements="LAD", response_type=999999)


def test_a_read_only_form_tries_its_saved_values(client):
    plan = Plan.objects.get(nature__code="TREE")
    assert f'"response_type": {plan.response_type_id}' in client.get(url_of(plan)).text


def test_the_field_offers_names_in_use_and_warns_of_too_many(client):
    Unit.objects.filter(code="E9").update(retired=True)
    codes = [name["code"] for name in client.get(reverse("admin:plans_names")).json()["names"]]
    assert {"ENG", "E8", "E9"} & set(codes) == {"ENG", "E8"}
    answer = client.get(reverse("admin:plans_read_back"), {"text": "7 ENG"}).json()
    assert answer["warning"] == "With every unit free, the fleet is short of ENG."
