import pytest
from django.db import OperationalError, connection
from django.test import Client
from django.utils import timezone

from dispatch.region.models import Token


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Token x"}, {"Authorization": "Token"}])
def test_no_answer_without_credentials(client, db, headers):
    for route in ("rspreq", "recommend", "incidents", "alerts", "units", "commands", "schema"):
        response = client.get(f"/api/v1/{route}/", headers=headers)
        assert (response.status_code, response["WWW-Authenticate"]) == (401, "Token")


def test_a_revoked_token_is_refused(api):
    Token.objects.update(revoked_at=timezone.now())
    assert api.get("units/").status_code == 401


def test_a_session_reads_but_posts_only_with_a_csrf_token(sign_in):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(sign_in("tro").user)
    assert browser.get("/api/v1/units/").status_code == 200
    browser.cookies["csrftoken"] = secret = "a" * 32
    for headers, status in [({}, 403), ({"X-CSRFToken": secret}, 200)]:
        line = {"line": "HELP"}
        response = browser.post("/api/v1/commands/", line, "application/json", headers=headers)
        assert response.status_code == status


def test_an_unreachable_database_is_a_503(api, sign_in):
    def unreachable(*query):
        raise OperationalError("connection refused")

    browser = sign_in("tro")
    with connection.execute_wrapper(unreachable):
        for response in (api.get("units/"), browser.get("/api/v1/units/")):
            assert response.status_code == 503
            assert "database" in response.json()["detail"]
