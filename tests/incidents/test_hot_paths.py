"""The number of queries on the paths that the benchmarks time. Savepoints are not counted."""

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from dispatch.incidents import tasks
from dispatch.incidents.models import Incident
from tests import builders

QUERIES = {
    "call entry": 25,
    "recommendation": 21,
    "dispatch": 44,
    "acknowledgment": 15,
    "on scene": 12,
    "milestone": 7,
    "clear, and close": 32,
    "in quarters": 9,
    "sweep": 8,
}


@pytest.fixture
def work_a_call(town, clock, sign_in):
    client = Client(headers={"Authorization": f"Token {sign_in('dispatcher').token}"})

    def post(route, **body):
        answer = client.post(f"/api/v1/{route}/", body, content_type="application/json")
        assert answer.status_code < 300, answer.json()
        return answer.json()

    def work():
        counts = {}

        def count(name, step, *args, **kwargs):
            with CaptureQueriesContext(connection) as queries:
                result = step(*args, **kwargs)
            counts[name] = sum("SAVEPOINT" not in query["sql"] for query in queries)
            return result

        number = count("call entry", post, "incidents", nature="TREE", **builders.north(1))[
            "number"
        ]
        count("recommendation", tasks.recommend, Incident.objects.get(number=number).pk)
        count("dispatch", post, "commands", line=f"DISP #{number}")
        count("acknowledgment", post, "commands", line="ACK E1")
        count("on scene", post, "commands", line="ONS E1")
        count("milestone", post, "commands", line=f"MS #{number} PAC")
        count("clear, and close", post, "commands", line="AOR E1")
        count("in quarters", post, "units/E1/status", status="in_quarters")
        tasks.run_due_work()  # The pass that those changes call for.
        count("sweep", tasks.run_due_work)
        return counts

    return work


def test_the_counts_hold_however_busy_the_center_is(town, work_a_call, cad):
    work_a_call()  # The first call after an edit also reads the configuration.
    assert work_a_call() == QUERIES

    for n in range(20, 30):
        builders.station(f"{n}", n, town, {f"E{n}": "ENG", f"L{n}": "LAD"})
        cad(f"DISP {cad.enter('TREE', n)}")
    work_a_call()
    assert work_a_call() == QUERIES
