from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from dispatch.incidents.recommend.aid import Aid
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.region.models import Jurisdiction, Station, Unit
from dispatch.review.preview.sending import select_nearest_first
from dispatch.review.preview.setup import Vehicle
from dispatch.rules.distance import estimated_seconds
from dispatch.rules.notation import read
from dispatch.rules.selection import Candidate, select
from tests.builders import set_policy
from tests.desk import recommended
from tests.review.drafting import edit, findings, require


def sent(side):
    return [pick["unit"] for pick in side["units"]]


def extra_runs(found):
    return {row["unit"]: row["draft"] - row["today"] for row in found["units"]}


def test_a_second_engine_comes_from_those_that_were_free(cad, draft):
    cad.respond("FALL", 2)  # takes E2
    cad.enter("TREE")
    require(draft, "ST", "2 ENG")
    found = findings(cad, draft)
    assert (found["replayed"], found["differing"]) == (2, 1)
    assert found["natures"] == [{"nature": "TREE", "differing": 1, "calls": 1}]
    assert extra_runs(found) == {"E3": 1}
    [example] = found["examples"]
    assert (sent(example["today"]), sent(example["draft"])) == (["E1"], ["E1", "E3"])
    assert ResponseType.objects.get(code="ST").requirements == "ENG"


def test_todays_side_is_what_was_recommended_live(cad, draft):
    cad.respond("TREE", 1)
    cad("UNAV L1 30 Fuel")
    cad("MOVE E9 1")
    cad.wait(1)
    live = recommended(cad.enter("HOUSE"))
    require(draft, "2-1", "BC")
    [example] = findings(cad, draft)["examples"]
    assert sent(example["today"]) == live == ["E9", "BC1", "E2", "L3"]
    assert example["kind"] == "Fewer units"


def test_only_a_shortfall_that_the_draft_causes_is_new(cad, draft):
    cad("UNAV L1 30 Fuel")
    cad("UNAV L3 30 Fuel")
    cad.wait(1)
    cad.enter("STR1A")
    cad.enter("TREE")
    require(draft, "1A", "4 ENG, 2 LAD, BC")
    require(draft, "ST", "ENG, 3 HM, U within 1 mi")
    found = findings(cad, draft)
    assert found["newly_short"] == 1
    assert found["shortfalls"] == [
        {"item": "HM", "calls": 1, "natures": [["TREE", 1]], "jurisdictions": [["CTY", 1]]}
    ]
    assert [each["kind"] for each in found["examples"]] == ["A new shortfall", "More units"]


def test_calls_left_out_are_counted_by_cause(cad, draft):
    Nature.objects.create(code="ODD", description="No plan")
    cad.enter("TREE")
    cad.clock.shift(31 * 24 * 3600)
    cad.enter("ODD")
    cad.enter("TREE", address="Nowhere Lane")
    found = findings(cad, draft)
    assert found["replayed"] == 0
    assert {each["why"]: each["calls"] for each in found["left_out"]} == {
        "with no location": 1,
        "with no plan, today or in the draft": 1,
    }


def test_losing_a_plan_is_the_gravest_difference(cad, draft):
    cad.enter("TREE")
    edit(draft, Plan.objects.get(nature__code="TREE"), retired=True)
    assert findings(cad, draft)["differences"] == [{"kind": "Left with no plan", "calls": 1}]


def test_a_rehoused_unit_answers_from_its_new_station(cad, draft):
    cad("AOR E9")
    cad.wait(1)
    cad.enter("TREE", 5)
    edit(draft, Unit.objects.get(code="E9"), station=Station.objects.get(code="5").pk, rank=1)
    assert extra_runs(findings(cad, draft)) == {"E9": 1, "E5": -1}


def test_a_change_of_aid_changes_who_goes(cad, draft, town):
    set_policy(town, aid_group="VALLEY")
    cad.enter("TREE", 7, jurisdiction="CTY")
    edit(draft, Jurisdiction.objects.get(code="SUB"), aid_group="ALONE")
    assert extra_runs(findings(cad, draft)) == {"E5": 1, "E7": -1}


def test_a_modes_plan_is_tried_on_the_calls_made_during_it(cad, draft, town):
    reduced = ResponseType.objects.create(code="ONE", jurisdiction=town, requirements="ENG")
    storm = Mode.objects.create(code="STORM", name="Storm")
    house = Nature.objects.get(code="HOUSE")
    Plan.objects.create(nature=house, jurisdiction=town, mode=storm, response_type=reduced)
    cad.enter("HOUSE")
    cad.clock.shift(1)
    town.mode_switches.create(mode=storm, at=timezone.now(), actor="desk")
    during = cad.enter("HOUSE")
    require(draft, "ONE", "LAD")
    found = findings(cad, draft)
    assert (found["differing"], found["examples"][0]["number"]) == (1, during.number)


vehicles = st.tuples(
    st.integers(0, 12),
    st.frozensets(st.sampled_from(["ENG", "LAD", "ALS"]), min_size=1),
    st.sampled_from(["", "", "", "A", "B"]),
    st.sampled_from([1, 1, 1, 2]),
)
plans = ["", "ENG", "2 ENG", "ENG, LAD", "ENG, (ALS)", "LAD within 3 mi", "ENG|LAD, U9", "(2 ALS)"]


@given(st.lists(vehicles, min_size=8, max_size=30), st.sampled_from(plans))
def test_the_nearest_few_give_what_the_whole_fleet_would(rows, requirements):
    free = [
        (float(miles), Vehicle(n, f"U{n}", capabilities, -n, crew, 0, owner))
        for n, (miles, capabilities, crew, owner) in enumerate(rows)
    ]
    fleet = [
        Candidate(v.code, v.capabilities, mi, estimated_seconds(mi), v.rank, v.crew, v.owner == 2)
        for mi, v in free
    ]
    whole = select(read(requirements), fleet)
    assert select_nearest_first(requirements, free, Aid(one_way={2})) == whole
