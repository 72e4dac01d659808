"""Closed incidents with exactly the times given, for reports."""

from datetime import UTC, datetime, timedelta

from dispatch.incidents.models import Assignment, Incident
from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction, Unit

NOON = datetime(2026, 6, 1, 19, tzinfo=UTC)  # in Phoenix
STEPS = ("dispatched_at", "responding_at", "on_scene_at", "cleared_at")


def past_call(at=NOON, nature="TREE", where="CTY", fields=None, **units):
    """`E1=(30, 90, None)`: seconds from receipt to dispatched, responding, on scene, cleared."""
    at = (datetime.fromisoformat(at) if isinstance(at, str) else at).astimezone(UTC)
    incident = Incident.objects.create(
        number=f"P{Incident.objects.count() + 1}",
        state="closed",
        nature=Nature.objects.get(code=nature),
        jurisdiction=Jurisdiction.objects.get(code=where),
        priority=3,
        received_at=at,
        **fields or {},
    )
    for call_sign, seconds in units.items():
        unit = Unit.objects.get(code=call_sign)
        given = [(step, n) for step, n in zip(STEPS, seconds, strict=False) if n is not None]
        times = {step: at + timedelta(seconds=n) for step, n in given}
        Assignment.objects.create(
            incident=incident, unit=unit, station=unit.station, ending="cleared", **times
        )
    return incident
