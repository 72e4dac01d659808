"""Fills a database that holds a region with simulated calls, their runs and their unit log."""

import random
from datetime import timedelta

from django.db import connection
from django.utils import timezone

from dispatch.incidents.models import Assignment, Incident, UnitLog
from dispatch.plans.models import Plan
from dispatch.region.models import Station, Unit
from dispatch.rules.distance import miles_between
from dispatch.rules.notation import read

# How many calls in a hundred have each of these response types. The rest have any other.
MIX = {"ALS": 38, "BLS": 34, "ALS-RES": 4, "962": 6, "SERVICE": 6, "ST": 6, "3-1": 2}
SCATTER_DEGREES = 0.015

LOG_EACH_STEP = """
    INSERT INTO incidents_unitlog (unit_id, at, status, station_id, incident_id, actor, text)
    SELECT unit_id, dispatched_at + (cleared_at - dispatched_at) * part, status, station_id,
        incident_id, 'simulation', ''
    FROM incidents_assignment, (VALUES
        ('dispatched', 0), ('responding', 0.03), ('on_scene', 0.2), ('on_radio', 1)
    ) AS step (status, part)
    WHERE cleared_at IS NOT NULL
"""


def simulate(calls: int, seed: int = 1) -> str:
    """Each call lies near a station, and keeps its nearest free units for 10 to 50 minutes."""
    chance = random.Random(seed)
    usual = Plan.objects.filter(jurisdiction__parent=None, zone=None, mode=None)
    plans = list(usual.select_related("nature", "response_type"))
    kinds = [p.response_type.code if p.response_type.code in MIX else "" for p in plans]
    weights = [MIX.get(kind, 100 - sum(MIX.values())) / kinds.count(kind) for kind in kinds]
    stations, units = list(Station.objects.all()), list(Unit.objects.select_related("station"))
    nearest = {s: sorted(units, key=lambda unit: _miles(s, unit.station)) for s in stations}
    start, period = timezone.now() - timedelta(days=29.9), timedelta(days=29.8)
    free_at = {unit.pk: start for unit in units}

    incidents, runs = [], []
    for number, plan in enumerate(chance.choices(plans, weights, k=calls), start=1):
        at, station = start + period * (number / calls), chance.choice(stations)
        until = at + timedelta(minutes=chance.uniform(10, 50))
        incident = Incident(
            number=f"S{number:06d}",
            state=Incident.State.CLOSED,
            nature=plan.nature,
            priority=plan.nature.priority,
            jurisdiction_id=station.jurisdiction_id,
            latitude=chance.gauss(station.latitude, SCATTER_DEGREES),
            longitude=chance.gauss(station.longitude, SCATTER_DEGREES),
            closed_at=until,
            **dict.fromkeys(("received_at", "answered_at", "entered_at"), at),
        )
        incidents.append(incident)
        items = read(plan.response_type.requirements)
        for item in [slot for slot in items if not slot.secondary for _ in range(slot.count)]:
            free = (unit for unit in nearest[station] if free_at[unit.pk] <= at)
            if unit := next((u for u in free if set(item.names) & {u.code, *u.capabilities}), None):
                free_at[unit.pk] = until
                times = {"dispatched_at": at, "cleared_at": until}
                runs.append(Assignment(incident=incident, unit=unit, station=unit.station, **times))

    Incident.objects.bulk_create(incidents, batch_size=2000)
    Assignment.objects.bulk_create(runs, batch_size=2000)
    with connection.cursor() as cursor:
        cursor.execute(LOG_EACH_STEP)
        cursor.execute("ANALYZE")
    entries = UnitLog.objects.count()
    return f"{calls:,} calls, {len(units)} units, {len(runs):,} runs, {entries:,} unit log entries"


def _miles(one: Station, other: Station) -> float:
    return miles_between(one.latitude, one.longitude, other.latitude, other.longitude)
