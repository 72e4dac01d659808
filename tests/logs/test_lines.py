import asyncio
import io
import json
import logging
import os
import subprocess
import sys

import pytest
from asgiref.sync import async_to_sync
from django.db import IntegrityError, connection, transaction
from django.test import RequestFactory

from dispatch.incidents.models import Incident, Timer
from dispatch.incidents.reconcile import due
from dispatch.logs.formats import Json, Plain
from dispatch.logs.requests import LoggedRequests
from tests.builders import north

FORGED = "x\n2026-06-01 19:00:00,000 ERROR dispatch: forged\r\x1b[2J\u2028\x85end"
log = logging.getLogger("dispatch.test")


class Written(logging.StreamHandler):
    @property
    def text(self):
        return self.stream.getvalue()

    @property
    def lines(self):
        return [json.loads(line) for line in self.text.splitlines()]


@pytest.fixture
def written(caplog):
    caplog.set_level("INFO", "dispatch")
    handler = Written(io.StringIO())
    handler.setFormatter(Json())
    logging.root.addHandler(handler)
    yield handler
    logging.root.removeHandler(handler)


def answer(request):
    return async_to_sync(LoggedRequests().get_response_async)(request)


def post(client, route, **body):
    headers = {"Authorization": f"Token {client.token}"}
    return answer(RequestFactory().post(route, body, "application/json", headers=headers))


def test_a_new_call_is_logged_with_its_user_and_number_and_none_of_its_details(
    town, sign_in, written
):
    client = sign_in("dispatcher", "dana")
    details = {"callback": "602-555-0142", "comments": "key under the mat", **north(0)}
    response = post(client, "/api/v1/incidents/?q=smith", nature="FALL", **details)

    [line] = written.lines
    assert (line["method"], line["path"], line["status"]) == ("POST", "/api/v1/incidents/", 201)
    assert (line["user"], line["incident"]) == ("dana", Incident.objects.get().number)
    assert line["request_id"] == response["X-Request-ID"]
    assert {"time", "level", "logger", "process", "pid", "message", "seconds"} <= set(line)
    for secret in ("0142", "under the mat", "smith", client.token):
        assert secret not in written.text


def test_a_page_is_logged_with_its_session_user_and_incident(cad, sign_in, written):
    incident = cad.enter("FALL")
    request = RequestFactory().get(f"/incidents/{incident.number}/history/")
    request.COOKIES["sessionid"] = sign_in("viewer").session.session_key
    answer(request)
    line = written.lines[-1]
    assert (line["status"], line["user"], line["incident"]) == (200, "viewer", incident.number)


def test_logging_never_looks_a_user_up(sign_in, written, django_assert_num_queries):
    request = RequestFactory().get("/api/v1/nowhere")
    request.COOKIES["sessionid"] = sign_in("viewer").session.session_key
    with django_assert_num_queries(0):
        answer(request)
    assert "user" not in written.lines[-1]


@pytest.mark.parametrize(
    ("given", "kept"), [("proxy-0001", True), ("a b\nc d e f", False), ("x" * 65, False)]
)
def test_a_proxy_s_request_id_is_kept_if_it_is_harmless(given, kept):
    response = answer(RequestFactory().get("/api/v1/nowhere", headers={"X-Request-ID": given}))
    assert (response["X-Request-ID"] == given) is kept


def test_a_request_is_logged_though_its_client_left(written):
    async def cancelled(request):
        raise asyncio.CancelledError

    handler = LoggedRequests()
    handler._middleware_chain = cancelled
    with pytest.raises(asyncio.CancelledError):
        asyncio.run(handler.get_response_async(RequestFactory().post("/call/")))
    assert written.lines[-1]["status"] == 499


def test_a_timer_is_logged_once_committed(cad, written, django_capture_on_commit_callbacks):
    incident = cad.enter("FALL")
    Timer.objects.create(kind="recommend", due_at=incident.received_at, incident=incident)
    cad.clock.shift(2)
    with django_capture_on_commit_callbacks(execute=True):
        due.run_due(by="web")
        assert not written.lines
    [line] = written.lines
    assert (line["kind"], line["late_seconds"], line["run_by"]) == ("recommend", 2, "web")
    assert (line["incident"], line["outcome"]) == (incident.number, "fired")


@pytest.mark.parametrize("formatter", [Plain, Json])
def test_typed_text_cannot_start_a_line(written, formatter):
    written.setFormatter(formatter())
    log.error("Refused %s", FORGED, extra={"path": FORGED}, exc_info=ValueError(FORGED))
    first, *rest = written.text.splitlines()
    assert "Refused x\\n2026" in first
    assert all(line.startswith("    ") for line in rest)
    assert bool(rest) is (formatter is Plain)
    assert all(line.isprintable() for line in [first, *rest])


@pytest.mark.parametrize("formatter", [Plain, Json])
def test_a_row_that_postgresql_refuses_is_not_quoted(db, written, formatter):
    written.setFormatter(formatter())
    callback = "602-555-0142\nside door"
    with pytest.raises(IntegrityError) as raised, transaction.atomic():
        connection.cursor().execute(
            "INSERT INTO incidents_incident (callback) VALUES (%s)", [callback]
        )
    assert "0142" in str(raised.value)
    log.error("Task raised %r", raised.value, exc_info=raised.value)
    assert "violates not-null" in written.text
    assert "0142" not in written.text


def run(code, **variables):
    setup = "import runpy, logging.config; s = runpy.run_path('config/settings/logs.py')\n"
    setup += "from dispatch.logs.setup import configure; configure(s['LOGGING'])\n"
    command = [sys.executable, "-c", setup + code]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)


def test_json_takes_in_warnings_and_crashes_and_leaves_out_libraries_chatter():
    code = """
logging.getLogger("dispatch.x").debug("ours")
logging.getLogger("authlib").debug("a secret")
import warnings; warnings.warn("careful")
1 / 0"""
    done = run(code, ALARMROOM_LOG_FORMAT=" JSON ", ALARMROOM_LOG_LEVEL="debug")
    lines = [json.loads(line) for line in done.stderr.splitlines()]
    assert [line["level"] for line in lines] == ["DEBUG", "WARNING", "CRITICAL"]
    assert "ZeroDivisionError" in lines[-1]["traceback"]


def test_an_unknown_format_is_refused():
    done = run("", ALARMROOM_LOG_FORMAT="xml")
    assert 'ALARMROOM_LOG_FORMAT must be json or plain, not "xml".' in done.stderr
