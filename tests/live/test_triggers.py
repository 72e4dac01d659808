import json

import psycopg
import pytest
from django.db import connection, transaction

from dispatch.incidents.models import ConditionChange

pytestmark = pytest.mark.django_db(transaction=True)

DECLARED = ["condition", "_incidents_conditionchange"]


@pytest.fixture
def heard():
    address = connection.get_connection_params() | {"autocommit": True}
    with psycopg.connect(**address) as line:
        line.execute("LISTEN changes")

        def kinds():
            connection.cursor().execute("NOTIFY changes, 'end'")
            for notice in line.notifies(timeout=30):
                if notice.payload == "end":
                    return
                yield json.loads(notice.payload)[0]

        yield lambda: list(kinds())


def declare():
    ConditionChange.objects.create(condition=2, at="2026-03-01T12:00Z", actor="test")


def test_only_what_commits_is_announced_and_once(heard):
    with transaction.atomic():
        declare()
        transaction.set_rollback(True)
    assert heard() == []
    with transaction.atomic():
        declare()
        declare()
    assert heard() == DECLARED


def test_a_bulk_load_can_be_quiet(heard):
    with transaction.atomic():
        connection.cursor().execute("SET LOCAL alarmroom.quiet = on")
        declare()
    assert heard() == []
    declare()
    assert heard() == DECLARED
