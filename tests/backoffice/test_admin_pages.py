from datetime import UTC, datetime

import pytest
import time_machine
from django.apps import apps
from django.contrib import admin
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from dispatch.audit.models import AuditedModel
from dispatch.backoffice.base.history import admin_url
from dispatch.geo.models import StreetAlias
from dispatch.plans.models import Checklist, Mode, Nature, RadioTerm
from dispatch.region.models import (
    Boundary,
    Capability,
    Hospital,
    Jurisdiction,
    Place,
    Recipient,
    Schedule,
    Station,
    Unit,
    Zone,
)
from tests import builders
from tests.backoffice.pages import edit, open_form, revert_url, text_of, url_of
from tests.web.permissions.routes import readers_of

TABLES = [model for model in apps.get_models() if issubclass(model, AuditedModel)]


@pytest.fixture
def filled(town):
    Recipient.objects.create(name="PD", role="police", jurisdiction=town, email="pd@example.org")
    town.pagers.create(name="Chief", url="mailto:chief@example.org", alarm_from=9)
    town.minimums.create(capability=Capability.objects.get(code="ENG"), minimum=1)
    zone = Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town)
    town.zone_groups.create(code="WET", zones=["LAKE"])
    day = Schedule.objects.create(code="DAY", days="mon", starts="06:00", ends="18:00")
    day.staffing.create(unit=town.stations.first().units.first(), staffed=3)
    StreetAlias.objects.create(alias="SR 87", street="Main St")
    Hospital.objects.create(code="GEN", name="General", jurisdiction=town, **builders.north(2))
    Place.objects.create(name="Marina", jurisdiction=town, zone=zone, **builders.north(1))
    Boundary.objects.create(zone=zone, outline=builders.outline(0, 2))
    town.premise_notes.create(address="1 MAIN ST", kind="hazard", text="Propane.")
    checklist = Checklist.objects.create(code="WF", name="Working fire", status="WF")
    checklist.items.create(code="CHANNEL", text="Clear the channel.", action="clear_channel")
    RadioTerm.objects.create(term="Code 4", kind="radio_code", meaning="No more help is needed.")
    Mode.objects.create(code="STORM", name="Storm")
    town.voice_scripts.create(times=2)
    town.status_names.create(status="on_radio", name="On Air")
    town.neristime_set.create(field="fire_under_control", sources=["UC"])
    town.neris_connections.create(
        department_id="FD04013000",
        address="http://127.0.0.1:9/v1",
        client_id="illustrative",
        client_secret="illustrative",
        retired=True,
    )


def history_size():
    return sum(model.history.count() for model in TABLES)


def test_every_table_has_working_pages_and_an_untouched_form_changes_nothing(filled, sign_in):
    client = sign_in("admin")
    before = history_size()
    for model in TABLES:
        row = model.objects.first()
        search = f"{admin_url(model, 'changelist')}?q=e"
        for url in (search, admin_url(model, "add"), url_of(row, "history")):
            assert client.get(url).status_code == 200, url
        assert edit(client, row).status_code == 302, model
    assert history_size() == before


def test_every_table_is_in_the_menu(town, sign_in):
    menu = sign_in("admin").get(reverse("admin:index")).content.decode()
    assert set(admin.site._registry) >= set(TABLES)
    assert [model for model in TABLES if admin_url(model, "changelist") not in menu] == []


def test_lists_make_no_query_per_row(filled, sign_in, monkeypatch):
    client = sign_in("admin")
    sign_in("unit", unit="E1"), sign_in("planner", jurisdiction="SUB")

    def queries(model, rows):
        monkeypatch.setattr(admin.site.get_model_admin(model), "list_per_page", rows)
        with CaptureQueriesContext(connection) as captured:
            client.get(admin_url(model, "changelist"))
        return len(captured)

    assert [model for model in TABLES if queries(model, 100) > queries(model, 1)] == []


@pytest.mark.parametrize("role", ["viewer", "dispatcher", "tro", "supervisor"])
def test_a_reader_changes_nothing_by_any_route(filled, sign_in, role):
    client, administrator = sign_in(role), sign_in("admin")
    before = history_size()
    for model in TABLES:
        row, listing = model.objects.first(), admin_url(model, "changelist")
        values = open_form(administrator, url_of(row)) | {"notes": "changed", "post": "yes"}
        assert client.get(url_of(row)).status_code == (200 if role in readers_of(model) else 403)
        revert = revert_url(row, row.history.first())
        for url in (url_of(row), url_of(row, "delete"), admin_url(model, "add"), revert):
            assert client.post(url, values).status_code == 403, url
        client.post(listing, {"action": "retire", "_selected_action": row.pk})
    assert client.get(url_of(client.user, "history")).status_code == 403
    assert history_size() == before


def test_signing_in_is_the_sites_job(town, client, sign_in):
    page = admin_url(Unit, "changelist")
    expected = f"{reverse('login')}?next={page}"
    assert client.get(page).url == expected
    assert client.get(reverse("admin:login"), {"next": page}).url == expected
    assert sign_in("unit", unit="E1").get(page, follow=True).status_code == 403


def test_history_says_who_when_why_and_what_in_names(town, sign_in):
    unit = Unit.objects.get(code="E1")
    with time_machine.travel(datetime(2031, 1, 2, 22, 30, tzinfo=UTC), tick=False):
        client = sign_in("admin", "dana")
        moved_to = Station.objects.get(code="9")
        edit(client, unit, station=moved_to.pk, capabilities="eng bls", reason="<b>Medic</b> out")
        page = text_of(client.get(url_of(unit, "history")))
    assert "2031-01-02 15:30:00 MST dana changed unit E1 Admin" in page
    assert "Reason: <b>Medic</b> out" in page
    assert "Station Station 1 Station 9 Capabilities ENG ALS BLS ENG BLS" in page


def test_times_are_in_the_users_own_jurisdiction(town, sign_in):
    Jurisdiction.objects.filter(code="SUB").update(timezone="Asia/Tokyo")
    page = sign_in("planner", jurisdiction="SUB").get(url_of(town, "history"))
    assert " JST " in text_of(page)


def test_revert_fills_the_form_and_saves_as_a_new_version(town, sign_in):
    client, nature = sign_in("admin"), Nature.objects.get(code="LOCK")
    first = nature.history.get()
    edit(client, nature, priority=1, aoi="")
    assert revert_url(nature, first) in client.get(url_of(nature, "history")).content.decode()
    form = client.get(revert_url(nature, first)).url
    client.post(form, open_form(client, form))
    nature.refresh_from_db()
    assert (nature.priority, nature.aoi, nature.version) == (5, True, 3)
    assert nature.history.first().history_change_reason == "Reverted to version 1"


@pytest.mark.parametrize("tail", ["x/history/", "999999/history/", f"{'9' * 30}/history/"])
def test_history_of_nothing_is_not_found(town, sign_in, tail):
    assert sign_in("admin").get(admin_url(Unit, "changelist") + tail).status_code == 404
