"""Preview a draft, publish it, enter the same calls a week later, and get the same units."""

from collections import Counter

import pytest

from dispatch.drafts.publishing import publish
from dispatch.drafts.recording import recording
from dispatch.geo import roads
from dispatch.plans.models import Nature, Plan, ResponseType
from dispatch.region.models import (
    Boundary,
    Jurisdiction,
    Schedule,
    Staffing,
    Station,
    Unit,
    Zone,
    ZoneGroup,
)
from tests.builders import north, outline, response_type, station
from tests.desk import assigned
from tests.geo.test_roads import way
from tests.review.drafting import findings

HOUR = 3600


def change(model, code, **values):
    row = model.objects.get(code=code)
    for name, value in values.items():
        setattr(row, name, value)
    row.save()


def plan(where, requirements, **scope):
    sends = response_type(f"NEW{Plan.objects.count()}", where, requirements)
    tree = Nature.objects.get(code="TREE")
    Plan.objects.create(nature=tree, jurisdiction=where, response_type=sends, **scope)


def zone(town, code, *span):
    row = town.zones.create(code=code, name=code)
    Boundary.objects.create(zone=row, outline=outline(*span))
    return row


def nights():
    return Schedule.objects.create(code="NIGHT", days="mon-fri", starts="20:00", ends="06:00")


def a_zone_and_its_plan(town):
    plan(town, "ENG, BR", zone=zone(town, "WOODS", 0.5, 1.5))


def a_zone_group(town):
    zone(town, "DRY", 2.5, 3.5)
    group = ZoneGroup.objects.create(code="NOWATER", jurisdiction=town, zones=["DRY"])
    plan(town, "2 ENG, U", zone_group=group)


def a_plan_for_nights(town):
    plan(town, "ENG, LAD", schedule=nights())


def a_boundary(town):
    suburb = Jurisdiction.objects.get(code="SUB")
    plan(suburb, "LAD")
    Boundary.objects.create(jurisdiction=town, outline=outline(0, 2.5))
    Boundary.objects.create(jurisdiction=suburb, outline=outline(2.5, 10))


def a_station_order(town):
    change(Zone, "12", station_order=["9", "1"])


def a_new_station(town):
    station("4", 1.3, town, {"E4": "ENG BLS"})


def a_moved_station(town):
    change(Station, "1", **north(6))


def a_retired_unit(town):
    change(Unit, "E1", retired=True)


def a_head_count(town):
    Staffing.objects.create(unit=Unit.objects.get(code="E1"), schedule=nights(), staffed=0)


def a_delay(town):
    change(Unit, "E1", delay_seconds=300)


def one_crew(town):
    change(Station, "1", crews=1)


def extra_runs(town):
    change(ResponseType, "ST", requirements="2 ENG")


def work_a_day(cad):
    """Three calls at noon that overlap, one by its box, and two at 22:00. Their units, in order."""
    sent = {}

    def together(*calls):
        incidents = []
        for nature, place in calls:
            incidents.append(incident := cad.respond(nature, **place))
            sent[incident.number] = set(assigned(incident))
            cad.clock.shift(1)
        for incident in incidents:
            cad(f"AIQ {' '.join(assigned(incident))}")
        cad.clock.shift(1)

    together(("TREE", {"miles": 1.2}), ("HOUSE", {"miles": 1.9}), ("TREE", {"miles": 3.1}))
    together(("TREE", {"address": "BOX 12"}))
    cad.clock.shift(10 * HOUR)
    together(("TREE", {"miles": 1.1}), ("FALL", {"miles": 0.8}))
    cad.clock.shift((7 * 24 - 10) * HOUR)
    return sent


def check(cad, draft, town, edit):
    town.zones.create(code="12", name="Box 12", station_order=["5", "3"])
    before = work_a_day(cad)
    with recording(draft, draft.author):
        edit(town)
    found = findings(cad, draft)
    publish(draft, draft.author)
    after = dict(zip(before, work_a_day(cad).values(), strict=True))

    assert found["replayed"] == len(before)
    assert found["differing"] == sum(before[call] != after[call] for call in before) > 0
    runs = Counter(unit for units in after.values() for unit in units)
    runs.subtract(unit for units in before.values() for unit in units)
    gained = {row["unit"]: row["draft"] - row["today"] for row in found["units"]}
    assert gained == {unit: count for unit, count in runs.items() if count}
    for example in found["examples"]:
        for side, live in (("today", before), ("draft", after)):
            assert {pick["unit"] for pick in example[side]["units"]} == live[example["number"]]
    return list(after.values())


@pytest.mark.parametrize(
    "edit",
    [
        *(a_zone_and_its_plan, a_zone_group, a_plan_for_nights, a_boundary, a_station_order),
        *(a_new_station, a_moved_station, a_retired_unit),
        *(a_head_count, a_delay, one_crew),
    ],
)
def test_a_published_draft_sends_what_its_preview_said(cad, draft, town, edit):
    check(cad, draft, town, edit)


def test_a_unit_is_busy_for_the_extra_run_that_the_draft_gives_it(cad, draft, town):
    tree, house, *_ = check(cad, draft, town, extra_runs)
    assert (tree, house) == ({"E1", "E2"}, {"E3", "E5", "L1", "BC1"})


def test_a_preview_goes_by_road(cad, draft, town):
    bypass = way("Bypass", (1, 0), (1, 0.2), (3, 0.2), (3, 0), (5, 0))
    roads.store(roads.build([bypass, way("Long Lane", (3, 0), (3, -1), (2, -1), (2, 0))]))
    assert check(cad, draft, town, extra_runs)[0] == {"E1", "E3"}
