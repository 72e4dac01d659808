"""What people are told while the database is away, and what comes of sending again."""

import logging
from contextlib import contextmanager
from html.parser import HTMLParser

import psycopg
import pytest
import redis
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import InternalError, OperationalError, connection

from dispatch.incidents.reconcile import heartbeat
from dispatch.web.outages import is_outage
from dispatch.web.outages.log_filter import BriefOutages
from dispatch.web.outages.resending import ALREADY
from tests.desk import history

HTMX = {"HX-Request": "true"}


@contextmanager
def down(from_sql=""):
    def refuse(execute, sql, *rest):
        if sql.startswith(from_sql):
            raise OperationalError("connection refused")
        return execute(sql, *rest)

    with connection.execute_wrapper(refuse):
        yield


def caused_by(cause, kind=OperationalError):
    error = kind("it failed")
    error.__cause__ = cause
    return error


class Kept(HTMLParser):
    """The fields that the page's button would send."""

    def __init__(self, response):
        super().__init__()
        self.fields, self.asked_again = {}, []
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        field = dict(attributes)
        if tag == "input" and field["type"] == "hidden":
            self.fields.setdefault(field["name"], []).append(field["value"])
        elif tag == "input":
            self.asked_again.append(field["name"])


@pytest.fixture
def desk(sign_in):
    client = sign_in("admin")
    client.raise_request_exception = False
    return client


@pytest.mark.parametrize("path", ["/", "/queue/", "/call/", "/admin/", "/admin/region/unit/"])
def test_a_page_says_so_and_tries_again(desk, path):
    with down():
        response = desk.get(path)
    assert (response.status_code, response["Refresh"], response["Retry-After"]) == (503, "3", "1")
    assert "The database is not answering" in response.text


def test_a_form_is_kept_as_typed_and_as_text(desk):
    typed = {"comments": ['<b>"Two"</b>\nlines'], "units": ["E1", "E2"], "address": [""]}
    with down():
        response = desk.post("/call/", typed)
    assert response.status_code == 503
    assert "Nothing was saved" in response.text
    assert "<b>" not in response.text
    assert Kept(response).fields == typed


def test_a_password_or_a_file_is_asked_for_again(desk):
    with down():
        login = desk.post("/login/", {"username": "admin", "password": "hunter2"})
        upload = desk.post("/admin/region/unit/import/", {"file": SimpleUploadedFile("a", b"x")})
    assert "hunter2" not in login.text
    assert (Kept(login).fields, Kept(login).asked_again) == ({"username": ["admin"]}, ["password"])
    assert Kept(upload).asked_again == ["file"]


def test_a_doubt_outlasts_further_tries_and_the_form_then_goes_through(cad, desk):
    incident = cad.enter("FALL")
    path = f"/incidents/{incident.number}/note/"
    with down('INSERT INTO "incidents_entry"'):
        first = desk.post(path, {"text": "Gate 4", "_once": "a"})
    with down():
        second = desk.post(path, Kept(first).fields)
    for response in (first, second):
        assert "may or may not have been saved" in response.text
    done, again = (desk.post(path, Kept(second).fields) for _ in range(2))
    assert done.url == again.url
    assert history(incident, "note") == ["Gate 4"]
    assert ALREADY in desk.get(again.url).text


def test_a_command_is_told_whether_it_may_have_been_done(cad, desk):
    line = {"line": f"NOTE {cad.enter('FALL')} Gate 4", "_once": "a"}
    for from_sql, outcome in [("", "not-done"), ('INSERT INTO "incidents_entry"', "in-doubt")]:
        with down(from_sql):
            response = desk.post("/command/", line, headers=HTMX)
        assert (response.status_code, response["Console-Outage"]) == (503, outcome)


def test_only_the_same_line_with_the_same_key_is_a_repeat(cad, desk):
    incident = cad.enter("FALL")
    for key, text in ["aA", "aA", "bA", "aB"]:
        desk.post("/command/", {"line": f"NOTE {incident} {text}", "_once": key}, headers=HTMX)
    assert history(incident, "note") == ["A", "A", "B"]


def test_a_refusal_does_not_use_up_the_key(cad, desk):
    incident = cad.enter("FALL")
    line = {"line": f"REOPEN {incident}", "_once": "a"}
    assert desk.post("/command/", line, headers=HTMX).status_code == 409
    cad(f"CLOSE {incident} Test")
    assert desk.post("/command/", line, headers=HTMX).status_code == 200
    incident.refresh_from_db()
    assert not incident.is_closed


def test_an_outage_met_after_an_api_view_is_json_too(cad, desk):
    incident = cad.enter("FALL", comments="Private")
    with down('INSERT INTO "incidents_disclosure"'):
        response = desk.get(f"/api/v1/incidents/{incident.number}/history/")
    assert (response.status_code, response["Retry-After"]) == (503, "1")
    assert "database" in response.json()["detail"]


def test_any_other_fault_is_still_a_500(desk, monkeypatch):
    monkeypatch.setattr("dispatch.consoles.views.calls.outlook", lambda _: 1 / 0)
    assert desk.get("/call/outlook/").status_code == 500


def test_a_deadlock_or_a_full_disk_is_no_outage():
    assert is_outage(caused_by(psycopg.errors.AdminShutdown()))
    assert is_outage(caused_by(psycopg.errors.IdleInTransactionSessionTimeout(), InternalError))
    assert not is_outage(caused_by(psycopg.errors.DeadlockDetected()))
    assert not is_outage(caused_by(psycopg.errors.DiskFull()))


def test_an_outage_is_logged_once_in_one_line_and_other_faults_in_full():
    brief, lines = BriefOutages(), []
    for error in [OperationalError("a\nb"), redis.ConnectionError("c"), ValueError("d")] * 2:
        raised = (type(error), error, None)
        record = logging.LogRecord("x", logging.ERROR, "", 0, "Failed", (), raised)
        if brief.filter(record):
            lines.append(logging.Formatter().format(record))
    assert lines == [
        "The database is not answering: a b",
        "Redis is not answering: c",
        *["Failed\nValueError: d"] * 2,
    ]


@pytest.mark.django_db(transaction=True)
def test_a_heartbeat_holds_no_lock_that_a_frozen_worker_could_keep():
    heartbeat.beat()
    in_transaction = []

    def note(execute, *query):
        in_transaction.append(connection.in_atomic_block)
        return execute(*query)

    with connection.execute_wrapper(note):
        heartbeat.beat()
    assert in_transaction == [False]
