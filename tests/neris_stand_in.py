"""A stand-in for NERIS on loopback, which validates with the official client's models."""

import json
from base64 import b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import unquote
from uuid import uuid4

from neris_api_client import models
from pydantic import ValidationError

DEPARTMENT, CLIENT_ID, SECRET, TOKEN = "FD04013000", "the-client", "hush+hush/1", "the-token"


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        neris = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        route = [unquote(part) for part in self.path.removeprefix("/v1/").split("/")]
        neris.requests.append((self.command, route[0]))
        try:
            status, answer = self.outcome(route, body)
        except ValidationError as error:
            status, answer = 422, {"detail": json.loads(error.json())}
        if status == 201:
            neris.created.set()
            neris.may_answer.wait(60)
            if neris.loses_answers:
                return
        content = json.dumps(answer).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST = do_PATCH = answer  # noqa: N815

    def outcome(self, route, body):
        given = self.headers["Authorization"]
        if self.server.outage:
            return self.server.outage, {"detail": "Not now"}
        if (self.command, route) == ("POST", ["token"]):
            basic = b64encode(f"{CLIENT_ID}:{SECRET}".encode()).decode()
            if (given, body) != (f"Basic {basic}", b"grant_type=client_credentials"):
                return 401, {"detail": f"Unknown client: {given}"}
            return 200, {"access_token": TOKEN, "refresh_token": "unused", "expires_in": 3600}
        if given != f"Bearer {TOKEN}":
            return 401, {"detail": "Not authenticated"}
        match self.command, *route:
            case "GET", "entity", department if department == DEPARTMENT:
                return 200, {"neris_id": department, "name": "Illustrative Fire Department"}
            case "POST", "incident", department if department == DEPARTMENT:
                return self.create(body)
            case "PATCH", "incident", department, key if department == DEPARTMENT:
                return self.patch(key, body)
            case _, "incident", *_:
                return 403, {"detail": "Not enrolled"}
        return 404, {"detail": "Not found"}

    def create(self, body):
        """It takes a repeat as a second incident, so that a test can see one."""
        dispatch = models.IncidentPayload.model_validate_json(body).dispatch
        if dispatch.incident_number in self.server.refuses:
            return 422, {"detail": [{"loc": ["body", "dispatch"], "msg": "Not acceptable"}]}
        if dispatch.incident_number in self.server.breaks_on:
            return 500, {"detail": "Internal Server Error"}
        key = f"{DEPARTMENT}|{dispatch.incident_number}|{int(dispatch.call_create.timestamp())}"
        self.server.incidents.append(json.loads(body) | {"neris_id": key})
        status = {"status": "SUBMITTED", "created_by": str(uuid4())}
        status["last_modified"] = dispatch.call_create.isoformat()
        answer = {"neris_id": key, "incident_status": status}
        models.IncidentCreatedResponse.model_validate(answer)
        return 201, answer

    def patch(self, key, body):
        assert models.PatchIncidentAction.model_validate_json(body).neris_id == key
        for incident in self.server.incidents:
            if incident["neris_id"] == key:
                _apply(incident, json.loads(body))
                return 200, {"last_modified": incident["dispatch"]["call_create"]}
        return 404, {"detail": "No such incident"}

    def log_message(self, *arguments):
        pass


def _apply(held, patch):
    for name, change in patch["properties"].items():
        if change["action"] == "patch":
            _apply(held[name], change)
        elif change["action"] == "set":
            held[name] = change["value"]
        else:
            held.pop(name, None)


@contextmanager
def neris_server():
    """`incidents` is what it holds, and `connection` the fields of a `NerisConnection` to it.

    Allow `host` as a webhook's. Set `outage` to a status, or add numbers to `refuses` or
    `breaks_on`. Once it has `created` an incident it hangs while `may_answer` is clear, and hangs
    up if it `loses_answers`.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.incidents, server.requests = [], []
        server.refuses, server.breaks_on = set(), set()
        server.outage, server.loses_answers = None, False
        server.created, server.may_answer = Event(), Event()
        server.may_answer.set()
        server.host = f"127.0.0.1:{server.server_port}"
        server.connection = {
            "department_id": DEPARTMENT,
            "address": f"http://{server.host}/v1",
            "client_id": CLIENT_ID,
            "client_secret": SECRET,
        }
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.may_answer.set()
            server.shutdown()
