import subprocess
import sys

import pytest

from dispatch.region.models import User
from dispatch.rules.errors import Refused
from dispatch.web.sso.registration import DISCOVERY, VARIABLES, read_registration

ISSUER = "https://login.example.org/fire"


def read(*values):
    return read_registration(dict(zip(VARIABLES, values, strict=False)))


def test_it_is_off_until_set_up(client, db):
    assert read() is read("", " ") is None
    assert client.get("/login/sso/").status_code == 404
    assert "single sign-on" not in client.get("/login/").text


def test_a_process_that_does_not_use_them_loads_no_optional_library():
    code = "import django, sys; django.setup(); import config.urls; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "config.urls" in done.stdout.split()
    assert not {"authlib", "joserfc", "prometheus_client"} & {*done.stdout.split()}


def test_half_a_setup_names_what_is_missing():
    with pytest.raises(Refused, match="Set ALARMROOM_OIDC_CLIENT_SECRET too"):
        read(ISSUER, "alarmroom")


@pytest.mark.parametrize(
    "issuer", ["login.example.org", "http://login.example.org", "https://[", f"{ISSUER}#x"]
)
def test_an_issuer_must_be_an_https_address(issuer):
    with pytest.raises(Refused, match="ALARMROOM_OIDC_ISSUER must look like"):
        read(issuer, "alarmroom", "hush")


def test_the_discovery_address_serves_as_the_issuer_and_the_secret_is_never_shown():
    registration = read(f" {ISSUER}{DISCOVERY}\n", "alarmroom", "hush")
    assert registration.issuer == ISSUER
    assert "hush" not in repr(registration)


def test_only_an_administrator_links_and_each_identity_once(sign_in):
    def link(by, account, identity):
        route = f"/api/v1/config/accounts/{account.user.pk}/"
        return by.patch(route, {"sso_identity": identity}, "application/json")

    admin, dana = sign_in("admin"), sign_in("supervisor", "dana")
    assert link(dana, dana, f"{ISSUER}#1").status_code == 403
    assert "ISSUER#SUBJECT" in link(admin, dana, "dana@example.org").json()["detail"]
    assert link(admin, dana, f"{ISSUER}#1").status_code == 200
    assert "Another account" in link(admin, admin, f"{ISSUER}#1").json()["detail"]
    latest = User.objects.get(username="dana").history.latest()
    assert (latest.sso_identity, latest.history_author) == (f"{ISSUER}#1", "admin")
