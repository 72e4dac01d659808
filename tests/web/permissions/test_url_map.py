"""Every role, and nobody, against every route outside the admin, by GET and by POST."""

from copy import deepcopy
from functools import cache

import pytest
from django.contrib.auth.backends import ModelBackend
from django.db import transaction
from django.test import Client

from dispatch.api.config.resources import RESOURCES
from dispatch.incidents.forms import CENTER_FORMS, INCIDENT_FORMS, UNIT_FORMS
from dispatch.incidents.models import Alert, OfferedCall
from dispatch.incidents.record.alerts import raise_alert
from dispatch.region.roles import Role
from dispatch.web.content_policy import HEADER, STRICT
from tests.backoffice.test_admin_pages import filled  # noqa: F401
from tests.builders import north
from tests.web.permissions.test_admin_routes import SCOPES
from tests.web.permissions.url_map import RULES, routes

# A form is read before its action asks who is acting, so each must be filled in properly.
TYPED = {
    **dict.fromkeys(["text", "reason", "agency", "approver", "place", "channel"], "Words"),
    **dict.fromkeys(["item", "seq", "level", "minutes", "number", "station", "up_to"], "2"),
    **dict.fromkeys(["unit", "units"], "E1"),
    **north(0),
    **dict.fromkeys(["at", "due_at"], "12:00"),
    "hospital": "GEN",
    "status": "WF",
    "milestone": "PAC",
    "requirements": "ENG",
    "to": "HOUSE",
    "nature": "HOUSE",
    "alarm_type": "STRUCT",
    "jurisdiction": "SUB",
    "moves": "E7 7 1",
}
BODIES = {
    "api/v1/commands/": {"line": "HELP"},
    "api/v1/drafts/": {"name": "Winter"},
    "api/v1/recommend/": {"requirements": "ENG", **north(0)},
    "center/{slug}/": {"condition": 2},
}
SLUGS = {"incidents": "note", "units": "emergency", "center": "condition", "stations": "crews"}


class Center:
    def __init__(self, cad, sign_in):
        self.people = {role: sign_in(role, **SCOPES.get(role, {})) for role in Role.values}
        self.people["other unit"] = sign_in("unit", "other", unit="E7")
        self.people["anonymous"] = Client()
        self.incident = cad.enter("TREE")
        cad(f"DISP {self.incident} E1")
        self.alert = raise_alert(Alert.Kind.ELAPSED, "Ten minutes.", self.incident)
        now = self.alert.at
        OfferedCall.objects.create(pk=self.alert.pk, call_id="1", offered_at=now, updated_at=now)
        self.rows = {each.table.kind: each.model.objects.first().pk for each in RESOURCES}

    def url(self, route):
        words = route.removeprefix("api/v1/").split("/")
        parts = {
            "number": self.incident.number,
            "slug": SLUGS.get(words[0]),
            "part": "response-times",
            **dict.fromkeys(["code", "unit"], "E1"),
            **dict.fromkeys(["zoom", "x", "y"], 12),
            **dict.fromkeys(["id", "key"], self.alert.pk),
        }
        if words[0] == "stations":
            parts |= dict.fromkeys(["code", "station"], "1")
        if words[0] == "config":
            parts["id"] = self.rows[words[1]]
        queries = {
            "rspreq/": "?nature=HOUSE&jurisdiction=CTY",
            "queue/units/": f"?incident={self.incident.number}",
        }
        return "/" + route.format(**parts) + queries.get("/".join(words), "")

    def body(self, route):
        forms = {"incidents": INCIDENT_FORMS, "units": UNIT_FORMS, "center": CENTER_FORMS}
        words = route.removeprefix("api/v1/").strip("/").split("/")
        if not (form := forms.get(words[0], {}).get(words[-1])):
            return BODIES.get(route, {})
        typed = TYPED | dict.fromkeys(["incident", "original"], self.incident.number)
        return {
            name: field.choices[0][0] if hasattr(field, "choices") else typed[name]
            for name, field in form.base_fields.items()
            if field.required
        } | ({"units": "E7"} if words[-1] == "dispatch" else {})

    def ask(self, who, method, route):
        """By token for the API, else by session. Whatever it does is then undone."""
        client, options = self.people[who], {}
        cookies = deepcopy(client.cookies)
        if route.startswith("api/") and who != "anonymous":
            options["headers"] = {"Authorization": f"Token {client.token}"}
        if method == "post":
            options["data"] = self.body(route)
            if route.startswith("api/"):
                options["content_type"] = "application/json"
        with transaction.atomic():
            answer = getattr(client, method)(self.url(route), **options)
            transaction.set_rollback(True)
        client.cookies = cookies
        return answer


def asks_for_sign_in(answer):
    return answer.status_code == 401 or answer.get("Location", "").startswith("/login/?next=")


def lets_in(answer):
    return not asks_for_sign_in(answer) and answer.status_code not in (403, 404, 405)


@pytest.fixture
def center(cad, filled, sign_in, monkeypatch, settings):  # noqa: F811
    # Drawing thousands of pages, and a schema for each role, would take minutes.
    monkeypatch.setattr("django.template.backends.django.Template.render", lambda *a, **k: "")
    monkeypatch.setattr("drf_spectacular.generators.SchemaGenerator.get_schema", lambda *a, **k: {})
    monkeypatch.setattr(ModelBackend, "get_user", staticmethod(cache(ModelBackend().get_user)))
    settings.SESSION_ENGINE = "django.contrib.sessions.backends.signed_cookies"
    return Center(cad, sign_in)


def test_every_route_has_a_rule_and_every_rule_a_route():
    assert set(routes()) == set(RULES), "Say in url_map.py who may use each route."


def test_every_route_lets_in_only_its_roles_under_the_strict_policy(center):
    faults = []
    for route, rule in RULES.items():
        for method, allowed in (("get", rule.get), ("post", rule.post)):
            answers = {who: center.ask(who, method, route) for who in center.people}
            if wrong := allowed ^ {who for who, answer in answers.items() if lets_in(answer)}:
                statuses = {who: answers[who].status_code for who in sorted(wrong)}
                faults.append(f"{method} /{route}: wrongly let in or kept out: {statuses}")
            closed = allowed and "anonymous" not in allowed
            if closed and not asks_for_sign_in(answers["anonymous"]):
                faults.append(f"{method} /{route}: does not ask for a sign-in")
            if {answer[HEADER] for answer in answers.values()} != {STRICT}:
                faults.append(f"{method} /{route}: lacks the strict policy")
    assert not faults, "\n".join(faults)
