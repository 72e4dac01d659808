"""A compiled query gives what the queryset that it reads like would give."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.db.models import Q

from dispatch.incidents.models import Timer, UnitState
from dispatch.memo.queries import compiled
from dispatch.region.models import Jurisdiction, Station, Unit

QUESTIONS = {
    "equal": lambda rows, code: rows.filter(code=code),
    "among": lambda rows, code: rows.filter(code__in=[code, "L1"]),
    "among one": lambda rows, code: rows.filter(code__in=[code]),
    "not among one": lambda rows, code: rows.exclude(rank__in=[len(code)]),
    "a state": lambda rows, code: rows.filter(state__status=code, code__gt=code),
    "states": lambda rows, code: rows.filter(state__status__in=[code, "in_quarters"], code=code),
    "a flag": lambda rows, code: rows.filter(retired=code == "E1"),
    "among none": lambda rows, code: rows.filter(code__in=[]),
    "not among": lambda rows, code: rows.exclude(code__in={code, "L1"}),
    "either": lambda rows, code: rows.filter(Q(code=code) | Q(station__code="7", rank=None)),
    "null": lambda rows, code: rows.exclude(rank=None).exclude(code=code),
    "nullable": lambda rows, code: rows.exclude(rank=len(code)),
    "chained": lambda rows, code: rows.filter(code__gte=code).filter(station__code__lt="5"),
    "columns": lambda rows, code: rows.filter(code=code).values_list("code", "capabilities"),
    "flat": lambda rows, code: rows.exclude(code=code).values_list("station__code", flat=True),
}


@pytest.mark.parametrize("ask", QUESTIONS.values(), ids=QUESTIONS)
def test_each_set_of_values_gets_its_own_answer(town, ask):
    Unit.objects.filter(code__in=["E1", "E3"]).update(rank=2)
    for code in ("E1", "BC1", "nobody", "E1' OR '1'='1", "%s", "\\%", '{"E1",E2}'):
        ours, djangos = (ask(rows, code).order_by("-id") for rows in (compiled(Unit), Unit.objects))
        assert list(ours) == list(djangos)
        assert (ours.first(), ours.exists()) == (djangos.first(), djangos.exists())


def test_related_rows_come_with_it(town, django_assert_num_queries):
    station = Station.objects.get(code="2")
    with django_assert_num_queries(1):
        states = compiled(UnitState).filter(unit__station=station).select_related("unit")
        shown = [(state.unit.capabilities, state.since.tzname()) for state in states.order_by("pk")]
    assert shown == [(["ENG", "BLS"], "UTC"), (["RES"], "UTC")]


def test_rows_are_read_afresh(town):
    city = compiled(Jurisdiction).filter(code="CTY")
    city.get().name = "Changed in memory"
    assert city.get().name == "City"
    Jurisdiction.objects.update(name="Changed")
    assert city.get().name == "Changed"


def test_an_update_changes_only_its_rows_and_keeps_types(town, clock):
    now = town.history.get().history_date
    one, other = (Timer.objects.create(kind="overdue", due_at=now) for _ in range(2))
    assert compiled(Timer).filter(pk=one).update(policy={"why": "100%s"}, ended_at=now) == 1
    found = compiled(Timer).filter(policy__contains={"why": "100%s"}).get()
    assert (found, found.ended_at) == (one, now)
    assert compiled(Timer).filter(ended_at=None).get() == other


def test_threads_use_their_own_values_and_connections(transactional_db, town):
    def look_up(code):
        try:
            return {compiled(Unit).filter(code=code).get().code for _ in range(50)}
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(look_up, ["E1", "E2", "E3"])) == [{"E1"}, {"E2"}, {"E3"}]
