"""Personal details reach only the roles that need them, and each showing is logged."""

import pytest
from django.db import IntegrityError, connection, transaction

from dispatch.incidents.models import Disclosure
from dispatch.incidents.record.access_log import log_access
from dispatch.live.readership import Readership
from dispatch.live.viewers import Viewer
from dispatch.plans.models import VoiceScript
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction
from tests.desk import actor, assigned

SECRET = "zebra"
ROUTES = (
    *("/queue/", "/queue/?incident={}", "/tactical/", "/incidents/", "/map/", "/map/situation/"),
    *("/incidents/{}/", "/incidents/{}/review/", "/incidents/{}/history/", "/incidents/{}/note/"),
    *("/terminal/", "/terminal/?nearby", "/units/E1/", "/call/outlook/?address=Mill"),
    *("/api/v1/incidents/", "/api/v1/incidents/{}/", "/api/v1/incidents/{}/history/"),
    *("/api/v1/units/", "/api/v1/alerts/"),
)


@pytest.fixture
def fire(cad, sign_in):
    city = Jurisdiction.objects.get(code="CTY")
    VoiceScript.objects.create(jurisdiction=city, normal="{units}, {address}, {details}.")
    details = dict.fromkeys(("callback", "comments", "patient"), SECRET)
    incident = cad.enter("HOUSE", **details)
    cad(f"DISP {incident}")
    incident.announcements.update(state="queued")
    cad(f"PT {incident} {SECRET}")
    sign_in("dispatcher", "calltaker").post("/call/", {"add_to": incident.number, **details})
    assert incident.entries.filter(kind="call").exists()
    return incident


def logged():
    return list(Disclosure.objects.order_by("id").values_list("actor", "what"))


def routes_that_show(client, incident):
    """Each is checked against the log."""
    showing = set()
    for route in ROUTES:
        address = route.format(incident.number)
        shown = SECRET in client.get(address).text.lower()
        if shown:
            showing.add(route)
            assert (client.user.username, address.partition("?")[0]) in logged()
    command = client.post("/api/v1/commands/", {"line": "VOICEQ"}, "application/json")
    if SECRET in command.text.lower():
        showing.add("VOICEQ")
        assert (client.user.username, "/api/v1/commands/") in logged()
    return showing


@pytest.mark.parametrize(
    ("role", "scope"),
    [("viewer", {}), ("planner", {"jurisdiction": "CTY"}), ("unit", {"unit": "E7"})],
)
def test_those_with_no_need_see_none(fire, sign_in, role, scope):
    assert "E7" not in assigned(fire)
    client = sign_in(role, **scope)
    assert routes_that_show(client, fire) == set()
    assert client.get(f"/api/v1/incidents/?q={SECRET}").json()["results"] == []
    assert logged() == []


@pytest.mark.parametrize(
    ("role", "scope", "some"),
    [
        ("tro", {}, {"/queue/", "/incidents/{}/", "/api/v1/incidents/{}/history/", "VOICEQ"}),
        ("unit", {"unit": "E1"}, {"/terminal/", "/api/v1/incidents/"}),
        ("station", {"station": "1"}, {"/terminal/"}),
    ],
)
def test_wherever_they_are_shown_it_is_logged(fire, sign_in, role, scope, some):
    assert routes_that_show(sign_in(role, **scope), fire) >= some


def test_a_token_is_logged_as_its_account(fire, sign_in, client):
    headers = {"Authorization": f"Token {sign_in('tro').token}"}
    client.get("/api/v1/incidents/", headers=headers)
    assert logged() == [("tro", "/api/v1/incidents/")]


def test_views_are_logged_once_an_hour_and_exports_always(fire, sign_in, clock):
    tro, address = sign_in("tro"), f"/incidents/{fire.number}/history/"
    for seconds in (1, 1, 3600):
        clock.shift(seconds)
        tro.get(address, headers={"Console-Seen": ""})
    assert logged() == [("tro", address)] * 2
    for _ in range(2):
        log_access(Actor.of(tro.user), fire, "A file", export=True)
    assert logged()[2:] == [("tro", "A file")] * 2


def test_a_shared_page_is_logged_for_each_account(fire, sign_in, clock, django_assert_num_queries):
    ann, bob = (sign_in("tro", name).user for name in ("ann", "bob"))
    readership = Readership("/queue/?incident=" + fire.number)
    readership.draw(Viewer(ann, {}, {}), [ann])
    readership.draw(Viewer(ann, {}, {}), [ann, bob])
    assert logged() == [("ann", "/queue/"), ("bob", "/queue/")]
    with django_assert_num_queries(0):
        readership._log([ann, bob], {fire.pk})
    clock.shift(3600)
    readership.draw(Viewer(ann, {}, {}), [bob])
    assert logged()[2:] == [("bob", "/queue/")]


def test_supervisors_read_the_log_and_nobody_rewrites_it(fire, sign_in):
    log_access(actor("tro"), fire, "<b>A file</b>", export=True)
    assert sign_in("dispatcher").get("/access-log/").status_code == 403
    assert "&lt;b&gt;A file" in sign_in("admin").get("/access-log/").text
    supervisor = sign_in("supervisor")
    asked = {"incident": str(fire), "account": "tro", "exports": "on"}
    assert "A file" in supervisor.get("/access-log/", asked).text
    assert "A file" not in supervisor.get("/access-log/?account=ann").text
    assert supervisor.get("/access-log/?incident=%00").status_code == 400
    with pytest.raises(IntegrityError, match="permanent"), transaction.atomic():
        connection.cursor().execute("DELETE FROM incidents_disclosure")
