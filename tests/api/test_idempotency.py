from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from dispatch.api.idempotency import KEPT_FOR
from dispatch.api.models import Receipt
from dispatch.incidents.actions.sending import dispatching
from dispatch.incidents.models import Entry, Incident
from tests.builders import north
from tests.lost_session import lose_unit_and_session

CALL = {"nature": "TREE", **north(0)}


def test_a_repeat_gets_the_first_answer(api):
    first = api.post("incidents/", key="a", **CALL)
    api.post(f"incidents/{first.json()['number']}/close/")
    again = api.post("incidents/", key="a", **dict(reversed(CALL.items())))
    assert (again.status_code, again.content) == (201, first.content)
    assert again["Idempotent-Replayed"] == "true"
    assert Incident.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_simultaneous_repeats_have_one_effect(api):
    number, together = api.enter(), Barrier(4)

    def note(_):
        together.wait(30)
        try:
            response = api.post(f"incidents/{number}/note/", key="a", text="Wires down")
            return response.status_code, response.content
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        [(status, _body)] = set(pool.map(note, range(4)))
    assert (status, Entry.objects.filter(kind="note").count()) == (200, 1)


def test_a_key_belongs_to_one_request_of_one_account(api, api_as):
    api.post("incidents/", key="a", **CALL)
    assert api.post("incidents/", key="a", **CALL, school=True).status_code == 409
    assert api.post("recommend/", key="a", **CALL).status_code == 409
    assert api_as("tro").post("incidents/", key="a", **CALL).status_code == 201
    assert api.post("incidents/", key="a" * 256, **CALL).status_code == 400
    assert Incident.objects.count() == 2


def test_a_malformed_request_leaves_its_key_free(api):
    assert api.post("incidents/", key="a", nature="TREE").status_code == 400
    assert api.post("incidents/", key="a", **CALL).status_code == 201


def test_the_loser_of_a_unit_keeps_a_fresh_recommendation_and_its_refusal(api):
    won, lost = api.enter(), api.enter()
    api.post(f"incidents/{won}/dispatch/")
    for _ in range(2):
        assert api.post(f"incidents/{lost}/dispatch/", key="a").status_code == 409
    fresh = api.get(f"incidents/{lost}/").json()["recommendation"]
    assert [pick["unit"] for pick in fresh["units"]] == ["E2"]


def test_no_effect_is_kept_without_its_receipt(api):
    def fail_at_the_receipt(execute, sql, *rest):
        if sql.startswith('UPDATE "api_receipt"'):
            raise OperationalError("the connection is lost")
        return execute(sql, *rest)

    with connection.execute_wrapper(fail_at_the_receipt):
        assert api.post("incidents/", key="a", **CALL).status_code == 503
    assert not Incident.objects.exists()
    assert api.post("incidents/", key="a", **CALL).status_code == 201


def test_old_keys_are_purged(api):
    api.post("incidents/", key="old", **CALL)
    Receipt.objects.update(created_at=timezone.now() - KEPT_FOR)
    api.post("incidents/", key="new", **CALL)
    assert [receipt.key for receipt in Receipt.objects.all()] == ["new"]


@pytest.mark.django_db(transaction=True)
def test_a_request_that_loses_its_unit_and_its_session_is_told_to_try_again(api, monkeypatch):
    path = f"incidents/{api.enter()}/dispatch/"
    with monkeypatch.context() as patch:
        patch.setattr(dispatching, "send", lose_unit_and_session)
        assert api.post(path, key="a").status_code == 503
    assert api.post(path, key="a").status_code == 200
