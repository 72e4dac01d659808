from datetime import UTC, datetime, timedelta

from dispatch.incidents.models import Incident, UnitLog
from dispatch.plans.models import Nature
from dispatch.region.models import Station, Unit
from dispatch.review.replay import replay

START = datetime(2026, 5, 1, tzinfo=UTC)


def minute(n):
    return None if n is None else START + timedelta(minutes=n)


def imported(town, entered, runs=(), closed=None):
    """A call as another system gives it: times, and no unit log."""
    times = dict.fromkeys(("received_at", "answered_at", "entered_at"), minute(entered))
    incident = Incident.objects.create(
        number=Incident.objects.count(),
        nature=Nature.objects.get(code="TREE"),
        priority=3,
        jurisdiction=town,
        closed_at=minute(closed),
        **times,
    )
    for call_sign, sent, cleared in runs:
        unit = Unit.objects.get(code=call_sign)
        incident.assignments.create(
            unit=unit, station=unit.station, dispatched_at=minute(sent), cleared_at=minute(cleared)
        )


def log(call_sign, at, status, station):
    unit, station = Unit.objects.get(code=call_sign), Station.objects.get(code=station)
    UnitLog.objects.create(unit=unit, at=minute(at), status=status, station=station)


def seen(read):
    return [read(moment) for _call, moment in replay(START, minute(1000))]


def call_signs(keys):
    return " ".join(Unit.objects.filter(pk__in=list(keys)).values_list("code", flat=True))


def busy():
    return seen(lambda moment: call_signs(moment.on_calls))


def test_a_unit_is_busy_from_dispatch_until_it_clears(town):
    imported(town, -10, [("E2", -9, 5)])
    imported(town, 0, [("E1", 1, 20)])
    for entered in (10, 20):
        imported(town, entered)
    assert busy() == ["E2", "E1", ""]


def test_a_call_never_finds_its_own_units_busy(town):
    imported(town, 5, [("E1", 5, 6)])
    imported(town, 5, [("E2", 5, 6)])
    imported(town, 12, [("E3", 10, 30)])  # entered after the fact
    assert busy() == ["", "E1", ""]


def test_overlapping_runs_and_runs_never_cleared(town):
    imported(town, 0, [("E1", 0, 30), ("E2", 0, None)], closed=25)
    imported(town, 5, [("E1", 5, 10)])
    for entered in (20, 27, 31):
        imported(town, entered)
    assert busy() == ["", "E1 E2", "E1 E2", "E1", ""]


def test_the_log_says_who_was_out_and_where_each_was(town):
    log("E1", -9000, "in_quarters", "1")
    log("E1", -5000, "unavailable", "1")
    log("E1", 5, "on_radio", "1")
    log("E1", 12, "on_radio", "5")
    log("E1", 21, "unavailable", "5")
    log("E1", 32, "in_quarters", "5")
    for entered in (0, 10, 20, 30, 40):
        imported(town, entered)
    e1 = Unit.objects.get(code="E1").pk
    assert seen(lambda moment: call_signs(moment.unavailable)) == ["E1", "", "", "E1", ""]
    stations = seen(lambda moment: Station.objects.get(pk=moment.stations[e1]).code)
    assert stations == ["1", "1", "5", "5", "5"]
