"""The Phoenix region, grown to any number of units."""

import io
import itertools
import random

from django.core.management import call_command

from dispatch.exchange.schematic import ground
from dispatch.region.models import Station, Unit

# About three miles.
SCATTER_DEGREES = 0.045


def load_region() -> None:
    call_command("import_region", "phoenix", stdout=io.StringIO())
    ground.lay()


def grow(units: int) -> None:
    """Copy the stations with their units, each some way off, until there are that many units."""
    rng, missing = random.Random(0), units - Unit.objects.count()
    originals = list(Station.objects.exclude(code__contains="X").prefetch_related("units"))
    for copy, original in itertools.product(range(1, units), originals):
        if missing <= 0:
            return
        north, east = (rng.uniform(-SCATTER_DEGREES, SCATTER_DEGREES) for _ in range(2))
        station, _ = Station.objects.get_or_create(
            code=f"{original.code}X{copy}",
            defaults={
                "jurisdiction_id": original.jurisdiction_id,
                "battalion": original.battalion,
                "latitude": round(original.latitude + north, 4),
                "longitude": round(original.longitude + east, 4),
            },
        )
        for unit in original.units.all():
            alike = {"capabilities": unit.capabilities, "crew": unit.crew and f"{unit.crew}X{copy}"}
            if missing > 0:
                code = f"{unit.code}X{copy}"
                missing -= Unit.objects.get_or_create(code=code, station=station, defaults=alike)[1]
