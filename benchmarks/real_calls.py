"""How often selection picks the engine that San Francisco really sent first.

Run from the project's root: python -m benchmarks.real_calls CALLS.csv STATIONS.csv

CALLS is DataSF's export of fire calls. STATIONS has the columns `name`, which ends in the station's
number, `lat` and `lon`. Engine E03 belongs to station 3. The database is thrown away.
"""

import argparse
import csv
import re
from collections import Counter, defaultdict
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.scratch import scratch_database

ENGINE = re.compile(r"E(\d\d)")
EVER = datetime(1970, 1, 1, tzinfo=UTC), datetime.now(UTC)


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def load(calls: Path, stations: Path) -> None:
    """The engines that ran calls, the calls, and one engine as every nature's plan."""
    from django.core.management import call_command

    from dispatch.plans.models import Nature, Plan, ResponseType
    from dispatch.region.models import Capability, Jurisdiction, Station, Unit

    city = Jurisdiction.objects.create(
        code="SF", name="San Francisco", timezone="America/Los_Angeles"
    )
    Capability.objects.create(code="ENG", name="engine", rank=10)
    houses = {}
    for row in rows(stations):
        number, point = int(row["name"].split()[-1]), (float(row["lat"]), float(row["lon"]))
        houses[number] = Station.objects.create(
            code=str(number), jurisdiction=city, latitude=point[0], longitude=point[1]
        )
    for code in sorted({row["Unit ID"] for row in rows(calls)}):
        if (engine := ENGINE.fullmatch(code)) and (house := houses.get(int(engine[1]))):
            Unit.objects.create(code=code, station=house, capabilities=["ENG"])
    call_command("import_data", "calls", str(calls))
    one_engine = ResponseType.objects.create(code="ENG", jurisdiction=city, requirements="ENG")
    for nature in Nature.objects.all():
        Plan.objects.create(nature=nature, jurisdiction=city, response_type=one_engine)


def sent_first() -> dict[int, tuple[int, str]]:
    """Each incident's first engine, unless several were dispatched in the same second."""
    from dispatch.incidents.models import Assignment

    engines = defaultdict(list)
    runs = Assignment.objects.filter(unit__retired=False, dispatched_at__isnull=False)
    for incident, *run in runs.values_list("incident", "dispatched_at", "unit", "unit__code"):
        engines[incident].append(run)
    firsts = {}
    for incident, sent in engines.items():
        (at, unit, code), *later = sorted(sent)
        if not later or later[0][0] > at:
            firsts[incident] = unit, code
    return firsts


def measure(when: str) -> None:
    from dispatch.review.preview.sending import Comparison
    from dispatch.review.preview.setup import Setup
    from dispatch.review.replay import replay

    setup, firsts = Setup(), sent_first()
    comparison = Comparison(setup, setup)
    verdicts: Counter[str] = Counter()
    for call, moment in replay(*EVER):
        if call.pk not in firsts or call.latitude is None or call.longitude is None:
            continue
        unit, code = firsts[call.pk]
        outcome, _ = comparison.outcomes(call, (call.latitude, call.longitude), moment)
        if [pick.unit for pick in outcome.selection.picks] == [code]:
            verdicts["We pick the engine that went first"] += 1
        elif unit in moment.on_calls:
            verdicts["The one that went was still on another call"] += 1
        else:
            verdicts["We pick a closer engine that the file shows as free"] += 1
    print(f"| {when}, of {verdicts.total():,} incidents | Incidents | Share |")
    for verdict, count in verdicts.most_common():
        print(f"| {verdict} | {count:,} | {count / verdicts.total():.1%} |")


def move_to_dispatch() -> None:
    """A replay stops at a call's entry or its first dispatch. Leave it only the engines' times."""
    from dispatch.incidents.models import Assignment, Incident

    Incident.objects.update(entered_at=None)
    Assignment.objects.filter(unit__retired=True).update(dispatched_at=None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("calls", type=Path)
    parser.add_argument("stations", type=Path)
    paths = parser.parse_args()
    for path in (paths.calls, paths.stations):
        if not path.is_file():
            parser.error(f"{path} is not a file.")
    with scratch_database():
        load(paths.calls, paths.stations)
        measure("At the call's entry")
        move_to_dispatch()
        measure("At the engine's dispatch")


if __name__ == "__main__":
    main()
