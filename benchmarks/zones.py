"""Time to open the matrix, the plan checks and RSPREQ in a simulated county of many boxes.

Run from the project's root: python -m benchmarks.zones
"""

import json
import os
import time

from benchmarks.scratch import scratch_database

ROWS, COLUMNS, NATURES, TOWNS = 40, 50, 300, 5
SIDE = 0.01  # degrees
NATURES_BY_BOX = 20


def square(number: int) -> str:
    from dispatch.geo import geojson

    south, west = 39 + number // COLUMNS * SIDE, -77 + number % COLUMNS * SIDE
    corners = [(0, 0), (SIDE, 0), (SIDE, SIDE), (0, SIDE), (0, 0)]
    ring = [[west + east, south + north] for east, north in corners]
    return geojson.outline(json.dumps({"type": "Polygon", "coordinates": [ring]}))


def build_county() -> None:
    """Each nature has four plans, and each box one of its own. One box in ten repeats the usual."""
    from simple_history.utils import bulk_create_with_history

    from dispatch.plans.models import Nature, Plan, ResponseType
    from dispatch.region import models as region

    def add(rows):
        return bulk_create_with_history(rows, type(rows[0]))

    county = region.Jurisdiction.objects.create(code="CO", name="County", timezone="UTC")
    towns = add([region.Jurisdiction(code=f"T{n}", name=n, parent=county) for n in range(TOWNS)])
    region.Capability.objects.create(code="ENG", name="engine")
    house = region.Station.objects.create(code="1", jurisdiction=county, latitude=39, longitude=-77)
    add([region.Unit(code=f"E{n}", station=house, capabilities=["ENG"]) for n in range(9)])
    boxes = add(
        [
            region.Zone(code=f"B{n}", name=f"Box {n}", jurisdiction=towns[n // COLUMNS % TOWNS])
            for n in range(ROWS * COLUMNS)
        ]
    )
    add([region.Boundary(zone=box, outline=square(n)) for n, box in enumerate(boxes)])
    codes = [box.code for box in boxes[::2]]
    dry = region.ZoneGroup.objects.create(code="DRY", jurisdiction=county, zones=codes)
    day = region.Schedule.objects.create(code="DAY", days="mon-fri", starts="06:00", ends="18:00")
    natures = add([Nature(code=f"N{n}", description=f"Nature {n}") for n in range(NATURES)])
    sends = add(
        [ResponseType(code=n, jurisdiction=county, requirements=f"{n} ENG") for n in "12345"]
    )
    cases = [{}, {"zone_group": dry}, {"schedule": day}, {"zone_group": dry, "schedule": day}]
    general = [
        Plan(nature=nature, jurisdiction=county, response_type=sent, **case)
        for nature in natures
        for sent, case in zip(sends, cases, strict=False)
    ]
    own = [
        Plan(
            nature=natures[n % NATURES_BY_BOX],
            jurisdiction=box.jurisdiction,
            zone=box,
            response_type=sends[0 if n % 10 == 1 else 4],
        )
        for n, box in enumerate(boxes)
    ]
    add(general + own)


def main() -> None:
    with scratch_database():
        from django.test import Client
        from django.urls import reverse
        from django.utils import timezone

        from dispatch.region.accounts import create_account
        from dispatch.region.models import Zone

        build_county()
        client = Client(headers={"host": "localhost"})
        client.force_login(create_account("benchmark", "admin")[0])
        client.get(reverse("admin:index"))  # Loads the code, as a running center has.
        asked = {"nature": "N0", "jurisdiction": "T0", "zone": "B0"}
        pages = {
            "Plan matrix": (reverse("admin:plans_matrix"), {}),
            "Plan checks": (reverse("admin:plans_checks"), {}),
            "RSPREQ": ("/rspreq/", asked),
            "RSPREQ at a past time": ("/rspreq/", asked | {"at": timezone.now().isoformat()}),
        }
        print("| Page | After a zone's edit | Again |")
        for name, (path, query) in pages.items():
            Zone.objects.get(code="B1").save()
            figures = []
            for _ in range(2):
                began, cpu = time.perf_counter(), time.process_time()
                if (status := client.get(path, query).status_code) != 200:
                    raise RuntimeError(f"{name} answered {status}.")
                elapsed, cpu = time.perf_counter() - began, time.process_time() - cpu
                figures.append(f"{elapsed:.2f} s ({cpu:.2f})")
            print(f"| {name} | {' | '.join(figures)} |")
        print(f"Python's CPU time in brackets. Load average {os.getloadavg()[0]:.1f}.")


if __name__ == "__main__":
    main()
