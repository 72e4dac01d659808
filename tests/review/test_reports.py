import math
import random
from datetime import UTC, datetime

import pytest

from dispatch.region.models import Jurisdiction, Station
from dispatch.review.reports import measures as m
from dispatch.review.reports import scope, tables
from dispatch.review.reports.figures import report
from tests.review.past_calls import past_call

YEAR = scope.Scope(datetime(2026, 1, 1, tzinfo=UTC), datetime(2027, 1, 1, tzinfo=UTC))


def total(measure):
    return report(YEAR, [measure]).totals[measure]


def p90_by(dimension, measure):
    groups = report(YEAR, [measure], dimension, [measure]).groups
    return {group.code: figures[measure].p90_seconds for group, figures in groups.items()}


def test_the_percentile_is_the_nearest_rank_at_every_size(town):
    rng, seconds = random.Random(7), []
    for size in range(1, 22):
        seconds.append(rng.randrange(40))
        past_call(E1=(seconds[-1],))
        assert total(m.PROCESSING).p90_seconds == sorted(seconds)[math.ceil(size * 9 / 10) - 1]


def test_each_record_left_out_has_one_reason(town):
    past_call(E1=(10, 10), E2=(10, None), E3=(None, 20), E5=(10, 9.9))
    past_call(fields={"origin": "simulated"}, E1=(10, None))
    assert list(total(m.TURNOUT).outcomes) == [1, 2, 1, 1]


def test_processing_does_not_start_from_a_time_that_was_not_recorded(town):
    past_call(fields={"received_known": False}, E1=(0, 30))
    assert total(m.PROCESSING).left_out[m.Outcome.MISSING_TIME] == 1


@pytest.mark.parametrize(
    ("received", "hour", "month"),
    [
        ("2026-01-31T23:59:30-08:00", "23", "2026-01"),  # midnight, and February in UTC
        ("2026-03-08T01:59:30-08:00", "1", "2026-03"),  # dispatched at 03:00:15
        ("2026-03-08T03:00:00-07:00", "3", "2026-03"),
        ("2026-11-01T01:59:30-07:00", "1", "2026-11"),  # dispatched at 01:00:15
        ("2026-11-01T01:30:00-08:00", "1", "2026-11"),
    ],
)
def test_midnight_and_daylight_saving_change_no_interval(town, received, hour, month):
    Jurisdiction.objects.filter(code="SUB").update(timezone="America/Los_Angeles")
    past_call(received, where="SUB", E7=(45,))
    assert p90_by(scope.HOUR, m.PROCESSING) == {hour: 45}
    assert p90_by(scope.MONTH, m.PROCESSING) == {month: 45}


def test_the_first_engine_is_the_first_to_arrive_not_the_first_sent(town):
    past_call(E1=(0, 50, 400), L1=(0, 20, 100), E2=(0, 60, 260), E3=(0, 10, None))
    past_call(L1=(0, 20, 100))
    assert p90_by(scope.UNIT, m.FIRST_ENGINE) == {"E2": 200}


def test_a_cover_completes_the_assignment_and_a_later_unit_does_not_delay_it(town):
    past_call(E1=(10, 50, 300), E2=(12,), E3=(130, 150, 550), L3=(600, 650, 990))
    past_call(E1=(10, 50, 300), E2=(10, 60, None))
    past_call(E1=(10, 50, 300))
    figure = total(m.FULL_ASSIGNMENT)
    assert (figure.p90_seconds, figure.count, figure.excluded, figure.met) == (500, 1, 1, False)


def test_each_record_is_held_to_its_own_inherited_target(town):
    # With no edit in its history, so that these were always its targets.
    Jurisdiction.objects.filter(pk=town.pk).update(fire_turnout_seconds=70, ems_words=["INJURY"])
    past_call(where="SUB", E7=(0, 70))
    past_call(where="SUB", nature="FALL", E7=(0, 61))
    assert (total(m.FIRE_TURNOUT).target, total(m.FIRE_TURNOUT).met) == ("70", True)
    assert (total(m.EMS_TURNOUT).target, total(m.EMS_TURNOUT).met) == ("60", False)
    assert (total(m.TURNOUT).target, total(m.TURNOUT).percent_in_time) == ("60 to 70", 50)


def responses(table):
    return {row.label: [cell.value for cell in row.cells[:2]] for row in table.rows}


def test_workload_follows_a_jurisdictions_units_and_aid_crosses_its_border(town):
    past_call(where="SUB", E1=(0, 0, 0, 3600), E7=(0, 0, 0, 1800))
    past_call(E1=(0, 0, 0, None))
    [group] = scope.JURISDICTION.groups([town.pk])
    [workload] = tables.workload(YEAR.narrowed(scope.JURISDICTION, group))
    assert responses(workload) == {"All": [2, 1], "E1": [2, 1]}
    given, received = map(responses, tables.aid(YEAR))
    assert given == {"All": [1, 1], "City (CTY)": [1, 1]}
    assert received == {"All": [1, 1], "Suburb (SUB)": [1, 1]}


def test_a_unit_whose_station_is_not_known_gives_no_aid(town):
    Station.objects.filter(code="1").update(code="HISTORICAL")
    past_call(where="SUB", E1=(0, 0, 0, 60))
    assert [table.rows for table in tables.aid(YEAR)] == [[], []]
