import base64
import importlib
import json
import time
from html import unescape
from urllib.parse import parse_qsl, urlsplit

import pytest
import requests
import time_machine
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import clear_url_caches
from joserfc import jwt
from joserfc.jwk import ECKey, OctKey

from dispatch.region.accounts import create_account
from dispatch.region.models import User
from dispatch.web.sso import views
from dispatch.web.sso.registration import DISCOVERY, Registration
from tests.web.sso.provider import CLIENT, SECRET, Provider

START, RETURN = "/login/sso/", "/login/sso/return/"


@pytest.fixture
def register(settings, db, monkeypatch):
    """Turn single sign-on on, and link dana to subject 1001."""

    def reload(*modules):
        for name in modules:
            importlib.reload(importlib.import_module(name))
        clear_url_caches()

    def with_issuer(issuer):
        settings.OIDC = Registration(issuer, CLIENT, SECRET)
        reload("dispatch.web.sso.urls", "config.urls")
        User.objects.filter(username="dana").update(sso_identity=f"{issuer}#1001")

    monkeypatch.setenv("no_proxy", "*")
    with_issuer.password = create_account("dana", "dispatcher")[1]
    yield with_issuer
    settings.OIDC = None
    reload("config.urls")


@pytest.fixture
def provider(register):
    provider = Provider()
    register(provider.issuer)
    yield provider
    provider.stop()


def go_through(client, provider, **query):
    return client.get(RETURN, provider.authorize(client.get(START, query).url))


def signed_in(client):
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def refusal(client, response):
    assert response.url.startswith("/login/")
    assert not signed_in(client)
    return unescape(client.get(response.url).text)


def test_a_linked_account_signs_in_and_keeps_its_role(client, provider):
    assert f'href="{START}?next=%2Fqueue%2F"' in client.get("/login/?next=/queue/").text
    provider.claims = {"roles": ["admin"], "groups": ["admin"]}
    assert go_through(client, provider, next="/queue/").url == "/queue/"
    assert (signed_in(client).username, signed_in(client).role) == ("dana", "dispatcher")


@pytest.mark.filterwarnings("ignore:get_jwt_config:DeprecationWarning")  # the mock's own
def test_it_works_with_an_independent_provider(client, register):
    mock = pytest.importorskip("oidc_provider_mock")
    with mock.run_server_in_thread(require_nonce=True) as server:
        register(f"http://localhost:{server.server_port}")
        url = client.get(START).url
        back = requests.post(url, {"sub": "1001"}, allow_redirects=False, timeout=10)
        client.get(back.headers["Location"])
    assert signed_in(client).username == "dana"


def test_starting_asks_for_a_fresh_sign_in_and_stores_nothing(client, provider):
    asked = dict(parse_qsl(urlsplit(client.get(START).url).query))
    expected = {"response_type": "code", "code_challenge_method": "S256", "prompt": "login"}
    assert expected.items() <= asked.items()
    assert not Session.objects.exists()


def test_the_secret_is_posted_to_a_provider_that_wants_that(client, provider):
    provider.discovery = {"token_endpoint_auth_methods_supported": ["client_secret_post"]}
    go_through(client, provider)
    assert signed_in(client)


@pytest.mark.parametrize("elsewhere", ["https://example.org/", "//example.org", "/" + "x" * 5000])
def test_it_leads_only_to_our_own_pages(client, provider, elsewhere):
    assert go_through(client, provider, next=elsewhere).url == "/"


def test_a_matching_name_is_no_link(client, provider):
    provider.claims = {"sub": "dana", "preferred_username": "dana", "email": "dana"}
    assert f"{provider.issuer}#dana" in refusal(client, go_through(client, provider))
    assert User.objects.count() == 1


@pytest.mark.parametrize("change", [{"retired": True}, {"sso_identity": "https://old.test#1001"}])
def test_a_retired_account_or_another_issuer_s_is_refused(client, provider, change):
    User.objects.update(**change)
    assert "No account in use" in refusal(client, go_through(client, provider))


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ({"iss": "https://other.test"}, "iss"),
        ({"aud": "another-client"}, "aud"),
        ({"aud": "another-client", "azp": CLIENT}, "aud"),
        ({"aud": [CLIENT, "another-client"], "azp": "another-client"}, "azp"),
        ({"exp": 1_000_000}, "expired"),
        ({"exp": None}, "exp"),
        ({"nonce": "another"}, "nonce"),
        ({"nonce": None}, "nonce"),
        ({"sub": ""}, "sub"),
        ({"sub": "10\x0001"}, "subject"),
    ],
)
def test_a_wrong_claim_is_refused(client, provider, caplog, claims, cause):
    provider.claims = claims
    assert views.UNTRUSTED in refusal(client, go_through(client, provider))
    assert cause in caplog.records[-1].getMessage().partition("provider.")[2]


def unsigned(claims):
    parts = (json.dumps(part).encode() for part in ({"alg": "none", "kid": "1"}, claims))
    return "".join(base64.urlsafe_b64encode(part).decode().rstrip("=") + "." for part in parts)


def by_another_key(claims):
    return jwt.encode({"alg": "ES256", "kid": "1"}, claims, ECKey.generate_key("P-256"))


def by_the_shared_secret(claims):
    return jwt.encode({"alg": "HS256", "kid": "1"}, claims, OctKey.import_key(SECRET * 4))


@pytest.mark.parametrize("sign", [unsigned, by_another_key, by_the_shared_secret])
def test_a_wrong_signature_is_refused(client, provider, sign):
    provider.sign = sign
    assert views.UNTRUSTED in refusal(client, go_through(client, provider))


@pytest.mark.parametrize(
    ("path", "status", "body", "told"),
    [
        ("/token", 200, {"access_token": "only"}, views.UNTRUSTED),
        ("/token", 200, {"access_token": "a", "id_token": 7}, views.UNTRUSTED),
        ("/token", 200, b"<html>", views.UNTRUSTED),
        ("/token", 200, [], views.UNTRUSTED),
        ("/token", 502, b"Bad gateway", views.DOWN),
        ("/keys", 200, {}, views.UNTRUSTED),
        ("/keys", 500, {}, views.DOWN),
        (DISCOVERY, 503, b"", views.DOWN),
    ],
    ids=range(8),
)
def test_a_broken_answer_gets_a_message(client, provider, path, status, body, told):
    query = provider.authorize(client.get(START).url)
    provider.answers[path] = status, body
    assert told in refusal(client, client.get(RETURN, query))


@pytest.mark.parametrize("wrong", [{"issuer": "https://other.test"}, {"jwks_uri": "ftp://x.test"}])
def test_a_wrong_discovery_document_is_refused(client, provider, wrong):
    provider.discovery = wrong
    assert views.UNTRUSTED in refusal(client, client.get(START))


def test_an_answer_counts_only_in_the_browser_that_asked(client, provider):
    query, other = provider.authorize(client.get(START).url), Client()
    assert views.STALE in refusal(other, other.get(RETURN, query))
    own_state = provider.authorize(other.get(START).url)["state"]
    assert views.STALE in refusal(other, other.get(RETURN, query))
    assert views.UNTRUSTED in refusal(other, other.get(RETURN, {**query, "state": own_state}))


def test_an_answer_counts_once_and_for_ten_minutes(client, provider):
    query = provider.authorize(client.get(START).url)
    with time_machine.travel(time.time() + 601):
        assert views.STALE in refusal(client, client.get(RETURN, query))
    client.get(RETURN, query)
    assert signed_in(client)
    client.post("/logout/")
    assert views.STALE in refusal(client, client.get(RETURN, query))


def test_the_provider_may_decline(client, provider):
    state = provider.authorize(client.get(START).url)["state"]
    response = client.get(RETURN, {"state": state, "error": "access_denied"})
    assert views.DECLINED in refusal(client, response)


def test_a_silent_provider_is_given_up(client, provider, monkeypatch):
    query = provider.authorize(client.get(START).url)
    monkeypatch.setattr("dispatch.web.sso.provider.TIMEOUT_SECONDS", 0.1)
    provider.awake.clear()
    assert views.DOWN in refusal(client, client.get(RETURN, query))


def test_passwords_work_while_the_provider_is_down(client, provider, register):
    provider.stop()
    response = client.get(START, {"next": "/queue/"})
    assert views.DOWN in refusal(client, response)
    signing_in = client.post(response.url, {"username": "dana", "password": register.password})
    assert (signing_in.url, signed_in(client).username) == ("/queue/", "dana")
