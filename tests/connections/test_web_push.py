import json
import re

import pytest
from django.test import Client

from dispatch.connections.health import connections
from dispatch.connections.outbox import send_due
from dispatch.incidents.models import Delivery, Incident
from dispatch.region.accounts import reset_password
from dispatch.region.actors import SYSTEM
from dispatch.region.models import PushSubscription, WebPush
from dispatch.region.web_push import allowed_endpoint, set_up
from dispatch.rules.errors import Refused
from tests.desk import alerts
from tests.push_service import key_offered, push_service

RING = "/terminal/phone/ring/"
CONTACT = "chief@example.org"


@pytest.fixture
def service(settings):
    with push_service() as service:
        settings.WEBHOOK_HOSTS = [service.host]
        yield service


@pytest.fixture
def phone_of(cad, service, sign_in):
    set_up(SYSTEM, enabled=True, contact=CONTACT)

    def subscribed(role, name=None, **scope):
        client = sign_in(role, name, **scope)
        phone = service.new_phone(key_offered(client.get("/terminal/").text))
        assert client.post(RING, phone.subscription).json() == {"rings": True}
        phone.client = client
        return phone

    return subscribed


def titles(phone):
    while send_due():
        pass
    return [message["title"] for message in phone.messages]


def test_it_is_offered_once_turned_on_and_the_private_key_is_never_shown(town, service, sign_in):
    admin, crew = sign_in("admin"), sign_in("unit", unit="E1")
    assert "Ring this phone" not in crew.get("/terminal/").text
    assert crew.post(RING, service.new_phone("").subscription).status_code == 409
    page = admin.post("/admin/web-push/", {"enabled": "on", "contact": CONTACT}, follow=True).text
    keys, terminal = WebPush.objects.get(), crew.get("/terminal/").text
    assert "Web push is on." in page
    assert key_offered(terminal) == keys.public_key
    assert keys.private_key not in page + terminal

    crew.post(RING, service.new_phone(keys.public_key).subscription)
    admin.post("/admin/web-push/", {"contact": CONTACT})
    assert "Ring this phone" not in crew.get("/terminal/").text
    assert PushSubscription.objects.exists()
    admin.post("/admin/web-push/", {"contact": CONTACT, "new_keys": "on"})
    assert WebPush.objects.get().private_key != keys.private_key
    assert not PushSubscription.objects.exists()


def test_a_phone_rings_for_its_own_units_and_shows_no_personal_details(cad, phone_of):
    engine, elsewhere = phone_of("unit", unit="E1"), phone_of("station", station="9")
    volunteer = phone_of("station", "ann", station="1", volunteer=True)
    fire = cad.enter("HOUSE", comments="Asthma", callback="555-0142")
    for line in [f"DISP {fire} E1 L1", f"NOTE {fire} Asthma", "CANCEL E1"]:
        cad(line)
        titles(engine)
    floor = {"content_type": "application/json"}
    desk = Client()
    desk.force_login(cad.actor.user)
    desk.post(f"/api/v1/incidents/{fire.number}/nature/", {"nature": "TREE"}, **floor)
    titles(engine)
    cad("CANCEL L1")
    assert titles(engine) == ["Dispatch E1: House fire", "Cancellation E1: House fire"]
    assert titles(elsewhere) == []
    assert titles(volunteer) == [
        "Dispatch E1, L1: House fire",
        "Cancellation E1: House fire",
        "Update L1: Tree fire",
        "Cancellation L1: Tree fire",
    ]
    assert "Still on the call: L1." in volunteer.messages[1]["body"]
    assert [each["may_answer"] for each in volunteer.messages] == [True, True, True, False]
    assert engine.messages[0]["url"] == f"/terminal/?incident={fire.number}"
    assert not engine.messages[0]["may_answer"]
    assert not re.search("Asthma|0142", json.dumps(volunteer.messages))
    assert (engine.headers[0]["Urgency"], engine.headers[0]["TTL"]) == ("high", "300")


def test_a_retry_has_less_time_to_live_and_holds_up_no_other_phone(cad, phone_of):
    failing, working = phone_of("unit", unit="E1"), phone_of("station", station="1")
    failing.status = 503
    cad(f"DISP {cad.enter('TREE')} E1")
    assert (len(titles(working)), titles(failing)) == (1, [])
    failing.status = 201
    cad.clock.shift(20)
    assert len(titles(failing)) == 1
    assert failing.headers[0]["TTL"] == "280"


@pytest.mark.parametrize("status", [404, 410])
def test_a_phone_that_its_service_has_forgotten_is_dropped(cad, phone_of, status):
    phone = phone_of("unit", unit="E1")
    phone.status = status
    cad(f"DISP {cad.enter('TREE')} E1")
    assert titles(phone) == []
    assert not PushSubscription.objects.exists()
    [alert] = alerts("undelivered")
    assert "E1" in alert.text
    assert phone.path not in alert.text + Delivery.objects.get().error


def edit(account, **changes):
    vars(account).update(changes)
    account.save()


ENDINGS = {
    "sign-out": lambda client: client.post("/logout/"),
    "silenced": lambda client: client.post("/terminal/phone/silence/"),
    "new password": lambda client: reset_password(client.user),
    "retired": lambda client: edit(client.user, retired=True),
    "new role": lambda client: edit(client.user, role="viewer"),
    "turned off": lambda client: set_up(SYSTEM, enabled=False, contact=CONTACT),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_it_ends_with_the_access_even_for_a_push_that_waits(cad, phone_of, ending):
    phone = phone_of("station", station="1")
    cad(f"DISP {cad.enter('TREE')} E1")
    ENDINGS[ending](phone.client)
    cad(f"DISP {cad.enter('TREE')} L1")
    assert titles(phone) == []
    assert Delivery.objects.count() == 1


def test_a_quiet_month_does_not_silence_a_phone_but_a_year_does(cad, phone_of):
    phone = phone_of("station", station="1")
    for days, unit in [(30, "E1"), (340, "L1")]:
        cad.clock.shift(days * 24 * 3600)
        cad(f"DISP {cad.enter('TREE')} {unit}")
        assert titles(phone) == ["Dispatch E1: Tree fire"]


def test_a_simulated_call_rings_nobody_and_a_test_does(cad, phone_of):
    phone, drill = phone_of("unit", unit="E1"), cad.enter("TREE")
    Incident.objects.update(origin=Incident.Origin.SIMULATED)
    cad(f"DISP {drill} E1")
    [row] = (each for each in connections() if each.kind == "Web push")
    row.send_test()
    assert titles(phone) == ["Test from the dispatch center"]


def test_a_phone_belongs_to_whoever_signed_in_last_and_its_keys_are_checked(phone_of, sign_in):
    phone, other = phone_of("unit", unit="E1"), sign_in("station", station="9")
    for wrong in ({"p256dh": "B" + "A" * 86}, {"auth": "AAAA"}, {"endpoint": "nonsense"}):
        assert other.post(RING, phone.subscription | wrong).status_code == 400
    other.post(RING, phone.subscription)
    assert PushSubscription.objects.get().account == other.user


def test_an_endpoint_is_a_known_services_or_an_allowed_hosts():
    """Only the text is judged: nothing is sent."""
    for host in ("fcm.googleapis.com", "web.push.apple.com", "wns2-by3p.notify.windows.com"):
        assert allowed_endpoint(f"https://{host}/x").hostname == host
        for form in ("http://{}", "https://{}:8443", "https://{}.test", "https://{}@push.test"):
            with pytest.raises(Refused):
                allowed_endpoint(form.format(host))


def test_the_app_has_its_icons_and_a_worker_that_serves_nothing(town, sign_in, client):
    address = re.search(
        r'"manifest" href="(.+?)"', sign_in("unit", unit="E1").get("/terminal/").text
    )
    manifest = json.loads(client.get(address[1]).getvalue())
    for icon in manifest["icons"]:
        assert client.get(f"/static/console/app/{icon['src']}")["Content-Type"] == icon["type"]
    worker = client.get("/terminal/worker.js").text
    assert "push" in (events := re.findall(r'addEventListener\("(\w+)"', worker))
    assert "fetch" not in events
