import pytest
from django.db import IntegrityError, connection, transaction
from django.forms.models import model_to_dict

from dispatch.incidents.models import Timer
from dispatch.memo.queries import compiled
from dispatch.memo.statements import insert


def test_an_inserted_row_equals_a_saved_one(town, clock):
    now = town.history.get().history_date
    values = {"kind": Timer.Kind.OVERDUE, "due_at": now, "policy": {"why": "100%s"}}
    ours, djangos = insert(Timer(**values)), Timer.objects.create(**values)
    stored = [model_to_dict(row, exclude=["id"]) for row in Timer.objects.order_by("id")]
    assert stored[0] == stored[1]
    assert list(Timer.objects.order_by("id")) == [ours, djangos]
    ours.save()
    assert Timer.objects.count() == 2


def test_a_refused_row_raises_djangos_error_and_dooms_the_transaction(db):
    with transaction.atomic():
        with pytest.raises(IntegrityError):
            insert(Timer(kind="overdue", due_at=None))
        assert connection.needs_rollback


def test_one_plan_serves_all_keys_and_each_state_has_its_own(db):
    """A plan shared by every state could not use the index of live timers."""
    for key in range(20):
        for outcome in ("", "fired"):
            assert not list(
                compiled(Timer).filter(incident=key, outcome=outcome).values_list("run_by")
            )
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT statement FROM pg_prepared_statements WHERE statement ~ 'AS .run_by'"
        )
        endings = sorted(text.partition(" WHERE ")[2] for (text,) in cursor.fetchall())
    assert len(endings) == 2
    assert all("$1" in each and "$2" not in each for each in endings)
    assert ["'fired'" in each for each in endings] == [False, True]
