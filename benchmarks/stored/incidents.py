"""Years of made-up closed incidents. Each has one to six units, two on average."""

from datetime import UTC, datetime

from benchmarks.stored.bulk import insert
from dispatch.incidents.models import Assignment, Incident
from dispatch.plans.models import Nature
from dispatch.region.models import Channel, Station, Unit

START, END = datetime(2021, 1, 1, 7, tzinfo=UTC), datetime(2026, 1, 1, 7, tzinfo=UTC)


def _later(than: str, least: int, spread: int) -> str:
    return f"{than} + ({least} + floor(random() * random() * {spread})) * interval '1 second'"


def _any_of(name: str) -> str:
    keys = f"%({name})s::bigint[]"
    return f"({keys})[1 + floor(random() * cardinality({keys}))]"


def store_incidents(count: int) -> None:
    insert(
        Incident,
        "(SELECT n, %(start)s + (n - 1) * %(step)s AS at FROM generate_series(1, %(count)s) n) c",
        {
            "start": START,
            "step": (END - START) / count,
            "count": count,
            "natures": list(Nature.objects.values_list("pk", flat=True)),
            "places": list(Station.objects.values_list("jurisdiction", flat=True)),
            "channels": list(Channel.objects.values_list("pk", flat=True)),
        },
        number="'H' || lpad(n::text, 7, '0')",
        state="'closed'",
        nature_id=_any_of("natures"),
        priority="3",
        address="100 + floor(random() * 9900) || ' N ' || 10 * (1 + mod(n, 97)) || 'TH ST'",
        latitude="33.3 + random() * 0.4",
        longitude="-112.3 + random() * 0.5",
        location_verified="random() > 0.01",
        jurisdiction_id=_any_of("places"),
        channel_id=_any_of("channels"),
        received_at="at",
        answered_at="at",
        entered_at=_later("at", 15, 90),
        closed_at="at + interval '1 hour'",
        disposition="'All units clear'",
    )


def store_assignments() -> None:
    units = list(Unit.objects.values_list("pk", flat=True))
    runs = f"""(
        SELECT i.id, entered_at AS sent, {_later("entered_at", 20, 120)} AS rolling,
            (%(units)s::bigint[])[1 + mod(i.id * 7 + n * 13, {len(units)})] AS unit
        FROM incidents_incident i,
            generate_series(1, (ARRAY[1, 1, 1, 1, 1, 2, 2, 2, 3, 6])[1 + mod(i.id, 10)]) n
        ORDER BY i.id
    ) run"""
    insert(
        Assignment,
        runs,
        {"units": units},
        incident_id="run.id",
        unit_id="unit",
        station_id="(SELECT station_id FROM region_unit WHERE id = unit)",
        fills="ARRAY['ENG']",
        dispatched_at="sent",
        responding_at="CASE WHEN random() > 0.02 THEN rolling END",
        on_scene_at=f"CASE WHEN random() > 0.1 THEN {_later('rolling', 90, 500)} END",
        cleared_at=_later("rolling", 600, 2400),
        ending="'cleared'",
    )
