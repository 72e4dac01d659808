import pytest
from django.urls import resolve

from dispatch.api.urls import action_routes
from dispatch.api.views.actions import CenterAction
from dispatch.incidents.forms import CENTER_FORMS, INCIDENT_FORMS, UNIT_FORMS
from dispatch.incidents.forms.base import ActionForm


def every_action(number):
    for prefix, forms in [
        (f"incidents/{number}", INCIDENT_FORMS),
        ("units/E1", UNIT_FORMS),
        ("center", CENTER_FORMS),
    ]:
        yield from ((f"{prefix}/{slug}/", form) for slug, form in forms.items())


def test_every_registered_form_has_its_own_route():
    for route, form in every_action("1"):
        assert resolve(f"/api/v1/{route}").func.initkwargs == {"form_class": form}


def test_no_field_of_any_action_takes_an_object_or_a_nul(api):
    for route, form in every_action(api.dispatch()):
        for name in form.base_fields:
            for value in ({"a": 1}, [["E1"]], "\0"):
                response = api.post(route, **{name: value})
                assert (response.status_code, name in response.json()) == (400, True), route


@pytest.mark.parametrize("units", [["E3", "l3"], "E3, L3"])
def test_named_units_replace_the_recommendation(api, units):
    answer = api.post(f"incidents/{api.enter()}/dispatch/", units=units).json()
    assert answer["text"].startswith("Dispatched E3, L3")


def test_a_misspelt_field_dispatches_nothing(api):
    number = api.enter()
    assert api.post(f"incidents/{number}/dispatch/", unit="E3").status_code == 400
    assert api.get(f"incidents/{number}/").json()["units"] == []


def test_an_action_on_the_center_needs_no_target(api, rf):
    class Roll(ActionForm):
        def perform(self, actor):
            return f"{actor.name} called the roll."

    [route] = action_routes("center", CenterAction, {"roll": Roll})
    response = route.callback(rf.post("/", {}, "application/json", headers=api.headers))
    assert (str(route.pattern), response.data) == (
        "center/roll/",
        {"text": "dispatcher called the roll."},
    )


@pytest.mark.parametrize("route", ["incidents/1/close/", "incidents/%00/close/", "units/E1/fly/"])
def test_what_does_not_exist_is_a_json_404(api, route):
    response = api.post(route)
    assert response.status_code == 404
    assert response.json()["detail"]
