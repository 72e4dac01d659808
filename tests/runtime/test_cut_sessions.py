"""Wherever the database is lost, the answer is clear and another try has exactly one effect."""

import logging
from contextlib import suppress
from uuid import uuid4

import pytest
from django.db import OperationalError
from django.test import Client

from dispatch.incidents.models import Disclosure, Incident
from dispatch.incidents.reconcile.due import run_due
from dispatch.web.outages import is_outage
from tests.builders import north
from tests.desk import alerts, assigned, history, recommended, state, status
from tests.lost_session import cut_at_each_statement

pytestmark = pytest.mark.django_db(transaction=True)

CALL = {"nature": "TREE", "callback": "602-555-0100", **north(0)}


@pytest.fixture(autouse=True)
def no_traceback(caplog):
    yield
    logged = [each for each in caplog.get_records("call") if each.levelno >= logging.WARNING]
    assert not [each for each in logged if each.exc_info and not is_outage(each.exc_info[1])]


def send_through_cuts(client, path, body, **how):
    answers = cut_at_each_statement(lambda: client.post(path, body, **how))
    *cut, whole = (answer.status_code for answer in answers)
    assert whole < 400, answers[-1].text
    assert {503} <= set(cut) <= {503, whole}


def test_an_apis_requests(cad, sign_in):
    token = sign_in("dispatcher", "program").token
    client = Client(headers={"Authorization": f"Token {token}"}, raise_request_exception=False)

    def post(route, **body):
        how = {"content_type": "application/json", "headers": {"Idempotency-Key": route}}
        send_through_cuts(client, f"/api/v1/{route}", body, **how)

    post("incidents/", **CALL)
    fire = Incident.objects.get()
    post(f"incidents/{fire.number}/dispatch/")
    post("units/E1/status/", status="responding")
    post(f"incidents/{fire.number}/note/", text="Wires down")
    assert (assigned(fire), status("E1")) == (["E1"], "responding")
    assert (len(history(fire, "dispatch")), history(fire, "note")) == (1, ["Wires down"])
    assert Disclosure.objects.filter(incident=fire, actor="program").exists()


def test_a_consoles_forms_and_commands(cad, sign_in):
    client = sign_in("dispatcher")
    client.raise_request_exception = False
    send_through_cuts(client, "/call/", {**CALL, "key": "one form", "_once": "call"})
    fire = Incident.objects.get()
    for line in (f"DISP {fire}", f"NOTE {fire} Wires down", "ACK E1", "AOR E1"):
        command = {"line": line, "_once": uuid4().hex}
        send_through_cuts(client, "/command/", command, headers={"HX-Request": "true"})
    assert (len(history(fire, "dispatch")), history(fire, "note")) == (1, ["Wires down"])
    assert state(fire) == "closed"


def test_a_silent_units_timers(cad):
    def sweep():
        with suppress(OperationalError):
            run_due(by="worker")

    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    for kind in ("ack_request", "cover", "no_contact"):
        cad.clock.shift(60)
        assert len(cut_at_each_statement(sweep)) > 5
        assert [alert.unit.code for alert in alerts(kind)] == ["E1"]
    assert (assigned(fire), recommended(fire), alerts("timer_failed")) == (["E2"], None, [])
