"""The event stream of a running center."""

import json
from contextlib import contextmanager

import pytest
import requests

CALL = {"nature": "ILL", "latitude": 33.45, "longitude": -112.07, "patient": "Illustrative"}


@pytest.fixture(scope="module")
def desk(stack):
    return stack.add_user("events-desk", "dispatcher")


@contextmanager
def events(stack, token, headers=()):
    headers = {"Authorization": f"Token {token}", "Accept": "text/event-stream", **dict(headers)}
    with requests.Session() as session:
        session.trust_env = False
        url = f"{stack.url}/api/v1/events/"
        with session.get(url, headers=headers, stream=True, timeout=30) as response:
            assert response.headers["Content-Type"] == "text/event-stream"
            yield _parsed(response)


def _parsed(response):
    for count, line in enumerate(response.iter_lines(chunk_size=None)):
        assert count < 200, "The awaited event did not come."
        if line.startswith(b"data:"):
            yield json.loads(line[5:])


def until(stream, **wanted):
    heard = []
    for event in stream:
        heard.append(event)
        if wanted.items() <= event.items():
            return heard
    raise AssertionError(f"The stream ended after {heard}")


def in_database(stack, code):
    stack.manage("shell", "-c", f"from django.db import connection as c; {code}")


def test_a_stream_needs_a_sign_in(stack):
    response = stack.request("GET", "/api/v1/events/", headers={"Accept": "text/event-stream"})
    assert response.status_code == 401
    assert response.json()["detail"]


def test_the_floor_hears_everything_and_a_terminal_its_own(stack, desk):
    terminal = stack.add_user("events-e30", "unit", unit="E30")
    with events(stack, desk.token) as floor, events(stack, terminal.token) as own:
        number = stack.api("POST", "incidents/", desk.token, json=CALL).json()["number"]
        heard = until(floor, kind="recommendation", incident=number)
        assert all(event.keys() == {"kind", "incident", "unit"} for event in heard)
        for status in ("on_radio", "in_quarters"):
            stack.api("POST", "units/E30/status/", desk.token, json={"status": status})
        change = {"kind": "unit_status", "incident": None, "unit": "E30"}
        until(floor, **change)
        assert until(own, **change) == [change]
    closing = {"disposition": "Test"}
    assert stack.api("POST", f"incidents/{number}/close/", desk.token, json=closing).ok


def test_a_stream_outlives_the_listener_but_not_its_token(stack):
    viewer = stack.add_user("events-viewer", "viewer")
    with events(stack, viewer.token) as stream:
        listener = "pg_stat_activity WHERE application_name = 'alarmroom events'"
        in_database(
            stack, f'c.cursor().execute("SELECT pg_terminate_backend(pid) FROM {listener}")'
        )
        until(stream, kind="resync")
        revoke = f"UPDATE region_token SET revoked_at = now() WHERE prefix = '{viewer.token[:8]}'"
        in_database(stack, f'c.cursor().execute("{revoke}")')
        assert {event["kind"] for event in stream} <= {"workers"}
