import pytest
from django.db import OperationalError

from dispatch.incidents.tasks import run_due_work

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("path", ["/healthz", "/healthz/", "/api/v1/healthz", "/api/v1/healthz/"])
def test_healthy_once_a_worker_has_run_a_task(client, path):
    before = client.get(path)
    assert (before.status_code, before.json()["part"]) == (503, "worker")
    run_due_work()
    assert client.get(path).status_code == 200


def test_a_database_outage_is_named(client, monkeypatch):
    def fail():
        raise OperationalError

    monkeypatch.setattr("dispatch.runtime.views.workers_alive", fail)
    response = client.get("/healthz")
    assert (response.status_code, response.json()["part"]) == (503, "database")
