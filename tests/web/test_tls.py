import os
import runpy
import subprocess
import sys

import pytest
from django.test import Client

from dispatch.region.accounts import create_account
from dispatch.rules.errors import Refused

SITE = "https://cad.example.org"


@pytest.fixture
def configured(monkeypatch):
    def settings_for(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"ALARMROOM_{name}", value)
        return runpy.run_path(sys.modules["config.settings.security"].__file__)

    return settings_for


@pytest.fixture
def behind_tls(configured, settings):
    for name, value in configured(PUBLIC_URL=SITE).items():
        if name.isupper():
            setattr(settings, name, value)


def test_the_deployment_checks_are_clean():
    real = {"DJANGO_SETTINGS_MODULE": "config.settings", "ALARMROOM_PUBLIC_URL": SITE}
    checked = subprocess.run(
        [sys.executable, "-m", "django", "check", "--deploy", "--fail-level=WARNING"],
        env=os.environ | real,
        capture_output=True,
        text=True,
    )
    assert "no issues (0 silenced)" in checked.stdout, checked.stderr


def test_plain_http_is_redirected_but_for_the_health_check(behind_tls, client, db):
    claim = {"Host": "127.0.0.1", "X-Forwarded-Proto": "https"}
    assert client.get("/login/?next=/", headers=claim)["Location"] == f"{SITE}/login/?next=/"
    assert "status" in client.get("/healthz", headers=claim).json()


def test_a_sign_in_sets_only_secure_cookies_and_only_from_the_site(behind_tls, db):
    browser = Client(enforce_csrf_checks=True, headers={"Host": "cad.example.org"})
    page = browser.get("/login/", secure=True)
    assert "max-age=31536000" in page["Strict-Transport-Security"]
    typed = {
        "username": "day",
        "password": create_account("day", "dispatcher")[1],
        "csrfmiddlewaretoken": browser.cookies["csrftoken"].value,
    }
    forged = browser.post("/login/", typed, secure=True, headers={"Origin": "https://other.test"})
    assert (forged.status_code, "Not sent" in forged.text) == (403, True)
    cookies = browser.post("/login/", typed, secure=True, headers={"Origin": SITE}).cookies
    assert {name for name in cookies if cookies[name]["secure"]} == set(cookies)
    assert {"sessionid", "browser"} <= set(cookies)


@pytest.mark.parametrize(
    ("typed", "origin"),
    [
        (" HTTPS://CAD.example.org:443/ ", SITE),
        (f"{SITE}:8443", f"{SITE}:8443"),
        ("http://[2001:db8::1]:80", "http://[2001:db8::1]"),
    ],
)
def test_the_address_is_read_as_a_browser_sends_it(configured, typed, origin):
    found = configured(PUBLIC_URL=typed)
    assert found["CSRF_TRUSTED_ORIGINS"] == [origin]
    assert found.get("SECURE_SSL_REDIRECT", False) == origin.startswith("https")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PUBLIC_URL", "cad.example.org"),
        ("PUBLIC_URL", f"{SITE}/cad/"),
        ("PUBLIC_URL", f"{SITE}:99999"),
        ("TRUSTED_PROXIES", "*"),
        ("TRUSTED_PROXIES", "10.0.0.1, proxy.example.org"),
    ],
)
def test_a_bad_value_is_refused_by_name(configured, name, value):
    with pytest.raises(Refused, match=f"ALARMROOM_{name}"):
        configured(**{name: value})
