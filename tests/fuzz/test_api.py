"""Schemathesis on every operation: no server error, and every answer as the schema describes it.

A request made from the schema alone is nearly always refused at its first look-up. So most tries
start from a good request, and take only one or two values from Schemathesis or from `odd`.
"""

from random import Random

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from hypothesis import given
from schemathesis import GenerationMode, checks
from werkzeug import Client

from tests.fuzz import odd
from tests.fuzz.effort import EFFORT, SEED, examples
from tests.fuzz.good_requests import GoodRequests, fields_of

CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
ENDLESS = "/api/v1/events/"
LESSER = {
    "planner": {"jurisdiction": "CTY"},
    "dispatcher": {},
    "viewer": {},
    "unit": {"unit": "E1"},
}


@pytest.fixture
def app(settings):
    """Django in this process. It must not close the connection that holds the test's data."""
    settings.DEBUG_PROPAGATE_EXCEPTIONS = True
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def generated(operation):
    """Cases that fit the schema and, with more effort, cases that do not."""
    modes = [GenerationMode.POSITIVE]
    if EFFORT > 1 and (operation.body or operation.query):
        modes.append(GenerationMode.NEGATIVE)
    cases = []
    for mode in modes:

        @examples(2, salt=operation.label)
        @given(operation.as_strategy(mode, headers={"Authorization": ""}, cookies={}))
        def keep(case):
            cases.append(case)

        keep()
    return cases


def variations(case, good, random):
    """The case itself; then a good request with one of the case's values, and with an odd one."""
    operation = case.operation
    where = "body" if operation.body else "query"

    def good_but(name, value):
        parts = good.request(operation, random)
        parts[where][name] = value
        return operation.Case(**parts)

    if random.random() < 0.8:
        case.path_parameters = good.request(operation, random)["path_parameters"]
    yield case
    if isinstance(offered := getattr(case, where), dict) and offered:
        yield good_but(*random.choice(list(offered.items())))
    if fields := fields_of(operation)[0]:
        name = random.choice(sorted(fields))
        value = odd.suiting(name, fields[name].get("type") in ("integer", "number") and 1, random)
        if operation.body and random.random() < 0.3:
            value = random.choice([*odd.SURROGATES, *odd.JSON])
        yield good_but(name, value)


def test_no_request_breaks_the_server_or_the_schema(app, incidents, trials, sign_in):
    admin = sign_in("admin")
    lesser = [sign_in(role, **scope) for role, scope in LESSER.items()]
    as_admin = {"Authorization": f"Token {admin.token}"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", app, headers=as_admin)
    operations = [each.ok() for each in schema.exclude(path=ENDLESS).get_all_operations()]
    good = GoodRequests(lambda url: Client(app).get(url, headers=as_admin).json, incidents)
    random, reached = Random(SEED), set()

    def send(case, who):
        with trials.of(case.operation.label, case, who.user.username):
            response = case.call(headers={"Authorization": f"Token {who.token}"})
            trials.answers[response.status_code] += 1
            if response.status_code < 300:
                reached.add(case.operation.label)
            case.validate_response(response, checks=CHECKS)

    for operation in random.sample(operations, len(operations)):
        # Hypothesis begins with the plainest case, which the good request improves on.
        send(operation.Case(**good.request(operation, random)), admin)
        for case in generated(operation)[1:]:
            for each in variations(case, good, random):
                send(each, admin if random.random() < 0.7 else random.choice(lesser))
    print(f"{len(reached)} of {len(operations)} operations succeeded at least once.")
    trials.assert_no_faults()
    assert len(reached) > 0.7 * len(operations)
